//! The generated suite, kept in the cache so that it is made only once.

use std::fs;
use std::path::Path;

use super::manifest::Listing;
use super::{Manifest, Plan, Suite, Test};
use crate::config::shipped;
use crate::error::{Error, Result};
use crate::store::Cache;

impl Suite {
    pub fn generated(plan: &Plan, cache: &Cache) -> Result<Self> {
        let mut key = plan.recipes.key(plan.round);
        // The shipped manifest stands for the code of the families and the solver.
        key.add(env!("CARGO_PKG_VERSION")).add(shipped::MANIFEST);
        key.add(format!(
            "{} {:?} {:?}",
            plan.config.seed, plan.config.subtasks, plan.only_subtasks
        ));
        let entry = cache.entry("suite", &key, |folder| {
            let manifest = plan.make(|listing, bytes| write(&folder.join(&listing.hash), bytes))?;
            write(&folder.join(Manifest::FILE_NAME), manifest.to_json().as_bytes())
        })?;
        let folder = entry.path();
        let manifest = Manifest::load(&folder.join(Manifest::FILE_NAME))?
            .ok_or_else(|| Error::storage(&folder, "the manifest is gone"))?;
        let test = |listing: Listing| Test {
            name: listing.name,
            round: plan.round,
            input: folder.join(&listing.hash),
            answer: listing.answer.to_string(),
            subtasks: listing.subtasks,
            sizes: listing.sizes,
            hash: listing.hash,
        };
        Ok(Self::new(manifest.tests.into_iter().map(test).collect(), &plan.config.subtasks, entry))
    }
}

pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).map_err(|cause| Error::storage(path, cause))
}
