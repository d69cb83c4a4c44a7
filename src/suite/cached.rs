//! Suites in the cache, so that a test is made only once, and only if it is asked for.

use std::collections::HashSet;
use std::sync::Arc;

use super::manifest::Listing;
use super::storage::Storage;
use super::{Plan, Suite, fitting};
use crate::error::{Error, Result};
use crate::store::{self, Entry, Key};
use crate::task::{Part, Round, TESTDATA, TestSpec};

const KIND: &str = "tests";
const LISTINGS: &str = "listings.json";

impl Plan<'_> {
    /// The tests among the `specs` that may be in these `subtasks`, up to the `last_round`. If there
    /// are any `names`, only the tests that fit one. Which subtasks an examined test is in is known
    /// only once it has been made, so [`Suite::narrow`] has to finish the choice.
    pub fn suite(
        &self,
        specs: &[Arc<TestSpec>],
        last_round: Round,
        subtasks: &[u32],
        names: &[String],
    ) -> Result<Suite> {
        let task = &self.jury.task;
        let is_open = |spec: &TestSpec| spec.round <= last_round && !spec.is_outside(subtasks);
        let open: Vec<_> =
            specs.iter().filter(|it| is_open(it)).map(|it| it.name.as_str()).collect();
        let named = fitting(names, &open)?;
        let is_wanted =
            |spec: &TestSpec| is_open(spec) && (names.is_empty() || named.contains(&*spec.name));

        let (mut tests, mut storage) = (Vec::new(), Vec::new());
        for round in [Round::First, Round::Second] {
            let all: Vec<_> = specs.iter().filter(|spec| spec.round == round).cloned().collect();
            let wanted: Vec<_> = all.iter().filter(|spec| is_wanted(spec)).cloned().collect();
            if wanted.is_empty() {
                continue;
            }
            // If the whole round is in the cache already, a part of it is taken from there.
            let whole_key = if wanted.len() < all.len() { self.key(&all).ok() } else { None };
            let cache = self.jury.cache()?;
            let (entry, stored) = match whole_key.and_then(|key| cache.existing(KIND, &key)) {
                Some(entry) => (entry, all),
                None => (self.entry(&wanted)?, wanted),
            };
            let listings: Vec<Listing> = store::read_json(&entry.path().join(LISTINGS))?;
            if listings.len() != stored.len() {
                return Err(Error::storage(&entry.path(), "tests are gone"));
            }
            let files = Storage::open(&entry.path())?;
            let kept = listings.into_iter().zip(stored).filter(|(_, spec)| is_wanted(spec));
            tests.extend(kept.map(|(listing, spec)| files.test(listing, spec, task)));
            storage.push(entry);
        }
        // In a list, the first test that fails gives the verdict that its authors expect.
        tests.sort_by_cached_key(|test| {
            (test.round, test.spec.is_examined.then(|| (test.size, test.name.clone())))
        });
        // Small described tests often come out alike, also for different subtasks.
        let mut seen = HashSet::new();
        tests.retain(|test| {
            let is_new = seen.insert((
                test.hash.clone(),
                test.subtasks.clone(),
                test.answer.checker_args.clone(),
            ));
            is_new || test.spec.series().is_none() || named.contains(&*test.name)
        });
        Ok(Suite {
            tests,
            outside: Vec::new(),
            refusals: Default::default(),
            subtasks: task.config.subtasks.clone(),
            groups: task.groups().cloned(),
            rules: self.jury.rules_hash()?,
            _storage: storage,
        })
    }

    fn entry(&self, specs: &[Arc<TestSpec>]) -> Result<Entry> {
        self.jury.cache()?.entry(KIND, &self.key(specs)?, |folder| {
            let files = Storage::create(folder)?;
            let listings =
                self.make(specs, |listing, input, answer| files.keep(listing, input, answer))?;
            store::write_json(&folder.join(LISTINGS), &listings)
        })
    }

    /// Covers the runs that make these tests, and all else that they are made from.
    fn key(&self, specs: &[Arc<TestSpec>]) -> Result<Key> {
        let (task, mut key) = (&self.jury.task, Key::default());
        let config = &task.config;
        key.add_value(&(env!("CARGO_PKG_VERSION"), config.seed, config.limits.output.bytes()));
        key.add_value(&(&task.variables, task.model.is_built_in(), task.validators.accepting));
        key.add_value(&task.model.described().map(|described| described.key));
        // The shipped manifest stands for the code of the families and the solver.
        (task.shipped)(TESTDATA.as_ref()).iter().fold(&mut key, |key, (_, bytes)| key.add(bytes));
        // Claimed answers are judged as outputs are.
        if specs.iter().any(|spec| !spec.claimed_answers.is_empty()) {
            key.add_value(&self.jury.rules_hash()?);
        }
        for subtask in &config.subtasks {
            let validators = task.validators.of_subtasks.get(&subtask.id).map(Vec::len);
            key.add_value(&(subtask.id, subtask.rules(), validators));
        }
        for spec in specs {
            let required = spec.line.as_ref().map(|line| line.subtask.as_ref().map(|it| it.id));
            key.add_value(&(&spec.name, spec.is_examined, &spec.subtasks, &spec.checker_args));
            key.add_value(&(required, spec.answer.is_some(), spec.claimed_answers.len()));
            for part in &spec.input {
                match part {
                    Part::File(_) => key.add("file"),
                    Part::Run(_) => key.add("run"),
                    Part::Bytes(bytes) => key.add(bytes),
                    Part::Seeded(generator, seed) => key.add_value(&generator.words(*seed)),
                    Part::Family(family, index) => key.add(format!("{family:?} {index}")),
                    Part::Described(series, index) => {
                        key.add_value(&(&series.sampler.rules.written, index))
                    }
                };
            }
            spec.files().fold(&mut key, |key, path| key.add_file(path));
            for call in self.calls_for(spec) {
                key.add(self.jury.key_of(&call).map_err(|error| spec.blame(error))?.bytes());
            }
        }
        Ok(key)
    }
}
