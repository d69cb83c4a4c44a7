//! A setter's mistakes in the task's own programs, found by trying them.

use std::path::Path;

use super::Checked;
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::grouping::group_by_key;
use crate::judge::Judge;
use crate::language::{Graders, Interface, by_extension};
use crate::report::wording;
use crate::results::{Submission, Verdict};
use crate::store::hash_bytes;
use crate::suite::{Progress, Test, in_parallel};
use crate::task::compare::is_blank_output;
use crate::task::{Answer, Job, Reuse, Task};
use crate::text::file as text_file;
use crate::text::names::name_of;
use crate::text::test_names::ANSWER_EXTENSIONS;
use crate::text::units::counted;

/// A generator of tiny inputs may well give the same one for a few seeds.
const SEEDS_TRIED: u32 = 12;
/// How many tests, with different answers, a checker is given damaged outputs for.
const TESTS_DAMAGED: usize = 6;

/// A way to spoil an answer.
struct Damage {
    name: &'static str,
    apply: fn(&[u8]) -> Vec<u8>,
    /// Otherwise the result may be right by chance, and counts only if it always passes.
    is_never_right: bool,
}

const DAMAGES: [Damage; 8] = [
    Damage { name: "an empty output", apply: |_| Vec::new(), is_never_right: true },
    Damage {
        name: "a line of words",
        apply: |_| b"this is not the answer ?!\n".into(),
        is_never_right: true,
    },
    Damage { name: "binary data", apply: |_| (0..=255).rev().collect(), is_never_right: true },
    Damage { name: "the first half of the answer", apply: first_half, is_never_right: false },
    Damage {
        name: "the answer with more after it",
        apply: |it| [it, b"\n7 extra\n"].concat(),
        is_never_right: false,
    },
    Damage { name: "huge numbers", apply: |it| each_token(it, &[b'9'; 30]), is_never_right: false },
    Damage {
        name: "negative numbers",
        apply: |it| each_token(it, b"-2000000011"),
        is_never_right: false,
    },
    Damage {
        name: "`nan` for every number",
        apply: |it| each_token(it, b"nan"),
        is_never_right: false,
    },
];

fn first_half(answer: &[u8]) -> Vec<u8> {
    let half = &answer[..answer.len() / 2];
    half[..half.iter().rposition(u8::is_ascii_whitespace).unwrap_or(0)].into()
}

fn each_token(answer: &[u8], token: &[u8]) -> Vec<u8> {
    let replace = |piece: &[u8]| match piece.trim_ascii_end().len() {
        0 => piece.to_vec(),
        length => [token, &piece[length..]].concat(),
    };
    answer.split_inclusive(u8::is_ascii_whitespace).flat_map(replace).collect()
}

/// A line for each mistake.
pub fn mistakes(judge: &Judge, wanted: &[Subtask], progress: Progress) -> Result<Vec<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let of_recipes = suite.tests.iter().filter(|test| test.spec.line.is_some());
    let lines = group_by_key(of_recipes, |&test| Some(&test.spec.line.as_ref()?.name));
    let of_line = |tests: &Vec<&Test>| match tests.iter().min_by_key(|it| (it.name.len(), &it.name))
    {
        Some(first) if first.spec.file().is_some() => in_answer(first, judge),
        Some(first) => in_generator(first, judge),
        None => Ok(None),
    };
    let mut found: Vec<_> =
        in_parallel(&lines, jury, jobs, progress, of_line)?.into_iter().flatten().collect();
    let is_empty = |subtask: &&Subtask| suite.tests_of(subtask.id).next().is_none();
    // A folder of tests need not be the whole suite.
    if !lines.is_empty() {
        found.extend(
            wanted.iter().filter(is_empty).map(|it| format!("subtask {} has no test", it.id)),
        );
    }
    if !suite.outside.is_empty() {
        found.push(format!("in no subtask: {}", wording::some_of(&suite.outside, 5)));
    }
    if let Some(checker) = jury.program_for(Job::Checker)? {
        found.extend(against_reference(judge, &checker.title)?);
        let mut tests: Vec<&Test> = Vec::new();
        for test in &suite.tests {
            let is_new =
                tests.iter().all(|other| other.answer.identity() != test.answer.identity());
            if tests.len() < TESTS_DAMAGED && is_new && !is_blank_output(&test.answer.bytes()?) {
                tests.push(test);
            }
        }
        let of_damage = |damage: &Damage| against_damage(damage, &tests, judge, &checker.title);
        found.extend(in_parallel(&DAMAGES, jury, jobs, &|_| {}, of_damage)?.into_iter().flatten());
    }
    // An interactor needs no answers, and a subtask without points is for samples.
    for subtask in
        suite.subtasks.iter().filter(|it| it.points.get() > 0.0 && jury.task.interactor.is_none())
    {
        let answers: Vec<_> =
            suite.tests_of(subtask.id).map(|test| test.answer.identity()).collect();
        if answers.len() > 1 && answers.iter().all(|answer| *answer == answers[0]) {
            found.push(format!(
                "subtask {}: all {} have the same answer, so printing it earns the points",
                subtask.id,
                counted(answers.len(), "test")
            ));
        }
    }
    Ok(found)
}

/// A line for each language whose grader no solution has shown to work.
pub fn untried_graders(task: &Task, checked: &[Checked]) -> Vec<String> {
    let Graders::Files(graders) = &task.graders else { return Vec::new() };
    let language = |name: &str| Some(by_extension(&task.config, Path::new(name))?.0.as_str());
    let passes = |result: &&Submission| {
        result.build.interface == Interface::Function.name()
            && result.tests.iter().any(|test| test.verdict == Verdict::Accepted)
    };
    let results = checked.iter().map(|solution| &solution.result);
    let tried: Vec<_> = results.filter(passes).flat_map(|it| language(&it.name)).collect();
    let line = |language| {
        format!(
            "no solution passes a test with the grader in {language}; a fault in it would cost contestants their points"
        )
    };
    graders
        .languages(&task.config)
        .into_iter()
        .filter(|language| !tried.contains(language))
        .map(line)
        .collect()
}

/// An answer that the setter has written beside an input is the one check on the reference itself.
fn in_answer(test: &Test, judge: &Judge) -> Result<Option<String>> {
    let (Some(input), None) = (test.spec.file(), &judge.jury.task.interactor) else {
        return Ok(None);
    };
    let mut files = ANSWER_EXTENSIONS.iter().map(|extension| input.with_extension(extension));
    let Some(file) = &files.find(|file| file != input && file.is_file()) else { return Ok(None) };
    Ok(match score(test, text_file::read(file)?.as_bytes(), judge)? {
        Ok((1.0, _)) => None,
        Ok((_, cause)) | Err(cause) => {
            Some(format!("{} is wrong by the reference's answer: {cause}", name_of(file)))
        }
    })
}

fn in_generator(test: &Test, judge: &Judge) -> Result<Option<String>> {
    let (jury, spec) = (judge.jury, &test.spec);
    let (Some((generator, seed)), Some(line)) = (spec.generator(), &spec.line) else {
        return Ok(None);
    };
    let is_same = |seed| {
        let run = || {
            let input =
                generator.run(jury, seed, Reuse::Fresh).map_err(|error| spec.blame(error))?;
            Ok(hash_bytes(&input.bytes()) == test.hash)
        };
        // What a command does is not known, so it is always tried.
        let Some(call) = generator.call(seed) else { return run() };
        let subject = (jury.key_of(&call)?.hex(), &test.hash);
        judge.remembered(|known| known.about(subject), run)
    };
    let about = |cause: &str| {
        Ok(Some(format!("{}: `{}` {cause}", line.name, generator.words(seed).join(" "))))
    };
    if !is_same(seed)? {
        return about("is not deterministic: the same seed gave another input");
    }
    // Otherwise the line makes sense even if every seed gives the same input.
    if !generator.names_seed && line.count == 1 {
        return Ok(None);
    }
    for step in 1..=SEEDS_TRIED {
        if !is_same(seed.wrapping_add(step.wrapping_mul(1_000_000_007)) % (1 << 31))? {
            return Ok(None);
        }
    }
    about("ignores its seed; if that is meant, give it neither {seed} nor a count")
}

/// The score, or what went wrong with the checker.
fn score(test: &Test, output: &[u8], judge: &Judge) -> Result<Result<(f64, String), String>> {
    let check =
        || judge.jury.check(&test.input, &test.answer, output).map(|it| (it.score, it.message));
    match judge.remembered(|known| known.about_output(test, output), check) {
        Ok(grade) => Ok(Ok(grade)),
        Err(Error::TaskProgram(cause)) => {
            let (first, last) =
                (cause.lines().next().unwrap_or_default(), cause.lines().skip(1).last());
            Ok(Err(last.map_or(first.into(), |last| format!("{first}: {}", last.trim()))))
        }
        Err(other) => Err(other),
    }
}

fn against_reference(judge: &Judge, checker: &str) -> Result<Option<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let of_test = |test: &Test| {
        let (name, answer): (_, &Answer) = (&test.name, &test.answer);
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
        match score(test, &(damage.apply)(&test.answer.bytes()?), judge)? {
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
