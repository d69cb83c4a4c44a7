//! A task's checker and validator in another judge's package.
//!
//! `export/adapter.py` is called as the target expects, and calls the program as that expects.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::contents::Group;
use super::{Contents, Package, Target, validator};
use crate::config::language::EXECUTABLE;
use crate::config::task::Protocol;
use crate::error::{Error, Result};
use crate::language::NamedFile;
use crate::task::crash::{HASKELL_NAME, PYTHON_GUARD};
use crate::task::protocol::KATTIS_ACCEPTED;
use crate::task::validator::VALIDATED_FILE;
use crate::task::{Call, Checker, Comparison, Job, Scoring, TaskProgram, Validators};

const SCRIPT: &str = include_str!("../../export/adapter.py");
const SETTINGS: &str = "SETTINGS: dict[str, Any] = {}";
const PROGRAM: &str = "program";

/// One of the task's programs, in a form that runs without robojudge.
struct Bundle {
    sources: Vec<NamedFile>,
    /// The shell command that makes [`PROGRAM`] of the sources, if they need compiling.
    build: Option<String>,
    /// What that made here.
    executable: Option<Vec<u8>>,
    /// The file to start.
    main: String,
    /// The names of those of the `sources` that it reads as it runs.
    data: Vec<String>,
}

impl Bundle {
    fn of(program: &TaskProgram, contents: &Contents, target: Target) -> Result<Self> {
        let runnable = program.built(contents.jury.builder()?)?;
        let (sources, record) = (program.source.files().to_vec(), &runnable.record);
        let (main, data) = (PROGRAM.into(), program.source.data_files().to_vec());
        Ok(match (record.language.as_str(), runnable.executable()) {
            _ if program.source.has_own_scripts() => {
                let cause = "has its own `build` and `run` scripts, which cannot be exported";
                return Err(Error::TaskProgram(format!("{} {cause}", program.title)));
            }
            (EXECUTABLE, _) => Self {
                executable: Some(sources[0].1.clone()),
                sources: sources[1..].into(),
                build: None,
                main,
                data,
            },
            (_, Some(path)) => {
                let executable =
                    Some(std::fs::read(path).map_err(|cause| Error::storage(path, cause))?);
                Self { sources, build: Some(record.compiler.clone()), executable, main, data }
            }
            ("python3" | "pypy3", None) => {
                Self { main: sources[0].0.clone(), sources, build: None, executable: None, data }
            }
            (language, None) => {
                return Err(Error::TaskProgram(format!(
                    "{} is in {language}, which cannot be exported to {target}; only Python 3 and \
                     languages that compile to one executable can",
                    program.title
                )));
            }
        })
    }

    /// The files that it needs when nothing is compiled.
    fn ready_files(&self) -> Vec<NamedFile> {
        let Some(executable) = &self.executable else { return self.sources.clone() };
        let data = self.sources.iter().filter(|(name, _)| self.data.contains(name)).cloned();
        data.chain([(PROGRAM.into(), executable.clone())]).collect()
    }

    /// As a Kattis program with `build` and `run` scripts.
    fn add_for_kattis(bundle: Option<&Self>, package: &mut Package, folder: &str, settings: Value) {
        let build = bundle.and_then(|bundle| bundle.build.as_deref()).unwrap_or("true");
        package.add_executable(format!("{folder}/build"), format!("#!/bin/sh\n{build}\n"));
        package.add_executable(format!("{folder}/run"), script(settings));
        package.add_all(&format!("{folder}/"), bundle.iter().flat_map(|bundle| &bundle.sources));
        if let Some(Self { build: None, executable: Some(executable), .. }) = bundle {
            package.add_executable(format!("{folder}/{PROGRAM}"), executable.clone());
        }
    }
}

fn script(settings: Value) -> String {
    with_settings(SCRIPT, &settings)
}

/// Fills in the line of a `script` that holds its settings. JSON without `true`, `false` and `null` is Python too.
pub(super) fn with_settings(script: &str, settings: &Value) -> String {
    script.replacen(SETTINGS, &SETTINGS.replace("{}", &settings.to_string()), 1)
}

/// The checker, if it is a program, and the adapter's settings for it. `None` for the white diff.
fn checker(contents: &Contents, target: Target) -> Result<Option<(Option<Bundle>, Value)>> {
    let caller = target.to_string().to_lowercase();
    Ok(match (&contents.task.checker, contents.jury.program_for(Job::Checker)?) {
        (Some(Checker::Program(_, protocol)), Some(program)) => {
            let bundle = Bundle::of(&program, contents, target)?;
            // Where groups give the points, the number that the checker writes is not a share of them.
            let is_scoring = matches!(contents.task.scoring, Scoring::PerSubtask { .. });
            let settings = json!({
                "caller": caller,
                "protocol": protocol.name(),
                "main": bundle.main,
                "arguments": contents.checker_args,
                "is_scoring": u8::from(is_scoring),
                "crash_reports": program.crash_reports(),
                "thread_reports": program.built(contents.jury.builder()?)?.thread_reports(),
                "guard": PYTHON_GUARD,
                "own_name": HASKELL_NAME,
                "data": bundle.data,
            });
            Some((Some(bundle), settings))
        }
        (Some(Checker::Compare(Comparison::Tolerance(tolerance))), _) => {
            Some((None, json!({ "caller": caller, "tolerance": tolerance })))
        }
        (Some(Checker::Tokens), _) => {
            Some((None, json!({ "caller": caller, "token_flags": contents.checker_args })))
        }
        _ => None,
    })
}

/// CMS takes a single executable, so the adapter carries the checker inside it.
pub fn add_cms_checker(package: &mut Package, contents: &Contents) -> Result<()> {
    let Some((bundle, mut settings)) = checker(contents, Target::Cms)? else { return Ok(()) };
    package.add_all("check/source/", bundle.iter().flat_map(|bundle| &bundle.sources));
    let is_native = matches!(contents.task.checker, Some(Checker::Program(_, Protocol::Cms)));
    let checker = match bundle {
        Some(Bundle { executable: Some(executable), data, .. }) if is_native && data.is_empty() => {
            executable
        }
        _ => {
            let in_hex = |(name, bytes): NamedFile| {
                let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                (
                    name,
                    digits
                        .filter_map(|digit| char::from_digit(digit.into(), 16))
                        .collect::<String>()
                        .into(),
                )
            };
            settings["files"] =
                Map::from_iter(bundle.iter().flat_map(Bundle::ready_files).map(in_hex)).into();
            script(settings).into()
        }
    };
    package.add_executable("check/checker", checker);
    Ok(())
}

/// Says whether the package has a checker now.
pub fn add_dmoj_checker(package: &mut Package, contents: &Contents) -> Result<bool> {
    let Some((bundle, settings)) = checker(contents, Target::Dmoj)? else { return Ok(false) };
    // No module that the checker imports can have a hyphen in its name.
    package.add("checker/robojudge-adapter.py", script(settings));
    package.add_all("checker/", bundle.iter().flat_map(|bundle| &bundle.sources));
    if let Some(executable) = bundle.and_then(|bundle| bundle.executable) {
        package.add_executable(format!("checker/{PROGRAM}"), executable);
    }
    Ok(true)
}

/// Kattis compares tokens by itself, so only a program needs this.
pub fn add_kattis_checker(package: &mut Package, contents: &Contents) -> Result<()> {
    if let Some((Some(bundle), settings)) = checker(contents, Target::Kattis)? {
        Bundle::add_for_kattis(Some(&bundle), package, "output_validators/checker", settings);
        // Kattis would run a lone Python file with PyPy, which a setter need not have.
        package.add_executable("graders/lowest/build", "#!/bin/sh\n");
        package.add_executable("graders/lowest/run", include_str!("../../export/kattis/lowest.py"));
    }
    Ok(())
}

/// Adds a folder for each program that validates. Given the flag `subtaskN`, it also holds an input
/// to that subtask. A description gets a folder too, and a task with neither gets one for its constraints.
pub fn add_kattis_validators(package: &mut Package, contents: &Contents) -> Result<()> {
    let (jury, task) = (contents.jury, contents.task);
    let Validators { of_task, of_subtasks, accepting, .. } = &task.validators;
    let all = || of_task.iter().chain(of_subtasks.values().flatten());
    let mut paths = Vec::from_iter(all().map(|call| Some(&call.program)).collect::<BTreeSet<_>>());
    let statuses = [KATTIS_ACCEPTED, KATTIS_ACCEPTED + 1];
    let is_described =
        validator::add(package, contents, "input_validators/described/run", statuses);
    if is_described {
        package.add_executable("input_validators/described/build", "#!/bin/sh\n");
    } else if paths.is_empty() {
        paths.push(None);
    }
    for (path, number) in paths.into_iter().zip(1..) {
        let bundle = |path: &PathBuf| {
            Bundle::of(&*jury.program(Job::Validator, path)?, contents, Target::Kattis)
        };
        let bundle = path.map(bundle).transpose()?;
        let is_its = |call: &&Call| Some(&call.program) == path;
        let describe = |calls: &[Call]| {
            let env = |call: &Call| BTreeMap::from_iter(call.env.clone());
            let calls = calls.iter().filter(is_its);
            Value::from_iter(
                calls.map(|call| json!({ "arguments": call.arguments, "env": env(call) })),
            )
        };
        let subtasks = contents.groups.iter().zip(1..).map(|(Group { subtask, .. }, number)| {
            let constraints: Vec<_> = subtask.constraints.iter().map(|rule| rule.code()).collect();
            let calls = describe(task.validators.of_subtask(subtask.id));
            (format!("subtask{number}"), json!({ "constraints": constraints, "calls": calls }))
        });
        let files = BTreeMap::from_iter(all().filter(is_its).flat_map(|call| call.files.clone()));
        let settings = json!({
            "caller": "validator",
            "main": bundle.as_ref().map_or("", |bundle| &bundle.main),
            "calls": describe(of_task),
            "accepting": accepting,
            "input_file": VALIDATED_FILE,
            "other_files": Vec::from_iter(files.keys().chain(bundle.iter().flat_map(|it| &it.data))),
            "variables": if is_described { &[][..] } else { &task.variables },
            "subtasks": Map::from_iter(subtasks),
        });
        let folder = format!(
            "input_validators/validator{}",
            if number == 1 { String::new() } else { number.to_string() }
        );
        Bundle::add_for_kattis(bundle.as_ref(), package, &folder, settings);
        for (name, path) in files {
            let bytes = std::fs::read(&path).map_err(|cause| Error::in_file(&path, cause))?;
            package.add(format!("{folder}/{name}"), bytes);
        }
    }
    Ok(())
}
