//! What /proc says about a running process. One that has just ended reads as empty.

use std::ffi::{CStr, OsStr};
use std::fs::{self, Metadata};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::sys::Pid;

/// Resident bytes.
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

fn threads(pid: Pid) -> impl Iterator<Item = Pid> {
    numbered_entries(format!("/proc/{pid}/task"))
}

/// A program chooses its own name, which these files quote, so they need not be UTF-8.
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

/// Asks the threads in turn, because the first may have ended while the others go on.
fn of_any_thread<T>(pid: Pid, file: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
    let ask = |thread| parse(&read(pid, thread, file));
    ask(pid).or_else(|| threads(pid).find_map(ask))
}

fn bytes(text: &str, name: &str) -> Option<u64> {
    Some(field(text, name)?.parse::<u64>().ok()? * 1024)
}

/// Cheap, but counts in full the pages that it shares with others.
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

/// Divides each page among those who share it. This walks the page tables.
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

/// A mapping of something that no path leads to.
pub struct Mapping {
    pub inode: u64,
    /// How far into the object it reaches.
    pub extent: u64,
    /// Anonymous shared memory, rather than a deleted file.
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

/// The processor that one of its threads is running on or waiting for, unless all are asleep.
pub fn processor(pid: Pid) -> Option<usize> {
    of_any_thread(pid, "stat", |text| {
        // The state is the third field and the processor the 39th. The second may hold spaces.
        let mut fields = text.rsplit_once(") ")?.1.split(' ');
        fields.next().filter(|&state| state == "R").and(fields.nth(35)?.parse().ok())
    })
}

/// The path at this address in the memory of a stopped tracee.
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

/// Whether a thread wants a processor or the disk now, or has queued for `long` in all.
pub fn is_held_up(pid: Pid, long: Duration) -> bool {
    threads(pid).any(|thread| {
        let queued =
            read(pid, thread, "schedstat").split(' ').nth(1).and_then(|nanos| nanos.parse().ok());
        matches!(field(&read(pid, thread, "status"), "State"), Some("R" | "D"))
            || queued.map(Duration::from_nanos) > Some(long)
    })
}

/// The files that it holds open although they have no name any more.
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
