//! What the tests of a subtask leave untested.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::subtask::{admits, family, range, sums};
use super::{Instance, MAX_VALUE, Point, Proved, SIZE_CLASSES, Sizes};
use crate::config::{Subtask, Variables, value_in};
use crate::error::Result;
use crate::rng::Rng;
use crate::text::units::grouped;

/// Which pairs of features a subtask allows is found by making so many inputs of at most so
/// many toys in it. A pair counts once it has come up a few times.
const SAMPLES: usize = 3000;
const SAMPLE_TOYS: u32 = 400;
const TIMES_SEEN: usize = 5;

type Pair = [&'static str; 2];

/// What is measured of one test.
#[derive(Default, Deserialize, Serialize)]
pub struct Shape {
    sizes: Variables,
    /// Its least and its greatest value.
    ends: [Option<u32>; 2],
    pairs: Vec<[String; 2]>,
}

/// What the tests of one subtask lack.
#[derive(Default, Deserialize, Serialize)]
pub struct Gaps {
    /// The bounds that no test reaches, like `N = 50`.
    pub bounds: Vec<String>,
    /// For a described input, the shapes that no test has, like `A sorted`.
    pub shapes: Vec<String>,
    /// The pairs of features that an input of this subtask can have and no test has, the most
    /// ordinary first.
    pub pairs: Vec<[String; 2]>,
    pub possible_pairs: usize,
}

pub fn measure(instance: &Instance) -> Result<Shape> {
    let ends = [instance.values().min(), instance.values().max()];
    let pairs = Proved::new(instance)?.feature_pairs();
    let pairs = pairs.into_iter().map(|pair| pair.map(String::from)).collect();
    Ok(Shape { sizes: instance.variables(), ends, pairs })
}

pub fn gaps(subtask: &Subtask, tests: &[&Shape]) -> Result<Gaps> {
    let mut bounds = Vec::new();
    for (terms, bound) in size_bounds(subtask) {
        let sum = |test: &Shape| terms.iter().map(|term| value_in(&test.sizes)(term)).sum::<i64>();
        if tests.iter().all(|test| sum(test) != i64::from(bound)) {
            bounds.push(format!("{} = {}", terms.join(" + "), grouped(bound)));
        }
    }
    for value in [1, MAX_VALUE] {
        if tests.iter().all(|test| !test.ends.contains(&Some(value))) {
            bounds.push(format!("a value of {}", grouped(value)));
        }
    }
    let present: HashSet<_> = tests.iter().flat_map(|test| &test.pairs).collect();
    let mut pairs =
        Vec::from_iter(possible_pairs(subtask)?.iter().map(|pair| pair.map(String::from)));
    let possible_pairs = pairs.len();
    pairs.retain(|pair| !present.contains(pair));
    Ok(Gaps { bounds, shapes: Vec::new(), pairs, possible_pairs })
}

fn possible_pairs(subtask: &Subtask) -> Result<Vec<Pair>> {
    let mut family = family(subtask);
    let allows_large = family.toys.1 > SIZE_CLASSES[1].1;
    family.toys.1 = family.toys.1.min(family.toys.0.max(SAMPLE_TOYS));
    family.limit_spare_robots(SAMPLE_TOYS);
    let needed = family.fewest_robots();
    // A subtask of large inputs alone gets as much time, and so fewer samples.
    let samples =
        SAMPLES * SAMPLE_TOYS as usize / family.toys.1.max(needed).max(SAMPLE_TOYS) as usize;
    let (mut rng, mut seen) = (Rng::new(0, "possible pairs"), BTreeMap::<Pair, usize>::new());
    for _ in 0..samples {
        let Ok((_, instance)) = family.generate(Point::random(&mut rng), &mut rng) else { break };
        if !admits(subtask, instance.sizes()) {
            continue;
        }
        for pair in Proved::new(&instance)?.feature_pairs() {
            *seen.entry(pair).or_default() += 1;
            // What an input of middling size can have, a larger one can.
            if allows_large && pair[0] == SIZE_CLASSES[1].0 {
                *seen.entry([SIZE_CLASSES[2].0, pair[1]]).or_default() += 1;
            }
        }
    }
    let mut pairs: Vec<_> = seen.into_iter().filter(|&(_, times)| times >= TIMES_SEEN).collect();
    pairs.sort_by_key(|&(_, times)| std::cmp::Reverse(times));
    Ok(pairs.into_iter().map(|(pair, _)| pair).collect())
}

/// The least and the greatest value of each size, and the greatest of each constrained sum.
fn size_bounds(subtask: &Subtask) -> Vec<(Vec<&str>, u32)> {
    let [weak, small, toys] = Sizes::NAMES.map(|name| range(subtask, name));
    // With no robot of the other kind allowed, one of this kind is needed.
    let least_robots =
        |own: (u32, u32), other: (u32, u32)| (own.0.max((other.1 == 0).into()), own.1);
    let ranges = [least_robots(weak, small), least_robots(small, weak), toys];
    let mut bounds: Vec<_> = Sizes::NAMES
        .into_iter()
        .zip(ranges)
        .flat_map(|(name, (least, most))| [(vec![name], least), (vec![name], most)])
        .collect();
    for (terms, _, most) in sums(subtask).filter(|(terms, ..)| terms.len() > 1) {
        let most = most.min(terms.iter().map(|term| range(subtask, term).1).sum());
        bounds.push((terms, most));
    }
    bounds.dedup();
    bounds
}
