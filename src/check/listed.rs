//! The inputs and outputs that a setter lists in `checks/`, to test the validator and the checker.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::Findings;
use super::findings::own_failure;
use crate::error::{Error, Result};
use crate::input::Layout;
use crate::judge::Judge;
use crate::suite::in_parallel;
use crate::task::{Answer, Grade, Reuse, TestSpec};
use crate::text::names::{extension, is_leftover, name_of};
use crate::text::units::counted;
use crate::text::{self, file::read_test};

const CHECKS: &str = "checks";
const INVALID_INPUT: &str = "invalid_input";
const VALID_OUTPUT: &str = "valid_output";
const INVALID_OUTPUT: &str = "invalid_output";
const FOLDERS: [&str; 3] = [INVALID_INPUT, VALID_OUTPUT, INVALID_OUTPUT];

/// How one listed file has fared.
enum Trial {
    AsListed,
    /// The rest of a sentence whose subject is the file.
    Mistake(String),
    /// Its test is not among those that are being checked.
    LeftOut,
}

/// `all_tests` are the task's tests, of which the judge's suite may have only some.
pub fn try_all(judge: &Judge, all_tests: &[Arc<TestSpec>], found: &mut Findings) -> Result<()> {
    let checks = judge.jury.task.root().join(CHECKS);
    let mut files = Vec::new();
    for entry in WalkDir::new(&checks).min_depth(1).max_depth(1).sort_by_file_name() {
        let Ok(entry) = entry else { break };
        let name = name_of(entry.file_name().as_ref());
        match text::nearest(&name, &FOLDERS) {
            Some(folder) if folder == name => {
                files.extend(files_in(entry.path(), folder)?.into_iter().map(|it| (folder, it)))
            }
            Some(folder) => found
                .mistakes
                .push(format!("{} is not read; did you mean {folder}?", name_of(entry.path()))),
            None => {}
        }
    }
    let try_one = |(folder, path): &(&str, PathBuf)| {
        let trial = match *folder {
            INVALID_INPUT => try_input(path, judge),
            _ => try_output(path, *folder == VALID_OUTPUT, all_tests, judge),
        };
        Ok(own_failure(trial)?
            .unwrap_or_else(|cause| Trial::Mistake(format!("is not judged: {cause}"))))
    };
    let mut as_listed = 0;
    for ((_, path), trial) in
        files.iter().zip(in_parallel(&files, judge.jury, judge.jobs, &|_| {}, try_one)?)
    {
        match trial {
            Trial::AsListed => as_listed += 1,
            Trial::Mistake(cause) => found.mistakes.push(format!("{} {cause}", name_of(path))),
            Trial::LeftOut => {}
        }
    }
    if as_listed > 0 {
        let files = counted(as_listed, "file");
        found.remarks.push(format!("accepted or rejected as listed in {CHECKS}/: {files}"));
    }
    Ok(())
}

/// The files to try. In a folder of outputs, an input or an answer that goes with an output is none.
fn files_in(path: &Path, folder: &str) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).min_depth(1).sort_by_file_name() {
        let file = entry.map_err(|cause| Error::walking(path, &cause))?.into_path();
        let name = name_of(file.file_name().unwrap_or_default().as_ref());
        let is_aside = name.starts_with('.') || is_leftover(&name) || extension(&file) == "md";
        files.extend((file.is_file() && !is_aside).then_some(file));
    }
    let outputs: Vec<_> = files.iter().filter(|file| !is_companion(file)).cloned().collect();
    let goes_with =
        |file: &Path, output: &PathBuf| inputs_for(output).contains(&file.with_extension("in"));
    files.retain(|file| {
        folder == INVALID_INPUT
            || !is_companion(file)
            || !outputs.iter().any(|it| goes_with(file, it))
    });
    Ok(files)
}

fn is_companion(path: &Path) -> bool {
    matches!(extension(path), "in" | "ans")
}

/// The part of a file's name before the first dot.
fn test_name(path: &Path) -> String {
    name_of(path.file_name().unwrap_or_default().as_ref()).split('.').take(1).collect()
}

/// The places where the input for an `output` may lie.
fn inputs_for(output: &Path) -> [PathBuf; 2] {
    [output.with_extension("in"), output.with_file_name(format!("{}.in", test_name(output)))]
}

/// An input in a folder like `subtask2` only has to stay out of that subtask.
fn try_input(path: &Path, judge: &Judge) -> Result<Trial> {
    let (jury, task) = (judge.jury, &judge.jury.task);
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let subtask = folder.strip_prefix("subtask").and_then(|id| id.parse::<u32>().ok());
    if let Some(id) = subtask.filter(|id| task.config.subtasks.iter().all(|it| it.id != *id)) {
        return Ok(Trial::Mistake(format!("is for subtask {id}, which the task does not have")));
    }
    let input = jury.read_file(path, Layout::Any)?;
    let Ok(facts) = jury.examine(&input, &task.own_input(&[]), Reuse::Cached)? else {
        return Ok(Trial::AsListed);
    };
    Ok(match facts.subtasks.iter().find(|&&id| subtask.is_none_or(|barred| barred == id)) {
        Some(id) => Trial::Mistake(format!("should be rejected, but is accepted for subtask {id}")),
        None => Trial::AsListed,
    })
}

/// The output `NAME.out` or `NAME.why.out` is for `NAME.in` beside it, or else for the test `NAME`.
fn try_output(
    path: &Path,
    is_valid: bool,
    all_tests: &[Arc<TestSpec>],
    judge: &Judge,
) -> Result<Trial> {
    let (jury, name, inputs) = (judge.jury, &*test_name(path), inputs_for(path));
    if is_companion(path) {
        return Ok(Trial::Mistake(format!(
            "is not tried, as it goes with no output like {name}.out"
        )));
    }
    let grade = if let Some(own) = inputs.iter().find(|input| input.is_file()) {
        let (input, like) = (jury.read_file(own, Layout::Any)?, &jury.task.own_input(&[]));
        if let Err(cause) = jury.examine(&input, like, Reuse::Cached)? {
            return Ok(Trial::Mistake(format!("has an input that is not valid: {cause}")));
        }
        let answer = match own.with_extension("ans") {
            given if given.is_file() => read(&given, judge)?,
            _ => jury.answer(&input, like, Reuse::Cached).map_err(|it| it.about(name_of(own)))?,
        };
        grade(jury.file_of(&input)?, &Answer::new(answer, like), read(path, judge)?, judge)?
    } else if let Some(test) = judge.suite.test(name) {
        grade(&test.input, &test.answer, read(path, judge)?, judge)?
    } else if all_tests.iter().any(|test| test.name == name) {
        return Ok(Trial::LeftOut);
    } else {
        return Ok(Trial::Mistake(format!(
            "has no {name}.in beside it, and no test is called {name}"
        )));
    };
    let Grade { score, message, .. } = grade;
    let said = if message.is_empty() { message } else { format!(": {message}") };
    Ok(match (is_valid, score) {
        (true, 1.0) | (false, 0.0) => Trial::AsListed,
        (true, _) => {
            Trial::Mistake(format!("should be accepted, but gets the score {score}{said}"))
        }
        (false, _) => {
            Trial::Mistake(format!("should be rejected, but gets the score {score}{said}"))
        }
    })
}

/// In an interactive task, the `output` is all that each of the contestant's processes sends.
fn grade(input: &Path, answer: &Answer, output: Vec<u8>, judge: &Judge) -> Result<Grade> {
    let jury = judge.jury;
    let Some(form) = &jury.task.interactor else { return jury.check(input, answer, &output) };
    Ok(jury.play_script(&vec![output; form.processes], true, input, answer)?.unwrap_or_default())
}

fn read(path: &Path, judge: &Judge) -> Result<Vec<u8>> {
    let bytes = read_test(path, judge.jury.task.config.task_limits.output)?;
    Ok(if text::is_from_windows(&bytes) { text::with_plain_lines(bytes) } else { bytes })
}
