//! What was said in a recorded dialogue: the bytes of each stream, and its first and last lines.

use std::collections::VecDeque;

use crate::text::units::counted;

const FIRST_LINES: usize = 6;
const LAST_LINES: usize = 14;
const MAX_LINE_BYTES: usize = 100;

/// How much of a stream is kept.
const MAX_RECORDED: usize = 16 << 20;

pub struct Record {
    /// The start of what each of the contestant's processes sent.
    pub sent: Vec<Vec<u8>>,
    /// The start of what the interactor sent to each of them.
    replies: Vec<Vec<u8>>,
    /// How many bytes the contestant's processes sent in all.
    pub printed: u64,
    transcript: Transcript,
    is_closed: bool,
}

impl Record {
    pub(super) fn new(processes: usize) -> Self {
        let nothing = vec![Vec::new(); processes];
        let (printed, transcript, is_closed) = Default::default();
        Self { sent: nothing.clone(), replies: nothing, printed, transcript, is_closed }
    }

    pub(super) fn add(&mut self, process: usize, is_interactor: bool, bytes: &[u8]) {
        if self.is_closed {
            return;
        }
        let kept = if is_interactor { &mut self.replies[process] } else { &mut self.sent[process] };
        kept.extend(&bytes[..bytes.len().min(MAX_RECORDED - kept.len())]);
        self.printed += if is_interactor { 0 } else { bytes.len() as u64 };
        self.transcript.add(process, is_interactor, bytes);
    }

    /// What follows is a reaction to the judge, and no part of the dialogue.
    pub(super) fn close(&mut self) {
        self.is_closed = true;
    }

    /// Whether the interactor said here all that it said in the `original`, and then more.
    pub fn goes_beyond(&self, original: &Self) -> bool {
        let mut said = self.replies.iter().zip(&original.replies);
        said.clone().all(|(new, old)| new.starts_with(old) && old.len() < MAX_RECORDED)
            && said.any(|(new, old)| new.len() > old.len())
    }

    pub fn transcript(&self) -> String {
        self.transcript.text(self.sent.len())
    }
}

#[derive(Default)]
struct Transcript {
    first: Vec<Line>,
    last: VecDeque<Line>,
    left_out: u64,
}

struct Line {
    /// The contestant's process that it went to or came from.
    process: usize,
    is_interactor: bool,
    text: Vec<u8>,
    is_ended: bool,
}

impl Transcript {
    fn add(&mut self, process: usize, is_interactor: bool, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let goes_on = |line: &Line| {
                (line.process, line.is_interactor) == (process, is_interactor) && !line.is_ended
            };
            if !self.last.back().is_some_and(goes_on) {
                self.make_room();
                let text = Vec::new();
                self.last.push_back(Line { process, is_interactor, text, is_ended: false });
            }
            if let Some(line) = self.last.back_mut() {
                line.is_ended = piece.ends_with(b"\n");
                let piece = &piece[..piece.len() - usize::from(line.is_ended)];
                line.text.extend(piece.iter().take(MAX_LINE_BYTES + 1 - line.text.len()));
            }
        }
    }

    fn make_room(&mut self) {
        if self.last.len() == LAST_LINES {
            let oldest = self.last.pop_front();
            match self.first.len() {
                ..FIRST_LINES => self.first.extend(oldest),
                _ => self.left_out += 1,
            }
        }
    }

    /// Each line after its speaker. With several `processes`, it also says which one.
    fn text(&self, processes: usize) -> String {
        let show = |line: &Line| {
            let speaker = match (line.is_interactor, processes) {
                (true, 1) => "judge:  ".into(),
                (false, 1) => "program:".into(),
                (true, _) => format!("judge to {}:", line.process),
                (false, _) => format!("program {}: ", line.process),
            };
            let (shown, rest) = line.text.split_at(line.text.len().min(MAX_LINE_BYTES));
            let end = match (rest, line.is_ended) {
                ([], true) => "",
                ([], false) => " (no line break)",
                _ => "…",
            };
            format!("{speaker} {}{end}", String::from_utf8_lossy(shown))
        };
        let gap = (self.left_out > 0).then(|| format!("… {}", counted(self.left_out, "more line")));
        let lines = self.first.iter().map(show).chain(gap).chain(self.last.iter().map(show));
        let text = lines.collect::<Vec<_>>().join("\n");
        if text.is_empty() { "(neither side sent anything)".into() } else { text }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_join_into_lines_and_the_middle_of_a_long_dialogue_is_counted() {
        let mut transcript = Transcript::default();
        for (is_interactor, piece) in [(true, "1"), (true, "0\n20\n"), (false, "? 5")] {
            transcript.add(0, is_interactor, piece.as_bytes());
        }
        assert_eq!(transcript.text(1), "judge:   10\njudge:   20\nprogram: ? 5 (no line break)");
        transcript.add(1, true, "x\n".repeat(1000).as_bytes());
        transcript.add(1, false, &[b'y'; 5000]);
        let text = transcript.text(2);
        assert!(text.contains("\n… 984 more lines\njudge to 1: x\n"), "{text}");
        assert!(text.ends_with(&format!("program 1:  {}…", "y".repeat(100))), "{text}");
    }
}
