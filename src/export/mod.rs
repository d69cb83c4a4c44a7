//! The suite as a package for another judge.
//!
//! A [`Task`] is what every package says. A target turns it into a [`Package`], which only lists
//! files, and [`publish`] writes those without harming anything else in the folder.

mod cms;
mod dmoj;
mod graders;
mod kattis;
mod package;
mod publish;
mod solutions;
mod statement;
mod task;

use std::path::Path;

pub use package::Package;
pub use publish::publish;
pub use task::Task;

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

impl Target {
    /// Refuses a folder that the target would.
    pub fn check_folder(self, folder: &Path) -> Result<()> {
        match self {
            Self::Kattis => kattis::check_folder(folder),
            Self::Cms | Self::Dmoj => Ok(()),
        }
    }

    pub fn package(self, task: &Task) -> Result<Package> {
        match self {
            Self::Cms => cms::package(task),
            Self::Kattis => kattis::package(task),
            Self::Dmoj => dmoj::package(task),
        }
    }

    /// What to do with the package in `folder`.
    pub fn next_step(self, task: &Task, folder: &Path) -> String {
        match self {
            Self::Cms => cms::next_step(task, folder),
            Self::Kattis => kattis::next_step(task, folder),
            Self::Dmoj => dmoj::next_step(task, folder),
        }
    }
}
