//! Trying a task's checker on the reference's answers, and on damaged ones.

use super::damage::{BINARY, Damage, HUGE, NEGATIVE, WORDS, first_half, is_number, replace_tokens};
use super::findings::own_failure;
use crate::config::task::Protocol;
use crate::error::{Error, Result};
use crate::judge::Judge;
use crate::suite::{Test, in_parallel};
use crate::task::compare::is_blank_output;
use crate::task::{Checker, Job};
use crate::text::units::counted;

/// How many tests, with different answers, a checker is given damaged outputs for.
const TESTS_DAMAGED: usize = 6;

const DAMAGES: [Damage; 9] = [
    Damage::sure("an empty output", |_| Vec::new()),
    WORDS,
    BINARY,
    Damage::likely("the first half of the answer", first_half),
    Damage::likely("the answer with more after it", |it| [it, b"\n7 extra\n"].concat()),
    Damage::likely("huge numbers", |it| replace_tokens(it, HUGE, |_| true)),
    Damage::likely("negative numbers", |it| replace_tokens(it, NEGATIVE, |_| true)),
    Damage::likely("`nan` for every number", |it| replace_tokens(it, b"nan", |_| true)),
    // This gets past a first word like YES, which the others do not.
    Damage::likely("a word for every number", |it| replace_tokens(it, b"one", is_number)),
];

/// A line for each mistake in the checker, if the task has one that is a program.
pub fn mistakes(judge: &Judge) -> Result<Vec<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let Some(checker) = jury.program_for(Job::Checker)? else { return Ok(Vec::new()) };
    let mut found = Vec::from_iter(against_reference(judge, &checker.title)?);
    let mut tests: Vec<&Test> = Vec::new();
    for test in &suite.tests {
        let is_new = tests.iter().all(|other| other.answer.identity() != test.answer.identity());
        if tests.len() < TESTS_DAMAGED && is_new && !is_blank_output(&test.answer.bytes()?) {
            tests.push(test);
        }
    }
    let of_damage = |damage: &Damage| against_damage(damage, &tests, judge, &checker.title);
    found.extend(in_parallel(&DAMAGES, jury, jobs, &|_| {}, of_damage)?.into_iter().flatten());
    if !found.is_empty()
        && let Some(protocol) = fitting_protocol(judge, &tests)?
    {
        // The other findings all follow from this one.
        let name = protocol.name();
        found.truncate(1);
        found.push(format!(
            "{} behaves like one for the {name} protocol; if it is, write protocol = \"{name}\"",
            checker.title
        ));
    }
    Ok(found)
}

/// The score with the message, or what went wrong with the checker.
pub fn score(test: &Test, output: &[u8], judge: &Judge) -> Result<Result<(f64, String), String>> {
    let check =
        || judge.jury.check(&test.input, &test.answer, output).map(|it| (it.score, it.message));
    own_failure(judge.remembered(|known| known.about_output(test, output), check))
}

/// Another protocol under which the checker accepts the answers of these `tests` and rejects
/// nonsense, if it does not do so under its own.
fn fitting_protocol(judge: &Judge, tests: &[&Test]) -> Result<Option<Protocol>> {
    let Some(Checker::Program(path, declared)) = &judge.jury.task.checker else { return Ok(None) };
    let fits = |protocol| {
        for test in tests {
            let answer = test.answer.bytes()?.into_owned();
            for (output, right) in [(answer, 1.0), (Vec::new(), 0.0), ((WORDS.apply)(b""), 0.0)] {
                let grade =
                    judge.jury.run_checker(path, protocol, &test.input, &test.answer, &output);
                // A checker that is written for the protocol may still fail on nonsense.
                if !own_failure(grade)?.map_or(right == 0.0, |grade| grade.score == right) {
                    return Ok(false);
                }
            }
        }
        Ok::<_, Error>(true)
    };
    if fits(*declared)? {
        return Ok(None);
    }
    for protocol in [Protocol::Testlib, Protocol::Cms, Protocol::Kattis] {
        if protocol != *declared && fits(protocol)? {
            return Ok(Some(protocol));
        }
    }
    Ok(None)
}

fn against_reference(judge: &Judge, checker: &str) -> Result<Option<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let of_test = |test: &Test| {
        let Test { name, answer, .. } = test;
        Ok(match score(test, &answer.bytes()?, judge)? {
            Ok((1.0, _)) => None,
            Ok((score, message)) => Some(format!(
                "{checker} rejects the reference's answer to {name}, with the score {score}: {message}"
            )),
            Err(cause) => Some(format!("on the reference's answer to {name}, {cause}")),
        })
    };
    let mut failures =
        in_parallel(&suite.tests, jury, jobs, &|_| {}, of_test)?.into_iter().flatten();
    Ok(failures.next().map(|first| match failures.count() {
        0 => first,
        more => format!("{first} (and so on {})", counted(more, "more test")),
    }))
}

fn against_damage(
    damage: &Damage,
    tests: &[&Test],
    judge: &Judge,
    checker: &str,
) -> Result<Option<String>> {
    let mut accepted = Vec::new();
    for test in tests {
        let answer = test.answer.bytes()?;
        let spoilt = (damage.apply)(&answer);
        if spoilt == *answer {
            continue;
        }
        match score(test, &spoilt, judge)? {
            Err(cause) => {
                return Ok(Some(format!("given {} for {}, {cause}", damage.name, test.name)));
            }
            Ok((score, _)) if score == 1.0 || score > 0.0 && damage.is_never_right => {
                accepted.push(&test.name)
            }
            Ok(_) => {}
        }
    }
    let counts = damage.is_never_right || accepted.len() == tests.len();
    Ok(accepted
        .first()
        .filter(|_| counts)
        .map(|name| format!("{checker} accepts {} for {name}", damage.name)))
}
