//! What the tests of each subtask leave untested.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::config::{Constraint, Subtask, value_in};
use crate::error::Result;
use crate::input::{Gaps, Input, InputModel};
use crate::judge::Judge;
use crate::suite::{Progress, Suite, Test, in_parallel};

/// In the order of the suite's subtasks.
pub fn gaps(judge: &Judge, progress: Progress) -> Result<Vec<Gaps>> {
    match &judge.jury.task.model {
        InputModel::Text => {
            Ok(judge.suite.subtasks.iter().map(|it| unreached_bounds(it, judge.suite)).collect())
        }
        InputModel::Robots => {
            measured(judge, progress, [0; 32], Input::shape, InputModel::gaps_of_built_in)
        }
        InputModel::Described(described) => measured(
            judge,
            progress,
            described.key,
            |input| Ok(described.coverage(&input.bytes())),
            |subtask, tests| Ok(described.gaps(subtask.id, tests)),
        ),
    }
}

/// Measures each test, and then compares each subtask with the measures of its tests. Both are
/// remembered for as long as the `model`'s key stays the same.
fn measured<M: Serialize + DeserializeOwned + Send + Sync>(
    judge: &Judge,
    progress: Progress,
    model: [u8; 32],
    measure: impl Fn(&Input) -> Result<M> + Sync,
    compare: impl Fn(&Subtask, &[&M]) -> Result<Gaps> + Sync,
) -> Result<Vec<Gaps>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let measures = in_parallel(&suite.tests, jury, jobs, progress, |test| {
        judge.remembered(
            |known| known.about(("shape", model, &test.hash)),
            || measure(&test.read(jury)?),
        )
    })?;
    in_parallel(&suite.subtasks, jury, jobs, &|_| {}, |subtask| {
        let held = suite
            .tests
            .iter()
            .zip(&measures)
            .filter(|(test, _)| test.subtasks.contains(&subtask.id));
        let held: Vec<_> = held.map(|(_, measure)| measure).collect();
        judge.remembered(
            |known| known.about(("gaps", model, format!("{subtask:?}"), &held)),
            || compare(subtask, &held),
        )
    })
}

/// The constraints that no test meets with equality.
fn unreached_bounds(subtask: &Subtask, suite: &Suite) -> Gaps {
    let is_reached = |rule: &Constraint, test: &Test| {
        let values = &value_in(&test.variables);
        rule.left.value(values) == rule.right.value(values)
    };
    let rules = subtask.constraints.iter();
    let unreached =
        rules.filter(|rule| !suite.tests_of(subtask.id).any(|test| is_reached(rule, test)));
    Gaps {
        bounds: unreached.map(|rule| format!("{} = {}", rule.left, rule.right)).collect(),
        ..Gaps::default()
    }
}
