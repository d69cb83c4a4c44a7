//! Which files are submissions, and which of them are this machine's share.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use walkdir::WalkDir;

use crate::config::Config;
use crate::language;
use crate::store::Key;

#[derive(Default)]
pub struct Roster {
    /// Named files in the order given, and each folder's files sorted by name.
    pub paths: Vec<PathBuf>,
    /// Hidden files, leftovers, notes and links in the folders.
    pub passed_over: Vec<PathBuf>,
    /// Why a named file or a folder could not be read.
    pub problems: Vec<String>,
}

impl Roster {
    pub fn gather(arguments: &[PathBuf], config: &Config) -> Self {
        let mut roster = Self::default();
        for argument in arguments {
            match argument.metadata() {
                Ok(about) if about.is_dir() => roster.walk(argument, config),
                Ok(_) => roster.paths.push(argument.clone()),
                Err(cause) => roster.problems.push(format!("{}: {cause}", argument.display())),
            }
        }
        let mut seen = HashSet::new();
        roster.paths.retain(|path| seen.insert(path.clone()));
        roster
    }

    /// A link in a student's folder could point at another's work, so none is followed.
    fn walk(&mut self, folder: &Path, config: &Config) {
        let mut leftovers = Vec::new();
        let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(
            |entry| {
                let unwanted = is_leftover(&entry.file_name().to_string_lossy());
                leftovers.extend(unwanted.then(|| entry.path().to_owned()));
                !unwanted
            },
        );
        for entry in walk {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry)
                    if entry.file_type().is_file()
                        && language::is_submission(config, entry.path()) =>
                {
                    self.paths.push(entry.into_path())
                }
                Ok(entry) => self.passed_over.push(entry.into_path()),
                Err(cause) => self.problems.push(cause.to_string()),
            }
        }
        self.passed_over.extend(leftovers);
    }
}

fn is_leftover(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let endings = [
        "~",
        "#",
        ".bak",
        ".orig",
        ".old",
        ".swp",
        ".swo",
        ".save",
        ".tmp",
        ".o",
        ".so",
        "__macosx",
        "__pycache__",
    ];
    name.starts_with('.') || endings.iter().any(|ending| name.ends_with(ending))
}

/// `--shard I/N`.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub index: u32,
    pub count: u32,
}

impl Share {
    /// Goes by the name alone, so a late submission moves no other to another machine.
    pub fn holds(self, name: &str) -> bool {
        Key::default().add(name).number() % u64::from(self.count) == u64::from(self.index - 1)
    }
}

impl FromStr for Share {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("write it like 2/8, counting from 1"),
        }
    }
}
