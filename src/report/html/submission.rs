//! The values for one submission's section of the page.

use std::collections::HashMap;

use minijinja::{Value, context};

use super::{badge, plot};
use crate::report::diff::{Contrast, contrast};
use crate::report::summary::{self, Failure, Tally};
use crate::report::wording;
use crate::results::{Evidence, LimitsRecord, Results, Submission, TestResult};
use crate::text::lines::{first_lines, last_lines};
use crate::text::{clip, printable_line};

/// `standing` is like `Rank 3`.
pub fn values(
    results: &Results,
    submission: &Submission,
    name: &str,
    place: usize,
    standing: &str,
    pictures: &HashMap<&str, Value>,
) -> Value {
    let subtasks = submission.subtasks.iter().map(|subtask| {
        let tally = Tally::of_subtask(submission, subtask);
        context! {
            id => subtask.id,
            score => subtask.score.to_string(),
            max_score => subtask.max_score.to_string(),
            verdict => badge(subtask.verdict),
            passed => tally.passed,
            total => tally.total,
            time => tally.time_ms.map_or("–".into(), wording::time),
            memory => tally.memory_kib.map_or("–".into(), wording::memory),
        }
    });
    let failures = summary::failures(submission);
    let failures = failures.iter().map(|each| failure(results, each, pictures));
    let doubtful = submission.has_judge_error();
    let message = if doubtful { summary::cause(submission) } else { submission.detail.clone() };
    context! {
        place,
        standing => printable_line(standing),
        name => printable_line(name),
        build => wording::build(submission),
        compiler => printable_line(&submission.build.compiler),
        hash => printable_line(&clip(&submission.build.hash, 16)),
        score => wording::standing(submission, results),
        total => (!results.suite.left_out.tests).then(|| submission.max_score.to_string()),
        verdict => badge(summary::verdict(submission)),
        doubtful,
        message => first_lines(&message, 200).join("\n"),
        notices => wording::submission_notices(submission, results),
        subtasks => Value::from_iter(subtasks),
        tests => Value::from_iter(submission.tests.iter().map(|one| test(one, submission, &results.limits))),
        second_round => wording::second_round(submission),
        plots => plot::values(submission, &results.limits),
        failures => Value::from_iter(failures),
    }
}

fn test(test: &TestResult, submission: &Submission, limits: &LimitsRecord) -> Value {
    let close = wording::close_call(test, submission, limits);
    let mut detail =
        Vec::from_iter((!test.detail.is_empty()).then(|| printable_line(&test.cause())));
    detail.extend(close.clone());
    let measured = summary::was_measured(test);
    context! {
        name => printable_line(&test.name),
        verdict => badge(test.verdict),
        subtasks => wording::some_of(&test.subtasks, usize::MAX),
        time => if measured { wording::time(test.time_ms) } else { String::new() },
        memory => if measured { wording::memory(test.memory_kib) } else { String::new() },
        detail => detail.join("; "),
        close => close.is_some(),
    }
}

fn failure(results: &Results, failure: &Failure, pictures: &HashMap<&str, Value>) -> Value {
    let test = failure.test;
    let nothing = Evidence::default();
    let evidence = test.evidence.as_deref();
    let (mut words, mut diff) = (None, Vec::new());
    match evidence.and_then(|evidence| contrast(test.verdict, evidence)) {
        Some(Contrast::Words { expected, got }) => words = Some(context! { expected, got }),
        Some(Contrast::Diff(lines)) => {
            diff.extend(
                lines.iter().map(|line| context! { sign => line.sign, text => &line.text }),
            );
        }
        None => {}
    }
    let evidence = evidence.unwrap_or(&nothing);
    let preview = results.previews.get(&test.name);
    context! {
        name => printable_line(&test.name),
        verdict => badge(test.verdict),
        subtasks => wording::subtasks(&failure.subtasks),
        detail => printable_line(&test.cause()),
        has_evidence => test.evidence.is_some(),
        words,
        diff,
        transcript => first_lines(&evidence.transcript, 30).join("\n"),
        stderr => last_lines(&evidence.stderr, 20).join("\n"),
        input => first_lines(preview.map_or(&evidence.sizes, |it| &it.input), 200).join("\n"),
        diagnosis => first_lines(&evidence.diagnosis, 10).join("\n"),
        save => printable_line(&evidence.save),
        reason => first_lines(wording::why(results, test), 10).join("\n"),
        picture => pictures.get(test.name.as_str()),
        repeat => printable_line(&evidence.repeat),
        shrink => printable_line(&evidence.shrink),
    }
}
