//! Trying a task's interactor on contestants that send nonsense, say nothing or leave early.
//!
//! The judge plays each contestant from a script. Most scripts are what the reference sent on the
//! same test with something spoilt, so that they get as far into the interactor as a real program.

use Conduct::*;

use super::damage::{
    BINARY, Damage, HUGE, NEGATIVE, WORDS, first_half, replace_first_number, replace_last_number,
};
use super::findings::own_failure;
use crate::error::Result;
use crate::judge::{Judge, RunCache};
use crate::suite::{Test, in_parallel};
use crate::task::Job;

/// What a scripted contestant does, and what the interactor owes it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Conduct {
    /// It exits after its script, and must be rejected.
    Exits,
    /// It stays, and must not be accepted.
    Stays,
    /// It stays, and may be accepted, since only a question is spoilt.
    AsksOddly,
}

#[rustfmt::skip]
const SCRIPTS: [(Damage, Conduct); 17] = [
    (Damage::likely("a program that exits at once", |_| Vec::new()), Exits),
    (Damage::likely("a program that stays silent", |_| Vec::new()), Stays),
    (Damage::likely("a program that exits halfway through", first_half), Exits),
    (WORDS, Stays),
    (BINARY, Stays),
    (Damage::sure("`? one two`", |_| b"? one two\n".into()), Stays),
    (Damage::sure("`! one`", |_| b"! one\n".into()), Stays),
    (Damage::likely("a word as the first number", |it| replace_first_number(it, b"one")), AsksOddly),
    (Damage::likely("30 digits as the first number", |it| replace_first_number(it, HUGE)), AsksOddly),
    (Damage::likely("2000000011 as the first number", |it| replace_first_number(it, b"2000000011")), AsksOddly),
    (Damage::likely("a negative first number", |it| replace_first_number(it, NEGATIVE)), AsksOddly),
    (Damage::likely("0 as the first number", |it| replace_first_number(it, b"0")), AsksOddly),
    (Damage::likely("-1 as the first number", |it| replace_first_number(it, b"-1")), AsksOddly),
    (Damage::likely("a first number just above all others", |it| beyond_the_largest(it, |n| n + 1)), AsksOddly),
    (Damage::likely("a first number well above all others", |it| beyond_the_largest(it, |n| 2 * n + 9)), AsksOddly),
    (Damage::likely("a word as the last number", |it| in_last_line(it, b"one")), Stays),
    (Damage::likely("a negative last number", |it| in_last_line(it, NEGATIVE)), Stays),
];

/// Replaces the first number by what `raise` makes of the largest.
fn beyond_the_largest(sent: &[u8], raise: fn(u128) -> u128) -> Vec<u8> {
    let text = String::from_utf8_lossy(sent);
    let largest = text.split_whitespace().filter_map(|token| token.parse::<u64>().ok()).max();
    replace_first_number(sent, raise(largest.unwrap_or(0).into()).to_string().as_bytes())
}

/// Spoils the last line alone, which is the answer. Any line before it is likely a question.
fn in_last_line(sent: &[u8], new: &[u8]) -> Vec<u8> {
    let start = memchr::memrchr(b'\n', sent.trim_ascii_end()).map_or(0, |at| at + 1);
    [&sent[..start], &replace_last_number(&sent[start..], new)].concat()
}

/// A line for each mistake in the interactor, if the task has one.
pub fn mistakes(judge: &Judge) -> Result<Vec<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let (Some(interactor), Some(form)) =
        (jury.program_for(Job::Interactor)?, &jury.task.interactor)
    else {
        return Ok(Vec::new());
    };
    // The smallest test may need no question at all, and the largest may be slow.
    let mut places = vec![0, suite.tests.len() / 2];
    places.dedup();
    let reference = jury.call_of(Job::Reference).map(|call| jury.key_of(&call)).transpose()?;
    let mut dialogues = Vec::new();
    for test in places.into_iter().filter_map(|place| suite.tests.get(place)) {
        let subject = ("words", reference.as_ref().map(|key| key.hex()), &test.hash);
        let record = || jury.words_of_reference(&test.input, &test.answer);
        let mut words = judge.remembered(|known| known.about(subject), record)?;
        words.resize(form.processes, Vec::new());
        dialogues.push((test, words));
    }
    let try_script = |(damage, conduct): &(Damage, Conduct)| {
        let mut accepted = Vec::new();
        for (test, words) in &dialogues {
            let script: Vec<_> = words.iter().map(|sent| (damage.apply)(sent)).collect();
            let is_right = reference.is_some() && script == *words;
            // Without a reference, there is nothing to spoil a part of.
            if script.concat().is_empty() && !(damage.apply)(b"1 1 1 1\n").is_empty() {
                continue;
            }
            match score(test, &script, *conduct == Exits, judge)? {
                Err(cause) => {
                    return Ok(Some(format!("given {} on {}, {cause}", damage.name, test.name)));
                }
                Ok(score) if score == 1.0 && !is_right => accepted.push(&test.name),
                Ok(_) => {}
            }
        }
        let counts =
            damage.is_never_right || accepted.len() == dialogues.len() && *conduct != AsksOddly;
        let name = accepted.first().filter(|_| counts);
        Ok(name.map(|name| format!("{} accepts {} on {name}", interactor.title, damage.name)))
    };
    Ok(in_parallel(&SCRIPTS, jury, jobs, &|_| {}, try_script)?.into_iter().flatten().collect())
}

/// The score of a contestant that follows the `script`, or what went wrong with the interactor.
fn score(
    test: &Test,
    script: &[Vec<u8>],
    exits: bool,
    judge: &Judge,
) -> Result<Result<f64, String>> {
    let play = || {
        let grade = judge.jury.play_script(script, exits, &test.input, &test.answer)?;
        Ok(grade.map_or(0.0, |grade| grade.score))
    };
    let key = |known: &RunCache| {
        let mut key = known.about_output(test, &[u8::from(exits)]);
        script.iter().fold(&mut key, |key, sent| key.add(sent)).clone()
    };
    own_failure(judge.remembered(key, play))
}
