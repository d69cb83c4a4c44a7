//! The loop that both fast paths share. It parses toy lines one by one, each from a fixed-size
//! window of the input.

use crate::robots::Toy;

/// A fast path parses a line only if at least this many bytes are buffered from its start.
pub const WINDOW: usize = 40;

/// Appends toys until there are `count` or `line` fails, and returns the number of bytes used.
/// `line` returns the toy at the start of a window and the length of its line.
#[inline(always)]
pub fn each_line(
    bytes: &[u8],
    toys: &mut Vec<Toy>,
    count: usize,
    line: impl Fn(&[u8; WINDOW]) -> Option<(Toy, usize)>,
) -> usize {
    let mut rest = bytes;
    for _ in toys.len()..count {
        let Some((toy, length)) = rest.first_chunk().and_then(&line) else { break };
        toys.push(toy);
        rest = &rest[length..];
    }
    bytes.len() - rest.len()
}
