//! The verdict of one run, and the line that says why.

use std::path::Path;
use std::time::Duration;

use super::{Evaluator, compare};
use crate::results::Verdict;
use crate::sandbox::{ExecutionStatus, FailedOpen, Outcome};
use crate::text::clip;
use crate::text::names::name_of;

/// Time is judged by the `time` that counts, not by whether the kill came in time.
pub fn of(evaluator: &Evaluator, outcome: &Outcome, time: Duration) -> (Verdict, String) {
    let (limits, time_limit) = (evaluator.limits, evaluator.sandbox_limits().cpu);
    let too_large =
        |how| (Verdict::MemoryLimit, format!("{how} the memory limit of {}", limits.memory));
    let gave_up = || too_large("its runtime ran out of memory under");
    let ran_out_of_memory = evaluator.runnable.ran_out_of_memory(outcome);
    match &outcome.status {
        ExecutionStatus::MemoryLimit => too_large("held more than"),
        ExecutionStatus::OutputLimit => {
            (Verdict::OutputLimit, format!("printed more than {}", limits.output))
        }
        status @ ExecutionStatus::DiskLimit => (Verdict::OutputLimit, status.to_string()),
        ExecutionStatus::Forbidden(act) => (Verdict::RuntimeError, act.clone()),
        status if time > time_limit || *status == ExecutionStatus::CpuLimit => (
            Verdict::TimeLimit,
            format!("used more than {} s of CPU time", time_limit.as_millis() as f64 / 1e3),
        ),
        status @ ExecutionStatus::WallLimit { .. } => (Verdict::TimeLimit, status.to_string()),
        ExecutionStatus::Exited(0)
            if compare::matches(evaluator.answer.as_bytes(), &outcome.stdout) =>
        {
            (Verdict::Accepted, String::new())
        }
        // In Java and Python, a program goes on to exit with 0 after a thread of it has crashed.
        ExecutionStatus::Exited(0) => match evaluator.runnable.uncaught_exception(outcome) {
            Some(_) if ran_out_of_memory => gave_up(),
            Some(said) => (Verdict::RuntimeError, format!("a thread crashed: {said}")),
            None if ran_out_of_memory && compare::matches(b"", &outcome.stdout) => gave_up(),
            None => (Verdict::WrongAnswer, compare::mismatch(evaluator.answer, &outcome.stdout)),
        },
        _ if ran_out_of_memory => gave_up(),
        status => (Verdict::RuntimeError, status.to_string()),
    }
}

pub fn failed_open(evaluator: &Evaluator, failure: &FailedOpen) -> String {
    let name = clip(&evaluator.runnable.with_real_names(&name_of(Path::new(&failure.path))), 100);
    match failure {
        FailedOpen { is_missing: false, .. } => {
            format!("it tried to open {name}, which is closed to it")
        }
        FailedOpen { creates: true, .. } => {
            format!("it tried to create {name} in a folder that does not exist")
        }
        _ => format!(
            "it tried to open {name}, which does not exist (the input is on stdin and in {}.in)",
            evaluator.file_stem
        ),
    }
}
