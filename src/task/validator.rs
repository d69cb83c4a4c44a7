//! Whether an input is valid, and which subtasks it is in.

use std::collections::BTreeMap;

use super::input::Form;
use super::jury::Machinery;
use super::protocol::{KATTIS_ACCEPTED, MAX_MESSAGE_LENGTH, PYTHON_CRASH, first_line};
use super::{Input, Jury, Reuse, Variables, value_in};
use crate::error::Result;
use crate::sandbox::{ExecutionStatus, Outcome, Request, Role};
use crate::text::clip;

/// No input is to blame for these.
const PYTHON_SLIPS: [&str; 3] = ["NameError", "ImportError", "ModuleNotFoundError"];
/// Exceptions of Java and C++ that nobody throws to reject an input.
const ACCIDENTS: [&str; 3] = ["IndexOutOfBounds", "NullPointerException", "std::out_of_range"];

/// What is known of a valid input.
#[derive(Clone, Default)]
pub struct Facts {
    pub variables: Variables,
    pub subtasks: Vec<u32>,
    /// What the validator said against it with each subtask's arguments.
    pub(super) refusals: BTreeMap<u32, String>,
}

impl Jury {
    /// The subtasks of an input, or why it is not valid. The outer error is a failure of the
    /// validator itself.
    pub fn examine(&self, input: &Input, reuse: Reuse) -> Result<Result<Facts, String>> {
        if let Some(said) = self.validate(input, &[], reuse)? {
            return Ok(Err(said));
        }
        let variables = match &input.0 {
            Form::Instance(instance) => instance.variables(),
            Form::Text(bytes, _) => match first_numbers(bytes, &self.task.variables) {
                Ok(variables) => variables,
                Err(cause) => return Ok(Err(cause)),
            },
        };
        let mut facts = Facts::default();
        let subtasks = self.task.config.subtasks.iter();
        for subtask in subtasks.filter(|subtask| subtask.admits(&value_in(&variables))) {
            let arguments = Some(&subtask.validator_args).filter(|arguments| !arguments.is_empty());
            match arguments.map(|arguments| self.validate(input, arguments, reuse)).transpose()? {
                Some(Some(said)) => drop(facts.refusals.insert(subtask.id, said)),
                _ => facts.subtasks.push(subtask.id),
            }
        }
        Ok(Ok(Facts { variables, ..facts }))
    }

    /// What the validator has against an input, if anything.
    fn validate(
        &self,
        input: &Input,
        arguments: &[String],
        reuse: Reuse,
    ) -> Result<Option<String>> {
        let (Form::Text(bytes, known), Some(validator)) = (&input.0, self.validator()?) else {
            return Ok(None);
        };
        let key = || Ok(validator.key().add_value(&arguments).add(bytes).clone());
        let said = self.step(reuse, key, || {
            let Machinery { builder, runners, .. } = self.machinery()?;
            let input = Some(self.file_of(bytes, known)?.into());
            let outcome = runners.run(
                Role::Jury,
                &Request { input, ..validator.request(builder, arguments)? },
                || reuse.is_wanted(),
            )?;
            let stderr = validator.stderr(&outcome);
            match outcome.status {
                ExecutionStatus::Exited(0 | KATTIS_ACCEPTED)
                    if !validator.has_uncaught_exception(&outcome) =>
                {
                    Ok(Vec::new())
                }
                // With a subtask's arguments, it gets only inputs that it has accepted without.
                _ if is_accident(&stderr, !arguments.is_empty()) => {
                    let with =
                        (!arguments.is_empty()).then(|| format!(" with `{}`", arguments.join(" ")));
                    Err(validator.error(&format!("crashed{}", with.unwrap_or_default()), &outcome))
                }
                // A failed `assert` aborts.
                ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(libc::SIGABRT) => {
                    let said = complaint(&stderr, &outcome);
                    Ok(format!("rejects it: {said}").into())
                }
                _ => Err(validator.failure(&outcome)),
            }
        })?;
        Ok((!said.is_empty())
            .then(|| format!("{} {}", validator.title, String::from_utf8_lossy(&said))))
    }
}

fn first_numbers(input: &[u8], names: &[String]) -> Result<Variables, String> {
    let mut tokens = input.split(u8::is_ascii_whitespace).filter(|token| !token.is_empty());
    let read = |name: &String| {
        let token = tokens.next().ok_or_else(|| format!("it ends before the variable {name}"))?;
        let token = String::from_utf8_lossy(&token[..token.len().min(40)]);
        let value = token.parse().map_err(|_| {
            format!(
                "the variable {name} is {:?}, which is not a whole number of 64 bits",
                clip(&token, 30)
            )
        })?;
        Ok((name.clone(), value))
    };
    names.iter().map(read).collect()
}

/// The last line of code in a Python traceback, and the exception.
fn python_crash(stderr: &str) -> Option<(&str, &str)> {
    let lines = stderr.lines().map(str::trim).skip_while(|line| *line != PYTHON_CRASH);
    let mut lines: Vec<_> =
        lines.filter(|line| !line.trim_matches(['^', '~']).is_empty()).collect();
    let exception = lines.pop()?;
    Some((lines.pop()?, exception))
}

/// Whether a validator ended in an exception that its author did not ask for. Most may also come
/// of reading a damaged input, unless that `is_known_to_parse`.
fn is_accident(stderr: &str, is_known_to_parse: bool) -> bool {
    let is_meant = |line: &str| line.starts_with("AssertionError") || line.contains("raise ");
    match python_crash(stderr) {
        Some(_) if is_known_to_parse => !stderr.lines().any(is_meant),
        Some((_, exception)) => PYTHON_SLIPS.iter().any(|slip| exception.starts_with(slip)),
        None => is_known_to_parse && ACCIDENTS.iter().any(|sign| stderr.contains(sign)),
    }
}

/// Why a validator rejects an input, in one line.
pub fn complaint(stderr: &str, outcome: &Outcome) -> String {
    let stdout = String::from_utf8_lossy(&outcome.stdout);
    let said = match python_crash(stderr) {
        // Without a message of its own, the line that failed says the most.
        Some((code, "AssertionError")) => format!("failed `{code}`"),
        Some((_, exception)) => exception.trim_start_matches("AssertionError: ").into(),
        None if !stderr.trim().is_empty() => first_line(stderr).into(),
        None if stdout.trim().is_empty() => format!("it {}", outcome.status),
        None => first_line(&stdout).into(),
    };
    clip(&said, MAX_MESSAGE_LENGTH)
}
