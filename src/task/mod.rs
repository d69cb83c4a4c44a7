//! What a task is, and what it can say about an input or an output.
//!
//! A [`Task`] is a plain value: its settings, and where its programs are. The built-in task, a
//! `judge.toml` and another system's package are three ways to load one. After that, code asks
//! what a task has, such as a reference or a validator, and not where it came from.
//!
//! A [`Jury`] builds the task's programs when they are first needed and runs them in the sandbox.
//! Everything else asks the jury whether an input is valid, what its answer is, and what an output
//! scores.

mod call;
mod checker;
pub mod compare;
pub mod crash;
mod dialogue_setup;
pub mod drafted;
mod expectation;
mod generator;
pub mod groups;
mod interaction;
mod jury;
mod load;
mod named_files;
mod origin;
mod program;
pub mod protocol;
mod reference;
mod series;
mod solutions;
mod spec;
pub mod template;
pub mod validator;

use std::path::{Path, PathBuf};

pub use crate::robots::export::ExportKit;
pub use call::{Call, Job, Reuse, Stdin};
pub use checker::{Answer, AnswerText, Grade};
pub use compare::Comparison;
pub use expectation::Expectation;
pub use generator::Generator;
pub use interaction::{Conversation, Interaction, RECORDING_FACTOR, Recording, WENT_DIFFERENTLY};
pub use jury::Jury;
pub use origin::Origin;
pub use program::TaskProgram;
pub use series::{Lever, Pilot, Series};
pub use solutions::{Declared, Solutions, programs_in};
pub use spec::{Part, RecipeLine, Round, TestSpec, Tests};
pub use validator::{Facts, Validators};

use crate::config::task::{InteractorTable, Protocol};
use crate::config::{Config, Subtask, Variables, value_in};
use crate::input::{Input, InputModel, Layout};
use crate::language::Graders;
use crate::sandbox::FileNames;
use crate::store::embedded::Files;
use crate::store::is_same_file;
use crate::text::units::{Time, grouped};
use groups::Group;
use protocol::Scale;

/// The folders of a task's recipes, solutions and written tests.
pub const GENERATORS: &str = "generators";
pub const SOLUTIONS: &str = "solutions";
pub const TESTDATA: &str = "testdata";

/// Paths are from the current folder.
pub struct Task {
    pub name: String,
    /// With the command line's overrides.
    pub config: Config,
    pub model: InputModel,
    /// In the order of the input.
    pub variables: Vec<String>,
    pub tests: Tests,
    pub answers: Answers,
    pub validators: Validators,
    /// `None` if the interactor alone gives the verdict.
    pub checker: Option<Checker>,
    pub interactor: Option<InteractorTable>,
    pub graders: Graders,
    pub file_names: FileNames,
    /// Its solutions, if it lists them. Otherwise they are the programs in `solutions/`.
    pub declared: Option<Vec<Declared>>,
    pub scoring: Scoring,
    /// Present if the time limit is not fixed, but has to be measured.
    pub time_rule: Option<TimeRule>,
    pub statement: Option<PathBuf>,
    pub kit: Option<&'static ExportKit>,
    /// The files at or under a path that stand in where the task's folder has none.
    pub shipped: fn(&Path) -> Files,
    /// What the user should know before trusting a score.
    pub notices: Vec<String>,
    pub origin: Origin,
}

/// Where the answer to an input comes from, unless its test has one.
pub enum Answers {
    /// The task's [`InputModel`] computes it, and proves it right.
    Proved,
    /// This program prints it.
    Reference(PathBuf),
    GivenOnly,
}

pub enum Checker {
    Compare(Comparison),
    /// Kattis's default validator, which takes its rules from each test's `checker_args`.
    Tokens,
    Program(PathBuf, Protocol),
}

/// How the results of tests become the scores of subtasks.
pub enum Scoring {
    /// Each subtask combines the scores of its own tests.
    PerSubtask {
        /// Whether a partial score that is very near a whole number becomes that number.
        rounds: bool,
    },
    Groups {
        root: Group,
        /// Whether the groups' verdict alone decides, and their score is of no account.
        is_pass_fail: bool,
        /// What the number that the checker gives means.
        scale: Scale,
    },
}

/// The limit is `factor` times the slowest accepted run, rounded up to a multiple of `resolution`.
#[derive(Clone, Copy)]
pub struct TimeRule {
    pub factor: f64,
    pub resolution: Time,
}

impl Task {
    /// A task with no programs, whose tests come from recipes. A loader fills in the rest.
    pub fn new(name: String, config: Config) -> Self {
        Self {
            name,
            config,
            model: InputModel::Text,
            variables: Vec::new(),
            tests: Tests::Recipes { allows_commands: false },
            answers: Answers::GivenOnly,
            validators: Validators::default(),
            checker: Some(Checker::Compare(Comparison::WhiteDiff)),
            interactor: None,
            graders: Graders::None,
            file_names: FileNames::default(),
            declared: None,
            scoring: Scoring::PerSubtask { rounds: false },
            time_rule: None,
            statement: None,
            kit: None,
            shipped: |_| Files::new(),
            notices: Vec::new(),
            origin: Origin::default(),
        }
    }

    pub fn root(&self) -> &Path {
        self.config.root()
    }

    pub fn groups(&self) -> Option<&Group> {
        match &self.scoring {
            Scoring::Groups { root, .. } => Some(root),
            Scoring::PerSubtask { .. } => None,
        }
    }

    /// The program that does a `job` of which a task has at most one.
    pub fn program(&self, job: Job) -> Option<&Path> {
        match (job, &self.answers, &self.checker) {
            (Job::Reference, Answers::Reference(path), _) => Some(path),
            (Job::Checker, _, Some(Checker::Program(path, _))) => Some(path),
            (Job::Interactor, ..) => self.interactor.as_ref().map(|it| it.program.as_path()),
            (Job::Grader, ..) => self.groups()?.program(),
            _ => None,
        }
    }

    pub fn is_reference(&self, path: &Path) -> bool {
        self.program(Job::Reference).is_some_and(|reference| is_same_file(reference, path))
    }

    /// Reads an input. The task's validators have not seen it yet.
    pub fn read(&self, source: impl std::io::Read, layout: Layout) -> Result<Input, String> {
        self.model.read(source, layout, self.config.task_limits.output)
    }

    /// Why a program cannot be judged on an input that is not one of the tests, if it cannot.
    pub fn why_no_answers(&self) -> Option<String> {
        let is_lacking = matches!(self.answers, Answers::GivenOnly) && self.checker.is_some();
        is_lacking.then(|| self.origin.lack_of(Job::Reference))
    }

    /// Why no new inputs can be made from one that is `like` this test, if none can. They need
    /// answers, and something has to tell a valid one from an invalid one.
    pub fn why_no_new_inputs(&self, like: &TestSpec) -> Option<String> {
        let is_validated = match like.is_examined {
            true => self.unguarded_subtasks().is_empty(),
            false => !like.validators.is_empty() || self.model.knows_structure(),
        };
        let lack = (!is_validated).then(|| self.origin.lack_of(Job::Validator));
        lack.or_else(|| self.why_no_answers())
    }

    /// Like `N = 3, M = 1,000`.
    pub fn describe(&self, variables: &Variables) -> String {
        let shown = |name| format!("{name} = {}", grouped(value_in(variables)(name)));
        self.variables.iter().map(|name| shown(name)).collect::<Vec<_>>().join(", ")
    }

    /// Like `large (N = 1,000)`.
    pub fn title(&self, name: &str, variables: &Variables) -> String {
        if variables.is_empty() {
            name.into()
        } else {
            format!("{name} ({})", self.describe(variables))
        }
    }

    /// Why an input with these `facts` is not in a subtask, if it is not.
    pub fn why_outside(&self, subtask: &Subtask, facts: &Facts) -> Option<String> {
        let values = &value_in(&facts.variables);
        (!facts.subtasks.contains(&subtask.id)).then(|| match facts.refusals.get(&subtask.id) {
            Some(said) => format!("it is not in subtask {}: {said}", subtask.id),
            None => subtask.explain_violation(values),
        })
    }
}
