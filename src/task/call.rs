//! Running one of a task's programs, and the one rule for when an earlier run may stand in.
//!
//! A [`Call`] says all that a run is given. Both the sandbox's request and the cache key are
//! derived from it, so nothing can reach a program without also being part of its key.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use super::{Jury, TaskProgram};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::sandbox::{Outcome, Request, Role};
use crate::store::{Key, hash_bytes};

/// Where a validator finds the input, as well as on stdin.
pub const VALIDATED_FILE: &str = "tm_validation_file";

/// What a task's program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Job {
    Generator,
    Validator,
    Reference,
    Checker,
    Interactor,
    /// It turns the results of a group's members into that of the group.
    Grader,
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub job: Job,
    pub program: PathBuf,
    pub arguments: Vec<String>,
    /// The files that it finds in its working folder, each with its name there.
    pub files: Vec<(String, PathBuf)>,
    pub env: Vec<(&'static str, String)>,
}

impl Call {
    pub fn new(job: Job, program: impl Into<PathBuf>, arguments: Vec<String>) -> Self {
        Self { job, program: program.into(), arguments, files: Vec::new(), env: Vec::new() }
    }
}

/// What a program reads on its standard input.
#[derive(Clone, Copy)]
pub enum Stdin<'a> {
    Nothing,
    Input(&'a Input),
    /// A file of the judge's own, and the hash of its content.
    File(&'a Path, &'a str),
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
    /// The call of the one program that does a `job`, if the task has such a program.
    pub fn call_of(&self, job: Job) -> Option<Call> {
        self.task.program(job).map(|path| Call::new(job, path, Vec::new()))
    }

    /// The calls of the checker and the interactor, where those are programs.
    pub fn judging_calls(&self) -> impl Iterator<Item = Call> {
        [Job::Checker, Job::Interactor].into_iter().filter_map(|job| self.call_of(job))
    }

    /// The programs to compile for these `calls` and for judging an output, each of them once.
    pub fn programs_to_build(&self, calls: impl Iterator<Item = Call>) -> Vec<(Job, PathBuf)> {
        let programs = calls.chain(self.judging_calls()).map(|call| (call.job, call.program));
        Vec::from_iter(programs.collect::<BTreeSet<_>>())
    }

    /// Changes with all that could change what a `call` does with a given input. The limits are no
    /// part of it, because only runs that stayed within them are kept.
    pub fn key_of(&self, call: &Call) -> Result<Key> {
        let Call { job, program, arguments, files, env } = call;
        let mut key = Key::default();
        key.add(&self.program(*job, program)?.fingerprint).add_value(&(*job as u8, arguments, env));
        for (name, path) in files {
            key.add(name).add_file(path);
        }
        // The reference is run as a contestant's program is.
        if *job == Job::Reference {
            let interactor = self.call_of(Job::Interactor).map(|call| self.key_of(&call));
            let interactor = interactor.transpose()?.map(|key| key.hex());
            key.add_value(&(&self.task.file_names, self.dialogue_form(), interactor));
        }
        Ok(key)
    }

    pub(super) fn request(&self, call: &Call, stdin: Stdin) -> Result<Request> {
        let Call { job, program, arguments, files, env } = call;
        let program = self.program(*job, program)?;
        let runnable = program.built(self.builder()?)?;
        let copy = |name: &String| (name.clone(), runnable.folder.join(name).into());
        let mut request = Request {
            program: runnable.program.clone(),
            copies: program.source.data_files().iter().map(copy).collect(),
            limits: program.limits.for_run(),
            input: match stdin {
                Stdin::Nothing => None,
                Stdin::Input(input) => Some(self.file_of(input)?.into()),
                Stdin::File(path, _) => Some(path.into()),
            },
            ..Request::default()
        };
        if matches!(job, Job::Checker | Job::Interactor) {
            program.guard(&mut request);
        }
        request.program.argv.extend(arguments.iter().map(Into::into));
        request.program.env.extend(env.iter().map(|(name, value)| (name.into(), value.into())));
        for (name, path) in files {
            let real = path.canonicalize().map_err(|cause| Error::in_file(path, cause))?;
            request.links.push((name.clone(), real.into()));
        }
        match (job, &request.input) {
            (Job::Validator, Some(input)) => {
                request.links.push((VALIDATED_FILE.into(), input.clone()))
            }
            (Job::Reference, _) => request.file_names = self.task.file_names.clone(),
            _ => {}
        }
        Ok(request)
    }

    /// Runs a `call`, and returns what `read` makes of its outcome.
    pub(super) fn run<T>(
        &self,
        call: &Call,
        stdin: Stdin,
        reuse: Reuse,
        read: impl Fn(&TaskProgram, Outcome) -> Result<T>,
    ) -> Result<T> {
        let role = if call.job == Job::Reference { Role::Contestant } else { Role::Jury };
        let start = |request| self.runners()?.run(role, &request, || reuse.is_wanted());
        self.run_with(call, stdin, reuse, start, read)
    }

    /// Like [`Self::run`], for a request that has to be started in a way of its own. An outcome is
    /// kept only if `read` takes it, so a failure is always tried again.
    pub(super) fn run_with<T>(
        &self,
        call: &Call,
        stdin: Stdin,
        reuse: Reuse,
        start: impl FnOnce(Request) -> Result<Outcome>,
        read: impl Fn(&TaskProgram, Outcome) -> Result<T>,
    ) -> Result<T> {
        let program = self.program(call.job, &call.program)?;
        let Reuse::Cached = reuse else {
            return read(&program, start(self.request(call, stdin)?)?);
        };
        let (cache, mut key) = (self.cache()?, self.key_of(call)?);
        match stdin {
            Stdin::Nothing => &mut key,
            Stdin::Input(input) => key.add(hash_bytes(&input.bytes())),
            Stdin::File(_, hash) => key.add(hash),
        };
        if let Some(outcome) = cache.read_step(&key).and_then(|stored| decode(&stored)) {
            // Reading an outcome takes the signs and the file names that the build knows.
            if !outcome.stderr.is_empty() {
                program.built(self.builder()?)?;
            }
            return read(&program, outcome);
        }
        let mut outcome = start(self.request(call, stdin)?)?;
        let stored = encode(&mut outcome);
        read(&program, outcome).inspect(|_| cache.write_step(&key, &stored))
    }

    /// What a generator or a grader prints.
    pub fn printed_by(&self, call: &Call, stdin: Stdin, reuse: Reuse) -> Result<Vec<u8>> {
        self.run(call, stdin, reuse, TaskProgram::printed)
    }
}

/// The output goes behind the rest as it is, because `postcard` would copy it byte by byte.
fn encode(outcome: &mut Outcome) -> Vec<u8> {
    let stdout = std::mem::take(&mut outcome.stdout);
    let mut stored = postcard::to_stdvec(outcome).expect("an outcome holds only plain values");
    stored.extend_from_slice(&stdout);
    outcome.stdout = stdout;
    stored
}

fn decode(stored: &[u8]) -> Option<Outcome> {
    let (outcome, stdout) = postcard::take_from_bytes::<Outcome>(stored).ok()?;
    Some(Outcome { stdout: stdout.into(), ..outcome })
}
