//! Pairs `L <= R`, such as the queries on an array.

use super::window::Source;
use crate::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ranges {
    /// Both ends come from the input's window of values, so they tie.
    Drawn,
    Random,
    Short,
    /// Each is nearly the whole range, or all of it.
    Long,
    Prefixes,
    Suffixes,
    Nested,
    Disjoint,
    /// Each begins where the one before it ends.
    Touching,
    /// They are equally long, and each begins a little after the one before it.
    Sliding,
    /// Each has one of the shapes above.
    Mixed,
}

#[rustfmt::skip]
pub const RANGES: [Ranges; 15] = {
    use Ranges::*;
    [
        Drawn, Drawn, Random, Random, Random, Short, Long, Prefixes, Suffixes, Nested, Disjoint,
        Touching, Sliding, Mixed, Mixed,
    ]
};

impl Ranges {
    pub fn draw(self, count: usize, source: &Source, rng: &mut Rng) -> Vec<[i64; 2]> {
        let Source { least, most, .. } = *source;
        let span = most.saturating_sub(least);
        let (slack, length) = (rng.magnitude(span / 8), rng.number(0, span));
        // The place that is so many `steps` of all the way from `least` to `most`.
        let mark = |step: usize, steps: usize| {
            least + (i128::from(span) * step as i128 / steps.max(1) as i128) as i64
        };
        let range = |index: usize| {
            let [one, other] = [(); 2].map(|()| rng.number(least, most));
            let shape = if self == Self::Mixed { rng.pick(&RANGES) } else { self };
            let [left, right] = match shape {
                Self::Drawn => [source.draw(rng), source.draw(rng)],
                Self::Random | Self::Mixed => [one, other],
                Self::Short => [one, one.saturating_add(rng.number(0, slack)).min(most)],
                Self::Long => [least + rng.number(0, slack), most - rng.number(0, slack)],
                Self::Prefixes => [least, one],
                Self::Suffixes => [one, most],
                Self::Nested => [mark(index, 2 * count), mark(2 * count - index, 2 * count)],
                Self::Disjoint => {
                    [mark(2 * index, 2 * count - 1), mark(2 * index + 1, 2 * count - 1)]
                }
                Self::Touching => [mark(index, count), mark(index + 1, count)],
                Self::Sliding => {
                    let left =
                        least + (i128::from(span - length) * index as i128 / count as i128) as i64;
                    [left, left + length]
                }
            };
            [left.min(right), left.max(right)]
        };
        (0..count).map(range).collect()
    }
}
