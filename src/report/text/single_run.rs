//! What `run` shows.

use std::io::{self, Write};

use super::{BOLD, DIM, Page, verdict_style};
use crate::report::wording;
use crate::results::{Evidence, TestResult, Verdict};
use crate::text::lines::{first_lines, last_lines};
use crate::text::printable_line;

/// Of each stream.
const MAX_LINES: usize = 200;

/// A result that is SKIPPED has ended well, with no answer to compare with.
pub fn render_run(
    heading: &str,
    result: &TestResult,
    evidence: &Evidence,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut page = Page { out, colour };
    page.line(page.paint(BOLD, printable_line(heading)))?;
    page.line("")?;
    page.field("dialogue", &first_lines(&evidence.transcript, MAX_LINES))?;
    let mut printed = first_lines(&evidence.got, MAX_LINES);
    if printed.is_empty() && evidence.transcript.is_empty() {
        printed.push(page.paint(DIM, "(nothing)"));
    }
    page.field("stdout", &printed)?;
    page.field("stderr", &last_lines(&evidence.stderr, MAX_LINES))?;
    page.field("answer", &first_lines(&evidence.expected, MAX_LINES))?;
    page.field("time", &[wording::time(result.time_ms)])?;
    page.field("memory", &[wording::memory(result.memory_kib)])?;
    if result.verdict != Verdict::Skipped {
        let verdict = page.paint(verdict_style(result.verdict).bold(), result.verdict);
        let detail =
            if result.detail.is_empty() { result.verdict.meaning() } else { &result.detail };
        page.field("verdict", &[format!("{verdict}: {}", printable_line(detail))])?;
    }
    page.field("file", &Vec::from_iter(result.failed_open.as_deref().map(printable_line)))?;
    page.field("why", &first_lines(&evidence.why, 10))?;
    page.field("cause", &first_lines(&evidence.diagnosis, 10))
}
