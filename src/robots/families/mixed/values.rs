//! Turns ranks into actual limits, weights and sizes, with patterns in their bits and digits.
//!
//! Only the order of values decides the answer, but radix sorts, hashes, packed keys, buckets and
//! floating point all care what they are.

use serde::Deserialize;

use super::Ranks;
use crate::rng::Rng;
use crate::robots::{MAX_VALUE, Toy};

/// Numbers that programs often use as the bound of a type or table, as a modulus or as "infinity".
#[rustfmt::skip]
const LANDMARKS: [u32; 14] = [
    1 << 8, 1 << 11, 1 << 15, 1 << 16, 1 << 20, 1 << 22, 1 << 24, 1 << 30, 1_000_000, 100_000_000,
    1_000_000_000, 1_000_000_007, 998_244_353, 0x3f3f_3f3f,
];
/// Bucket counts that the hash tables of libstdc++ pass through.
const TABLE_SIZES: [u32; 5] = [5087, 10_273, 20_753, 42_043, 85_229];

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Values {
    Wide,
    /// The values are consecutive or nearly so. `Low` starts at 1, and `High` ends at the maximum.
    Low,
    High,
    /// The values lie close together around a multiple of one of the [`LANDMARKS`].
    Straddling,
    /// The values form an arithmetic progression, so all are equal modulo its step.
    Progression,
    /// Some bytes or other digits are the same in all values.
    SharedDigits,
    /// The same offsets are added to several multiples of a round number.
    Repeating,
    /// The values are roughly log-uniform: every bit length is equally likely, either for the value
    /// or for its distance from the maximum.
    Geometric,
    /// The values form several tight clusters far apart, or one cluster with up to three outliers.
    Clusters,
    /// The values are at or next to the [`LANDMARKS`], powers of two, 1 and the maximum.
    Landmarks,
}

/// Where a toy's weight or size lies within the range of values that have its rank.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// The value is taken from the same pattern of numbers as the limits.
    Pattern,
    /// Like `Pattern`, but where its rank allows, the toy is then changed to have the same hash or
    /// packed key as the toy before it.
    Colliding,
    /// The value equals the limit of the strongest robot that cannot carry the toy.
    Least,
    /// The value is one below the limit of the weakest robot that can carry the toy.
    Most,
    Ends,
    Anywhere,
}

/// The numbers from which the limits and the toys' values of one dimension, weight or size, come.
#[derive(Clone)]
pub struct Axis {
    /// Distinct values in ascending order. Those at the indices `stride`, `2 * stride` and so on
    /// are the robots' limits.
    pattern: Vec<u32>,
    stride: usize,
    levels: usize,
    /// The largest value for a toy that no robot of this kind can carry.
    ceiling: u32,
}

impl Axis {
    /// Makes an axis with `levels` distinct limits. With `is_plain`, the pattern has exactly one
    /// value for each rank.
    pub fn new(values: Values, levels: usize, is_plain: bool, rng: &mut Rng) -> Self {
        let roomy = rng.any_magnitude(1, (20_000 / (levels as u32 + 1)).max(1));
        let stride = if is_plain { 1 } else { rng.pick(&[1, 1, 2, 3, roomy]) };
        let beyond = if levels == 0 && !is_plain { roomy.max(20) } else { rng.pick(&[1, stride]) };
        let pattern = values.pattern(levels as u32 * stride + beyond, rng);
        let ceiling = rng.pick(&[MAX_VALUE, pattern[pattern.len() - 1]]);
        Self { pattern, stride: stride as usize, levels, ceiling }
    }

    pub fn limit(&self, level: usize) -> u32 {
        self.pattern[(level + 1) * self.stride]
    }

    /// The least and the greatest value of a rank.
    fn cell(&self, rank: u32) -> (u32, u32) {
        let rank = rank as usize;
        let most = if rank < self.levels { self.limit(rank) - 1 } else { self.ceiling };
        (self.pattern[rank * self.stride], most)
    }

    pub fn value(&self, rank: u32, placement: Placement, rng: &mut Rng) -> u32 {
        let (least, most) = self.cell(rank);
        match placement {
            Placement::Pattern | Placement::Colliding => {
                let rest = &self.pattern[rank as usize * self.stride..];
                rng.pick(if (rank as usize) < self.levels { &rest[..self.stride] } else { rest })
            }
            Placement::Least => least,
            Placement::Most => most,
            Placement::Ends => rng.pick(&[least, most]),
            Placement::Anywhere => rng.between(least, most),
        }
    }
}

/// Tries to change each toy's weight or size, without changing its rank, so that a common hash such
/// as `weight * factor + size` (or the same with XOR) equals that of the toy before it. A program
/// that treats toys with equal hashes as identical then gets one of the two wrong.
pub fn make_neighbours_collide(toys: &mut [Toy], ranks: &[Ranks], axes: &[Axis; 2], rng: &mut Rng) {
    const FACTORS: [i64; 9] = [0, 1, 31, 131, 1 << 16, 1_000_003, 1 << 20, 1_000_000_000, 1 << 30];
    let room = |kind: usize, rank| match axes[kind].cell(rank) {
        (_, _) if axes[kind].levels == 0 => (1, MAX_VALUE),
        (least, _) if rank as usize == axes[kind].levels => (least, MAX_VALUE),
        cell => cell,
    };
    for index in 1..toys.len() {
        let [before, mut now] =
            [index - 1, index].map(|at| [toys[at].weight, toys[at].size].map(i64::from));
        let fitting = (0..8).find_map(|_| {
            let (free, factor) = (rng.below(2) as usize, rng.pick(&FACTORS));
            let [old, new] = [before, now].map(|toy| toy[1 - free] * factor);
            let value = if rng.chance(1, 3) {
                (before[free] ^ old ^ new) & 0xffff_ffff
            } else {
                before[free] + old - new
            };
            let (least, most) = room(free, ranks[index][free]);
            (i64::from(least)..=most.into()).contains(&value).then_some((free, value))
        });
        if let Some((free, value)) = fitting {
            now[free] = value;
            toys[index] = Toy { weight: now[0] as u32, size: now[1] as u32 };
        }
    }
}

impl Values {
    /// Returns `count` distinct values of this kind in ascending order.
    fn pattern(self, count: u32, rng: &mut Rng) -> Vec<u32> {
        let widest = (MAX_VALUE - 1) / count;
        let mut values: Vec<u32> = match self {
            Self::Wide => (0..count).map(|_| rng.between(1, MAX_VALUE)).collect(),
            Self::Low => close(1, count, rng.pick(&[1, 1, 3]), rng),
            Self::High => close(MAX_VALUE - count + 1, count, rng.pick(&[1, 1, 3]), rng),
            Self::Straddling => {
                let unit = rng.pick(&LANDMARKS);
                let middle = unit * rng.any_magnitude(1, MAX_VALUE / unit);
                let gap = rng.any_magnitude(1, (unit / count).clamp(1, widest / 2));
                let below = rng.between(1, count) * gap.div_ceil(2);
                close(middle.saturating_sub(below), count, gap, rng)
            }
            Self::Progression => {
                let power = 1 << rng.below(widest.ilog2() + 1);
                let steps = [
                    power,
                    power,
                    10_u32.pow(widest.ilog10()),
                    rng.pick(&TABLE_SIZES),
                    rng.any_magnitude(1, widest),
                ];
                let step = rng.pick(&steps).min(widest);
                let (anywhere, last) =
                    (rng.between(1, MAX_VALUE - step * (count - 1)), step * (count - 1));
                let first = rng.pick(&[1, step, step, anywhere, MAX_VALUE - last]);
                (0..count).map(|index| first + index * step).collect()
            }
            Self::SharedDigits => shared_digits(count, rng),
            Self::Repeating => {
                let period = rng.pick(&LANDMARKS).max(2 * count.next_power_of_two());
                let copies = rng.any_magnitude(2, (MAX_VALUE / period + 1).min(count).max(2));
                let each = count.div_ceil(copies);
                let room = period.min(MAX_VALUE.saturating_sub((copies - 1) * period)).max(each);
                let gap = rng.any_magnitude(1, (room / each).max(1));
                let offsets = close(1, each, rng.pick(&[1, gap]), rng);
                let value = |index: u32| {
                    (index / each * period).saturating_add(offsets[(index % each) as usize])
                };
                (0..count).map(value).collect()
            }
            Self::Geometric => {
                let falls = rng.chance(1, 4);
                let value = |value| if falls { MAX_VALUE + 1 - value } else { value };
                (0..count).map(|_| value(rng.any_magnitude(1, MAX_VALUE))).collect()
            }
            Self::Clusters => {
                let stragglers = rng.below(4).min(count - 1);
                let groups = if stragglers > 0 { 1 } else { rng.any_magnitude(2, count.max(2)) };
                let mut values: Vec<_> = (0..stragglers)
                    .map(|_| [1, MAX_VALUE, rng.between(1, MAX_VALUE)][rng.below(3) as usize])
                    .collect();
                let gap = rng.pick(&[1, 3, 40]).min(widest / 2);
                for _ in 0..groups {
                    let start = rng.between(1, MAX_VALUE - gap * count);
                    values.extend(close(start, count.div_ceil(groups), gap, rng));
                }
                values.truncate(count as usize);
                values
            }
            Self::Landmarks => {
                let value = |_| {
                    let (landmark, power) = (rng.pick(&LANDMARKS), 1 << rng.below(31));
                    rng.pick(&[1, MAX_VALUE, landmark, landmark, power]) + rng.below(3) - 1
                };
                (0..count).map(value).collect()
            }
        };
        values.sort_unstable();
        // Make the values distinct and keep them within bounds: the first pass pushes duplicates
        // upwards, and the second pushes values back down below the maximum.
        let mut floor = 0;
        for value in &mut values {
            floor = (*value).clamp(floor + 1, MAX_VALUE.max(floor + 1));
            *value = floor;
        }
        for (value, ceiling) in values.iter_mut().rev().zip((1..=MAX_VALUE).rev()) {
            *value = ceiling.min(*value);
        }
        values
    }
}

/// Returns `count` ascending values that start at `first`, with random steps of 1 to `gap`.
fn close(first: u32, count: u32, gap: u32, rng: &mut Rng) -> Vec<u32> {
    let next = |value: &u32| Some(value.saturating_add(rng.between(1, gap)));
    std::iter::successors(Some(first), next).take(count as usize).collect()
}

/// Returns `count` values that differ only in some randomly chosen digits and agree in all others.
/// A digit is 1, 4, 8, 11 or 16 bits wide, as in a radix sort.
fn shared_digits(count: u32, rng: &mut Rng) -> Vec<u32> {
    /// The bits that may be set. With bit 28 clear, no value exceeds 2,000,000,000.
    const USABLE: u32 = 0x6fff_ffff;
    let width = rng.pick(&[1, 4, 8, 8, 8, 11, 16]);
    let mut digits: Vec<u32> = (0..31_u32.div_ceil(width)).collect();
    rng.shuffle(&mut digits);
    let (wanted, mut varied) = (rng.between(1, digits.len() as u32 - 1), 0);
    for (taken, digit) in (0..).zip(digits) {
        if taken >= wanted && 1 << u32::count_ones(varied) > count {
            break;
        }
        varied |= ((1 << width) - 1) << (digit * width) & USABLE;
    }
    let any = rng.below(u32::MAX);
    let shared = rng.pick(&[0, any, any, any & 0x0101_0101, u32::MAX]) & USABLE & !varied;
    let bits: Vec<_> = (0..31).filter(|bit| varied >> bit & 1 == 1).collect();
    let gap = ((1_u32 << bits.len()) - 1) / count;
    let value = |index| {
        let number = 1 + index * gap + rng.below(gap);
        bits.iter()
            .enumerate()
            .fold(shared, |value, (place, bit)| value | (number >> place & 1) << bit)
    };
    (0..count).map(value).collect()
}
