//! The italy_yaml format of CMS, with what task-maker adds to it.

use std::collections::BTreeSet;

use regex_lite::Regex;
use serde::Deserialize;
use serde_json::Value;

use super::cms_gen::{self, Plan, Source};
use super::{
    CRASHES, FAILURES, Folder, check_processes, points, required_files, set_dialogue, set_limits,
};
use crate::config::task::Protocol;
use crate::config::{Combining, Subtask};
use crate::error::Result;
use crate::language::{self, Graders};
use crate::results::Verdict;
use crate::task::{Answers, Checker, Expectation, Job, Part, Task, TestSpec, Tests};
use crate::text::clip;
use crate::text::test_names::codename;

/// Task-maker makes `task.yaml` of this file, which has other defaults.
const ORIGINAL: &str = "task.yaml.orig";
const REFERENCES: [&str; 2] = ["solution", "soluzione"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Settings {
    name: Option<String>,
    time_limit: Option<f64>,
    memory_limit: Option<f64>,
    /// The older names of these three.
    nome_breve: Option<String>,
    timeout: Option<f64>,
    memlimit: Option<f64>,
    #[serde(deserialize_with = "super::text_or_nothing")]
    infile: Option<String>,
    #[serde(deserialize_with = "super::text_or_nothing")]
    outfile: Option<String>,
    output_only: Option<bool>,
    output_only_testcases: Option<String>,
    num_processes: Option<usize>,
    user_io: Option<String>,
    n_input: Option<usize>,
    total_value: Option<f64>,
    score_type: Option<String>,
    score_type_parameters: Option<Value>,
}

impl Settings {
    /// CMS takes the subtasks from here, and leaves gen/GEN unread, only if all three keys are given.
    fn parameters(&self) -> Option<&Value> {
        self.score_type.as_ref().and(self.n_input).and(self.score_type_parameters.as_ref())
    }
}

pub fn read(folder: &mut Folder, task: &mut Task) -> Result<()> {
    let file = if folder.has(ORIGINAL) { ORIGINAL } else { "task.yaml" };
    let settings: Settings = folder.yaml(file)?;
    if settings.output_only == Some(true)
        || settings.output_only_testcases.iter().any(|it| !it.is_empty())
    {
        return Err(folder.refusal(file, "an output-only task"));
    }
    let (Some(seconds), Some(mebibytes)) =
        (settings.time_limit.or(settings.timeout), settings.memory_limit.or(settings.memlimit))
    else {
        return Err(folder.error(file, "`time_limit` and `memory_limit` are needed"));
    };
    set_limits(folder, file, task, Some(seconds), mebibytes)?;
    task.name = settings.name.clone().or(settings.nome_breve.clone()).unwrap_or(folder.name());
    read_programs(folder, file, &settings, task)?;
    let statements = ["statement/statement.pdf", "testo/testo.pdf"];
    task.statement = statements.into_iter().find_map(|name| folder.file(name).ok());

    let mut plan =
        cms_gen::read(folder, &task.config, settings.n_input, settings.parameters().is_some())?;
    let combining = read_scoring(&settings, file == ORIGINAL, &mut plan)
        .map_err(|it| folder.error(file, it))?;
    let first = u32::from(plan.subtasks.first().is_none_or(|samples| samples.points > 0.0));
    task.config.subtasks.clear();
    for (id, subtask) in (first..).zip(&plan.subtasks) {
        task.config.subtasks.push(Subtask {
            combining,
            ..Subtask::listed(id, points(folder, file, subtask.points)?)
        });
    }
    let is_present =
        (0..plan.tests.len()).all(|index| folder.has(&format!("input/input{index}.txt")));
    let mut tests = Vec::new();
    for (index, written) in plan.tests.iter().enumerate() {
        let (input, output) =
            (format!("input/input{index}.txt"), format!("output/output{index}.txt"));
        let input = match &written.source {
            Source::Copy(file) if !is_present => Part::File(folder.file(file)?),
            Source::Run(Some(generator), words) if !is_present => {
                Part::Run(cms_gen::call(folder, Job::Generator, generator, words)?)
            }
            _ => Part::File(folder.file(&input)?),
        };
        let answer = match task.answers {
            _ if task.checker.is_none() => None,
            Answers::Reference(_) if !is_present || !folder.has(&output) => None,
            _ => Some(folder.file(&output)?),
        };
        let holding = (first..).zip(&plan.subtasks).filter(|(_, it)| it.tests.contains(&index));
        tests.push(TestSpec {
            name: codename(index),
            subtasks: holding.map(|(id, _)| id).collect(),
            input: vec![input],
            answer,
            validators: Vec::from_iter(plan.validator(folder, index, &mut task.validators.unused)),
            ..TestSpec::default()
        });
    }
    task.tests = Tests::Listed(tests);

    for place in folder.walk("sol")? {
        let name = &place["sol/".len()..];
        let stem = name.split('.').next().unwrap_or(name);
        let is_part =
            ["grader", "stub", "template", "__init__"].contains(&stem) || name.ends_with("lib.pas");
        let Some(path) = folder.file(&place).ok().filter(|_| !is_part) else { continue };
        if language::by_extension(&task.config, &path).is_none() && !name.ends_with(".sh") {
            continue;
        }
        let mut expectation =
            checks(&folder.text(&place)?, (first..).zip(plan.subtasks.iter().map(|it| &*it.name)));
        if expectation.is_empty() && REFERENCES.contains(&stem) {
            expectation = Expectation::accepted(&task.config.subtasks);
        }
        task.declared.get_or_insert_default().push(folder.solution("sol", name, expectation));
    }
    Ok(())
}

fn read_programs(folder: &Folder, file: &str, settings: &Settings, task: &mut Task) -> Result<()> {
    let program = |stems: &[&str]| folder.program(stems, &task.config);
    if program(&["check/controller", "cor/controller"])?.is_some() {
        return Err(folder.refusal("", "an interactive task with task-maker's controller"));
    }
    let manager = program(&["check/manager", "cor/manager"])?;
    // CMS takes only the first of these, and task-maker either.
    for stem in if manager.is_some() { ["stub", "grader"] } else { ["grader", "stub"] } {
        if matches!(task.graders, Graders::None) {
            task.graders =
                folder.graders(&folder.children("sol")?, &[stem], &task.name, &task.config)?;
        }
    }
    let reference = program(&["sol/solution", "sol/soluzione"])?;
    task.answers = reference.map_or(Answers::GivenOnly, Answers::Reference);
    if let Some(program) = manager {
        let processes = settings.num_processes.unwrap_or(1);
        check_processes(folder, file, processes)?;
        let fifos = match settings.user_io.as_deref() {
            Some("fifo_io") => true,
            Some("std_io") => false,
            _ => file != ORIGINAL && !matches!(task.graders, Graders::None),
        };
        set_dialogue(task, program, processes, fifos);
        return Ok(());
    }
    if let Some(checker) = program(&["check/checker", "cor/correttore"])? {
        task.checker = Some(Checker::Program(checker, Protocol::Cms));
    }
    let name = |written: &Option<String>, default: &str| {
        written.clone().unwrap_or(if file == ORIGINAL { "" } else { default }.into())
    };
    let names = [name(&settings.infile, "input.txt"), name(&settings.outfile, "output.txt")];
    task.file_names = required_files(folder, file, names)?;
    Ok(())
}

/// Gives the `plan` the subtasks of task.yaml, if that has any.
fn read_scoring(
    settings: &Settings,
    is_original: bool,
    plan: &mut Plan,
) -> Result<Combining, String> {
    let (count, parameters) = (plan.tests.len(), settings.parameters());
    let is_ungrouped = plan.subtasks.is_empty();
    // Task-maker needs no parameters beside the type.
    let is_typed = parameters.is_some() || settings.score_type_parameters.is_none();
    let scoring = match settings.score_type.as_deref().filter(|_| is_typed) {
        None if is_ungrouped || is_original && plan.subtasks.len() == 1 => Combining::Mean,
        None | Some("GroupMin" | "min") => Combining::Lowest,
        Some("Sum" | "sum") => Combining::Mean,
        Some("GroupMul") => Combining::Product,
        Some(other) => return Err(format!("the score type {} is not supported", clip(other, 40))),
    };
    let whole = |points| {
        vec![cms_gen::Subtask { points, tests: (0..count).collect(), ..Default::default() }]
    };
    match parameters {
        Some(Value::Number(each)) => {
            plan.subtasks = whole(each.as_f64().unwrap_or_default() * count as f64)
        }
        Some(Value::Array(groups)) => {
            let mut next = 0;
            let mut subtasks = Vec::new();
            for (index, group) in groups.iter().enumerate() {
                let wrong =
                    |cause: String| format!("score_type_parameters: group {}: {cause}", index + 1);
                let (points, tests) = read_group(group, count, &mut next).map_err(wrong)?;
                let known =
                    plan.subtasks.get(index).filter(|_| plan.subtasks.len() == groups.len());
                let name = known.map(|it| it.name.clone()).unwrap_or_default();
                subtasks.push(cms_gen::Subtask { name, points, tests, needs: Vec::new() });
            }
            plan.subtasks = subtasks;
        }
        Some(_) => return Err("`score_type_parameters` is a number or a list".into()),
        None if is_ungrouped => plan.subtasks = whole(settings.total_value.unwrap_or(100.0)),
        None => {}
    }
    Ok(scoring)
}

/// A group is its points, then its tests: the `next` so many, a regular expression, or a list.
fn read_group(
    group: &Value,
    count: usize,
    next: &mut usize,
) -> Result<(f64, BTreeSet<usize>), String> {
    let field = |index: usize, key: &str| group.get(index).or(group.get(key));
    let matching = |is_wanted: &dyn Fn(&str) -> bool| {
        (0..count).filter(|&it| is_wanted(&codename(it))).collect()
    };
    let tests: BTreeSet<_> = match field(1, "testcases") {
        Some(Value::Number(size)) => {
            let size =
                size.as_u64().map(|size| size as usize).filter(|&size| size <= count - *next);
            let start = *next;
            *next += size.ok_or(format!("there are only {count} tests"))?;
            (start..*next).collect()
        }
        Some(Value::String(pattern)) => {
            // Python's `match` holds a pattern to the start of the name alone.
            let pattern =
                Regex::new(&format!("^(?:{pattern})")).map_err(|cause| cause.to_string())?;
            matching(&|name| pattern.is_match(name))
        }
        Some(Value::Array(names)) => matching(&|name| names.iter().any(|listed| listed == name)),
        _ => BTreeSet::new(),
    };
    match field(0, "max_score").and_then(Value::as_f64) {
        Some(points) if !tests.is_empty() => Ok((points, tests)),
        _ => Err("it needs its points and at least one test, like [20, 5]".into()),
    }
}

/// Task-maker's comments, like `@check-wrong-answer: small large*`.
fn checks<'a>(source: &str, subtasks: impl Iterator<Item = (u32, &'a str)> + Clone) -> Expectation {
    let mut expectation = Expectation::default();
    for line in source.lines() {
        let Some((kind, patterns)) = line.split_once("@check-").and_then(|it| it.1.split_once(':'))
        else {
            continue;
        };
        let verdicts = match kind {
            "accepted" => vec![Verdict::Accepted],
            "partial-score" => vec![Verdict::Partial],
            "wrong-answer" => vec![Verdict::WrongAnswer],
            "time-limit-exceeded" | "wall-time-limit-exceeded" => vec![Verdict::TimeLimit],
            "memory-limit-exceeded" | "runtime-error" => CRASHES.into(),
            "zero" => FAILURES.into(),
            _ => continue,
        };
        expectation.looks_at_every_test |=
            verdicts.len() < FAILURES.len() && FAILURES.contains(&verdicts[0]);
        for pattern in patterns.split_whitespace() {
            let pattern = regex_lite::escape(pattern).replace(r"\*", ".*").replace(r"\?", ".");
            let Ok(pattern) = Regex::new(&format!("^{pattern}$")) else { continue };
            let named = subtasks.clone().filter(|(_, name)| pattern.is_match(name));
            expectation.by_subtask.extend(named.map(|(id, _)| (id, verdicts.clone())));
        }
    }
    expectation
}
