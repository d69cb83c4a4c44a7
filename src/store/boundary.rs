//! The files that a stranger's folder may make the judge read.

use std::path::{Path, PathBuf};

use crate::text::names::is_header;

/// The judge reads a package with the user's own rights. So each path that the package has a say
/// in, by a link, a setting or an `#include`, is first held against this.
#[derive(Clone, Debug)]
pub struct Boundary {
    /// With all links resolved.
    pub folder: PathBuf,
    /// A folder outside it whose headers it may link to.
    pub library: Option<PathBuf>,
}

impl Boundary {
    /// Whether writing to this path, which need not exist yet, would change something inside.
    pub fn would_hold(&self, path: &Path) -> bool {
        self.holds(path) || super::real_path(path).starts_with(&self.folder)
    }

    /// Whether the path leads to something inside, once all links are followed.
    pub fn holds(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| {
            real.starts_with(&self.folder)
                || is_header(&real) && real.parent() == self.library.as_deref()
        })
    }
}
