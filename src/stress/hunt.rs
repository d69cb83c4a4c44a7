//! Trying the stream's cases in parallel until one fails or the time is up.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::stream::{self, STAGE_COUNT};
use super::{Counterexample, Subject, Tester};
use crate::error::{Error, Result};

pub struct Hunt {
    pub cases: u64,
    pub most_toys: u32,
    pub elapsed: Duration,
    pub found: Option<Counterexample>,
}

#[derive(Default)]
struct Shared {
    next: [AtomicU64; STAGE_COUNT],
    cases: AtomicU64,
    most_toys: AtomicU32,
    over: AtomicBool,
}

impl Subject<'_> {
    /// `progress` gets the number of cases so far. An interrupt ends the hunt like the deadline.
    pub fn hunt(
        &self,
        seed: u64,
        time: Duration,
        jobs: usize,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Hunt> {
        let (start, shared) = (Instant::now(), Shared::default());
        let work = || {
            let mut tester = Tester::new(self)?;
            while let Some(stage) = stream::stage_at(start.elapsed().div_duration_f64(time))
                .filter(|_| !shared.over.load(Relaxed))
            {
                let index = shared.next[stage].fetch_add(1, Relaxed);
                let instance = stream::case(seed, stage, index, self.subtask)?;
                let failure = tester.failure(&instance)?;
                shared.most_toys.fetch_max(instance.sizes().toys, Relaxed);
                progress(shared.cases.fetch_add(1, Relaxed) + 1);
                if let Some(tried) = failure {
                    return Ok(Some(((stage, index), Counterexample { instance, tried })));
                }
            }
            Ok(None)
        };
        let work_then_stop = || {
            let result = work();
            shared.over.store(true, Relaxed);
            result
        };
        let mut failures = Vec::new();
        std::thread::scope(|scope| {
            for worker in (0..jobs).map(|_| scope.spawn(work_then_stop)).collect::<Vec<_>>() {
                match worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                    Ok(failure) => failures.extend(failure),
                    Err(Error::Interrupted) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        })?;
        // The earliest in the stream, so that the number of workers does not change the result.
        let found = failures.into_iter().min_by_key(|(place, _)| *place).map(|(_, found)| found);
        Ok(Hunt {
            cases: shared.cases.into_inner(),
            most_toys: shared.most_toys.into_inner(),
            elapsed: start.elapsed(),
            found,
        })
    }
}
