//! What is unusual about a task's tests and points, but may be meant.

use crate::config::value_in;
use crate::error::Result;
use crate::judge::Judge;
use crate::report::wording::some_of;
use crate::results::Points;
use crate::task::compare::is_blank_output;

/// How C, Python, Java and JavaScript print a number that is none, in lower case and without a sign.
const NOT_A_NUMBER: [&[u8]; 2] = [b"nan", b"nan(ind)"];
/// The same for infinity. `INF` is left out, since statements ask for it.
const INFINITE: [&[u8]; 3] = [b"inf", b"Inf", b"Infinity"];
/// A test with a larger [`size`](crate::suite::Test::size) is not read to see whether it is blank.
const MAX_BLANK_SIZE: u64 = 1024;

pub fn remarks(judge: &Judge) -> Result<Vec<String>> {
    let Judge { suite, jury, .. } = *judge;
    let (mut empty, mut unanswered, mut not_numbers) = (Vec::new(), Vec::new(), Vec::new());
    for test in &suite.tests {
        if test.size <= MAX_BLANK_SIZE && is_blank_output(&test.read(jury)?.bytes()) {
            empty.push(&test.name);
        }
        let answer = test.answer.bytes()?;
        if jury.task.interactor.is_none() && is_blank_output(&answer) {
            unanswered.push(&test.name);
        } else if has_no_number(&answer) {
            not_numbers.push(&test.name);
        }
    }
    let lists = [
        ("these tests are empty", empty),
        ("the answer to these tests is empty", unanswered),
        ("the answer to these tests has `nan` or `inf` in it", not_numbers),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let mut found: Vec<_> =
        lists.map(|(what, names)| format!("{what}: {}", some_of(&names, 5))).collect();

    let subtasks = &jury.task.config.subtasks;
    let total: Points = subtasks.iter().map(|subtask| subtask.points).sum();
    if total != Points::from(100) {
        found.push(format!("the points of the subtasks add up to {total}, not to 100"));
    }
    // With only some subtasks chosen, the tests that were turned away are not in the suite.
    let is_whole = suite.subtasks.len() == subtasks.len() && suite.outside.is_empty();
    for subtask in subtasks.iter().filter(|it| is_whole && !it.validator_args.is_empty()) {
        let mut fitting = suite.tests.iter().filter(|it| subtask.admits(&value_in(&it.variables)));
        if fitting.all(|test| test.subtasks.contains(&subtask.id)) {
            found.push(format!(
                "subtask {}: with `{}`, the validator turns no test away; does it know these arguments?",
                subtask.id,
                subtask.validator_args.join(" ")
            ));
        }
    }
    Ok(found)
}

fn has_no_number(answer: &[u8]) -> bool {
    let is_no_number = |token: &[u8]| {
        let token = token.strip_prefix(b"-").or(token.strip_prefix(b"+")).unwrap_or(token);
        INFINITE.contains(&token) || NOT_A_NUMBER.iter().any(|it| it.eq_ignore_ascii_case(token))
    };
    memchr::memchr2(b'n', b'N', answer).is_some()
        && answer.split(u8::is_ascii_whitespace).any(is_no_number)
}
