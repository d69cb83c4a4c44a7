//! What was said in a dialogue, line by line: its start and its end.

use std::collections::VecDeque;

use crate::text::units::counted;

const FIRST_LINES: usize = 6;
const LAST_LINES: usize = 14;
const MAX_LINE_BYTES: usize = 100;

#[derive(Default)]
pub struct Transcript {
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
    pub fn add(&mut self, process: usize, is_interactor: bool, bytes: &[u8]) {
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
    pub fn text(&self, processes: usize) -> String {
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
