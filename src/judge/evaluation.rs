//! One program on one input: the run, more runs if the time was close, and the verdict.

use std::path::Path;
use std::time::Duration;

use super::close_call::{self, Counted, MARGIN, MAX_RUNS_ALONE, ORDINARY_SLOWDOWN};
use super::{Machine, verdict};
use crate::config;
use crate::error::{Error, Result};
use crate::language::Runnable;
use crate::results::{CLOSE_SHARE, Evidence, TestResult, Verdict};
use crate::sandbox::{Outcome, Request, RunLimits, Runner};

/// How much of the output, and of the end of stderr, is kept as evidence.
const EVIDENCE_BYTES: usize = 1000;
/// Other programs on the machine cannot be paused, so a starved run gets this much more wall time.
const STARVED_WALL_FACTOR: u32 = 4;
/// Programs open their files as they start, so this much of a run shows which they could not.
const GLIMPSE: Duration = Duration::from_millis(300);

pub struct Evaluator<'a> {
    pub runnable: &'a Runnable,
    pub limits: &'a config::Limits,
    pub input: &'a Path,
    pub answer: &'a str,
    pub file_stem: &'a str,
    pub machine: &'a Machine,
}

/// A run with its verdict.
pub struct Evaluation {
    pub outcome: Outcome,
    pub verdict: Verdict,
    pub detail: String,
    pub failed_open: Option<String>,
    time: Duration,
    slowdown: Option<f64>,
    pub close: bool,
    repeated: bool,
}

impl Evaluator<'_> {
    /// Returns `None` if the result stopped being `wanted`.
    pub fn run(
        &self,
        runner: &mut Runner,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Evaluation>> {
        let time_limit = self.sandbox_limits().cpu;
        let mut request = self.request();
        let shared = self.machine.shared();
        let Some(first) = self.run_once(runner, &request, &wanted)? else { return Ok(None) };
        drop(shared);

        let (mut runs, mut had_neighbours) = (vec![first], false);
        if close_call::is_open(&runs, time_limit) {
            let alone = self.machine.alone();
            while close_call::is_open(&runs, time_limit) {
                if runs.iter().any(close_call::was_starved) {
                    request.limits.wall = self.sandbox_limits().wall * STARVED_WALL_FACTOR;
                }
                let Some(next) = self.run_once(runner, &request, &wanted)? else { return Ok(None) };
                runs.push(next);
            }
            had_neighbours = alone.had_neighbours(runs[1..].iter().map(|run| run.usage.cpu).sum());
        }
        let repeated = runs.len() > 1 || runs[0].was_repeated;
        let Counted { mut outcome, time, slowdown } =
            close_call::decide(runs, time_limit, self.machine.pace_at_rest(), had_neighbours);

        let (verdict, detail) = verdict::of(self, &outcome, time);
        if outcome.disk_was_full && matches!(verdict, Verdict::WrongAnswer | Verdict::RuntimeError)
        {
            let cause = "the disk is full, which may be why the program failed";
            return Err(Error::storage(&std::env::temp_dir(), cause));
        }
        if verdict.is_failure() {
            let stderr = String::from_utf8_lossy(&outcome.stderr);
            outcome.stderr = self.runnable.with_real_names(&stderr).into_bytes();
        }
        let close = match verdict {
            Verdict::Accepted => time > time_limit.mul_f64(CLOSE_SHARE),
            Verdict::TimeLimit => close_call::has_finished(&outcome),
            _ => false,
        };
        Ok(Some(Evaluation {
            outcome,
            verdict,
            detail,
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
        if evaluation.outcome.failed_opens.is_none() {
            let mut request = Request { trace_opens: true, timing: None, ..self.request() };
            let ended_early = evaluation.verdict == Verdict::RuntimeError
                || evaluation.verdict == Verdict::WrongAnswer
                    && evaluation.outcome.stdout.is_empty();
            if !ended_early {
                request.limits.cpu = request.limits.cpu.min(GLIMPSE);
                request.limits.wall = request.limits.wall.min(3 * GLIMPSE);
            }
            let _shared = self.machine.shared();
            let traced = runner.run_while(&request, wanted, |_| false)?;
            evaluation.outcome.failed_opens = traced.and_then(|outcome| outcome.failed_opens);
        }
        let failure = self.runnable.failed_open(&evaluation.outcome);
        evaluation.failed_open = failure.map(|failure| verdict::failed_open(self, failure));
        Ok(())
    }

    /// The CPU time that a right program needs on this input, found as for a close call. `about` is
    /// what one run has taken.
    pub fn time_alone(&self, runner: &mut Runner, about: Duration) -> Result<Duration> {
        let request = Request { timing: Some(self.machine.timing(about)), ..self.request() };
        let alone = self.machine.alone();
        let run = |_| self.run_once(runner, &request, || true)?.ok_or(Error::Interrupted);
        let runs = (0..MAX_RUNS_ALONE).map(run).collect::<Result<Vec<_>>>()?;
        let had_neighbours = alone.had_neighbours(runs.iter().map(|run| run.usage.cpu).sum());
        let at_rest = self.machine.pace_at_rest();
        Ok(close_call::decide(runs, Duration::ZERO, at_rest, had_neighbours).time)
    }

    pub(super) fn sandbox_limits(&self) -> RunLimits {
        self.limits.for_run().stretched(self.runnable.time_multiplier())
    }

    fn request(&self) -> Request {
        let limits = self.sandbox_limits();
        Request {
            program: self.runnable.program.clone(),
            limits: RunLimits { cpu: limits.cpu.mul_f64(MARGIN), ..limits },
            input: Some(self.input.into()),
            file_stem: Some(self.file_stem.into()),
            timing: Some(self.machine.timing(limits.cpu)),
            ..Request::default()
        }
    }

    fn run_once(
        &self,
        runner: &mut Runner,
        request: &Request,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Outcome>> {
        let has_failed = |run: &Outcome| verdict::of(self, run, run.usage.cpu).0.is_failure();
        let outcome = runner.run_while(request, wanted, has_failed)?;
        Ok(outcome.inspect(|outcome| self.machine.learn_from(outcome)))
    }
}

impl Evaluation {
    /// The result without the test's name and subtasks. A failure comes with evidence.
    pub fn into_result(self, answer: &str) -> TestResult {
        let Outcome { usage, stdout, stderr, .. } = self.outcome;
        let millis = |time: Duration| (time.as_secs_f64() * 1e4).round() / 10.0;
        let evidence = || Evidence {
            expected: answer.into(),
            got: String::from_utf8_lossy(&stdout[..stdout.len().min(EVIDENCE_BYTES)]).into_owned(),
            stderr: String::from_utf8_lossy(&stderr[stderr.len().saturating_sub(EVIDENCE_BYTES)..])
                .into_owned(),
            ..Evidence::default()
        };
        let matters = self.close || self.verdict == Verdict::TimeLimit;
        let slowdown = self.slowdown.filter(|&slowdown| matters && slowdown > ORDINARY_SLOWDOWN);
        TestResult {
            verdict: self.verdict,
            time_ms: millis(self.time),
            wall_ms: millis(usage.wall),
            memory_kib: usage.memory_bytes / 1024,
            detail: self.detail,
            failed_open: self.failed_open,
            repeated: self.repeated,
            close: self.close,
            slowdown: slowdown.map(|slowdown| (slowdown * 100.0).round() / 100.0),
            measured_ms: (self.time != usage.cpu).then(|| millis(usage.cpu)),
            evidence: self.verdict.is_failure().then(|| Box::new(evidence())),
            ..TestResult::default()
        }
    }
}
