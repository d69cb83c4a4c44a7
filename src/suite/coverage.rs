//! What a suite leaves untested, and what it tests twice.

use std::collections::BTreeMap;

use super::{Suite, Test};
use crate::config::Subtask;
use crate::error::Result;
use crate::robots::{MAX_VALUE, Sizes};
use crate::units::grouped;

impl Suite {
    /// For each subtask that has some, the bounds that none of its tests reaches, like `T = 50`.
    pub fn unreached_bounds(&self) -> Result<Vec<(u32, Vec<String>)>> {
        let ends = |test: &Test| {
            let instance = test.instance()?;
            Ok([instance.values().min(), instance.values().max()])
        };
        let ends = self.tests.iter().map(ends).collect::<Result<Vec<_>>>()?;
        let mut all = Vec::new();
        for subtask in &self.subtasks {
            let held = || {
                self.tests.iter().zip(&ends).filter(|(test, _)| test.subtasks.contains(&subtask.id))
            };
            let mut missing = Vec::new();
            for (terms, bound) in size_bounds(subtask) {
                if held().all(|(test, _)| {
                    terms.iter().map(|term| test.sizes.get(term)).sum::<u32>() != bound
                }) {
                    missing.push(format!("{} = {}", terms.join(" + "), grouped(bound)));
                }
            }
            for value in [1, MAX_VALUE] {
                if held().all(|(_, ends)| !ends.contains(&Some(value))) {
                    missing.push(format!("a value of {}", grouped(value)));
                }
            }
            all.extend((!missing.is_empty()).then_some((subtask.id, missing)));
        }
        Ok(all)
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
