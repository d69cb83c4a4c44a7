//! What /proc says about a running process. One that has just ended reads as empty.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

use super::sys::Pid;

/// Resident bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resident {
    pub total: u64,
    /// The part that is shared memory.
    pub shared: u64,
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
fn memory(pid: Pid, file: &str, total: &str, shared: &str) -> Option<Resident> {
    let ask = |thread| {
        let text = read(pid, thread, file);
        let bytes = |name| Some(field(&text, name)?.parse::<u64>().ok()? * 1024);
        Some(Resident { total: bytes(total)?, shared: bytes(shared).unwrap_or(0) })
    };
    ask(pid).or_else(|| threads(pid).find_map(ask))
}

/// Cheap, but counts in full the pages that it shares with others.
pub fn resident(pid: Pid) -> Resident {
    memory(pid, "status", "VmRSS", "RssShmem").unwrap_or_default()
}

/// Divides each page among those who share it. This walks the page tables.
pub fn proportional(pid: Pid) -> Resident {
    memory(pid, "smaps_rollup", "Pss", "Pss_Shmem").unwrap_or_else(|| resident(pid))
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
