//! The verdict of one run, and the line that says why.

use std::path::Path;
use std::time::Duration;

use super::Evaluator;
use crate::error::Result;
use crate::results::Verdict;
use crate::sandbox::{ExecutionStatus, FailedOpen, Outcome};
use crate::task::compare::is_blank_output;
use crate::task::{Conversation, Grade};
use crate::text::clip;
use crate::text::names::name_of;

/// Time is judged by the `time` that counts, not by whether the kill came in time. An error is a
/// failure of the task's checker or interactor. Without an answer, a run that has not failed by
/// itself is SKIPPED.
pub fn of(
    evaluator: &Evaluator,
    outcome: &Outcome,
    conversation: Option<&Conversation>,
    time: Duration,
) -> Result<(Verdict, Grade)> {
    let (limits, time_limit) = (evaluator.limits, evaluator.sandbox_limits().cpu);
    let too_large =
        |how| (Verdict::MemoryLimit, format!("{how} the memory limit of {}", limits.memory));
    let gave_up = || too_large("its runtime ran out of memory under");
    let ran_out_of_memory = evaluator.runnable.ran_out_of_memory(outcome);
    let (verdict, message) = match &outcome.status {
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
        status @ ExecutionStatus::WallLimit { .. } => {
            let cause = conversation.and_then(|conversation| conversation.cause);
            (Verdict::TimeLimit, cause.map_or_else(|| status.to_string(), String::from))
        }
        ExecutionStatus::Exited(0) | ExecutionStatus::Stopped => {
            let grade = grade(evaluator, outcome, conversation)?;
            // In Java and Python, a program goes on to exit with 0 after a thread of it has crashed.
            let crash = evaluator.runnable.uncaught_exception(outcome);
            match crash.filter(|_| outcome.status != ExecutionStatus::Stopped) {
                _ if grade.score == 1.0 => return Ok((Verdict::Accepted, grade)),
                _ if grade.score > 0.0 => return Ok((Verdict::Partial, grade)),
                Some(_) if ran_out_of_memory => gave_up(),
                Some(said) => (Verdict::RuntimeError, format!("a thread crashed: {said}")),
                None if ran_out_of_memory && is_blank_output(&outcome.stdout) => gave_up(),
                None if !evaluator.answer.is_known() => return Ok((Verdict::Skipped, grade)),
                None => return Ok((Verdict::WrongAnswer, grade)),
            }
        }
        _ if ran_out_of_memory => gave_up(),
        status => (Verdict::RuntimeError, status.to_string()),
    };
    Ok((verdict, Grade { message, ..Grade::default() }))
}

fn grade(
    evaluator: &Evaluator,
    outcome: &Outcome,
    conversation: Option<&Conversation>,
) -> Result<Grade> {
    let Evaluator { jury, input, answer, .. } = evaluator;
    if !answer.is_known() {
        return Ok(Grade::default());
    }
    match conversation.map(|conversation| conversation.grade.clone()).transpose()? {
        Some(grade) => jury.check_dialogue(grade, input, answer, &outcome.stdout),
        None => jury.check(input, answer, &outcome.stdout),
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
        _ => {
            let names = &evaluator.jury.task.file_names;
            let place = match &names.input {
                Some(file) if names.required => format!("in {file}"),
                Some(file) => format!("on stdin and in {file}"),
                None => "on stdin".into(),
            };
            format!("it tried to open {name}, which does not exist (the input is {place})")
        }
    }
}
