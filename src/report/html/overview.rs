//! The values for the top of the page, with the ranking, and for its foot.

use minijinja::{Value, context};

use super::{badge, percent};
use crate::report::summary::{self, Tally};
use crate::report::wording;
use crate::results::{Points, Results, Submission, Verdict};
use crate::text::printable_line;
use crate::text::units::counted;

pub fn values(results: &Results, ranking: &[(usize, &Submission)]) -> Value {
    let points = summary::subtask_points(results);
    let title = match ranking {
        [(_, only)] => printable_line(&only.name),
        _ => counted(ranking.len(), "submission"),
    };
    let subtasks = points.iter().map(|(&id, &points)| {
        let outcomes = results.submissions.iter().filter_map(|one| summary::subtask(one, id));
        let solved = outcomes.filter(|subtask| subtask.verdict == Verdict::Accepted).count();
        context! { id, points => points.to_string(), solved, share => percent(solved as f64, ranking.len() as f64) }
    });
    let rows = ranking.iter().map(|&(rank, submission)| {
        let cells = points.keys().map(|&id| {
            let subtask = summary::subtask(submission, id)?;
            Some(context! { verdict => badge(subtask.verdict), score => subtask.score.to_string() })
        });
        let tally = Tally::of(submission);
        context! {
            rank,
            name => printable_line(&submission.name),
            score => submission.score.to_string(),
            share => percent(submission.score.get(), submission.max_score.get()),
            doubtful => submission.has_judge_error(),
            cells => Value::from_iter(cells),
            time => tally.time_ms.map_or("–".into(), wording::time),
            close => wording::closest_call(submission, &results.limits),
            memory => tally.memory_kib.map_or("–".into(), wording::memory),
        }
    });
    let mut notices = wording::run_notices(results);
    let doubtful = results.submissions.iter().filter(|one| one.has_judge_error());
    let doubtful: Vec<_> = doubtful.map(|one| &one.name).collect();
    if ranking.len() > 1 && !doubtful.is_empty() {
        let names = wording::some_of(&doubtful, 5);
        notices.push(format!("The judge failed on {names}: a score marked ? is not final."));
    }
    context! {
        title,
        suite => wording::suite(results),
        limits => wording::limits(results),
        containment => wording::containment(results),
        notices,
        count => ranking.len(),
        median => median_score(ranking),
        subtasks => Value::from_iter(subtasks),
        rows => Value::from_iter(rows),
    }
}

fn median_score(ranking: &[(usize, &Submission)]) -> String {
    let score = |place: usize| ranking.get(place).map_or(0.0, |(_, one)| one.score.get());
    let median = score(ranking.len().saturating_sub(1) / 2).midpoint(score(ranking.len() / 2));
    Points::try_from(median).unwrap_or_default().to_string()
}

pub fn footer(results: &Results) -> Value {
    context! {
        verdicts => Value::from_iter(Verdict::ALL.map(badge)),
        version => printable_line(&results.version),
        seed => results.seed,
        hash => printable_line(&results.suite.hash),
    }
}
