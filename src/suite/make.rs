//! From recipes to valid tests with their answers, in parallel.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::manifest::Listing;
use super::{Manifest, Recipe, Recipes, Round};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::task::{Jury, Layout, Reuse};

/// A test may take 50 MB while it is made, so this bounds the memory on a large machine. A task's
/// own programs are slower and need the cores more, so they get all.
const MAX_BUILT_IN_THREADS: usize = 4;

/// Called after each test, with the number of all tests.
pub type Progress<'a> = &'a (dyn Fn(usize) + Sync);

/// All that decides which tests are made.
pub struct Plan<'a> {
    pub jury: &'a Jury,
    pub recipes: &'a Recipes,
    pub round: Round,
    /// If not empty, only the tests of these subtasks are kept.
    pub only_subtasks: &'a [u32],
    pub reuse: Reuse<'a>,
    pub jobs: usize,
    pub progress: Progress<'a>,
}

impl Plan<'_> {
    /// Makes every test and hands it to `keep`, with its input and its answer.
    pub fn make(
        &self,
        keep: impl Fn(&Listing, &[u8], &[u8]) -> Result<()> + Sync,
    ) -> Result<Manifest> {
        let jury = self.jury;
        let recipes: Vec<_> =
            self.recipes.all.iter().filter(|recipe| recipe.round == self.round).collect();
        let generators = recipes.iter().filter_map(|recipe| recipe.generator());
        let mut programs = generators.map(|it| it.program(jury)).collect::<Result<Vec<_>>>()?;
        programs.extend([
            jury.validator()?,
            jury.reference()?,
            jury.interactor()?,
            jury.checker()?,
        ]);
        let mut programs: Vec<_> = programs.into_iter().flatten().collect();
        programs.sort_by(|a, b| a.title.cmp(&b.title));
        programs.dedup_by(|a, b| a.title == b.title);
        // Side by side, rather than one after another as the first test needs them.
        if !programs.is_empty() && !recipes.is_empty() {
            in_parallel(&programs, jury, self.jobs, &|_| {}, |it| {
                it.built(jury.builder()?).map(drop)
            })?;
        }
        let made = in_parallel(&recipes, jury, self.jobs, self.progress, |recipe| {
            self.make_one(recipe, &keep)
        })?;
        Ok(Manifest::new(
            &jury.task,
            self.only_subtasks.to_vec(),
            made.into_iter().flatten().collect(),
        ))
    }

    fn make_one(
        &self,
        recipe: &Recipe,
        keep: impl Fn(&Listing, &[u8], &[u8]) -> Result<()>,
    ) -> Result<Option<Listing>> {
        let (jury, task) = (self.jury, &self.jury.task);
        let (input, facts) = recipe.make(jury, self.reuse)?;
        if !self.only_subtasks.is_empty()
            && !facts.subtasks.iter().any(|id| self.only_subtasks.contains(id))
        {
            return Ok(None);
        }
        let bytes = input.bytes().into_owned();
        drop(input);
        // What is solved is the very bytes that are kept.
        let written = task.read(&bytes[..], Layout::Exact).map_err(|cause| {
            Error::Internal(format!(
                "test {} came out invalid ({cause}); this is a bug in robojudge",
                recipe.name
            ))
        })?;
        let answer = jury.answer(&written, self.reuse).map_err(|error| recipe.blame(error))?;
        drop(written);
        let (file, family) = (recipe.file_name().into(), recipe.kind().into());
        let listing = Listing {
            recipe: file,
            family,
            ..Listing::new(&recipe.name, facts, &bytes, &answer, task)
        };
        keep(&listing, &bytes, &answer).map(|()| Some(listing))
    }
}

/// Maps `items` in order. Of several errors the first item's is returned, whatever the timing.
pub fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    jury: &Jury,
    jobs: usize,
    progress: Progress,
    work: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(if jury.task.built_in.is_some() {
            jobs.min(MAX_BUILT_IN_THREADS)
        } else {
            jobs
        })
        .build()
        .map_err(|cause| Error::Internal(format!("cannot start threads: {cause}")))?;
    // A program that hangs on one test is likely to hang on the next.
    let first_failure = AtomicUsize::new(usize::MAX);
    let step = |(index, item)| {
        (index < first_failure.load(Ordering::Relaxed)).then(|| {
            let result = interrupt::check().and_then(|()| work(item));
            match result {
                Ok(_) => progress(items.len()),
                Err(_) => drop(first_failure.fetch_min(index, Ordering::Relaxed)),
            }
            result
        })
    };
    let results: Vec<_> =
        pool.install(|| items.par_iter().enumerate().with_max_len(1).map(step).collect());
    interrupt::check()?;
    results.into_iter().flatten().collect()
}
