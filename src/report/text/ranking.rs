//! Several submissions: one row each.

use std::io;

use console::Alignment::{Left, Right};
use console::measure_text_width;

use super::{BOLD, Page, verdict_style};
use crate::report::summary::{self, Tally};
use crate::report::wording;
use crate::results::{Points, Results, Verdict};
use crate::text::lines::first_lines;
use crate::text::printable_line;
use crate::text::units::counted;

/// A longer name would push the figures past the edge of a window, so the names then come last.
const LONG_NAME: usize = 30;

pub fn write(page: &mut Page, results: &Results) -> io::Result<()> {
    let subtasks = summary::subtask_points(results);
    let count = page.paint(BOLD, counted(results.submissions.len(), "submission"));
    let is_scored = !results.suite.left_out.tests;
    let points = counted(subtasks.values().copied().sum::<Points>(), "point");
    page.line(if is_scored { format!("{count}, out of {points}") } else { count })?;
    page.conditions(results)?;
    page.line("")?;

    let mut columns = vec![("Rank".into(), Right), ("Submission".into(), Left)];
    columns.push((if is_scored { "Score" } else { "Passed" }.into(), Right));
    columns.extend(subtasks.keys().map(|id| (format!("ST{id}"), Right)));
    columns.extend([("Time".into(), Right), ("Memory".into(), Right)]);
    let mut table = page.table::<String>(columns);
    for (rank, submission) in summary::ranking(results) {
        let score = page.paint(BOLD, wording::standing(submission, results));
        let mut row = vec![rank.to_string(), printable_line(&submission.name), score];
        let outcome = |&id| page.outcome(summary::subtask(&submission.subtasks, id), is_scored);
        row.extend(subtasks.keys().map(outcome));
        let tally = Tally::of(submission);
        row.push(tally.time_ms.map_or("-".into(), wording::time));
        row.push(tally.memory_kib.map_or("-".into(), wording::memory));
        table.row(row);
    }
    if results.submissions.iter().any(|one| measure_text_width(&one.name) > LONG_NAME) {
        table.move_to_the_end(1);
    }
    table.lines().try_for_each(|line| page.line(line))?;

    let notices = results.submissions.iter().flat_map(|submission| {
        let close = wording::closest_call(submission, &results.limits);
        let notices = [
            submission.build.fallback.as_ref().map(|other| format!("built with {}.", other.to)),
            wording::unrun_main(submission).map(String::from),
            close.map(|close| format!("close call: {close}.")),
        ];
        let named = |notice| printable_line(&format!("{}: {notice}", submission.name));
        notices.into_iter().flatten().map(named)
    });
    page.notices(&notices.collect::<Vec<_>>())?;

    for submission in results.submissions.iter().filter(|one| one.has_judge_error()) {
        page.line("")?;
        page.line(format!(
            "{} on {}: the judge failed, so this score is not final",
            page.paint(verdict_style(Verdict::JudgeError), Verdict::JudgeError),
            page.paint(BOLD, printable_line(&submission.name)),
        ))?;
        page.field("cause", &first_lines(&summary::cause(submission), 5))?;
    }
    page.line("")?;
    if results.students.len() > 1 && results.students.iter().any(|it| it.submissions.len() != 1) {
        let students = counted(results.students.len(), "student");
        page.dim_line(format!("--by student gives one grade to each of the {students}."))?;
    }
    page.dim_line("For one submission's details, judge it alone, or on a saved result run")?;
    page.dim_line("  robojudge report RESULT.json --submission NAME")
}
