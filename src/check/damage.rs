//! Ways to spoil an input, an output or a contestant's side of a dialogue.

/// One way to spoil a text.
pub struct Damage {
    /// What the spoilt text is, as in `given an empty output`.
    pub name: &'static str,
    pub apply: fn(&[u8]) -> Vec<u8>,
    /// Otherwise the result may be right by chance, and counts only if it always passes.
    pub is_never_right: bool,
}

impl Damage {
    pub const fn sure(name: &'static str, apply: fn(&[u8]) -> Vec<u8>) -> Self {
        Self { name, apply, is_never_right: true }
    }

    pub const fn likely(name: &'static str, apply: fn(&[u8]) -> Vec<u8>) -> Self {
        Self { name, apply, is_never_right: false }
    }
}

pub const WORDS: Damage =
    Damage::sure("a line of words", |_| b"this is not the answer ?!\n".into());
pub const BINARY: Damage =
    Damage::sure("binary data", |_| (0..=255).rev().chain([b'\n']).collect());
pub const HUGE: &[u8] = &[b'9'; 30];
pub const NEGATIVE: &[u8] = b"-2000000011";

/// The tokens in the first half of a text.
pub fn first_half(text: &[u8]) -> Vec<u8> {
    let half = &text[..text.len() / 2];
    half[..half.iter().rposition(u8::is_ascii_whitespace).map_or(0, |at| at + 1)].into()
}

pub fn is_number(token: &[u8]) -> bool {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    digits.first().is_some_and(u8::is_ascii_digit)
        && digits.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
}

/// Puts `new` in the place of each token that `is_chosen`.
pub fn replace_tokens(
    text: &[u8],
    new: &[u8],
    mut is_chosen: impl FnMut(&[u8]) -> bool,
) -> Vec<u8> {
    let mut spoilt = Vec::with_capacity(text.len());
    for piece in text.split_inclusive(u8::is_ascii_whitespace) {
        let (token, gap) = piece.split_at(piece.trim_ascii_end().len());
        spoilt.extend(if !token.is_empty() && is_chosen(token) { new } else { token });
        spoilt.extend(gap);
    }
    spoilt
}

/// Puts `new` in the place of the first number.
pub fn replace_first_number(text: &[u8], new: &[u8]) -> Vec<u8> {
    let mut is_first = true;
    replace_tokens(text, new, |token| is_number(token) && std::mem::take(&mut is_first))
}

/// Puts `new` in the place of the last number.
pub fn replace_last_number(text: &[u8], new: &[u8]) -> Vec<u8> {
    let mut left = text.split(u8::is_ascii_whitespace).filter(|token| is_number(token)).count();
    replace_tokens(text, new, |token| {
        left -= usize::from(is_number(token));
        is_number(token) && left == 0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_chosen_numbers_change() {
        let text = b"? 1 -2\n! 3.5 x\n";
        assert_eq!(replace_first_number(text, b"one"), b"? one -2\n! 3.5 x\n");
        assert_eq!(replace_last_number(text, b"one"), b"? 1 -2\n! one x\n");
        assert_eq!(replace_tokens(text, b"n", is_number), b"? n n\n! n x\n");
        assert_eq!(first_half(text), b"? 1 -2\n");
    }
}
