//! The function interface: what a task gives a submission to be built with.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::by_extension;
use super::identify::MAX_SOURCE_SIZE;
use crate::config::Config;

const MAX_FILES: usize = 200;

/// A file's name and its content.
pub type NamedFile = (String, Vec<u8>);

#[derive(Clone, Default)]
pub enum Graders {
    #[default]
    None,
    /// A source that defines this function is built with a grader, and any other without.
    Optional(&'static Function),
    /// Every source is built with the files for its language.
    Files(Arc<GraderFiles>),
    /// Kattis's included code: files that are put beside a submission, by the name of its language.
    /// A language may have none.
    Included(Arc<BTreeMap<String, Vec<NamedFile>>>),
}

pub struct GraderFiles {
    /// What the graders call the submission: it is saved as `MODULE.py`, for example.
    pub module: String,
    pub folder: PathBuf,
    /// Graders in any language, and their headers.
    pub files: Vec<NamedFile>,
}

impl GraderFiles {
    /// Fails if the file at `path` is too large, or one too many after the `taken` ones.
    pub fn check_room(taken: &[NamedFile], path: &Path) -> Result<(), String> {
        let is_large = path.metadata().is_ok_and(|about| about.len() > MAX_SOURCE_SIZE.bytes());
        if is_large || taken.len() == MAX_FILES {
            return Err(format!(
                "the graders may not exceed {MAX_FILES} files of {MAX_SOURCE_SIZE}"
            ));
        }
        Ok(())
    }

    /// The names of the languages that there is a grader in.
    pub fn languages<'a>(&self, config: &'a Config) -> BTreeSet<&'a str> {
        let languages =
            self.files.iter().filter_map(|(name, _)| by_extension(config, name.as_ref()));
        languages.map(|(name, _)| name.as_str()).collect()
    }
}

/// A function that returns an `int`, and whose parameters are `int`s or arrays of them.
pub struct Signature {
    /// In lower case.
    pub name: &'static str,
    /// For each parameter, whether it is an array.
    pub arrays: &'static [bool],
}

/// A function with graders for C, C++ and Pascal that take it however it is declared.
pub struct Function {
    pub signature: Signature,
    pub c_declaration: &'static str,
    pub pascal_declaration: &'static str,
    /// The C header, and the names under which submissions include it.
    pub header: &'static str,
    pub header_names: &'static [&'static str],
    /// Is put at the end of a C source, and passes the grader's call on.
    pub c_adapter: &'static str,
    /// Defines `__wrap_main`.
    pub c_grader: &'static str,
    /// Defines the procedure `RobojudgeGrade`.
    pub pascal_grader: &'static str,
    /// The main program for a submission that is a unit.
    pub pascal_main: &'static str,
}
