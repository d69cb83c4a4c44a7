//! The small working tasks that `new` writes out.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use crate::store::embedded::{Files, files_in};

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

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
