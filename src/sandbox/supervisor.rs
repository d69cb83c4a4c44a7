//! The supervisor process: prepares itself once, then serves runs until the judge hangs up.

use std::io;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::ExitCode;

use rustix::fs::Mode;
use rustix::process::{self, Resource};

use super::capture::Capture;
use super::files::Files;
use super::launch::Launch;
use super::opens::Opens;
use super::pace::Pacer;
use super::protocol::{self, Command, Reply, Setup};
use super::scratch::{DiskWatch, Scratch};
use super::suspension::Heartbeat;
use super::watch::Watch;
use super::{ExecutionStatus, Outcome, Request, procfs, sys, syscalls};

/// The `argv[0]` that makes the binary a supervisor.
pub(super) const NAME: &str = "robojudge-supervisor";

/// Serves as a supervisor, if this process was started as one.
pub fn serve_if_supervisor() -> Option<ExitCode> {
    (std::env::args_os().next()? == NAME)
        .then(|| serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

/// For a helper process, before all else: it keeps none of its starter's descriptors open, and in a
/// session of its own it is not hit by the terminal's Ctrl-C.
pub fn detach() -> io::Result<()> {
    sys::shed_inheritance(&procfs::numbered_entries("/proc/self/fd").collect::<Vec<_>>());
    Ok(process::setsid().map(drop)?)
}

fn serve() -> io::Result<()> {
    // So it lives to clean up.
    detach()?;
    let judge = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let setup: Setup = protocol::receive(&judge)?;
    let mut supervisor = Supervisor::new(&setup, &judge);
    while let Ok(command) = protocol::receive(&judge) {
        let Command::Run(request) = command else { continue };
        let failure = match &mut supervisor {
            Ok(supervisor) => supervisor.run(&request).err().map(|cause| cause.to_string()),
            Err(cause) => Some(cause.to_string()),
        };
        if failure.is_some_and(|cause| protocol::send(&judge, &Reply::Failed(cause)).is_err()) {
            break;
        }
    }
    std::fs::remove_dir_all(&setup.home)
}

struct Supervisor<'a> {
    setup: &'a Setup,
    judge: &'a UnixStream,
    files: Files,
    /// Becomes readable when a child has something to report.
    alarm: UnixStream,
}

impl<'a> Supervisor<'a> {
    fn new(setup: &'a Setup, judge: &'a UnixStream) -> io::Result<Self> {
        process::set_child_subreaper(Some(process::getpid()))?;
        process::umask(Mode::from_raw_mode(0o022));
        for resource in
            [Resource::Nofile, Resource::As, Resource::Data, Resource::Cpu, Resource::Nproc]
        {
            let mut limit = process::getrlimit(resource);
            limit.current = limit.maximum;
            process::setrlimit(resource, limit)?;
        }
        let (alarm, bell) = UnixStream::pair()?;
        alarm.set_nonblocking(true)?;
        signal_hook::low_level::pipe::register(libc::SIGCHLD, bell)?;
        if setup.containment.seccomp {
            syscalls::restrict(setup.role)?;
        }
        Ok(Self { setup, judge, files: Files::new(setup), alarm })
    }

    /// Replies before it cleans up, so that the judge need not wait for that.
    fn run(&mut self, request: &Request) -> io::Result<()> {
        let Setup { containment, role, .. } = *self.setup;
        let home = Path::new(&self.setup.home);
        let scratch = Scratch::prepare(home, request, role, containment.sandbox)?;
        self.files.open(&request.program.readable);
        let (mut capture, streams) = Capture::new(home, request, role)?;
        let launch = Launch { request, containment, role, scratch: &scratch, files: &self.files };
        let opens = Opens::new(request, containment, &scratch);
        let heartbeat = Heartbeat::start();
        let (mut tree, started) = launch.start(streams, opens)?;
        let mut watch = Watch {
            limits: request.limits,
            judge: self.judge,
            alarm: &self.alarm,
            scratch: &scratch,
            fifos: &request.pipes,
            pacer: request.timing.map(Pacer::new),
            heartbeat,
            disk: DiskWatch::default(),
        };
        let (mut status, usage) = watch.until_the_end(&mut tree, &mut capture)?;
        started.check()?;
        if let Some(file) = scratch.output_file() {
            capture.replace_stdout(file)?;
        }
        if matches!(status, ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(_)) {
            if usage.memory_bytes > request.limits.memory_bytes {
                status = ExecutionStatus::MemoryLimit;
            } else if capture.overflowed() {
                status = ExecutionStatus::OutputLimit;
            } else if status == ExecutionStatus::Signalled(libc::SIGXFSZ)
                || scratch.is_overfull(&[])
            {
                status = ExecutionStatus::DiskLimit;
            }
        }
        let collect = |name: &String| scratch.collect(name, request.limits.output_bytes);
        let outcome = Outcome {
            collected: request.collect.iter().map(collect).collect(),
            status,
            usage,
            failed_opens: tree.opens.finish()?,
            disk_was_full: scratch.disk_is_full(),
            was_suspended: watch.heartbeat.was_suspended(),
            was_repeated: false,
            signs_seen: capture.signs_seen(),
            stdout: Vec::new(),
            stderr: capture.deliver(self.judge)?,
        };
        protocol::send(self.judge, &Reply::Done(outcome.into()))
    }
}
