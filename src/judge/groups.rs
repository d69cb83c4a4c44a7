//! The subtasks' scores in a task whose groups give them, in place of the lowest score of a test.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::results::{Points, SubtaskResult, TestResult, Verdict};
use crate::task::groups::{Group, Mark, Marks};
use crate::task::{Jury, Scoring};

/// Kattis's graders print six decimals.
const ROUNDING: f64 = 1e-5;

/// An error is a failure of the package's grader.
pub fn rescore(
    subtasks: &mut [SubtaskResult],
    tests: &[TestResult],
    root: &Group,
    jury: &Jury,
) -> Result<()> {
    let results = BTreeMap::from_iter(tests.iter().map(|test| (test.name.as_str(), test)));
    let mut marks = Marks::new();
    let rejection = root.grade(&results, jury, &mut marks)?;
    let rejection = rejection.filter(|whole| whole.verdict != Verdict::Accepted);
    let is_pass_fail = matches!(jury.task.scoring, Scoring::Groups { is_pass_fail: true, .. });
    // A test that a recipe has added is in no group. Failing it costs a subtask all its points.
    let added: Vec<_> = tests.iter().filter(|test| !root.lists(&test.name)).collect();
    for subtask in subtasks {
        let mut added = added.iter().filter(|test| test.subtasks.contains(&subtask.id));
        if root.members.is_empty() || added.any(|test| test.verdict.is_failure()) {
            continue;
        }
        let Some(mark) = marks.get(&subtask.id) else {
            (subtask.verdict, subtask.score) = (Verdict::Skipped, Points::ZERO);
            subtask.detail = "the package stops at an earlier group that failed.".into();
            continue;
        };
        let most = subtask.max_score.get();
        let score = match mark.verdict {
            _ if most == 0.0 => 0.0,
            Verdict::Accepted if is_pass_fail => most,
            _ if is_pass_fail => 0.0,
            _ if (mark.score - most).abs() < ROUNDING => most,
            _ => mark.score,
        };
        subtask.score =
            Points::try_from(score).ok().filter(|_| score <= most).ok_or_else(|| {
                let id = subtask.id;
                Error::TaskProgram(format!(
                    "the package gives subtask {id} the score {score}, outside 0 to {most}"
                ))
            })?;
        subtask.verdict = verdict(mark, score, most);
        if subtask.verdict == Verdict::Partial && !mark.test.verdict.is_failure() {
            subtask.detail = why_less(mark.test);
        }
        // Only a submission that is accepted as a whole has a score.
        if let Some(Mark { test, .. }) = rejection.filter(|_| score > 0.0) {
            subtask.score = Points::ZERO;
            subtask.detail = format!("the package gives no points once {} has failed.", test.name);
            subtask.verdict =
                if mark.verdict.is_failure() { mark.verdict } else { subtask.verdict };
        }
    }
    Ok(())
}

fn verdict(mark: &Mark, score: f64, most: f64) -> Verdict {
    match mark.verdict {
        Verdict::Accepted if score == most && most > 0.0 => Verdict::Accepted,
        _ if score > 0.0 => Verdict::Partial,
        Verdict::Accepted if mark.test.verdict.is_failure() => mark.test.verdict,
        Verdict::Accepted if most > 0.0 => Verdict::Partial,
        verdict => verdict,
    }
}

fn why_less(test: &TestResult) -> String {
    let Some(score) = test.validator_score else { return String::new() };
    let message = if test.detail.is_empty() { "." } else { ": " };
    format!(
        "all its tests pass, but the validator scores {} as {score}{message}{}",
        test.name, test.detail
    )
}
