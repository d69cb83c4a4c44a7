//! What the tests of each subtask leave untested.

use crate::config::{Constraint, Subtask};
use crate::error::Result;
use crate::suite::{Progress, Suite, Test, in_parallel};
use crate::task::{Gaps, Jury, value_in};

/// In the order of the suite's subtasks.
pub fn gaps(suite: &Suite, jury: &Jury, jobs: usize, progress: Progress) -> Result<Vec<Gaps>> {
    let Some(built_in) = jury.task.built_in else {
        return Ok(suite.subtasks.iter().map(|subtask| unreached_bounds(subtask, suite)).collect());
    };
    let shapes = in_parallel(&suite.tests, jury, jobs, progress, |test| {
        built_in.measure(&test.read(jury)?)
    })?;
    in_parallel(&suite.subtasks, jury, jobs, &|_| {}, |subtask| {
        let held =
            suite.tests.iter().zip(&shapes).filter(|(test, _)| test.subtasks.contains(&subtask.id));
        built_in.gaps(subtask, &held.map(|(_, shape)| shape).collect::<Vec<_>>())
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
