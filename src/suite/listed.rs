//! The tests that another system's package lists, copied or generated once into the cache.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::manifest::Listing;
use super::storage::Storage;
use super::{Progress, Round, Suite, in_parallel};
use crate::error::{Error, Result};
use crate::store::{self, Key};
use crate::task::{Answer, Facts, Jury, ListedTest, Part};

const LISTINGS: &str = "listings.json";

impl Suite {
    pub fn listed(
        tests: &[ListedTest],
        jury: &Jury,
        jobs: usize,
        progress: Progress,
    ) -> Result<Self> {
        let parts = tests.iter().flat_map(|test| &test.input);
        let generators = BTreeSet::from_iter(parts.filter_map(|part| match part {
            Part::Printed(call) => Some(&call.program),
            Part::File(_) => None,
        }));
        let generators = generators.into_iter().map(|path| jury.generator(path));
        let mut programs = generators.collect::<Result<Vec<_>>>()?;
        if tests.iter().any(|test| test.answer.is_none()) && jury.task.checker.is_some() {
            programs.extend(jury.reference()?.into_iter().chain(jury.interactor()?));
        }
        let mut key = Key::default();
        key.add(env!("CARGO_PKG_VERSION")).add_value(&jury.task.file_names);
        programs.iter().fold(&mut key, |key, program| key.add(program.key().hex()));
        tests.iter().for_each(|test| add_sources(&mut key, test));

        let entry = jury.cache()?.entry("package", &key, |folder| {
            let storage = Storage::create(folder)?;
            programs.extend(jury.checker()?.into_iter().chain(jury.interactor()?));
            in_parallel(&programs, jury, jobs, &|_| {}, |it| it.built(jury.builder()?).map(drop))?;
            let listings = in_parallel(tests, jury, jobs, progress, |test| {
                let (input, answer) = jury.make_listed(test)?;
                let listing =
                    Listing::new(&test.name, Facts::default(), &input, &answer, &jury.task);
                storage.keep(&listing, &input, &answer).map(|()| listing)
            })?;
            store::write_json(&folder.join(LISTINGS), &listings)
        })?;
        let storage = Storage::open(&entry.path())?;
        let listings: Vec<Listing> = store::read_json(&entry.path().join(LISTINGS))?;
        if listings.len() != tests.len() {
            return Err(Error::storage(&entry.path(), "tests are gone"));
        }
        let stored = |(listing, listed): (Listing, &ListedTest)| {
            let listing = Listing { subtasks: listed.subtasks.clone(), ..listing };
            let mut test = storage.test(listing, Round::First, &jury.task);
            if let Answer::File { flags, .. } = &mut test.answer {
                flags.clone_from(&listed.flags);
            }
            test
        };
        Self::new(listings.into_iter().zip(tests).map(stored).collect(), jury, entry)
    }
}

/// Hashing the files would take as long as copying them. No change to a file keeps its `ctime`.
fn add_sources(key: &mut Key, test: &ListedTest) {
    let state = |path: &Path| {
        let about = path.metadata().ok()?;
        Some((about.dev(), about.ino(), about.len(), about.ctime(), about.ctime_nsec()))
    };
    key.add(&test.name).add_value(&test.answer.as_deref().map(state));
    for part in &test.input {
        match part {
            Part::File(path) => key.add_value(&state(path)),
            Part::Printed(call) => {
                let files: Vec<_> = call.files.iter().map(|file| state(file)).collect();
                key.add_value(&(call.program.as_os_str(), &call.arguments, files))
            }
        };
    }
}
