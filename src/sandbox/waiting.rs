//! Whether an idle program is waiting for the other side of its dialogue, or sleeps by itself.
//!
//! `/proc/PID/task/TID/syscall` names the system call that a thread is blocked in.

use std::ffi::{OsString, c_long};
use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use libc::*;
use serde::{Deserialize, Serialize};

use super::procfs;
use super::sys::Pid;

/// A program may have no more descriptors than this.
const MAX_DESCRIPTORS: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Waiting {
    /// It is not blocked on its dialogue, or one of its threads is in a plain sleep.
    ByItself,
    /// One thread is blocked on the dialogue, but another could still wake up and speak. This is
    /// also assumed where the kernel does not say.
    Probably,
    /// Its only thread is blocked on the dialogue.
    Surely,
}

/// How the `processes` of a program that is idle stand to its `fifos`.
pub fn of(processes: &[Pid], fifos: &[OsString]) -> Waiting {
    let (mut is_blocked, mut threads) = (false, 0);
    for &pid in processes {
        let is_fifo = |fd: u64| {
            let file = fs::read_link(format!("/proc/{pid}/fd/{fd}"));
            file.is_ok_and(|file| fifos.iter().any(|fifo| file == *fifo))
        };
        for thread in procfs::threads(pid) {
            let Ok(line) = fs::read_to_string(format!("/proc/{pid}/task/{thread}/syscall")) else {
                return Waiting::Probably;
            };
            threads += 1;
            match parse(&line) {
                Some((call, _)) if call == SYS_nanosleep || call == SYS_clock_nanosleep => {
                    return Waiting::ByItself;
                }
                Some((call, arguments)) => {
                    is_blocked |= awaited(pid, call, &arguments).into_iter().any(is_fifo)
                }
                None => {}
            }
        }
    }
    match (is_blocked, threads) {
        (false, _) => Waiting::ByItself,
        (true, 1) => Waiting::Surely,
        (true, _) => Waiting::Probably,
    }
}

/// Reads a line like `0 0x3 0x7ff93b47b000 0x20000 …`: a call's number, and then its arguments.
fn parse(line: &str) -> Option<(c_long, [u64; 4])> {
    let mut words = line.split_whitespace();
    let call = words.next()?.parse().ok()?;
    let mut next = || u64::from_str_radix(words.next()?.strip_prefix("0x")?, 16).ok();
    Some((call, [next()?, next()?, next()?, next()?]))
}

/// The descriptors that a call may be waiting for.
#[expect(non_upper_case_globals, reason = "these are the names that `libc` gives the calls")]
fn awaited(pid: Pid, call: c_long, &[first, second, third, fourth]: &[u64; 4]) -> Vec<u64> {
    match modern_form(call) {
        SYS_read | SYS_readv | SYS_write | SYS_writev => vec![first],
        SYS_splice => vec![first, third],
        SYS_sendfile => vec![first, second],
        SYS_pselect6 => (0..first.min(MAX_DESCRIPTORS)).collect(),
        SYS_ppoll => {
            // Each `struct pollfd` has eight bytes, and begins with the descriptor.
            let mut entries = vec![[0; 8]; second.min(MAX_DESCRIPTORS) as usize];
            let memory = File::open(format!("/proc/{pid}/mem"));
            if memory.and_then(|it| it.read_exact_at(entries.as_flattened_mut(), first)).is_err() {
                entries.clear();
            }
            entries
                .iter()
                .map(|&[a, b, c, d, ..]| u32::from_ne_bytes([a, b, c, d]).into())
                .collect()
        }
        // Go and Node.js also sleep in this call, but then they give it a timeout.
        SYS_epoll_pwait if (fourth as c_int) < 0 => {
            let about = fs::read_to_string(format!("/proc/{pid}/fdinfo/{first}"));
            let target =
                |line: &str| line.strip_prefix("tfd:")?.split_whitespace().next()?.parse().ok();
            about.unwrap_or_default().lines().filter_map(target).collect()
        }
        _ => Vec::new(),
    }
}

/// x86-64 has older calls whose first arguments are the same.
fn modern_form(call: c_long) -> c_long {
    #[cfg(target_arch = "x86_64")]
    let older =
        [(SYS_select, SYS_pselect6), (SYS_poll, SYS_ppoll), (SYS_epoll_wait, SYS_epoll_pwait)];
    #[cfg(not(target_arch = "x86_64"))]
    let older: [(c_long, c_long); 0] = [];
    older.into_iter().find(|&(old, _)| old == call).map_or(call, |(_, modern)| modern)
}
