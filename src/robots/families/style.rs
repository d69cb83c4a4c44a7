//! Each planted toy is made for one robot. These settings say which other robots can carry it.

use std::ops::Range;

use serde::Deserialize;

use crate::rng::Rng;

/// Which weaker robots can carry a toy, among those of the same kind as the robot it was made for.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// No robot with a lower limit can carry the toy.
    Exact,
    /// A random number of the block's weaker robots can carry the toy.
    Loose,
    /// Each toy is either `Exact` or `Loose`, at random.
    #[default]
    Mixed,
    /// Every robot of that kind in the block can carry the toy.
    Easy,
}

/// Which robots of the other kind can carry a toy: for a weak robot's toy, which small robots can.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decoy {
    /// A random number of the block's robots can carry the toy. Sometimes no robot of that kind
    /// can, even in a stronger block.
    #[default]
    Random,
    /// At least one of the block's robots can carry the toy.
    Some,
    /// The fewer robots of its own kind can carry the toy, the more of the other kind can.
    Anti,
    /// Every robot of the other kind in the block can carry the toy.
    All,
    /// Only robots of stronger blocks can carry the toy, and they are busy with their own toys.
    Above,
    None,
}

/// A rule that chooses a [`Fit`] and a [`Decoy`] separately for each block.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mix {
    /// In each block, one kind of robot needs all its time for toys that look easy, but that the
    /// block's other kind cannot carry. The other kind's toys look hard and fit both kinds, so a
    /// greedy that takes hard toys first gives one to the wrong kind. The fully needed kind is the
    /// weak one in the weakest block, the small one in the next, and so on.
    Bait,
    /// The fit and the decoy are drawn at random for each kind of robot in each block.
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
    /// Returns the styles of the weak robots' toys and of the small robots' toys in this block.
    pub fn styles(self, block: usize, rng: &mut Rng) -> [Style; 2] {
        [0, 1].map(|kind| match self {
            Self::Bait if kind == block % 2 => Style { fit: Fit::Easy, decoy: Decoy::Above },
            Self::Bait => Style { fit: Fit::Mixed, decoy: Decoy::Some },
            Self::Medley => Style { fit: rng.pick(&Fit::EVERY), decoy: rng.pick(&Decoy::EVERY) },
        })
    }
}

impl Style {
    /// Draws the ranks of a toy made for `robot`: first among that robot's kind, then among the
    /// other kind, which has `others` robots in all. `own` and `other` are the index ranges of the
    /// block's robots of the two kinds.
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
