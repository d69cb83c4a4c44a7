//! All the processes of one run: who they are, what they use, and their end.
//!
//! Under ptrace, every new process or thread stops before its first instruction, and every exit
//! is reported here before the parent hears of it. So nothing escapes by detaching, and no time
//! is lost in a child that nobody waits for. Without ptrace, which only `--no-sandbox` accepts,
//! processes are found by polling and a very short-lived one can be missed.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::io;
use std::time::{Duration, Instant};

use super::Ending;
use super::procfs::{self, Resident};
use super::sys::{self, Pid};

const MOST_PROCESSES: usize = 64;
const MOST_THREADS: usize = 1024;
/// Zombies keep their process ids, so the living are not all that must be bounded.
const MOST_PROCESSES_EVER: usize = 4096;
/// A younger process may still be borrowing its parent's memory, unannounced.
const INFANCY: Duration = Duration::from_millis(20);

struct Process {
    cpu: Duration,
    born: Instant,
}

pub struct Tree {
    root: Pid,
    traced: bool,
    processes: HashMap<Pid, Process>,
    threads: HashSet<Pid>,
    ever: HashSet<Pid>,
    started: usize,
    /// By parent, the children of `vfork` that run in its memory until they call `exec`.
    borrowers: HashMap<Pid, Pid>,
    ended_cpu: Duration,
    /// The time that `wait4` reported, which without ptrace may know of processes that we do not.
    waited_cpu: Duration,
    shared_bytes: u64,
    peak_bytes: u64,
    ending: Option<Ending>,
    empty: bool,
}

impl Tree {
    /// Takes charge of a child that has not yet become the program.
    pub fn adopt(root: Pid, traced: bool) -> io::Result<Self> {
        let mut tree = Self {
            root,
            traced,
            processes: HashMap::new(),
            threads: HashSet::new(),
            ever: HashSet::new(),
            started: 0,
            borrowers: HashMap::new(),
            ended_cpu: Duration::ZERO,
            waited_cpu: Duration::ZERO,
            shared_bytes: 0,
            peak_bytes: 0,
            ending: None,
            empty: false,
        };
        tree.register(root);
        if traced {
            sys::trace(root).map_err(|cause| io::Error::other(format!("ptrace: {cause}")))?;
        }
        Ok(tree)
    }

    /// Set once the first process has ended or the tree has broken a rule.
    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref()
    }

    pub fn pids(&self) -> impl Iterator<Item = Pid> {
        self.processes.keys().copied()
    }

    /// Handles a bounded number of reports, so that a storm of them cannot outlast a limit.
    /// Says whether more may be waiting.
    pub fn attend(&mut self) -> bool {
        for _ in 0..32 {
            match sys::next_report() {
                Ok(Some((pid, ended))) => self.handle(pid, ended),
                Ok(None) => return false,
                Err(_) => {
                    self.empty = true;
                    return false;
                }
            }
        }
        true
    }

    fn handle(&mut self, pid: Pid, ended: bool) {
        // The clock can be read for the last time now, while the process is a zombie.
        if let (true, Some(process)) = (ended, self.processes.get_mut(&pid)) {
            process.cpu = sys::cpu_time(pid).unwrap_or(process.cpu);
        }
        let Some(report) = sys::collect(pid) else { return };
        if libc::WIFSTOPPED(report.status) {
            return self.handle_stop(pid, report.status >> 16, libc::WSTOPSIG(report.status));
        }
        self.threads.remove(&pid);
        self.borrowers.remove(&pid);
        self.ended_cpu += self.processes.remove(&pid).map_or(Duration::ZERO, |process| process.cpu);
        self.peak_bytes = self.peak_bytes.max(report.peak_bytes);
        if !self.traced {
            self.waited_cpu += report.cpu;
        }
        if pid == self.root {
            self.ending.get_or_insert(if libc::WIFEXITED(report.status) {
                Ending::Exited(libc::WEXITSTATUS(report.status))
            } else {
                Ending::Signalled(libc::WTERMSIG(report.status))
            });
        }
    }

    fn handle_stop(&mut self, pid: Pid, event: i32, signal: i32) {
        match event {
            libc::PTRACE_EVENT_STOP => self.register(pid),
            libc::PTRACE_EVENT_FORK | libc::PTRACE_EVENT_VFORK | libc::PTRACE_EVENT_CLONE => {
                // The parent's report and the child's come in either order, and a busy parent
                // can keep its children's waiting.
                let child = sys::new_child(pid);
                if let Some(child) = child.filter(|child| !self.ever.contains(child)) {
                    self.register(child);
                }
                let borrows = event == libc::PTRACE_EVENT_VFORK;
                self.borrowers.extend(child.filter(|_| borrows).map(|child| (pid, child)));
            }
            libc::PTRACE_EVENT_VFORK_DONE => drop(self.borrowers.remove(&pid)),
            libc::PTRACE_EVENT_SECCOMP => self.vet_call(pid),
            _ => {}
        }
        match event {
            _ if self.ending.is_some() => sys::kill(pid),
            0 => sys::resume(pid, signal),
            libc::PTRACE_EVENT_STOP if signal != libc::SIGTRAP => sys::leave_stopped(pid),
            _ => sys::resume(pid, 0),
        }
    }

    fn register(&mut self, pid: Pid) {
        self.ever.insert(pid);
        if sys::cpu_time(pid).is_none() {
            self.threads.insert(pid);
        } else if let Entry::Vacant(new) = self.processes.entry(pid) {
            new.insert(Process { cpu: Duration::ZERO, born: Instant::now() });
            self.started += 1;
        }
        for (count, most, what) in [
            (self.processes.len(), MOST_PROCESSES, "processes at once"),
            (self.threads.len(), MOST_THREADS, "threads at once"),
            (self.started, MOST_PROCESSES_EVER, "processes in all"),
        ] {
            if count > most {
                self.ending
                    .get_or_insert(Ending::Forbidden(format!("started more than {most} {what}")));
            }
        }
    }

    /// A call that the seccomp filters hand over: a request for shared memory, or a signal.
    fn vet_call(&mut self, pid: Pid) {
        let Some((call, arguments)) = sys::pending_call(pid) else { return };
        if call == libc::SYS_mmap {
            self.shared_bytes = self.shared_bytes.saturating_add(arguments[1]);
            return;
        }
        // A negative id names a group, which bears the id of the process that founded it.
        let target = (arguments[0] as Pid).saturating_abs();
        if target != 0 && !self.ever.contains(&target) {
            self.ending.get_or_insert(Ending::Forbidden(
                "tried to signal a process outside its run".into(),
            ));
        }
    }

    fn discover(&mut self) {
        let mut pending = procfs::children(std::process::id() as Pid);
        while let Some(pid) = pending.pop() {
            self.register(pid);
            pending.extend(procfs::children(pid));
        }
    }

    /// Brings the time and the peak of memory up to date.
    pub fn measure(&mut self) {
        if !self.traced {
            self.discover();
        }
        self.processes.retain(|&pid, process| {
            let now = sys::cpu_time(pid);
            match now {
                Some(cpu) => process.cpu = cpu,
                None => self.ended_cpu += process.cpu,
            }
            now.is_some()
        });
        self.measure_memory();
    }

    fn measure_memory(&mut self) {
        // Shared memory counts in full from the moment it is asked for, mapped or not.
        let held = |parts: &[Resident]| {
            let (total, shared) =
                parts.iter().fold((0, 0), |sum, part| (sum.0 + part.total, sum.1 + part.shared));
            total.max(total.saturating_sub(shared).saturating_add(self.shared_bytes))
        };
        let mut grown = Vec::new();
        let mut sizes = Vec::new();
        for (&pid, process) in &self.processes {
            let resident = procfs::resident(pid);
            self.peak_bytes = self.peak_bytes.max(held(&[resident]));
            if process.born.elapsed() >= INFANCY
                && !self.borrowers.values().any(|&child| child == pid)
            {
                grown.push(pid);
                sizes.push(resident);
            }
        }
        if grown.len() > 1 && held(&sizes) > self.peak_bytes {
            // When a process ends between two readings, its pages are counted for it and again
            // for those it shared them with. Each one's smaller reading of two is free of that.
            let first: Vec<_> = grown.iter().map(|&pid| procfs::proportional(pid)).collect();
            let smaller = |(&pid, first)| {
                std::cmp::min_by_key(first, procfs::proportional(pid), |part: &Resident| part.total)
            };
            let shares: Vec<_> = grown.iter().zip(first).map(smaller).collect();
            self.peak_bytes = self.peak_bytes.max(held(&shares));
        }
    }

    pub fn cpu(&self) -> Duration {
        let living: Duration = self.processes.values().map(|process| process.cpu).sum();
        (self.ended_cpu + living).max(self.waited_cpu)
    }

    pub fn peak_bytes(&self) -> u64 {
        self.peak_bytes.max(self.shared_bytes)
    }

    /// Kills every process and waits until all are gone. An earlier ending stands.
    pub fn end(&mut self, ending: Ending) -> Ending {
        let ending = self.ending.get_or_insert(ending).clone();
        while !self.empty {
            if !self.traced {
                self.discover();
            }
            self.pids().for_each(sys::kill);
            if !self.attend() && !self.empty {
                std::thread::sleep(Duration::from_micros(200));
            }
        }
        ending
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.end(Ending::Signalled(libc::SIGKILL));
    }
}
