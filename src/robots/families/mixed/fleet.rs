//! How many toys and robots there are, and which robots share a limit.

use super::design::{Choice, Point};
use super::{Bounds, Mixed, Shape};
use crate::rng::Rng;
use crate::robots::Sizes;

/// For each kind of robot, the sizes of its teams, from the lowest limit up. A *team* is the robots
/// that share one limit. Any team but the last may be empty.
pub type Teams = [Vec<u32>; 2];

#[derive(Clone, Copy)]
enum Amount {
    Most,
    /// A multiple of a large power of two or of ten, or a number next to one.
    Round,
    AnyMagnitude,
    Any,
}

#[derive(Clone, Copy)]
enum Crowd {
    Most,
    /// The number of robots is chosen so that the toys per robot lie roughly in this range.
    Load(u32, u32),
    AnyMagnitude,
    Handful,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Split {
    Even,
    /// Both kinds have the same limits.
    Twins,
    /// Like `Twins`, but up to two small robots get other limits. One moves up and one moves down,
    /// so the sum of the limits usually stays equal if they are evenly spaced.
    NearTwins,
    OneKind,
    /// One kind has few robots: at least 1, and at most the given number.
    Minority(u32),
}

#[derive(Clone, Copy)]
enum Sharing {
    None,
    /// All limits start out distinct, and then a few robots are moved to other robots' limits.
    Slight,
    Some,
    /// There are at most this many distinct limits.
    Few(u32),
    /// Most robots share one limit, and the others have distinct limits.
    OneCrowd,
}

impl Mixed {
    pub(super) fn split(&self, point: &Point) -> Split {
        use Split::*;
        let options = [
            (6, Even),
            (1, Twins),
            (1, NearTwins),
            (3, OneKind),
            (1, Minority(1)),
            (2, Minority(5)),
            (3, Minority(u32::MAX)),
        ];
        match self.shape(point) {
            Shape::Summits | Shape::Chain => {
                point.choose(Choice::Fleet, &[(14, Even), (1, Twins), (2, Minority(u32::MAX))])
            }
            _ => point.choose(Choice::Fleet, &options),
        }
    }

    /// Chooses the number of robots of each kind and the maximum number of toys. The result may be
    /// outside the family's bounds, which the caller checks.
    pub(super) fn sizes(&self, point: &Point, rng: &mut Rng) -> Sizes {
        let amounts =
            [(6, Amount::Most), (4, Amount::Round), (3, Amount::AnyMagnitude), (4, Amount::Any)];
        let toys = amount(point.choose(Choice::Toys, &amounts), self.toys, rng);
        let crowds = match self.shape(point) {
            Shape::Ladder | Shape::Chain | Shape::Summits => {
                vec![(9, Crowd::Load(1, 1)), (5, Crowd::Load(2, 2)), (3, Crowd::Load(3, 8))]
            }
            Shape::Creep => {
                vec![(6, Crowd::Load(3, 20)), (6, Crowd::Load(20, 200)), (5, Crowd::AnyMagnitude)]
            }
            _ => vec![
                (5, Crowd::Most),
                (1, Crowd::Load(1, 1)),
                (2, Crowd::Load(2, 3)),
                (3, Crowd::Load(4, 20)),
                (4, Crowd::AnyMagnitude),
                (2, Crowd::Handful),
            ],
        };
        let (least, most) = (self.robots.0, self.robots.1.min(self.weak.1 + self.small.1));
        let robots = match point.choose(Choice::Robots, &crowds) {
            Crowd::Most => most,
            Crowd::Load(light, heavy) => ((toys - 1) / rng.between(light, heavy)).max(toys.min(4)),
            Crowd::AnyMagnitude => rng.any_magnitude(least, most),
            Crowd::Handful => rng.between(1, 6),
        };
        let robots = robots.min(most).max(least);

        let split = self.split(point);
        let fewer = match split {
            Split::Even => rng.between(robots / 4, robots / 2),
            Split::Twins | Split::NearTwins => robots / 2,
            Split::OneKind => 0,
            Split::Minority(most) => rng.any_magnitude(1, most.min(robots / 4).max(1)),
        };
        let are_twins = matches!(split, Split::Twins | Split::NearTwins);
        let mut counts = [fewer, if are_twins { fewer } else { robots - fewer }];
        let is_round = rng.chance(1, 3) && !are_twins;
        if self.small.1 == 0 || self.weak.1 == 0 {
            counts = [robots; 2];
        }
        if is_round {
            counts = counts.map(|count| if count > 6 { round_below(count, rng) } else { count });
        }
        rng.shuffle(&mut counts);
        let within = |count: u32, (least, most): Bounds| count.min(most).max(least);
        Sizes { weak: within(counts[0], self.weak), small: within(counts[1], self.small), toys }
    }

    pub(super) fn teams(&self, point: &Point, sizes: Sizes, rng: &mut Rng) -> Teams {
        use Sharing::*;
        let options = match self.shape(point) {
            Shape::Chain | Shape::Summits | Shape::Creep => vec![(14, None), (3, Some)],
            Shape::Ladder => vec![(8, None), (5, Slight), (2, Some), (2, OneCrowd)],
            _ => vec![(7, None), (1, Slight), (3, Some), (3, Few(6)), (1, Few(60)), (2, OneCrowd)],
        };
        let sharing = self.levels.map_or(point.choose(Choice::Teams, &options), Few);
        let weak = teams(sharing, sizes.weak, rng);
        let mut small = weak.clone();
        match self.split(point) {
            Split::Twins if sizes.weak == sizes.small => {}
            Split::NearTwins if sizes.weak == sizes.small => move_two_apart(&mut small, rng),
            _ => small = teams(sharing, sizes.small, rng),
        }
        [weak, small]
    }
}

fn amount(amount: Amount, (least, most): Bounds, rng: &mut Rng) -> u32 {
    match amount {
        Amount::Most => most,
        Amount::Round => round_below(rng.between(least, most), rng).max(least),
        Amount::AnyMagnitude => rng.any_magnitude(least, most),
        Amount::Any => rng.between(least, most),
    }
}

/// Rounds `most` down to a multiple of the largest power of two or ten that fits, give or take one,
/// and never exceeds `most`. Such numbers expose off-by-one errors at array and block boundaries.
pub fn round_below(most: u32, rng: &mut Rng) -> u32 {
    let unit = if rng.chance(1, 6) { 10_u32.pow(most.ilog10()) } else { 1 << most.ilog2() };
    (most / unit * unit + rng.pick(&[0, 1, 1, 1, 2]) - 1).clamp(1, most)
}

fn teams(sharing: Sharing, robots: u32, rng: &mut Rng) -> Vec<u32> {
    if robots == 0 {
        return Vec::new();
    }
    let levels = match sharing {
        Sharing::None | Sharing::Slight => robots,
        Sharing::Some => rng.between(robots.div_ceil(4), robots),
        Sharing::Few(most) => rng.between(1, most.min(robots)),
        Sharing::OneCrowd => rng.any_magnitude(1, robots.div_ceil(2)),
    };
    let mut teams = vec![1; levels as usize];
    let mut rest = robots - levels;
    while rest > 0 {
        let (anywhere, joining) = match sharing {
            Sharing::OneCrowd => (rng.below(levels), rest),
            Sharing::Few(_) => (rng.below(levels), rng.between(1, rest.div_ceil(2))),
            _ => (rng.below(levels), 1),
        };
        let ends = [anywhere, anywhere, 0, levels - 1];
        let team = if joining == rest { rng.pick(&ends) } else { anywhere };
        teams[team as usize] += joining;
        rest -= joining;
    }
    if matches!(sharing, Sharing::Slight) {
        (0..rng.between(1, 2)).for_each(|_| move_two_apart(&mut teams, rng));
    }
    teams
}

/// Moves one robot up by some number of teams, and another down by the same number. Robots in the
/// lowest and the highest team are never moved.
fn move_two_apart(teams: &mut [u32], rng: &mut Rng) {
    let Some(last) = (teams.len() as u32).checked_sub(1).filter(|&last| last >= 3) else { return };
    let distance = rng.any_magnitude(1, last / 2);
    let (up, down) = (rng.between(1, last - distance), rng.between(distance, last - 1));
    for (from, to) in [(up, up + distance), (down, down - distance)] {
        if teams[from as usize] > 0 && from != last {
            teams[from as usize] -= 1;
            teams[to as usize] += 1;
        }
    }
}
