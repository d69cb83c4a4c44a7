//! Kattis's problem package format: the legacy version, and later ones as far as they agree with it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::kattis_data;
use super::kattis_files::{PROBLEM, Problem, Settings, programs};
use super::{CRASHES, FAILURES, Folder, set_limits};
use crate::config::language::Command;
use crate::config::task::{InteractorTable, Protocol};
use crate::config::{self, Config, Subtask};
use crate::error::{Error, Result};
use crate::language::{self, Graders};
use crate::results::{Points, Verdict};
use crate::task::protocol::KATTIS_ACCEPTED;
use crate::task::{Answers, Checker, Declared, Expectation, Task, TimeRule};
use crate::text::clip;
use crate::text::file as text_file;
use crate::text::names::extension;

const PYPY: &str = "pypy3";
/// Packages have submissions in it. In the shipped table, it would make every script of a web
/// page in a student's folder a submission.
const JAVASCRIPT: &str = r#"
extensions = ["js"]
compile = ["node --check {source}"]
run = "node --max-old-space-size={heap} {source}"
version = "node --version"
out_of_memory = ["heap out of memory"]
trivial = ";"
install = "apt install nodejs"
"#;

pub fn read(folder: &mut Folder, task: &mut Task) -> Result<()> {
    let problem: Problem = folder.yaml(PROBLEM)?;
    if let Some(word) = problem.unknown_word() {
        let cause = format!("{:?} is no word of `type` or `validation`", clip(&word, 40));
        return Err(folder.error(PROBLEM, cause));
    }
    let minimises = |it: &Settings| it.objective.as_deref() == Some("min");
    for (is_used, feature) in [
        (problem.says("multi-pass"), "a multi-pass problem"),
        (problem.says("submit-answer"), "an output-only (submit-answer) problem"),
        (problem.grading.iter().chain(&problem.scoring).any(minimises), "a score to minimise"),
        (problem.constants.as_ref().is_some_and(|all| !all.is_empty()), "the key `constants`"),
        (folder.has("static_validator"), "a static validator"),
        (
            !problem.is_legacy() && problem.says("scoring") && !folder.has("data/testdata.yaml"),
            "scoring as in the format's version 2025-09",
        ),
    ] {
        if is_used {
            return Err(folder.refusal(PROBLEM, feature));
        }
    }
    read_limits(folder, &problem, task)?;
    task.checker = Some(Checker::Tokens);
    task.validators.accepting = &[KATTIS_ACCEPTED];
    let is_custom = problem.says("custom") || problem.says("interactive");
    let has_validator =
        folder.has("output_validator") || !programs(folder, "output_validators")?.is_empty();
    if has_validator && !is_custom && problem.is_legacy() {
        let cause =
            "the package has an output validator, but this does not say `validation: custom`";
        return Err(folder.error(PROBLEM, cause));
    }
    if is_custom || has_validator {
        let (program, protocol) = (output_validator(folder)?, Protocol::Kattis);
        task.checker =
            (!problem.says("interactive")).then(|| Checker::Program(program.clone(), protocol));
        task.interactor = task.checker.is_none().then_some(InteractorTable {
            program,
            protocol,
            processes: 1,
            fifos: false,
            has_unknown_fifo_order: false,
        });
    }
    kattis_data::read(folder, &problem, task)?;
    add_javascript(&mut task.config)?;
    let uses_pypy = prefer_pypy(&mut task.config)?;
    task.graders = included_code(folder, &task.config)?;
    let solutions = read_submissions(folder, problem.says("score"), &task.config.subtasks)?;
    task.answers = model_solution(&solutions).map_or(Answers::GivenOnly, Answers::Reference);
    let has_timed_python =
        solutions.iter().any(|it| it.sets_time_limit && extension(&it.path) == "py");
    task.declared = Some(solutions);
    if !uses_pypy && task.time_rule.is_some() && has_timed_python {
        task.notices.push(format!(
            "Kattis runs Python with PyPy, which is not installed (apt install {PYPY}), so the time \
             limit that its Python submissions give may be far too long"
        ));
    }
    Ok(())
}

fn read_limits(folder: &Folder, problem: &Problem, task: &mut Task) -> Result<()> {
    let (limits, wrong) =
        (problem.limits.unwrap_or_default(), |cause| folder.error(PROBLEM, cause));
    let mut fixed = limits.time_limit.map(|seconds| (PROBLEM, seconds));
    // Kattis and DOMjudge keep a limit that has been settled in these files.
    for (file, key) in [(".timelimit", ""), ("domjudge-problem.ini", "timelimit")] {
        if fixed.is_none() && folder.has(file) {
            let text = folder.text(file)?;
            let Some(value) = text.lines().find_map(|line| line.trim().strip_prefix(key)) else {
                continue;
            };
            let seconds = value.trim_matches([' ', '=', '\'', '"']).parse();
            fixed = Some((
                file,
                seconds.map_err(|_| folder.error(file, "a number of seconds belongs here"))?,
            ));
        }
    }
    let (place, seconds) = fixed.unzip();
    set_limits(folder, place.unwrap_or(PROBLEM), task, seconds, limits.memory.unwrap_or(1024.0))?;
    task.config.limits.output =
        format!("{}M", limits.output.unwrap_or(8.0)).parse().map_err(wrong)?;
    let factor =
        limits.time_multiplier.or(limits.time_multipliers.and_then(|it| it.ac_to_time_limit));
    let factor = factor.unwrap_or(if problem.is_legacy() { 5.0 } else { 2.0 });
    if !(0.1..=1000.0).contains(&factor) {
        return Err(wrong(format!("the time multiplier {factor} is not between 0.1 and 1000")));
    }
    let resolution =
        format!("{}s", limits.time_resolution.unwrap_or(1.0)).parse().map_err(wrong)?;
    task.time_rule = fixed.is_none().then_some(TimeRule { factor, resolution });
    Ok(())
}

fn output_validator(folder: &Folder) -> Result<PathBuf> {
    let holder =
        if folder.has("output_validator") { "output_validator" } else { "output_validators" };
    match &programs(folder, holder)?[..] {
        [] => {
            Err(folder
                .error(holder, "problem.yaml asks for a validator of outputs, and none is here"))
        }
        [only] if folder.is_folder(only) || holder.ends_with('s') => folder.entry(only),
        _ if holder.ends_with('s') => Err(folder.refusal(holder, "more than one output validator")),
        _ => folder.entry(holder),
    }
}

/// Kattis runs Python 3 with PyPy, and its time limits count on that. Says whether that is so here.
fn prefer_pypy(config: &mut Config) -> Result<bool> {
    let python = config.languages.get_mut("python3").filter(|_| language::is_installed(PYPY));
    let Some(python) = python else { return Ok(false) };
    let mut pypy = python.clone();
    python.extensions.clear();
    for command in pypy.compile.iter_mut().chain(&mut pypy.run).chain(&mut pypy.version) {
        let text = command.to_string().replacen("python3", PYPY, 1);
        *command = Command::try_from(text).map_err(Error::Internal)?;
    }
    pypy.reads.push("/etc/pypy*".into());
    config.languages.entry(PYPY.into()).or_insert(pypy);
    Ok(true)
}

/// Unless the user's table has a language for it.
fn add_javascript(config: &mut Config) -> Result<()> {
    if language::by_extension(config, "a.js".as_ref()).is_none() {
        let language = text_file::parse_toml(JAVASCRIPT, config::FILE_NAME.as_ref())?;
        config.languages.entry("javascript".into()).or_insert(language);
    }
    Ok(())
}

fn included_code(folder: &Folder, config: &Config) -> Result<Graders> {
    let mut by_language = BTreeMap::new();
    for name in config.languages.keys() {
        let theirs = match name.as_str() {
            PYPY => "python3",
            "cpp03" | "cpp11" => "cpp",
            same => same,
        };
        let places = [theirs, "default"].map(|language| format!("include/{language}"));
        if let Some(place) = places.iter().find(|place| folder.is_folder(place)) {
            by_language.insert(
                name.clone(),
                language::read_folder(&folder.entry(place)?, &folder.boundary)?,
            );
        }
    }
    Ok(Graders::Included(Arc::new(by_language)))
}

/// `is_scored` says that the validator gives scores, of which even the best need not be full.
fn read_submissions(
    folder: &Folder,
    is_scored: bool,
    subtasks: &[Subtask],
) -> Result<Vec<Declared>> {
    use Verdict::{Accepted, Partial, TimeLimit, WrongAnswer};
    let mut solutions = Vec::new();
    let counted = || subtasks.iter().filter(|it| it.points > Points::ZERO).map(|it| it.id);
    let earning = vec![Accepted, Partial];
    for kind in folder.list("submissions")? {
        let rejected = |verdicts: &[Verdict]| (None, vec![verdicts.to_vec()]);
        let (everywhere, somewhere) = match kind.as_str() {
            "accepted" => {
                (Some(if is_scored { earning.clone() } else { vec![Accepted] }), Vec::new())
            }
            "partially_accepted" => {
                (None, vec![earning.clone(), [&FAILURES[..], &[Partial]].concat()])
            }
            "wrong_answer" => rejected(&[WrongAnswer]),
            "time_limit_exceeded" => rejected(&[TimeLimit]),
            "run_time_error" => rejected(&CRASHES),
            "rejected" => rejected(&FAILURES),
            _ => (None, Vec::new()),
        };
        for place in programs(folder, &format!("submissions/{kind}"))? {
            let everywhere = counted().filter_map(|id| Some((id, everywhere.clone()?)));
            let mut expectation =
                Expectation { somewhere: somewhere.clone(), ..everywhere.collect() };
            expectation.earns_nothing = somewhere.len() == 1;
            let grades = expected_grades(&folder.text(&place).unwrap_or_default());
            if grades.len() == counted().count() {
                expectation.by_subtask.extend(counted().zip(grades));
            }
            let mut declared =
                folder.solution("submissions", &place["submissions/".len()..], expectation);
            declared.sets_time_limit = kind == "accepted";
            let files = folder.list(&place).unwrap_or_default();
            if files.iter().chain([&place]).any(|name| extension(name) == "pl") {
                declared.obstacle =
                    Some("to Kattis, .pl is Prolog, which is not in the language table");
            }
            solutions.push(declared);
        }
    }
    Ok(solutions)
}

/// The format names no model solution, so one of the accepted ones stands in. It gives the answers
/// only for inputs that are not the package's tests. C and C++ come first, as they start fastest.
fn model_solution(solutions: &[Declared]) -> Option<PathBuf> {
    let accepted = solutions.iter().filter(|it| it.sets_time_limit && it.obstacle.is_none());
    let rank = |solution: &&Declared| match extension(&solution.path) {
        "c" | "cc" | "cpp" | "cxx" => 0,
        "py" | "sh" => 1,
        "java" => 2,
        _ => 3,
    };
    accepted.min_by_key(rank).map(|solution| solution.path.clone())
}

/// The verdict for each group in a comment like `@EXPECTED_GRADES@ AC AC WA`.
fn expected_grades(source: &str) -> Vec<Vec<Verdict>> {
    let line = source.split_once("@EXPECTED_GRADES@").and_then(|(_, rest)| rest.lines().next());
    let verdicts = |code: &str| match code {
        "AC" => Some(vec![Verdict::Accepted, Verdict::Partial]),
        "RTE" | "MLE" => Some(CRASHES.into()),
        _ => code.parse().ok().map(|verdict| vec![verdict]),
    };
    line.unwrap_or_default().split_whitespace().map_while(verdicts).collect()
}
