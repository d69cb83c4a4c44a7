//! Toys scattered at random, and then thinned out until the robots only just manage.
//!
//! Unlike a planted schedule this has no regular structure: the corners that nearly decide lie
//! wherever chance has put them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::design::{Choice, Point};
use super::fleet::Teams;
use super::{Layout, Ranks, Tight};
use crate::rng::Rng;
use crate::robots::{Instance, Toy, solve};

#[derive(Clone, Copy)]
enum Shape {
    Uniform,
    /// The size rank rises with the weight rank. In `AntiCorrelated` it falls instead.
    Correlated,
    AntiCorrelated,
    /// Most toys have high ranks, so few robots can carry them. In `Easy` most have low ranks.
    Hard,
    Easy,
    /// Most toys are copies of a small set of toys, and a few may be random.
    Lumps,
    /// Nearly every toy can be carried by only one kind of robot.
    Forced,
    /// Nearly all toys have the same weight rank, or nearly all have the same size rank.
    Flat,
    /// Within each group of two or three toys, the size ranks are a cyclic shift of the weight
    /// ranks, as far as the number of size limits allows.
    Mirrored,
}

pub fn lay_out(
    point: &Point,
    teams: &Teams,
    most_toys: u32,
    tight: Tight,
    rng: &mut Rng,
) -> Option<Layout> {
    use Shape::*;
    let shapes = [
        (2, Uniform),
        (1, Correlated),
        (2, AntiCorrelated),
        (2, Hard),
        (1, Easy),
        (5, Lumps),
        (1, Forced),
        (2, Flat),
        (1, Mirrored),
    ];
    let top = teams.each_ref().map(|teams| teams.len() as u32);
    let mut toys = scatter(point.choose(Choice::Profile, &shapes), top, most_toys, rng);
    for toy in toys.iter_mut().filter(|toy| **toy == top) {
        let kind = if top[0] == 0 || top[1] > 0 && rng.chance(1, 2) { 1 } else { 0 };
        toy[kind] = rng.below(top[kind]);
    }
    let needed = minutes_needed(teams, &toys)?;
    if needed == 1 || tight != Tight::Over && rng.chance(1, 4) {
        return Some(Layout { toys, minutes: needed, extra: None });
    }
    // The fewer minutes the robots get, the more corners are full after toys have been removed.
    let less = point.choose(Choice::Depth, &[(10, 1), (7, rng.any_magnitude(1, needed - 1))]);
    let minutes = needed - less;
    let mirrored = rng.chance(1, 2);
    let dropped = thin_out(teams, &mut toys, minutes, usize::from(mirrored));
    let extra = dropped.get(rng.below(dropped.len() as u32) as usize).copied();
    Some(Layout { toys, minutes, extra })
}

fn scatter(shape: Shape, top: Ranks, count: u32, rng: &mut Rng) -> Vec<Ranks> {
    let any = |rng: &mut Rng| top.map(|top| rng.below(top + 1));
    let skewed = |rng: &mut Rng| top.map(|top| rng.any_magnitude(1, top + 1) - 1);
    let lumps: Vec<_> =
        (0..rng.any_magnitude(1, count.div_ceil(3).min(2000))).map(|_| any(rng)).collect();
    let rarity = rng.any_magnitude(2, count + 1);
    let blur = rng.any_magnitude(1, top[1] / 4 + 1);
    let (flat_kind, ends) = (rng.below(2) as usize, rng.below(3));
    let flat_rank = [0, top[flat_kind], lumps[0][flat_kind]][ends as usize];
    let toy = |_| {
        let [weight, size] = any(rng);
        let across = (u64::from(weight) * u64::from(top[1]) / u64::from(top[0].max(1))) as u32;
        match shape {
            Shape::Correlated => [weight, across.saturating_sub(rng.below(blur))],
            Shape::AntiCorrelated => [weight, (top[1] - across).saturating_sub(rng.below(blur))],
            Shape::Hard => {
                let other = any(rng);
                [weight.max(other[0]), size.max(other[1])]
            }
            Shape::Easy => skewed(rng),
            Shape::Uniform | Shape::Mirrored => [weight, size],
            _ if rng.chance(1, rarity) && rarity > 8 => [weight, size],
            Shape::Lumps => lumps[rng.any_magnitude(1, lumps.len() as u32) as usize - 1],
            Shape::Forced if rng.chance(top[0], top[0] + top[1]) => [weight, top[1]],
            Shape::Forced => [top[0], size],
            Shape::Flat if flat_kind == 0 => [flat_rank, size],
            Shape::Flat => [weight, flat_rank],
        }
    };
    let mut toys: Vec<_> = (0..count).map(toy).collect();
    if matches!(shape, Shape::Mirrored) {
        // Each toy takes its size from the weight of the next in its group.
        for group in toys.chunks_mut(rng.pick(&[2, 3])) {
            for index in 0..group.len() {
                group[index][1] = group[(index + 1) % group.len()][0].min(top[1]);
            }
        }
    }
    toys
}

fn minutes_needed(teams: &Teams, toys: &[Ranks]) -> Option<u32> {
    let [weak, small] = teams.each_ref().map(|teams| {
        let team = |(limit, &robots): (u32, &u32)| std::iter::repeat_n(limit, robots as usize);
        (2..).zip(teams).flat_map(team).collect()
    });
    let toys = toys.iter().map(|&[weight, size]| Toy { weight: weight + 1, size: size + 1 });
    solve(&Instance { weak, small, toys: toys.collect() })
}

/// Removes toys until the rest can be put away in `minutes` minutes, and returns the removed ones.
/// None of them could be added back. Robots of the kind `first` are tried first. This has its own
/// greedy algorithm, so that a change to the solver's schedule cannot change generated tests.
fn thin_out(teams: &Teams, toys: &mut Vec<Ranks>, minutes: u32, first: usize) -> Vec<Ranks> {
    let second = 1 - first;
    let mut time = teams.each_ref().map(|teams| {
        let manned = (0_u32..).zip(teams).filter(|&(_, &robots)| robots > 0);
        let time = manned.map(|(rank, &robots)| (rank, u64::from(robots) * u64::from(minutes)));
        time.collect::<BTreeMap<_, _>>()
    });
    let mut take = |kind: usize, rank: u32| {
        let Some((&team, left)) = time[kind].range_mut(rank..).next() else { return false };
        *left -= 1;
        if *left == 0 {
            time[kind].remove(&team);
        }
        true
    };
    toys.sort_by_key(|toy| Reverse(toy[second]));
    toys.extract_if(.., |toy| !take(first, toy[first]) && !take(second, toy[second])).collect()
}
