//! The order of robots and of toys in the file: sorted, almost sorted, periodic or shuffled.

use serde::Deserialize;

use crate::rng::Rng;
use crate::task::robots::Toy;

/// Each but `Shuffled` comes ascending or descending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Shuffled,
    Sorted,
    /// Sorted but for one item, often the first or the last.
    OneMisplaced,
    /// Sorted but for a few exchanges, of neighbours or of any two.
    FewSwaps,
    /// Two sorted runs, which overlap or not.
    TwoRuns,
    /// Sorted within blocks of a round length.
    Blocks,
    /// No item is far from its sorted place.
    Windows,
    /// Items at regular distances are in their sorted places, and some others are not.
    SortedSample,
    /// The same few ranges of values in turn, so that a regular sample sees only one.
    Periodic,
    /// Up and then down, or other orders on which a quicksort picks poor pivots.
    Folded,
}

/// What toys are sorted by.
#[derive(Clone, Copy)]
pub enum SortKey {
    Weight,
    Size,
    Sum,
    /// As a hash might combine the two, so that toys which it confuses are neighbours.
    Combined,
}

impl SortKey {
    /// Expects the toys shuffled, and leaves those with the same key so or sorts them too.
    pub fn sort(self, toys: &mut [Toy], rng: &mut Rng) {
        let (factor, exclusive) = (rng.pick(&[0, 2, 31, 1 << 16]), rng.chance(1, 2));
        let ties = rng.below(3);
        toys.sort_by_key(|&Toy { weight, size }| {
            let (key, rest) = match self {
                Self::Weight => (weight, size),
                Self::Size => (size, weight),
                Self::Sum => (weight + size, weight ^ size),
                Self::Combined if exclusive => {
                    (weight.wrapping_mul(factor.max(1)) ^ size, weight + size)
                }
                Self::Combined => (weight.wrapping_mul(factor).wrapping_add(size), weight),
            };
            (key, [0, rest, !rest][ties as usize])
        });
    }
}

impl Order {
    /// `items` are sorted.
    pub fn arrange<T: Copy>(self, items: &mut Vec<T>, rng: &mut Rng) {
        let length = items.len() as u32;
        if length < 2 {
            return;
        }
        if rng.chance(2, 5) {
            items.reverse();
        }
        let anywhere = |rng: &mut Rng| rng.below(length) as usize;
        let period = match rng.below(4) {
            0 => 10_u32.pow(rng.between(0, length.ilog10())).max(3),
            // A border between long blocks is one between shorter blocks too.
            _ if self == Self::Blocks => 1 << (length - 1).ilog2(),
            _ if self == Self::Periodic => rng.pick(&[2, 4, 8, 16, 16, 16, 64]),
            _ => 2 << rng.below(length.ilog2().min(10)),
        } as usize;
        match self {
            Self::Shuffled => rng.shuffle(items),
            Self::Sorted => {}
            Self::OneMisplaced => {
                let (from, other) = (anywhere(rng), anywhere(rng));
                let last = items.len() - 1;
                let item = items.remove(rng.pick(&[from, from, 0, last]));
                items.insert(rng.pick(&[other, 0, last, last]), item);
            }
            Self::FewSwaps => {
                let reach = rng.pick(&[1, length]);
                for _ in 0..rng.any_magnitude(1, length / 100 + 2) {
                    let first = anywhere(rng);
                    items.swap(first, (first + rng.between(1, reach) as usize) % length as usize);
                }
            }
            Self::TwoRuns if rng.chance(1, 3) => items.rotate_left(anywhere(rng)),
            Self::TwoRuns => {
                let share = rng.any_magnitude(2, length.min(20));
                rearrange(items, |_| rng.chance(1, share));
            }
            Self::Blocks => {
                let mut blocks: Vec<_> = (0..items.len()).map(|index| index / period).collect();
                rng.shuffle(&mut blocks);
                rearrange(items, |index| blocks[index]);
            }
            Self::Windows => items.chunks_mut(period).for_each(|window| rng.shuffle(window)),
            Self::SortedSample => {
                let (last, rarity) = (items.len() - 1, rng.pick(&[1, length.div_ceil(8)]));
                let is_free = |&index: &usize| index % period != 0 && index != last;
                let free = (0..last).filter(is_free).filter(|_| rng.chance(1, rarity));
                let free: Vec<_> = free.collect();
                for (count, &place) in (1..).zip(&free) {
                    items.swap(place, free[rng.below(count) as usize]);
                }
            }
            Self::Periodic => {
                let slice = items.len().div_ceil(period.min(100));
                if rng.chance(1, 2) {
                    items.chunks_mut(slice).for_each(|slice| rng.shuffle(slice));
                }
                rearrange(items, |index| index % slice);
            }
            Self::Folded => {
                let half = items.len() as i64 / 2;
                let way = rng.below(3);
                rearrange(items, |index| match (way, index as i64) {
                    (0, index) if index % 2 == 0 => index,
                    (0, index) => i64::MAX - index,
                    (1, index) => -(index - half).abs(),
                    // Small items stand at the start and in the middle, where a pivot is looked for.
                    (_, index) if index % 2 == 1 => half + index / 2,
                    (_, index) if index < half => index,
                    (_, index) => index - half + 1,
                });
            }
        }
    }
}

/// Sorts by a key of each item's present place, keeping the order of those with the same key.
fn rearrange<T: Copy, K: Ord>(items: &mut Vec<T>, mut key: impl FnMut(usize) -> K) {
    let mut places: Vec<_> = (0..items.len()).map(|index| (key(index), index)).collect();
    places.sort_unstable();
    *items = places.into_iter().map(|(_, index)| items[index]).collect();
}
