//! A task with the means to run its programs.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use tempfile::TempPath;

use super::{Answers, Checker, Comparison, Job, SOLUTIONS, TESTDATA, Task, TaskProgram};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::input::{Input, Layout};
use crate::language::{Builder, Graders, Purpose};
use crate::lock::lock;
use crate::sandbox::{Containment, Runners, Sandbox};
use crate::store::{Cache, Entry, Key};
use crate::text::names::name_of;
use crate::text::units::Time;

/// A task's programs get at least this many times the contestants' time limit.
const MIN_TIME_FACTOR: u64 = 5;

pub struct Jury {
    pub task: Task,
    is_sandboxed: bool,
    /// What no program may read, beyond the task's own files.
    private: Vec<PathBuf>,
    /// Made when the first program is run, since a task without programs needs no sandbox.
    machinery: OnceLock<Result<(Builder, Runners)>>,
    cache: OnceLock<Result<Cache>>,
    /// Holds the files that the jury writes for programs to read.
    folder: OnceLock<Result<Entry>>,
    programs: Mutex<HashMap<(Job, PathBuf), Arc<TaskProgram>>>,
    /// Whether the interactor writes to the first of its FIFOs, once that has been tried.
    pub(super) reverses_fifos: OnceLock<Result<bool>>,
}

impl Jury {
    pub fn new(task: Task, is_sandboxed: bool, private: Vec<PathBuf>) -> Self {
        let (machinery, cache, folder, programs, reverses_fifos) = Default::default();
        Self { task, is_sandboxed, private, machinery, cache, folder, programs, reverses_fifos }
    }

    pub fn cache(&self) -> Result<&Cache> {
        self.cache.get_or_init(Cache::open).as_ref().map_err(Error::clone)
    }

    /// Builds submissions too.
    pub fn builder(&self) -> Result<&Builder> {
        Ok(&self.machinery()?.0)
    }

    pub(super) fn runners(&self) -> Result<&Runners> {
        Ok(&self.machinery()?.1)
    }

    fn machinery(&self) -> Result<&(Builder, Runners)> {
        let start = || {
            let Task { config, graders, origin, .. } = &self.task;
            let sandbox = Sandbox {
                containment: Containment::choose(self.is_sandboxed)?,
                allowed: config.sandbox.allow.clone(),
                hidden: self.hidden_paths()?,
            };
            let (cache, own) = (self.cache()?.clone(), &origin.own_solutions);
            let mut builder = Builder::new(config, cache, sandbox.clone(), graders.clone(), own);
            builder.boundary = origin.boundary.clone();
            Ok((builder, Runners::new(sandbox)))
        };
        self.machinery.get_or_init(start).as_ref().map_err(Error::clone)
    }

    /// What stays closed to programs even if it lies in a folder that they may read.
    fn hidden_paths(&self) -> Result<Vec<PathBuf>> {
        let (task, root) = (&self.task, self.task.root());
        let mut hidden = [&self.private[..], &task.origin.private].concat();
        hidden.extend([self.cache()?.root().into(), root.join(TESTDATA), root.join(SOLUTIONS)]);
        // The judge's own binary can solve the built-in task.
        hidden.extend(std::env::current_exe());
        if let Graders::Files(graders) = &task.graders {
            hidden.push(graders.folder.clone());
        }
        Ok(hidden)
    }

    /// The program at `path`, which has been read but perhaps not yet built.
    pub fn program(&self, job: Job, path: &Path) -> Result<Arc<TaskProgram>> {
        let mut programs = lock(&self.programs);
        if let Some(known) = programs.get(&(job, path.into())) {
            return Ok(known.clone());
        }
        let Task { config, origin, .. } = &self.task;
        let least = Time::from_millis(config.limits.time.millis() * MIN_TIME_FACTOR);
        let limits = Limits { time: config.task_limits.time.max(least), ..config.task_limits };
        let purpose = if job == Job::Reference { Purpose::Reference } else { Purpose::Tool };
        let title = format!("the {job} {}", origin.with_real_names(&name_of(path)));
        let program = TaskProgram::read(self.builder()?, path, title, purpose, limits);
        let program = Arc::new(program.map_err(|error| match origin.rename(error) {
            error @ Error::File { .. } => Error::TaskProgram(error.to_string()),
            other => other,
        })?);
        programs.insert((job, path.into()), program.clone());
        Ok(program)
    }

    /// The one program that does a `job`, if the task has such a program.
    pub fn program_for(&self, job: Job) -> Result<Option<Arc<TaskProgram>>> {
        self.task.program(job).map(|path| self.program(job, path)).transpose()
    }

    /// Compiles a program, unless that has been done.
    pub fn build(&self, job: Job, path: &Path) -> Result<()> {
        self.program(job, path)?.built(self.builder()?).map(drop)
    }

    pub(super) fn dialogue_form(&self) -> Option<(&str, usize, bool)> {
        self.task.interactor.as_ref().map(|it| (it.protocol.name(), it.processes, it.fifos))
    }

    /// A hash of how outputs are judged. Results store it, so it is the same on every machine and
    /// in every release. It is `None` where the rules are all built into robojudge.
    pub fn rules_hash(&self) -> Result<Option<String>> {
        if matches!(self.task.answers, Answers::Proved) {
            return Ok(None);
        }
        let mut key = Key::default();
        let add_sources = |key: &mut Key, job| {
            key.add_value(&self.program_for(job)?.as_ref().map(|program| program.source.files()));
            Ok::<_, Error>(())
        };
        add_sources(&mut key, Job::Checker)?;
        add_sources(&mut key, Job::Interactor)?;
        match &self.task.checker {
            Some(Checker::Compare(Comparison::Tolerance(tolerance))) => key.add_value(tolerance),
            Some(Checker::Program(_, protocol)) => key.add(protocol.name()),
            _ => &mut key,
        };
        match &self.task.graders {
            Graders::Files(graders) => key.add_value(&graders.files),
            Graders::Included(files) => key.add_value(&**files),
            _ => &mut key,
        };
        if let Some(groups) = self.task.groups() {
            add_sources(key.add_value(groups), Job::Grader)?;
        }
        key.add_value(&(&self.task.name, &self.task.file_names, self.dialogue_form()));
        Ok(Some(key.hex()))
    }

    /// A folder of the jury's own, which lasts as long as the jury.
    pub(super) fn folder(&self) -> Result<PathBuf> {
        let folder = self.folder.get_or_init(|| self.cache()?.temporary());
        folder.as_ref().map(Entry::path).map_err(Error::clone)
    }

    /// A file for a program to read, with a name that no other can guess.
    pub(super) fn temporary(&self, bytes: &[u8]) -> Result<TempPath> {
        let folder = self.folder()?;
        let file = tempfile::Builder::new().rand_bytes(16).tempfile_in(&folder);
        file.and_then(|mut file| file.write_all(bytes).map(|()| file.into_temp_path()))
            .map_err(|cause| Error::storage(&folder, cause))
    }

    /// A file with this `input`, which lasts as long as the input does.
    pub fn file_of<'a>(&self, input: &'a Input) -> Result<&'a Path> {
        input.file.get_or_init(|| self.temporary(&input.bytes())).as_deref().map_err(Error::clone)
    }

    pub fn read_file(&self, path: &Path, layout: Layout) -> Result<Input> {
        if path.is_dir() {
            return Err(Error::in_file(path, "this is a folder, not an input file"));
        }
        let file = File::open(path).map_err(|cause| Error::in_file(path, cause))?;
        self.task.read(file, layout).map_err(|cause| Error::in_file(path, cause))
    }
}

impl Drop for Jury {
    fn drop(&mut self) {
        // What is still in use would be spared.
        (self.programs, self.machinery, self.folder) = Default::default();
        if let Some(Ok(cache)) = self.cache.get() {
            cache.trim(self.task.config.cache.size);
        }
    }
}
