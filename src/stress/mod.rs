//! Searching for an input that a submission fails on, and shrinking it.

mod pool;
mod report;
mod search;
mod stage;
mod tester;

pub use report::{describe, save};
pub use search::{Guide, Search, Searched};
pub use stage::Start;
pub use tester::Tester;

use std::sync::Arc;

use crate::config::Subtask;
use crate::input::Input;
use crate::judge::{Evaluation, Machine};
use crate::language::Runnable;
use crate::task::{Facts, Jury, TestSpec};

/// The submission, and the conditions that it is tried under.
pub struct Subject<'a> {
    pub runnable: &'a Runnable,
    pub jury: &'a Jury,
    /// Every input must belong to one of these, if there are any, and stays in those as it shrinks.
    pub subtasks: &'a [Subtask],
    pub machine: &'a Machine,
}

impl Subject<'_> {
    /// How an input is treated that was not made from one of the tests.
    pub fn own_input(&self) -> Arc<TestSpec> {
        self.jury.task.own_input(&Vec::from_iter(self.subtasks.iter().map(|it| it.id))).into()
    }

    /// Whether an input of these `subtasks` is worth trying. One outside all would cost no points.
    fn wants(&self, subtasks: &[u32]) -> bool {
        match self.subtasks {
            [] => self.jury.task.model.is_built_in() || !subtasks.is_empty(),
            wanted => wanted.iter().any(|subtask| subtasks.contains(&subtask.id)),
        }
    }
}

pub struct Counterexample {
    pub input: Input,
    /// The test whose validators and checker arguments hold for the input.
    pub like: Arc<TestSpec>,
    pub facts: Facts,
    pub evaluation: Evaluation,
}

/// How far shrinking got.
#[derive(Debug)]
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
    /// The task cannot validate or answer a smaller input, for this reason.
    Impossible(String),
}
