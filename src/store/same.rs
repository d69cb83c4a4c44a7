//! Whether two paths lead to one file.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::text::names::{identity, name_of};

/// Sees through links of either kind. False if a path leads nowhere.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let inode = |path: &Path| path.metadata().map(|about| (about.dev(), about.ino()));
    inode(a).is_ok_and(|a| inode(b).is_ok_and(|b| a == b))
}

/// What all spellings of a path share, from whichever folder. It need not exist, and so may lead
/// into an archive. Links to folders are followed; a link to a file keeps its own name.
pub fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let real = path
        .ancestors()
        .find(|above| above.is_dir())
        .and_then(|folder| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?)));
    real.unwrap_or(path).components().collect()
}

pub fn real_name(path: &Path) -> String {
    identity(&name_of(&real_path(path)))
}

/// The file that a path names, or the archive that it leads into. `None` for anything else.
pub fn on_disk(path: &Path) -> Option<&Path> {
    path.ancestors().find(|part| part.is_file())
}
