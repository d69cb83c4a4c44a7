//! Where a task was loaded from. This serves to name things in messages, and to draw the boundary
//! around the task's files. It has no say in how anything is judged.

use std::path::{Path, PathBuf};

use super::Job;
use crate::error::{Error, Result};
use crate::store::{Boundary, Entry, is_same_file};
use crate::text::names::name_of;

#[derive(Default)]
pub struct Origin {
    /// The `judge.toml` or the package, as the user named it. The built-in task has none.
    pub path: Option<PathBuf>,
    /// The name by which a result records a package's format.
    pub format: Option<&'static str>,
    /// What a stranger's programs may be made of. Nothing is written inside it.
    pub boundary: Option<Boundary>,
    /// The task's files and folders that no program may read.
    pub private: Vec<PathBuf>,
    /// The solutions in or under these paths may include the files beside them.
    pub own_solutions: Vec<PathBuf>,
    /// Holds the content of an archive.
    pub unpacked: Option<Entry>,
}

impl Origin {
    /// A message with the archive's name in place of the folder that it is unpacked in.
    pub fn with_real_names(&self, text: &str) -> String {
        match (&self.unpacked, &self.path) {
            (Some(entry), Some(path)) => text.replace(&name_of(&entry.path()), &name_of(path)),
            _ => text.into(),
        }
    }

    /// The same for an error about a file.
    pub fn rename(&self, error: Error) -> Error {
        match error {
            Error::File { name, cause } => Error::File {
                name: self.with_real_names(&name),
                cause: self.with_real_names(&cause),
            },
            other => other,
        }
    }

    /// Says that the task has no program for a `job`, in words that point to the remedy.
    pub fn lack_of(&self, job: Job) -> String {
        match (self.format, job) {
            (None, _) => format!("[task] names no `{job}`"),
            (Some(_), Job::Reference) => "this package has no model solution".into(),
            (Some(_), _) => format!("this package has no {job}"),
        }
    }

    /// Fails if writing to `target` would change a package or add to it.
    pub fn check_outside(&self, target: &Path) -> Result<()> {
        let Some(boundary) = &self.boundary else { return Ok(()) };
        if boundary.would_hold(target) || self.path.iter().any(|it| is_same_file(it, target)) {
            let cause = "this is part of the package, and nothing is written into a package; \
                         choose a place outside it";
            return Err(Error::in_file(target, cause));
        }
        Ok(())
    }
}
