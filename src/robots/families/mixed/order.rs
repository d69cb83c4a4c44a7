//! The order of robots and of toys in the file: sorted, almost sorted, periodic or shuffled.

use serde::Deserialize;

use crate::rng::Rng;
use crate::robots::Toy;

/// Every order except `Shuffled` starts from an ascending or a descending list, chosen at random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    Shuffled,
    Sorted,
    /// The list is sorted except for one item, which is often the first or the last.
    OneMisplaced,
    /// The list is sorted except for a few swaps, of adjacent items or of any two.
    FewSwaps,
    /// The list consists of two sorted runs, whose ranges of values may or may not overlap.
    TwoRuns,
    /// The items are dealt at random into blocks of a round length, and each block is sorted.
    Blocks,
    /// No item is far from its sorted place.
    Windows,
    /// Items at regular distances are in their sorted places, and some others are not.
    SortedSample,
    /// The list cycles through a few ranges of values, so that sampling it at a fixed stride may
    /// see only one range.
    Periodic,
    /// The list rises and then falls, or has another order on which quicksort picks poor pivots.
    Folded,
}

/// What toys are sorted by.
#[derive(Clone, Copy)]
pub enum SortKey {
    Weight,
    Size,
    Sum,
    /// The key combines weight and size as a simple hash would, so colliding toys end up adjacent.
    Combined,
}

impl SortKey {
    /// Sorts toys that have already been shuffled. A random choice decides whether toys with equal
    /// keys stay shuffled or are sorted, up or down, by a second key.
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
    /// Puts `items`, which must be sorted on entry, into this order.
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
            // Use the largest power of two that splits the list, because that boundary is also a
            // block boundary for every smaller power of two.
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
                    // Put small items at the start and in the middle, where pivots are picked.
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
