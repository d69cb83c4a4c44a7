//! Writing a suite into a folder of the user's. The manifest is the record of which files are ours.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::storage::write;
use super::{Manifest, Plan};
use crate::error::{Error, Result};
use crate::store::{Content, Owned, Publication, Staging, hash_file};
use crate::task::{Round, TestSpec};

/// The new manifest while files are moved. If a kill leaves it there, it vouches for them.
const NEXT: &str = ".robojudge-next.json";

pub struct Published {
    pub manifest: Manifest,
    /// How many tests of an earlier suite were removed.
    pub stale: usize,
    /// About files that were left alone.
    pub notices: Vec<String>,
}

/// The tests of the first round, under names that one folder can hold. A test that is called
/// `secret/1` becomes `secret-1`.
pub fn for_one_folder(specs: Vec<TestSpec>) -> Vec<Arc<TestSpec>> {
    let mut taken = HashSet::new();
    let rename = |mut spec: TestSpec| {
        spec.name = spec.name.replace('/', "-");
        while !taken.insert(spec.name.to_lowercase()) {
            spec.name.push('_');
        }
        Arc::new(spec)
    };
    specs.into_iter().filter(|spec| spec.round == Round::First).map(rename).collect()
}

/// Makes the tests into `folder`. None of the `sources` that tests are made from is replaced.
pub fn publish(
    plan: &Plan,
    specs: &[Arc<TestSpec>],
    sources: &[PathBuf],
    folder: &Path,
) -> Result<Published> {
    let staging = Staging::open(folder)?;
    let (next, last) = (folder.join(NEXT), folder.join(Manifest::FILE_NAME));
    let mut owned = Owned::new();
    for manifest in [Manifest::load(&last)?, Manifest::load(&next)?].iter().flatten() {
        manifest
            .files()
            .into_iter()
            .for_each(|(name, hash)| owned.entry(name).or_default().extend([hash]));
    }
    let listings = plan.make(specs, |listing, bytes, answer| {
        write(&staging.path().join(format!("{}.in", listing.name)), bytes)?;
        write(&staging.path().join(format!("{}.out", listing.name)), answer)
    })?;
    let manifest = Manifest::new(&plan.jury.task, plan.only_subtasks.into(), listings);
    let staged = |(name, hash): (String, String)| {
        let source = staging.path().join(&name);
        (name, Content::File { source, hash })
    };
    let publication = Publication {
        folder,
        staging: &staging,
        files: &manifest.files().into_iter().map(staged).collect(),
        owned: &owned,
        sources,
        aside: |name, taken| format!("{name}.edited{}", "~".repeat(taken)),
        moves_stale: false,
        advice: "choose another --out",
    };
    let mut changes = publication.prepare()?;
    publication.record(NEXT, manifest.to_json().as_bytes())?;
    publication.apply(&mut changes)?;
    fs::rename(next, &last).map_err(|cause| Error::writing(&last, cause))?;
    let stale = changes.remove.iter().filter(|name| name.ends_with(".in")).count();
    Ok(Published { stale, notices: changes.notices, manifest })
}

impl Manifest {
    /// The names and hashes of the suite's files.
    fn files(&self) -> BTreeMap<String, String> {
        let both = self.tests.iter().flat_map(|test| {
            [
                (format!("{}.in", test.name), test.hash.clone()),
                (format!("{}.out", test.name), test.hash_of_answer()),
            ]
        });
        both.collect()
    }

    /// A line for each file in `folder` that is not as listed. A folder that holds none of them,
    /// like a fresh checkout's, has nothing to compare.
    pub fn damage_in(&self, folder: &Path) -> Result<Vec<String>> {
        let files = self.files();
        let mut lines = Vec::new();
        if files.keys().any(|name| folder.join(name).exists()) {
            for (name, listed) in files {
                let path = folder.join(name);
                match hash_file(&path)? {
                    None => lines.push(format!("{} is missing", path.display())),
                    Some(present) if present != listed => {
                        lines.push(format!("{} differs from the manifest", path.display()))
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(lines)
    }
}
