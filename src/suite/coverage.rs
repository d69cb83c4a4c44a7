//! What a suite leaves untested, and what it tests twice.

use std::collections::{BTreeMap, HashSet};

use super::make::in_parallel;
use super::{Progress, Suite, Test};
use crate::config::Subtask;
use crate::error::Result;
use crate::rng::Rng;
use crate::task::robots::{MAX_VALUE, Point, Proved, SIZE_CLASSES, Sizes};
use crate::text::units::grouped;

/// Which pairs of features a subtask allows is found by making so many inputs of at most so
/// many toys in it. A pair counts once it has come up a few times.
const SAMPLES: usize = 3000;
const SAMPLE_TOYS: u32 = 400;
const TIMES_SEEN: usize = 5;

type Pair = [&'static str; 2];

/// What the tests of one subtask lack.
pub struct Gaps {
    pub subtask: u32,
    /// The bounds that no test reaches, like `T = 50`.
    pub bounds: Vec<String>,
    /// The pairs of features that an input of this subtask can have and no test has, the most
    /// ordinary first.
    pub pairs: Vec<Pair>,
    pub possible_pairs: usize,
}

impl Suite {
    pub fn gaps(&self, jobs: usize, progress: Progress) -> Result<Vec<Gaps>> {
        let measured = in_parallel(&self.tests, jobs, progress, |test: &Test| {
            let instance = test.instance()?;
            let ends = [instance.values().min(), instance.values().max()];
            Ok((ends, Proved::new(&instance)?.feature_pairs()))
        })?;
        in_parallel(&self.subtasks, jobs, &|_| {}, |subtask| {
            let held = self.tests.iter().zip(&measured);
            let held: Vec<_> =
                held.filter(|(test, _)| test.subtasks.contains(&subtask.id)).collect();
            let mut bounds = Vec::new();
            for (terms, bound) in size_bounds(subtask) {
                let sum = |test: &Test| terms.iter().map(|term| test.sizes.get(term)).sum::<u32>();
                if held.iter().all(|(test, _)| sum(test) != bound) {
                    bounds.push(format!("{} = {}", terms.join(" + "), grouped(bound)));
                }
            }
            for value in [1, MAX_VALUE] {
                if held.iter().all(|(_, (ends, _))| !ends.contains(&Some(value))) {
                    bounds.push(format!("a value of {}", grouped(value)));
                }
            }
            let present: HashSet<_> = held.iter().flat_map(|(_, (_, pairs))| pairs).collect();
            let mut pairs = possible_pairs(subtask)?;
            let possible_pairs = pairs.len();
            pairs.retain(|pair| !present.contains(pair));
            Ok(Gaps { subtask: subtask.id, bounds, pairs, possible_pairs })
        })
    }

    /// Groups of tests with the same input.
    pub fn duplicates(&self) -> Vec<Vec<&str>> {
        let mut by_hash: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for test in &self.tests {
            by_hash.entry(&test.hash).or_default().push(test.name.as_str());
        }
        by_hash.into_values().filter(|names| names.len() > 1).collect()
    }
}

fn possible_pairs(subtask: &Subtask) -> Result<Vec<Pair>> {
    let mut family = subtask.family();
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
        if !subtask.admits(instance.sizes()) {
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
fn size_bounds(subtask: &Subtask) -> Vec<(Vec<&'static str>, u32)> {
    let [weak, small, toys] = Sizes::NAMES.map(|name| subtask.range(name));
    // With no robot of the other kind allowed, one of this kind is needed.
    let least_robots =
        |own: (u32, u32), other: (u32, u32)| (own.0.max((other.1 == 0).into()), own.1);
    let ranges = [least_robots(weak, small), least_robots(small, weak), toys];
    let mut bounds: Vec<_> = Sizes::NAMES
        .into_iter()
        .zip(ranges)
        .flat_map(|(name, (least, most))| [(vec![name], least), (vec![name], most)])
        .collect();
    for sum in subtask.constraints.iter().filter(|constraint| constraint.terms.len() > 1) {
        bounds.push((
            sum.terms.clone(),
            sum.most.min(sum.terms.iter().map(|term| subtask.range(term).1).sum()),
        ));
    }
    bounds.dedup();
    bounds
}
