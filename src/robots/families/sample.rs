//! Families with random parameters, for `stress`.

use super::planted::{Place, Planted, Tight};
use super::random::{Random, Shape};
use super::scale::Values;
use super::style::{Decoy, Fit, Mix};
use super::{Dice, Family, Order};
use crate::robots::{MAX_VALUE, Sizes};

impl Family {
    /// Some family with these numbers of robots and at most this many toys, and its exact sizes.
    pub fn sample(sizes: Sizes, dice: &mut Dice) -> (Self, Sizes) {
        let order = dice.pick(&[
            Order::Shuffled,
            Order::Shuffled,
            Order::Shuffled,
            Order::Ascending,
            Order::Descending,
        ]);
        if dice.chance(3, 4) {
            let planted = planted(sizes, order, dice);
            if let Some(plan) = planted.plan().ok().filter(|plan| plan.toys <= sizes.toys) {
                return (Self::Planted(planted), Sizes { toys: plan.toys, ..sizes });
            }
        }
        let near = dice.between(2, 3 + sizes.weak + sizes.small);
        let random = Random {
            weak: sizes.weak,
            small: sizes.small,
            toys: sizes.toys,
            range: dice.pick(&[
                (1, near),
                (1, near),
                (MAX_VALUE - near, MAX_VALUE),
                (1, MAX_VALUE),
            ]),
            limits: None,
            shape: dice.pick(&[
                Shape::Uniform,
                Shape::Uniform,
                Shape::Correlated,
                Shape::AntiCorrelated,
            ]),
            allow_impossible: dice.chance(1, 4),
            order,
        };
        (Self::Random(random), sizes)
    }
}

fn planted(Sizes { weak, small, toys }: Sizes, order: Order, dice: &mut Dice) -> Planted {
    let tight = dice.pick(&[
        Tight::Full,
        Tight::Full,
        Tight::Full,
        Tight::Over,
        Tight::Over,
        Tight::Hollow,
    ]);
    let over = u32::from(tight != Tight::Full);
    let idle =
        if dice.chance(1, 8) { (dice.below(weak + 1), dice.below(small + 1)) } else { (0, 0) };
    let active = (weak - idle.0, small - idle.1);
    let mut reach = |all: u32| {
        let any = dice.below(all + 1);
        dice.pick(&[0, all.min(1), any, any, all, all, all])
    };
    let corner = (reach(active.0), reach(active.1));
    // Between what all robots can share and what the corner's robots need.
    let load = |robots: u32| ((toys - over) / robots.max(1)).max(1);
    let (least, most) = (load(active.0 + active.1), load(corner.0 + corner.1));
    let minutes = if dice.chance(2, 3) { least } else { dice.between(least, most) };
    // Many different toys for few robots would only make right solutions slow.
    let punishing = minutes > 10_000;
    let every_values =
        [Values::Wide, Values::Extreme, Values::Low, Values::Low, Values::High, Values::Top];
    Planted {
        weak,
        small,
        answer: minutes + over,
        tight,
        corner: Some(corner),
        toys: (minutes > least).then_some(toys),
        idle,
        levels: dice.chance(1, 3).then(|| dice.between(1, 8)),
        block: dice.chance(1, 2).then(|| dice.between(1, 12)),
        winding: dice.chance(1, 3),
        fit: dice.pick(&Fit::EVERY),
        decoy: dice.pick(&Decoy::EVERY),
        mix: dice.pick(&[None, Some(Mix::Bait), Some(Mix::Medley)]),
        values: if punishing { Values::Low } else { dice.pick(&every_values) },
        size_values: (dice.chance(1, 4) && !punishing).then(|| dice.pick(&every_values)),
        order,
        place: dice.pick(&[Place::Anywhere, Place::First, Place::Last]),
        impossible: dice.chance(1, 12),
        mirror: false,
    }
}
