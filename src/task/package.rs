//! What a task has only if it is another system's package. The readers are in [`super::import`].

use std::path::{Path, PathBuf};

use super::groups::Group;
use super::import::tps_data::Script;
use super::protocol::Scale;
use super::{Expectation, ListedTest};
use crate::results::PackageFormat;
use crate::store::{Boundary, Entry, is_same_file};
use crate::text::names::name_of;
use crate::text::units::Time;

pub struct Package {
    pub format: PackageFormat,
    /// The folder or the archive, as the user named it.
    pub path: PathBuf,
    pub boundary: Boundary,
    pub tests: Tests,
    pub solutions: Vec<Declared>,
    pub groups: Option<Group>,
    /// Whether the groups' verdict alone decides, and their score is of no account.
    pub is_pass_fail: bool,
    /// What the number that its validator gives means.
    pub scale: Scale,
    /// Present if the time limit has to be measured.
    pub time_rule: Option<TimeRule>,
    /// What the user should know before trusting a score.
    pub notices: Vec<String>,
    /// The validators that cannot be run, each with the reason.
    pub unused_validators: Vec<String>,
    /// Holds the content of an archive.
    pub(super) unpacked: Option<Entry>,
}

pub enum Tests {
    Listed(Vec<ListedTest>),
    /// A program prints the list, and so it is known only once there is a sandbox.
    Scripted(Box<Script>),
}

/// One of the package's solutions.
pub struct Declared {
    /// Its path from the folder of all solutions.
    pub name: String,
    pub path: PathBuf,
    pub expectation: Expectation,
    pub sets_time_limit: bool,
    /// Why it cannot be run, where its name would mislead.
    pub obstacle: Option<&'static str>,
}

/// The limit is `factor` times the slowest accepted run, rounded up to a multiple of `resolution`.
#[derive(Clone, Copy)]
pub struct TimeRule {
    pub factor: f64,
    pub resolution: Time,
}

impl Package {
    pub fn has_file(&self, path: &Path) -> bool {
        self.boundary.holds(path) || is_same_file(&self.path, path)
    }

    pub(super) fn solution_folders(&self) -> Vec<PathBuf> {
        self.solutions.iter().filter_map(|it| Some(it.path.parent()?.into())).collect()
    }

    /// A message with the archive's name in place of the folder that it is unpacked in.
    pub fn with_real_names(&self, text: &str) -> String {
        match &self.unpacked {
            Some(entry) => text.replace(&name_of(&entry.path()), &name_of(&self.path)),
            None => text.into(),
        }
    }
}
