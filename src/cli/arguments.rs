//! Options that several commands share.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::terminal;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::language::{self, Choice, Interface};
use crate::package;
use crate::report::wording;
use crate::suite;
use crate::task::{Jury, Round, Task, TestSpec};
use crate::text::names::{name_of, shell_path, shell_word};
use crate::text::units::{Size, TimeLimit};

/// Which task it is.
#[derive(Args, Debug)]
pub struct TaskArgs {
    /// Use this task instead of the nearest judge.toml: a task folder, or a TPS, Kattis or CMS
    /// package or plain tests, as a folder or a zip
    #[arg(long, global = true, value_name = "PATH", display_order = 100)]
    task: Option<PathBuf>,
    /// Use this file instead of the nearest judge.toml
    #[arg(long, global = true, value_name = "FILE", display_order = 101)]
    config: Option<PathBuf>,
}

impl TaskArgs {
    /// The package that `--task` names, unless that is a task folder.
    fn package(&self) -> Option<&Path> {
        self.task.as_deref().filter(|path| package::is_package(path))
    }

    fn file(&self) -> Result<Option<PathBuf>> {
        if self.task.is_some() && self.config.is_some() {
            let cause = "--config cannot be used with --task, unless that names a package";
            return Err(Error::Unusable(cause.into()));
        }
        let named = self.task.as_deref().map(Task::file_at).transpose()?;
        let file = named.or_else(|| self.config.clone()).or_else(Config::nearest);
        if file.is_none() && Path::new("judge.toml.txt").exists() {
            terminal::warn(
                "judge.toml.txt is not read, so the task is the built-in one; rename it to judge.toml",
            );
        }
        Ok(file)
    }

    pub fn load(&self) -> Result<Task> {
        let task = match self.package() {
            Some(path) => package::read(path, Config::for_package(self.config.as_deref())?)?,
            None => Task::load(self.file()?.as_deref())?,
        };
        task.notices.iter().for_each(terminal::warn);
        Ok(task)
    }

    /// For `solve`, which needs no setting of the built-in task, and is quicker without reading any.
    pub fn load_to_solve(&self) -> Result<Task> {
        if self.package().is_some() || self.file()?.is_some_and(|file| Config::names_a_task(&file))
        {
            return self.load();
        }
        Ok(Task::robots(Config::default()))
    }

    pub fn words(&self) -> Vec<String> {
        let word = |option, path: &Option<PathBuf>| {
            path.as_ref().map(|it| format!("{option} {}", shell_path(it)))
        };
        [word("--task", &self.task), word("--config", &self.config)].into_iter().flatten().collect()
    }
}

#[derive(Args, Clone, Debug)]
pub struct SandboxArg {
    /// Run programs with all of your own rights; the limits still hold
    #[arg(long)]
    no_sandbox: bool,
}

impl SandboxArg {
    /// No program may read the `private` files, wherever they lie.
    pub fn jury(&self, task: Task, private: Vec<PathBuf>) -> Jury {
        Jury::new(task, !self.no_sandbox, private)
    }
}

/// Which tests the recipes make.
#[derive(Args, Clone, Debug)]
pub struct RecipeArgs {
    /// Generate the tests from this seed [default: from judge.toml]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Add a recipe to the first round: one of generators/, such as `punishing` or `second-round`,
    /// or any FILE.toml
    #[arg(long, value_name = "RECIPE")]
    pub with: Vec<String>,
}

impl RecipeArgs {
    pub fn apply(&self, config: &mut Config) {
        config.seed = self.seed.unwrap_or(config.seed);
        config.with.extend(self.with.iter().cloned());
        config.with.sort();
        config.with.dedup();
    }

    /// Takes the seed for a search, which has a use for it even if the task's tests have none.
    pub fn for_search(&self, config: &mut Config) -> Self {
        self.apply(config);
        Self { seed: None, with: self.with.clone() }
    }

    /// The tests of the task, whose settings must have been through [`Self::apply`].
    pub fn tests(&self, jury: &Jury) -> Result<Vec<TestSpec>> {
        if jury.task.has_fixed_tests() && self.seed.is_some() && self.with.is_empty() {
            return Err(Error::Unusable("a package has its own tests; leave out --seed".into()));
        }
        let tests = suite::tests_of(jury)?;
        let doubt = |test: &TestSpec| {
            let (line, doubt) = (test.line.as_ref()?, test.generator()?.0.doubt_about_seed()?);
            Some(format!("{}: test {}: {doubt}", line.place, line.name))
        };
        let mut doubts: Vec<_> = tests.iter().filter_map(doubt).collect();
        doubts.dedup();
        crate::text::first_few(doubts, 5, "more line").into_iter().for_each(terminal::warn);
        Ok(tests)
    }
}

#[derive(Args, Debug)]
pub struct RoundArg {
    /// Leave out the second round of tests
    #[arg(long)]
    quick: bool,
}

impl RoundArg {
    pub fn last(&self) -> Round {
        if self.quick { Round::First } else { Round::Second }
    }
}

/// Which tests there are.
#[derive(Args, Clone, Debug)]
pub struct SuiteArgs {
    /// Use the tests in this folder instead of generating them
    #[arg(long, value_name = "DIR", conflicts_with = "with")]
    pub tests: Option<PathBuf>,
    #[command(flatten)]
    pub recipes: RecipeArgs,
}

impl SuiteArgs {
    /// The tests that there are. None of them is made yet.
    pub fn list(&self, jury: &Jury) -> Result<Vec<Arc<TestSpec>>> {
        let specs = match &self.tests {
            None => self.recipes.tests(jury)?,
            Some(_) if jury.task.has_fixed_tests() => {
                return Err(Error::Unusable(
                    "a package has its own tests; leave out --tests".into(),
                ));
            }
            Some(folder) => {
                let (specs, strays) = suite::tests_in(folder, &jury.task)?;
                if !strays.is_empty() {
                    let names: Vec<_> = strays.iter().map(|path| name_of(path)).collect();
                    terminal::warn(format_args!(
                        "no input goes with these answers, so they are not checked: {}",
                        wording::some_of(&names, 5)
                    ));
                }
                specs
            }
        };
        Ok(specs.into_iter().map(Arc::new).collect())
    }

    /// These options as words of a shell command.
    pub fn words(&self) -> Vec<String> {
        let tests = self.tests.iter().map(|folder| format!("--tests {}", shell_path(folder)));
        let seed = self.recipes.seed.map(|seed| format!("--seed {seed}"));
        let with = self.recipes.with.iter().map(|name| format!("--with {}", shell_word(name)));
        tests.chain(seed).chain(with).collect()
    }
}

#[derive(Args, Clone, Debug)]
pub struct JobsArg {
    /// Work on this many things at once [default: one for each processor core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl JobsArg {
    pub fn get(&self) -> usize {
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
        // Two programs on one core's hyper-threads would both be measured as slower.
        let paired = std::fs::read("/sys/devices/system/cpu/smt/active")
            .is_ok_and(|flag| flag.starts_with(b"1"));
        self.jobs
            .map_or(if paired && threads > 2 { threads.div_ceil(2) } else { threads }, usize::from)
    }
}

/// How programs are run.
#[derive(Args, Debug)]
pub struct RunArgs {
    /// CPU time for each test, like 4s or 1500ms; 3x is three times the slowest test of the
    /// intended solution on this machine [default: from judge.toml]
    #[arg(long, value_name = "TIME")]
    pub time_limit: Option<TimeLimit>,
    /// Resident memory for each test, like 256M [default: from judge.toml]
    #[arg(long, value_name = "SIZE")]
    pub memory_limit: Option<Size>,
    #[command(flatten)]
    pub sandbox: SandboxArg,
    #[command(flatten)]
    pub jobs: JobsArg,
}

impl RunArgs {
    /// A relative time limit is left for the session to measure.
    pub fn apply(&self, config: &mut Config) {
        if let Some(TimeLimit::Fixed(time)) = self.time_limit {
            config.limits.time = time;
        }
        config.limits.memory = self.memory_limit.unwrap_or(config.limits.memory);
    }

    pub fn words(&self) -> Vec<String> {
        let time = self.time_limit.map(|time| format!("--time-limit {time}"));
        let memory = self.memory_limit.map(|memory| format!("--memory-limit {memory}"));
        [time, memory, self.sandbox.no_sandbox.then(|| "--no-sandbox".into())]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// How submissions are built.
#[derive(Args, Debug)]
pub struct BuildArgs {
    /// A language of judge.toml, such as cpp11 [default: by the file's extension]
    #[arg(long, value_name = "NAME")]
    language: Option<String>,
    /// How a source gets its input [default: function if the task's graders fit it, else stdin]
    #[arg(long, value_enum)]
    interface: Option<Interface>,
}

impl BuildArgs {
    pub fn choice(&self, config: &Config) -> Result<Choice> {
        self.language.iter().try_for_each(|name| language::chosen(config, name).map(drop))?;
        Ok(Choice { language: self.language.clone(), interface: self.interface })
    }

    pub fn words(&self) -> Vec<String> {
        let language = self.language.iter().map(|name| format!("--language {}", shell_word(name)));
        let interface = self.interface.map(|interface| format!("--interface {}", interface.name()));
        language.chain(interface).collect()
    }
}
