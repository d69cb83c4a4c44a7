//! Who, beside the robot that it was made for, can carry a planted toy.

use std::ops::Range;

use serde::Deserialize;

use crate::rng::Rng;

/// Who else of its robot's own kind.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// No weaker robot.
    Exact,
    /// Some weaker robots of the block.
    Loose,
    /// Either, toy by toy.
    #[default]
    Mixed,
    /// All of the block.
    Easy,
}

/// Who of the other kind.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decoy {
    /// Some of the block; now and then none.
    #[default]
    Random,
    /// At least one of the block.
    Some,
    /// The more, the harder the toy is for its own kind.
    Anti,
    /// All of the block.
    All,
    /// Only those of stronger blocks, which have no time for it.
    Above,
    None,
}

/// A style for each block.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mix {
    /// One kind is needed to the last minute for toys that look easy. The other kind's toys look
    /// hard and fit both, so a greedy that takes hard toys first gives one to the wrong kind. The
    /// weakest block needs its weak robots, the next its small ones, and so on.
    Bait,
    /// Drawn at random for each kind.
    Medley,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub fit: Fit,
    pub decoy: Decoy,
}

impl Fit {
    pub const EVERY: [Self; 4] = [Self::Exact, Self::Loose, Self::Mixed, Self::Easy];
}

impl Decoy {
    pub const EVERY: [Self; 6] =
        [Self::Random, Self::Some, Self::Anti, Self::All, Self::Above, Self::None];
}

impl Mix {
    /// For the toys of the weak and of the small robots of the block with this index.
    pub fn styles(self, block: usize, rng: &mut Rng) -> [Style; 2] {
        [0, 1].map(|kind| match self {
            Self::Bait if kind == block % 2 => Style { fit: Fit::Easy, decoy: Decoy::Above },
            Self::Bait => Style { fit: Fit::Mixed, decoy: Decoy::Some },
            Self::Medley => Style { fit: rng.pick(&Fit::EVERY), decoy: rng.pick(&Decoy::EVERY) },
        })
    }
}

impl Style {
    /// A toy's ranks among its robot's kind and among the other, which has `others` robots in
    /// all. `own` and `other` are the robots of the block.
    #[inline]
    pub fn ranks(
        self,
        robot: u32,
        (own, other): &(Range<u32>, Range<u32>),
        others: u32,
        rng: &mut Rng,
    ) -> (u32, u32) {
        let rank = match self.fit {
            Fit::Exact => robot,
            Fit::Loose => rng.between(own.start, robot),
            Fit::Mixed => rng.between(own.start, 2 * robot - own.start).min(robot),
            Fit::Easy => own.start,
        };
        let width = other.end - other.start;
        let decoy = match self.decoy {
            Decoy::Random => match rng.between(other.start, other.end + 1 + width / 4) {
                decoy if decoy <= other.end => decoy,
                _ => others,
            },
            Decoy::Some => other.start + rng.below(width),
            Decoy::Anti => other.end - width * (rank - own.start + 1) / (own.end - own.start),
            Decoy::All => other.start,
            Decoy::Above => other.end,
            Decoy::None => others,
        };
        (rank, decoy)
    }
}
