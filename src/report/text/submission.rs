//! One submission: its subtasks, then what a student needs to understand each failure.

use std::io;

use console::Alignment::{Left, Right};

use super::{BOLD, DIM, PLAIN, Page, verdict_style};
use crate::report::diff::{Contrast, contrast};
use crate::report::summary::{self, Failure, Tally};
use crate::report::wording;
use crate::results::{Results, Submission, Verdict};
use crate::text::lines::{first_lines, last_lines};
use crate::text::printable_line;
use crate::text::table::Table;

pub fn write(page: &mut Page, results: &Results, submission: &Submission) -> io::Result<()> {
    let name = page.paint(BOLD, printable_line(&submission.name));
    match wording::build(submission) {
        build if build.is_empty() => page.line(name)?,
        build => page.line(format!("{name} ({build})"))?,
    }
    page.conditions(results)?;
    page.line("")?;
    subtasks(page, submission, !results.suite.left_out.tests)
        .lines()
        .try_for_each(|line| page.line(line))?;

    if submission.has_judge_error() {
        let verdict = page.paint(verdict_style(Verdict::JudgeError), Verdict::JudgeError);
        page.line(format!("\n{verdict}: the judge failed, so this score is not final"))?;
        page.field("cause", &first_lines(&summary::cause(submission), 20))?;
    } else if !submission.detail.is_empty() {
        let verdict = summary::verdict(submission);
        let code = page.paint(verdict_style(verdict), verdict);
        page.line(format!("\n{code}: {}", verdict.meaning()))?;
        for line in first_lines(&submission.detail, 60) {
            page.line(format!("  {line}"))?;
        }
    }
    for failure in summary::failures(submission) {
        if failure.test.verdict != Verdict::JudgeError || failure.test.evidence.is_some() {
            explain(page, results, &failure)?;
        }
    }
    page.notices(&wording::submission_notices(submission, results))
}

fn subtasks(page: &Page, submission: &Submission, is_scored: bool) -> Table {
    let columns = [
        ("Subtask", Left),
        ("Points", Right),
        ("Verdict", Left),
        ("Passed", Right),
        ("Time", Right),
        ("Memory", Right),
        ("", Left),
    ];
    let figures = |tally: Tally| {
        let remark = match tally {
            Tally { total: 0, .. } => page.paint(DIM, "no test"),
            Tally { skipped: 1.., time_ms: Some(_), .. } => {
                page.paint(DIM, format!("{} skipped", tally.skipped))
            }
            _ => String::new(),
        };
        [
            format!("{}/{}", tally.passed, tally.total),
            tally.time_ms.map_or("-".into(), wording::time),
            tally.memory_kib.map_or("-".into(), wording::memory),
            remark,
        ]
    };
    let mut table = page.table(columns);
    for subtask in &submission.subtasks {
        let style = verdict_style(subtask.verdict);
        let cells = [
            subtask.id.to_string(),
            format!("{}/{}", subtask.score, subtask.max_score),
            page.paint(style, subtask.verdict),
        ];
        table.row(cells.into_iter().chain(figures(Tally::of_subtask(submission, subtask))));
    }
    let score = format!("{}/{}", submission.score, submission.max_score);
    let cells = [page.paint(BOLD, "Total"), page.paint(BOLD, score), String::new()];
    table.row(cells.into_iter().chain(figures(Tally::of(submission))));
    if !is_scored {
        table.remove(1);
    }
    table
}

fn explain(page: &mut Page, results: &Results, failure: &Failure) -> io::Result<()> {
    let test = failure.test;
    page.line(format!(
        "\n{} on {} ({}): {}",
        page.paint(verdict_style(test.verdict).bold(), test.verdict),
        page.paint(BOLD, printable_line(&test.name)),
        wording::subtasks(&failure.subtasks),
        printable_line(if test.detail.is_empty() { test.verdict.meaning() } else { &test.detail }),
    ))?;
    page.field("file", &Vec::from_iter(test.failed_open.as_deref().map(printable_line)))?;
    let Some(evidence) = &test.evidence else { return Ok(()) };
    match contrast(test.verdict, evidence) {
        Some(Contrast::Words { expected, got }) => {
            page.field("expected", &[page.paint(PLAIN.green(), expected)])?;
            page.field("got", &[page.paint(PLAIN.red(), got)])?;
        }
        Some(Contrast::Diff(lines)) => {
            let mut shown = vec![page.paint(DIM, "(- expected, + got)")];
            shown.extend(lines.iter().map(|line| {
                let style = match line.sign {
                    '-' => PLAIN.green(),
                    '+' => PLAIN.red(),
                    _ => PLAIN,
                };
                page.paint(style, format!("{} {}", line.sign, line.text))
            }));
            page.field("output", &shown)?;
        }
        None => {}
    }
    page.field("cause", &first_lines(&evidence.diagnosis, 10))?;
    page.field("dialogue", &first_lines(&evidence.transcript, 30))?;
    page.field("stderr", &last_lines(&evidence.stderr, 10))?;
    if let Some(preview) = results.previews.get(&test.name) {
        page.field("input", &first_lines(&preview.input, 60))?;
    }
    page.field("input", &first_lines(&evidence.sizes, 1))?;
    page.field("why", &first_lines(wording::why(results, test), 10))?;
    for (label, command) in
        [("repeat", &evidence.repeat), ("shrink", &evidence.shrink), ("save", &evidence.save)]
    {
        if !command.is_empty() {
            page.field(label, &[printable_line(command)])?;
        }
    }
    Ok(())
}
