//! A setter's mistakes in the task's own programs, found by trying them.

use std::path::Path;
use std::sync::Arc;

use super::{Checked, Findings, checker, interactor, listed, remarks, validator};
use crate::config::Subtask;
use crate::error::Result;
use crate::grouping::group_by_key;
use crate::judge::Judge;
use crate::language::{Graders, Interface, by_extension};
use crate::report::wording;
use crate::results::{Submission, Verdict};
use crate::store::hash_bytes;
use crate::suite::{Progress, Test, in_parallel};
use crate::task::{Reuse, Task, TestSpec};
use crate::text::file as text_file;
use crate::text::names::name_of;
use crate::text::test_names::ANSWER_EXTENSIONS;
use crate::text::units::counted;

/// A generator of tiny inputs may well give the same one for a few seeds.
const SEEDS_TRIED: u32 = 12;

/// Looks for every kind of mistake. `all_tests` are the task's tests, of which the judge's suite may have only some.
pub fn examine_task(
    judge: &Judge,
    wanted: &[Subtask],
    all_tests: &[Arc<TestSpec>],
    progress: Progress,
) -> Result<Findings> {
    let mut found = Findings {
        mistakes: in_suite(judge, wanted, progress)?,
        remarks: remarks::remarks(judge)?,
    };
    validator::try_on_damaged_inputs(judge, &mut found)?;
    found.mistakes.extend(checker::mistakes(judge)?);
    found.mistakes.extend(interactor::mistakes(judge)?);
    listed::try_all(judge, all_tests, &mut found)?;
    Ok(found)
}

/// A line for each mistake in the recipes, the tests and their division into subtasks.
fn in_suite(judge: &Judge, wanted: &[Subtask], progress: Progress) -> Result<Vec<String>> {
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
    for Subtask { id, .. } in wanted.iter().filter(|it| suite.tests_of(it.id).next().is_none()) {
        match suite.refusals.get(id) {
            Some(_) => found.push(suite.why_empty(*id, "")),
            // A folder of tests need not be the whole suite.
            None if lines.is_empty() => {}
            None => found.push(format!("subtask {id} has no test")),
        }
    }
    if !suite.outside.is_empty() {
        found.push(format!("in no subtask: {}", wording::some_of(&suite.outside, 5)));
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
    Ok(match checker::score(test, text_file::read(file)?.as_bytes(), judge)? {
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
