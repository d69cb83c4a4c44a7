//! Which files are submissions, and which of them are this machine's share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use walkdir::WalkDir;

use crate::config::Config;
use crate::error::Error;
use crate::language;
use crate::store::{Key, is_same_file};
use crate::text::names::{identity, name_of};

#[derive(Default)]
pub struct Roster {
    /// Named files in the order given, and each folder's files sorted by name. No two have the
    /// same name in a result.
    pub paths: Vec<PathBuf>,
    /// What else lies in the folders, and why it is no submission.
    pub passed_over: Vec<(PathBuf, &'static str)>,
    /// The folders directly inside a named one that hold no submission.
    pub absent: Vec<PathBuf>,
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
                Err(cause) => roster.problems.push(Error::in_file(argument, cause).to_string()),
            }
        }
        roster.drop_namesakes();
        roster
    }

    fn walk(&mut self, folder: &Path, config: &Config) {
        let before = self.paths.len();
        // The students' folders in which nothing has been found yet.
        let mut students: Vec<PathBuf> = Vec::new();
        let mut walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(cause) => {
                    self.problems.push(Error::walking(folder, &cause).to_string());
                    continue;
                }
            };
            let (kind, name) = (entry.file_type(), entry.file_name().to_string_lossy());
            let why = if name.starts_with('.') {
                "it is hidden"
            } else if is_leftover(&name) {
                "an editor or a compiler left it"
            } else if kind.is_dir() {
                students.extend((entry.depth() == 1).then(|| entry.into_path()));
                continue;
            } else if kind.is_symlink() {
                // It could point at another student's work.
                "links are not followed"
            } else if language::is_submission(config, entry.path()) {
                students.pop_if(|student| entry.path().starts_with(student));
                self.paths.push(entry.into_path());
                continue;
            } else {
                "it is no program, and no language has its extension"
            };
            if kind.is_dir() {
                walk.skip_current_dir();
            }
            self.passed_over.push((entry.into_path(), why));
        }
        if students.is_empty() && self.paths.len() == before {
            students.push(folder.into());
        }
        self.absent.extend(students);
    }

    /// A file that is named twice is judged once.
    fn drop_namesakes(&mut self) {
        let mut seen: HashMap<String, PathBuf> = HashMap::new();
        self.paths.retain(|path| {
            let name = identity(&name_of(path));
            let Some(first) = seen.get(&name) else {
                return seen.insert(name, path.clone()).is_none();
            };
            if !is_same_file(first, path) {
                self.problems.push(format!("{name}: two files would have this name; rename one"));
            }
            false
        });
    }
}

fn is_leftover(name: &str) -> bool {
    #[rustfmt::skip]
    const ENDINGS: &[&str] = &[
        "~", "#", ".bak", ".orig", ".old", ".swp", ".swo", ".save", ".tmp", ".o", ".so", "__macosx",
        "__pycache__",
    ];
    let name = name.to_ascii_lowercase();
    ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// `--shard I/N`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    /// Goes by the name alone, so a late submission moves no other to another machine.
    pub fn holds(self, name: &str) -> bool {
        Key::default().add(identity(name)).number() % u64::from(self.count)
            == u64::from(self.index - 1)
    }
}

impl FromStr for Shard {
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
