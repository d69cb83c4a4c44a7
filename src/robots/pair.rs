//! Runs two independent halves of a job, on two cores if the job is large enough to benefit.

use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

/// Below this many toys, starting a thread costs more than it saves.
const WORTHWHILE: usize = 100_000;

/// Calls `work` on both halves of a job. `toys` is the job's size, which decides whether a second
/// thread is used.
pub fn in_pair<T: Send, U: Send>(
    toys: usize,
    [first, second]: [T; 2],
    work: impl Fn(T) -> U + Sync,
) -> [U; 2] {
    if toys < WORTHWHILE {
        return [work(first), work(second)];
    }
    let here = sched_getcpu();
    std::thread::scope(|scope| {
        let other = scope.spawn(|| {
            leave(here);
            work(second)
        });
        // Yield, because the new thread must get to run before it can move itself to another core.
        std::thread::yield_now();
        [work(first), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    })
}

/// Moves the calling thread off `core`, if it may run on another. The kernel may start a thread on
/// its parent's core and take longer to migrate it than these jobs last.
fn leave(core: usize) {
    let Ok(allowed) = sched_getaffinity(None) else { return };
    if core < CpuSet::MAX_CPU && sched_getcpu() == core {
        let mut others = allowed;
        others.unset(core);
        let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
    }
}
