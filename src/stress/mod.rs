//! Searching for an input that a submission fails on, and shrinking it.

mod pool;
mod search;
mod stage;

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use search::{Guide, Search, Searched};

use crate::config::{Limits, Subtask};
use crate::error::{Error, Result};
use crate::judge::{Evaluation, Evaluator, Machine};
use crate::language::Runnable;
use crate::results::Verdict;
use crate::sandbox::{Role, Runner, Sandbox};
use crate::store::{Cache, Entry};
use crate::task::robots::{self, Instance, Proved};

/// The submission, and the conditions that it is tried under.
pub struct Subject<'a> {
    pub runnable: &'a Runnable,
    pub limits: &'a Limits,
    pub sandbox: &'a Sandbox,
    pub cache: &'a Cache,
    /// Every input must belong to one of these, if there are any, and stays in those as it shrinks.
    pub subtasks: &'a [Subtask],
    pub machine: &'a Machine,
}

pub struct Counterexample {
    pub instance: Instance,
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
}

/// Runs the submission on one instance after another.
pub struct Tester<'a> {
    subject: &'a Subject<'a>,
    runner: Runner<'a>,
    input: (PathBuf, File),
    _folder: Entry,
}

impl<'a> Tester<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Result<Self> {
        let folder = subject.cache.temporary()?;
        let path = folder.path().join("input");
        let file = File::create(&path).map_err(|cause| Error::storage(&path, cause))?;
        Ok(Self {
            subject,
            runner: subject.sandbox.runner(Role::Contestant),
            input: (path, file),
            _folder: folder,
        })
    }

    /// The run, if it failed.
    pub fn failure(&mut self, instance: &Instance) -> Result<Option<Evaluation>> {
        let evaluation = self.run(self.subject.runnable, instance)?;
        Ok(evaluation.verdict.is_failure().then_some(evaluation))
    }

    fn run(&mut self, runnable: &Runnable, instance: &Instance) -> Result<Evaluation> {
        let evaluation = self.with_evaluator(runnable, instance, |evaluator, runner| {
            evaluator.run(runner, || true)
        })?;
        evaluation.ok_or(Error::Interrupted)
    }

    /// Finds out if there is a file that the program could not open. The counterexample
    /// stands without that, so an interrupt here is no error.
    pub fn name_failed_open(
        &mut self,
        Counterexample { instance, evaluation }: &mut Counterexample,
    ) {
        let _ = self.with_evaluator(self.subject.runnable, instance, |evaluator, runner| {
            evaluator.name_failed_open(runner, evaluation, || true)
        });
    }

    fn with_evaluator<T>(
        &mut self,
        runnable: &Runnable,
        instance: &Instance,
        act: impl FnOnce(Evaluator, &mut Runner) -> Result<T>,
    ) -> Result<T> {
        let (Subject { limits, machine, .. }, (input, file)) = (self.subject, &self.input);
        // Overwritten in place: ext4 flushes a file to the disk when it was emptied and refilled.
        let bytes = instance.to_bytes();
        file.write_all_at(&bytes, 0)
            .and_then(|()| file.set_len(bytes.len() as u64))
            .map_err(|cause| Error::storage(input, cause))?;
        let answer = &Proved::new(instance)?.answer().to_string();
        let file_stem = robots::FILE_STEM;
        act(Evaluator { runnable, limits, input, answer, file_stem, machine }, &mut self.runner)
    }

    /// Makes the counterexample as small as `time` allows. Whatever ends the search, it is left
    /// the smallest that was seen to fail.
    pub fn shrink(&mut self, found: &mut Counterexample, time: Duration) -> Result<Shrunk> {
        if !matches!(found.evaluation.verdict, Verdict::WrongAnswer | Verdict::RuntimeError) {
            return Ok(Shrunk::NotAttempted);
        }
        match self.confirm_and_shrink(found, Instant::now() + time) {
            Err(Error::Interrupted) => Ok(Shrunk::Interrupted),
            result => result,
        }
    }

    fn confirm_and_shrink(
        &mut self,
        found: &mut Counterexample,
        deadline: Instant,
    ) -> Result<Shrunk> {
        if let Some(intermittent) = self.intermittence(found)? {
            return Ok(intermittent);
        }
        let Counterexample { instance, evaluation } = found;
        let holding =
            self.subject.subtasks.iter().filter(|subtask| subtask.admits(instance.sizes()));
        let holding: Vec<_> = holding.collect();
        let search = robots::shrink(instance, |candidate| {
            if Instant::now() >= deadline {
                return Err(None);
            }
            if holding.iter().any(|subtask| !subtask.admits(candidate.sizes())) {
                return Ok(false);
            }
            let failure =
                self.failure(candidate).map_err(Some)?.filter(|new| is_alike(new, evaluation));
            Ok(failure.map(|new| *evaluation = new).is_some())
        });
        match search {
            Err(Some(error)) => Err(error),
            Err(None) => Ok(Shrunk::OutOfTime),
            Ok(()) => Ok(self.intermittence(found)?.unwrap_or(Shrunk::Minimal)),
        }
    }

    /// Repeats the counterexample up to ten times, for about a second.
    fn intermittence(&mut self, found: &Counterexample) -> Result<Option<Shrunk>> {
        let start = Instant::now();
        let (mut failures, mut runs) = (1, 1);
        while runs < 3 || (runs < 11 && start.elapsed() < Duration::from_secs(1)) {
            failures += u32::from(self.failure(&found.instance)?.is_some());
            runs += 1;
        }
        Ok((failures < runs).then_some(Shrunk::Intermittent { failures, runs }))
    }
}

/// The same verdict, and for a crash the same signal or status.
fn is_alike(a: &Evaluation, b: &Evaluation) -> bool {
    a.verdict == b.verdict && a.outcome.status == b.outcome.status
}
