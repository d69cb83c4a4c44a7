//! A result against its baseline.

use std::io::{self, Write};

use super::{BOLD, PLAIN, Page, verdict_style};
use crate::report::wording;
use crate::results::{Change, Changed, Comparison, Verdict};
use crate::text::printable_line;
use crate::text::units::counted;

const MAX_TESTS: usize = 10;

pub fn render_comparison(
    comparison: &Comparison,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut page = Page { out, colour };
    for changed in &comparison.changed {
        submission(&mut page, changed)?;
        page.line("")?;
    }
    let lists = [
        ("added", &comparison.added),
        ("removed", &comparison.removed),
        ("not judged yet", &comparison.pending),
    ];
    for (label, names) in lists {
        for name in names {
            page.line(format!("{label}: {}", printable_line(name)))?;
        }
    }
    for caveat in &comparison.caveats {
        page.line(page.paint(PLAIN.yellow(), format!("note: {}", printable_line(caveat))))?;
    }
    if comparison.compared == 0 {
        let warning = "Nothing was compared: no submission has the same name in both results.";
        return page.line(page.paint(BOLD.yellow(), warning));
    }
    let outcome = match comparison.regressions() {
        0 => page.paint(BOLD.green(), "no regression"),
        count => page.paint(BOLD.red(), counted(count, "regression")),
    };
    let compared = counted(comparison.compared, "submission");
    page.line(format!("{compared} compared, {} changed: {outcome}", comparison.changed.len()))
}

fn submission(page: &mut Page, changed: &Changed) -> io::Result<()> {
    let Changed { old, new, .. } = changed;
    let mark = if changed.is_regression() { "regression" } else { "" };
    page.line(format!(
        "{}  {}/{} -> {}/{}  {}",
        page.paint(BOLD, printable_line(&new.name)),
        old.score,
        old.max_score,
        new.score,
        new.max_score,
        page.paint(BOLD.red(), mark),
    ))?;
    let subtasks = changed.subtasks.iter();
    let subtasks = subtasks.map(|change| format!("{}: {}", change.of, verdicts(page, change)));
    page.field("subtask", &subtasks.collect::<Vec<_>>())?;

    let mut tests: Vec<_> = changed.tests.iter().collect();
    tests.sort_by_key(|change| !change.is_regression());
    let tests = tests.iter().map(|change| (change.of, verdicts(page, change)));
    page.field("test", &some_tests(tests))?;

    let slowdowns = changed.slowdowns.iter().map(|change| {
        (change.of, format!("{} -> {}", wording::time(change.old), wording::time(change.new)))
    });
    page.field("slower", &some_tests(slowdowns))
}

fn verdicts<K>(page: &Page, change: &Change<K, Verdict>) -> String {
    let paint = |verdict| page.paint(verdict_style(verdict), verdict);
    format!("{} -> {}", paint(change.old), paint(change.new))
}

fn some_tests<'a>(changes: impl ExactSizeIterator<Item = (&'a str, String)>) -> Vec<String> {
    let more = changes.len().saturating_sub(MAX_TESTS);
    let lines =
        changes.take(MAX_TESTS).map(|(name, how)| format!("{}: {how}", printable_line(name)));
    lines.chain((more > 0).then(|| format!("… {}", counted(more, "more test")))).collect()
}
