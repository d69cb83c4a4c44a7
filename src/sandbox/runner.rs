//! The judge's side: start a supervisor, hand it runs, collect the outcomes.

use std::io::{self, BufReader};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Child, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use tempfile::TempDir;

use super::protocol::{self, Command, Reply, Setup};
use super::scratch::private_folder;
use super::suspension::Heartbeat;
use super::{Containment, ExecutionStatus, Outcome, Request, Role, supervisor, sys};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::lock::lock;

/// How often a run is tried before the judge gives up on a machine that keeps suspending it.
const MAX_SUSPENDED_RUNS: usize = 4;

/// How programs are contained.
#[derive(Clone, Debug)]
pub struct Sandbox {
    pub containment: Containment,
    /// What every program may read, beyond the system's files and its own.
    pub allowed: Vec<PathBuf>,
    /// What stays unreadable even if it lies inside a readable folder.
    pub hidden: Vec<PathBuf>,
}

/// Runs programs one after another.
pub struct Runner {
    sandbox: Sandbox,
    role: Role,
    supervisor: Option<Supervisor>,
}

impl Sandbox {
    pub fn runner(&self, role: Role) -> Runner {
        Runner { sandbox: self.clone(), role, supervisor: None }
    }
}

impl Runner {
    /// When this returns, none of the program's processes is left. An error is the judge's own
    /// failure, or an interrupt.
    pub fn run(&mut self, request: &Request) -> Result<Outcome> {
        self.run_while(request, || true, has_timed_out)?.ok_or(Error::Interrupted)
    }

    /// Like [`Self::run`], but kills the program and returns `None` once it is not `wanted`.
    /// A run that `has_failed` while it was suspended does not count, and is repeated.
    pub fn run_while(
        &mut self,
        request: &Request,
        wanted: impl Fn() -> bool,
        has_failed: impl Fn(&Outcome) -> bool,
    ) -> Result<Option<Outcome>> {
        let run = || self.run_once(request, &wanted);
        let counted = despite_suspension(run, |run| run.was_suspended && has_failed(run))?;
        Ok(counted.map(|(outcome, was_repeated)| Outcome { was_repeated, ..outcome }))
    }

    fn run_once(
        &mut self,
        request: &Request,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Outcome>> {
        interrupt::check()?;
        let started =
            self.supervisor.take().map_or_else(|| Supervisor::start(&self.sandbox, self.role), Ok);
        let answer = started.and_then(|mut supervisor| {
            let outcome = supervisor.run(request, || wanted() && !interrupt::requested())?;
            // Dropping a supervisor in mid-run is what kills the program.
            self.supervisor = outcome.is_some().then_some(supervisor);
            Ok(outcome)
        });
        interrupt::check()?;
        answer.map_err(failure)
    }
}

fn has_timed_out(outcome: &Outcome) -> bool {
    matches!(outcome.status, ExecutionStatus::WallLimit { .. })
}

pub(super) fn failure(cause: io::Error) -> Error {
    Error::Internal(format!("the sandbox failed: {cause}"))
}

/// Repeats a `run` that `is_spoilt` by a suspension. Returns the one that counts, and whether it
/// is such a repeat.
pub fn despite_suspension<T>(
    mut run: impl FnMut() -> Result<Option<T>>,
    is_spoilt: impl Fn(&T) -> bool,
) -> Result<Option<(T, bool)>> {
    for repeats in 0..MAX_SUSPENDED_RUNS {
        let Some(result) = run()? else { return Ok(None) };
        if !is_spoilt(&result) {
            return Ok(Some((result, repeats > 0)));
        }
    }
    Err(Error::Internal(format!(
        "the judge was suspended during each of {MAX_SUSPENDED_RUNS} runs of the program"
    )))
}

/// Runners that any thread may borrow, so that a supervisor is started only when all are in use.
pub struct Runners {
    sandbox: Sandbox,
    idle: Mutex<Vec<Runner>>,
}

impl Runners {
    pub fn new(sandbox: Sandbox) -> Self {
        Self { sandbox, idle: Mutex::default() }
    }

    /// A run that stops being `wanted` ends as if it were interrupted.
    pub fn run(&self, role: Role, request: &Request, wanted: impl Fn() -> bool) -> Result<Outcome> {
        let mut runner = self.take(role);
        let outcome = runner.run_while(request, wanted, has_timed_out);
        lock(&self.idle).push(runner);
        outcome?.ok_or(Error::Interrupted)
    }

    /// An idle supervisor, which [`Self::give_back`] takes once its run is done.
    pub(super) fn lend(&self, role: Role) -> io::Result<Supervisor> {
        self.take(role).supervisor.map_or_else(|| Supervisor::start(&self.sandbox, role), Ok)
    }

    pub(super) fn give_back(&self, role: Role, supervisor: Supervisor) {
        lock(&self.idle).push(Runner { supervisor: Some(supervisor), ..self.sandbox.runner(role) });
    }

    fn take(&self, role: Role) -> Runner {
        let mut idle = lock(&self.idle);
        let place = idle.iter().position(|runner| runner.role == role);
        place.map_or_else(|| self.sandbox.runner(role), |place| idle.remove(place))
    }
}

pub(super) struct Supervisor {
    process: Child,
    link: BufReader<UnixStream>,
    _home: TempDir,
}

impl Supervisor {
    fn start(sandbox: &Sandbox, role: Role) -> io::Result<Self> {
        let (home, place) = private_folder()?;
        let real = |paths: &[PathBuf]| {
            paths.iter().filter_map(|path| Some(path.canonicalize().ok()?.into())).collect()
        };
        let setup = Setup {
            containment: sandbox.containment,
            role,
            allowed: real(&sandbox.allowed),
            hidden: real(&sandbox.hidden),
            home: place.into(),
        };
        let (ours, theirs) = UnixStream::pair()?;
        // /proc/self/exe is this very binary even if an upgrade has replaced the file.
        let process = process::Command::new(Path::new("/proc/self/exe"))
            .arg0(supervisor::NAME)
            .env_clear()
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .spawn()?;
        let supervisor = Self { process, link: BufReader::new(ours), _home: home };
        protocol::send(supervisor.link.get_ref(), &setup)?;
        Ok(supervisor)
    }

    fn run(&mut self, request: &Request, wanted: impl Fn() -> bool) -> io::Result<Option<Outcome>> {
        let mut heartbeat = Heartbeat::start();
        self.send(&Command::Run(request.clone().into()))?;
        let (mut stdout, mut timeout) = (Vec::new(), Duration::from_millis(3));
        while wanted() {
            heartbeat.beat();
            // A short run that is not wanted any more must not hold up the next for long.
            timeout = (timeout + Duration::from_millis(1)).min(Duration::from_millis(25));
            match self.receive(timeout)? {
                Some(Reply::Output(piece)) => stdout.extend(piece),
                Some(Reply::Done(outcome)) => {
                    let was_suspended = outcome.was_suspended || heartbeat.was_suspended();
                    return Ok(Some(Outcome { stdout, was_suspended, ..*outcome }));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn send(&self, command: &Command) -> io::Result<()> {
        protocol::send(self.socket(), command)
    }

    /// The next reply, if one comes within `timeout`. A report of failure is an error.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<Reply>> {
        if self.link.buffer().is_empty() && !sys::readable(self.socket(), timeout)? {
            return Ok(None);
        }
        match protocol::receive(&mut self.link) {
            Ok(Reply::Failed(cause)) => Err(io::Error::other(cause)),
            Ok(reply) => Ok(Some(reply)),
            Err(cause) => Err(io::Error::other(format!("its supervisor process ended ({cause})"))),
        }
    }

    pub fn socket(&self) -> &UnixStream {
        self.link.get_ref()
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        let _ = self.link.get_ref().shutdown(Shutdown::Both);
        let _ = self.process.wait();
    }
}
