//! Tests on disk, each with its answer.
//!
//! Recipes, a folder and a package's list all give [`TestSpec`]s. A [`Plan`] makes tests of those,
//! either into the cache as a [`Suite`] or into a folder of the user's.

mod cached;
mod described;
mod folder;
mod guard;
mod levers;
mod make;
mod manifest;
mod pairs;
mod parallel;
mod publish;
pub mod recipe;
mod recipe_file;
mod sampled;
mod storage;

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use globset::Glob;

pub use described::complaints;
pub use folder::{find_tests, tests_in};
pub use guard::{check_target, default_target};
pub use make::Plan;
pub use manifest::Manifest;
pub use parallel::{Progress, in_parallel};
pub use publish::{Published, for_one_folder, publish};

use crate::config::{Combining, Subtask, Variables, value_in};
use crate::error::{Error, Result};
use crate::grouping::group_by_key;
use crate::input::{Input, Layout};
use crate::store::{Entry, Key};
use crate::task::groups::Group;
use crate::task::{Answer, Jury, Reuse, Round, Stdin, TestSpec, Tests};
use crate::text;

/// Up to this size, a test is shown in reports.
const MAX_PREVIEW_SIZE: u64 = 150;

/// All tests of a task: those that it lists, and then those of its recipes.
pub fn tests_of(jury: &Jury) -> Result<Vec<TestSpec>> {
    let listed = match &jury.task.tests {
        Tests::Recipes { .. } => Vec::new(),
        Tests::Listed(tests) => tests.clone(),
        Tests::Printed(call, read) => read(&String::from_utf8_lossy(&jury.printed_by(
            call,
            Stdin::Nothing,
            Reuse::Cached,
        )?))?,
    };
    recipe::add_tests(listed, &jury.task)
}

#[derive(Clone)]
pub struct Test {
    pub name: String,
    pub round: Round,
    /// A file of the judge's own in the exact layout, named after its hash: a program can see
    /// this path, so it must say nothing, and no answer may lie beside it.
    pub input: PathBuf,
    pub answer: Answer,
    pub subtasks: Vec<u32>,
    pub variables: Variables,
    pub size: u64,
    pub hash: String,
    /// What it was made from.
    pub spec: Arc<TestSpec>,
}

/// Tests, and the subtasks that they are judged for. Within a round, tests that are taken as they
/// are listed keep their order, and the others follow with the small ones first.
pub struct Suite {
    pub tests: Vec<Test>,
    /// The names of the tests that [`Self::narrow`] has dropped for being in no subtask.
    pub outside: Vec<String>,
    pub subtasks: Vec<Subtask>,
    /// For each subtask that its validator has left without a test, what that said against one.
    pub refusals: BTreeMap<u32, String>,
    /// The groups of these tests, if the task is scored by groups.
    pub groups: Option<Group>,
    /// What [`Jury::rules_hash`] gave.
    rules: Option<String>,
    /// Keeps the input files in place.
    _storage: Vec<Entry>,
}

impl Suite {
    pub fn count(&self, round: Round) -> usize {
        self.tests.iter().filter(|test| test.round == round).count()
    }

    pub fn test(&self, name: &str) -> Option<&Test> {
        self.tests.iter().find(|test| test.name == name)
    }

    /// Fills in `refusals` for the `wanted` subtasks. It has to come before [`Self::narrow`].
    pub fn find_refusals(&mut self, wanted: &[Subtask], jury: &Jury) -> Result<()> {
        let has_validator = |it: &&Subtask| !jury.task.validators.of_subtask(it.id).is_empty();
        for subtask in wanted.iter().filter(has_validator) {
            let fits =
                |test: &&Test| test.spec.is_examined && subtask.admits(&value_in(&test.variables));
            if self.tests_of(subtask.id).next().is_none()
                && let Some(test) = self.tests.iter().find(fits)
                && let Ok(facts) = jury.examine(&test.read(jury)?, &test.spec, Reuse::Cached)?
                && let Some(said) = facts.refusals.get(&subtask.id)
            {
                let arguments = subtask.validator_args.join(" ");
                let refusal = format!(
                    "with `{arguments}`, every test is turned away. On the test {}, {said}",
                    test.name
                );
                self.refusals.insert(subtask.id, refusal);
            }
        }
        Ok(())
    }

    /// Keeps the `wanted` subtasks and their tests. Each of the `names` must still fit one.
    /// Returns the subtasks that are dropped because no test is left for them.
    pub fn narrow(&mut self, wanted: &[Subtask], names: &[String]) -> Result<Vec<u32>> {
        // The shipped tests serve any division into subtasks, and need not all have a place in it.
        let is_shipped = |test: &Test| test.spec.line.as_ref().is_some_and(|line| line.is_shipped);
        let outside =
            self.tests.iter().filter(|test| test.subtasks.is_empty() && !is_shipped(test));
        self.outside = outside.map(|test| test.name.clone()).collect();
        self.tests.retain(|test| wanted.iter().any(|subtask| test.subtasks.contains(&subtask.id)));
        fitting(names, &Vec::from_iter(self.tests.iter().map(|test| test.name.as_str())))?;
        // A test that is asked for by name is run and listed whatever its round.
        if !names.is_empty() {
            self.merge_rounds();
        }
        if self.tests.is_empty() {
            let refusals = self.refusals.keys().map(|&id| format!("\n{}", self.why_empty(id, "")));
            let refusals: String = refusals.collect();
            let cause = format!("no test meets the constraints of the chosen subtasks{refusals}");
            return Err(Error::Unusable(cause));
        }
        let has_tests =
            |subtask: &Subtask| self.tests.iter().any(|test| test.subtasks.contains(&subtask.id));
        let (kept, empty): (Vec<_>, Vec<_>) = wanted.iter().cloned().partition(has_tests);
        if let Some(groups) = &mut self.groups {
            let tests = self.tests.iter().map(|test| test.name.as_str()).collect();
            groups.narrow(&Vec::from_iter(kept.iter().map(|subtask| subtask.id)), &tests);
        }
        self.subtasks = kept;
        Ok(empty.iter().map(|subtask| subtask.id).collect())
    }

    /// Says that the subtask with this `id` has no test, what follows from that, and why it has none.
    pub fn why_empty(&self, id: u32, consequence: &str) -> String {
        match self.refusals.get(&id) {
            Some(said) => format!("subtask {id} has no test{consequence}: {said}"),
            None => format!("no test meets the constraints of subtask {id}{consequence}"),
        }
    }

    /// Puts every test into the first round, whose results are listed one by one.
    pub fn merge_rounds(&mut self) {
        self.tests.iter_mut().for_each(|test| test.round = Round::First);
    }

    /// Fails if the glob `name` has left more than one test.
    pub fn check_single(&self, name: &str) -> Result<()> {
        let [first, _, ..] = &self.tests[..] else { return Ok(()) };
        let count = self.tests.len();
        Err(Error::Unusable(format!("{name} fits {count} tests; name one, like {}", first.name)))
    }

    /// Covers everything about the suite that a score depends on.
    pub fn hash(&self) -> String {
        let mut key = Key::default();
        for subtask in &self.subtasks {
            key.add(format!("{} {}", subtask.id, subtask.points.get()));
            if subtask.combining != Combining::Lowest {
                key.add(format!("{:?}", subtask.combining));
            }
        }
        for test in &self.tests {
            let subtasks: Vec<_> = test.subtasks.iter().map(u32::to_string).collect();
            key.add(&test.name).add(&test.hash).add(test.answer.identity()).add(subtasks.join(" "));
            test.answer.checker_args.iter().fold(&mut key, |key, flag| key.add(flag));
            if test.round == Round::Second {
                key.add("second round");
            }
        }
        self.rules.iter().fold(&mut key, |key, rules| key.add(rules)).hex()
    }

    /// Groups of tests with the same input.
    pub fn duplicates(&self) -> Vec<Vec<&str>> {
        let groups = group_by_key(&self.tests, |&test| Some(&test.hash)).into_iter();
        let groups = groups.filter(|tests| tests.len() > 1);
        groups.map(|tests| tests.iter().map(|test| test.name.as_str()).collect()).collect()
    }

    pub fn tests_of(&self, subtask: u32) -> impl Iterator<Item = &Test> + Clone {
        self.tests.iter().filter(move |test| test.subtasks.contains(&subtask))
    }
}

/// Those of `all` that one of the `names` stands for. A name that is no test's is taken as a glob.
fn fitting<'a>(names: &[String], all: &[&'a str]) -> Result<HashSet<&'a str>> {
    let mut chosen = HashSet::new();
    for name in names.iter().map(String::as_str) {
        let glob = if all.contains(&name) { None } else { Glob::new(name).ok() };
        let glob = glob.map(|glob| glob.compile_matcher());
        let fits = |own: &&str| glob.as_ref().map_or(*own == name, |glob| glob.is_match(own));
        if !all.iter().any(fits) {
            let hint = text::nearest(name, all).map(|near| format!("; the nearest is {near:?}"));
            return Err(Error::Unusable(format!(
                "the chosen subtasks have no test named {name:?}{}",
                hint.unwrap_or_default()
            )));
        }
        chosen.extend(all.iter().copied().filter(fits));
    }
    Ok(chosen)
}

impl Test {
    /// Its input, which knows the test's answer and so needs no reference.
    pub fn read_with_answer(&self, jury: &Jury) -> Result<Input> {
        let mut input = self.read(jury)?;
        input.answer = self.answer.bytes()?.into_owned().into();
        Ok(input)
    }

    pub fn read(&self, jury: &Jury) -> Result<Input> {
        jury.read_file(&self.input, Layout::Exact)
    }

    /// Whether a report shows its input.
    pub fn is_small(&self) -> bool {
        self.size <= MAX_PREVIEW_SIZE
    }

    /// Its input, if that is small enough to show in a report.
    pub fn read_if_small(&self, jury: &Jury) -> Result<Option<Input>> {
        self.is_small().then(|| self.read(jury)).transpose()
    }
}
