//! The judge's side: start a supervisor, hand it runs, collect the outcomes.

use std::fs::Permissions;
use std::io::{self, BufReader};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use super::protocol::{self, Reply, Setup};
use super::suspension::Heartbeat;
use super::{Containment, ExecutionStatus, Outcome, Request, Role, supervisor, sys};
use crate::error::{Error, Result};
use crate::interrupt;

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
pub struct Runner<'a> {
    sandbox: &'a Sandbox,
    role: Role,
    supervisor: Option<Supervisor>,
}

impl Sandbox {
    pub fn runner(&self, role: Role) -> Runner<'_> {
        Runner { sandbox: self, role, supervisor: None }
    }
}

impl Runner<'_> {
    /// When this returns, none of the program's processes is left. An error is the judge's own
    /// failure, or an interrupt.
    pub fn run(&mut self, request: &Request) -> Result<Outcome> {
        let timed_out =
            |outcome: &Outcome| matches!(outcome.status, ExecutionStatus::WallLimit { .. });
        self.run_while(request, || true, timed_out)?.ok_or(Error::Interrupted)
    }

    /// Like [`Self::run`], but kills the program and returns `None` once it is not `wanted`.
    /// A run that `has_failed` while it was suspended does not count, and is repeated.
    pub fn run_while(
        &mut self,
        request: &Request,
        wanted: impl Fn() -> bool,
        has_failed: impl Fn(&Outcome) -> bool,
    ) -> Result<Option<Outcome>> {
        for repeats in 0..MAX_SUSPENDED_RUNS {
            let Some(outcome) = self.run_once(request, &wanted)? else { return Ok(None) };
            if !(outcome.was_suspended && has_failed(&outcome)) {
                return Ok(Some(Outcome { was_repeated: repeats > 0, ..outcome }));
            }
        }
        Err(Error::Internal(format!(
            "the judge was suspended during each of {MAX_SUSPENDED_RUNS} runs of the program"
        )))
    }

    fn run_once(
        &mut self,
        request: &Request,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Outcome>> {
        interrupt::check()?;
        let started =
            self.supervisor.take().map_or_else(|| Supervisor::start(self.sandbox, self.role), Ok);
        let answer = started.and_then(|mut supervisor| {
            let outcome = supervisor.run(request, || wanted() && !interrupt::requested())?;
            // Dropping a supervisor in mid-run is what kills the program.
            self.supervisor = outcome.is_some().then_some(supervisor);
            Ok(outcome)
        });
        interrupt::check()?;
        answer.map_err(|cause| Error::Internal(format!("the sandbox failed: {cause}")))
    }
}

struct Supervisor {
    process: Child,
    link: BufReader<UnixStream>,
    _home: TempDir,
}

impl Supervisor {
    fn start(sandbox: &Sandbox, role: Role) -> io::Result<Self> {
        let home = tempfile::Builder::new()
            .prefix("robojudge-")
            .permissions(Permissions::from_mode(0o700))
            .tempdir()?;
        let real = |paths: &[PathBuf]| {
            paths.iter().filter_map(|path| Some(path.canonicalize().ok()?.into())).collect()
        };
        let setup = Setup {
            containment: sandbox.containment,
            role,
            allowed: real(&sandbox.allowed),
            hidden: real(&sandbox.hidden),
            home: home.path().canonicalize()?.into(),
        };
        let (ours, theirs) = UnixStream::pair()?;
        // /proc/self/exe is this very binary even if an upgrade has replaced the file.
        let process = Command::new(Path::new("/proc/self/exe"))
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
        protocol::send(self.link.get_ref(), request)?;
        let mut stdout = Vec::new();
        while wanted() {
            heartbeat.beat();
            if self.link.buffer().is_empty()
                && !sys::readable(self.link.get_ref(), Duration::from_millis(25))?
            {
                continue;
            }
            let reply = protocol::receive(&mut self.link).map_err(|cause| {
                io::Error::other(format!("its supervisor process ended ({cause})"))
            })?;
            match reply {
                Reply::Output(piece) => stdout.extend(piece),
                Reply::Done(outcome) => {
                    let was_suspended = outcome.was_suspended || heartbeat.was_suspended();
                    return Ok(Some(Outcome { stdout, was_suspended, ..*outcome }));
                }
                Reply::Failed(cause) => return Err(io::Error::other(cause)),
            }
        }
        Ok(None)
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        let _ = self.link.get_ref().shutdown(Shutdown::Both);
        let _ = self.process.wait();
    }
}
