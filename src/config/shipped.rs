//! The files of the repository that are built into the binary, so it works in an empty folder.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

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
