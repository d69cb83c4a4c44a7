//! The phrases that formats share. All are printable: control characters are spelled out.

use std::fmt::Display;

use super::summary::cause;
use crate::results::{Limits, Results, Submission, TestResult, Verdict};
use crate::text::{clip, printable, printable_line};
use crate::units::{counted, grouped};

/// An accepted test that took more than this share of the time limit may fail elsewhere.
const CLOSE_TO_LIMIT: f64 = 0.9;

/// Always milliseconds, so that a column can be compared at a glance.
pub fn time(ms: f64) -> String {
    if ms < 9.95 { format!("{ms:.1} ms") } else { format!("{} ms", grouped(ms.round() as u64)) }
}

pub fn memory(kib: u64) -> String {
    format!("{:.1} MiB", kib as f64 / 1024.0)
}

pub fn time_limit(ms: f64) -> String {
    format!("{} s", ms.round() / 1e3)
}

pub fn memory_limit(kib: u64) -> String {
    if kib.is_multiple_of(1024) { format!("{} MiB", kib / 1024) } else { format!("{kib} KiB") }
}

pub fn limits(limits: &Limits) -> String {
    format!("{}, {}", time_limit(limits.time_ms as f64), memory_limit(limits.memory_kib))
}

/// `None` for a result that no version of robojudge signed, where the field is only a default.
pub fn containment(results: &Results) -> Option<String> {
    let recorded = !results.version.is_empty() || results.containment != Default::default();
    recorded.then(|| results.containment.to_string())
}

/// Like `120 tests, seed 2013`.
pub fn suite(results: &Results) -> String {
    let listed = results.submissions.first().map_or(0, |submission| submission.tests.len());
    let tests = counted(results.suite.tests.max(listed), "test");
    match (&results.suite.folder, &results.suite.recipes) {
        (Some(folder), _) => format!("{tests} from {}", printable_line(folder)),
        (_, Some(own)) => format!("{tests} from {}/, seed {}", printable_line(own), results.seed),
        _ => format!("{tests}, seed {}", results.seed),
    }
}

/// Like `cpp, function interface`; empty if the result does not say.
pub fn build(submission: &Submission) -> String {
    let build = &submission.build;
    let parts = [
        (!build.language.is_empty()).then(|| build.language.clone()),
        (!build.interface.is_empty()).then(|| format!("{} interface", build.interface)),
        build.time_multiplier.map(|factor| format!("time limit ×{factor}")),
    ];
    printable_line(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

/// Like `subtasks 3, 4, 5`.
pub fn subtasks(ids: &[u32]) -> String {
    format!("subtask{} {}", if ids.len() == 1 { "" } else { "s" }, some_of(ids, usize::MAX))
}

/// Like `a, b and 7 more`.
pub fn some_of(items: &[impl Display], most: usize) -> String {
    let shown: Vec<_> = items.iter().take(most).map(ToString::to_string).collect();
    let list = printable_line(&shown.join(", "));
    match items.len() - shown.len() {
        0 => list,
        more => format!("{list} and {} more", grouped(more)),
    }
}

/// Why this result is not the whole story.
pub fn run_notices(results: &Results) -> Vec<String> {
    let mut notices = Vec::new();
    if let Some(shard) = &results.shard {
        notices.push(format!(
            "This is shard {} of {}, with {} of {}; `robojudge report` merges the shards.",
            shard.index,
            shard.count,
            results.submissions.len() + results.pending.len(),
            counted(shard.roster.len(), "submission"),
        ));
    }
    if !results.pending.is_empty() {
        notices.push(format!(
            "Unfinished: {} not judged yet ({}); `robojudge judge --resume` goes on.",
            counted(results.pending.len(), "submission"),
            some_of(&results.pending, 5),
        ));
    }
    if !results.absent.is_empty() {
        notices.push(format!("No submission was found in {}.", some_of(&results.absent, 50)));
    }
    notices
}

/// What the table of subtasks does not tell of one submission.
pub fn submission_notices(submission: &Submission, limits: &Limits) -> Vec<String> {
    let mut notices = Vec::new();
    if let [test] = &submission.tests[..] {
        let name = printable_line(&test.name);
        notices.push(format!("Only one test was judged, {name}: the points count it alone."));
    }
    notices.extend(unrun_main(submission).map(String::from));
    let silent = |test: &TestResult| {
        test.verdict == Verdict::WrongAnswer
            && test.evidence.as_ref().is_some_and(|evidence| evidence.got.is_empty())
    };
    if submission.tests.iter().any(silent) && submission.score == 0 {
        notices.push(
            "It printed nothing. A program reads standard input or robots.in, and writes standard \
             output or robots.out."
                .into(),
        );
    }
    let repeated = submission.tests.iter().filter(|test| test.repeated);
    let repeated: Vec<_> = repeated.map(|test| &test.name).collect();
    if !repeated.is_empty() {
        notices.push(format!("Near the time limit, so repeated alone: {}.", some_of(&repeated, 5)));
    }
    let limit = submission.time_limit_ms(limits);
    let accepted = submission.tests.iter().filter(|test| test.verdict == Verdict::Accepted);
    if let Some(slowest) = accepted.max_by(|a, b| a.time_ms.total_cmp(&b.time_ms))
        && limit > 0.0
        && slowest.time_ms > CLOSE_TO_LIMIT * limit
    {
        notices.push(format!(
            "{} passed with {:.0}% of the time limit; a slower machine may give TLE.",
            printable_line(&slowest.name),
            100.0 * slowest.time_ms / limit,
        ));
    }
    notices
}

/// For a source that may have failed only because it counts on its own main program.
pub fn unrun_main(submission: &Submission) -> Option<&'static str> {
    let is_wrong =
        |test: &TestResult| matches!(test.verdict, Verdict::WrongAnswer | Verdict::RuntimeError);
    (submission.build.main_set_aside && submission.tests.iter().any(is_wrong)).then_some(
        "Its function was called and its main program was not run; --interface stdin runs that.",
    )
}

/// Why a failing test's output is wrong, in a result that says so.
pub fn why<'a>(results: &'a Results, test: &'a TestResult) -> &'a str {
    let own = test.evidence.as_ref().map(|evidence| &evidence.why).filter(|why| !why.is_empty());
    let general = results.exhibits.get(&test.name).map(|exhibit| &exhibit.reason);
    own.or(general).filter(|_| test.verdict == Verdict::WrongAnswer).map_or("", String::as_str)
}

/// [`cause`] in one line: a compiler's first error, where it names one.
pub fn brief_cause(submission: &Submission) -> String {
    let cause = cause(submission);
    let is_error = |line: &&str| {
        line.to_ascii_lowercase().contains("error") || line.contains("undefined reference")
    };
    let error = cause.lines().find(is_error);
    let line = error.or_else(|| cause.lines().find(|line| !line.trim().is_empty()));
    printable_line(&clip(line.unwrap_or_default().trim(), 300))
}

/// The first `most` lines, each of a width fit to show.
pub fn first_lines(text: &str, most: usize) -> Vec<String> {
    let lines = text.trim_end().lines();
    let mut shown: Vec<_> = lines.clone().take(most).map(shown_line).collect();
    shown.extend(left_out(lines.count() - shown.len()));
    shown
}

/// The last `most` lines, each of a width fit to show.
pub fn last_lines(text: &str, most: usize) -> Vec<String> {
    let lines = text.trim_end().lines();
    let hidden = lines.clone().count().saturating_sub(most);
    left_out(hidden).into_iter().chain(lines.skip(hidden).map(shown_line)).collect()
}

fn shown_line(line: &str) -> String {
    printable(&clip(line, 600))
}

pub fn left_out(lines: usize) -> Option<String> {
    (lines > 0).then(|| format!("… {}", counted(lines, "more line")))
}
