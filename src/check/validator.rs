//! Trying a task's validator on damaged inputs.

use super::Findings;
use super::damage::{
    BINARY, Damage, HUGE, NEGATIVE, first_half, is_number, replace_first_number,
    replace_last_number,
};
use super::findings::own_failure;
use crate::error::Result;
use crate::input::Input;
use crate::judge::Judge;
use crate::suite::in_parallel;
use crate::task::compare::is_blank_output;
use crate::task::{Job, Reuse, Stdin};

/// How many of the smallest tests are damaged.
const TESTS_DAMAGED: usize = 3;

/// These are surely invalid if the task's inputs consist of numbers. The `likely` ones could be
/// valid in a task whose input runs to the end of the file, or whose numbers have no bound.
const DAMAGES: [Damage; 9] = [
    BINARY,
    Damage::sure("a word in place of the first number", |it| replace_first_number(it, b"one")),
    Damage::sure("a word in place of the last number", |it| replace_last_number(it, b"one")),
    Damage::sure("a line of words after the end", |it| [it, b"more words\n"].concat()),
    Damage::likely("a number after the end", |it| [it, b"1\n"].concat()),
    Damage::likely("an empty input", |_| Vec::new()),
    Damage::likely("the first half of the input", first_half),
    Damage::likely("30 digits in place of the last number", |it| replace_last_number(it, HUGE)),
    Damage::likely("-2000000011 in place of the first number", |it| {
        replace_first_number(it, NEGATIVE)
    }),
];

/// A crash is a mistake. So is accepting a sure damage every time; any other gets a remark.
pub fn try_on_damaged_inputs(judge: &Judge, found: &mut Findings) -> Result<()> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let calls = &jury.task.validators.of_task;
    // Beside a description, a validator is given only inputs that have the right layout.
    let (Some(call), None) = (calls.first(), jury.task.model.described()) else { return Ok(()) };
    let validator = &jury.program(Job::Validator, &call.program)?.title;
    let mut tests = Vec::new();
    for test in &suite.tests {
        let bytes = test.read(jury)?.bytes().into_owned();
        tests.extend((!is_blank_output(&bytes)).then_some((&test.name, bytes)));
        if tests.len() == TESTS_DAMAGED {
            break;
        }
    }
    let Some((first, _)) = tests.first() else { return Ok(()) };
    let mut tokens = tests.iter().flat_map(|(_, bytes)| bytes.split(u8::is_ascii_whitespace));
    let is_numeric = tokens.all(|token| token.is_empty() || is_number(token));
    let is_always_accepted = |damage: &Damage| {
        for (name, bytes) in &tests {
            let spoilt = (damage.apply)(bytes);
            if spoilt == *bytes {
                return Ok(Ok(false));
            }
            let input = Input::text(spoilt);
            match own_failure(jury.objection(calls, Stdin::Input(&input), &[], Reuse::Cached))? {
                Ok(None) => {}
                Ok(Some(_)) => return Ok(Ok(false)),
                Err(cause) => return Ok(Err(format!("given {} for {name}, {cause}", damage.name))),
            }
        }
        Ok(Ok(true))
    };
    let results = in_parallel(&DAMAGES, jury, jobs, &|_| {}, is_always_accepted)?;
    let (mut surely_invalid, mut perhaps_valid) = (Vec::new(), Vec::new());
    for (index, (damage, result)) in DAMAGES.iter().zip(results).enumerate() {
        match result {
            Err(failure) => found.mistakes.push(failure),
            Ok(false) => {}
            // Binary data is no input of any task.
            Ok(true) if damage.is_never_right && (is_numeric || index == 0) => {
                surely_invalid.push(damage.name)
            }
            Ok(true) => perhaps_valid.push(damage.name),
        }
    }
    for (names, lines) in
        [(surely_invalid, &mut found.mistakes), (perhaps_valid, &mut found.remarks)]
    {
        if !names.is_empty() {
            lines.push(format!(
                "{validator} accepts damaged copies of {first}: {}",
                names.join("; ")
            ));
        }
    }
    Ok(())
}
