//! Which of several runs on one test counts, and with what time.
//!
//! A program that ends just past the time limit may have been slowed by others. It is run again
//! while the judge runs nothing else, and the fastest run counts. Other people's programs cannot
//! be paused, so if they were busy, the slowdown that was measured during that run is taken out.

use std::time::Duration;

use crate::sandbox::{ExecutionStatus, Outcome};

/// A run may go this far past the time limit, to tell a close call from a slow program.
pub const MARGIN: f64 = 1.3;
pub const MAX_RUNS_ALONE: usize = 3;
/// So much of a slowdown is never taken out. Programs differ in how much they feel it, and a
/// machine that is called quiet is seldom at its very best.
pub const ORDINARY_SLOWDOWN: f64 = 1.1;
/// A program whose runs agree this closely stops by its own clock, and no machine is faster for it.
const CLOCKWORK: f64 = 1.005;

/// The run that counts.
pub struct Counted {
    /// Its place among the runs.
    pub index: usize,
    /// Its CPU time, less what other programs cost it.
    pub time: Duration,
    /// How many times slower than at rest the machine was, if that is known.
    pub slowdown: Option<f64>,
}

pub fn has_finished(run: &Outcome) -> bool {
    matches!(
        run.status,
        ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(_) | ExecutionStatus::Stopped
    )
}

pub fn was_starved(run: &Outcome) -> bool {
    run.status == ExecutionStatus::WallLimit { runnable: true }
}

/// Whether its verdict is something else than TLE.
fn is_in_time(run: &Outcome, time_limit: Duration) -> bool {
    match run.status {
        ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(_) | ExecutionStatus::Stopped => {
            run.usage.cpu <= time_limit
        }
        ExecutionStatus::CpuLimit | ExecutionStatus::WallLimit { .. } => false,
        _ => true,
    }
}

/// Whether one more run alone could change the verdict of these `runs`.
pub fn is_open(runs: &[Outcome], time_limit: Duration) -> bool {
    runs.len() <= MAX_RUNS_ALONE
        && !runs.iter().any(|run| is_in_time(run, time_limit))
        && (runs.iter().any(has_finished) || matches!(runs, [first] if was_starved(first)))
}

/// Chooses among one or more `runs`. `had_neighbours` says that other programs were busy.
pub fn decide(
    runs: &[Outcome],
    time_limit: Duration,
    pace_at_rest: Option<Duration>,
    had_neighbours: bool,
) -> Counted {
    let finished = || runs.iter().enumerate().filter(|(_, run)| has_finished(run));
    let fastest = finished().min_by_key(|(_, run)| run.usage.cpu).map(|(index, _)| index);
    let in_time = runs.iter().position(|run| is_in_time(run, time_limit));
    let chosen = in_time.or(fastest).unwrap_or(runs.len() - 1);

    let cpu = runs[chosen].usage.cpu;
    // A run that was cut off sooner than the chosen one ended does not show that the time varies.
    let is_alike = |run: &Outcome| {
        (has_finished(run) || run.status == ExecutionStatus::CpuLimit)
            && run.usage.cpu <= cpu.mul_f64(CLOCKWORK)
    };
    let is_clockwork = runs.len() > 1 && runs[1..].iter().all(is_alike);
    let slowdown = runs[chosen].usage.pace.map(|pace| pace.slowdown(pace_at_rest));
    let is_excused = had_neighbours && in_time.is_none() && fastest.is_some() && !is_clockwork;
    let excess = slowdown.filter(|_| is_excused).map(|slowdown| slowdown / ORDINARY_SLOWDOWN);
    let time = excess.filter(|&excess| excess > 1.0).map_or(cpu, |excess| cpu.div_f64(excess));
    Counted { index: chosen, time, slowdown }
}

#[cfg(test)]
mod tests {
    use super::ExecutionStatus::*;
    use super::*;
    use crate::sandbox::{Pace, Usage};

    const LIMIT: Duration = Duration::from_secs(1);
    const AT_REST: Duration = Duration::from_micros(100);

    /// Runs with these statuses and milliseconds, at a pace of so many microseconds.
    fn runs(list: &[(ExecutionStatus, u64)], pace: u64) -> Vec<Outcome> {
        let pace = Duration::from_micros(pace);
        let run = |(status, millis): &(ExecutionStatus, u64)| Outcome {
            usage: Usage {
                cpu: Duration::from_millis(*millis),
                pace: Some(Pace { best: pace, typical: pace }),
                ..Usage::default()
            },
            ..Outcome::with_status(status.clone())
        };
        list.iter().map(run).collect()
    }

    #[test]
    fn only_a_close_call_or_a_starved_run_is_repeated_and_at_most_three_times() {
        let (late, starved) = ((Exited(0), 1001), (WallLimit { runnable: true }, 400));
        for (list, open) in [
            (vec![(Exited(0), 1000)], false),
            (vec![late.clone()], true),
            (vec![(Signalled(11), 1290)], true),
            (vec![(CpuLimit, 1305)], false),
            (vec![(MemoryLimit, 1100)], false),
            (vec![(WallLimit { runnable: false }, 0)], false),
            (vec![starved.clone()], true),
            (vec![starved.clone(), (CpuLimit, 1305)], false),
            (vec![starved.clone(), starved.clone()], false),
            (vec![starved, late.clone()], true),
            (vec![late.clone(), (CpuLimit, 1305)], true),
            (vec![late.clone(), (Exited(0), 999)], false),
            (vec![late.clone(); 3], true),
            (vec![late; 4], false),
        ] {
            assert_eq!(is_open(&runs(&list, 100), LIMIT), open, "{list:?}");
        }
    }

    #[test]
    fn the_fastest_run_counts_and_only_busy_neighbours_excuse_a_slow_machine() {
        let exits = |millis: &[u64]| millis.iter().map(|&each| (Exited(0), each)).collect();
        let cases: [(Vec<_>, _, _, _); 9] = [
            (exits(&[1250, 1200, 1260, 1230]), 165, false, 1200),
            (exits(&[1250, 1200, 1260, 1230]), 165, true, 800),
            (exits(&[1250, 1200, 1260, 1230]), 110, true, 1200),
            (exits(&[1250, 1200, 1260, 1230]), 100, true, 1200),
            (exits(&[1201, 1200, 1200, 1202]), 165, true, 1200),
            (exits(&[1250, 1100, 990]), 165, true, 990),
            (vec![(Exited(0), 1200), (CpuLimit, 1700)], 165, true, 800),
            (vec![(Exited(0), 1600), (CpuLimit, 1305), (Exited(0), 1601)], 207, true, 1600),
            (vec![(WallLimit { runnable: true }, 400), (CpuLimit, 1700)], 165, true, 1700),
        ];
        for (list, pace, had_neighbours, millis) in cases {
            let counted = decide(&runs(&list, pace), LIMIT, Some(AT_REST), had_neighbours);
            assert_eq!((counted.time.as_secs_f64() * 1e3).round(), f64::from(millis), "{list:?}");
        }
    }
}
