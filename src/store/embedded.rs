//! Folders that are built into the binary, and writing them out.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry};

use super::write_atomically;
use crate::error::Result;

/// Each file's path and content.
pub type Files = Vec<(PathBuf, &'static [u8])>;

pub fn files_in(folder: &Dir<'static>) -> Files {
    let (mut files, mut pending) = (Files::new(), Vec::from_iter(folder.entries()));
    while let Some(entry) = pending.pop() {
        match entry {
            DirEntry::Dir(inner) => pending.extend(inner.entries()),
            DirEntry::File(file) => files.push((file.path().into(), file.contents())),
        }
    }
    files.sort();
    files
}

/// Writes the files into `root`, apart from those that exist. Returns how many were written, and
/// those that exist with other content.
pub fn unpack(files: Files, root: &Path) -> Result<(usize, Vec<PathBuf>)> {
    let (mut written, mut kept) = (0, Vec::new());
    for (path, bytes) in files {
        let path = root.join(path);
        if path.symlink_metadata().is_err() {
            write_atomically(&path, |out| out.write_all(bytes))?;
            written += 1;
        } else if !path.is_file() || std::fs::read(&path).ok().as_deref() != Some(bytes) {
            kept.push(path);
        }
    }
    Ok((written, kept))
}
