//! Turning ranks into actual limits, weights and sizes.

use serde::Deserialize;

use crate::rng::Rng;
use crate::robots::MAX_VALUE;

/// Which part of the allowed range the limits, weights and sizes come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Values {
    /// The limits are spread over the whole range.
    #[default]
    Wide,
    /// Like `Wide`, but the lowest limit is 2 and the highest is 2,000,000,000.
    Extreme,
    /// The values lie close together, from 1 upwards.
    Low,
    /// The limits lie close together just below 2,000,000,000, where a `float` cannot tell them
    /// apart and the sum of two overflows a signed 32-bit integer.
    High,
    /// Like `High`, but no toy lies far below the limits either, so the input has few distinct
    /// values and all of them have ten digits.
    Top,
}

impl Values {
    /// Returns `count` distinct limits in ascending order, each at least 2.
    pub fn ladder(self, count: usize, rng: &mut Rng) -> Vec<u32> {
        let stride = (MAX_VALUE - 2) / count.max(1) as u32;
        let mut height = 1;
        let mut rung = |index: u32| match self {
            Self::Wide | Self::Extreme => 2 + index * stride + rng.below(stride),
            Self::Low | Self::High | Self::Top => {
                height += rng.between(1, 3);
                height
            }
        };
        let mut rungs: Vec<u32> = (0..count as u32).map(&mut rung).collect();
        match (self, &mut rungs[..]) {
            (Self::Extreme, [lowest, .., highest]) => (*lowest, *highest) = (2, MAX_VALUE),
            (Self::Extreme, [only]) => *only = MAX_VALUE,
            (Self::High | Self::Top, rungs) => {
                rungs.iter_mut().for_each(|rung| *rung += MAX_VALUE - 1 - height)
            }
            _ => {}
        }
        rungs
    }
}

/// The robots of one kind, weakest first, and the values that lie between their limits.
pub struct Scale {
    pub limits: Vec<u32>,
    /// For each robot, the inclusive range of values that it can carry and no robot with a lower
    /// limit can. One more entry at the end is the range that none of the robots can carry.
    cells: Vec<(u32, u32)>,
}

impl Scale {
    /// Gives the robots about `levels` distinct limits. The first `cut` robots never share a limit
    /// with the remaining ones.
    pub fn new(robots: u32, levels: u32, cut: u32, values: Values, rng: &mut Rng) -> Self {
        let mut rises: Vec<bool> = (1..robots).map(|robot| robot < levels).collect();
        rng.shuffle(&mut rises);
        let mut level = 0;
        let mut climb = |robot: u32| {
            level += usize::from(robot > 0 && (rises[robot as usize - 1] || robot == cut));
            level
        };
        let level_of: Vec<usize> = (0..robots).map(&mut climb).collect();
        let ladder = values.ladder(level_of.last().map_or(0, |top| top + 1), rng);
        let least =
            if values == Values::Top { ladder.first().unwrap_or(&MAX_VALUE) - 2 } else { 1 };
        let floor = |level: usize| level.checked_sub(1).map_or(least, |below| ladder[below]);
        let mut cells: Vec<_> =
            level_of.iter().map(|&level| (floor(level), ladder[level] - 1)).collect();
        let top = floor(ladder.len());
        cells.push((top, if values == Values::Low { top + 3 } else { MAX_VALUE }));
        Self { limits: level_of.iter().map(|&level| ladder[level]).collect(), cells }
    }

    pub fn len(&self) -> u32 {
        self.limits.len() as u32
    }

    /// The least value with this rank. It equals the limit of the strongest robot that cannot carry
    /// it, if there is such a robot.
    pub fn least(&self, rank: u32) -> u32 {
        self.cells[rank as usize].0
    }

    /// Draws a random value with this rank. About half of the draws give the least or the greatest
    /// such value, where off-by-one errors in comparisons show.
    #[inline]
    pub fn value(&self, rank: u32, rng: &mut Rng) -> u32 {
        let (least, most) = self.cells[rank as usize];
        let width = most - least + 1;
        least + rng.below(2 * width).saturating_sub(width / 2).min(width - 1)
    }
}
