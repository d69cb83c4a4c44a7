//! Reads facts about a running process from /proc. A process that has just ended gives empty or
//! zero results rather than an error.

use std::ffi::{CStr, OsStr};
use std::fs::{self, Metadata};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::sys::Pid;

/// The resident memory of a process, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resident {
    pub total: u64,
    /// The part that is shared memory.
    pub shared: u64,
    /// The part that is page tables.
    tables: u64,
}

pub fn numbered_entries(folder: impl AsRef<Path>) -> impl Iterator<Item = i32> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

pub fn threads(pid: Pid) -> impl Iterator<Item = Pid> {
    numbered_entries(format!("/proc/{pid}/task"))
}

/// Reads a thread's file in /proc. It may not be valid UTF-8, because it can contain the program's
/// name, which the program can set to any bytes.
fn read(pid: Pid, thread: Pid, file: &str) -> String {
    String::from_utf8_lossy(
        &fs::read(format!("/proc/{pid}/task/{thread}/{file}")).unwrap_or_default(),
    )
    .into_owned()
}

fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(':')?.split_whitespace().next())
}

/// Tries each thread's copy of `file` until one parses, because the main thread may have ended
/// while the others are still running.
fn of_any_thread<T>(pid: Pid, file: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
    let ask = |thread| parse(&read(pid, thread, file));
    ask(pid).or_else(|| threads(pid).find_map(ask))
}

fn bytes(text: &str, name: &str) -> Option<u64> {
    Some(field(text, name)?.parse::<u64>().ok()? * 1024)
}

/// Reads the resident set size (RSS). This is cheap, but pages that are shared with other processes
/// are counted in full.
pub fn resident(pid: Pid) -> Resident {
    let parse = |text: &str| {
        let tables = bytes(text, "VmPTE")?;
        Some(Resident {
            total: bytes(text, "VmRSS")? + tables,
            shared: bytes(text, "RssShmem")?,
            tables,
        })
    };
    of_any_thread(pid, "status", parse).unwrap_or_default()
}

/// Reads the proportional set size (PSS), which divides each page among the processes that share
/// it. This is slower, because the kernel walks the page tables.
pub fn proportional(pid: Pid) -> Resident {
    let whole = resident(pid);
    let parse = |text: &str| {
        Some(Resident {
            total: bytes(text, "Pss")? + whole.tables,
            shared: bytes(text, "Pss_Shmem")?,
            ..whole
        })
    };
    of_any_thread(pid, "smaps_rollup", parse).unwrap_or(whole)
}

/// A memory mapping of an object without a file name: anonymous shared memory or a deleted file.
pub struct Mapping {
    pub inode: u64,
    /// The offset in the mapped object at which the mapping ends, in bytes.
    pub extent: u64,
    /// True for anonymous shared memory, and false for a deleted file.
    pub is_anonymous: bool,
    pub path: String,
}

impl Mapping {
    /// Reads `START-END PERMISSIONS OFFSET DEVICE INODE   PATH`, a line of `maps`.
    fn parse(line: &str) -> Option<Self> {
        if !line.ends_with([')', ']']) {
            return None;
        }
        let fields: Vec<_> = line.splitn(6, ' ').collect();
        let [range, _, offset, _, inode, path] = fields[..] else { return None };
        let path = match path.trim_start() {
            // Anonymous shared memory that the program has named with `PR_SET_VMA`.
            named if named.starts_with("[anon_shmem:") => "/dev/zero",
            path => path.strip_suffix(" (deleted)")?,
        };
        let hex = |digits| u64::from_str_radix(digits, 16).ok();
        let (start, end) = range.split_once('-')?;
        Some(Self {
            inode: inode.parse().ok()?,
            extent: hex(offset)?.saturating_add(hex(end)?.checked_sub(hex(start)?)?),
            is_anonymous: path == "/dev/zero",
            path: path.into(),
        })
    }
}

pub fn nameless_mappings(pid: Pid) -> Vec<Mapping> {
    let parse =
        |text: &str| (!text.is_empty()).then(|| text.lines().filter_map(Mapping::parse).collect());
    of_any_thread(pid, "maps", parse).unwrap_or_default()
}

/// The processor that one of the process's threads is running on or waiting for. Returns `None` if
/// no thread is runnable.
pub fn processor(pid: Pid) -> Option<usize> {
    of_any_thread(pid, "stat", |text| {
        // The state is the third field and the processor the 39th. The second may hold spaces.
        let mut fields = text.rsplit_once(") ")?.1.split(' ');
        fields.next().filter(|&state| state == "R").and(fields.nth(35)?.parse().ok())
    })
}

/// How many page faults the threads of the process have had.
pub fn faults(pid: Pid) -> u64 {
    let stat = fs::read(format!("/proc/{pid}/stat")).unwrap_or_default();
    let stat = String::from_utf8_lossy(&stat);
    // The minor ones are the 10th field and the major ones the 12th. The second may hold spaces.
    let fields = stat.rsplit_once(") ").unwrap_or_default().1.split(' ');
    fields.skip(7).step_by(2).take(2).filter_map(|count| count.parse::<u64>().ok()).sum()
}

/// How many page faults on this machine have been answered with a huge page.
pub fn huge_page_faults() -> u64 {
    let counters = fs::read_to_string("/proc/vmstat").unwrap_or_default();
    counters
        .lines()
        .find_map(|line| line.strip_prefix("thp_fault_alloc ")?.parse().ok())
        .unwrap_or(0)
}

/// Reads the NUL-terminated path at `address` in the memory of a thread that ptrace has stopped.
pub fn path_at(thread: Pid, address: u64) -> Option<PathBuf> {
    let mut bytes = [0; libc::PATH_MAX as usize];
    let memory = fs::File::open(format!("/proc/{thread}/mem")).ok()?;
    let length = memory.read_at(&mut bytes, address).ok()?;
    Some(OsStr::from_bytes(CStr::from_bytes_until_nul(&bytes[..length]).ok()?.to_bytes()).into())
}

pub fn children(pid: Pid) -> Vec<Pid> {
    let lists: String = threads(pid).map(|thread| read(pid, thread, "children")).collect();
    lists.split_whitespace().filter_map(|child| child.parse().ok()).collect()
}

/// Whether any thread of the process is runnable or waiting for the disk now, or has spent more
/// than `long` in total waiting for a processor.
pub fn is_held_up(pid: Pid, long: Duration) -> bool {
    threads(pid).any(|thread| {
        let queued =
            read(pid, thread, "schedstat").split(' ').nth(1).and_then(|nanos| nanos.parse().ok());
        matches!(field(&read(pid, thread, "status"), "State"), Some("R" | "D"))
            || queued.map(Duration::from_nanos) > Some(long)
    })
}

/// The files that the process holds open although they have been deleted or never had a name.
pub fn nameless_files(pid: Pid) -> impl Iterator<Item = Metadata> {
    let folder = threads(pid).last().map(|thread| format!("/proc/{pid}/task/{thread}/fd"));
    let open = folder.into_iter().flat_map(fs::read_dir).flatten().flatten();
    open.filter_map(|fd| fs::metadata(fd.path()).ok())
        .filter(|about| about.is_file() && about.nlink() == 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_memory_is_recognised_with_and_without_a_name() {
        for (path, expected) in [
            ("/dev/zero (deleted)", Some(true)),
            ("[anon_shmem:my table]", Some(true)),
            ("[anon_shmem:x (deleted)]", Some(true)),
            ("/tmp/work/gone (deleted)", Some(false)),
            ("/tmp/work/[anon_shmem:x]", None),
            ("[anon:private]", None),
            ("[heap]", None),
            ("", None),
        ] {
            let line = format!("7f0000001000-7f0000003000 rw-s 00001000 00:01 42        {path}");
            let found = Mapping::parse(&line).map(|one| (one.is_anonymous, one.inode, one.extent));
            assert_eq!(found, expected.map(|is_anonymous| (is_anonymous, 42, 0x3000)), "{line}");
        }
    }
}
