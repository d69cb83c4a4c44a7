use super::planted::Tight;
use super::*;
use crate::robots::{Layout, MAX_VALUE, Sizes, solve};

fn generate(recipe: &str, seed: u64) -> Result<Instance, String> {
    toml::from_str::<Family>(recipe).unwrap().generate(&mut Dice::new(seed, "test"))
}

/// Seeded families of every kind, with their instances.
fn samples(count: u32) -> impl Iterator<Item = (Family, Sizes, Instance)> {
    let mut dice = Dice::new(7, "samples");
    (0..count).map(move |_| {
        let weak = dice.below(9);
        let sizes =
            Sizes { weak, small: dice.between(u32::from(weak == 0), 8), toys: dice.between(1, 60) };
        let (family, sizes) = Family::sample(sizes, &mut dice);
        let instance = family.generate(&mut dice).unwrap();
        (family, sizes, instance)
    })
}

#[test]
fn every_family_gives_a_valid_instance_of_the_promised_size_and_answer() {
    for (family, sizes, instance) in samples(20_000) {
        assert_eq!(instance.sizes(), sizes, "{family:?}");
        assert_eq!(
            Instance::read_as(&instance.to_bytes()[..], Layout::Exact).as_ref(),
            Ok(&instance)
        );
        if let Family::Planted(planted) = &family {
            assert_eq!(
                solve(&instance),
                (!planted.impossible).then_some(planted.answer),
                "{family:?}"
            );
        }
    }
}

#[test]
fn a_planted_corner_is_tight_to_the_last_toy_and_robot() {
    let mut checked = 0;
    for (family, _, instance) in samples(3000) {
        let Family::Planted(
            planted @ Planted { impossible: false, corner: Some((weak, small)), .. },
        ) = &family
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
        ("pattern = { weak = [0], toys = [[1, 1]] }", "a value is 0"),
    ] {
        let message = generate(recipe, 1).unwrap_err();
        assert!(message.contains(cause), "{recipe}: {message}");
    }
}
