//! The files of the repository that are built into the binary, so it works in an empty folder.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

use crate::error::Result;
use crate::store::write_atomically;

pub const CONFIG: &str = include_str!("../../judge.toml");
pub const MANIFEST: &str = include_str!("../../testdata/manifest.json");

static FOLDERS: [(&str, Dir); 3] = [
    ("generators", include_dir!("$CARGO_MANIFEST_DIR/generators")),
    ("solutions", include_dir!("$CARGO_MANIFEST_DIR/solutions")),
    ("testdata/samples", include_dir!("$CARGO_MANIFEST_DIR/testdata/samples")),
];

/// The shipped files at or under `prefix`, by their paths in the repository, in order.
pub fn files(prefix: impl AsRef<Path>) -> Vec<(PathBuf, &'static [u8])> {
    let mut files = vec![
        (PathBuf::from(super::FILE_NAME), CONFIG.as_bytes()),
        (PathBuf::from("testdata/manifest.json"), MANIFEST.as_bytes()),
    ];
    for (root, folder) in &FOLDERS {
        let mut pending: Vec<_> = folder.entries().iter().collect();
        while let Some(entry) = pending.pop() {
            match entry {
                DirEntry::Dir(inner) => pending.extend(inner.entries()),
                DirEntry::File(file) => {
                    files.push((Path::new(root).join(file.path()), file.contents()))
                }
            }
        }
    }
    files.retain(|(path, _)| path.starts_with(&prefix));
    files.sort();
    files
}

/// Writes the files under `prefix` into `root`, apart from those that exist. Returns how many
/// were written, and those that exist with other content.
pub fn unpack(prefix: &str, root: &Path) -> Result<(usize, Vec<PathBuf>)> {
    let (mut written, mut kept) = (0, Vec::new());
    for (path, bytes) in files(prefix) {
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
