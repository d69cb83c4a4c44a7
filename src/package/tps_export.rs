//! TPS in the form that `tps export CMS` writes, and that the IOI publishes.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::tps::{self, MODEL, PROBLEM};
use super::{Folder, points, required_files, set_limits};
use crate::config::task::Protocol;
use crate::config::{Combining, Subtask};
use crate::error::Result;
use crate::task::{Answers, Checker, Expectation, Part, Task, TestSpec, Tests};
use crate::text::units::MIB;

#[derive(Deserialize)]
struct Problem {
    code: String,
    task_type: String,
    time_limit: f64,
    /// In bytes.
    memory_limit: f64,
    /// JSON in a string.
    #[serde(default)]
    task_type_params: Option<String>,
}

#[derive(Deserialize)]
struct Written {
    score: f64,
    testcases: Vec<String>,
}

pub fn read(folder: &mut Folder, task: &mut Task) -> Result<()> {
    let problem: Problem = folder.json(PROBLEM)?;
    let is_dialogue = tps::is_dialogue(folder, &problem.task_type)?;
    set_limits(folder, PROBLEM, task, Some(problem.time_limit), problem.memory_limit / MIB as f64)?;
    let text = problem.task_type_params.filter(|text| !text.is_empty());
    let parameters: Map<String, Value> = serde_json::from_str(text.as_deref().unwrap_or("{}"))
        .map_err(|cause| folder.error(PROBLEM, format!("in task_type_params: {cause}")))?;
    let parameter = |name: &str| {
        let value =
            parameters.get(&format!("task_type_parameters_{}_{name}", problem.task_type))?;
        Some(value.as_str().map_or(value.to_string(), String::from)).filter(|it| !it.is_empty())
    };
    task.name = problem.code;
    if parameter("compilation").is_none_or(|how| how != "alone") {
        task.graders = folder.graders(
            &folder.children("graders")?,
            &["grader", "stub"],
            &task.name,
            &task.config,
        )?;
    }
    if is_dialogue {
        let processes = parameter("num_processes").map_or(Ok(1), |number| number.parse());
        let processes =
            processes.map_err(|cause| folder.error(PROBLEM, format!("num_processes: {cause}")))?;
        tps::set_manager(folder, "graders/manager.cpp", processes, task)?;
    } else {
        let names =
            ["io_0_inputfile", "io_1_outputfile"].map(|it| parameter(it).unwrap_or_default());
        task.file_names = required_files(folder, PROBLEM, names)?;
    }
    if let Some(checker) = folder.optional("checker/checker.cpp")? {
        task.checker = Some(Checker::Program(checker, Protocol::Cms));
    }
    let by_test = read_subtasks(folder, task)?;
    let test = |(name, subtasks): (String, Vec<u32>)| {
        let input = vec![Part::File(folder.file(&format!("tests/{name}.in"))?)];
        let answer = task.checker.is_some().then(|| folder.file(&format!("tests/{name}.out")));
        Ok(TestSpec { name, subtasks, input, answer: answer.transpose()?, ..TestSpec::default() })
    };
    task.tests = Tests::Listed(by_test.into_iter().map(test).collect::<Result<_>>()?);

    for verdict in folder.list("solutions")? {
        for name in folder.list(&format!("solutions/{verdict}"))? {
            // The export leaves out the subtasks that are exceptions, so the verdict holds only
            // for some.
            let somewhere = Vec::from_iter(tps::verdicts(&verdict));
            let expectation = match verdict.as_str() {
                MODEL => Expectation::accepted(&task.config.subtasks),
                _ => Expectation { somewhere, ..Expectation::default() },
            };
            let declared = folder.solution("solutions", &format!("{verdict}/{name}"), expectation);
            if verdict == MODEL && declared.obstacle.is_none() {
                task.answers = Answers::Reference(declared.path.clone());
            }
            task.declared.get_or_insert_default().push(declared);
        }
    }
    Ok(())
}

/// Returns the subtasks of each test. Without any, each test is worth the same, as in CMS.
fn read_subtasks(folder: &Folder, task: &mut Task) -> Result<BTreeMap<String, Vec<u32>>> {
    let mut files = folder.children("subtasks")?;
    files.retain(|file| file.ends_with(".json"));
    if files.is_empty() {
        task.config.subtasks =
            vec![Subtask { combining: Combining::Mean, ..Subtask::listed(1, 100.into()) }];
        let names = folder.list("tests")?.into_iter();
        return Ok(names
            .filter_map(|name| Some((name.strip_suffix(".in")?.into(), vec![1])))
            .collect());
    }
    let mut by_test = BTreeMap::<_, Vec<_>>::new();
    task.config.subtasks.clear();
    // The files are named like `00-samples.json`.
    let first = u32::from(!files[0].trim_start_matches("subtasks/").starts_with("00"));
    for (id, file) in (first..).zip(&files) {
        let written: Written = folder.json(file)?;
        task.config.subtasks.push(Subtask::listed(id, points(folder, file, written.score)?));
        for name in written.testcases {
            let subtasks = by_test.entry(name).or_default();
            subtasks.extend((subtasks.last() != Some(&id)).then_some(id));
        }
    }
    Ok(by_test)
}
