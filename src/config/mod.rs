//! `judge.toml` as typed values: the shipped defaults, overridden key by key by the user's file.

pub mod language;
mod language_table;
pub mod shipped;
mod subtask;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Table, Value};

pub use language::Language;
pub use subtask::Subtask;

use crate::error::{Error, Result};
use crate::sandbox::RunLimits;
use crate::task::robots::Sizes;
use crate::text::file as text_file;
use crate::text::units::{Size, Time};

pub const FILE_NAME: &str = "judge.toml";

/// Every key is optional to serde so that a user's file can be checked alone, while its line
/// numbers are still known. The values in force always come from merging it over the shipped file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub seed: u64,
    pub with: Vec<String>,
    pub limits: Limits,
    pub compile_limits: Limits,
    pub sandbox: Sandbox,
    pub cache: Cache,
    pub subtasks: Vec<Subtask>,
    pub languages: BTreeMap<String, Language>,
    /// The user's file, if there is one.
    #[serde(skip)]
    pub file: Option<PathBuf>,
    /// Whether that file replaces the shipped subtasks.
    #[serde(skip)]
    pub has_own_subtasks: bool,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub time: Time,
    pub memory: Size,
    pub output: Size,
}

impl Limits {
    /// The same as the sandbox enforces them.
    pub fn for_run(&self) -> RunLimits {
        RunLimits::new(self.time, self.memory, self.output)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sandbox {
    /// Absolute, once loaded.
    pub allow: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cache {
    pub size: Size,
}

impl Config {
    /// Loads `file`, or else the nearest `judge.toml` from the current folder upwards, or else
    /// the defaults alone.
    pub fn load(file: Option<&Path>) -> Result<Self> {
        let nearest = || {
            let here = std::env::current_dir().ok()?;
            let found =
                here.ancestors().map(|folder| folder.join(FILE_NAME)).find(|file| file.exists())?;
            Some(found.strip_prefix(&here).unwrap_or(&found).to_owned())
        };
        let Some(file) = file.map(Path::to_owned).or_else(nearest) else {
            return Self::shipped();
        };
        let config = Self::parse(&text_file::read(&file)?, &file)?;
        Ok(Self { file: Some(file), ..config })
    }

    pub fn shipped() -> Result<Self> {
        Self::parse("", Path::new(FILE_NAME))
    }

    fn parse(source: &str, file: &Path) -> Result<Self> {
        let own: Self = text_file::parse_toml(source, file)?;
        let allow = check_lists(source, file)?;
        let mut merged: Table = text_file::parse_toml(shipped::CONFIG, Path::new(FILE_NAME))?;
        let mut overrides = text_file::parse_toml(source, file)?;
        language_table::drop_superseded(&mut overrides)?;
        merge(&mut merged, overrides);
        language_table::settle(&mut merged, source, file)?;
        let mut config: Self = merged.try_into().map_err(|cause| Error::in_file(file, cause))?;
        config.sandbox.allow = allow;
        config.has_own_subtasks = !own.subtasks.is_empty();
        Ok(config)
    }

    /// The folder that holds `generators/`, `solutions/` and `testdata/`, if the user has any.
    pub fn root(&self) -> &Path {
        self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The subtasks with these ids, or all of them for an empty list.
    pub fn select(&self, ids: &[u32]) -> Result<Vec<Subtask>> {
        let known = |id: &u32| self.subtasks.iter().any(|subtask| subtask.id == *id);
        if let Some(id) = ids.iter().find(|id| !known(id)) {
            let all: Vec<_> = self.subtasks.iter().map(|subtask| subtask.id.to_string()).collect();
            return Err(Error::Unusable(format!(
                "there is no subtask {id}; the subtasks are {}",
                all.join(", ")
            )));
        }
        let wanted = |subtask: &&Subtask| ids.is_empty() || ids.contains(&subtask.id);
        Ok(self.subtasks.iter().filter(wanted).cloned().collect())
    }

    /// The ids of the subtasks that a test of these sizes belongs to.
    pub fn subtasks_of(&self, sizes: Sizes) -> Vec<u32> {
        self.subtasks
            .iter()
            .filter(|subtask| subtask.admits(sizes))
            .map(|subtask| subtask.id)
            .collect()
    }
}

/// Checks what types alone cannot, and returns the allowed paths made absolute.
fn check_lists(source: &str, file: &Path) -> Result<Vec<PathBuf>> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Lists {
        subtasks: Option<Spanned<Vec<Numbered>>>,
        sandbox: Allowed,
    }
    #[derive(Deserialize)]
    struct Numbered {
        id: Spanned<u32>,
    }
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Allowed {
        allow: Vec<Spanned<PathBuf>>,
    }

    let lists: Lists = text_file::parse_toml(source, file)?;
    let at = |offset, cause: String| {
        Error::in_file(file, format!("line {}: {cause}", text_file::line_at(source, offset)))
    };
    if let Some(subtasks) = &lists.subtasks {
        if subtasks.as_ref().is_empty() {
            return Err(at(subtasks.span().start, "there must be at least one subtask".into()));
        }
        let mut seen = BTreeSet::new();
        if let Some(twin) =
            subtasks.as_ref().iter().find(|subtask| !seen.insert(*subtask.id.as_ref()))
        {
            return Err(at(
                twin.id.span().start,
                format!("there is already a subtask {}", twin.id.as_ref()),
            ));
        }
    }
    let resolve = |written: &Spanned<PathBuf>| {
        let path = match (written.as_ref().strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => file.with_file_name("").join(written.as_ref()),
        };
        path.canonicalize()
            .map_err(|cause| at(written.span().start, format!("{}: {cause}", path.display())))
    };
    lists.sandbox.allow.iter().map(resolve).collect()
}

fn merge(base: &mut Table, overrides: Table) {
    for (key, value) in overrides {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(overrides)) => merge(inner, overrides),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(source: &str) -> Result<Config> {
        Config::parse(source, Path::new("my.toml"))
    }

    #[test]
    fn a_file_overrides_only_the_keys_that_it_names() {
        let config = parse("[limits]\ntime = \"1s\"").unwrap();
        assert_eq!(config.limits.time.millis(), 1000);
        assert_eq!(config.limits.memory.kib(), 262_144);
        assert_eq!(
            config.subtasks.iter().map(|subtask| subtask.points).collect::<Vec<_>>(),
            [14, 14, 25, 37, 10]
        );
    }

    #[test]
    fn an_earlier_init_s_copy_of_the_language_table_means_today_s_but_for_its_edits() {
        let copy = include_str!("../../tests/cli/fixtures/judge-1.toml");
        assert_eq!(parse(copy).unwrap().languages, Config::shipped().unwrap().languages);
        let edited = parse(&copy.replace("gnu++20 -O2", "gnu++20 -O3")).unwrap().languages;
        assert!(edited["cpp"].compile[0].to_string().starts_with("g++ -DEVAL -std=gnu++20 -O3"));
        assert!(edited["c"].compile[0].to_string().contains("ONLINE_JUDGE"));
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        let negative = Config::parse("seed = -1", Path::new(FILE_NAME)).unwrap_err().to_string();
        assert!(negative.contains("expected a whole number from 0 to"), "{negative}");
        for (source, line, cause) in [
            ("\nsede = 1", 2, "unknown field `sede`"),
            ("[limits]\n\ntime = \"fast\"", 3, "not a time"),
            ("[limits]\nmemory = 256", 2, "not a size"),
            ("seed = -1", 1, "-1"),
            ("[languages.cpp]\nextension = []", 2, "unknown field"),
            ("subtasks = []", 1, "at least one"),
            ("[[subtasks]]\nid = 1\npoints = 1\nconstraints = [\"N < 3\"]", 4, "not a constraint"),
            (
                "[[subtasks]]\nid = 1\npoints = 1\n[[subtasks]]\nid = 1\npoints = 1",
                5,
                "already a subtask 1",
            ),
            ("[sandbox]\nallow = [\"no/such/folder\"]", 2, "no/such/folder"),
        ] {
            let message = parse(source).unwrap_err().to_string();
            assert!(message.starts_with(&format!("my.toml: line {line}: ")), "{message}");
            assert!(message.contains(cause), "{message}");
        }
    }
}
