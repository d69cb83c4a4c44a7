//! Whether an input is valid, and which subtasks it is in.

use std::collections::BTreeMap;

pub use super::call::VALIDATED_FILE;

use super::crash::PYTHON_CRASH;
use super::protocol::{KATTIS_ACCEPTED, MAX_MESSAGE_LENGTH, first_line};
use super::{Call, Jury, Reuse, Stdin, Task, TaskProgram, TestSpec};
use crate::config::{Variables, value_in};
use crate::error::Result;
use crate::input::Input;
use crate::input::description::Fit;
use crate::sandbox::{ExecutionStatus, Outcome};
use crate::text::clip;

/// No input is to blame for these.
const PYTHON_SLIPS: [&str; 3] = ["NameError", "ImportError", "ModuleNotFoundError"];
/// Exceptions of Java and C++ that nobody throws to reject an input.
const ACCIDENTS: [&str; 3] = ["IndexOutOfBounds", "NullPointerException", "std::out_of_range"];

/// The programs that an input has to get past.
pub struct Validators {
    /// These have to accept every input.
    pub of_task: Vec<Call>,
    /// These have to accept it too, if it is to be in the subtask with their id.
    pub of_subtasks: BTreeMap<u32, Vec<Call>>,
    /// The exit statuses with which they accept an input.
    pub accepting: &'static [i32],
    /// A line for each validator that cannot be run, with the reason.
    pub unused: Vec<String>,
}

impl Validators {
    /// The calls for the subtask with this `id`. There may be none.
    pub fn of_subtask(&self, id: u32) -> &[Call] {
        self.of_subtasks.get(&id).map_or(&[], Vec::as_slice)
    }
}

impl Default for Validators {
    fn default() -> Self {
        let (of_task, of_subtasks, unused) = Default::default();
        Self { of_task, of_subtasks, accepting: &[0, KATTIS_ACCEPTED], unused }
    }
}

impl Task {
    /// The subtasks that an input can be in although no validator has seen it.
    pub fn unguarded_subtasks(&self) -> Vec<u32> {
        if self.model.knows_structure() || !self.validators.of_task.is_empty() {
            return Vec::new();
        }
        let ids = self.config.subtasks.iter().map(|subtask| subtask.id);
        ids.filter(|&id| self.validators.of_subtask(id).is_empty()).collect()
    }

    /// The validators that may be run on an input which is `like` this test.
    pub fn validators_of<'a>(&'a self, like: &'a TestSpec) -> Vec<&'a Call> {
        let Validators { of_task, of_subtasks, .. } = &self.validators;
        match like.is_examined {
            true => of_task.iter().chain(of_subtasks.values().flatten()).collect(),
            false => like.validators.iter().collect(),
        }
    }
}

/// What is known of a valid input.
#[derive(Clone, Default)]
pub struct Facts {
    pub variables: Variables,
    pub subtasks: Vec<u32>,
    /// For each subtask, what its described constraints or its validator have against the input.
    pub refusals: BTreeMap<u32, String>,
}

impl Jury {
    /// The subtasks of an input that is `like` this test, or why it is not valid. The outer error
    /// is a failure of a validator itself.
    pub fn examine(
        &self,
        input: &Input,
        like: &TestSpec,
        reuse: Reuse,
    ) -> Result<Result<Facts, String>> {
        let Task { validators, config, .. } = &self.task;
        let described = self.task.model.described().map(|it| &it.description);
        let fit = match described.map(|it| it.examine(&input.bytes())).transpose() {
            Ok(fit) => fit,
            Err(cause) => return Ok(Err(cause)),
        };
        let first = if like.is_examined { &validators.of_task } else { &like.validators };
        if let Some(said) = self.objection(first, Stdin::Input(input), &[], reuse)? {
            return Ok(Err(said));
        }
        let mut facts = match fit {
            Some(Fit { variables, refusals }) => Facts { variables, refusals, ..Facts::default() },
            None if !like.is_examined => Facts::default(),
            None => match input.variables(&self.task.variables) {
                Ok(variables) => Facts { variables, ..Facts::default() },
                Err(cause) => return Ok(Err(cause)),
            },
        };
        if !like.is_examined {
            let refusal = like.subtasks.iter().find_map(|id| facts.refusals.get(id).cloned());
            return Ok(refusal.map_or(Ok(Facts { subtasks: like.subtasks.clone(), ..facts }), Err));
        }
        for subtask in &config.subtasks {
            if described.is_some_and(|it| !it.subtasks.contains_key(&subtask.id)) {
                facts
                    .refusals
                    .insert(subtask.id, "no [[subtasks]] entry gives its constraints".into());
            }
            if facts.refusals.contains_key(&subtask.id)
                || !subtask.admits(&value_in(&facts.variables))
            {
                continue;
            }
            let calls = validators.of_subtask(subtask.id);
            match self.objection(calls, Stdin::Input(input), first, reuse)? {
                Some(said) => drop(facts.refusals.insert(subtask.id, said)),
                None => facts.subtasks.push(subtask.id),
            }
        }
        // Where only the subtasks have validators, an input is valid if one of them takes it.
        Ok(match facts.refusals.values().next_back() {
            Some(said) if described.is_none() && first.is_empty() && facts.subtasks.is_empty() => {
                Err(said.clone())
            }
            _ => Ok(facts),
        })
    }

    /// What the first of the `calls` to reject an input has against it. The `earlier` calls have
    /// all accepted this input.
    pub fn objection(
        &self,
        calls: &[Call],
        input: Stdin,
        earlier: &[Call],
        reuse: Reuse,
    ) -> Result<Option<String>> {
        for call in calls {
            let has_parsed_it = earlier.iter().any(|other| other.program == call.program);
            let read = |validator: &TaskProgram, outcome| {
                self.read_objection(validator, call, &outcome, has_parsed_it)
            };
            if let Some(said) = self.run(call, input, reuse, read)? {
                return Ok(Some(said));
            }
        }
        Ok(None)
    }

    fn read_objection(
        &self,
        validator: &TaskProgram,
        call: &Call,
        outcome: &Outcome,
        has_parsed_it: bool,
    ) -> Result<Option<String>> {
        let stderr = validator.stderr(outcome);
        let with = match &call.arguments[..] {
            [] => String::new(),
            arguments => format!(" with `{}`", arguments.join(" ")),
        };
        match outcome.status {
            ExecutionStatus::Exited(status)
                if self.task.validators.accepting.contains(&status)
                    && !validator.has_uncaught_exception(outcome) =>
            {
                Ok(None)
            }
            _ if is_accident(&stderr, has_parsed_it) => {
                Err(validator.error(&format!("crashed{with}"), outcome))
            }
            // A failed `assert` aborts.
            ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(libc::SIGABRT) => {
                // The second run of a validator is a subtask's, which the message names instead.
                let with = if has_parsed_it { "" } else { &with };
                let said = complaint(&stderr, outcome);
                Ok(Some(format!("{}{with} rejects it: {said}", validator.title)))
            }
            _ => Err(validator.failure(outcome)),
        }
    }
}

/// The last line of code in a Python traceback, and the first line of the exception.
fn python_crash(stderr: &str) -> Option<(&str, &str)> {
    let (_, traceback) = stderr.rsplit_once(PYTHON_CRASH)?;
    let lines: Vec<_> =
        traceback.lines().filter(|line| !line.trim().trim_matches(['^', '~']).is_empty()).collect();
    // The frames are indented, and the exception is not.
    let exception = lines.iter().position(|line| !line.starts_with(' '))?;
    Some((lines[..exception].last()?.trim(), lines[exception].trim()))
}

/// The first line of a message, and its last one too, where a parser of arguments puts the cause.
fn first_and_last_line(text: &str) -> String {
    let is_flush_left = |line: &&str| line.starts_with(|c: char| !c.is_whitespace());
    let first = first_line(text);
    match text.lines().rfind(is_flush_left).map(str::trim) {
        Some(last) if last != first => format!("{} … {last}", clip(first, MAX_MESSAGE_LENGTH / 3)),
        _ => first.into(),
    }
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
        None if !stderr.trim().is_empty() => first_and_last_line(stderr),
        None if stdout.trim().is_empty() => format!("it {}", outcome.status),
        None => first_and_last_line(&stdout),
    };
    clip(&said, MAX_MESSAGE_LENGTH)
}
