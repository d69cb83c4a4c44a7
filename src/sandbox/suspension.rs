//! Noticing that a process stood still: stopped by a signal, or frozen with its cgroup.
//!
//! Neither tells the process anything that it can rely on. But the judge and the supervisor both
//! wake many times a second during a run, so a long gap between two wakings shows it.

use std::time::{Duration, Instant};

/// A busy machine may delay one waking by this much.
const ORDINARY_GAP: Duration = Duration::from_millis(200);
/// The wall limit leaves every program a second to spare, so a shorter suspension does no harm.
const HARMLESS: Duration = Duration::from_millis(500);

pub struct Heartbeat {
    last: Instant,
    missed: Duration,
}

impl Heartbeat {
    pub fn start() -> Self {
        Self { last: Instant::now(), missed: Duration::ZERO }
    }

    pub fn beat(&mut self) {
        let now = Instant::now();
        let gap = now - std::mem::replace(&mut self.last, now);
        if gap > ORDINARY_GAP {
            self.missed += gap;
        }
    }

    pub fn was_suspended(&mut self) -> bool {
        self.beat();
        self.missed > HARMLESS
    }
}
