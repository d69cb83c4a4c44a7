//! Which values a column draws from.
//!
//! Values that are drawn evenly from a wide range hardly ever tie, and never reach a bound. So an
//! input draws from a *window*: a few values at the top of the range, say, or the multiples of one
//! number. Columns that share a window tie with each other as well.

use crate::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// As near to zero as the range allows.
    Small,
    Bottom,
    Top,
    /// Around one value, which is often a power of two or of ten.
    Cluster,
    Everywhere,
    /// Every number of digits is equally likely.
    Magnitudes,
    /// A few values from all over the range, and their neighbours.
    Palette,
    Multiples,
    BothEnds,
    /// Powers of two and of ten, squares, and their neighbours.
    Round,
    /// Small values, among which a few are at the top.
    RareHigh,
    RareLow,
}

#[rustfmt::skip]
pub const REGIONS: [Region; 20] = {
    use Region::*;
    [
        Small, Small, Small, Small, Small, Small, Bottom, Top, Top, Cluster, Everywhere, Everywhere,
        Everywhere, Magnitudes, Palette, Multiples, BothEnds, Round, RareHigh, RareLow,
    ]
};

/// For a word's letters and for the forms of a line, of which there are only a few.
pub const REGIONS_OF_FEW: [Region; 8] = {
    use Region::*;
    [Everywhere, Everywhere, Everywhere, Small, Small, Palette, RareHigh, RareLow]
};

#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub region: Region,
    /// One less than the number of values in it, where the region does not decide that.
    pub width: i64,
    /// Makes the same choices of a centre, a step or a palette for every column.
    pub salt: u64,
}

/// A preference of one column within a window that it shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tilt {
    None,
    Low,
    High,
}

/// A window as it lies in the range of one column.
#[derive(Clone, Copy)]
pub struct Source {
    window: Window,
    tilt: Tilt,
    pub least: i64,
    pub most: i64,
    /// The consecutive values that it draws from, where it has such.
    first: i64,
    last: i64,
    step: i64,
}

/// Mixes the bits of a number, as the generator SplitMix64 does.
pub fn mix(number: u64) -> u64 {
    let mut bits = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A number from `least` to `most` that depends only on the `salt`.
fn salted(salt: u64, least: i64, most: i64) -> i64 {
    least.wrapping_add(
        ((u128::from(mix(salt)) * (u128::from(most.abs_diff(least)) + 1)) >> 64) as i64,
    )
}

/// A power of two or of ten, or a square, up to about `most`.
fn round_number(salt: u64, most: i64) -> i64 {
    let most = most.max(1);
    match salt % 4 {
        0 => 10_i64.pow(salted(salt, 0, most.ilog10().into()) as u32),
        1 => salted(salt, 1, most.isqrt()).pow(2),
        _ => 1 << salted(salt, 0, most.ilog2().into()),
    }
}

impl Window {
    pub fn within(self, least: i64, most: i64, tilt: Tilt) -> Source {
        let Self { region, width, salt } = self;
        let (reach, zero) = (most.max(least.saturating_neg()), 0.clamp(least, most));
        let step = match region {
            Region::Multiples if salt & 4 == 0 => round_number(salt, reach / (width + 1)),
            Region::Multiples => salted(salt, 1, (reach / (width + 1)).max(1)),
            _ => 1,
        };
        let centre = match region {
            Region::Bottom => least,
            Region::Top | Region::RareLow => most,
            Region::Cluster if salt & 4 == 0 => round_number(salt, reach).clamp(least, most),
            Region::Cluster => salted(salt, least, most),
            _ => zero,
        };
        // The window slides back into the range where it would stick out.
        let (low, high) = (least / step, most / step);
        let first =
            (centre / step).saturating_sub(width / 2).min(high.saturating_sub(width)).max(low);
        Source {
            window: self,
            tilt,
            least,
            most,
            first,
            last: first.saturating_add(width).min(high),
            step,
        }
    }
}

impl Source {
    #[inline]
    pub fn draw(&self, rng: &mut Rng) -> i64 {
        match self.tilt {
            Tilt::None => self.draw_evenly(rng),
            Tilt::Low => self.draw_evenly(rng).min(self.draw_evenly(rng)),
            Tilt::High => self.draw_evenly(rng).max(self.draw_evenly(rng)),
        }
    }

    #[inline]
    fn draw_evenly(&self, rng: &mut Rng) -> i64 {
        let Self { window: Window { region, width, salt }, least, most, .. } = *self;
        let reach = most.max(least.saturating_neg());
        let signed = |size: i64, rng: &mut Rng| {
            if least < 0 && (size > most || rng.chance(1, 2)) { -size } else { size }
        };
        let is_rare = |rng: &mut Rng| rng.chance(1, 2 << (salt % 5));
        let value = match region {
            Region::Everywhere => rng.number(least, most),
            Region::Magnitudes if least > 0 => least + rng.magnitude(most - least),
            Region::Magnitudes => signed(rng.magnitude(reach), rng),
            Region::Palette => {
                let value = salted(salt ^ rng.number(0, width) as u64, least, most);
                value.saturating_add(if salt & 64 == 0 { rng.number(-1, 1) } else { 0 })
            }
            Region::BothEnds if rng.chance(1, 2) => least.saturating_add(rng.number(0, width / 2)),
            Region::BothEnds => most.saturating_sub(rng.number(0, width / 2)),
            Region::Round => {
                let size = round_number(rng.number(0, i64::MAX) as u64, reach);
                signed(size + rng.pick(&[-1, 0, 0, 1]), rng)
            }
            Region::RareHigh if is_rare(rng) => most.saturating_sub(rng.number(0, width / 2)),
            Region::RareLow if is_rare(rng) => least.saturating_add(rng.number(0, width / 2)),
            _ => rng.number(self.first, self.last) * self.step,
        };
        value.clamp(least, most)
    }
}

/// The sizes that the table of libstdc++'s `unordered_map` takes as it grows. It hashes a number to
/// itself, so the multiples of the current size all land in one bucket.
const BUCKET_COUNTS: [i64; 12] =
    [257, 541, 1109, 2357, 5087, 10_273, 20_753, 42_043, 85_229, 172_933, 351_061, 712_697];

/// Fills `values` so that such a table takes quadratic time. Says whether the range has room for it.
pub fn collide(values: &mut [i64], least: i64, most: i64, rng: &mut Rng) -> bool {
    // The table gets a size once it has more keys than the size before.
    let usable = BUCKET_COUNTS.windows(2).rev().find_map(|sizes| {
        let first = least.max(0) / sizes[1] + 1;
        let keys = (most / sizes[1] - first + 1).min(sizes[1] - 1).min(values.len() as i64);
        (keys > sizes[0] && values.len() as i64 > sizes[0] * 3 / 2)
            .then_some((sizes[1], first, keys))
    });
    let Some((size, first, keys)) = usable else { return false };
    for (index, value) in (0..).zip(values) {
        *value = size * (first + if index < keys { index } else { rng.number(0, keys - 1) });
    }
    true
}
