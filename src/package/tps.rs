//! TPS, the Task Preparation System of the IOI, in source form.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use regex_lite::Regex;
use serde::Deserialize;

use super::tps_data::{self, Script};
use super::{CRASHES, FAILURES, Folder, check_processes, points, set_dialogue, set_limits, usable};
use crate::config::Subtask;
use crate::config::task::Protocol;
use crate::error::Result;
use crate::language::{Graders, NamedFile};
use crate::results::Verdict;
use crate::task::{Answers, Call, Checker, Expectation, Job, Task, Tests};
use crate::text::names::{extension, is_header};
use crate::text::{self, clip};

pub const PROBLEM: &str = "problem.json";
const SUBTASKS: &str = "subtasks.json";
pub const MODEL: &str = "model_solution";

#[derive(Deserialize)]
struct Problem {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    time_limit: f64,
    memory_limit: f64,
    has_grader: Option<bool>,
    has_checker: Option<bool>,
    grader_name: Option<String>,
    num_processes: Option<usize>,
    /// Settings for CMS, which TPS only passes on.
    #[serde(default)]
    type_params: BTreeMap<String, serde_json::Value>,
}

#[derive(Deserialize)]
struct Subtasks {
    #[serde(default)]
    global_validators: Vec<String>,
    #[serde(default)]
    subtask_sensitive_validators: Vec<String>,
    subtasks: BTreeMap<String, Written>,
}

#[derive(Deserialize)]
struct Written {
    index: u32,
    score: f64,
    #[serde(default)]
    validators: Vec<String>,
}

#[derive(Deserialize)]
struct Solution {
    verdict: String,
    #[serde(default)]
    except: BTreeMap<String, String>,
}

pub fn read(folder: &mut Folder, task: &mut Task) -> Result<()> {
    if task.origin.unpacked.is_none() {
        folder.boundary.library = shared_headers(&folder.boundary.folder);
    }
    let problem: Problem = folder.json(PROBLEM)?;
    let is_dialogue = is_dialogue(folder, &problem.kind)?;
    set_limits(folder, PROBLEM, task, Some(problem.time_limit), problem.memory_limit)?;
    let is_own = |key: &str| {
        key.contains("_io_") || key.ends_with("_num_processes") && problem.num_processes.is_none()
    };
    if let Some((key, _)) =
        problem.type_params.iter().find(|(key, value)| is_own(key) && *value != "" && *value != 1)
    {
        return Err(folder.refusal(PROBLEM, &format!("{} in `type_params`", clip(key, 80))));
    }
    task.name = problem.name;
    if problem.has_grader != Some(false) {
        let (files, stem) =
            (folder.walk("grader")?, problem.grader_name.unwrap_or("grader".into()));
        // The manager and its headers lie above the folders of the languages.
        let files = Vec::from_iter(files.into_iter().filter(|it| it.matches('/').count() == 2));
        task.graders = folder.graders(&files, &[&stem], &task.name, &task.config)?;
        if matches!(task.graders, Graders::None) {
            return Err(folder.error("grader", format!("there is no grader like cpp/{stem}.cpp")));
        }
    }
    if is_dialogue {
        set_manager(folder, "grader/manager.cpp", problem.num_processes.unwrap_or(1), task)?;
    }
    // Until 2020, TPS had no such key and ran the checker after every manager.
    let is_old = || {
        folder.text("scripts/internal/problem_data.sh").is_ok_and(|it| !it.contains("HAS_CHECKER"))
    };
    if problem.has_checker.unwrap_or_else(|| !is_dialogue || is_old()) {
        task.checker = Some(Checker::Program(folder.file("checker/checker.cpp")?, Protocol::Cms));
    }

    let written: Subtasks = folder.json(SUBTASKS)?;
    let mut subtasks = BTreeMap::new();
    task.config.subtasks.clear();
    for (name, subtask) in &written.subtasks {
        if task.config.subtasks.iter().any(|other| other.id == subtask.index) {
            return Err(
                folder.error(SUBTASKS, format!("two subtasks have the index {}", subtask.index))
            );
        }
        task.config
            .subtasks
            .push(Subtask::listed(subtask.index, points(folder, SUBTASKS, subtask.score)?));
        let sensitive =
            written.subtask_sensitive_validators.iter().map(|it| it.replace("{subtask}", name));
        let lines =
            written.global_validators.iter().chain(&subtask.validators).cloned().chain(sensitive);
        let calls = lines.filter_map(|line| validator(folder, &line, &mut task.validators.unused));
        let calls: Vec<_> = calls.collect();
        task.validators.of_subtasks.insert(subtask.index, calls.clone());
        subtasks.insert(name.clone(), (subtask.index, calls));
    }
    task.config.subtasks.sort_by_key(|subtask| subtask.id);

    let solutions = folder.has("solutions.json").then(|| folder.json("solutions.json"));
    let solutions: BTreeMap<String, Solution> = solutions.transpose()?.unwrap_or_default();
    for (name, solution) in solutions {
        let expected = written.subtasks.iter().filter_map(|(subtask, written)| {
            Some((
                written.index,
                verdicts(solution.except.get(subtask).unwrap_or(&solution.verdict))?,
            ))
        });
        let declared = folder.solution("solution", &name, expected.collect::<Expectation>());
        if solution.verdict == MODEL && declared.obstacle.is_none() {
            task.answers = Answers::Reference(declared.path.clone());
        }
        task.declared.get_or_insert_default().push(declared);
    }

    let script = Script { folder: folder.clone(), subtasks };
    task.tests = match script.present_tests()? {
        Some(tests) => Tests::Listed(tests),
        None if task.why_no_answers().is_some() => {
            let cause = format!("there are no tests, and no {MODEL} to give their answers");
            return Err(folder.error("", cause));
        }
        None if folder.has(tps_data::DATA) || !folder.has("gen/data.py") => {
            Tests::Listed(script.tests(&folder.text(tps_data::DATA)?)?)
        }
        None => {
            let call = Call::new(Job::Generator, folder.file("gen/data.py")?, Vec::new());
            Tests::Printed(call, Box::new(move |text| script.tests(text)))
        }
    };
    Ok(())
}

/// The IOI keeps its tasks beside a checkout of TPS, and they link to its `testlib.h`.
fn shared_headers(package: &Path) -> Option<PathBuf> {
    let tps = package.with_file_name("tps");
    tps.join("tps.sh").is_file().then(|| tps.join("problem-assets"))
}

/// Whether a task of this type has a manager.
pub fn is_dialogue(folder: &Folder, kind: &str) -> Result<bool> {
    match kind {
        "Batch" => Ok(false),
        "Communication" => Ok(true),
        "OutputOnly" => Err(folder.refusal(PROBLEM, "an output-only task")),
        _ => Err(folder.refusal(PROBLEM, &format!("the task type {}", clip(kind, 40)))),
    }
}

/// The task's graders must be known.
pub fn set_manager(folder: &Folder, file: &str, processes: usize, task: &mut Task) -> Result<()> {
    check_processes(folder, PROBLEM, processes)?;
    // No setting says whether a stub takes the names of two FIFOs. Otherwise its only argument is
    // its index.
    let comment = Regex::new(r"//[^\n]*|/\*(?s:.*?)\*/").expect("the pattern is a constant");
    let takes_names = |(_, source): &NamedFile| {
        let code = comment.replace_all(&text::decode(source), "").into_owned();
        code.contains("argv[2]") || code.contains("args[1]")
    };
    let stubs = if let Graders::Files(graders) = &task.graders { &graders.files[..] } else { &[] };
    let stubs = stubs.iter().filter(|(name, _)| !is_header(name));
    let fifos = stubs.min_by_key(|(name, _)| extension(name) != "cpp").is_some_and(takes_names);
    set_dialogue(task, folder.file(file)?, processes, fifos);
    Ok(())
}

/// What a verdict of `solutions.json` allows; `None` if it is unknown.
pub fn verdicts(declared: &str) -> Option<Vec<Verdict>> {
    Some(match declared {
        MODEL | "correct" => vec![Verdict::Accepted],
        "partially_correct" => vec![Verdict::Partial],
        "incorrect" => vec![Verdict::WrongAnswer],
        // The manager notices it, unless the stub has stopped the program first.
        "protocol_violation" => vec![Verdict::WrongAnswer, Verdict::RuntimeError],
        "time_limit" => vec![Verdict::TimeLimit],
        "memory_limit" | "runtime_error" => CRASHES.into(),
        "time_limit_and_runtime_error" => [&[Verdict::TimeLimit][..], &CRASHES].concat(),
        "failed" => [&FAILURES[..], &[Verdict::Partial]].concat(),
        _ => return None,
    })
}

/// A line like `validator.cpp small`. One that cannot be run is added to the `unused`.
fn validator(folder: &Folder, line: &str, unused: &mut Vec<String>) -> Option<Call> {
    let mut arguments = shlex::split(line).filter(|words| !words.is_empty())?;
    let program = folder.file(&format!("validator/{}", arguments.remove(0)));
    usable(program, unused).map(|program| Call::new(Job::Validator, program, arguments))
}
