//! The machine that all runs share: whose turn it is, how fast it is at rest, and who else uses it.

#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::lock::lock;
use crate::sandbox::{Outcome, Timing};
use crate::store::{self, Cache, Entry, Key};

const PACE_FILE: &str = "pace.json";
/// The machine is busy when other programs take more than this share of one core.
const BUSY_CORES: f64 = 0.5;

/// The default is a machine that remembers nothing between calls, which the tests use.
#[derive(Default)]
pub struct Machine {
    /// Held shared by all work of the judge's, and exclusively for runs alone.
    turns: RwLock<()>,
    /// The best pace of any run so far, including those of earlier calls with this cache.
    pace_at_rest: Mutex<Option<Duration>>,
    key: Key,
    record: Option<Entry>,
}

/// While this exists, the judge runs nothing else.
pub struct Alone<'a> {
    _turn: RwLockWriteGuard<'a, ()>,
    since: Instant,
    busy_before: Option<Duration>,
}

impl Machine {
    pub fn open(cache: &Cache) -> Result<Self> {
        let key = identity();
        let record = cache.entry("machine", &key, |_| Ok(()))?;
        let known = store::read_json(&record.note(PACE_FILE)).ok();
        Ok(Self {
            turns: RwLock::default(),
            pace_at_rest: Mutex::new(known),
            key,
            record: Some(record),
        })
    }

    /// Differs between machines that share a cache, and between builds of robojudge.
    pub fn key(&self) -> Key {
        self.key.clone()
    }

    pub fn shared(&self) -> RwLockReadGuard<'_, ()> {
        self.turns.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn alone(&self) -> Alone<'_> {
        let turn = self.turns.write().unwrap_or_else(PoisonError::into_inner);
        Alone { _turn: turn, since: Instant::now(), busy_before: busy_time() }
    }

    pub fn timing(&self, time_limit: Duration) -> Timing {
        Timing { time_limit, pace_at_rest: self.pace_at_rest() }
    }

    pub fn pace_at_rest(&self) -> Option<Duration> {
        *lock(&self.pace_at_rest)
    }

    /// Remembers it if the machine was faster during this run than ever before.
    pub fn learn_from(&self, outcome: &Outcome) {
        let Some(pace) = outcome.usage.pace else { return };
        let mut known = lock(&self.pace_at_rest);
        if known.is_none_or(|known| pace.best < known) {
            *known = Some(pace.best);
            if let Some(record) = &self.record {
                // A record that is lost or torn is only learnt again.
                let _ = store::write_json(&record.note(PACE_FILE), &pace.best);
            }
        }
    }
}

impl Alone<'_> {
    /// Whether other programs kept the machine busy meanwhile. The judge's used `own` CPU time.
    pub fn had_neighbours(&self, own: Duration) -> bool {
        self.busy_before.zip(busy_time()).is_some_and(|(before, after)| {
            after.saturating_sub(before + own) > self.since.elapsed().mul_f64(BUSY_CORES)
        })
    }
}

fn lines(path: &str) -> impl Iterator<Item = String> {
    File::open(path).into_iter().flat_map(|file| BufReader::new(file).lines().map_while(Result::ok))
}

/// The time that all processors have spent in programs and in the kernel since boot.
fn busy_time() -> Option<Duration> {
    // `cpu  USER NICE SYSTEM IDLE ...`, in clock ticks.
    let totals = lines("/proc/stat").next()?;
    let ticks = totals.split_whitespace().skip(1).take(3).map(|ticks| ticks.parse::<u64>().ok());
    let ticks: u64 = ticks.sum::<Option<_>>()?;
    Some(Duration::from_secs_f64(ticks as f64 / rustix::param::clock_ticks_per_second() as f64))
}

/// The pace is the time of our own code, so it depends on the binary as well as on the processor.
fn identity() -> Key {
    let mut key = Key::default();
    key.add(lines("/proc/sys/kernel/hostname").next().unwrap_or_default());
    let first_processor = lines("/proc/cpuinfo").take_while(|line| !line.is_empty());
    for line in first_processor.filter(|line| line.starts_with("model") || line.starts_with("CPU "))
    {
        key.add(line);
    }
    if let Ok(binary) = fs::metadata("/proc/self/exe") {
        key.add(binary.len().to_le_bytes()).add(binary.mtime().to_le_bytes());
    }
    key
}
