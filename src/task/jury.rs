//! A task with the means to run its programs.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use tempfile::TempPath;

use super::input::Known;
use super::{
    Checker, Comparison, GENERATORS, Input, Layout, SOLUTIONS, TESTDATA, Task, TaskProgram,
};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::language::{Builder, Graders, Purpose};
use crate::sandbox::{Containment, Runners, Sandbox};
use crate::store::{Cache, Entry, Key};
use crate::text::units::Time;

/// A task's programs get at least this many times the contestants' time limit.
const MIN_TIME_FACTOR: u64 = 5;

pub struct Jury {
    pub task: Task,
    is_sandboxed: bool,
    /// What no program may read, beyond the task's own files.
    private: Vec<PathBuf>,
    /// Made when the first program is run: the built-in task needs no sandbox to make its tests.
    machinery: OnceLock<Result<Machinery>>,
    cache: OnceLock<Result<Cache>>,
    programs: Mutex<HashMap<(PathBuf, &'static str), Arc<TaskProgram>>>,
    /// Whether a package's manager writes to the first of its FIFOs, once that has been tried.
    pub(super) reverses_fifos: OnceLock<Result<bool>>,
}

pub(super) struct Machinery {
    pub builder: Builder,
    pub runners: Runners,
    /// For the files that programs are given.
    folder: OnceLock<Result<Entry>>,
}

/// Whether the result of running a task's program is taken from the cache and kept there.
#[derive(Clone, Copy)]
pub enum Reuse<'a> {
    Cached,
    Fresh,
    /// Fresh, and given up as [`Error::Interrupted`] once this says that it is not wanted.
    While(&'a (dyn Fn() -> bool + Sync)),
}

impl Reuse<'_> {
    pub fn is_wanted(self) -> bool {
        !matches!(self, Self::While(wanted) if !wanted())
    }
}

impl Jury {
    pub fn new(task: Task, is_sandboxed: bool, private: Vec<PathBuf>) -> Self {
        let (machinery, cache, programs, reverses_fifos) = Default::default();
        Self { task, is_sandboxed, private, machinery, cache, programs, reverses_fifos }
    }

    pub fn cache(&self) -> Result<&Cache> {
        self.cache.get_or_init(Cache::open).as_ref().map_err(Error::clone)
    }

    /// Builds submissions too.
    pub fn builder(&self) -> Result<&Builder> {
        Ok(&self.machinery()?.builder)
    }

    pub(super) fn machinery(&self) -> Result<&Machinery> {
        let start = || {
            let Task { config, graders, reference, built_in, .. } = &self.task;
            let sandbox = Sandbox {
                containment: Containment::choose(self.is_sandboxed)?,
                allowed: config.sandbox.allow.clone(),
                hidden: self.hidden_paths()?,
            };
            let own: Vec<_> = match &self.task.package {
                _ if built_in.is_some() => Vec::new(),
                None => reference.iter().cloned().chain([config.root().join(SOLUTIONS)]).collect(),
                Some(package) => package.solution_folders(),
            };
            let mut builder =
                Builder::new(config, self.cache()?.clone(), sandbox.clone(), graders.clone(), &own);
            builder.boundary = self.task.package.as_ref().map(|package| package.boundary.clone());
            Ok(Machinery { builder, runners: Runners::new(sandbox), folder: OnceLock::new() })
        };
        self.machinery.get_or_init(start).as_ref().map_err(Error::clone)
    }

    /// What stays closed to programs even if it lies in a folder that they may read.
    fn hidden_paths(&self) -> Result<Vec<PathBuf>> {
        let (task, root) = (&self.task, self.task.root());
        let mut hidden = self.private.clone();
        hidden.extend([self.cache()?.root().into(), root.join(TESTDATA), root.join(SOLUTIONS)]);
        // The judge's own binary can solve the built-in task.
        hidden.extend(std::env::current_exe());
        if let Some(package) = &task.package {
            hidden.extend([package.path.clone(), package.boundary.folder.clone()]);
        } else if task.built_in.is_none() {
            hidden.extend([root.join("."), root.join(GENERATORS)]);
            hidden.extend(task.programs().chain(&task.config.file).cloned());
        }
        if let Graders::Files(graders) = &task.graders {
            hidden.push(graders.folder.clone());
        }
        Ok(hidden)
    }

    /// Read, but not yet built. `job` is like `checker`.
    pub(super) fn program(&self, path: &Path, job: &'static str) -> Result<Arc<TaskProgram>> {
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = programs.get(&(path.into(), job)) {
            return Ok(known.clone());
        }
        let config = &self.task.config;
        let least = Time::from_millis(config.limits.time.millis() * MIN_TIME_FACTOR);
        let limits = Limits { time: config.task_limits.time.max(least), ..config.task_limits };
        let purpose = if job == "reference" { Purpose::Reference } else { Purpose::Tool };
        let title = format!("the {job} {}", self.task.name_of(path));
        let program = Arc::new(TaskProgram::read(self.builder()?, path, title, purpose, limits)?);
        programs.insert((path.into(), job), program.clone());
        Ok(program)
    }

    pub fn validator(&self) -> Result<Option<Arc<TaskProgram>>> {
        self.task.validator.as_ref().map(|path| self.program(path, "validator")).transpose()
    }

    pub fn reference(&self) -> Result<Option<Arc<TaskProgram>>> {
        self.task.reference.as_ref().map(|path| self.program(path, "reference")).transpose()
    }

    pub fn generator(&self, path: &Path) -> Result<Arc<TaskProgram>> {
        self.program(path, "generator")
    }

    /// A Kattis package's own grader of groups.
    pub fn group_grader(&self) -> Result<Option<Arc<TaskProgram>>> {
        let path = self.task.groups().and_then(|groups| groups.program());
        path.map(|path| self.program(path, "grader")).transpose()
    }

    pub fn checker(&self) -> Result<Option<Arc<TaskProgram>>> {
        match &self.task.checker {
            Some(Checker::Program(path, _)) => self.program(path, "checker").map(Some),
            _ => Ok(None),
        }
    }

    pub fn interactor(&self) -> Result<Option<Arc<TaskProgram>>> {
        let interactor = self.task.interactor.as_ref();
        interactor.map(|interactor| self.program(&interactor.program, "interactor")).transpose()
    }

    /// All that the subtasks and the answer of an input depend on.
    pub fn suite_key(&self) -> Result<Key> {
        let Task { config, variables, built_in, .. } = &self.task;
        let mut key = self.answer_key()?;
        key.add(self.validator()?.map(|validator| validator.key().hex()).unwrap_or_default());
        for subtask in &config.subtasks {
            key.add_value(&(subtask.id, subtask.rules()));
        }
        // The shipped manifest stands for the code of the families and the solver.
        key.add_value(&(variables, built_in.map(|built_in| built_in.manifest())));
        key.add_value(&(env!("CARGO_PKG_VERSION"), config.limits.output.bytes()));
        Ok(key)
    }

    pub(super) fn answer_key(&self) -> Result<Key> {
        let mut key = Key::default();
        for program in [self.reference()?, self.interactor()?] {
            key.add(program.map(|program| program.key().hex()).unwrap_or_default());
        }
        key.add_value(&(&self.task.file_names, self.dialogue_form()));
        Ok(key)
    }

    fn dialogue_form(&self) -> Option<(&str, usize, bool)> {
        self.task.interactor.as_ref().map(|it| (it.protocol.name(), it.processes, it.fifos))
    }

    /// A hash of how outputs are judged, the same on every machine. `None` for the built-in task.
    pub fn rules_hash(&self) -> Result<Option<String>> {
        if self.task.built_in.is_some() {
            return Ok(None);
        }
        let mut key = Key::default();
        for program in [self.checker()?, self.interactor()?] {
            key.add_value(&program.as_ref().map(|program| program.source.files()));
        }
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
            key.add_value(groups)
                .add_value(&self.group_grader()?.as_ref().map(|it| it.source.files()));
        }
        key.add_value(&(&self.task.name, &self.task.file_names, self.dialogue_form()));
        Ok(Some(key.hex()))
    }

    /// The `key` hashes whole inputs, so it is made only if the cache is used.
    pub(super) fn step(
        &self,
        reuse: Reuse,
        key: impl FnOnce() -> Result<Key>,
        make: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        match reuse {
            Reuse::Cached => self.cache()?.step(&key()?, make),
            Reuse::Fresh | Reuse::While(_) => make(),
        }
    }

    /// A file for a program to read, with a name that no other can guess.
    pub(super) fn temporary(&self, bytes: &[u8]) -> Result<TempPath> {
        let folder = self.machinery()?.folder.get_or_init(|| self.cache()?.temporary());
        let folder = folder.as_ref().map_err(Error::clone)?.path();
        let file = tempfile::Builder::new().rand_bytes(16).tempfile_in(&folder);
        file.and_then(|mut file| file.write_all(bytes).map(|()| file.into_temp_path()))
            .map_err(|cause| Error::storage(&folder, cause))
    }

    pub(super) fn file_of<'a>(&self, bytes: &[u8], known: &'a Known) -> Result<&'a Path> {
        known.file.get_or_init(|| self.temporary(bytes)).as_deref().map_err(Error::clone)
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
        self.programs = Mutex::default();
        self.machinery.take();
        if let Some(Ok(cache)) = self.cache.get() {
            cache.trim(self.task.config.cache.size);
        }
    }
}
