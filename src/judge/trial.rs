//! One program on one input: the run, its verdict, and a second run if the time was close.

use std::path::Path;
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use super::compare;
use crate::config;
use crate::error::{Error, Result};
use crate::language::Runnable;
use crate::results::{Evidence, TestResult, Verdict};
use crate::sandbox::{Ending, Limits, Outcome, Request, Runner};

/// A first run may go this far past the time limit, to tell a close call from a slow program.
const MARGIN: f64 = 1.3;
/// How much of the output, and of the end of stderr, is kept as evidence.
const EVIDENCE_BYTES: usize = 1000;

pub struct Trial<'a> {
    pub runnable: &'a Runnable,
    pub limits: &'a config::Limits,
    pub input: &'a Path,
    pub answer: &'a str,
    pub file_stem: &'a str,
    /// Held shared by all work of the judge's, and exclusively by a run that is repeated alone.
    pub machine: &'a RwLock<()>,
}

/// A run with its verdict.
pub struct Tried {
    pub outcome: Outcome,
    pub verdict: Verdict,
    pub detail: String,
    repeated: bool,
}

impl Trial<'_> {
    /// Returns `None` if the result stopped being `wanted`.
    pub fn run(&self, runner: &mut Runner, wanted: impl Fn() -> bool) -> Result<Option<Tried>> {
        let limits = Limits::new(self.limits).stretched(self.runnable.time_multiplier);
        let mut request = Request {
            program: self.runnable.program.clone(),
            limits: Limits { cpu: limits.cpu.mul_f64(MARGIN), ..limits },
            input: Some(self.input.into()),
            file_stem: Some(self.file_stem.into()),
            folder: None,
        };
        let shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        let Some(mut outcome) = runner.run_while(&request, &wanted)? else { return Ok(None) };
        drop(shared);

        let repeated = is_doubtful(&outcome, limits.cpu);
        if repeated {
            // Other programs on the machine cannot be paused, so a starved run gets more wall time.
            let starved = matches!(outcome.ending, Ending::WallLimit { .. });
            request.limits = Limits { wall: limits.wall * if starved { 4 } else { 1 }, ..limits };
            let _alone = self.machine.write().unwrap_or_else(PoisonError::into_inner);
            let Some(second) = runner.run_while(&request, &wanted)? else { return Ok(None) };
            outcome = second;
        }
        let (verdict, detail) = self.verdict(&outcome, limits.cpu);
        if outcome.disk_was_full && matches!(verdict, Verdict::WrongAnswer | Verdict::RuntimeError)
        {
            let folder = std::env::temp_dir();
            return Err(Error::storage(
                &folder,
                "the disk is full, which may be why the program failed",
            ));
        }
        Ok(Some(Tried { outcome, verdict, detail, repeated }))
    }

    /// Time is judged by what was measured, not by whether the kill came in time.
    fn verdict(&self, outcome: &Outcome, time_limit: Duration) -> (Verdict, String) {
        let too_large = |how| {
            (Verdict::MemoryLimit, format!("{how} the memory limit of {}", self.limits.memory))
        };
        match &outcome.ending {
            Ending::MemoryLimit => too_large("held more than"),
            Ending::OutputLimit => {
                (Verdict::OutputLimit, format!("printed more than {}", self.limits.output))
            }
            ending @ Ending::DiskLimit => (Verdict::OutputLimit, ending.to_string()),
            Ending::Forbidden(act) => (Verdict::RuntimeError, act.clone()),
            ending if outcome.usage.cpu > time_limit || *ending == Ending::CpuLimit => (
                Verdict::TimeLimit,
                format!("used more than {} s of CPU time", time_limit.as_millis() as f64 / 1e3),
            ),
            ending @ Ending::WallLimit { .. } => (Verdict::TimeLimit, ending.to_string()),
            Ending::Exited(0) if compare::matches(self.answer.as_bytes(), &outcome.stdout) => {
                (Verdict::Accepted, String::new())
            }
            Ending::Exited(0) => {
                (Verdict::WrongAnswer, compare::mismatch(self.answer, &outcome.stdout))
            }
            _ if self.runnable.ran_out_of_memory(&outcome.stderr) => {
                too_large("its runtime ran out of memory under")
            }
            ending => (Verdict::RuntimeError, ending.to_string()),
        }
    }
}

/// Whether a run would be TLE for a reason that other runs beside it may have caused.
fn is_doubtful(outcome: &Outcome, time_limit: Duration) -> bool {
    match outcome.ending {
        Ending::Exited(_) | Ending::Signalled(_) => outcome.usage.cpu > time_limit,
        Ending::WallLimit { runnable } => runnable,
        _ => false,
    }
}

impl Tried {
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
        TestResult {
            verdict: self.verdict,
            time_ms: millis(usage.cpu),
            wall_ms: millis(usage.wall),
            memory_kib: usage.memory_bytes / 1024,
            detail: self.detail,
            repeated: self.repeated,
            evidence: self.verdict.is_failure().then(|| Box::new(evidence())),
            ..TestResult::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sandbox::Usage;

    #[test]
    fn only_a_close_call_or_a_starved_run_is_repeated() {
        for (ending, cpu_ms, repeated) in [
            (Ending::Exited(0), 1000, false),
            (Ending::Exited(0), 1001, true),
            (Ending::Signalled(11), 1290, true),
            (Ending::CpuLimit, 1305, false),
            (Ending::MemoryLimit, 1100, false),
            (Ending::WallLimit { runnable: true }, 400, true),
            (Ending::WallLimit { runnable: false }, 0, false),
        ] {
            let usage = Usage { cpu: Duration::from_millis(cpu_ms), ..Usage::default() };
            let outcome = Outcome {
                ending,
                usage,
                stdout: Vec::new(),
                stderr: Vec::new(),
                disk_was_full: false,
            };
            assert_eq!(is_doubtful(&outcome, Duration::from_secs(1)), repeated, "{outcome:?}");
        }
    }
}
