//! Doing one piece of work for each of many tests, on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::InputModel;
use crate::interrupt;
use crate::task::Jury;

/// An input may take 50 MB while it is parsed and solved in this process, so this bounds the memory
/// on a large machine. A task's own programs are slower and need the cores more, so they get all.
const MAX_IN_PROCESS_THREADS: usize = 4;
/// A described test is chosen among a few inputs in memory, but most of its time goes to the reference.
const MAX_DESCRIBED_THREADS: usize = 12;

/// Called after each test, with the number of all tests.
pub type Progress<'a> = &'a (dyn Fn(usize) + Sync);

/// Maps `items` in order. Of several errors the first item's is returned, whatever the timing.
pub fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    jury: &Jury,
    jobs: usize,
    progress: Progress,
    work: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(match jury.task.model {
            InputModel::Robots => jobs.min(MAX_IN_PROCESS_THREADS),
            InputModel::Described(_) => jobs.min(MAX_DESCRIBED_THREADS),
            InputModel::Text => jobs,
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
