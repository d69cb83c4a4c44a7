use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::robots::MAX_VALUE;

/// Bipartite matching by augmenting paths between toys and (robot, minute) slots, for each number
/// of minutes in turn. It knows nothing of ranks or corners.
fn by_matching(instance: &Instance) -> Option<u32> {
    fn place(
        toy: usize,
        carriers: &[Vec<usize>],
        minutes: usize,
        owner: &mut [Option<usize>],
        seen: &mut [bool],
    ) -> bool {
        for slot in carriers[toy].iter().flat_map(|robot| robot * minutes..(robot + 1) * minutes) {
            if !std::mem::replace(&mut seen[slot], true)
                && owner[slot].is_none_or(|other| place(other, carriers, minutes, owner, seen))
            {
                owner[slot] = Some(toy);
                return true;
            }
        }
        false
    }
    let carriers = |toy: &Toy| {
        let can = instance
            .weak
            .iter()
            .map(|&x| toy.weight < x)
            .chain(instance.small.iter().map(|&y| toy.size < y));
        can.enumerate().filter_map(|(robot, can)| can.then_some(robot)).collect()
    };
    let carriers: Vec<_> = instance.toys.iter().map(carriers).collect();
    (1..=carriers.len() as u32).find(|&minutes| {
        let slots = (instance.weak.len() + instance.small.len()) * minutes as usize;
        let mut owner = vec![None; slots];
        (0..carriers.len())
            .all(|toy| place(toy, &carriers, minutes as usize, &mut owner, &mut vec![false; slots]))
    })
}

fn instances() -> impl Strategy<Value = Instance> {
    let ranges = prop_oneof![
        Just((1, 4)),
        Just((1, 12)),
        Just((MAX_VALUE - 8, MAX_VALUE)),
        Just((1, MAX_VALUE))
    ];
    ranges
        .prop_flat_map(|(least, most)| {
            let toy = (least..most, least..=most).prop_map(|(weight, size)| Toy { weight, size });
            (
                vec(least..=most, 0..7),
                vec(least..=most, 0..7),
                vec(toy, 1..25),
                any::<bool>(),
                Just(most),
            )
        })
        .prop_filter_map("no robots", |(mut weak, small, toys, possible, most)| {
            weak.extend(possible.then_some(most));
            Instance::new(weak, small, toys).ok()
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(2013), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_solver_agrees_with_bipartite_matching(instance in instances()) {
        let expected = by_matching(&instance);
        prop_assert_eq!(solve(&instance), expected);
        prop_assert_eq!(solve(&instance.mirrored()), expected);
    }

    #[test]
    fn a_rank_counts_the_limits_up_to_a_value(crowd in vec(1000..1030_u32, 0..60), outliers in vec(1..=MAX_VALUE, 0..3)) {
        let limits = [crowd, outliers].concat();
        let fleet = Fleet::new(&limits);
        for value in limits.iter().flat_map(|&limit| [limit - 1, limit, limit + 1]).chain([1, MAX_VALUE]) {
            prop_assert_eq!(fleet.ranks([value].into_iter())[0] as usize, limits.iter().filter(|&&limit| limit <= value).count());
        }
    }
}

#[test]
fn the_inputs_that_break_real_solutions_get_their_answers() {
    for (input, answer) in [
        ("0 1 2  2  1 1  2 3", None),
        ("1 1 2  3  2  1 1  2 3", Some(1)),
        ("1 1 2  3  1  2 2  1 3", Some(2)),
        ("1 1 4  4  4  2 3  3 2  1 5  5 1", Some(2)),
    ] {
        assert_eq!(solve(&Instance::read(input.as_bytes()).unwrap()), answer, "{input}");
    }
}
