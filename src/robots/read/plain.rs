//! The fast path for the bulk of a file: numbers in the usual layout, eight digits at a time.
//!
//! This path never reports an error. It stops at anything unusual, and the scanner then reads that
//! number or says what is wrong with it.

use super::window::{WINDOW, each_line};
use crate::robots::{MAX_VALUE, Toy};

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// Appends toys from `bytes` until there are `count`, and returns the number of bytes used.
pub fn toys(bytes: &[u8], crlf: bool, toys: &mut Vec<Toy>, count: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(used) = super::avx2::parse(bytes, crlf, toys, count) {
        return used;
    }
    each_line(bytes, toys, count, |window| line(window, crlf))
}

#[inline(always)]
pub fn line(window: &[u8; WINDOW], crlf: bool) -> Option<(Toy, usize)> {
    let (weight, space) = number(window, 0)?;
    let (size, end) = number(window, space + 1)?;
    let toy = Toy { weight, size };
    match (window[space], window[end]) {
        (b' ', b'\n') => Some((toy, end + 1)),
        (b' ', b'\r') if crlf && window[end + 1] == b'\n' => Some((toy, end + 2)),
        _ => None,
    }
}

/// Parses the number that starts at `at`, and returns it with the offset of its end. Returns `None`
/// if there is no number, or if it has a leading zero or is out of bounds.
#[inline(always)]
pub fn number(window: &[u8; WINDOW], at: usize) -> Option<(u32, usize)> {
    // After the XOR, a digit's byte holds its value and any other byte is above 9. The first
    // character is in the lowest byte.
    let word =
        |at: usize| Some(u64::from_le_bytes(*window.get(at..)?.first_chunk()?) ^ (ONES * 0x30));
    let leading_digits = |word: u64| {
        ((word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80)).trailing_zeros() as usize / 8
    };
    let head = word(at)?;
    if !(1..=9).contains(&(head as u8)) {
        return None;
    }
    let length = leading_digits(head);
    if length < 8 {
        return Some((eight_digits(head << (64 - 8 * length)) as u32, at + length));
    }
    let tail = word(at + 8)?;
    let more = leading_digits(tail).min(3);
    // Use lookup tables instead of branches, because nine and ten digits are equally likely. An
    // eleventh digit makes the value too large, so it is rejected below.
    let (first, second) = (tail & 0xff, tail >> 8 & 0xff);
    let value = eight_digits(head) * [1, 10, 100, 1000][more]
        + first * [0, 1, 10, 0][more]
        + second * [0, 0, 1, 0][more];
    (value <= MAX_VALUE.into()).then_some((value as u32, at + 8 + more))
}

/// Combines neighbouring digits into pairs, those into fours, and those into one number.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    /// A straightforward parser of one line in the usual layout, as a reference for the fast paths.
    fn slow_line(window: &[u8; WINDOW], crlf: bool) -> Option<(Toy, usize)> {
        let end = window.iter().position(|&byte| byte == b'\n')?;
        let text = str::from_utf8(&window[..end]).ok()?;
        let text = text.strip_suffix('\r').filter(|_| crlf).unwrap_or(text);
        let value = |digits: &str| {
            let value: u32 = digits.parse().ok()?;
            ((1..=MAX_VALUE).contains(&value) && value.to_string() == digits).then_some(value)
        };
        let (weight, size) = text.split_once(' ')?;
        Some((Toy { weight: value(weight)?, size: value(size)? }, end + 1))
    }

    /// Asserts that the portable path, and the AVX2 path where the processor has it, agree with
    /// [`slow_line`]. Returns the number of toys that they parse.
    fn agree(text: &[u8], crlf: bool, count: usize) -> usize {
        let [mut expected, mut portable, mut fastest] = [const { Vec::new() }; 3];
        let used = each_line(text, &mut expected, count, |window| slow_line(window, crlf));
        let portably = each_line(text, &mut portable, count, |window| line(window, crlf));
        assert_eq!((portably, &portable), (used, &expected), "{text:?}");
        assert_eq!(
            (toys(text, crlf, &mut fastest, count), &fastest),
            (used, &expected),
            "{text:?}"
        );
        expected.len()
    }

    #[test]
    fn every_fast_path_takes_exactly_the_plain_lines() {
        let mut rng = Rng::new(1, "lines");
        let mut taken = 0;
        for _ in 0..200_000 {
            let mut window: [u8; WINDOW] = std::array::from_fn(|_| rng.pick(b"0111122345678999"));
            let space = rng.below(13) as usize;
            let end = space + 1 + rng.below(13) as usize;
            (window[space], window[end], window[end + 1]) =
                (b' ', rng.pick(b"\n\n\r"), rng.pick(b"\n1"));
            window[rng.below(WINDOW as u32) as usize] = rng.below(256) as u8;
            taken += agree(&window, rng.chance(1, 2), 1);
        }
        assert!(taken > 20_000, "{taken}");
    }

    #[test]
    fn in_a_long_text_every_fast_path_stops_at_the_first_line_that_is_not_plain() {
        let mut rng = Rng::new(1, "stretches");
        let mut taken = 0;
        for _ in 0..300 {
            let (most, crlf) = (rng.pick(&[9, 9999, MAX_VALUE]), rng.chance(1, 2));
            let ending = if crlf { "\r\n" } else { "\n" };
            let toy = |_| format!("{} {}{ending}", rng.between(1, most), rng.between(1, most));
            let mut text = (0..2000).map(toy).collect::<String>().into_bytes();
            let spoilt = rng.below(text.len() as u32) as usize;
            text[spoilt..].iter_mut().take(rng.pick(&[0, 1, 100])).for_each(|byte| *byte = b'\n');
            taken += agree(&text, crlf, rng.below(2500) as usize);
        }
        assert!(taken > 100_000, "{taken}");
    }
}
