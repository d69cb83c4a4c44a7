//! The runs of earlier calls, so that `check` repeats only those whose program, test or rules have
//! changed.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Judge;
use crate::error::Result;
use crate::language::Source;
use crate::lock::lock;
use crate::results::{Ending, Submission, TestResult, Verdict};
use crate::store::{Cache, Key};
use crate::suite::Test;

/// When a program has more results than this, they are of tests that are long gone.
const MAX_RESULTS: usize = 50_000;

pub struct RunCache {
    cache: Cache,
    /// The machine and the build of robojudge.
    machine: Key,
    /// What [`Judge::conditions`] gave.
    rules: Key,
    /// Whether everything is done again, and replaces what was kept.
    is_fresh: bool,
    tally: Mutex<Tally>,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub reused: usize,
    pub made: usize,
    /// The names of the files that had to be run.
    pub run: BTreeSet<String>,
    /// The program and the test of each run that this call has made. Those are not from earlier.
    own: HashSet<([u8; 32], String)>,
}

/// One program's results by test. They are stored when this is dropped.
pub struct Runs<'a> {
    owner: &'a RunCache,
    key: Key,
    name: String,
    /// With whether any is new.
    results: Mutex<(HashMap<String, TestResult>, bool)>,
}

impl RunCache {
    pub fn new(judge: &Judge, is_fresh: bool) -> Result<Self> {
        let (cache, machine) = (judge.builder.cache.clone(), judge.machine.key());
        Ok(Self { cache, machine, rules: judge.conditions()?, is_fresh, tally: Mutex::default() })
    }

    pub fn tally(&self) -> Tally {
        lock(&self.tally).clone()
    }

    fn read<T: DeserializeOwned>(&self, key: &Key) -> Option<T> {
        let stored = (!self.is_fresh).then(|| self.cache.read_step(key))??;
        serde_json::from_slice(&stored).ok()
    }

    /// The key for a fact about a `subject` that the task's rules have no part in.
    pub fn about(&self, subject: impl Serialize) -> Key {
        self.machine.clone().add_value(&subject).clone()
    }

    /// The key for what the task's checker says of an `output`.
    pub fn about_output(&self, test: &Test, output: &[u8]) -> Key {
        self.rules.clone().add(identity(test)).add(output).clone()
    }

    /// `name` is what a report calls the program.
    pub(super) fn runs_of(&self, source: &Source, name: String) -> Runs<'_> {
        let mut key = self.rules.clone();
        key.add_value(&("runs", source.record().fingerprint, &source.file_name));
        let known: Option<HashMap<_, _>> = self.read(&key);
        let known = known.filter(|known| known.len() < MAX_RESULTS).unwrap_or_default();
        Runs { owner: self, key, name, results: Mutex::new((known, false)) }
    }
}

impl Judge<'_> {
    /// A key for all that the result of a run depends on, apart from the program and the test.
    pub(super) fn conditions(&self) -> Result<Key> {
        let (jury, sandbox, mut key) = (self.jury, &self.builder.sandbox, self.machine.key());
        key.add_value(&(jury.rules_hash()?, self.limits.for_run(), sandbox.containment));
        key.add_value(&(
            jury.task.config.task_limits.for_run(),
            crate::sandbox::inherited_limits(),
        ));
        for call in jury.judging_calls() {
            key.add(jury.key_of(&call)?.bytes());
        }
        Ok(key)
    }

    /// What `make` gave for this `key` before, or else gives now.
    pub fn remembered<T: Serialize + DeserializeOwned>(
        &self,
        key: impl FnOnce(&RunCache) -> Key,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let Some((known, key)) = self.run_cache.map(|known| (known, key(known))) else {
            return make();
        };
        if let Some(fact) = known.read(&key) {
            return Ok(fact);
        }
        let fact = make()?;
        serde_json::to_vec(&fact).iter().for_each(|bytes| known.cache.write_step(&key, bytes));
        Ok(fact)
    }

    /// Keeps the `result` of the file at `path`, which was judged without the cache but would be
    /// the same under its rules.
    pub fn remember(&self, path: &Path, result: &Submission) {
        let (Some(known), Ok(source)) = (self.run_cache, self.builder.inspect(path, self.choice))
        else {
            return;
        };
        let runs = known.runs_of(&source, source.file_name.clone());
        for result in result.tests.iter().filter(|test| test.verdict != Verdict::Skipped) {
            self.suite.test(&result.name).inspect(|test| runs.keep(test, result));
        }
    }
}

fn identity(test: &Test) -> String {
    Key::default()
        .add(&test.hash)
        .add(test.answer.identity())
        .add_value(&test.answer.checker_args)
        .hex()
}

impl Runs<'_> {
    pub fn get(&self, test: &Test) -> Option<TestResult> {
        lock(&self.results).0.get(&identity(test)).cloned()
    }

    pub fn count_reuse(&self, test: &Test) {
        let mut tally = lock(&self.owner.tally);
        tally.reused += usize::from(!tally.own.contains(&(self.key.bytes(), identity(test))));
    }

    /// A result that the state of the machine may have decided is not kept.
    pub fn keep(&self, test: &Test, result: &TestResult) {
        let mut tally = lock(&self.owner.tally);
        tally.made += 1;
        tally.run.insert(self.name.clone());
        tally.own.insert((self.key.bytes(), identity(test)));
        let was_held_up = result.close || result.ending() == Some(Ending::Starved);
        if result.verdict != Verdict::JudgeError
            && !(result.verdict == Verdict::TimeLimit && was_held_up)
        {
            let (results, has_new) = &mut *lock(&self.results);
            results.insert(identity(test), TestResult { evidence: None, ..result.clone() });
            *has_new = true;
        }
    }
}

impl Drop for Runs<'_> {
    fn drop(&mut self) {
        if let (results, true) = &*lock(&self.results)
            && let Ok(bytes) = serde_json::to_vec(results)
        {
            self.owner.cache.write_step(&self.key, &bytes);
        }
    }
}
