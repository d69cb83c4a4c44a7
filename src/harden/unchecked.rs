//! The subtasks whose constraints a task's validators cannot be seen to check.
//!
//! A variation of a listed test stays in that test's subtasks if the validators accept it. Many
//! validators check only the bounds of the whole task. A variation could then break a subtask's
//! constraints unnoticed, and take points from a program that is right for that subtask.

use crate::error::Result;
use crate::results::Points;
use crate::suite::Suite;
use crate::task::{Jury, Reuse, Stdin};

/// How many of the largest tests outside a subtask its validators are tried on.
const MAX_TRIED: usize = 12;

/// A subtask counts as checked if its validators reject some test of another one. The last subtask,
/// and one that has every test, is taken to have no constraints of its own.
pub fn unchecked_subtasks(whole: &Suite, jury: &Jury) -> Result<Vec<u32>> {
    let mut listed: Vec<_> = whole.tests.iter().filter(|test| !test.spec.is_examined).collect();
    listed.sort_by_key(|test| std::cmp::Reverse(test.size));
    let mut unchecked = Vec::new();
    for subtask in whole.subtasks.iter().rev().skip(1).filter(|it| it.points > Points::ZERO) {
        let calls = jury.task.validators.of_subtask(subtask.id);
        let others: Vec<_> =
            listed.iter().filter(|it| !it.subtasks.contains(&subtask.id)).collect();
        let mut is_checked = others.is_empty();
        for test in others.into_iter().take(MAX_TRIED) {
            let input = Stdin::File(&test.input, &test.hash);
            is_checked = is_checked || jury.objection(calls, input, &[], Reuse::Cached)?.is_some();
        }
        if !is_checked {
            unchecked.insert(0, subtask.id);
        }
    }
    Ok(unchecked)
}
