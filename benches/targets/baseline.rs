//! The built-in task in this build and in another, named by `ROBOJUDGE_BASELINE`.

use crate::measure::{Bench, heading, medians, row};
use crate::{MAXIMAL, TINY_TESTS, cases_a_second, generate_from, tiny_tests};

/// Two builds that are alike differ by less than this.
const NOISE: f64 = 1.05;

pub fn compare(bench: &Bench) {
    heading("this build against ROBOJUDGE_BASELINE, taking turns");
    let Ok(baseline) = std::env::var("ROBOJUDGE_BASELINE") else {
        return println!("  skipped, because that variable names no other build");
    };
    let versus = |what: &str, runs: usize, milliseconds: &dyn Fn(&str) -> f64| {
        // The builds go first in turn, so that neither always runs in the other's wake.
        let pair = |turn: usize| {
            let mut times = [0.0; 2];
            for side in [turn % 2, 1 - turn % 2] {
                times[side] = milliseconds(["robojudge", &baseline][side]);
            }
            times
        };
        let pairs: Vec<_> = (0..runs).map(pair).collect();
        let [ours, theirs] = medians(&pairs);
        let figures = format!("{ours:.2} ms against {theirs:.2} ms ({:.2}x)", ours / theirs);
        row(what, figures, "1x", ours <= NOISE * theirs);
    };
    let call = |arguments: &'static str| {
        move |binary: &str| bench.cost(&format!("{binary} {arguments}"), None).ms
    };
    versus("the first round", 9, &|binary| {
        let _ = std::fs::remove_dir_all(bench.path("suite"));
        call("generate --out suite")(binary)
    });
    bench.compile("gcc", "fast.c", include_str!("../../solutions/right/union-find.c"));
    versus("judge, cached", 11, &call("judge fast.c --jobs 1"));
    versus("one case of stress", 5, &|binary| {
        1e3 / cases_a_second(&bench.output(&format!("{binary} stress textbook")))
    });
    generate_from(bench, &format!("t.random = {{ {MAXIMAL} }}"), "tests");
    versus("solve", 101, &call("solve tests/t.in"));
    generate_from(bench, &tiny_tests(TINY_TESTS), "tests");
    versus("500 launches", 41, &call("judge trivial --tests tests --subtask 5 --jobs 1"));
}
