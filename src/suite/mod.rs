//! Tests on disk, from recipes or from a folder of other people's, each with a proved answer.

mod cached;
mod coverage;
mod folder;
mod generator;
mod make;
mod manifest;
mod publish;
mod recipe;
mod recipe_file;

use std::fs::File;
use std::path::{Path, PathBuf};

pub use coverage::Gaps;
pub use folder::find_tests;
pub use make::{Plan, Progress};
pub use manifest::Manifest;
pub use publish::{Published, publish};
pub use recipe::Recipes;

use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::results::{Axis, Figure, Preview};
use crate::store::{Entry, Key};
use crate::task::robots::{self, Instance, Layout, Proved, Sizes};

/// Up to this size, which is all of subtask 3, a test is shown in reports.
const MAX_PREVIEW_SIZE: u32 = 150;

/// A subtask that survives the first round goes on to the second, which has many more tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(try_from = "u32")]
pub enum Round {
    #[default]
    First,
    Second,
}

impl TryFrom<u32> for Round {
    type Error = &'static str;

    fn try_from(number: u32) -> Result<Self, Self::Error> {
        match number {
            1 => Ok(Self::First),
            2 => Ok(Self::Second),
            _ => Err("the round is 1 or 2"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub round: Round,
    /// A file of the judge's own in the exact layout, named after its hash: a program can see
    /// this path, so it must say nothing, and no answer may lie beside it.
    pub input: PathBuf,
    pub answer: String,
    pub subtasks: Vec<u32>,
    pub sizes: Sizes,
    pub hash: String,
}

/// Tests, by round and then small ones first, and the subtasks that they are judged for.
#[derive(Debug)]
pub struct Suite {
    pub tests: Vec<Test>,
    pub subtasks: Vec<Subtask>,
    /// Programs may use the files `STEM.in` and `STEM.out`.
    pub file_stem: &'static str,
    /// Keeps the input files in place.
    storage: Vec<Entry>,
}

impl Suite {
    fn new(mut tests: Vec<Test>, subtasks: &[Subtask], storage: Entry) -> Self {
        tests.sort_by(|a, b| (a.sizes.size(), &a.name).cmp(&(b.sizes.size(), &b.name)));
        Self {
            tests,
            subtasks: subtasks.to_vec(),
            file_stem: robots::FILE_STEM,
            storage: vec![storage],
        }
    }

    /// Puts the tests of a later round behind these.
    pub fn append(&mut self, later: Self) {
        self.tests.extend(later.tests);
        self.storage.extend(later.storage);
    }

    pub fn count(&self, round: Round) -> usize {
        self.tests.iter().filter(|test| test.round == round).count()
    }

    pub fn test(&self, name: &str) -> Option<&Test> {
        self.tests.iter().find(|test| test.name == name)
    }

    /// Keeps the `wanted` subtasks and their tests; of those, only the ones in `names` if there
    /// are any. Returns the subtasks that are dropped because no test is left for them.
    pub fn narrow(&mut self, wanted: &[Subtask], names: &[String]) -> Result<Vec<u32>> {
        self.tests.retain(|test| wanted.iter().any(|subtask| test.subtasks.contains(&subtask.id)));
        if let Some(name) =
            names.iter().find(|name| self.tests.iter().all(|test| test.name != **name))
        {
            let all: Vec<_> = self.tests.iter().map(|test| test.name.as_str()).collect();
            let near = similar::get_close_matches(name.as_str(), &all, 1, 0.7);
            let hint = near.first().map(|near| format!("; the nearest is {near:?}"));
            return Err(Error::Unusable(format!(
                "the chosen subtasks have no test named {name:?}{}",
                hint.unwrap_or_default()
            )));
        }
        self.tests.retain(|test| names.is_empty() || names.contains(&test.name));
        // A test that is asked for by name is run and listed whatever its round.
        self.tests
            .iter_mut()
            .filter(|_| !names.is_empty())
            .for_each(|test| test.round = Round::First);
        if self.tests.is_empty() {
            return Err(Error::Unusable(
                "no test meets the constraints of the chosen subtasks".into(),
            ));
        }
        let has_tests =
            |subtask: &Subtask| self.tests.iter().any(|test| test.subtasks.contains(&subtask.id));
        let (kept, empty): (Vec<_>, Vec<_>) = wanted.iter().cloned().partition(has_tests);
        self.subtasks = kept;
        Ok(empty.iter().map(|subtask| subtask.id).collect())
    }

    /// Covers everything about the suite that a score depends on.
    pub fn hash(&self) -> String {
        let mut key = Key::default();
        for subtask in &self.subtasks {
            key.add(format!("{} {}", subtask.id, subtask.points));
        }
        for test in &self.tests {
            let subtasks: Vec<_> = test.subtasks.iter().map(u32::to_string).collect();
            key.add(&test.name).add(&test.hash).add(&test.answer).add(subtasks.join(" "));
            if test.round == Round::Second {
                key.add("second round");
            }
        }
        key.hex()
    }
}

impl Test {
    pub fn instance(&self) -> Result<Instance> {
        read_instance(&self.input, Layout::Exact)
    }

    /// Why the answer is not `claim`, if the test is small enough to show.
    pub fn why_not(&self, claim: &str) -> Result<Option<String>> {
        if self.sizes.size() > MAX_PREVIEW_SIZE {
            return Ok(None);
        }
        Ok(Proved::new(&self.instance()?)?.why_not(claim))
    }

    /// The test as a report shows it, if it is small enough.
    pub fn preview(&self) -> Result<Option<Preview>> {
        if self.sizes.size() > MAX_PREVIEW_SIZE {
            return Ok(None);
        }
        let instance = self.instance()?;
        let proved = Proved::new(&instance)?;
        let axis = |label: &str, kind, limits: &[u32]| Axis {
            label: label.into(),
            line_label: format!("{kind} robot's limit"),
            lines: limits.to_vec(),
        };
        let figure = Figure {
            x: axis("weight", "weak", &instance.weak),
            y: axis("size", "small", &instance.small),
            point_label: "toy".into(),
            points: instance.toys.iter().map(|toy| [toy.weight, toy.size]).collect(),
            region_label: "deciding corner".into(),
            region: [proved.corner().weight, proved.corner().size],
        };
        let input = String::from_utf8_lossy(&instance.to_bytes()).into_owned();
        Ok(Some(Preview { input, reason: proved.reason(), figure }))
    }
}

pub fn read_instance(path: &Path, layout: Layout) -> Result<Instance> {
    if path.is_dir() {
        return Err(Error::in_file(path, "this is a folder, not an input file"));
    }
    let file = File::open(path).map_err(|cause| Error::in_file(path, cause))?;
    Instance::read_as(file, layout).map_err(|cause| Error::in_file(path, cause))
}
