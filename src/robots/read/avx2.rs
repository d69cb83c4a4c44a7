//! The AVX2 fast path for toy lines in the usual layout. It parses a line's two numbers at once.

use std::arch::x86_64::*;

use super::window::{WINDOW, each_line};
use crate::robots::{MAX_VALUE, Toy};

/// How many bytes are searched for line breaks at a time.
const STRETCH: usize = 2048;

/// Appends toys from `bytes` until there are `count` or a line is not in the usual layout, and
/// returns the number of bytes used. Returns `None` if this processor lacks the instructions.
#[expect(unsafe_code, reason = "calling code for instructions that are chosen at run time")]
pub fn parse(bytes: &[u8], crlf: bool, toys: &mut Vec<Toy>, count: usize) -> Option<usize> {
    let is_able = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt");
    // SAFETY: `lines` needs nothing but the features that were just detected.
    is_able.then(|| unsafe { lines(bytes, crlf, toys, count) })
}

/// Finds the ends of many lines before parsing them, so that the processor can start on a line
/// without waiting for the length of the previous one.
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn lines(bytes: &[u8], crlf: bool, toys: &mut Vec<Toy>, count: usize) -> usize {
    // Give up early if the first line is not in the usual layout, because searching for line ends
    // would then be wasted work.
    if bytes.first_chunk().and_then(|window| line(window, crlf)).is_none() {
        return 0;
    }
    let (mut used, mut ends) = (0, [0; STRETCH + 4]);
    while let Some(text) = bytes[used..].first_chunk::<{ STRETCH + WINDOW }>() {
        let found = line_ends(&text[..STRETCH], &mut ends).min(count - toys.len());
        let mut start = 0;
        for &end in &ends[..found] {
            let window = text[start..].first_chunk();
            let Some((toy, _)) = window.and_then(|window| line(window, crlf)) else { break };
            toys.push(toy);
            start = end.into();
        }
        if start == 0 {
            break;
        }
        used += start;
    }
    used + each_line(&bytes[used..], toys, count, |window| line(window, crlf))
}

/// Fills `ends` with the offset after each line break, and returns how many there are.
#[inline]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn line_ends(text: &[u8], ends: &mut [u16; STRETCH + 4]) -> usize {
    let breaks = |half: &[u8]| {
        let half = _mm256_set_m128i(load(&half[16..]), load(half));
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(half, _mm256_set1_epi8(10))) as u32)
    };
    let mut found = 0;
    for (block, offset) in text.as_chunks::<64>().0.iter().zip((1..).step_by(64)) {
        let mut bits = breaks(block) | breaks(&block[32..]) << 32;
        let total = found + bits.count_ones() as usize;
        // Write four offsets at a time, even if fewer remain, because a branch on the exact number
        // would often be mispredicted.
        while found < total {
            for end in &mut ends[found..found + 4] {
                *end = offset + bits.trailing_zeros() as u16;
                bits &= bits.wrapping_sub(1);
            }
            found += 4;
        }
        found = total;
    }
    found
}

#[inline]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn line(window: &[u8; WINDOW], crlf: bool) -> Option<(Toy, usize)> {
    let text = _mm256_set_m128i(load(&window[16..]), load(window));
    // Adding 0x46 maps the digits, and no other bytes, to the ten largest signed byte values.
    let is_other =
        _mm256_cmpgt_epi8(_mm256_set1_epi8(0x76), _mm256_add_epi8(text, _mm256_set1_epi8(0x46)));
    let others = _mm256_movemask_epi8(is_other) as u32;
    let (space, end) = (
        others.trailing_zeros() as usize,
        (others & others.wrapping_sub(1)).trailing_zeros() as usize,
    );
    let lengths = [space, end.wrapping_sub(space + 1)];
    if lengths.iter().any(|length| !(1..=10).contains(length))
        || window[space] != b' '
        || window[0] == b'0'
        || window[space + 1] == b'0'
    {
        return None;
    }
    let length = match window[end] {
        b'\n' => end + 1,
        b'\r' if crlf && window[end + 1] == b'\n' => end + 2,
        _ => return None,
    };

    // Each number is moved to the end of its half, with zeros before it. Then neighbouring
    // digits are combined into pairs, fours and eights, and the two eights into the value.
    let numbers = _mm256_set_m128i(load(&window[space + 1..]), load(window));
    let moves = _mm256_set_m128i(load(&SLIDE[lengths[1]..]), load(&SLIDE[lengths[0]..]));
    let digits = _mm256_shuffle_epi8(_mm256_sub_epi8(numbers, _mm256_set1_epi8(b'0' as i8)), moves);
    let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
    let eights =
        _mm256_madd_epi16(_mm256_packus_epi32(fours, fours), _mm256_set1_epi32(1 << 16 | 10_000));
    let values = _mm256_add_epi64(
        _mm256_mul_epu32(eights, _mm256_set1_epi64x(100_000_000)),
        _mm256_srli_epi64::<32>(eights),
    );
    let (weight, size) = (_mm256_extract_epi64::<0>(values), _mm256_extract_epi64::<2>(values));
    (weight <= MAX_VALUE.into() && size <= MAX_VALUE.into())
        .then_some((Toy { weight: weight as u32, size: size as u32 }, length))
}

/// The 16 bytes from index n are a shuffle mask that moves a vector's first n bytes to its end and
/// zeroes the rest.
static SLIDE: [u8; 32] = {
    let mut slide = [0x80; 32];
    let mut index = 0;
    while index < 16 {
        slide[16 + index] = index as u8;
        index += 1;
    }
    slide
};

/// Loads the first sixteen bytes into a vector, or zeros if there are fewer.
#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8]) -> __m128i {
    let both = u128::from_le_bytes(*bytes.first_chunk().unwrap_or(&[0; 16]));
    _mm_set_epi64x((both >> 64) as i64, both as i64)
}
