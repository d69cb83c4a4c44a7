//! What every command that works on a suite, or runs submissions, sets up first.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::{RunArgs, SuiteArgs};
use super::terminal;
use crate::config::Subtask;
use crate::error::Result;
use crate::grouping::group_by_key;
use crate::interrupt;
use crate::judge::{Debugging, Judge, Machine};
use crate::language::{Build, Choice, Runnable, Source};
use crate::report::wording;
use crate::results::{self, RelativeLimit, Results, Submission, SuiteRecord};
use crate::sandbox;
use crate::suite::{self, Plan, Suite, recipe};
use crate::task::{Job, Jury, Reuse, Round, Task, TestSpec, TimeRule};
use crate::text::names::name_of;
use crate::text::printable;
use crate::text::units::{Time, TimeLimit};

/// A bare number is seconds here, but milliseconds in many other judges.
const UNLIKELY_LIMIT: Time = Time::from_millis(250_000);

pub struct Session {
    args: SuiteArgs,
    /// The task's tests, once they have been listed.
    specs: OnceCell<Vec<Arc<TestSpec>>>,
    pub machine: Machine,
    pub jobs: usize,
    /// Where the time limit came from, if it was measured.
    relative_limit: Option<RelativeLimit>,
    /// The solutions that were judged to measure it, if their results hold under it.
    pub timed: Vec<(PathBuf, Submission)>,
    /// Last, because it trims the cache when it is dropped.
    pub jury: Jury,
}

impl Session {
    /// For running submissions. No program may read the `private` files, wherever they lie.
    pub fn start(
        task: Task,
        suite: &SuiteArgs,
        run: &RunArgs,
        private: &[PathBuf],
    ) -> Result<Self> {
        let session = Self::open(task, suite, run, private)?;
        session.warn_of_limits(run)?;
        session.with_time_limit(run)
    }

    /// Like [`Self::start`], but a time limit that has to be measured is not known yet, and
    /// nothing needs a sandbox so far.
    pub fn open(
        mut task: Task,
        suite: &SuiteArgs,
        run: &RunArgs,
        private: &[PathBuf],
    ) -> Result<Self> {
        interrupt::defer();
        suite.recipes.apply(&mut task.config);
        run.apply(&mut task.config);
        let jury = run.sandbox.jury(task, private.iter().chain(&suite.tests).cloned().collect());
        let (machine, jobs) = (Machine::open(jury.cache()?)?, run.jobs.get());
        let (specs, relative_limit, timed) = Default::default();
        Ok(Self { args: suite.clone(), specs, machine, jobs, relative_limit, timed, jury })
    }

    /// Points out what may keep programs from getting the limits that are meant.
    pub fn warn_of_limits(&self, run: &RunArgs) -> Result<()> {
        let limits = &self.jury.task.config.limits;
        let caveat = self.jury.builder()?.sandbox.containment.caveat();
        caveat.into_iter().chain(sandbox::inherited_limits()).for_each(terminal::warn);
        if let Some(stack) = sandbox::stack_shortfall(limits.memory) {
            terminal::warn(format_args!(
                "the hard limit on the stack (ulimit -Hs) is {stack}, so deep recursion may crash below the memory limit"
            ));
        }
        if run.time_limit.is_none() && limits.time >= UNLIKELY_LIMIT {
            terminal::warn(format_args!(
                "the time limit is {}; for milliseconds, write it like \"500ms\"",
                limits.time
            ));
        }
        Ok(())
    }

    /// Measures the time limit, if it is to be measured. That is done on every test of every round,
    /// so that choosing some tests does not change their limit.
    pub fn with_time_limit(mut self, run: &RunArgs) -> Result<Self> {
        let rule = match (run.time_limit, self.jury.task.time_rule) {
            (None, Some(rule)) => rule,
            (Some(TimeLimit::Relative(factor)), _) => {
                TimeRule { factor, resolution: Time::from_millis(1) }
            }
            _ => return Ok(self),
        };
        let mut suite = self.make(Round::Second, &self.jury.task.config.subtasks, &[])?;
        suite.merge_rounds();
        let progress = terminal::counter("timing the task's solutions");
        let measured = self.judge(&suite, &Choice::default(), 1)?.measure_limit(rule, progress)?;
        if !measured.left_out.is_empty() {
            let names = wording::some_of(&measured.left_out, 5);
            terminal::note(format_args!(
                "the time limit is derived without {names}, which cannot be run here"
            ));
        }
        self.jury.task.config.limits.time = measured.limit;
        (self.relative_limit, self.timed) = (Some(measured.origin), measured.results);
        Ok(self)
    }

    pub fn judge<'a>(
        &'a self,
        suite: &'a Suite,
        choice: &'a Choice,
        max_fail: usize,
    ) -> Result<Judge<'a>> {
        let Self { jury, machine, jobs, .. } = self;
        // One that does not compile is a mistake in the task, not a verdict.
        for job in [Job::Checker, Job::Interactor, Job::Grader] {
            if let Some(path) = jury.task.program(job) {
                terminal::during("compiling the task's programs", || jury.build(job, path))?;
            }
        }
        Ok(Judge {
            suite,
            jury,
            builder: jury.builder()?,
            machine,
            limits: &jury.task.config.limits,
            choice,
            max_fail,
            jobs: *jobs,
            debugging: Debugging::Off,
            first: &[],
            run_cache: None,
        })
    }

    /// Says which flags are assumed for an input that is no test, if the tests differ in them.
    pub fn warn_of_flags(&self, like: &TestSpec) {
        if let Some(cause) = self.jury.task.why_flags_are_assumed() {
            terminal::warn(format_args!("{cause}; this input is checked as {} is", like.name));
        }
    }

    /// Compiles a lone submission. If it does not compile, this shows why and returns `None`.
    pub fn build(&self, source: &Source) -> Result<Option<Box<Runnable>>> {
        match terminal::during("compiling", || self.jury.builder()?.build(source))? {
            Build::Ready(runnable) => Ok(Some(runnable)),
            Build::Failed(message) => {
                terminal::print(printable(&format!("CE: it does not compile\n{message}")))
                    .map(|()| None)
            }
        }
    }

    /// All tests of the task, of which none need have been made.
    pub fn specs(&self) -> Result<&[Arc<TestSpec>]> {
        if let Some(specs) = self.specs.get() {
            return Ok(specs);
        }
        let specs = self.args.list(&self.jury)?;
        Ok(self.specs.get_or_init(|| specs))
    }

    /// Makes the tests that may be in [`Self::suite`].
    pub fn make(&self, last_round: Round, wanted: &[Subtask], names: &[String]) -> Result<Suite> {
        let (specs, progress) = (self.specs()?, &terminal::counter("generating tests"));
        let subtasks = &Vec::from_iter(wanted.iter().map(|subtask| subtask.id));
        let (jury, jobs) = (&self.jury, self.jobs);
        let plan = Plan { jury, only_subtasks: &[], reuse: Reuse::Cached, jobs, progress };
        let suite = plan.suite(specs, last_round, subtasks, names)?;
        suite::complaints(specs).into_iter().for_each(terminal::warn);
        Ok(suite)
    }

    /// The tests of the `wanted` subtasks up to the `last_round`; of those, only the ones in
    /// `names` if there are any.
    pub fn suite(&self, last_round: Round, wanted: &[Subtask], names: &[String]) -> Result<Suite> {
        let mut suite = self.make(last_round, wanted, names)?;
        suite.find_refusals(wanted, &self.jury)?;
        let empty = suite.narrow(wanted, names)?;
        if !suite.outside.is_empty() {
            let names = wording::some_of(&suite.outside, 5);
            terminal::warn(format_args!(
                "these tests are in no subtask, so they are not judged: {names}"
            ));
        }
        if names.is_empty() {
            for id in empty {
                terminal::warn(suite.why_empty(id, ", so it is not judged"));
            }
        }
        Ok(suite)
    }

    /// For a task that has a description beside its generators: the first test of each generator's line.
    pub fn generated_tests(&self, wanted: &[Subtask]) -> Result<Option<Suite>> {
        if self.jury.task.model.described().is_none() {
            return Ok(None);
        }
        let generated = self.specs()?.iter().filter(|spec| spec.generator().is_some());
        let lines = group_by_key(generated, |spec| Some(&spec.line.as_ref()?.name));
        let names: Vec<_> = lines.iter().map(|specs| specs[0].name.clone()).collect();
        (!names.is_empty()).then(|| self.make(Round::Second, wanted, &names)).transpose()
    }

    /// A suite of just the test of the `wanted` subtasks that `name` stands for.
    pub fn one_test(&self, wanted: &[Subtask], name: &String) -> Result<Suite> {
        let suite = self.suite(Round::Second, wanted, std::slice::from_ref(name))?;
        suite.check_single(name).map(|()| suite)
    }

    /// What a result says of the task, the tests and the limits.
    pub fn heading(&self, suite: &Suite) -> Result<Results> {
        let (task, name) = (&self.jury.task, |path: &PathBuf| name_of(path));
        let limits = task.config.limits;
        let containment = self.jury.builder()?.sandbox.containment;
        let recipes = if self.args.tests.is_none() { recipe::folder(task) } else { None };
        Ok(Results {
            format: results::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            task: task.name.clone(),
            task_file: task.origin.path.as_ref().map(name),
            task_format: task.origin.format.map(String::from),
            input_file: task.file_names.input.clone(),
            output_file: task.file_names.output.clone(),
            files_required: task.file_names.required,
            seed: task.config.seed,
            limits: results::LimitsRecord {
                time_ms: limits.time.millis(),
                memory_kib: limits.memory.kib(),
                output_kib: limits.output.kib(),
            },
            relative_limit: self.relative_limit.clone(),
            suite: SuiteRecord {
                hash: suite.hash(),
                tests: suite.count(Round::First),
                second_round: suite.count(Round::Second),
                folder: self.args.tests.as_ref().map(name),
                recipes: recipes.as_ref().map(name),
                ..SuiteRecord::default()
            },
            containment,
            ..Results::default()
        })
    }
}
