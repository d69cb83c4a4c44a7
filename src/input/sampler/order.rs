//! How the values of one array, or the letters of one word, follow each other.

use super::window::Source;
use crate::rng::Rng;

/// A way to arrange values that have been drawn, which keeps every one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Shuffled,
    Ascending,
    Descending,
    NearlyAscending,
    NearlyDescending,
    Mountain,
    Valley,
    Zigzag,
    /// Ascending, but starting somewhere in the middle. Of a permutation, this makes long cycles.
    Rotated,
    /// Ascending blocks, each of which is reversed.
    Sawtooth,
}

#[rustfmt::skip]
pub const ORDERS: [Order; 13] = {
    use Order::*;
    [
        Shuffled, Shuffled, Shuffled, Shuffled, Ascending, Descending, NearlyAscending,
        NearlyDescending, Mountain, Valley, Zigzag, Rotated, Sawtooth,
    ]
};

/// A way to draw the values, where one depends on the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Each by itself. They then get an [`Order`].
    Independent,
    Equal,
    /// All equal but for one.
    Outlier,
    Periodic,
    Runs,
    Palindrome,
    Walk,
    /// Consecutive numbers, which then get an [`Order`].
    Ramp,
    /// The last column again, with a few changes.
    Echo,
    /// The last column upside down, so that where one is large the other is small.
    Complement,
    /// The Thue-Morse sequence, which has blocks with the same polynomial hash modulo 2^64.
    ThueMorse,
    /// The Fibonacci word, which has the most overlapping repeats.
    Fibonacci,
}

#[rustfmt::skip]
pub const PATTERNS: [Pattern; 20] = {
    use Pattern::*;
    [
        Independent, Independent, Independent, Independent, Independent, Independent, Independent,
        Independent, Independent, Independent, Independent, Equal, Outlier, Periodic, Runs,
        Palindrome, Walk, Ramp, Echo, Complement,
    ]
};

/// There are only a few of the largest tests, so theirs are the shapes on which running times depend most.
/// Where no order is given, any is dealt.
#[rustfmt::skip]
pub const LARGE_SHAPES: [(Pattern, Option<Order>); 12] = {
    use {Order::*, Pattern::*};
    [
        (Independent, Some(Shuffled)), (Independent, Some(Shuffled)), (Independent, Some(Shuffled)),
        (Independent, Some(Ascending)), (Independent, Some(Descending)), (Independent, None),
        (Ramp, Some(Ascending)), (Ramp, Some(Descending)), (Ramp, None), (Equal, None), (Periodic, None),
        (Complement, None),
    ]
};

#[rustfmt::skip]
pub const PATTERNS_OF_LETTERS: [Pattern; 14] = {
    use Pattern::*;
    [
        Independent, Independent, Independent, Independent, Equal, Outlier, Periodic, Periodic, Runs,
        Palindrome, Echo, Echo, ThueMorse, Fibonacci,
    ]
};

impl Order {
    pub fn arrange(self, values: &mut [i64], rng: &mut Rng) {
        let length = values.len();
        if self == Self::Shuffled {
            return rng.shuffle(values);
        }
        values.sort_unstable();
        if matches!(self, Self::Descending | Self::NearlyDescending | Self::Valley) {
            values.reverse();
        }
        match self {
            Self::NearlyAscending | Self::NearlyDescending => {
                for _ in 0..=rng.magnitude(length as i64 / 8) {
                    let first = rng.index(length);
                    values
                        .swap(first, (first + 1 + rng.magnitude(length as i64) as usize) % length);
                }
            }
            Self::Mountain | Self::Valley => {
                let (rising, falling) =
                    (values.iter().step_by(2), values.iter().skip(1).step_by(2));
                let arranged: Vec<_> = rising.chain(falling.rev()).copied().collect();
                values.copy_from_slice(&arranged);
            }
            Self::Zigzag => {
                let from_ends = |at: usize| {
                    values[if at.is_multiple_of(2) { at / 2 } else { length - 1 - at / 2 }]
                };
                let arranged: Vec<_> = (0..length).map(from_ends).collect();
                values.copy_from_slice(&arranged);
            }
            Self::Rotated => {
                values.rotate_left((1 + rng.magnitude(length as i64) as usize) % length)
            }
            Self::Sawtooth => values
                .chunks_mut(2 + rng.magnitude(length as i64 / 2) as usize)
                .for_each(<[i64]>::reverse),
            Self::Shuffled | Self::Ascending | Self::Descending => {}
        }
    }
}

impl Pattern {
    /// Fills `values`, of which there is at least one. `echo` is the last column that was made.
    pub fn draw(
        self,
        values: &mut [i64],
        source: &Source,
        order: Order,
        echo: &[i64],
        rng: &mut Rng,
    ) {
        let (length, clamp) = (values.len(), |value: i64| value.clamp(source.least, source.most));
        let first = source.draw(rng);
        let second = match source.draw(rng) {
            same if same == first && first == source.most => clamp(first.saturating_sub(1)),
            same if same == first => first + 1,
            other => other,
        };
        match self {
            Self::Equal | Self::Outlier => values.fill(first),
            Self::Periodic => {
                let period = length.min(2 + rng.magnitude(length as i64 / 3) as usize);
                values[..period].fill_with(|| source.draw(rng));
                (period..length).for_each(|at| values[at] = values[at - period]);
            }
            Self::Runs => {
                let (longest, mut start) = (1 + rng.magnitude(length as i64) as usize, 0);
                while start < length {
                    let end = length.min(start + 1 + rng.index(longest));
                    values[start..end].fill(source.draw(rng));
                    start = end;
                }
            }
            Self::Palindrome => {
                values.fill_with(|| source.draw(rng));
                (0..length / 2).for_each(|at| values[length - 1 - at] = values[at]);
            }
            Self::Walk => {
                let (stride, mut value) = (1 + rng.magnitude(8), first);
                values.fill_with(|| {
                    value = clamp(value.saturating_add(rng.number(-stride, stride)));
                    value
                });
            }
            Self::Ramp => {
                let start = clamp(first.min(source.most.saturating_sub(length as i64 - 1)));
                let room = source.most.abs_diff(start).saturating_add(1).min(length as u64);
                (0..)
                    .zip(values.iter_mut())
                    .for_each(|(at, it)| *it = start + (at * room / length as u64) as i64);
                order.arrange(values, rng);
            }
            Self::Echo | Self::Complement if !echo.is_empty() => {
                let shift = if rng.chance(2, 3) { 0 } else { rng.index(echo.len()) };
                let ends = echo
                    .iter()
                    .min()
                    .zip(echo.iter().max())
                    .map(|(low, high)| low.saturating_add(*high));
                let mirror = ends.filter(|_| self == Self::Complement);
                for (value, &old) in values.iter_mut().zip(echo.iter().cycle().skip(shift)) {
                    *value = clamp(mirror.map_or(old, |sum| sum.saturating_sub(old)));
                }
            }
            Self::ThueMorse => {
                let pair = [first, second];
                (0_usize..)
                    .zip(values.iter_mut())
                    .for_each(|(at, it)| *it = pair[at.count_ones() as usize % 2]);
            }
            Self::Fibonacci => {
                values.fill(second);
                values[0] = first;
                // Each word is the one before it, followed by the one before that.
                let (mut earlier, mut done) = (1, 2);
                while done < length {
                    values.copy_within(..earlier.min(length - done), done);
                    (earlier, done) = (done, done + earlier);
                }
            }
            Self::Independent | Self::Echo | Self::Complement => {
                values.fill_with(|| source.draw(rng));
                // They are in a random order already.
                return if order != Order::Shuffled {
                    order.arrange(values, rng)
                };
            }
        }
        // A pattern with one flaw defeats a program that checks only a part of it.
        if self == Self::Outlier
            || !matches!(self, Self::Equal | Self::ThueMorse) && rng.chance(1, 3)
        {
            let anywhere = rng.index(length);
            values[rng.pick(&[0, length - 1, length / 2, anywhere, anywhere])] = second;
        }
    }
}

/// Sorts the values and pushes equal ones apart, as far as the range from `least` to `most` has room.
pub fn spread_apart(values: &mut [i64], least: i64, most: i64) {
    values.sort_unstable();
    for at in 1..values.len() {
        values[at] = values[at].max(values[at - 1].saturating_add(1));
    }
    let mut ceiling = most;
    for value in values.iter_mut().rev() {
        *value = ceiling.min(*value).max(least);
        ceiling = value.saturating_sub(1);
    }
}
