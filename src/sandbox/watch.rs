//! The supervisor's loop during a run: drain the output, attend to the tree, enforce the limits.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};

use super::capture::Capture;
use super::pace::Pacer;
use super::protocol::{self, Command, Reply};
use super::scratch::{DiskWatch, Scratch};
use super::suspension::Heartbeat;
use super::tree::Tree;
use super::{ExecutionStatus, RunLimits, Usage, procfs, sys, waiting};

/// How often the limits are checked. One process's peak and every process's time are exact
/// whatever this is; it only bounds how far a program gets past a limit before it is killed.
const TICK: Duration = Duration::from_millis(10);

pub struct Watch<'a> {
    pub limits: RunLimits,
    pub judge: &'a UnixStream,
    pub alarm: &'a UnixStream,
    pub scratch: &'a Scratch,
    /// The FIFOs of its dialogue, if it is in one.
    pub fifos: &'a [OsString],
    pub pacer: Option<Pacer>,
    pub heartbeat: Heartbeat,
    pub disk: DiskWatch,
}

impl Watch<'_> {
    /// Returns when the first process has ended or a limit is hit, and the whole tree is dead.
    pub fn until_the_end(
        &mut self,
        tree: &mut Tree,
        capture: &mut Capture,
    ) -> io::Result<(ExecutionStatus, Usage)> {
        let start = Instant::now();
        let mut next_check = TICK;
        let mut busy = false;
        let status = loop {
            let timeout =
                if busy { Duration::ZERO } else { next_check.saturating_sub(start.elapsed()) };
            let command = self.wait(capture, timeout)?;
            self.heartbeat.beat();
            // Emptied before the reports are read, so that a later one rings again.
            let _ = self.alarm.read(&mut [0; 256]);
            busy = tree.attend();
            capture.read_some()?;
            if let Some(status) = tree.status() {
                break status.clone();
            }
            if capture.overflowed() {
                break ExecutionStatus::OutputLimit;
            }
            match command {
                Some(Command::Stop) => break ExecutionStatus::Stopped,
                Some(_) => {
                    tree.measure(self.limits.memory_bytes);
                    let is_held_up = |pid| procfs::is_held_up(pid, Duration::MAX);
                    let is_runnable = busy || tree.pids().into_iter().any(is_held_up);
                    let waiting = (!is_runnable).then(|| waiting::of(&tree.pids(), self.fifos));
                    let activity = Reply::Activity { cpu: tree.cpu(), waiting };
                    protocol::send(self.judge, &activity)?;
                }
                None => {}
            }
            if start.elapsed() >= next_check {
                if let Some(status) = self.broken_limit(tree, start.elapsed()) {
                    break status;
                }
                next_check = start.elapsed() + TICK;
            }
        };
        let wall = start.elapsed();
        let status = tree.end(status);
        while capture.read_some()? {}
        let pace = self.pacer.as_mut().and_then(Pacer::pace);
        Ok((status, Usage { cpu: tree.cpu(), wall, memory_bytes: tree.peak_bytes(), pace }))
    }

    /// Returns what the judge has said, if anything. Fails if it has hung up.
    fn wait(&self, capture: &Capture, timeout: Duration) -> io::Result<Option<Command>> {
        let sources = [self.judge.as_fd(), self.alarm.as_fd()]
            .into_iter()
            .chain(capture.open_pipes().map(AsFd::as_fd));
        let mut fds: Vec<_> =
            sources.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        sys::poll(&mut fds, timeout)?;
        (!fds[0].revents().is_empty()).then(|| protocol::receive(self.judge)).transpose()
    }

    fn broken_limit(&mut self, tree: &mut Tree, wall: Duration) -> Option<ExecutionStatus> {
        tree.measure(self.limits.memory_bytes);
        if let Some(pacer) = &mut self.pacer {
            pacer.tick(tree.cpu(), &tree.pids());
        }
        if tree.peak_bytes() > self.limits.memory_bytes {
            Some(ExecutionStatus::MemoryLimit)
        } else if tree.cpu() > self.limits.cpu
            && !self.pacer.as_mut().is_some_and(|pacer| pacer.excuses(tree.cpu()))
        {
            Some(ExecutionStatus::CpuLimit)
        } else if self.disk.is_overfull(self.scratch, &tree.pids()) {
            Some(ExecutionStatus::DiskLimit)
        } else if wall > self.limits.wall {
            Some(ExecutionStatus::WallLimit {
                runnable: tree.pids().into_iter().any(|pid| procfs::is_held_up(pid, wall / 10)),
            })
        } else {
            None
        }
    }
}
