//! The report for a terminal: the details of one submission, or a ranking.

mod comparison;
mod ranking;
mod single_run;
mod students;
mod submission;

use std::fmt::Display;
use std::io::{self, Write};

use console::{Alignment, Style};

pub use comparison::render_comparison;
pub use single_run::render_run;

use super::{By, wording};
use crate::results::{Results, SubtaskResult, Verdict};
use crate::text::table::Table;

pub fn render(results: &Results, by: By, colour: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut page = Page { out, colour };
    match &results.submissions[..] {
        _ if by == By::Student => students::write(&mut page, results)?,
        [] if results.pending.is_empty() && results.students.len() == 1 => {
            students::write(&mut page, results)?;
        }
        [] => page.line("No submission has been judged.")?,
        [submission] => submission::write(&mut page, results, submission)?,
        _ => ranking::write(&mut page, results)?,
    }
    page.notices(&wording::run_notices(results, by))
}

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dim();

fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Accepted => PLAIN.green(),
        Verdict::WrongAnswer | Verdict::RuntimeError | Verdict::CompileError => PLAIN.red(),
        Verdict::Partial | Verdict::TimeLimit | Verdict::MemoryLimit | Verdict::OutputLimit => {
            PLAIN.yellow()
        }
        Verdict::JudgeError => BOLD.magenta(),
        Verdict::Skipped => DIM,
    }
}

/// Takes text that is printable already.
struct Page<'a> {
    out: &'a mut dyn Write,
    colour: bool,
}

impl Page<'_> {
    fn paint(&self, style: Style, text: impl Display) -> String {
        let text = text.to_string();
        style.force_styling(self.colour && !text.is_empty()).apply_to(text).to_string()
    }

    fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "{}", text.to_string().trim_end())
    }

    fn dim_line(&mut self, text: impl Display) -> io::Result<()> {
        self.line(self.paint(DIM, text))
    }

    fn table<T: Display>(&self, columns: impl IntoIterator<Item = (T, Alignment)>) -> Table {
        Table::new(columns.into_iter().map(|(title, side)| (self.paint(DIM, title), side)))
    }

    /// A subtask in a ranking: its points, or why it has none.
    fn outcome(&self, subtask: Option<&SubtaskResult>, is_scored: bool) -> String {
        match subtask.map(|subtask| (subtask.verdict, subtask.score)) {
            None | Some((Verdict::Skipped, _)) => "-".into(),
            Some((verdict @ (Verdict::Accepted | Verdict::Partial), score)) if is_scored => {
                self.paint(verdict_style(verdict), score)
            }
            Some((verdict, _)) => self.paint(verdict_style(verdict), verdict),
        }
    }

    /// The conditions of the run.
    fn conditions(&mut self, results: &Results) -> io::Result<()> {
        let (suite, limits) = (wording::suite(results), wording::limits(results));
        let mut parts = vec![suite, format!("limits {limits}")];
        parts.extend(wording::containment(results));
        self.dim_line(parts.join("; "))
    }

    fn notices(&mut self, notices: &[String]) -> io::Result<()> {
        if !notices.is_empty() {
            self.line("")?;
        }
        notices.iter().try_for_each(|notice| self.line(self.paint(PLAIN.yellow(), notice)))
    }

    /// Lines in a column beside their label. The indent keeps them from passing for the report.
    fn field(&mut self, label: &str, lines: &[impl Display]) -> io::Result<()> {
        for (index, line) in lines.iter().enumerate() {
            let label = format!("{:8}", if index == 0 { label } else { "" });
            self.line(format!("  {}  {line}", self.paint(DIM, label)))?;
        }
        Ok(())
    }
}
