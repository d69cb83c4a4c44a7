//! The folder that a program works in: the only place where it can write.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Request, Role};

/// Deeper folders count as overfull, which keeps every path in reach for measuring and removal.
const DEEPEST: usize = 14;

pub struct Scratch {
    path: PathBuf,
    role: Role,
    output_file: Option<PathBuf>,
    keep: bool,
}

impl Scratch {
    pub fn prepare(home: &Path, request: &Request, role: Role) -> io::Result<Self> {
        let path = request.folder.as_ref().map_or_else(|| home.join("work"), PathBuf::from);
        let keep = request.folder.is_some();
        if !keep {
            fs::create_dir(&path)?;
        }
        let mut scratch = Self { path, role, output_file: None, keep };
        if let (Some(stem), Some(input)) = (&request.file_stem, &request.input) {
            symlink(input, scratch.path.join(format!("{stem}.in")))?;
            scratch.output_file = Some(scratch.path.join(format!("{stem}.out")));
        }
        Ok(scratch)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The output file, if the program wrote something to it. The supervisor can read more than
    /// the program can, so it follows no link; nor does it wait on a pipe.
    pub fn output_file(&self) -> Option<File> {
        let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
        let file =
            File::options().read(true).custom_flags(flags).open(self.output_file.as_ref()?).ok()?;
        file.metadata().is_ok_and(|about| about.is_file() && about.len() > 0).then_some(file)
    }

    /// Whether the folder, with the `nameless` files that are still open, exceeds the quota.
    pub fn is_overfull(&self, nameless: &[fs::Metadata]) -> bool {
        let (most_bytes, most_files) = self.role.quota();
        let mut seen = HashSet::new();
        let mut size =
            |about: &fs::Metadata| if seen.insert(about.ino()) { about.len() } else { 0 };
        let mut bytes: u64 = nameless.iter().map(&mut size).sum();
        for (index, entry) in
            WalkDir::new(&self.path).min_depth(1).into_iter().flatten().enumerate()
        {
            if index >= most_files || entry.depth() > DEEPEST {
                return true;
            }
            bytes += fs::symlink_metadata(entry.path()).map_or(0, |about| size(&about));
        }
        bytes >= most_bytes
    }
}

impl Drop for Scratch {
    /// If this fails, so does the next `prepare`: no run ever sees another's files.
    fn drop(&mut self) {
        if !self.keep {
            let _ = fs::remove_dir_all(&self.path);
        }
    }
}
