//! Text from outside: decoded as people save it, and shown so that it stays text.

pub mod code_page;
pub mod file;
pub mod lines;
pub mod names;
pub mod points;
pub mod table;
pub mod test_names;
pub mod units;
pub mod wrap;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The encoding that the first bytes of a file reveal: by a BOM, or by the zero half of an
/// ASCII character in UTF-16. `None` for everything else, which is to be read as UTF-8.
pub fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Some(encoding);
    }
    match start {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Decodes UTF-8 or UTF-16 and drops a BOM. Bytes that fit neither become U+FFFD.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    marked_encoding(bytes).unwrap_or(UTF_8).decode_with_bom_removal(bytes).0
}

/// A test as an editor may have saved it, as programs expect it: without a BOM, in UTF-8 if it was
/// UTF-16, and with every line ended by LF.
pub fn with_plain_lines(saved: Vec<u8>) -> Vec<u8> {
    let mut bytes = match marked_encoding(&saved) {
        Some(_) => decode(&saved).into_owned().into_bytes(),
        None => saved,
    };
    if memchr::memchr(b'\r', &bytes).is_some() {
        let is_kept = |at: usize| bytes[at..].get(..2) != Some(b"\r\n");
        bytes = (0..bytes.len()).filter(|&at| is_kept(at)).map(|at| bytes[at]).collect();
    }
    if bytes.last().is_some_and(|&last| last != b'\n') {
        bytes.push(b'\n');
    }
    bytes
}

/// Whether it is text with a BOM, is ASCII in UTF-16, or is text in which every line ends in CRLF.
pub fn is_from_windows(bytes: &[u8]) -> bool {
    let is_wide = |zero: usize| {
        let is_ascii = |unit: &[u8]| unit[zero] == 0 && matches!(unit[1 - zero], b'\t'..=b'~');
        !bytes.is_empty() && bytes.len().is_multiple_of(2) && bytes.chunks(2).all(is_ascii)
    };
    let mut ends = memchr::memchr_iter(b'\n', bytes).peekable();
    let has_crlf = ends.peek().is_some() && ends.all(|end| bytes[..end].ends_with(b"\r"));
    let is_marked_text = Encoding::for_bom(bytes).is_some() && {
        let is_binary =
            |c: char| c.is_control() && !c.is_whitespace() || c == char::REPLACEMENT_CHARACTER;
        !decode(bytes).contains(is_binary)
    };
    is_marked_text || is_wide(0) || is_wide(1) || has_crlf && !bytes.contains(&0)
}

/// The one of `choices` that `written` most likely stands for.
pub fn nearest<'a>(written: &str, choices: &[&'a str]) -> Option<&'a str> {
    similar::get_close_matches(written, choices, 1, 0.7).pop()
}

/// Characters that a terminal obeys or that reorder the text around them.
pub fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn escape_active(text: &str, keep: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) && !keep.contains(&c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Spells out control characters (`\u{1b}`), keeping line breaks and tabs.
pub fn printable(text: &str) -> String {
    escape_active(text, &['\n', '\t'])
}

/// Like [`printable`], for a name or a table cell: the result is one line.
pub fn printable_line(text: &str) -> String {
    escape_active(text, &[])
}

/// At most `most` characters from the start, with an ellipsis if some are left out.
pub fn clip(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first `most` lines, and for the rest one like `and 3 more tests`, where `more` is `more test`.
pub fn first_few(mut lines: Vec<String>, most: usize, more: &str) -> Vec<String> {
    if lines.len() > most {
        let rest = lines.split_off(most).len();
        lines.push(format!("and {}", units::counted(rest, more)));
    }
    lines
}

/// One line of a compiler's message: its first error, where it names one.
pub fn first_error(message: &str) -> String {
    let is_error = |line: &&str| {
        line.to_ascii_lowercase().contains("error") || line.contains("undefined reference")
    };
    let error = message.lines().find(is_error);
    let line = error.or_else(|| message.lines().find(|line| !line.trim().is_empty()));
    clip(line.unwrap_or_default().trim(), 300)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_form_decodes_to_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for text in ["seed é", "\u{feff}seed é"] {
            for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]
            {
                assert_eq!(decode(&bytes), "seed é");
            }
        }
    }

    #[test]
    fn escape_codes_are_spelled_out() {
        assert_eq!(printable("\x1b[2J\u{9b}\r\n\u{202e}é"), "\\u{1b}[2J\\u{9b}\\r\n\\u{202e}é");
        assert_eq!(printable_line("a\nb"), "a\\nb");
    }
}
