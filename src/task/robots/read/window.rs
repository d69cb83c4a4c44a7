//! The loop that both fast paths share: one line of toys after another, through a fixed window.

use crate::task::robots::Toy;

/// A line is parsed only if this many bytes are at hand from its start.
pub const WINDOW: usize = 40;

/// `line` gives the toy at the start of a window, and the length of its line.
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
