//! The files of the repository that are built into the binary, so it works in an empty folder.

use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::config;
use crate::store::embedded::{Files, files_in};

const MANIFEST: &str = include_str!("../../testdata/manifest.json");

static FOLDERS: [(&str, Dir); 3] = [
    ("generators", include_dir!("$CARGO_MANIFEST_DIR/generators")),
    ("solutions", include_dir!("$CARGO_MANIFEST_DIR/solutions")),
    ("testdata/samples", include_dir!("$CARGO_MANIFEST_DIR/testdata/samples")),
];

/// The shipped files at or under `prefix`, by their paths in the repository, in order.
pub fn files(prefix: &Path) -> Files {
    let mut files = vec![
        (config::FILE_NAME.into(), config::SHIPPED.as_bytes()),
        ("testdata/manifest.json".into(), MANIFEST.as_bytes()),
    ];
    for (root, folder) in &FOLDERS {
        files.extend(
            files_in(folder).into_iter().map(|(path, bytes)| (Path::new(root).join(path), bytes)),
        );
    }
    files.retain(|(path, _)| path.starts_with(prefix));
    files.sort();
    files
}
