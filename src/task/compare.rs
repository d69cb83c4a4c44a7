//! Comparing an output with the answer, and finding where they first differ. A leading BOM is ignored.

use super::Grade;
use crate::text::units::grouped;
use crate::text::{clip, printable_line};

/// Up to this length, and with no line longer than [`MAX_SHOWN_LINE`], an output is shown whole.
pub const MAX_SHOWN_BYTES: usize = 1000;
const MAX_SHOWN_LINE: usize = 100;
/// How much of a line is shown on each side of where a difference begins.
const CONTEXT: usize = 36;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    /// As in CMS: line by line, with white space trimmed and its runs collapsed, and without blank
    /// lines at the end.
    WhiteDiff,
    /// Token by token. Numbers may differ by this much, absolutely or relative to the answer.
    Tolerance(f64),
    /// Kattis's default validator: token by token.
    Tokens(TokenRules),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TokenRules {
    minds_case: bool,
    minds_space: bool,
    absolute_tolerance: Option<f64>,
    relative_tolerance: Option<f64>,
}

impl TokenRules {
    /// From the flags of Kattis's default validator.
    pub fn parse(flags: &[String]) -> Result<Self, String> {
        let (mut rules, mut flags) = (Self::default(), flags.iter());
        while let Some(flag) = flags.next() {
            let mut number = || {
                let number = flags.next().and_then(|word| word.parse().ok());
                number.map(Some).ok_or_else(|| format!("a number must follow {flag}"))
            };
            match flag.as_str() {
                "case_sensitive" => rules.minds_case = true,
                "space_change_sensitive" => rules.minds_space = true,
                "float_absolute_tolerance" => rules.absolute_tolerance = number()?,
                "float_relative_tolerance" => rules.relative_tolerance = number()?,
                "float_tolerance" => {
                    rules.absolute_tolerance = number()?;
                    rules.relative_tolerance = rules.absolute_tolerance;
                }
                _ => return Err(format!("the default validator has no flag {:?}", clip(flag, 40))),
            }
        }
        Ok(rules)
    }

    fn accept(self, expected: &[u8], got: &[u8]) -> bool {
        let has_tolerance = self.absolute_tolerance.or(self.relative_tolerance).is_some();
        match has_tolerance.then(|| number(expected)).flatten() {
            Some(expected) => number(got).is_some_and(|got| {
                let relative = self.relative_tolerance.map(|share| share * expected.abs());
                let mut bounds = self.absolute_tolerance.into_iter().chain(relative);
                bounds.any(|bound| (expected - got).abs() <= bound)
            }),
            None if self.minds_case => expected == got,
            None => expected.eq_ignore_ascii_case(got),
        }
    }
}

/// A word of an output; or, if it is empty, the end of the output.
#[derive(Clone, Copy, Debug)]
struct Token<'a> {
    text: &'a [u8],
    offset: usize,
    /// How many line breaks come before it.
    line: usize,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Goes on with the end of the output for ever.
fn tokens(text: &[u8]) -> impl Iterator<Item = Token<'_>> {
    let (mut at, mut line) = (if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 }, 0);
    std::iter::repeat_with(move || {
        while let Some(&byte) = text.get(at).filter(|&&byte| is_blank(byte)) {
            (at, line) = (at + 1, line + usize::from(byte == b'\n'));
        }
        let offset = at;
        at += text[at..].iter().take_while(|&&byte| !is_blank(byte)).count();
        Token { text: &text[offset..at], offset, line }
    })
}

pub fn is_blank_output(output: &[u8]) -> bool {
    tokens(output).next().is_some_and(|token| token.text.is_empty())
}

impl Comparison {
    pub fn grade(self, answer: &[u8], output: &[u8]) -> Grade {
        let Some([expected, got]) = self.first_difference(answer, output) else {
            let minds_space = matches!(self, Self::Tokens(rules) if rules.minds_space);
            return match minds_space.then(|| other_spacing(answer, output)).flatten() {
                Some(line) => {
                    let message = format!("line {}: the white space differs", grouped(line + 1));
                    Grade { message, ..Grade::default() }
                }
                None => Grade { score: 1.0, ..Grade::default() },
            };
        };
        let is_short = |text: &[u8]| {
            text.len() <= MAX_SHOWN_BYTES
                && text.split(|&byte| byte == b'\n').all(|line| line.len() <= MAX_SHOWN_LINE)
        };
        if is_short(answer) && tokens(answer).nth(1).is_some_and(|second| second.text.is_empty()) {
            let only = tokens(answer).next().map(shown).unwrap_or_default();
            let only = if is_blank_output(answer) { "no output" } else { &only };
            return Grade { message: mismatch(only, output), ..Grade::default() };
        }
        // A diff of the whole would also mark numbers that are within the tolerance.
        let is_shown_whole = self == Self::WhiteDiff && is_short(answer) && is_short(output);
        let excerpt = (!is_shown_whole).then(|| [excerpt(answer, expected), excerpt(output, got)]);
        Grade { message: self.describe(answer, output, expected, got), excerpt, ..Grade::default() }
    }

    fn first_difference<'a>(self, answer: &'a [u8], output: &'a [u8]) -> Option<[Token<'a>; 2]> {
        if answer == output {
            return None;
        }
        let mut pairs =
            tokens(answer).zip(tokens(output)).take_while(|(a, b)| a.text.len() + b.text.len() > 0);
        let differs = |(expected, got): &(Token, Token)| match self {
            Self::WhiteDiff => (expected.text, expected.line) != (got.text, got.line),
            Self::Tokens(rules) => !rules.accept(expected.text, got.text),
            Self::Tolerance(tolerance) => {
                expected.text != got.text && !is_near(expected.text, got.text, tolerance)
            }
        };
        pairs.find(differs).map(Into::into)
    }

    fn describe(self, answer: &[u8], output: &[u8], expected: Token, got: Token) -> String {
        let are_words = !expected.text.is_empty() && !got.text.is_empty();
        let is_line_off = self == Self::WhiteDiff && are_words && expected.line != got.line;
        let is_missing = got.text.is_empty() || is_line_off && expected.line < got.line;
        let (text, at) = if is_missing { (answer, expected) } else { (output, got) };
        let start = memchr::memrchr(b'\n', &text[..at.offset]).map_or(0, |end| end + 1);
        let before =
            tokens(&text[start..at.offset]).take_while(|token| !token.text.is_empty()).count();
        let [expected, got] = match (is_line_off, is_missing) {
            (true, true) => [shown(expected), "the end of the line".into()],
            (true, false) => ["the end of the line".into(), shown(got)],
            _ => [shown(expected), shown(got)],
        };
        format!(
            "line {}, token {}: expected {expected}, got {got}",
            grouped(at.line + 1),
            grouped(before + 1)
        )
    }
}

/// For two texts with as many tokens: the line of the output at which their white space differs.
fn other_spacing(answer: &[u8], output: &[u8]) -> Option<usize> {
    let (mut ends, mut line) = ((0, 0), 0);
    for (expected, got) in tokens(answer).zip(tokens(output)) {
        if answer[ends.0..expected.offset] != output[ends.1..got.offset] {
            return Some(line);
        } else if expected.text.is_empty() {
            break;
        }
        (ends, line) =
            ((expected.offset + expected.text.len(), got.offset + got.text.len()), got.line);
    }
    None
}

fn number(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.parse::<f64>().ok().filter(|it| it.is_finite())
}

fn is_near(expected: &[u8], got: &[u8], tolerance: f64) -> bool {
    number(expected).zip(number(got)).is_some_and(|(expected, got)| {
        // The second term keeps a difference of just the tolerance from failing by rounding.
        (expected - got).abs() <= (tolerance + 1e-15) * expected.abs().max(1.0)
    })
}

fn shown(token: Token) -> String {
    let text = String::from_utf8_lossy(&token.text[..token.text.len().min(200)]);
    if text.is_empty() { "the end of the output".into() } else { printable_line(&clip(&text, 40)) }
}

/// The part of a token's line around it. For the end of the output, the last that was printed.
fn excerpt(text: &[u8], token: Token) -> String {
    let at = if token.text.is_empty() { text.trim_ascii_end().len() } else { token.offset };
    let line_start = memchr::memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1);
    let line_end = memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length);
    let (start, end) = (line_start.max(at.saturating_sub(CONTEXT)), line_end.min(at + CONTEXT));
    let cut = |is_cut| if is_cut { "…" } else { "" };
    format!(
        "{}{}{}",
        cut(start > line_start),
        String::from_utf8_lossy(&text[start..end]),
        cut(end < line_end)
    )
}

/// One line on an output that does not match an answer of one word.
fn mismatch(expected: &str, got: &[u8]) -> String {
    let start = String::from_utf8_lossy(&got[..got.len().min(200)]);
    let shown = printable_line(&clip(start.trim_end(), 40));
    let is_number =
        shown.parse::<f64>().is_ok() && (shown.parse::<i64>().is_ok() || expected.contains('.'));
    if is_blank_output(got) {
        format!("expected {expected}, got no output")
    } else if is_number && Comparison::WhiteDiff.first_difference(shown.as_bytes(), got).is_none() {
        format!("expected {expected}, got {shown}")
    } else {
        let more = if start.len() < got.len() && !shown.ends_with('…') { "…" } else { "" };
        format!("expected {expected}, got \"{shown}{more}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(answer: &[u8], output: &[u8]) -> bool {
        Comparison::WhiteDiff.grade(answer, output).score == 1.0
    }

    #[test]
    fn numbers_may_differ_by_the_tolerance_absolutely_or_relatively() {
        let is_right = |answer: &str, output: &str| {
            Comparison::Tolerance(1e-6).grade(answer.as_bytes(), output.as_bytes()).score == 1.0
        };
        for (answer, output) in
            [("0.5", "0.500001"), ("2e9 YES", "2000002000\nYES"), ("0", "-1e-6"), ("nan", "nan")]
        {
            assert!(is_right(answer, output), "{answer} {output}");
        }
        #[rustfmt::skip]
        let wrong = [("0.5", "0.5000011"), ("2e9", "2000002001"), ("YES", "yes"), ("1", "nan"), ("1e308", "inf"),
            ("1 2", "1"), ("1", "1 2"), ("1", "0x1"), ("1", "")];
        wrong
            .into_iter()
            .for_each(|(answer, output)| assert!(!is_right(answer, output), "{answer} {output}"));
    }

    #[test]
    fn kattis_s_flags_mean_what_they_do_to_its_default_validator() {
        for (flags, answer, output, is_right) in [
            ("", "Yes 1\n2\n", "yES\n1 2", true),
            ("", "1.0", "1", false),
            ("case_sensitive", "Yes", "yes", false),
            ("space_change_sensitive", "a b\n", "A B\n", true),
            ("space_change_sensitive", "a b\n", "a  b\n", false),
            ("space_change_sensitive", "a b\n", "a b", false),
            ("float_tolerance 1e-2", "100 0 no", "100.9 0.009 NO", true),
            ("float_absolute_tolerance 1e-2", "100", "100.9", false),
            ("float_relative_tolerance 1e-2", "0", "0.009", false),
            ("float_tolerance 1e-2", "1", "nan", false),
        ] {
            let flags: Vec<_> = flags.split_whitespace().map(String::from).collect();
            let comparison = Comparison::Tokens(TokenRules::parse(&flags).unwrap());
            let grade = comparison.grade(answer.as_bytes(), output.as_bytes());
            assert_eq!(grade.score == 1.0, is_right, "{flags:?} {output}");
        }
        assert!(TokenRules::parse(&["float_tolerance".into()]).is_err());
    }

    #[test]
    fn the_first_difference_is_placed_and_a_long_output_is_cut_to_it() {
        let grade = |answer: &str, output: &str| {
            Comparison::WhiteDiff.grade(answer.as_bytes(), output.as_bytes())
        };
        for (output, message) in [
            ("1 2\n3 5\n", "line 2, token 2: expected 4, got 5"),
            ("1\n2\n3 4\n", "line 1, token 2: expected 2, got the end of the line"),
            ("1 2 3 4\n", "line 1, token 3: expected the end of the line, got 3"),
            ("1 2\n", "line 2, token 1: expected 3, got the end of the output"),
            ("1 2\n3 4\n\n5", "line 4, token 1: expected the end of the output, got 5"),
        ] {
            let Grade { message: said, excerpt, .. } = grade("1 2\n3 4\n", output);
            assert_eq!((said.as_str(), excerpt), (message, None));
        }
        let long = |middle| format!("x\n{0}{middle} {0}\n", "100 ".repeat(5000));
        let Grade { message, excerpt, .. } = grade(&long(7), &long(8));
        assert_eq!(message, "line 2, token 5,001: expected 7, got 8");
        let [expected, got] = excerpt.unwrap();
        assert!(
            expected.starts_with("…100 ") && expected.contains(" 7 ") && got.contains(" 8 "),
            "{got}"
        );
    }

    #[test]
    fn only_white_space_within_lines_and_blank_lines_at_the_end_are_forgiven() {
        for got in ["3", "3\n", " 3 \t\r\n", "3\n\n \n", "\u{feff}3\n", "\x0b3\x0c"] {
            assert!(matches(b"3\n", got.as_bytes()), "{got:?}");
        }
        for got in [
            "",
            "\n3",
            "03",
            "+3",
            "3.0",
            "3 3",
            "3\n3",
            "3\0",
            "33",
            "3\u{a0}",
            " \u{feff}3",
            "3\n\nx",
        ] {
            assert!(!matches(b"3\n", got.as_bytes()), "{got:?}");
        }
        assert!(
            matches(b"1 2\n3", b"1   2\r\n3")
                && !matches(b"1 2", b"1\n2")
                && !matches(b"1 2", b"12")
        );
    }

    #[test]
    fn a_mismatch_is_one_harmless_line() {
        assert_eq!(mismatch("3", b"4\n"), "expected 3, got 4");
        assert_eq!(mismatch("3", b" \n"), "expected 3, got no output");
        assert_eq!(mismatch("3", b"\n3\x1b\xff"), "expected 3, got \"\\n3\\u{1b}\u{fffd}\"");
        assert_eq!(
            mismatch("3", format!("3{}x", " ".repeat(300)).as_bytes()),
            "expected 3, got \"3…\""
        );
    }
}
