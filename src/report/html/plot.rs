//! Each test's time and memory as a bar below the limit's line.
//!
//! A plot is three SVG paths rather than an element a test, which keeps a large class light.

use minijinja::{Value, context};

use crate::report::summary::{Tally, was_measured};
use crate::report::wording;
use crate::results::{LimitsRecord, Submission, TestResult};

/// The limit is 100 high. What exceeds it is cut off here.
const HEIGHT: f64 = 125.0;
/// So that a test that ran can be told from one that did not.
const MIN_BAR_HEIGHT: f64 = 2.0;
/// A few tests do not make bars as wide as the plot.
const MIN_SLOTS: usize = 24;

/// The plots of time and of memory, or none if no test ran.
pub fn values(submission: &Submission, limits: &LimitsRecord) -> Vec<Value> {
    let tests = &submission.tests;
    let Tally { time_ms: Some(time), memory_kib: Some(memory), .. } = Tally::of(submission) else {
        return Vec::new();
    };
    let time_limit = submission.time_limit_ms(limits);
    vec![
        context! {
            title => "Time",
            worst => wording::time(time),
            limit => wording::time_limit(time_limit),
            ..bars(tests, |test| test.time_ms / time_limit)
        },
        context! {
            title => "Memory",
            worst => wording::memory(memory),
            limit => wording::memory_limit(limits.memory_kib),
            ..bars(tests, |test| test.memory_kib as f64 / limits.memory_kib as f64)
        },
    ]
}

fn bars(tests: &[TestResult], share_of_limit: impl Fn(&TestResult) -> f64) -> Value {
    let (mut passed, mut failed, mut dots) = (String::new(), String::new(), String::new());
    for (x, test) in tests.iter().enumerate().filter(|(_, test)| was_measured(test)) {
        let height = (100.0 * share_of_limit(test)).clamp(MIN_BAR_HEIGHT, HEIGHT);
        // The cast turns the NaN of a limit of zero into a number.
        let top = (HEIGHT - height).round() as u32;
        let bar = format!("M{x} {HEIGHT}V{top}");
        if test.verdict.is_failure() {
            failed += &bar;
            dots += &format!("M{x} {top}h0");
        } else {
            passed += &bar;
        }
    }
    context! { slots => tests.len().max(MIN_SLOTS), passed, failed, dots }
}
