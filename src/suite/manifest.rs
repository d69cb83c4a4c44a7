//! `manifest.json`: what a generated suite holds. This is a stored format.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::config::Variables;
use crate::error::{Error, Result};
use crate::store::hash_bytes;
use crate::task::{Answers, Facts, Task, TestSpec};
use crate::text::file as text_file;

const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Manifest {
    format: u32,
    pub seed: u64,
    /// The optional recipes that were added.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<String>,
    /// If not empty, only the tests of these subtasks were kept.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub only_subtasks: Vec<u32>,
    /// In suite order.
    pub tests: Vec<Listing>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Listing {
    pub name: String,
    pub recipe: String,
    pub family: String,
    pub subtasks: Vec<u32>,
    pub sizes: Variables,
    /// A proved answer is one number and is listed. Any other is known by the hash of its file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer: Option<i32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer_hash: Option<String>,
    pub bytes: u64,
    /// BLAKE3 of the input file.
    pub hash: String,
}

impl Listing {
    pub fn new(spec: &TestSpec, facts: Facts, input: &[u8], answer: &[u8], task: &Task) -> Self {
        let listed = match task.answers {
            Answers::Proved => str::from_utf8(answer).ok().and_then(|it| it.trim().parse().ok()),
            _ => None,
        };
        Self {
            name: spec.name.clone(),
            recipe: spec.line.as_ref().map(|line| line.file_name.clone()).unwrap_or_default(),
            family: spec.line.as_ref().map(|line| line.kind.into()).unwrap_or_default(),
            subtasks: facts.subtasks,
            sizes: facts.variables,
            answer: listed,
            answer_hash: listed.is_none().then(|| hash_bytes(answer)),
            bytes: input.len() as u64,
            hash: hash_bytes(input),
        }
    }

    pub fn listed_answer(&self) -> Vec<u8> {
        self.answer.map(|answer| format!("{answer}\n").into()).unwrap_or_default()
    }

    pub fn hash_of_answer(&self) -> String {
        self.answer_hash.clone().unwrap_or_else(|| hash_bytes(&self.listed_answer()))
    }
}

impl Manifest {
    pub const FILE_NAME: &str = "manifest.json";

    pub fn new(task: &Task, only_subtasks: Vec<u32>, mut tests: Vec<Listing>) -> Self {
        tests.sort_by_cached_key(|test| {
            (task.model.size(&test.sizes, test.bytes), test.name.clone())
        });
        let (seed, with) = (task.config.seed, task.config.with.clone());
        Self { format: FORMAT, seed, with, only_subtasks, tests }
    }

    /// `None` if there is no such file.
    pub fn load(path: &Path) -> Result<Option<Self>> {
        path.exists().then(|| Self::parse(&text_file::read(path)?, path)).transpose()
    }

    pub fn parse(json: &str, path: &Path) -> Result<Self> {
        let manifest: Self = serde_json::from_str(json).map_err(|cause| {
            Error::in_file(path, format!("not a manifest of robojudge: {cause}"))
        })?;
        if manifest.format != FORMAT {
            return Err(Error::in_file(
                path,
                format!("this has format {}; it needs a newer robojudge", manifest.format),
            ));
        }
        match manifest.tests.iter().find(|test| test.name.contains('/')) {
            Some(test) => {
                Err(Error::in_file(path, format!("{:?} is not the name of a test", test.name)))
            }
            None => Ok(manifest),
        }
    }

    /// One test a line, so that a diff shows which tests changed.
    pub fn to_json(&self) -> String {
        let json = serde_json::to_string(self).expect("a manifest holds only strings and numbers");
        format!("{}\n]}}\n", json.replace("{\"name\":\"", "\n{\"name\":\"").trim_end_matches("]}"))
    }

    pub fn bytes(&self) -> u64 {
        self.tests.iter().map(|test| test.bytes).sum()
    }

    /// Keeps the tests of these subtasks, or all for an empty list.
    pub fn narrow(&mut self, subtasks: &[u32]) {
        self.tests.retain(|test| {
            subtasks.is_empty() || test.subtasks.iter().any(|id| subtasks.contains(id))
        });
    }

    /// How `now` differs from this manifest, a line for each test.
    pub fn differences(&self, now: &Self) -> Vec<String> {
        let find = |manifest: &Self, name: &str| {
            manifest.tests.iter().find(|test| test.name == name).cloned()
        };
        let mut lines = Vec::new();
        for test in &self.tests {
            let difference = match find(now, &test.name) {
                None => "is listed, but the recipes do not make it",
                Some(new) if new.hash != test.hash => "comes out with other bytes than listed",
                Some(new) if new != *test => {
                    "comes out the same, but is listed with another answer, size, recipe or subtask"
                }
                Some(_) => continue,
            };
            lines.push(format!("{} {difference}", test.name));
        }
        let unlisted = now.tests.iter().filter(|test| find(self, &test.name).is_none());
        lines.extend(
            unlisted.map(|test| format!("{} is made by the recipes, but not listed", test.name)),
        );
        lines
    }
}
