//! Whether two paths lead to one file.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Sees through links of either kind. False if a path leads nowhere.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let inode = |path: &Path| path.metadata().map(|about| (about.dev(), about.ino()));
    inode(a).is_ok_and(|a| inode(b).is_ok_and(|b| a == b))
}
