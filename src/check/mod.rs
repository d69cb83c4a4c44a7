//! Solutions against what is expected of them, and what is amiss in a suite or in a task's programs.

mod checker;
mod damage;
mod findings;
mod gaps;
mod interactor;
mod invalid;
mod listed;
mod mistakes;
mod record;
mod remarks;
mod report;
mod solutions;
mod validator;

pub use findings::Findings;
pub use gaps::gaps;
pub use invalid::invalid_tests;
pub use mistakes::{examine_task, untried_graders};
pub use record::record;
pub use report::{Report, write_matrix};
pub use solutions::{build_all, expectations, judge_all};

use crate::results::{Submission, TestResult, Verdict};
use crate::task::Expectation;

/// A judged solution, with what was expected of it.
pub struct Checked {
    pub expectation: Expectation,
    pub result: Submission,
}

/// The time limits at which right solutions pass and slow ones fail.
pub struct Separation<'a> {
    /// The longest run in any subtask that is expected to be accepted.
    pub slowest_right: Option<(&'a str, &'a TestResult)>,
    /// Of each subtask that is expected to be TLE, the longest run; and of those, the shortest.
    pub fastest_slow: Option<(&'a str, &'a TestResult)>,
}

impl Checked {
    /// The subtasks whose verdict is not one of those expected.
    pub fn surprises(&self) -> impl Iterator<Item = u32> {
        let subtasks = self.result.subtasks.iter();
        subtasks
            .filter(|subtask| !self.expectation.is_met_in(subtask, &self.result))
            .map(|subtask| subtask.id)
    }

    pub fn is_as_expected(&self) -> bool {
        self.surprises().next().is_none()
            && self.expectation.missing_in(&self.result).next().is_none()
    }

    /// The subtasks that this solution fails, as expected, by just one test; and that test.
    /// The judge must have gone on to the second failure.
    pub fn lone_catches(&self) -> impl Iterator<Item = (u32, &TestResult)> {
        self.result.subtasks.iter().filter_map(|subtask| {
            let mut failures =
                self.result.tests_of(subtask.id).filter(|test| test.verdict.is_failure());
            let only = failures.next().filter(|_| failures.next().is_none())?;
            self.expectation.of(subtask.id).contains(&only.verdict).then_some((subtask.id, only))
        })
    }

    /// The longest run of each subtask that is expected to get just `verdict`.
    fn longest_runs(&self, verdict: Verdict) -> impl Iterator<Item = (&str, &TestResult)> {
        let subtasks = self
            .result
            .subtasks
            .iter()
            .filter(move |subtask| self.expectation.of(subtask.id) == [verdict]);
        let longest = subtasks.filter_map(|subtask| {
            self.result.tests_of(subtask.id).max_by(|a, b| a.time_ms.total_cmp(&b.time_ms))
        });
        longest.map(|test| (self.result.name.as_str(), test))
    }
}

pub fn separation(checked: &[Checked]) -> Separation<'_> {
    let runs = |verdict| checked.iter().flat_map(move |solution| solution.longest_runs(verdict));
    let by_time =
        |a: &(&str, &TestResult), b: &(&str, &TestResult)| a.1.time_ms.total_cmp(&b.1.time_ms);
    Separation {
        slowest_right: runs(Verdict::Accepted).max_by(by_time),
        fastest_slow: runs(Verdict::TimeLimit).min_by(by_time),
    }
}
