//! One of a task's own programs: built once, and named in every complaint about it.

use std::path::Path;
use std::sync::OnceLock;

use crate::config::Limits;
use crate::error::{Error, Result};
use crate::language::{Build, Builder, Choice, Purpose, Runnable, Source};
use crate::sandbox::{ExecutionStatus, Outcome};
use crate::text::lines::last_lines;

/// How much of a program's stderr an error quotes.
const MAX_QUOTED_LINES: usize = 12;

/// What runtimes say when a program opens a file that is not there.
const MISSING_FILE: [&str; 2] = ["No such file", "NoSuchFile"];
const WHICH_FILES: &str = "(A task's program runs in a folder of its own, and does not find every \
                           file there; docs/tasks.md says which it is given.)";

pub struct TaskProgram {
    pub source: Source,
    /// Like `the checker check.cpp`.
    pub title: String,
    /// Changes with all that could change what it does.
    pub(super) fingerprint: String,
    pub(super) limits: Limits,
    built: OnceLock<Result<Box<Runnable>>>,
}

impl TaskProgram {
    pub(super) fn read(
        builder: &Builder,
        path: &Path,
        title: String,
        purpose: Purpose,
        limits: Limits,
    ) -> Result<Self> {
        let source = builder.inspect_for(purpose, path, &Choice::default())?;
        let fingerprint = source.record().fingerprint;
        Ok(Self { source, title, fingerprint, limits, built: OnceLock::new() })
    }

    pub fn built(&self, builder: &Builder) -> Result<&Runnable> {
        let build = || match builder.build(&self.source)? {
            Build::Ready(runnable) => Ok(runnable),
            Build::Failed(said) => {
                Err(Error::TaskProgram(format!("{} does not compile:\n{said}", self.title)))
            }
        };
        self.built.get_or_init(build).as_deref().map_err(Error::clone)
    }

    /// `None` unless it has been built.
    pub(super) fn runnable(&self) -> Option<&Runnable> {
        self.built.get()?.as_deref().ok()
    }

    /// Its stderr, with its own file name in any traceback.
    pub(super) fn stderr(&self, outcome: &Outcome) -> String {
        let text = String::from_utf8_lossy(&outcome.stderr);
        self.runnable().map_or_else(|| text.to_string(), |it| it.with_real_names(&text))
    }

    /// In Java and Python, a program goes on to exit with 0 after a thread of it has crashed.
    pub(super) fn has_uncaught_exception(&self, outcome: &Outcome) -> bool {
        self.runnable().is_some_and(|it| it.uncaught_exception(outcome).is_some())
    }

    /// What a generator or the reference printed, if it ended well.
    pub(super) fn printed(&self, outcome: Outcome) -> Result<Vec<u8>> {
        match outcome.status {
            ExecutionStatus::Exited(0) if !self.has_uncaught_exception(&outcome) => {
                Ok(outcome.stdout)
            }
            _ => Err(self.failure(&outcome)),
        }
    }

    /// The error for a run that crashed or hit a limit.
    pub(super) fn failure(&self, outcome: &Outcome) -> Error {
        let limit = |key: &str, value: &dyn ToString| {
            format!(" ({}, the `{key}` under [task_limits])", value.to_string())
        };
        let status = &outcome.status;
        let cause = match status {
            ExecutionStatus::CpuLimit => format!("{status}{}", limit("time", &self.limits.time)),
            ExecutionStatus::MemoryLimit => {
                format!("{status}{}", limit("memory", &self.limits.memory))
            }
            ExecutionStatus::OutputLimit => {
                format!("{status}{}", limit("output", &self.limits.output))
            }
            _ if self.was_ended_by_guard(outcome) => "crashed".into(),
            ExecutionStatus::Exited(_) if self.has_uncaught_exception(outcome) => "crashed".into(),
            _ => status.as_predicate(),
        };
        self.error(&cause, outcome)
    }

    /// `cause` goes on from the program's title, as in `gave the score 2`.
    pub(super) fn error(&self, cause: &str, outcome: &Outcome) -> Error {
        let stderr = self.stderr(outcome);
        let mut lines = last_lines(stderr.trim_start(), MAX_QUOTED_LINES);
        if MISSING_FILE.iter().any(|sign| stderr.contains(sign)) {
            lines.push(WHICH_FILES.into());
        }
        let quoted: String = lines.iter().map(|line| format!("\n    {line}")).collect();
        Error::TaskProgram(format!("{} {cause}{quoted}", self.title))
    }
}
