//! Making files out of sight in a folder of the user's, to move them into place at the end.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const NAME: &str = ".robojudge-staging";

/// A hidden folder that is removed when this is dropped, or else by the next one to be opened.
pub struct Staging {
    path: PathBuf,
    /// Keeps other writers out of the user's folder.
    _lock: File,
}

impl Staging {
    /// Creates `folder` if need be, and waits until nobody else is writing into it.
    pub fn open(folder: &Path) -> Result<Self> {
        let failed = |cause| Error::writing(folder, cause);
        fs::create_dir_all(folder).map_err(failed)?;
        let lock = File::open(folder).map_err(failed)?;
        lock.lock().map_err(failed)?;
        let path = folder.join(NAME);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir(&path).map_err(failed)?;
        Ok(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}
