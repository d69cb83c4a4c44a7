//! What the tests of each subtask leave untested.

use crate::config::{Constraint, Subtask, value_in};
use crate::error::Result;
use crate::input::Gaps;
use crate::judge::Judge;
use crate::suite::{Progress, Suite, Test, in_parallel};

/// In the order of the suite's subtasks.
pub fn gaps(judge: &Judge, progress: Progress) -> Result<Vec<Gaps>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let model = &jury.task.model;
    if !model.is_built_in() {
        return Ok(suite.subtasks.iter().map(|subtask| unreached_bounds(subtask, suite)).collect());
    }
    let shapes = in_parallel(&suite.tests, jury, jobs, progress, |test| {
        judge.remembered(|known| known.about(("shape", &test.hash)), || test.read(jury)?.shape())
    })?;
    in_parallel(&suite.subtasks, jury, jobs, &|_| {}, |subtask| {
        let held =
            suite.tests.iter().zip(&shapes).filter(|(test, _)| test.subtasks.contains(&subtask.id));
        let held: Vec<_> = held.map(|(_, shape)| shape).collect();
        judge.remembered(
            |known| known.about(("gaps", format!("{subtask:?}"), &held)),
            || model.gaps(subtask, &held),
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
