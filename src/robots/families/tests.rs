use super::planted::Tight;
use super::scale::Values;
use super::*;
use crate::robots::{Layout, MAX_VALUE, Sizes, solve};

fn generate(recipe: &str, seed: u64) -> Result<Instance, String> {
    toml::from_str::<Family>(recipe).unwrap().generate(&mut Rng::new(seed, "test"))
}

/// Seeded planted families, with their instances.
fn samples(count: usize) -> impl Iterator<Item = (Planted, Instance)> {
    let mut rng = Rng::new(7, "samples");
    let sample = move || {
        let weak = rng.below(9);
        let sizes =
            Sizes { weak, small: rng.between(u32::from(weak == 0), 8), toys: rng.between(1, 60) };
        let tight = rng.pick(&[Tight::Full, Tight::Over, Tight::Hollow]);
        let values =
            rng.pick(&[Values::Wide, Values::Extreme, Values::Low, Values::High, Values::Top]);
        let order = rng.pick(&[Order::Shuffled, Order::Ascending, Order::Descending]);
        let impossible = rng.chance(1, 12);
        let family =
            Planted { values, order, impossible, ..mixed::sample_planted(sizes, tight, &mut rng) };
        family.generate(&mut rng).ok().map(|instance| (family, instance))
    };
    std::iter::repeat_with(sample).flatten().take(count)
}

#[test]
fn a_planted_instance_is_valid_and_has_the_promised_size_and_answer() {
    for (family, instance) in samples(15_000) {
        let toys = family.plan().unwrap().toys;
        assert_eq!(instance.sizes(), Sizes { weak: family.weak, small: family.small, toys });
        assert_eq!(
            Instance::read_as(&instance.to_bytes()[..], Layout::Exact).as_ref(),
            Ok(&instance)
        );
        assert_eq!(solve(&instance), (!family.impossible).then_some(family.answer), "{family:?}");
    }
}

#[test]
fn a_random_instance_is_valid_and_has_the_promised_size() {
    let mut rng = Rng::new(7, "random");
    for seed in 0..5000 {
        let weak = rng.below(9);
        let (small, toys) = (rng.between(u32::from(weak == 0), 8), rng.between(1, 60));
        let near = rng.between(2, 3 + weak + small);
        let range = rng.pick(&[[1, near], [MAX_VALUE - near, MAX_VALUE], [1, MAX_VALUE]]);
        let shape = rng.pick(&["uniform", "correlated", "anti-correlated"]);
        let order = rng.pick(&["shuffled", "ascending", "descending"]);
        let recipe = format!(
            "random = {{ weak = {weak}, small = {small}, toys = {toys}, range = {range:?}, \
             shape = {shape:?}, order = {order:?}, allow_impossible = {} }}",
            rng.chance(1, 4)
        );
        let instance = generate(&recipe, seed).unwrap();
        assert_eq!(instance.sizes(), Sizes { weak, small, toys }, "{recipe}");
        assert_eq!(Instance::read_as(&instance.to_bytes()[..], Layout::Exact), Ok(instance));
    }
}

#[test]
fn a_mixed_instance_is_valid_within_its_bounds_and_as_tight_as_asked() {
    let mut rng = Rng::new(7, "mixed");
    for (bounds, count) in [
        ("toys = [2, 2], robots = [2, 2]", 2000),
        ("toys = [1, 50], robots = [1, 50]", 6000),
        ("toys = [30, 50], robots = [1, 50], small = [0, 0]", 2000),
        ("toys = [1, 3000], robots = [1, 1000]", 600),
        ("toys = [9, 900], weak = [1, 1], small = [300, 400], levels = 5", 300),
        ("toys = [1, 9], weak = [50000, 50000]", 40),
    ] {
        for tight in ["full", "over", "impossible"].into_iter().cycle().take(count) {
            let recipe = format!("mixed = {{ {bounds}, tight = \"{tight}\" }}");
            let Family::Mixed(family) = toml::from_str(&recipe).unwrap() else { unreachable!() };
            let (_, instance) = family.generate(Point::random(&mut rng), &mut rng).unwrap();
            assert_eq!(Instance::read(&instance.to_bytes()[..]).as_ref(), Ok(&instance));
            let Sizes { weak, small, toys } = instance.sizes();
            let counts = [
                (toys, family.toys),
                (weak, family.weak),
                (small, family.small),
                (weak + small, family.robots),
            ];
            assert!(counts.iter().all(|&(count, (least, most))| (least..=most).contains(&count)));
            assert_eq!(solve(&instance).is_none(), tight == "impossible", "{recipe}: {instance:?}");
            let without = |index| {
                let mut fewer = instance.clone();
                fewer.toys.remove(index);
                solve(&fewer) < solve(&instance)
            };
            if tight == "over" && toys <= 50 && weak <= 50 {
                assert!((0..toys as usize).any(without), "{recipe}: {instance:?}");
            }
        }
    }
}

#[test]
fn a_planted_corner_is_tight_to_the_last_toy_and_robot() {
    let mut checked = 0;
    for (family, instance) in samples(2500) {
        let planted @ Planted { impossible: false, corner: Some((weak, small)), .. } = &family
        else {
            continue;
        };
        // The highest limit that stays outside, or 1.
        let edge = |limits: &[u32], inside: u32| {
            let mut sorted = limits.to_vec();
            sorted.sort_unstable();
            sorted.iter().rev().nth(inside as usize).copied().unwrap_or(1)
        };
        let (weight, size) = (edge(&instance.weak, *weak), edge(&instance.small, *small));
        for (index, &toy) in instance
            .toys
            .iter()
            .enumerate()
            .filter(|(_, toy)| toy.weight >= weight && toy.size >= size)
        {
            let mut changed = instance.clone();
            match planted.tight {
                Tight::Full => changed.toys.push(toy),
                Tight::Over | Tight::Hollow => drop(changed.toys.remove(index)),
            }
            assert_ne!(solve(&changed), Some(planted.answer), "{family:?}");
            checked += 1;
        }
        for robot in (0..instance.weak.len())
            .filter(|&robot| instance.weak[robot] > weight && planted.tight == Tight::Full)
        {
            let mut changed = instance.clone();
            changed.weak[robot] = 1;
            assert_ne!(solve(&changed), Some(planted.answer), "{family:?}");
        }
    }
    assert!(checked > 10_000, "{checked}");
}

#[test]
fn a_pattern_keeps_its_ties_and_neighbours_wherever_it_is_moved() {
    for values in ["wide", "extreme", "low", "high"] {
        for seed in 0..50 {
            let recipe = format!(
                "pattern = {{ weak = [6], small = [9], toys = [[5, 9], [6, 1]], values = \"{values}\" }}"
            );
            let Instance { weak, small, toys } = generate(&recipe, seed).unwrap();
            assert_eq!(
                [toys[0].weight + 1, toys[1].weight, toys[0].size],
                [weak[0], weak[0], small[0]]
            );
            assert!(
                toys[1].size + 1 < toys[0].weight
                    && weak[0] + 1 < small[0]
                    && small[0] <= MAX_VALUE
            );
            assert!(values != "extreme" || (toys[1].size, small[0]) == (1, MAX_VALUE));
        }
    }
}

#[test]
fn parameters_that_allow_no_instance_are_explained() {
    for (recipe, cause) in [
        ("planted = { weak = 2 }", "answer must be"),
        ("planted = { answer = 2 }", "A + B is 0"),
        ("planted = { weak = 2, answer = 1, tight = \"over\" }", "answer must be from 2"),
        ("planted = { weak = 2, answer = 3, corner = [3, 0] }", "corner names more"),
        ("planted = { weak = 2, answer = 3, corner = [1, 0], toys = 7 }", "from 3 to 6"),
        ("planted = { weak = 50000, answer = 1000000 }", "50000000000 toys"),
        ("random = { weak = 1, small = 1, toys = 1, range = [5, 4] }", "a range must be"),
        ("random = { weak = 4000000000, small = 4000000000, toys = 1 }", "A is 4,000,000,000"),
        ("mixed = { toys = [0, 5] }", "toys must be [least, greatest], within 1 and"),
        ("mixed = { weak = [9, 9], robots = [1, 8] }", "cannot add up"),
        ("mixed = { toys = [1, 1], robots = [1, 2], tight = \"over\" }", "no instance was found"),
        ("pattern = { weak = [0], toys = [[1, 1]] }", "a value is 0"),
    ] {
        let message = generate(recipe, 1).unwrap_err();
        assert!(message.contains(cause), "{recipe}: {message}");
    }
}
