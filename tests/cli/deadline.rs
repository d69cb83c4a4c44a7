//! Turns a command that hangs into a test that fails.
//!
//! Every desk has a watchdog thread. When the desk has started no new command for five minutes,
//! the watchdog kills the processes that the test has started, so the test stops waiting for them.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::thread::gettid;

/// No command comes near this, even on a busy machine. It is longer than the `--for 4m` that tests
/// give a search, so a search that finds nothing can still say so itself.
pub const DEADLINE: Duration = Duration::from_secs(300);

pub struct Watchdog {
    /// Tells the watchdog which thread is about to start a command.
    starts: Option<Sender<Pid>>,
    /// Returns whether the deadline has passed.
    thread: Option<JoinHandle<bool>>,
}

impl Watchdog {
    pub fn start(deadline: Duration) -> Self {
        let (starts, inbox) = mpsc::channel();
        let watch = move || {
            let (mut threads, mut is_overdue) = (HashSet::new(), false);
            loop {
                match inbox.recv_timeout(deadline) {
                    Ok(thread) => drop(threads.insert(thread)),
                    Err(RecvTimeoutError::Timeout) => {
                        is_overdue = true;
                        threads.iter().copied().for_each(kill_commands_of);
                    }
                    Err(RecvTimeoutError::Disconnected) => return is_overdue,
                }
            }
        };
        Self { starts: Some(starts), thread: Some(thread::spawn(watch)) }
    }

    /// Gives the command that this thread is about to start the whole time.
    pub fn reset(&self) {
        self.starts.as_ref().unwrap().send(gettid()).unwrap();
    }

    /// Ends the watch, and returns whether the deadline has passed.
    fn stop(&mut self) -> bool {
        self.starts = None;
        self.thread.take().is_some_and(|thread| thread.join().unwrap())
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let is_overdue = self.stop();
        if thread::panicking() {
            // A test that has failed halfway must leave nothing running.
            kill_commands_of(gettid());
            if is_overdue {
                eprintln!("a command was killed because it had not ended by the deadline");
            }
        } else {
            assert!(!is_overdue, "a command had not ended by the deadline");
        }
    }
}

/// The processes that a thread has started, given its folder in `/proc`, and all below them.
fn descendants(thread: &Path) -> Vec<Pid> {
    let children = fs::read_to_string(thread.join("children")).unwrap_or_default();
    let children = children.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?));
    children.flat_map(family).collect()
}

/// A process and all below it.
pub fn family(process: Pid) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    [process].into_iter().chain(threads.flat_map(|thread| descendants(&thread.path()))).collect()
}

/// Other tests run on other threads, so their commands are spared.
fn kill_commands_of(thread: Pid) {
    for process in descendants(Path::new(&format!("/proc/self/task/{thread}"))) {
        let _ = kill_process(process, Signal::KILL);
    }
}

#[test]
fn a_command_that_hangs_is_killed_with_what_it_started() {
    let mut watchdog = Watchdog::start(Duration::from_millis(200));
    watchdog.reset();
    // The output ends only when `sleep` has ended too, because that inherits the pipe.
    let script = "(sleep 60; echo survived); echo survived";
    let output = std::process::Command::new("sh").args(["-c", script]).output().unwrap();
    assert!(watchdog.stop() && output.status.code().is_none() && output.stdout.is_empty());
}
