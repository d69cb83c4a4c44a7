//! Folders that are built into the binary, to be written out and edited: the tasks of `new`.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

use crate::error::Result;
use crate::store::write_atomically;

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Each file's path and content.
pub type Files = Vec<(PathBuf, &'static [u8])>;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Kind {
    /// The program reads the test and prints the answer
    Batch,
    /// The contestant writes a function, which a grader calls
    Function,
    /// The program talks to an interactor
    Interactive,
}

impl Kind {
    /// A small task that works as it is.
    pub fn files(self) -> Files {
        let folder = match self {
            Self::Batch => "batch",
            Self::Function => "function",
            Self::Interactive => "interactive",
        };
        let inside =
            |(path, bytes): (PathBuf, _)| Some((path.strip_prefix(folder).ok()?.into(), bytes));
        files_in(&TEMPLATES).into_iter().filter_map(inside).collect()
    }
}

pub(super) fn files_in(folder: &Dir<'static>) -> Files {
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
