//! `judge.toml` as typed values: the shipped defaults, overridden key by key by the user's file.

mod constraint;
pub mod formula;
pub mod input;
pub mod language;
mod language_table;
mod subtask;
pub mod task;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Table, Value};

pub use constraint::{Constraint, Variables, value_in};
use input::InputTable;
pub use language::Language;
pub use subtask::{Combining, Subtask};
use task::TaskTable;

use crate::error::{Error, Result};
use crate::sandbox::RunLimits;
use crate::text::file as text_file;
use crate::text::units::{Size, Time};

pub const FILE_NAME: &str = "judge.toml";
pub const SHIPPED: &str = include_str!("../../judge.toml");

/// What a file with `[task]` starts from, in place of the built-in task's values.
const FOR_OWN_TASK: &str = r#"
seed = 1
with = []
limits = { time = "2s", memory = "256M", output = "64M" }
subtasks = [{ id = 1, points = 100 }]
"#;

/// Where a package says nothing. Other judges allow their own programs a minute, and CMS hardly
/// limits the output.
const FOR_PACKAGE: &str = r#"
task = { name = "package" }
limits = { output = "256M" }
compile_limits = { time = "60s" }
task_limits = { time = "60s", memory = "4G", output = "1G" }
"#;

/// Keys that are easily put in the wrong table.
const HOMES: &[(&[&str], &str)] = &[
    (&["seed", "with"], "at the top of the file, above the first [table]"),
    (&["time", "memory"], "under [limits]"),
    (
        &["name", "reference", "validator", "variables", "checker", "interactor", "graders"],
        "under [task]",
    ),
    (&["format", "sampler"], "under [input]"),
    (&["points", "constraints", "validator_args"], "under a [[subtasks]]"),
    (&["tests"], "in a recipe, such as generators/tests.toml"),
];

/// Every key is optional to serde so that a user's file can be checked alone, while its line
/// numbers are still known. The values in force always come from merging it over the shipped file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub seed: u64,
    pub with: Vec<String>,
    pub limits: Limits,
    pub compile_limits: Limits,
    pub task_limits: Limits,
    pub task: Option<TaskTable>,
    pub input: Option<InputTable>,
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
    /// The text of that file.
    #[serde(skip)]
    source: String,
    /// The subtasks that the file lists.
    #[serde(skip)]
    pub listed_subtasks: Vec<ListedSubtask>,
}

/// A subtask of the user's file, with the places of its values in the text.
#[derive(Clone, Debug, Deserialize)]
pub struct ListedSubtask {
    pub id: Spanned<u32>,
    pub points: Option<Spanned<u16>>,
    #[serde(default)]
    pub constraints: Vec<Spanned<String>>,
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
    /// The nearest `judge.toml` from the current folder upwards.
    pub fn nearest() -> Option<PathBuf> {
        let here = std::env::current_dir().ok()?;
        let found =
            here.ancestors().map(|folder| folder.join(FILE_NAME)).find(|file| file.exists())?;
        Some(found.strip_prefix(&here).unwrap_or(&found).to_owned())
    }

    /// Loads `file`, or else the defaults alone.
    pub fn load(file: Option<&Path>) -> Result<Self> {
        let Some(file) = file else { return Self::shipped() };
        let config = Self::parse(&text_file::read(file)?, file)?;
        let config = Self { file: Some(file.into()), ..config };
        match config.listed_subtasks.iter().find(|subtask| subtask.points.is_none()) {
            Some(subtask) => Err(config.mistake(subtask.id.span().start, "missing field `points`")),
            None => Ok(config),
        }
    }

    /// For another system's package, which brings its own limits and subtasks. The user's `file` has
    /// only the say on how this machine builds and runs programs, and may describe the input.
    pub fn for_package(file: Option<&Path>) -> Result<Self> {
        let text = file.map(text_file::read).transpose()?.unwrap_or_default();
        let path = file.unwrap_or(Path::new(FILE_NAME));
        let own = Self::parse(&text, path)?;
        let written: Table = text_file::parse_toml(&text, path)?;
        let mut config = Self::parse(FOR_PACKAGE, path)?;
        if written.contains_key("compile_limits") {
            config.compile_limits = own.compile_limits;
        }
        if written.contains_key("task_limits") {
            config.task_limits = own.task_limits;
        }
        let Self { languages, sandbox, cache, input, listed_subtasks, source, .. } = own;
        let (file, task) = (file.map(Into::into), None);
        Ok(Self { languages, sandbox, cache, input, listed_subtasks, source, file, task, ..config })
    }

    /// Whether a file has `[task]`, even if it has mistakes too.
    pub fn names_a_task(file: &Path) -> bool {
        let text = text_file::read(file).unwrap_or_default();
        let is_header = |line: &str| line.trim_start().starts_with("[task]");
        text.parse::<Table>()
            .map_or_else(|_| text.lines().any(is_header), |all| all.contains_key("task"))
    }

    pub fn shipped() -> Result<Self> {
        Self::parse("", Path::new(FILE_NAME))
    }

    fn parse(source: &str, file: &Path) -> Result<Self> {
        let own: Self = text_file::parse_toml_with_hints(source, file, HOMES)?;
        let (allow, listed_subtasks) = check_lists(source, file, own.input.is_some())?;
        let defaults = |text| text_file::parse_toml::<Table>(text, Path::new(FILE_NAME));
        let mut merged = defaults(SHIPPED)?;
        let mut overrides: Table = text_file::parse_toml(source, file)?;
        overrides.remove("input");
        if overrides.remove("task").is_some() {
            merged.extend(defaults(FOR_OWN_TASK)?);
        }
        language_table::drop_superseded(&mut overrides)?;
        merge(&mut merged, overrides);
        language_table::settle(&mut merged, source, file)?;
        let mut config: Self = merged.try_into().map_err(|cause| Error::in_file(file, cause))?;
        for subtask in config.subtasks.iter_mut().filter(|_| own.input.is_none()) {
            let chains = subtask.written.iter().filter_map(|text| Constraint::parse(text));
            subtask.constraints = chains.flatten().collect();
        }
        Ok(Self {
            task: own.task,
            input: own.input,
            sandbox: Sandbox { allow },
            has_own_subtasks: !own.subtasks.is_empty(),
            source: source.into(),
            listed_subtasks,
            ..config
        })
    }

    /// An error about the line of the user's file that holds this byte offset.
    pub fn mistake(&self, offset: usize, cause: impl Display) -> Error {
        let file = self.file.as_deref().unwrap_or(Path::new(FILE_NAME));
        text_file::at_line(&self.source, file, offset, cause).into()
    }

    /// Like `judge.toml: line 5`, for this byte offset of the user's file.
    pub fn place(&self, offset: usize) -> String {
        let file = self.file.as_deref().unwrap_or(Path::new(FILE_NAME));
        format!("{}: line {}", file.display(), text_file::line_at(&self.source, offset))
    }

    /// Fails if a constraint uses a variable that the task does not have.
    pub fn check_variables(&self, known: &[String]) -> Result<()> {
        let unknown = |text: &Spanned<String>| {
            let chain = Constraint::parse(text.as_ref())?;
            let mut names = chain.iter().flat_map(Constraint::variables).map(String::from);
            Some((names.find(|name| !known.contains(name))?, text.span().start))
        };
        let mut written = self.listed_subtasks.iter().flat_map(|subtask| &subtask.constraints);
        let Some((name, offset)) = written.find_map(unknown) else { return Ok(()) };
        let cause = match known {
            [] => format!(
                "name the input's first numbers under [task], like variables = [\"{name}\"]"
            ),
            _ => format!("its variables are {}", known.join(", ")),
        };
        Err(self.mistake(offset, format!("the task has no variable {name}; {cause}")))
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
}

/// Checks what types alone cannot. Returns the allowed paths made absolute, and the subtasks.
fn check_lists(
    source: &str,
    file: &Path,
    has_input: bool,
) -> Result<(Vec<PathBuf>, Vec<ListedSubtask>)> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Lists {
        subtasks: Option<Spanned<Vec<ListedSubtask>>>,
        sandbox: Allowed,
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
        let mut written = subtasks.as_ref().iter().flat_map(|subtask| &subtask.constraints);
        if !has_input
            && let Some(text) = written.find(|it| Constraint::parse(it.as_ref()).is_none())
        {
            let cause = format!(
                "{:?} is not a constraint; compare sums and products of variables and whole \
                 numbers, like \"1 <= N <= 2*10^5\" or \"A + B <= 50\", and give each \
                 constraint a string of its own. Other constraints need an [input] table",
                text.as_ref()
            );
            return Err(text_file::at_line(source, file, text.span().start, cause).into());
        }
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
    let allow = lists.sandbox.allow.iter().map(resolve).collect::<Result<_>>()?;
    Ok((allow, lists.subtasks.map(Spanned::into_inner).unwrap_or_default()))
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
            [14, 14, 25, 37, 10].map(Into::into)
        );
    }

    #[test]
    fn a_task_of_one_s_own_inherits_only_the_languages_and_the_machinery() {
        let (own, shipped) = (parse("[task]\nname = \"sum\"").unwrap(), parse("").unwrap());
        assert_eq!((own.seed, own.limits.time.millis()), (1, 2000));
        assert!(
            matches!(&own.subtasks[..], [only] if only.points == 100.into() && only.constraints.is_empty())
        );
        assert_eq!((own.languages, own.cache.size), (shipped.languages, shipped.cache.size));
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
            ("[limits]\ntime = \"500m\"", 2, "500 minutes; write 500ms for milliseconds"),
            ("[limits]\nseed = 5", 2, "`seed` is in the wrong place; it belongs at the top"),
            ("seed\u{a0}= 5", 1, "column 5 has a no-break space (U+00A0)"),
            ("seed = 5\u{a0}", 1, "column 9 has a no-break space"),
            ("[limits]\ntime = “1s”", 2, "column 8 has a curly quote"),
            ("sede = 1 # a\u{a0}b", 1, "unknown field `sede`"),
            ("[languages.python]\ntime_multiplier = 3", 1, "did you mean python2 or python3?"),
            ("[languages.\"c++\"]\ntime_multiplier = 3", 1, "did you mean cpp?"),
            ("[task]\nname = \"a b\"", 2, "a task's name is"),
            (
                "[task]\nname = \"a\"\nchecker = \"c.cpp\"",
                3,
                "write { program = \"c.cpp\", protocol",
            ),
            (
                "[task]\nname = \"a\"\nchecker = { program = \"c\" }",
                3,
                "both `program` and `protocol`",
            ),
            ("[task]\nname = \"a\"\nchecker = { tolerance = 6 }", 3, "like 1e-6"),
            ("[languages.cpp]\nextension = []", 2, "unknown field"),
            ("subtasks = []", 1, "at least one"),
            ("[[subtasks]]\nid = 1\npoints = 1\nconstraints = [\"T < \"]", 4, "not a constraint"),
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
