//! A layout for `mixed` that runs the `planted` family with random parameters and keeps the ranks.

use super::fleet::Teams;
use super::{Layout, Tight};
use crate::rng::Rng;
use crate::robots::Sizes;
use crate::robots::families::planted::{self, Planted};
use crate::robots::families::style::{Decoy, Fit, Mix};

/// The `planted` family decides for itself which robots share a limit, so this overwrites `teams`.
pub fn lay_out(
    teams: &mut Teams,
    sizes: Sizes,
    levels: Option<u32>,
    tight: Tight,
    rng: &mut Rng,
) -> Option<Layout> {
    let over = [planted::Tight::Over, planted::Tight::Over, planted::Tight::Hollow];
    let how = if tight == Tight::Over { rng.pick(&over) } else { planted::Tight::Full };
    let family = sample(sizes, how, rng);
    let family =
        Planted { levels: levels.or(family.levels), place: planted::Place::Last, ..family };
    family.plan().ok().filter(|plan| plan.toys <= sizes.toys)?;
    let instance = family.generate(rng).ok()?;

    let limits = [instance.weak, instance.small].map(|mut limits| {
        limits.sort_unstable();
        limits
    });
    let groups = limits.each_ref().map(|limits| Vec::from_iter(limits.chunk_by(|a, b| a == b)));
    *teams = groups.each_ref().map(|groups| groups.iter().map(|team| team.len() as u32).collect());
    let rank = |kind: usize, value| groups[kind].partition_point(|team| team[0] <= value) as u32;
    let mut toys: Vec<_> =
        instance.toys.iter().map(|toy| [rank(0, toy.weight), rank(1, toy.size)]).collect();
    let extra = toys.pop_if(|_| tight == Tight::Over);
    Some(Layout { toys, minutes: family.answer - u32::from(tight == Tight::Over), extra })
}

/// Draws random `planted` parameters for the given numbers of robots and roughly the given number
/// of toys. The result may describe no valid instance, so the caller must check it.
pub fn sample(Sizes { weak, small, toys }: Sizes, tight: planted::Tight, rng: &mut Rng) -> Planted {
    let over = u32::from(tight != planted::Tight::Full);
    let idle = if rng.chance(1, 8) { (rng.below(weak + 1), rng.below(small + 1)) } else { (0, 0) };
    let active = (weak - idle.0, small - idle.1);
    let mut reach = |all: u32| {
        let any = rng.below(all + 1);
        rng.pick(&[0, all.min(1), any, any, all, all, all])
    };
    let corner = (reach(active.0), reach(active.1));
    // The number of minutes lies between the load per robot if all active robots share the toys,
    // and the load if the corner's robots take them all.
    let load = |robots: u32| ((toys - over) / robots.max(1)).max(1);
    let (least, most) = (load(active.0 + active.1), load(corner.0 + corner.1));
    let minutes = if rng.chance(2, 3) { least } else { rng.between(least, most) };
    Planted {
        weak,
        small,
        answer: minutes + over,
        tight,
        corner: Some(corner),
        toys: (minutes > least).then_some(toys),
        idle,
        levels: rng.chance(1, 3).then(|| rng.between(1, 8)),
        block: rng.chance(1, 2).then(|| rng.between(1, 12)),
        winding: rng.chance(1, 3),
        fit: rng.pick(&Fit::EVERY),
        decoy: rng.pick(&Decoy::EVERY),
        mix: rng.pick(&[None, Some(Mix::Bait), Some(Mix::Medley)]),
        ..Planted::default()
    }
}
