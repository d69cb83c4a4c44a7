//! A test before it is made. Recipes, a folder of tests and packages all give a list of these.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Call, Generator, Series, Task};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::input::Family;
use crate::text::names::name_of;

/// Turns what a program has printed into the tests that it lists.
type ListReader = Box<dyn Fn(&str) -> Result<Vec<TestSpec>> + Send + Sync>;

/// Where a task's tests come from.
pub enum Tests {
    Recipes {
        /// Whether a recipe may name any command, which then runs with the user's own rights.
        allows_commands: bool,
    },
    Listed(Vec<TestSpec>),
    /// A program prints the list, and so it is known only once there is a sandbox.
    Printed(Call, ListReader),
}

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

#[derive(Clone, Default)]
pub struct TestSpec {
    pub name: String,
    pub round: Round,
    /// The input is these parts, one after another.
    pub input: Vec<Part>,
    /// A file that is taken as the answer. Without one, the task gives the answer.
    pub answer: Option<PathBuf>,
    /// Files that are said to hold an answer too. The test is refused if one of them is wrong.
    pub claimed_answers: Vec<PathBuf>,
    /// Whether the input is validated as it is made, and is then put into every subtask that it
    /// fits. If not, the test is taken as it is listed: with its bytes, its subtasks and its place.
    pub is_examined: bool,
    /// For a test that is not examined, its subtasks.
    pub subtasks: Vec<u32>,
    /// For a test that is not examined, the validators that its list names.
    pub validators: Vec<Call>,
    /// What the checker or the interactor is given after its usual arguments.
    pub checker_args: Vec<String>,
    /// Whether another seed may give another input.
    pub is_seeded: bool,
    pub line: Option<Arc<RecipeLine>>,
}

#[derive(Clone)]
pub enum Part {
    File(PathBuf),
    Bytes(&'static [u8]),
    /// What a program prints.
    Run(Call),
    /// What a recipe's generator prints when it is given this seed.
    Seeded(Arc<Generator>, u32),
    /// The input with this index among those of a recipe's line.
    Family(Arc<Family>, u32),
    /// The input with this index in a series that is made from the task's description.
    Described(Arc<Series>, u32),
}

/// What the tests under one name of a recipe share.
pub struct RecipeLine {
    pub name: String,
    pub file_name: String,
    /// The file and the line, for errors.
    pub place: String,
    /// The key that the source of its inputs stands under, like `program`.
    pub kind: &'static str,
    /// The subtask whose constraints its tests must meet.
    pub subtask: Option<Subtask>,
    /// The listed test that its tests are treated like.
    pub like: Option<String>,
    pub count: u32,
    pub is_shipped: bool,
}

impl TestSpec {
    /// The recipe's generator that makes it, and the seed that it is given.
    pub fn generator(&self) -> Option<(&Arc<Generator>, u32)> {
        match &self.input[..] {
            [Part::Seeded(generator, seed)] => Some((generator, *seed)),
            _ => None,
        }
    }

    /// The described series that it belongs to.
    pub fn series(&self) -> Option<&Series> {
        match &self.input[..] {
            [Part::Described(series, _)] => Some(series),
            _ => None,
        }
    }

    /// The file that is its whole input.
    pub fn file(&self) -> Option<&PathBuf> {
        match &self.input[..] {
            [Part::File(path)] => Some(path),
            _ => None,
        }
    }

    /// The user's files that it is made from, apart from those that a [`Part::Run`] names.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let inputs = self.input.iter().flat_map(|part| match part {
            Part::File(path) => std::slice::from_ref(path),
            Part::Seeded(generator, _) => &generator.ingredients,
            _ => &[],
        });
        inputs.chain(&self.answer).chain(&self.claimed_answers)
    }

    /// The name of the listed test that it is, or that its recipe says it is like.
    pub fn listed_name(&self) -> Option<String> {
        match &self.line {
            Some(line) => line.like.clone(),
            None => (!self.is_examined).then(|| self.name.clone()),
        }
    }

    /// Whether it is known without making it that it is in none of these `subtasks`.
    pub fn is_outside(&self, subtasks: &[u32]) -> bool {
        !self.subtasks.is_empty() && !self.subtasks.iter().any(|id| subtasks.contains(id))
    }

    /// Names this test in an error that is the user's to mend.
    pub fn blame(&self, error: Error) -> Error {
        match (&self.line, self.file()) {
            (Some(line), _) => error.about(format!("{}: test {}", line.place, self.name)),
            (None, Some(file)) if self.is_examined => error.about(name_of(file)),
            (None, _) => error.about(format!("test {}", self.name)),
        }
    }
}

impl Task {
    /// Whether it lists its tests, so that neither a seed nor a recipe can change them.
    pub fn has_fixed_tests(&self) -> bool {
        !matches!(self.tests, Tests::Recipes { .. })
    }

    /// The listed test that shows best how a subtask treats any input: one that the fewest other
    /// subtasks share, and whose validators are told the least. Of several, it is the last.
    pub fn typical_test(&self, subtask: u32) -> Option<&TestSpec> {
        let Tests::Listed(tests) = &self.tests else { return None };
        let told =
            |test: &TestSpec| test.validators.iter().map(|it| it.arguments.len()).sum::<usize>();
        let held = tests.iter().rev().filter(|test| test.subtasks.contains(&subtask));
        held.min_by_key(|test| (test.subtasks.len(), told(test)))
    }

    /// Why it is not known how the outputs for any other input are to be checked, if it is not.
    pub fn why_flags_are_assumed(&self) -> Option<String> {
        let Tests::Listed(tests) = &self.tests else { return None };
        let other = tests.iter().find(|test| test.checker_args != tests[0].checker_args)?;
        Some(format!(
            "the tests {} and {} are checked with different flags",
            tests[0].name, other.name
        ))
    }

    /// How an input is treated that is not one of the task's listed tests. It is examined, and its
    /// outputs are checked as those of the last of these `subtasks` are, or of the task's last. It has
    /// the name of the test whose checker arguments it takes.
    pub fn own_input(&self, subtasks: &[u32]) -> TestSpec {
        let last = subtasks.last().or(self.config.subtasks.last().map(|subtask| &subtask.id));
        let typical = last.and_then(|&id| self.typical_test(id));
        let (name, checker_args) =
            typical.map(|test| (test.name.clone(), test.checker_args.clone())).unwrap_or_default();
        TestSpec { name, is_examined: true, checker_args, ..TestSpec::default() }
    }
}
