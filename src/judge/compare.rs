//! Whether an output is the answer: the "white diff" of CMS, ignoring a leading BOM.

use crate::text::{clip, printable_line};

/// Line by line; white space is trimmed and its runs are collapsed; blank lines at the end are
/// ignored. All else matters.
pub fn matches(expected: &[u8], got: &[u8]) -> bool {
    let (mut expected, mut got) = (lines(expected), lines(got));
    loop {
        match (expected.next(), got.next()) {
            (None, None) => return true,
            (left, right)
                if words(left.unwrap_or_default()).eq(words(right.unwrap_or_default())) => {}
            _ => return false,
        }
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).split(|&byte| byte == b'\n')
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| b" \t\r\x0b\x0c".contains(byte)).filter(|word| !word.is_empty())
}

/// One line on an output that does not match.
pub fn mismatch(expected: &str, got: &[u8]) -> String {
    let start = String::from_utf8_lossy(&got[..got.len().min(200)]);
    let shown = printable_line(&clip(start.trim_end(), 40));
    if matches(b"", got) {
        format!("expected {expected}, got no output")
    } else if shown.parse::<i64>().is_ok() && matches(shown.as_bytes(), got) {
        format!("expected {expected}, got {shown}")
    } else {
        let more = if start.len() < got.len() && !shown.ends_with('…') { "…" } else { "" };
        format!("expected {expected}, got \"{shown}{more}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
