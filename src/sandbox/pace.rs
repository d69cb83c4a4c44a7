//! How fast the processor is while a program runs on it.
//!
//! CPU time is not a measure of work alone. The same program takes up to half as long again when
//! the other hyper-thread of its core is busy or the clock is throttled, and that changes from one
//! core and one moment to the next. So the supervisor regularly moves itself to the program's core
//! and times a small fixed job there. The time of that job is the *pace*.

use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
use serde::{Deserialize, Serialize};

use super::procfs;
use super::sys::Pid;

/// The program's CPU time between two samples, each of which takes its core for about 0.1 ms.
const INTERVAL: Duration = Duration::from_millis(15);
/// Sampling starts only after this fraction of the time limit. Most runs end earlier, and so are
/// never interrupted.
const UNWATCHED_SHARE: f64 = 0.1;
const MIN_SAMPLES: usize = 5;
/// The slowdown factor is capped here. No busy core is slower than this, so a larger figure would
/// be a measurement error.
const MAX_SLOWDOWN: f64 = 2.5;
/// How many numbers the timed job pushes through a heap. They are few enough to fit the L1 cache.
const JOB_SIZE: usize = 2048;

/// What the supervisor needs to know of a run whose time will be judged.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Timing {
    pub time_limit: Duration,
    /// The best pace that this machine has shown, if any is known.
    pub pace_at_rest: Option<Duration>,
}

/// A summary of the pace samples of one run.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Pace {
    /// The 10th percentile of the samples: the fastest tenth took at most this long.
    pub best: Duration,
    /// The mean of the samples without the slowest tenth, where the job itself may have been
    /// interrupted.
    pub typical: Duration,
}

impl Pace {
    /// How many times slower the machine ran than it does when idle. The result is at least 1.
    pub fn slowdown(self, at_rest: Option<Duration>) -> f64 {
        let best = at_rest.map_or(self.best, |at_rest| at_rest.min(self.best));
        self.typical.div_duration_f64(best.max(Duration::from_nanos(1))).clamp(1.0, MAX_SLOWDOWN)
    }
}

/// Takes the samples of one run.
pub struct Pacer {
    timing: Timing,
    /// The program's CPU time at which the next sample is due.
    due: Duration,
    samples: Vec<Duration>,
    heap: BinaryHeap<u32>,
    random: u64,
}

impl Pacer {
    pub fn new(timing: Timing) -> Self {
        let due = timing.time_limit.mul_f64(UNWATCHED_SHARE);
        Self { timing, due, samples: Vec::new(), heap: BinaryHeap::new(), random: 1 }
    }

    /// Takes a sample if one is due. `cpu` is the CPU time that the run's `processes` have used.
    pub fn tick(&mut self, cpu: Duration, processes: &[Pid]) {
        if cpu < self.due {
            return;
        }
        self.due = cpu + INTERVAL;
        let processor = processes.iter().find_map(|&pid| procfs::processor(pid));
        let processor = processor.filter(|&processor| processor < CpuSet::MAX_CPU);
        let (Some(processor), Ok(allowed)) = (processor, sched_getaffinity(None)) else { return };
        let mut there = CpuSet::new();
        there.set(processor);
        if sched_setaffinity(None, &there).is_ok() {
            // The first job only warms the caches and the branch predictor.
            self.time_job();
            let sample = self.time_job();
            self.samples.push(sample);
            // Restore the affinity, because the next program to be started inherits it.
            let _ = sched_setaffinity(None, &allowed);
        }
    }

    /// Times a fixed job of heap operations, which is mostly comparisons and branches, like a
    /// typical solution.
    fn time_job(&mut self) -> Duration {
        let start = Instant::now();
        for _ in 0..JOB_SIZE {
            self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            self.heap.push((self.random >> 32) as u32);
        }
        while black_box(self.heap.pop()).is_some() {}
        start.elapsed()
    }

    pub fn pace(&mut self) -> Option<Pace> {
        if self.samples.len() < MIN_SAMPLES {
            return None;
        }
        self.samples.sort();
        let tenth = self.samples.len().div_ceil(10);
        let kept = &self.samples[..self.samples.len() - tenth];
        Some(Pace { best: kept[tenth], typical: kept.iter().sum::<Duration>() / kept.len() as u32 })
    }

    /// Whether `cpu` is within the time limit once the measured slowdown is allowed for, so that
    /// the program would still be in time on an idle machine.
    pub fn excuses(&mut self, cpu: Duration) -> bool {
        let Timing { time_limit, pace_at_rest } = self.timing;
        self.pace().is_some_and(|pace| cpu <= time_limit.mul_f64(pace.slowdown(pace_at_rest)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pacer(at_rest: Option<u64>, samples: &[u64]) -> Pacer {
        let pace_at_rest = at_rest.map(Duration::from_micros);
        let samples = samples.iter().copied().map(Duration::from_micros).collect();
        Pacer { samples, ..Pacer::new(Timing { time_limit: Duration::from_secs(1), pace_at_rest }) }
    }

    #[test]
    fn a_slow_machine_excuses_as_much_time_as_it_is_slow() {
        let interrupted = [90, 90, 4000, 90, 90, 90];
        for (at_rest, samples, excused_ms) in [
            (Some(60), &interrupted[..], 1500),
            (None, &interrupted, 1000),
            (Some(100), &interrupted, 1000),
            (Some(1), &interrupted, 2500),
            (None, &[60, 60, 120, 120, 120], 1500),
        ] {
            let mut pacer = pacer(at_rest, samples);
            let [within, past] = [0, 1].map(|more| Duration::from_millis(excused_ms + more));
            assert!(pacer.excuses(within) && !pacer.excuses(past), "{at_rest:?} {samples:?}");
        }
        assert!(pacer(Some(60), &[90, 90]).pace().is_none());
    }
}
