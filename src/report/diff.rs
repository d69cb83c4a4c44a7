//! The expected output against the program's, with whitespace made visible.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::results::{Evidence, Verdict};
use crate::text::lines::left_out;
use crate::text::{clip, printable_line};

const LINES_OF_A_RUN: usize = 6;
const MAX_LINES: usize = 30;
const WIDTH: usize = 100;
/// What the comparison of outputs trims and collapses.
const BLANKS: [char; 5] = [' ', '\t', '\r', '\x0b', '\x0c'];

pub enum Contrast {
    /// Each is one word or nothing, which a diff would not make plainer.
    Words {
        expected: String,
        got: String,
    },
    Diff(Vec<Line>),
}

pub struct Line {
    /// `-` for a line that is only expected, `+` for one only printed, else a space.
    pub sign: char,
    pub text: String,
}

/// `None` where the output has no part in the verdict, as after a crash that printed nothing.
pub fn contrast(verdict: Verdict, evidence: &Evidence) -> Option<Contrast> {
    let is_dialogue = !evidence.transcript.is_empty();
    if (verdict != Verdict::WrongAnswer || is_dialogue) && evidence.got.is_empty() {
        return None;
    }
    let (expected, got) = (lines(&evidence.expected), lines(&evidence.got));
    Some(match (word(&expected), word(&got)) {
        (Some(expected), Some(got)) => Contrast::Words { expected, got },
        _ => Contrast::Diff(diff(&expected, &got)),
    })
}

fn lines(output: &str) -> Vec<&str> {
    let mut lines: Vec<_> = output.strip_prefix('\u{feff}').unwrap_or(output).lines().collect();
    while lines.pop_if(|line| line.trim_matches(BLANKS).is_empty()).is_some() {}
    lines
}

fn word(lines: &[&str]) -> Option<String> {
    match lines {
        [] => Some("(nothing)".into()),
        [line] if !line.trim_matches(BLANKS).contains(BLANKS) => {
            Some(visible(line.trim_matches(BLANKS)))
        }
        _ => None,
    }
}

fn diff(expected: &[&str], got: &[&str]) -> Vec<Line> {
    // Lines are matched by their words, so that only what made the answer wrong is marked.
    fn words<'a>(lines: &[&'a str]) -> Vec<Vec<&'a str>> {
        let words = |line: &&'a str| line.split(BLANKS).filter(|word| !word.is_empty()).collect();
        lines.iter().map(words).collect()
    }
    let mut shown = Vec::new();
    let mut show = |sign, run: &[&str]| {
        let texts = run.iter().take(LINES_OF_A_RUN).map(|line| visible(line));
        let rest = left_out(run.len().saturating_sub(LINES_OF_A_RUN));
        shown.extend(texts.chain(rest).map(|text| Line { sign, text }));
    };
    for step in capture_diff_slices(Algorithm::Myers, &words(expected), &words(got)) {
        let (tag, old, new) = step.as_tag_tuple();
        if tag == DiffTag::Equal {
            show(' ', &got[new]);
        } else {
            show('-', &expected[old]);
            show('+', &got[new]);
        }
    }
    if shown.len() > MAX_LINES {
        shown.truncate(MAX_LINES);
        shown.push(Line { sign: ' ', text: "…".into() });
    }
    shown
}

fn visible(line: &str) -> String {
    let mut shown = String::new();
    for c in clip(line, WIDTH).chars() {
        match c {
            ' ' => shown.push('·'),
            '\t' => shown.push('→'),
            _ if c.is_ascii() => shown.push(c),
            // This spells out what cannot be seen, such as a no-break or zero-width space.
            _ => shown.extend(c.escape_debug()),
        }
    }
    if line.is_empty() { "⏎".into() } else { printable_line(&shown) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(expected: &str, got: &str) -> String {
        let evidence = Evidence { expected: expected.into(), got: got.into(), ..<_>::default() };
        match contrast(Verdict::WrongAnswer, &evidence).unwrap() {
            Contrast::Words { expected, got } => format!("{expected} against {got}"),
            Contrast::Diff(lines) => {
                lines.iter().map(|line| format!("{}{}|", line.sign, line.text)).collect()
            }
        }
    }

    #[test]
    fn single_words_are_set_side_by_side() {
        assert_eq!(shown("3\n", "\u{feff} 4 \r\n\r\n"), "3 against 4");
        assert_eq!(shown("3\n", " \n"), "3 against (nothing)");
        assert_eq!(shown("3\n", "3\u{a0}\u{200b}\0"), "3 against 3\\u{a0}\\u{200b}\\u{0}");
    }

    #[test]
    fn a_diff_marks_only_the_whitespace_that_matters() {
        assert_eq!(shown("3\n", "\n3 \r\n"), "+⏎| 3·|");
        assert_eq!(shown("3\n", "answer:\t3 \n"), "-3|+answer:→3·|");
    }

    #[test]
    fn a_right_answer_after_much_debugging_output_is_still_shown() {
        let got = format!("{}3\n", "x\n".repeat(50));
        assert_eq!(shown("3\n", &got), format!("{}+… 44 more lines| 3|", "+x|".repeat(6)));
    }
}
