//! A task's own solutions, and what is expected of each.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::{Answers, Expectation, Job, Jury, SOLUTIONS, Task};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::language::{Choice, is_submission};
use crate::store::{embedded, is_same_file};
use crate::text::names::{extension, is_leftover, name_of};

/// One of the task's solutions.
#[derive(Clone, Default)]
pub struct Declared {
    /// Its path from the folder of all solutions.
    pub name: String,
    pub path: PathBuf,
    /// `None` if it is left to the solution's own `expect:` comment.
    pub expectation: Option<Expectation>,
    pub sets_time_limit: bool,
    /// Why it cannot be run, where its name would mislead.
    pub obstacle: Option<&'static str>,
}

#[derive(Default)]
pub struct Solutions {
    pub runnable: Vec<Declared>,
    /// The listed solutions that cannot be run on this machine: each name, with the reason.
    pub left_out: Vec<(String, String)>,
    /// Whether they are the shipped ones, which stand in where there is no `solutions/`.
    pub are_shipped: bool,
}

impl Declared {
    /// A program that is not listed. Its name leaves out the `folder` of all solutions.
    fn at(path: PathBuf, folder: &Path) -> Self {
        Self { name: name_of(path.strip_prefix(folder).unwrap_or(&path)), path, ..Self::default() }
    }

    /// What is expected of it, which may be nothing. The reference is to be accepted.
    pub fn expected(&self, task: &Task) -> Result<Expectation> {
        if let Some(expectation) = &self.expectation {
            return Ok(expectation.clone());
        }
        let subtasks = &task.config.subtasks;
        Ok(match Expectation::read(&self.path, subtasks)? {
            None if task.is_reference(&self.path) => Expectation::accepted(subtasks),
            written => written.unwrap_or_default(),
        })
    }
}

impl Task {
    /// The solutions that it lists, or else the reference and the programs in `solutions/`.
    pub fn solutions(&self) -> Result<Vec<Declared>> {
        match &self.declared {
            Some(declared) => Ok(declared.clone()),
            None => self.solutions_in(&self.root().join(SOLUTIONS)),
        }
    }

    fn solutions_in(&self, folder: &Path) -> Result<Vec<Declared>> {
        let places = Vec::from_iter(folder.is_dir().then(|| folder.to_owned()));
        let mut paths = programs_in(&places, &self.config)?;
        if let Some(reference) = self.program(Job::Reference)
            && !paths.iter().any(|path| is_same_file(path, reference))
        {
            paths.insert(0, reference.into());
        }
        Ok(paths.into_iter().map(|path| Declared::at(path, folder)).collect())
    }
}

impl Jury {
    /// The task's solutions; or those at the `named` places, which need not be among them.
    pub fn solutions(&self, named: &[PathBuf]) -> Result<Solutions> {
        let (task, folder) = (&self.task, self.task.root().join(SOLUTIONS));
        let shipped = match named {
            [] if !folder.is_dir() => self.unpack(SOLUTIONS)?,
            _ => None,
        };
        let all = match (named, &shipped) {
            (_, Some(shipped)) => task.solutions_in(shipped)?,
            ([], None) => task.solutions()?,
            _ => {
                let is_under = |solution: &Declared, place: &PathBuf| {
                    solution.path.ancestors().any(|path| is_same_file(path, place))
                };
                let mut all = task.declared.clone().unwrap_or_default();
                all.retain(|solution| named.iter().any(|place| is_under(solution, place)));
                let mut others = named.to_vec();
                others.retain(|place| all.iter().all(|solution| !is_under(solution, place)));
                let others = programs_in(&others, &task.config)?;
                all.extend(others.into_iter().map(|path| Declared::at(path, &folder)));
                all
            }
        };
        if all.is_empty() && task.declared.is_none() {
            return Err(Error::Unusable("no solution was found".into()));
        }
        Ok(Solutions { are_shipped: shipped.is_some(), ..self.sort_out(all)? })
    }

    /// The listed solutions that set the time limit. There may be none.
    pub fn timed_solutions(&self) -> Result<Solutions> {
        let listed = self.task.declared.iter().flatten();
        self.sort_out(listed.filter(|solution| solution.sets_time_limit).cloned().collect())
    }

    /// The solution that is to pass every test. Where the answers are proved, it is the first
    /// intended solution that can be run here, and the user's copy of it if there is one.
    pub fn intended_solution(&self) -> Result<Declared> {
        let Task { answers, origin, .. } = &self.task;
        let copy = |name: &str| {
            let own = Some(self.task.root().join(name)).filter(|path| path.is_file());
            let path = own.map_or_else(|| self.unpack(name).map(Option::unwrap_or_default), Ok)?;
            self.builder()?.inspect(&path, &Choice::default())?;
            Ok((name.to_owned(), path))
        };
        let [first, second] = crate::robots::INTENDED;
        let (name, path) = match answers {
            Answers::Proved => copy(first).or_else(|error: Error| copy(second).or(Err(error)))?,
            Answers::Reference(path) => (origin.with_real_names(&name_of(path)), path.clone()),
            Answers::GivenOnly => {
                let lack = origin.lack_of(Job::Reference);
                let cause =
                    format!("there is no solution to time, as {lack}; give the limit like 2s");
                return Err(Error::Unusable(cause));
            }
        };
        Ok(Declared { name, path, ..Declared::default() })
    }

    /// Writes out the shipped file or folder with this `name`, if there is one, and says where.
    fn unpack(&self, name: &str) -> Result<Option<PathBuf>> {
        let files = (self.task.shipped)(name.as_ref());
        if files.is_empty() {
            return Ok(None);
        }
        embedded::unpack(files, &self.folder()?)?;
        Ok(Some(self.folder()?.join(name)))
    }

    /// A list may name solutions in any language. One that cannot be run here is no mistake.
    fn sort_out(&self, all: Vec<Declared>) -> Result<Solutions> {
        let mut solutions = Solutions::default();
        for solution in all {
            let is_unknown =
                solution.path.is_file() && !is_submission(&self.task.config, &solution.path);
            let obstacle = match solution.obstacle {
                _ if solution.expectation.is_none() => None,
                Some(obstacle) => Some(obstacle.into()),
                None => match self.builder()?.inspect(&solution.path, &Choice::default()) {
                    Ok(_) => None,
                    // The builder's advice would be for someone who has handed in this program.
                    Err(Error::File { .. }) if is_unknown => Some(format!(
                        "no language has the extension .{}",
                        extension(&solution.path)
                    )),
                    Err(Error::File { cause, .. }) => Some(cause),
                    Err(error @ Error::Toolchain { .. }) => Some(error.to_string()),
                    Err(error) => return Err(error),
                },
            };
            match obstacle {
                Some(cause) => solutions.left_out.push((solution.name, cause)),
                None => solutions.runnable.push(solution),
            }
        }
        Ok(solutions)
    }
}

/// Every program at these places, as none lies among a setter's solutions by accident.
/// Named files in the order given, and each folder's files sorted by name; each once.
pub fn programs_in(places: &[PathBuf], config: &Config) -> Result<Vec<PathBuf>> {
    let is_kept = |entry: &DirEntry| {
        let name = name_of(entry.file_name().as_ref());
        !name.starts_with('.') && !is_leftover(&name) && !entry.path_is_symlink()
    };
    let mut paths = Vec::new();
    for place in places {
        if !place.metadata().map_err(|cause| Error::in_file(place, cause))?.is_dir() {
            paths.push(place.clone());
            continue;
        }
        let walk = WalkDir::new(place).min_depth(1).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(is_kept) {
            let path = entry.map_err(|cause| Error::walking(place, &cause))?.into_path();
            paths.extend(is_submission(config, &path).then_some(path));
        }
    }
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(std::path::absolute(path).unwrap_or_else(|_| path.clone())));
    Ok(paths)
}
