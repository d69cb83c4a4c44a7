//! The folder that a program works in: the only place where it can write.

use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempDir, TempPath};
use walkdir::WalkDir;

use super::sys::Pid;
use super::throttle::Throttle;
use super::{ALIAS, Request, Role, procfs};
use crate::text::units::MIB;

/// Deeper folders count as overfull, which keeps every path in reach for measuring and removal.
const MAX_DEPTH: usize = 14;

pub struct Scratch {
    path: PathBuf,
    quota: (u64, usize),
    /// A private copy of the input, to be opened in its place.
    pub stdin: Option<TempPath>,
    input_file: Option<InputFile>,
    output_file: Option<PathBuf>,
    keep: bool,
}

/// The input under its file name: a link to the test, which costs nothing, until the program needs a copy of its own.
#[derive(Clone)]
pub struct InputFile {
    pub path: PathBuf,
    test: PathBuf,
    /// Where the copy is made, out of the program's reach.
    draft: PathBuf,
}

/// Looks through a folder and its processes' open files while they run. That is costly, so it is
/// done seldom unless something on the disk has grown.
#[derive(Default)]
pub struct DiskWatch {
    throttle: Throttle,
    /// The disk's free bytes and files at the last look.
    free: (u64, u64),
}

/// A temporary folder that only this user can enter, and its path without links.
pub(super) fn private_folder() -> io::Result<(TempDir, PathBuf)> {
    let private = Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().prefix("robojudge-").permissions(private).tempdir()?;
    folder.path().canonicalize().map(|place| (folder, place))
}

impl DiskWatch {
    pub fn is_overfull(&mut self, scratch: &Scratch, processes: &[Pid]) -> bool {
        let disk = rustix::fs::statvfs(&scratch.path).ok().filter(|disk| disk.f_blocks > 0);
        let free = disk.map(|disk| (disk.f_bfree.saturating_mul(disk.f_frsize), disk.f_ffree));
        let has_changed = free.is_none_or(|(bytes, files)| {
            bytes.abs_diff(self.free.0) > MIB || files.abs_diff(self.free.1) > 16
        });
        let look = || {
            self.free = free.unwrap_or_default();
            scratch.is_overfull(processes)
        };
        self.throttle.run(has_changed, look).unwrap_or(false)
    }
}

impl InputFile {
    /// Renaming follows no link, so whatever the program has put in that place is only replaced.
    pub fn make_private(&self) -> io::Result<()> {
        let _ = fs::remove_file(&self.draft);
        copy(&self.test, &self.draft)?;
        fs::rename(&self.draft, &self.path)
    }
}

impl Scratch {
    /// Only the sandbox stops a program from changing a file that later runs read too. So unless
    /// it `is_sandboxed`, it gets a copy of its input and of every link.
    pub fn prepare(
        home: &Path,
        request: &Request,
        role: Role,
        is_sandboxed: bool,
    ) -> io::Result<Self> {
        let path = request.folder.as_ref().map_or_else(|| home.join("work"), PathBuf::from);
        let keep = request.folder.is_some();
        if !keep {
            fs::create_dir(&path)?;
        }
        let mut scratch = Self {
            path,
            quota: role.quota(&request.limits),
            stdin: None,
            input_file: None,
            output_file: None,
            keep,
        };
        if let (Some(name), Some(input)) = (&request.file_names.input, &request.input) {
            let path = scratch.path.join(name);
            symlink(input, &path)?;
            let draft = home.join("input");
            let file = scratch.input_file.insert(InputFile { path, test: input.into(), draft });
            if !is_sandboxed {
                file.make_private()?;
            }
        }
        if let Some(input) = &request.input
            && !is_sandboxed
            && Path::new(input).is_file()
        {
            let mut copy = NamedTempFile::new_in(home)?;
            io::copy(&mut File::open(input)?, copy.as_file_mut())?;
            scratch.stdin = Some(copy.into_temp_path());
        }
        scratch.output_file =
            request.file_names.output.as_ref().map(|name| scratch.path.join(name));
        let links = request.links.iter().map(|link| (link, is_sandboxed));
        for ((name, file), is_link) in links.chain(request.copies.iter().map(|copy| (copy, false)))
        {
            let place = scratch.path.join(name);
            place.parent().map_or(Ok(()), fs::create_dir_all)?;
            match place.symlink_metadata() {
                Ok(_) => {}
                Err(_) if is_link => symlink(file, place)?,
                Err(_) => copy(file.as_ref(), &place)?,
            }
        }
        if let Some(folder) = request.program.aliased.as_ref().filter(|_| !keep) {
            let _ = fs::remove_file(scratch.path.join(ALIAS));
            symlink(folder, scratch.path.join(ALIAS))?;
        }
        Ok(scratch)
    }

    pub fn input_file(&self) -> Option<&InputFile> {
        self.input_file.as_ref()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The output file, if the program wrote something to it.
    pub fn output_file(&self) -> Option<File> {
        let file = open_left(self.output_file.as_ref()?)?;
        file.metadata().is_ok_and(|about| about.len() > 0).then_some(file)
    }

    /// Up to `most` bytes of a file that the program left in the folder.
    pub fn collect(&self, name: &str, most: u64) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        open_left(&self.path.join(name))?.take(most).read_to_end(&mut bytes).ok().map(|_| bytes)
    }

    pub fn disk_is_full(&self) -> bool {
        rustix::fs::statvfs(&self.path).is_ok_and(|disk| disk.f_blocks > 0 && disk.f_bavail == 0)
    }

    /// Whether the folder, with the deleted files that these processes keep, exceeds the quota.
    pub fn is_overfull(&self, processes: &[Pid]) -> bool {
        let (most_bytes, most_files) = self.quota;
        let mut seen = HashSet::new();
        let mut once = |inode, bytes| if seen.insert(inode) { bytes } else { 0 };
        let open = processes.iter().flat_map(|&pid| procfs::nameless_files(pid));
        let mut bytes: u64 = open.map(|about| once(about.ino(), about.len())).sum();
        // The size of one that is only mapped cannot be asked for, so it is taken to be large.
        let mapped = processes.iter().flat_map(|&pid| procfs::nameless_mappings(pid));
        let mapped = mapped.filter(|mapping| Path::new(&mapping.path).starts_with(&self.path));
        bytes += mapped.map(|mapping| once(mapping.inode, most_bytes / 2)).sum::<u64>();
        for (index, entry) in
            WalkDir::new(&self.path).min_depth(1).into_iter().flatten().enumerate()
        {
            if index >= most_files || entry.depth() > MAX_DEPTH {
                return true;
            }
            let size = fs::symlink_metadata(entry.path())
                .map_or(0, |about| once(about.ino(), about.len()));
            // Its copy of the input is not of its own making.
            let given = self.input_file.as_ref().filter(|input| input.path == entry.path());
            let given = given.and_then(|input| input.test.metadata().ok());
            bytes += size.saturating_sub(given.map_or(0, |about| about.len()));
        }
        bytes >= most_bytes
    }
}

/// Unlike `fs::copy`, this needs no `chmod`, which the supervisor's own filter refuses.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let mut original = File::open(from)?;
    let mode = original.metadata()?.mode() & 0o777 | 0o600;
    io::copy(&mut original, &mut File::options().write(true).create_new(true).mode(mode).open(to)?)
        .map(drop)
}

/// The supervisor can read more than the program can, so it follows no link; nor does it wait on
/// a pipe.
fn open_left(path: &Path) -> Option<File> {
    let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
    let file = File::options().read(true).custom_flags(flags).open(path).ok()?;
    file.metadata().is_ok_and(|about| about.is_file()).then_some(file)
}

impl Drop for Scratch {
    /// If this fails, so does the next `prepare`: no run ever sees another's files.
    fn drop(&mut self) {
        if !self.keep {
            let _ = fs::remove_dir_all(&self.path);
        }
    }
}
