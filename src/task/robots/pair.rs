//! Two independent halves of a job, on two cores when that pays.

use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

/// Below this many toys, starting a thread costs more than it saves.
const WORTHWHILE: usize = 100_000;

/// Calls `work` on both halves of a job that concerns so many `toys`.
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
        // It has to run once before it can leave.
        std::thread::yield_now();
        [work(first), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    })
}

/// Moves the calling thread off a core, if it may run on another. A kernel may start a thread beside
/// its parent and take longer to move it than these jobs last.
fn leave(core: usize) {
    let Ok(allowed) = sched_getaffinity(None) else { return };
    if core < CpuSet::MAX_CPU && sched_getcpu() == core {
        let mut others = allowed;
        others.unset(core);
        let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
    }
}
