//! CSV for a spreadsheet: one row a submission, in the order of the ranking.

use std::io::{self, Write};

use csv::{Terminator, WriterBuilder};

use super::summary::{self, Tally};
use super::wording;
use crate::results::Results;
use crate::text::printable_line;

pub fn render(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    // Without a BOM, Excel reads the file in the machine's legacy code page.
    write!(out, "\u{feff}")?;
    let mut sheet = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
    let mut write = |row: Vec<String>| sheet.write_record(row).map_err(io_error);

    let subtasks = summary::subtask_points(results);
    let mut titles: Vec<_> =
        ["rank", "submission", "score", "max_score", "verdict"].map(String::from).into();
    titles.extend(subtasks.keys().map(|id| format!("subtask_{id}")));
    titles.extend(subtasks.keys().map(|id| format!("verdict_{id}")));
    titles.extend(
        ["passed", "tests", "time_ms", "memory_kib", "language", "detail"].map(String::from),
    );
    let detail = titles.len() - 1;
    // New columns go at the end, so that a script finds the others in their places.
    titles.extend(["close_call", "fallback"].map(String::from));
    let width = titles.len();
    write(titles)?;

    for (rank, submission) in summary::ranking(results) {
        let tally = Tally::of(submission);
        let own = || subtasks.keys().map(|&id| summary::subtask(submission, id));
        let mut row = vec![
            rank.to_string(),
            text(&submission.name),
            submission.score.get().to_string(),
            submission.max_score.to_string(),
            summary::verdict(submission).to_string(),
        ];
        row.extend(own().map(|subtask| or_blank(subtask.map(|subtask| subtask.score.get()))));
        row.extend(own().map(|subtask| or_blank(subtask.map(|subtask| subtask.verdict))));
        row.extend([
            tally.passed.to_string(),
            tally.total.to_string(),
            // Whole numbers read the same where the decimal mark is a comma.
            or_blank(tally.time_ms.map(|ms| ms.round() as u64)),
            or_blank(tally.memory_kib),
            text(&submission.build.language),
            text(&wording::brief_cause(submission)),
            text(&wording::closest_call(submission, &results.limits).unwrap_or_default()),
            text(submission.build.fallback.as_ref().map_or("", |other| &other.to)),
        ]);
        write(row)?;
    }
    // A student who is missing from a sheet of marks is easily overlooked.
    let pending = results.pending.iter().map(|name| (name, "not judged yet"));
    for (name, why) in pending.chain(results.absent.iter().map(|name| (name, "no submission"))) {
        let mut row = vec![String::new(); width];
        row[1] = text(name);
        row[detail] = why.into();
        write(row)?;
    }
    sheet.flush()
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Puts an apostrophe before whatever a spreadsheet would run as a formula. That includes what
/// follows a semicolon, where a European Excel starts a new cell.
fn text(raw: &str) -> String {
    let defuse = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if formula { "'" } else { "" })
    };
    printable_line(raw).split(';').map(defuse).collect::<Vec<_>>().join(";")
}

/// Keeps the error's kind, by which a closed pipe is told from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
