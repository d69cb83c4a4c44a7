//! From a `judge.toml` to a [`Task`]: the one that its `[task]` describes, or else the built-in one.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;

use super::{
    Answers, Call, Checker, Comparison, GENERATORS, Job, Origin, SOLUTIONS, Task, Tests, Validators,
};
use crate::config::task::{CheckerTable, InteractorTable, Protocol, TaskTable};
use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::input::{Described, InputModel};
use crate::language::{GraderFiles, Graders};
use crate::robots;
use crate::sandbox::FileNames;
use crate::text;
use crate::text::names::name_of;

impl Task {
    /// The `judge.toml` that `--task PATH` means.
    pub fn file_at(path: &Path) -> Result<PathBuf> {
        let about = path.metadata().map_err(|cause| Error::in_file(path, cause))?;
        let file = if about.is_dir() { path.join(config::FILE_NAME) } else { path.into() };
        Ok(file)
    }

    /// The task of a `judge.toml`; without one, the built-in task as it is shipped.
    pub fn load(file: Option<&Path>) -> Result<Self> {
        let mut config = Config::load(file)?;
        let mut task = match (config.task.take(), &config.input) {
            (Some(table), Some(_)) if !table.variables.is_empty() => {
                let cause = "[input] names every value already, so leave out `variables`";
                return Err(config.mistake(table.variables[0].span().start, cause));
            }
            (Some(table), _) => Self::from_table(table, config)?,
            (None, Some(input)) => {
                let cause = "[input] describes a task of your own, so add a [task] with its `name`. To \
                             describe a package, give this file as --config beside --task";
                return Err(config.mistake(input.format.span().start, cause));
            }
            (None, None) => Self::robots(config),
        };
        match task.config.input {
            Some(_) => {
                task.describe_input(&Vec::from_iter(task.config.subtasks.iter().map(|it| it.id)))?
            }
            None => task.config.check_variables(&task.variables)?,
        }
        let has_args = |subtask: &&config::Subtask| !subtask.validator_args.is_empty();
        match task.config.subtasks.iter().find(has_args) {
            Some(subtask) if task.validators.of_task.is_empty() => Err(Error::in_file(
                file.unwrap_or(Path::new(config::FILE_NAME)),
                format!(
                    "subtask {} has `validator_args`, but [task] names no `validator`",
                    subtask.id
                ),
            )),
            _ => Ok(task),
        }
    }

    /// Takes on the `[input]` of its configuration. A new input can be only in the `open` subtasks.
    pub fn describe_input(&mut self, open: &[u32]) -> Result<()> {
        if let Some(table) = &self.config.input {
            let described = Described::load(table, &self.config, open)?;
            self.variables = described.description.variable_names();
            self.notices.extend(described.doubts());
            self.model = InputModel::Described(described.into());
        }
        Ok(())
    }

    /// The built-in task, with the limits, subtasks and languages of `config`.
    pub fn robots(config: Config) -> Self {
        Self {
            model: InputModel::Robots,
            variables: robots::Sizes::NAMES.map(String::from).into(),
            tests: Tests::Recipes { allows_commands: true },
            answers: Answers::Proved,
            graders: Graders::Optional(&robots::PUTAWAY),
            file_names: FileNames {
                input: Some("robots.in".into()),
                output: Some("robots.out".into()),
                required: false,
            },
            kit: Some(&robots::export::KIT),
            shipped: robots::shipped::files,
            ..Self::new("robots".into(), config)
        }
    }

    fn from_table(table: TaskTable, config: Config) -> Result<Self> {
        let file = |path: &Option<Spanned<PathBuf>>| {
            path.as_ref()
                .map(|path| existing(&config, path.as_ref(), path.span().start))
                .transpose()
        };
        let mut variables = Vec::new();
        for variable in &table.variables {
            let name = &variable.as_ref().0;
            if variables.contains(name) {
                return Err(
                    config.mistake(variable.span().start, format!("{name} stands here twice"))
                );
            }
            variables.push(name.clone());
        }
        let interactor = table.interactor.as_ref().map(|written| {
            let program = existing(&config, &written.as_ref().program, written.span().start)?;
            Ok::<_, Error>(InteractorTable { program, ..written.as_ref().clone() })
        });
        let interactor = interactor.transpose()?;
        let checker = match table.checker.as_ref().map(|it| (it.as_ref(), it.span().start)) {
            None => interactor.is_none().then_some(Checker::Compare(Comparison::WhiteDiff)),
            Some((_, at))
                if interactor.as_ref().is_some_and(|it| it.protocol != Protocol::Testlib) =>
            {
                let cause = "only a testlib interactor writes an output for a checker to read";
                return Err(config.mistake(at, cause));
            }
            Some((CheckerTable::Tolerance(tolerance), _)) => {
                Some(Checker::Compare(Comparison::Tolerance(*tolerance)))
            }
            Some((CheckerTable::Program(path, protocol), at)) => {
                Some(Checker::Program(existing(&config, path, at)?, *protocol))
            }
        };
        if let Some(output) =
            table.output.as_ref().filter(|it| Some(it.as_ref()) == table.input.as_ref())
        {
            return Err(config.mistake(output.span().start, "the input has this name already"));
        }
        let file_names = FileNames {
            input: table.input.map(|name| name.0),
            output: table.output.map(|name| name.into_inner().0),
            required: false,
        };
        let graders = table.graders.as_ref().map(|folder| graders(&config, folder, &table.name.0));
        let (reference, validator) = (file(&table.reference)?, file(&table.validator)?);
        let task = Self {
            variables,
            answers: reference.map_or(Answers::GivenOnly, Answers::Reference),
            validators: validator.map(|path| validators(&path, &config)).unwrap_or_default(),
            statement: file(&table.statement)?,
            graders: graders.transpose()?.unwrap_or_default(),
            checker,
            // In a dialogue, the input is the interactor's secret.
            file_names: if interactor.is_some() { FileNames::default() } else { file_names },
            interactor,
            ..Self::new(table.name.0, config)
        };
        Ok(Self { origin: origin(&task), ..task })
    }
}

/// The validator at `path` is run without arguments, and again with those of each subtask.
fn validators(path: &Path, config: &Config) -> Validators {
    let calls = |arguments: &[String]| {
        vec![Call::new(Job::Validator, path, arguments.into()).with_named_files(config.root())]
    };
    let subtasks = config.subtasks.iter().filter(|subtask| !subtask.validator_args.is_empty());
    let of_subtasks = subtasks.map(|it| (it.id, calls(&it.validator_args))).collect();
    Validators { of_task: calls(&[]), of_subtasks, ..Validators::default() }
}

/// Its programs are named as private one by one, because they need not lie in its folder.
fn origin(task: &Task) -> Origin {
    let (root, path) = (task.root(), task.config.file.clone());
    let program = |job| task.program(job).map(Path::to_owned);
    let mut private = vec![root.join("."), root.join(GENERATORS)];
    private.extend([Job::Reference, Job::Checker, Job::Interactor].into_iter().filter_map(program));
    private.extend(task.validators.of_task.iter().map(|call| call.program.clone()));
    private.extend(path.clone());
    let own_solutions = program(Job::Reference).into_iter().chain([root.join(SOLUTIONS)]).collect();
    Origin { path, private, own_solutions, ..Origin::default() }
}

/// The file that is `written` at this place of the configuration.
fn existing(config: &Config, written: &Path, at: usize) -> Result<PathBuf> {
    let path = config.root().join(written);
    if path.is_file() {
        return Ok(path);
    }
    let cause = match path.is_dir() {
        true => format!("{} is a folder; name a file", name_of(&path)),
        false => no_such_file(&path),
    };
    Err(config.mistake(at, cause))
}

/// Also suggests a file beside it with much the same name.
pub(super) fn no_such_file(path: &Path) -> String {
    if path.as_os_str().as_encoded_bytes().contains(&b'\\') {
        return format!("there is no file {}; write / between folders", name_of(path));
    }
    let listing = fs::read_dir(path.with_file_name(".")).into_iter().flatten().flatten();
    let names: Vec<_> = listing.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let same_stem =
        names.iter().copied().find(|name| Path::new(name).file_stem() == path.file_stem());
    let hint = same_stem
        .or_else(|| text::nearest(&wanted, &names))
        .map(|name| format!("; did you mean {name}?"));
    format!("there is no file {}{}", name_of(path), hint.unwrap_or_default())
}

fn graders(config: &Config, written: &Spanned<PathBuf>, task: &str) -> Result<Graders> {
    let folder = config.root().join(written.as_ref());
    let mistake = |cause: String| {
        config.mistake(written.span().start, format!("{}: {cause}", name_of(&folder)))
    };
    let listing =
        fs::read_dir(&folder).map_err(|cause| mistake(format!("{cause}; name a folder")))?;
    let mut files = Vec::new();
    for path in listing.flatten().map(|entry| entry.path()).filter(|path| path.is_file()) {
        let name = name_of(path.file_name().unwrap_or_default().as_ref());
        if name.starts_with(['.', '-']) {
            continue;
        }
        GraderFiles::check_room(&files, &path).map_err(mistake)?;
        files.push((name, fs::read(&path).map_err(|cause| Error::in_file(&path, cause))?));
    }
    files.sort();
    let graders = GraderFiles { module: task.replace('-', "_"), folder: folder.clone(), files };
    if graders.languages(config).is_empty() {
        return Err(mistake("there is no grader here, such as grader.cpp".into()));
    }
    Ok(Graders::Files(Arc::new(graders)))
}
