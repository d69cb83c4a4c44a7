//! Searching for an input that a submission fails on, and shrinking it.

mod pool;
mod report;
mod search;
mod stage;
mod tester;

pub use report::{describe, save};
pub use search::{Guide, Search, Searched};
pub use stage::Reseedable;
pub use tester::Tester;

use crate::config::Subtask;
use crate::judge::{Evaluation, Machine};
use crate::language::Runnable;
use crate::task::{Facts, Input, Jury};

/// The submission, and the conditions that it is tried under.
pub struct Subject<'a> {
    pub runnable: &'a Runnable,
    pub jury: &'a Jury,
    /// Every input must belong to one of these, if there are any, and stays in those as it shrinks.
    pub subtasks: &'a [Subtask],
    pub machine: &'a Machine,
}

impl Subject<'_> {
    /// Whether an input of these `subtasks` is worth trying. One outside all would cost no points.
    fn wants(&self, subtasks: &[u32]) -> bool {
        match self.subtasks {
            [] => self.jury.task.built_in.is_some() || !subtasks.is_empty(),
            wanted => wanted.iter().any(|subtask| subtasks.contains(&subtask.id)),
        }
    }
}

pub struct Counterexample {
    pub input: Input,
    pub facts: Facts,
    pub evaluation: Evaluation,
}

/// How far shrinking got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shrunk {
    /// No single removal still fails.
    Minimal,
    OutOfTime,
    Interrupted,
    /// The same input failed only so many times in so many runs.
    Intermittent {
        failures: u32,
        runs: u32,
    },
    /// A smaller input is not expected to exceed a limit.
    NotAttempted,
    /// Nothing could tell whether a smaller input is valid.
    NoValidator,
}
