//! Converts a source file from the encoding and line ends that an editor saved it with to what
//! every compiler reads: UTF-8 with LF.

use encoding_rs::WINDOWS_1252;

use crate::text;

/// Converts a source without changing its line numbers. With `bom`, a byte-order mark is put at the
/// start if the text is not pure ASCII.
pub fn normalise(saved: &[u8], bom: bool) -> Vec<u8> {
    let is_wide = text::marked_encoding(saved).is_some_and(|marked| marked != encoding_rs::UTF_8);
    let bytes = if is_wide { text::decode(saved).into_owned().into_bytes() } else { saved.into() };
    let bytes = unix_lines(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes));
    if !is_wide && declares_code_page(&bytes) {
        return bytes;
    }
    let text = String::from_utf8(bytes).unwrap_or_else(|legacy| from_legacy(legacy.as_bytes()));
    let mark = if bom && !text.is_ascii() { "\u{feff}" } else { "" };
    format!("{mark}{text}").into_bytes()
}

fn unix_lines(bytes: &[u8]) -> Vec<u8> {
    // DOS editors end a file with Ctrl-Z.
    let mut bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes).iter().copied().peekable();
    let mut lines = Vec::new();
    while let Some(byte) = bytes.next() {
        if byte == b'\r' {
            // A file converted to CRLF twice has two CRs before each LF.
            let mut returns = 1;
            while bytes.next_if_eq(&b'\r').is_some() {
                returns += 1;
            }
            if bytes.peek() != Some(&b'\n') {
                lines.extend(std::iter::repeat_n(b'\n', returns));
            }
        } else {
            lines.push(byte);
        }
    }
    lines
}

/// Python, Ruby and Guile obey a comment like `# coding: cp1251`, so a file that has one must keep
/// its encoding.
fn declares_code_page(bytes: &[u8]) -> bool {
    bytes.split(|&byte| byte == b'\n').take(2).any(|line| {
        let line = String::from_utf8_lossy(line).to_lowercase();
        line.starts_with(['#', ';'])
            && (line.contains("coding:") || line.contains("coding="))
            && !line.contains("utf")
    })
}

/// Decodes text that is not UTF-8 as Windows-1252. The real code page cannot be known, but a wrong
/// guess does no harm to text in comments.
fn from_legacy(bytes: &[u8]) -> String {
    let mut bytes = bytes.to_vec();
    // In Shift JIS, GBK and Big5 a character can end in the byte of a backslash, which would
    // join the next line to a comment.
    for at in 2..bytes.len() {
        if bytes[at - 2] > 0x7f && bytes[at - 1..=at] == *b"\\\n" {
            bytes[at - 1] = b'?';
        }
    }
    // Latin-1 is avoided because it decodes the byte 0x85 as a line break (U+0085).
    WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_lines() {
        let utf16: Vec<_> =
            "\u{feff}a\r\n\r\n// é\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [
            "a\n\n// é\n".as_bytes(),
            "\u{feff}a\r\n\r\n// é\r\n".as_bytes(),
            b"a\r\r// \xe9\r",
            b"a\r\r\n\r\r\n// \xe9\r\r\n\x1a",
            b"\xef\xbb\xbfa\n\n// \xe9\n",
            &utf16,
        ] {
            assert_eq!(normalise(saved, false), "a\n\n// é\n".as_bytes(), "{saved:?}");
        }
    }

    #[test]
    fn half_a_japanese_character_does_not_continue_a_comment() {
        assert_eq!(normalise(b"// \x95\\\r\nx", false), "// •?\nx".as_bytes());
    }

    #[test]
    fn a_declared_code_page_is_left_to_the_interpreter() {
        let saved = b"# coding: cp1251\n\xe0 = 1\n";
        assert_eq!(normalise(saved, true), saved);
        assert_eq!(normalise(b"# \xe9", true), "\u{feff}# é".as_bytes());
    }
}
