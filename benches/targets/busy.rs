//! Verdicts near the time limit, on a quiet machine and on a busy one.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;

use crate::measure::{Bench, heading, row};
use crate::{MAXIMAL, generate_from};

const ROUNDS: usize = 20;

pub fn close_calls(bench: &Bench) {
    heading("the textbook solution on one maximal test, near the time limit");
    generate_from(bench, &format!("t.random = {{ {MAXIMAL} }}"), "tests");
    let judge = |limit_ms: f64| {
        let line = format!(
            "robojudge judge textbook --subtask 5 --time-limit {limit_ms:.0}ms --format json"
        );
        let result: Value =
            serde_json::from_slice(&bench.command(&line).output().unwrap().stdout).unwrap();
        result["submissions"][0]["tests"][0].clone()
    };
    // The fastest of many runs, since whatever else happens on a machine only adds time.
    let time = |_| judge(10_000.0)["time_ms"].as_f64().unwrap();
    let at_rest = (0..ROUNDS).map(time).fold(f64::MAX, f64::min);
    let series = |share: f64| {
        let tests: Vec<_> = (0..ROUNDS).map(|_| judge(at_rest / share)).collect();
        let count = |holds: fn(&Value) -> bool| tests.iter().filter(|test| holds(test)).count();
        let accepted = count(|test| test["verdict"] == "AC");
        let repeated = count(|test| test["repeated"] == true);
        let corrected = count(|test| test["measured_ms"].is_number());
        let figures = format!(
            "{at_rest:.0} ms at rest; AC {accepted} of {ROUNDS}, {repeated} repeated, {corrected} corrected"
        );
        (accepted, figures)
    };

    let (accepted, figures) = with_every_core_busy(|| series(0.85));
    row("85%, every core busy", figures, "always AC", accepted == ROUNDS);
    let (accepted, figures) = series(1.15);
    row("115%, quiet", figures, "never AC", accepted == 0);
    let (accepted, figures) = with_every_core_busy(|| series(1.15));
    row("115%, every core busy", figures, "never AC", accepted == 0);
}

/// Meanwhile, a thread for each core fills and sorts an array far larger than the caches.
fn with_every_core_busy<T>(work: impl FnOnce() -> T) -> T {
    let done = AtomicBool::new(false);
    let neighbour = || {
        while !done.load(Ordering::Relaxed) {
            let scattered = (0..8_000_000_u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            black_box(Vec::from_iter(scattered)).sort_unstable();
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(neighbour);
        }
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        done.store(true, Ordering::Relaxed);
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
