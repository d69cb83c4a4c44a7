//! From recipes to validated, solved and certified tests, in parallel.

use rayon::prelude::*;

use super::manifest::Listing;
use super::recipe::Recipe;
use super::{Manifest, Recipes, Round};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::store::hash_bytes;
use crate::task::robots::{Instance, Layout, Proved};

/// A maximal test takes 45 MB while it is made, so this bounds the memory on a large machine.
const MAX_THREADS: usize = 4;

/// Called after each test, with the number of all tests.
pub type Progress<'a> = &'a (dyn Fn(usize) + Sync);

/// All that decides which tests are made.
pub struct Plan<'a> {
    pub config: &'a Config,
    pub recipes: &'a Recipes,
    pub round: Round,
    /// If not empty, only the tests of these subtasks are kept.
    pub only_subtasks: &'a [u32],
    pub jobs: usize,
    pub progress: Progress<'a>,
}

impl Plan<'_> {
    /// Makes every test and hands it to `keep`.
    pub fn make(&self, keep: impl Fn(&Listing, &[u8]) -> Result<()> + Sync) -> Result<Manifest> {
        let recipes: Vec<_> =
            self.recipes.all.iter().filter(|recipe| recipe.round == self.round).collect();
        let made = in_parallel(&recipes, self.jobs, self.progress, |recipe| {
            let Some((listing, bytes)) = self.make_one(recipe)? else { return Ok(None) };
            keep(&listing, &bytes).map(|()| Some(listing))
        })?;
        let tests = made.into_iter().flatten().collect();
        Ok(Manifest::new(
            self.config.seed,
            self.config.with.clone(),
            self.only_subtasks.to_vec(),
            tests,
        ))
    }

    fn make_one(&self, recipe: &Recipe) -> Result<Option<(Listing, Vec<u8>)>> {
        let instance = recipe.instance(self.config.seed)?;
        let sizes = instance.sizes();
        let subtasks = self.config.subtasks_of(sizes);
        if !self.only_subtasks.is_empty()
            && !subtasks.iter().any(|id| self.only_subtasks.contains(id))
        {
            return Ok(None);
        }
        let bytes = instance.to_bytes();
        drop(instance);
        // What is validated and solved is the very bytes that are kept.
        let written = Instance::read_as(&bytes[..], Layout::Exact).map_err(|cause| {
            Error::Internal(format!(
                "test {} came out invalid ({cause}); this is a bug in robojudge",
                recipe.name
            ))
        })?;
        let listing = Listing {
            name: recipe.name.clone(),
            recipe: recipe.file_name().into(),
            family: recipe.kind().into(),
            subtasks,
            sizes,
            answer: Proved::new(&written)?.answer(),
            bytes: bytes.len() as u64,
            hash: hash_bytes(&bytes),
        };
        Ok(Some((listing, bytes)))
    }
}

/// Maps `items` in order. Of several errors the first item's is returned, whatever the timing.
pub(super) fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    jobs: usize,
    progress: Progress,
    work: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.min(MAX_THREADS))
        .build()
        .map_err(|cause| Error::Internal(format!("cannot start threads: {cause}")))?;
    let step =
        |item| interrupt::check().and_then(|()| work(item)).inspect(|_| progress(items.len()));
    let results: Vec<_> = pool.install(|| items.par_iter().with_max_len(1).map(step).collect());
    interrupt::check()?;
    results.into_iter().collect()
}
