//! The suite as a package for another judge.
//!
//! The [`Contents`] are what every package says. A target turns them into a [`Package`], which only lists
//! files, and [`publish`] writes those without harming anything else in the folder.

mod adapter;
mod cms;
mod contents;
mod dmoj;
mod kattis;
mod package;
mod publish;
mod refusals;
mod solutions;
mod statement;
mod validator;

use std::fmt;
use std::path::Path;

pub use contents::Contents;
pub use package::Package;
pub use publish::publish;

use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// A task for the italy_yaml loader of CMS
    Cms,
    /// A problem package in Kattis's legacy format
    Kattis,
    /// A problem folder for the DMOJ judge
    Dmoj,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cms => "CMS",
            Self::Kattis => "Kattis",
            Self::Dmoj => "DMOJ",
        })
    }
}

impl Target {
    fn statement_extension(self) -> &'static str {
        match self {
            Self::Cms => "pdf",
            Self::Kattis => "tex",
            Self::Dmoj => "md",
        }
    }

    fn grader_extensions(self) -> &'static [&'static str] {
        match self {
            Self::Cms => &["c", "cpp", "pas", "java", "py", "rs"],
            Self::Kattis | Self::Dmoj => &["c", "cpp"],
        }
    }

    /// Refuses a folder that the target would.
    pub fn check_folder(self, folder: &Path) -> Result<()> {
        match self {
            Self::Kattis => kattis::check_folder(folder),
            Self::Cms | Self::Dmoj => Ok(()),
        }
    }

    pub fn package(self, contents: &Contents) -> Result<Package> {
        match self {
            Self::Cms => cms::package(contents),
            Self::Kattis => kattis::package(contents),
            Self::Dmoj => dmoj::package(contents),
        }
    }

    /// What to do with the package in `folder`.
    pub fn next_step(self, contents: &Contents, folder: &Path) -> String {
        match self {
            Self::Cms => cms::next_step(contents, folder),
            Self::Kattis => kattis::next_step(contents, folder),
            Self::Dmoj => dmoj::next_step(contents, folder),
        }
    }
}
