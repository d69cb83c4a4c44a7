//! Why a C or C++ program has failed a test: it is run once more, with sanitizers.

use std::fmt::Write;

use super::Evaluator;
use crate::language::{Runnable, Source, findings};
use crate::results::{Ending, TestResult, Verdict};
use crate::sandbox::{ExecutionStatus, Runner};
use crate::text::clip;

/// Sanitizers need this many times the time and the memory.
const TIME_FACTOR: f64 = 10.0;
const MEMORY_FACTOR: u64 = 6;

/// Which failures are looked into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Debugging {
    Off,
    Crashes,
    /// Wrong answers too.
    Failures,
}

impl Debugging {
    pub fn covers(self, test: &TestResult) -> bool {
        match (self, test.verdict) {
            (Self::Crashes, Verdict::RuntimeError) => test.ending() == Some(Ending::Signal),
            (Self::Failures, Verdict::RuntimeError | Verdict::WrongAnswer | Verdict::Partial) => {
                true
            }
            _ => false,
        }
    }
}

impl Evaluator<'_> {
    /// A few lines with each fault and its line of the `source`. Empty for another language, and if
    /// the run is cut short: the verdict stands without them.
    pub fn diagnose(&self, source: &Source, runner: &mut Runner) -> String {
        let _shared = self.machine.shared();
        let sanitized = match self.jury.builder().ok().and_then(|it| it.sanitized(source)) {
            Some(Ok(runnable)) => runnable,
            Some(Err(cause)) if !crate::interrupt::requested() => {
                return format!("It cannot be built with sanitizers here: {cause}");
            }
            _ => return String::new(),
        };
        let mut request = Evaluator { runnable: &sanitized, ..*self }.request();
        (request.timing, request.keeps_long_stderr) = (None, true);
        request.limits = request.limits.stretched(TIME_FACTOR);
        request.limits.memory_bytes = request.limits.memory_bytes.saturating_mul(MEMORY_FACTOR);
        match self.run_unjudged(runner, &request) {
            Ok(outcome) => describe(&outcome.stderr, &outcome.status, source, &sanitized),
            Err(_) => String::new(),
        }
    }
}

fn describe(
    stderr: &[u8],
    status: &ExecutionStatus,
    source: &Source,
    runnable: &Runnable,
) -> String {
    let Some((file, code)) = source.files().first() else { return String::new() };
    let (code, mut text) = (String::from_utf8_lossy(code), String::new());
    for finding in findings(&String::from_utf8_lossy(stderr), file) {
        let cause = runnable.with_real_names(&finding.cause);
        let _ = match finding.line.and_then(|line| Some((line, code.lines().nth(line - 1)?))) {
            Some((number, line)) => writeln!(
                text,
                "{}:{number}: {cause}\n{number:>5} | {}",
                source.file_name,
                clip(line.trim(), 150)
            ),
            None => writeln!(text, "{cause}"),
        };
    }
    match status {
        _ if !text.is_empty() => text.trim_end().into(),
        ExecutionStatus::Exited(0) | ExecutionStatus::Stopped => {
            "The sanitizers find no fault in this run. They miss unsigned overflow, and \
             variables that are read before they are set."
                .into()
        }
        status => {
            format!(
                "The sanitizers name no fault; with them, the program {}.",
                status.as_predicate()
            )
        }
    }
}
