//! The verdict of one run, and the line that says why.

use std::path::Path;
use std::time::Duration;

use super::{Trial, compare};
use crate::names::name_of;
use crate::results::Verdict;
use crate::sandbox::{Ending, FailedOpen, Outcome};
use crate::text::clip;

/// Time is judged by the `time` that counts, not by whether the kill came in time.
pub fn of(trial: &Trial, outcome: &Outcome, time: Duration) -> (Verdict, String) {
    let (limits, time_limit) = (trial.limits, trial.sandbox_limits().cpu);
    let too_large =
        |how| (Verdict::MemoryLimit, format!("{how} the memory limit of {}", limits.memory));
    let gave_up = || too_large("its runtime ran out of memory under");
    let ran_out_of_memory = trial.runnable.ran_out_of_memory(outcome);
    match &outcome.ending {
        Ending::MemoryLimit => too_large("held more than"),
        Ending::OutputLimit => {
            (Verdict::OutputLimit, format!("printed more than {}", limits.output))
        }
        ending @ Ending::DiskLimit => (Verdict::OutputLimit, ending.to_string()),
        Ending::Forbidden(act) => (Verdict::RuntimeError, act.clone()),
        ending if time > time_limit || *ending == Ending::CpuLimit => (
            Verdict::TimeLimit,
            format!("used more than {} s of CPU time", time_limit.as_millis() as f64 / 1e3),
        ),
        ending @ Ending::WallLimit { .. } => (Verdict::TimeLimit, ending.to_string()),
        Ending::Exited(0) if compare::matches(trial.answer.as_bytes(), &outcome.stdout) => {
            (Verdict::Accepted, String::new())
        }
        // In Java and Python, a program goes on to exit with 0 after a thread of it has crashed.
        Ending::Exited(0) => match trial.runnable.uncaught_exception(outcome) {
            Some(_) if ran_out_of_memory => gave_up(),
            Some(said) => (Verdict::RuntimeError, format!("a thread crashed: {said}")),
            None if ran_out_of_memory && compare::matches(b"", &outcome.stdout) => gave_up(),
            None => (Verdict::WrongAnswer, compare::mismatch(trial.answer, &outcome.stdout)),
        },
        _ if ran_out_of_memory => gave_up(),
        ending => (Verdict::RuntimeError, ending.to_string()),
    }
}

pub fn failed_open(trial: &Trial, failure: &FailedOpen) -> String {
    let name = clip(&trial.runnable.with_real_names(&name_of(Path::new(&failure.path))), 100);
    match failure {
        FailedOpen { is_missing: false, .. } => {
            format!("it tried to open {name}, which is closed to it")
        }
        FailedOpen { creates: true, .. } => {
            format!("it tried to create {name} in a folder that does not exist")
        }
        _ => format!(
            "it tried to open {name}, which does not exist (the input is on stdin and in {}.in)",
            trial.file_stem
        ),
    }
}
