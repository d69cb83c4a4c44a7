//! Two independent halves of a job, on two cores when that pays.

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
    std::thread::scope(|scope| {
        let other = scope.spawn(|| work(second));
        [work(first), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    })
}
