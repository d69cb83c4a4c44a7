//! Trying a submission on single inputs, and shrinking one that it fails on.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Counterexample, Shrunk, Subject};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::shrink::{Attempt, shrink};
use crate::interrupt;
use crate::judge::{Evaluation, Evaluator};
use crate::language::Runnable;
use crate::results::Verdict;
use crate::sandbox::{Role, Runner};
use crate::store::Entry;
use crate::task::{Answer, Facts, Reuse, TestSpec};

pub(super) enum Probe {
    Invalid(String),
    /// It is valid, but not in the subtasks that are wanted.
    Outside,
    /// With the CPU time that the program took.
    Passes(Duration),
    Fails(Facts, Box<Evaluation>),
}

/// Runs the submission on one input after another.
pub struct Tester<'a> {
    subject: &'a Subject<'a>,
    runner: Runner,
    input: (PathBuf, File),
    _folder: Entry,
}

impl<'a> Tester<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Result<Self> {
        let folder = subject.jury.cache()?.temporary()?;
        let path = folder.path().join("input");
        let file = File::create(&path).map_err(|cause| Error::storage(&path, cause))?;
        Ok(Self {
            subject,
            runner: subject.jury.builder()?.sandbox.runner(Role::Contestant),
            input: (path, file),
            _folder: folder,
        })
    }

    /// The run on an input that is `like` this test, if it failed.
    pub fn failure(&mut self, input: &Input, like: &TestSpec) -> Result<Option<Evaluation>> {
        let evaluation = self.run(self.subject.runnable, input, like, Reuse::Fresh)?;
        Ok(evaluation.verdict.is_failure().then_some(evaluation))
    }

    pub(super) fn run(
        &mut self,
        runnable: &Runnable,
        input: &Input,
        like: &TestSpec,
        reuse: Reuse,
    ) -> Result<Evaluation> {
        let has_new_answer = input.answer.get().is_none();
        self.with_evaluator(runnable, input, like, reuse, |evaluator, runner| {
            let run = evaluator.run(runner, || reuse.is_wanted())?.ok_or(Error::Interrupted)?;
            if has_new_answer && matches!(run.verdict, Verdict::WrongAnswer | Verdict::Partial) {
                evaluator.jury.check_own_answer(
                    evaluator.input,
                    evaluator.answer,
                    run.grade.score,
                )?;
            }
            Ok(run)
        })
    }

    /// Whether an input is valid, `is_kept`, and has a failure that `counts`.
    ///
    /// The validator runs beside the reference and the submission, and whichever first shows the
    /// input to be useless stops the other. So an input that passes may not have been validated.
    pub(super) fn probe(
        &mut self,
        input: &Input,
        like: &TestSpec,
        is_kept: impl Fn(&Facts) -> bool + Sync,
        counts: impl Fn(&Evaluation) -> bool,
    ) -> Result<Probe> {
        let (Subject { jury, runnable, .. }, is_useless) = (self.subject, AtomicBool::new(false));
        let reuse = Reuse::While(&|| !is_useless.load(Ordering::Relaxed));
        let examine = || {
            let examined = jury.examine(input, like, reuse);
            is_useless
                .fetch_or(!matches!(&examined, Ok(Ok(facts)) if is_kept(facts)), Ordering::Relaxed);
            examined
        };
        let mut time = Duration::ZERO;
        let mut run = || {
            let run = reuse.is_wanted().then(|| self.run(runnable, input, like, reuse));
            let run = run.unwrap_or(Err(Error::Interrupted));
            time = run.as_ref().map_or(Duration::ZERO, |run| run.outcome.usage.cpu);
            let failure = run.map(|run| Some(run).filter(&counts));
            is_useless.fetch_or(matches!(failure, Ok(None)), Ordering::Relaxed);
            failure
        };
        let (examined, failure) = match jury.task.validators_of(like)[..] {
            [] => (examine(), run()),
            _ => std::thread::scope(|scope| {
                let (validating, failure) = (scope.spawn(examine), run());
                (
                    validating.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    failure,
                )
            }),
        };
        interrupt::check()?;
        Ok(match (examined, failure) {
            (Ok(Err(cause)), _) => Probe::Invalid(cause),
            (Ok(Ok(facts)), _) if !is_kept(&facts) => Probe::Outside,
            (Ok(_) | Err(Error::Interrupted), Ok(None)) => Probe::Passes(time),
            (Ok(Ok(facts)), Ok(Some(evaluation))) => Probe::Fails(facts, evaluation.into()),
            (Err(error), _) | (_, Err(error)) => return Err(error),
        })
    }

    /// Records the dialogue, or finds out if there is a file that the program could not open. The
    /// counterexample stands without these, so an interrupt here is no error.
    pub fn look_closer(
        &mut self,
        Counterexample { input, like, evaluation, .. }: &mut Counterexample,
    ) {
        let _ = self.with_evaluator(
            self.subject.runnable,
            input,
            like,
            Reuse::Fresh,
            |evaluator, runner| {
                let judged = (evaluation.verdict, evaluation.grade.message.as_str());
                evaluator.record_dialogue(&mut evaluation.transcript, judged)?;
                evaluator.name_failed_open(runner, evaluation, || true)
            },
        );
    }

    fn with_evaluator<T>(
        &mut self,
        runnable: &Runnable,
        input: &Input,
        like: &TestSpec,
        reuse: Reuse,
        act: impl FnOnce(Evaluator, &mut Runner) -> Result<T>,
    ) -> Result<T> {
        let (Subject { jury, machine, .. }, (path, file)) = (self.subject, &self.input);
        // Overwritten in place: ext4 flushes a file to the disk when it was emptied and refilled.
        let bytes = input.bytes();
        file.write_all_at(&bytes, 0)
            .and_then(|()| file.set_len(bytes.len() as u64))
            .map_err(|cause| Error::storage(path, cause))?;
        let (answer, limits) =
            (&Answer::new(jury.answer(input, like, reuse)?, like), &jury.task.config.limits);
        act(Evaluator { runnable, limits, input: path, answer, jury, machine }, &mut self.runner)
    }

    /// Tries an input up to so many `times`, since the program may fail only now and then.
    pub fn try_given(
        &mut self,
        input: Input,
        like: Arc<TestSpec>,
        times: usize,
    ) -> Result<Option<Counterexample>> {
        let Subject { jury, subtasks, .. } = self.subject;
        let facts = match like.is_examined {
            true => jury.examine(&input, &like, Reuse::Cached)?.map_err(Error::Unusable)?,
            false => Facts { subtasks: like.subtasks.clone(), ..Facts::default() },
        };
        if let Some(cause) =
            subtasks.iter().find_map(|subtask| jury.task.why_outside(subtask, &facts))
        {
            return Err(Error::Unusable(cause));
        }
        for _ in 0..times {
            if let Some(evaluation) = self.failure(&input, &like)? {
                return Ok(Some(Counterexample { input, like, facts, evaluation }));
            }
        }
        Ok(None)
    }

    /// Makes the counterexample as small as `time` allows. Whatever ends the search, it is left
    /// the smallest that was seen to fail.
    pub fn shrink(&mut self, found: &mut Counterexample, time: Duration) -> Result<Shrunk> {
        if !matches!(
            found.evaluation.verdict,
            Verdict::WrongAnswer | Verdict::Partial | Verdict::RuntimeError
        ) {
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
        let subject = self.subject;
        if let Some(cause) = subject.jury.task.why_no_new_inputs(&found.like) {
            return Ok(Shrunk::Impossible(cause));
        }
        match subject.jury.prepare_for(&found.like) {
            Err(error) if error.is_of_a_program() => {
                return Ok(Shrunk::Impossible(error.to_string()));
            }
            other => other?,
        }
        let Counterexample { input, like, facts, evaluation } = found;
        let mut holding = facts.subtasks.clone();
        holding.retain(|id| subject.subtasks.iter().any(|subtask| subtask.id == *id));
        let mut attempt = |candidate: &Input| {
            let is_kept = |new: &Facts| {
                subject.wants(&new.subtasks) && holding.iter().all(|id| new.subtasks.contains(id))
            };
            match self.probe(candidate, like, is_kept, |new| is_alike(new, evaluation))? {
                Probe::Invalid(_) | Probe::Outside => Ok(Attempt::Invalid),
                Probe::Passes(_) => Ok(Attempt::Passes),
                Probe::Fails(new_facts, new) => {
                    (*facts, *evaluation) = (new_facts, *new);
                    Ok(Attempt::Fails)
                }
            }
        };
        let go_on = || {
            interrupt::check().map_err(Some)?;
            if Instant::now() < deadline { Ok(()) } else { Err(None) }
        };
        let description = subject.jury.task.model.described().map(|it| &*it.description);
        let search = shrink(input, description, go_on, |candidate| match attempt(candidate) {
            // The task's own programs need not cope with every input that shrinking thinks of.
            Err(Error::TaskProgram(_)) => Ok(Attempt::Invalid),
            result => result.map_err(Some),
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
            failures += u32::from(self.failure(&found.input, &found.like)?.is_some());
            runs += 1;
        }
        Ok((failures < runs).then_some(Shrunk::Intermittent { failures, runs }))
    }
}

/// The same verdict, and for a crash the same signal or status.
fn is_alike(a: &Evaluation, b: &Evaluation) -> bool {
    a.verdict == b.verdict
        && (a.verdict != Verdict::RuntimeError || a.outcome.status == b.outcome.status)
}
