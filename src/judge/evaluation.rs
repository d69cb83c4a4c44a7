//! One program on one input: the run, more runs if the time was close, and the verdict.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

use super::close_call::{self, Counted, MARGIN, MAX_RUNS_ALONE, ORDINARY_SLOWDOWN};
use super::{Machine, verdict};
use crate::config;
use crate::error::{Error, Result};
use crate::language::Runnable;
use crate::results::{CLOSE_SHARE, Ending, Evidence, TestResult, Verdict};
use crate::sandbox::{ExecutionStatus, Outcome, Request, RunLimits, Runner, despite_suspension};
use crate::task::compare::MAX_SHOWN_BYTES;
use crate::task::{
    Answer, Conversation, Grade, Interaction, Jury, RECORDING_FACTOR, Recording, WENT_DIFFERENTLY,
};

/// Other programs on the machine cannot be paused, so a starved run gets this much more wall time.
const STARVED_WALL_FACTOR: u32 = 4;
/// Programs open their files as they start, so this much of a run shows which they could not.
const GLIMPSE: Duration = Duration::from_millis(300);

pub struct Evaluator<'a> {
    pub runnable: &'a Runnable,
    pub limits: &'a config::Limits,
    pub input: &'a Path,
    pub answer: &'a Answer,
    pub jury: &'a Jury,
    pub machine: &'a Machine,
}

/// A run with its verdict.
pub struct Evaluation {
    pub outcome: Outcome,
    pub verdict: Verdict,
    /// Its message says why, whatever the verdict.
    pub grade: Grade,
    pub transcript: String,
    pub failed_open: Option<String>,
    time: Duration,
    slowdown: Option<f64>,
    pub close: bool,
    repeated: bool,
}

/// How a run ended, with its dialogue in an interactive task.
type Run = (Outcome, Option<Conversation>);

/// The run that counts, with its time and slowdown as in [`Counted`].
struct Decided {
    run: Run,
    time: Duration,
    slowdown: Option<f64>,
    repeated: bool,
}

/// Runs a program beside the judge's other work, and then alone for as long as another run could
/// change its verdict. `run` starts the program once; the tests pass a fake one.
fn run_until_decided(
    machine: &Machine,
    mut request: Request,
    time_limit: Duration,
    mut run: impl FnMut(&Request) -> Result<Option<Run>>,
) -> Result<Option<Decided>> {
    let shared = machine.shared();
    let Some(first) = run(&request)? else { return Ok(None) };
    drop(shared);

    let (mut runs, mut conversations, mut had_neighbours) = (vec![first.0], vec![first.1], false);
    if close_call::is_open(&runs, time_limit) {
        let (alone, wall) = (machine.alone(), request.limits.wall);
        while close_call::is_open(&runs, time_limit) {
            if runs.iter().any(close_call::was_starved) {
                request.limits.wall = wall * STARVED_WALL_FACTOR;
            }
            let Some(next) = run(&request)? else { return Ok(None) };
            runs.push(next.0);
            conversations.push(next.1);
        }
        had_neighbours = alone.had_neighbours(runs[1..].iter().map(|run| run.usage.cpu).sum());
    }
    let repeated = runs.len() > 1 || runs[0].was_repeated;
    let Counted { index, time, slowdown } =
        close_call::decide(&runs, time_limit, machine.pace_at_rest(), had_neighbours);
    let run = (runs.swap_remove(index), conversations.swap_remove(index));
    Ok(Some(Decided { run, time, slowdown, repeated }))
}

/// Whether a little more or less speed could have given the run another verdict.
fn is_close(verdict: Verdict, outcome: &Outcome, time: Duration, time_limit: Duration) -> bool {
    match verdict {
        Verdict::Accepted | Verdict::Partial => time > time_limit.mul_f64(CLOSE_SHARE),
        Verdict::TimeLimit => close_call::has_finished(outcome),
        _ => false,
    }
}

impl Evaluator<'_> {
    /// Returns `None` if the result stopped being `wanted`.
    pub fn run(
        &self,
        runner: &mut Runner,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Evaluation>> {
        let time_limit = self.sandbox_limits().cpu;
        let run = |request: &Request| self.run_once(runner, request, &wanted);
        let Some(Decided { run: (mut outcome, conversation), time, slowdown, repeated }) =
            run_until_decided(self.machine, self.request(), time_limit, run)?
        else {
            return Ok(None);
        };
        let shared = self.machine.shared();
        let (verdict, grade) = verdict::of(self, &outcome, conversation.as_ref(), time)?;
        drop(shared);
        if outcome.disk_was_full && matches!(verdict, Verdict::WrongAnswer | Verdict::RuntimeError)
        {
            let cause = "the disk is full, which may be why the program failed";
            return Err(Error::storage(&std::env::temp_dir(), cause));
        }
        if verdict.is_failure() {
            let stderr = String::from_utf8_lossy(&outcome.stderr);
            outcome.stderr = self.runnable.with_real_names(&stderr).into_bytes();
        }
        let close = is_close(verdict, &outcome, time, time_limit);
        Ok(Some(Evaluation {
            outcome,
            verdict,
            grade,
            transcript: conversation.map(|it| it.transcript).unwrap_or_default(),
            failed_open: None,
            time,
            slowdown,
            close,
            repeated,
        }))
    }

    /// Finds out which file a failing program could not open, if there was one.
    ///
    /// Watching every `open` would cost all programs time, so the failing one is started once more
    /// for that. Nothing else is taken from this run.
    pub fn name_failed_open(
        &self,
        runner: &mut Runner,
        evaluation: &mut Evaluation,
        wanted: impl Fn() -> bool,
    ) -> Result<()> {
        // Alone, an interactive program would be shown its input, and take another path anyway.
        if self.jury.task.interactor.is_some() || evaluation.verdict == Verdict::Partial {
            return Ok(());
        }
        let mut request = Request { trace_opens: true, timing: None, ..self.request() };
        let ended_early = evaluation.verdict == Verdict::RuntimeError
            || evaluation.verdict == Verdict::WrongAnswer && evaluation.outcome.stdout.is_empty();
        if !ended_early {
            request.limits.cpu = request.limits.cpu.min(GLIMPSE);
            request.limits.wall = request.limits.wall.min(3 * GLIMPSE);
        }
        let _shared = self.machine.shared();
        let traced = runner.run_while(&request, wanted, |_| false)?;
        evaluation.outcome.failed_opens = traced.and_then(|outcome| outcome.failed_opens);
        let failure = self.runnable.failed_open(&evaluation.outcome);
        evaluation.failed_open = failure.map(|failure| verdict::failed_open(self, failure));
        Ok(())
    }

    /// Gives a `transcript` of the dialogue to a run that has none yet, by running it again.
    /// `judged` is the verdict of that run, with its message.
    pub fn record_dialogue(&self, transcript: &mut String, judged: (Verdict, &str)) -> Result<()> {
        let Self { jury, input, answer, .. } = self;
        if jury.task.interactor.is_none() || !transcript.is_empty() {
            return Ok(());
        }
        let mut request = Request { timing: None, ..self.request() };
        let is_late = judged.0 == Verdict::TimeLimit;
        if !is_late {
            request.limits.cpu *= RECORDING_FACTOR;
        }
        let _shared = self.machine.shared();
        let played = jury.interact(&request, input, answer, Recording::Always, || true)?;
        let Interaction { outcome, conversation } = played.ok_or(Error::Interrupted)?;
        let time = if is_late { outcome.usage.cpu } else { Duration::ZERO };
        let again = verdict::of(self, &outcome, Some(&conversation), time);
        if !again.is_ok_and(|(verdict, grade)| (verdict, grade.message.as_str()) == judged) {
            *transcript = format!("{WENT_DIFFERENTLY}\n");
        }
        *transcript += &conversation.transcript;
        Ok(())
    }

    /// The CPU time that a right program needs on this input, found as for a close call. `about` is
    /// what one run has taken.
    pub fn time_alone(&self, runner: &mut Runner, about: Duration) -> Result<Duration> {
        let request = Request { timing: Some(self.machine.timing(about)), ..self.request() };
        let alone = self.machine.alone();
        let run = |_| {
            self.run_once(runner, &request, || true)?.map(|run| run.0).ok_or(Error::Interrupted)
        };
        let runs = (0..MAX_RUNS_ALONE).map(run).collect::<Result<Vec<_>>>()?;
        let had_neighbours = alone.had_neighbours(runs.iter().map(|run| run.usage.cpu).sum());
        let at_rest = self.machine.pace_at_rest();
        Ok(close_call::decide(&runs, Duration::ZERO, at_rest, had_neighbours).time)
    }

    pub(super) fn sandbox_limits(&self) -> RunLimits {
        self.limits.for_run().stretched(self.runnable.time_multiplier())
    }

    pub fn request(&self) -> Request {
        let limits = self.sandbox_limits();
        Request {
            program: self.runnable.program.clone(),
            limits: RunLimits { cpu: limits.cpu.mul_f64(MARGIN), ..limits },
            input: Some(self.input.into()),
            file_names: self.jury.task.file_names.clone(),
            timing: Some(self.machine.timing(limits.cpu)),
            ..Request::default()
        }
    }

    /// One run, with no verdict.
    pub fn run_unjudged(&self, runner: &mut Runner, request: &Request) -> Result<Outcome> {
        if self.jury.task.interactor.is_none() {
            return runner.run(request);
        }
        let played =
            self.jury.interact(request, self.input, self.answer, Recording::IfNeeded, || true)?;
        played.map(|it| it.outcome).ok_or(Error::Interrupted)
    }

    fn run_once(
        &self,
        runner: &mut Runner,
        request: &Request,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Run>> {
        let has_failed = |run: &Outcome, conversation: Option<&Conversation>| {
            !matches!(
                verdict::of(self, run, conversation, run.usage.cpu),
                Ok((Verdict::Accepted | Verdict::Skipped, _))
            )
        };
        let run = if self.jury.task.interactor.is_none() {
            runner.run_while(request, wanted, |run| has_failed(run, None))?.map(|run| (run, None))
        } else {
            let interact = || {
                self.jury.interact(request, self.input, self.answer, Recording::IfNeeded, &wanted)
            };
            let is_spoilt = |it: &Interaction| {
                it.outcome.was_suspended && has_failed(&it.outcome, Some(&it.conversation))
            };
            despite_suspension(interact, is_spoilt)?.map(|(it, was_repeated)| {
                (Outcome { was_repeated, ..it.outcome }, Some(it.conversation))
            })
        };
        Ok(run.inspect(|(outcome, _)| self.machine.learn_from(outcome)))
    }
}

impl Evaluation {
    /// What a student needs in order to understand a failure.
    pub fn evidence(&self, answer: &Answer) -> Result<Evidence> {
        let Outcome { stdout, stderr, .. } = &self.outcome;
        let start = |text: &[u8]| {
            String::from_utf8_lossy(&text[..text.len().min(MAX_SHOWN_BYTES)]).into_owned()
        };
        let [expected, got] = match &self.grade.excerpt {
            Some(excerpt) => excerpt.clone(),
            None => [start(answer.bytes()?.trim_ascii_end()), start(stdout)],
        };
        let stderr =
            String::from_utf8_lossy(&stderr[stderr.len().saturating_sub(MAX_SHOWN_BYTES)..]).into();
        Ok(Evidence {
            expected,
            got,
            stderr,
            transcript: self.transcript.clone(),
            ..Evidence::default()
        })
    }

    /// The result without the test's name and subtasks. A failure comes with evidence.
    pub fn into_result(self, answer: &Answer) -> Result<TestResult> {
        let usage = self.outcome.usage;
        let millis = |time: Duration| (time.as_secs_f64() * 1e4).round() / 10.0;
        let evidence = self.verdict.is_failure().then(|| self.evidence(answer)).transpose()?;
        let matters = self.close || self.verdict == Verdict::TimeLimit;
        let slowdown = self.slowdown.filter(|&slowdown| matters && slowdown > ORDINARY_SLOWDOWN);
        let ending = match (self.verdict, &self.outcome.status) {
            (Verdict::RuntimeError, ExecutionStatus::Signalled(_)) => Some(Ending::Signal),
            (Verdict::RuntimeError, ExecutionStatus::Exited(0)) => Some(Ending::ThreadCrash),
            (Verdict::RuntimeError, _) => Some(Ending::Exit),
            (Verdict::TimeLimit, _) if close_call::was_starved(&self.outcome) => {
                Some(Ending::Starved)
            }
            _ => None,
        };
        Ok(TestResult {
            verdict: self.verdict,
            ending,
            score: self.grade.is_scored.then_some(self.grade.score),
            validator_score: self.grade.validator_score,
            time_ms: millis(self.time),
            wall_ms: millis(usage.wall),
            memory_kib: usage.memory_bytes / 1024,
            detail: self.grade.message,
            failed_open: self.failed_open,
            repeated: self.repeated,
            close: self.close,
            slowdown: slowdown.map(|slowdown| (slowdown * 100.0).round() / 100.0),
            measured_ms: (self.time != usage.cpu).then(|| millis(usage.cpu)),
            evidence: evidence.map(Box::new),
            ..TestResult::default()
        })
    }
}
