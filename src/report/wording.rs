//! The phrases that formats share. All are printable: control characters are spelled out.

use std::fmt::Display;

use super::By;
use super::summary::{self, Tally, cause};
use crate::results::{
    Evidence, Fallback, LeftOut, LimitsRecord, Points, RelativeLimit, Results, Submission,
    TestResult, Verdict,
};
use crate::text::units::{counted, grouped};
use crate::text::{first_error, printable_line};

/// How many of a submission's close calls get a line each.
const MAX_CLOSE_CALLS: usize = 3;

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

/// Like `4 s, 256 MiB`, or `3.9 s (3 × the 1,300 ms of textbook.cpp on large), 256 MiB`.
pub fn limits(results: &Results) -> String {
    let limits = &results.limits;
    let origin = results.relative_limit.as_ref().map(|origin| {
        let solution = origin.solution.rsplit('/').next().unwrap_or_default();
        let (factor, needed) = (origin.factor, time(origin.time_ms));
        let least = if limits.time_ms as f64 <= (factor * origin.time_ms).ceil() {
            ""
        } else if limits.time_ms > RelativeLimit::LEAST.millis() {
            "rounded up from "
        } else {
            "the least allowed, for "
        };
        printable_line(&format!(
            " ({least}{factor} × the {needed} of {solution} on {})",
            origin.test
        ))
    });
    let (time, memory) = (time_limit(limits.time_ms as f64), memory_limit(limits.memory_kib));
    format!("{time}{}, {memory}", origin.unwrap_or_default())
}

/// `None` for a result that no version of robojudge signed, where the field is only a default.
pub fn containment(results: &Results) -> Option<String> {
    let recorded = !results.version.is_empty() || results.containment != Default::default();
    recorded.then(|| match results.containment.sandbox {
        true => format!("Landlock {}, seccomp, ptrace", results.containment.landlock_abi),
        false => "no sandbox".into(),
    })
}

/// Like `120 tests, seed 2013`, or with a second round `120 + 900 tests, seed 2013`.
pub fn suite(results: &Results) -> String {
    let listed = results.submissions.first().map_or(0, |submission| submission.tests.len());
    let tests = match results.suite.second_round {
        0 => counted(results.suite.tests.max(listed), "test"),
        more => format!("{} + {}", grouped(results.suite.tests), counted(more, "test")),
    };
    if let Some(format) = &results.task_format {
        let format = crate::package::title_of(format);
        return format!("task {} ({format}), {tests}", printable_line(&results.task));
    }
    let task =
        results.task_file.as_ref().map(|_| format!("task {}, ", printable_line(&results.task)));
    let tests = task.unwrap_or_default() + &tests;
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
        build.fallback.as_ref().map(|other| other.to.clone()).filter(|to| *to != build.language),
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

/// A submission's score, with `?` if it is not final; or after only some tests, like `3/4`.
pub fn standing(submission: &Submission, results: &Results) -> String {
    let doubt = if submission.has_judge_error() { "?" } else { "" };
    match (results.suite.left_out.tests, Tally::of(submission)) {
        (true, Tally { passed, total, .. }) => format!("{passed}/{total}{doubt}"),
        (false, _) => format!("{}{doubt}", submission.score),
    }
}

/// What the points do not cover.
pub fn left_out_of(results: &Results) -> Vec<String> {
    let LeftOut { tests, subtasks: ids, second_round } = &results.suite.left_out;
    let notices = [
        tests.then(|| "Only some of the tests were run, so this is not a score.".into()),
        (!ids.is_empty()).then(|| {
            format!("The points are not the whole task's: they leave out {}.", subtasks(ids))
        }),
        second_round
            .then(|| "The second round of tests was left out, and may cost more points.".into()),
    ];
    notices.into_iter().flatten().collect()
}

/// Why this result is not the whole story.
pub fn run_notices(results: &Results, by: By) -> Vec<String> {
    let mut notices = left_out_of(results);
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
    if by == By::Submission && !results.absent.is_empty() {
        notices.push(format!("No submission was found in {}.", some_of(&results.absent, 50)));
    }
    for group in &results.same_code {
        notices.push(format!("The same but for comments and layout: {}.", some_of(group, 20)));
    }
    notices
}

/// What the table of subtasks does not tell of one submission.
pub fn submission_notices(submission: &Submission, results: &Results) -> Vec<String> {
    let (limits, mut notices) = (&results.limits, Vec::new());
    if let ([test], None) = (&submission.tests[..], submission.second_round)
        && !results.suite.left_out.tests
    {
        let name = printable_line(&test.name);
        notices.push(format!("Only one test was judged, {name}: the points count it alone."));
    }
    let explained = submission.subtasks.iter().filter(|subtask| !subtask.detail.is_empty());
    notices
        .extend(explained.map(|it| printable_line(&format!("Subtask {}: {}", it.id, it.detail))));
    notices.extend(fallback(submission));
    notices.extend(unrun_main(submission).map(String::from));
    let is_empty = |evidence: &Evidence| evidence.got.is_empty() && evidence.transcript.is_empty();
    let silent = |test: &TestResult| {
        test.verdict == Verdict::WrongAnswer && test.evidence.as_deref().is_some_and(is_empty)
    };
    if submission.tests.iter().any(silent) && submission.score == Points::ZERO {
        let way = |stream: &str, file: &Option<String>| match file {
            Some(file) if results.files_required => file.clone(),
            Some(file) => format!("standard {stream} or {file}"),
            None => format!("standard {stream}"),
        };
        notices.push(printable_line(&format!(
            "It printed nothing. A program reads {}, and writes {}.",
            way("input", &results.input_file),
            way("output", &results.output_file)
        )));
    }
    let repeated = submission.tests.iter().filter(|test| test.repeated);
    let repeated: Vec<_> = repeated.map(|test| &test.name).collect();
    if !repeated.is_empty() {
        let names = some_of(&repeated, 5);
        notices.push(format!("Run again alone after a slow run, or after a suspension: {names}."));
    }
    let close = summary::close_calls(submission, limits);
    for test in close.iter().take(MAX_CLOSE_CALLS) {
        notices.push(format!("Close call: {}.", close_call_on(test, submission, limits)));
    }
    if let Some(rest @ [_, ..]) = close.get(MAX_CLOSE_CALLS..) {
        let rest: Vec<_> =
            rest.iter().map(|test| format!("{} ({})", test.name, time(test.time_ms))).collect();
        notices.push(format!("Also close: {}.", some_of(&rest, 5)));
    }
    notices
}

/// For a close call, like `close call: it needed 3,800 ms, 95% of the time limit`.
pub fn close_call(
    test: &TestResult,
    submission: &Submission,
    limits: &LimitsRecord,
) -> Option<String> {
    summary::is_close(test, submission, limits)
        .then(|| format!("close call: it {}", time_needed(test, submission, limits)))
}

fn time_needed(test: &TestResult, submission: &Submission, limits: &LimitsRecord) -> String {
    // Rounded away from the limit, so that no TLE seems to have needed 100%.
    let share = 100.0 * test.time_ms / submission.time_limit_ms(limits);
    let share = if share > 100.0 { share.ceil() } else { share.floor() };
    let machine = match (test.slowdown, test.measured_ms) {
        (Some(slowdown), Some(measured)) => format!(
            " (it took {} while other programs made the machine {slowdown} times slower than at rest)",
            time(measured)
        ),
        (Some(slowdown), None) => {
            format!(" (the machine was {slowdown} times slower than at rest)")
        }
        _ => String::new(),
    };
    format!("needed {}, {share}% of the time limit{machine}", time(test.time_ms))
}

fn close_call_on(test: &TestResult, submission: &Submission, limits: &LimitsRecord) -> String {
    let needed = time_needed(test, submission, limits);
    format!("{} on {}, which {needed}", test.verdict, printable_line(&test.name))
}

/// The close call that matters most, with its verdict and test.
pub fn closest_call(submission: &Submission, limits: &LimitsRecord) -> Option<String> {
    let closest = summary::close_calls(submission, limits).into_iter().next()?;
    Some(close_call_on(closest, submission, limits))
}

/// What became of the tests that a result only sums up.
pub fn second_round(submission: &Submission) -> Option<String> {
    let unlisted = submission.second_round?;
    let skipped = unlisted.tests.saturating_sub(unlisted.passed);
    Some(format!(
        "second round: {} more passed, {} skipped",
        grouped(unlisted.passed),
        grouped(skipped)
    ))
}

/// For a source that was not built in the first way that was tried.
pub fn fallback(submission: &Submission) -> Option<String> {
    let Fallback { from, to, cause } = submission.build.fallback.as_ref()?;
    Some(printable_line(&format!("Built with {to}, as it does not compile with {from}: {cause}")))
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
    let general = results.previews.get(&test.name).map(|preview| &preview.reason);
    own.or(general)
        .filter(|_| matches!(test.verdict, Verdict::WrongAnswer | Verdict::Partial))
        .map_or("", String::as_str)
}

/// [`cause`] in one line: a compiler's first error, where it names one.
pub fn brief_cause(submission: &Submission) -> String {
    printable_line(&first_error(&cause(submission)))
}
