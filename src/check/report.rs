//! What `check` prints.

use std::io::{self, Write};

use console::Alignment::{Left, Right};
use console::style;

use super::{Checked, Findings, Separation, separation};
use crate::input::Gaps;
use crate::judge::Tally;
use crate::report::wording;
use crate::results::{Submission, Verdict};
use crate::suite::Suite;
use crate::text::printable_line;
use crate::text::table::Table;
use crate::text::units::{counted, grouped};

const MAX_PAIRS_SHOWN: usize = 12;

pub struct Report<'a> {
    /// The task, its tests and its limits.
    pub heading: String,
    pub checked: Vec<Checked>,
    pub suite: &'a Suite,
    pub runs: Tally,
    pub invalid_tests: Vec<String>,
    /// A line for each program that cannot be run here.
    pub left_out: Vec<String>,
    /// For each of the suite's subtasks; `None` if weak spots were not looked for.
    pub gaps: Option<Vec<Gaps>>,
    /// `None` if mistakes were not looked for.
    pub findings: Option<Findings>,
}

impl Report<'_> {
    pub fn is_fine(&self) -> bool {
        self.faults().is_empty() && self.checked.iter().all(Checked::is_as_expected)
    }

    /// The results that the judge has failed on.
    pub fn failed(&self) -> impl Iterator<Item = &Submission> {
        self.checked.iter().map(|it| &it.result).filter(|result| result.has_judge_error())
    }

    /// A sentence for each kind of thing that is wrong, apart from unmet expectations.
    fn faults(&self) -> Vec<String> {
        let mistakes = self.findings.as_ref().map_or(0, |found| found.mistakes.len());
        let failed = self.failed().count();
        let sentences = [
            (!self.invalid_tests.is_empty())
                .then(|| "Not all tests get past the validators.".into()),
            (mistakes > 0).then(|| format!("The task has {}.", counted(mistakes, "mistake"))),
            (failed > 0).then(|| format!("The judge failed on {}.", counted(failed, "solution"))),
        ];
        sentences.into_iter().flatten().collect()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { heading, checked, suite, runs, invalid_tests, left_out, gaps, findings } = self;
        writeln!(out, "{heading}\n")?;
        if checked.is_empty() {
            writeln!(out, "There is no solution to run.")?;
        } else {
            write_matrix(out, checked, suite)?;
            write_reuse(out, runs)?;
        }
        let undeclared = checked.iter().filter(|solution| solution.expectation.is_empty());
        let undeclared: Vec<_> = undeclared.map(|it| it.result.name.as_str()).collect();
        let failure = |it: &Submission| format!("{}: {}", it.name, it.detail.replace("\n   ", ":"));
        for (title, lines) in [
            ("Invalid tests", invalid_tests.clone()),
            ("Not run", left_out.clone()),
            (
                "Nothing is declared of",
                Vec::from_iter((!undeclared.is_empty()).then(|| undeclared.join(", "))),
            ),
            ("The judge failed", self.failed().map(failure).collect()),
        ] {
            if !lines.is_empty() {
                write_list(out, title, lines)?;
            }
        }
        gaps.iter().try_for_each(|gaps| self.write_weak_spots(out, gaps))?;
        write_separation(out, checked)?;
        if let Some(Findings { mistakes, remarks }) = findings {
            if !remarks.is_empty() {
                write_list(out, "Remarks", remarks.clone())?;
            }
            write_list(out, "Mistakes in the task", mistakes.clone())?;
        }
        write_surprises(out, checked)?;
        self.write_conclusion(out, checked.len() - undeclared.len())
    }

    /// The last line says all that the exit status rests on.
    fn write_conclusion(&self, out: &mut dyn Write, declared: usize) -> io::Result<()> {
        let unexpected = self.checked.iter().filter(|it| !it.is_as_expected()).count();
        let (all, mut sentences) = (counted(declared, "solution"), self.faults());
        match declared {
            0 => {}
            _ if self.is_fine() => sentences.push(format!("All as expected: {all}.")),
            _ => sentences.insert(0, format!("As expected: {} of {all}.", declared - unexpected)),
        }
        if sentences.is_empty() { Ok(()) } else { writeln!(out, "\n{}", sentences.join(" ")) }
    }

    fn write_weak_spots(&self, out: &mut dyn Write, gaps: &[Gaps]) -> io::Result<()> {
        let Self { checked, suite, .. } = self;
        let gaps = || suite.subtasks.iter().map(|subtask| subtask.id).zip(gaps);
        let bounds = gaps().filter(|(_, gaps)| !gaps.bounds.is_empty());
        let bounds = bounds.map(|(id, gaps)| format!("subtask {id}: {}", gaps.bounds.join("; ")));
        write_list(out, "Bounds that no test reaches", bounds.collect())?;
        let shapes = gaps().filter(|(_, gaps)| !gaps.shapes.is_empty());
        let shapes: Vec<_> =
            shapes.map(|(id, gaps)| format!("subtask {id}: {}", gaps.shapes.join("; "))).collect();
        if !shapes.is_empty() {
            write_list(out, "Shapes that no test has", shapes)?;
        }
        let lacking =
            gaps().filter(|(_, gaps)| !gaps.pairs.is_empty()).flat_map(|(subtask, gaps)| {
                let Gaps { pairs, possible_pairs, .. } = gaps;
                let shown = pairs.iter().take(MAX_PAIRS_SHOWN);
                let shown = shown.map(|[first, second]| format!("  {first}, with {second}"));
                let more = pairs
                    .len()
                    .checked_sub(MAX_PAIRS_SHOWN + 1)
                    .map(|more| format!("  and {} more", more + 1));
                let count = format!("subtask {subtask}: {} of {possible_pairs}", pairs.len());
                [count].into_iter().chain(shown).chain(more)
            });
        // Not every task knows the features of its inputs.
        if gaps().any(|(_, gaps)| gaps.possible_pairs > 0) {
            write_list(out, "Combinations of features that no test has", lacking.collect())?;
        }
        write_list(
            out,
            "Duplicate tests",
            suite.duplicates().iter().map(|names| names.join(" = ")).collect(),
        )?;
        let lone = checked.iter().flat_map(|solution| {
            solution
                .lone_catches()
                .map(|(id, test)| format!("{}, subtask {id}: {}", solution.result.name, test.name))
        });
        write_list(out, "Faults that hang on a single test", lone.collect())
    }
}

pub fn write_matrix(out: &mut dyn Write, checked: &[Checked], suite: &Suite) -> io::Result<()> {
    let ids = suite.subtasks.iter().map(|subtask| (format!("{:<4}", subtask.id), Left));
    let columns =
        [("solution".into(), Left)].into_iter().chain(ids).chain([("score".into(), Right)]);
    let mut table = Table::new(columns.map(|(title, side)| (style(title).bold(), side)));
    for solution in checked {
        let cells = solution.result.subtasks.iter().map(|subtask| match subtask.verdict {
            verdict if solution.surprises().any(|id| id == subtask.id) => {
                style(format!("{verdict}!")).red().bold()
            }
            verdict @ Verdict::Accepted => style(verdict.to_string()).green(),
            verdict => style(verdict.to_string()),
        });
        let (name, score) = (solution.result.name.clone(), solution.result.score.to_string());
        let is_marked = solution.expectation.missing_in(&solution.result).next().is_some();
        let score =
            if is_marked { style(format!("{score}!")).red().bold().to_string() } else { score };
        table.row([name].into_iter().chain(cells.map(|cell| cell.to_string())).chain([score]));
    }
    table.lines().try_for_each(|line| writeln!(out, "{line}"))
}

fn write_reuse(out: &mut dyn Write, runs: &Tally) -> io::Result<()> {
    let made = match Vec::from_iter(&runs.run)[..] {
        _ if runs.reused == 0 => return Ok(()),
        [] => "none was new".into(),
        ref names => format!("{} new, of {}", grouped(runs.made), wording::some_of(names, 3)),
    };
    writeln!(
        out,
        "\nReused {} from earlier; {made}. --fresh runs all.",
        counted(runs.reused, "run")
    )
}

fn write_list(out: &mut dyn Write, title: &str, lines: Vec<String>) -> io::Result<()> {
    writeln!(out, "\n{}{}", style(title).bold(), if lines.is_empty() { ": none" } else { "" })?;
    lines.iter().try_for_each(|line| writeln!(out, "  {}", printable_line(line)))
}

fn write_separation(out: &mut dyn Write, checked: &[Checked]) -> io::Result<()> {
    let Separation { slowest_right, fastest_slow } = separation(checked);
    let mut lines = Vec::new();
    for (label, run) in [
        ("slowest run that is to pass", slowest_right),
        ("fastest that is to be too slow", fastest_slow),
    ] {
        lines.extend(run.map(|(name, test)| {
            let killed = if test.verdict == Verdict::TimeLimit { "at least " } else { "" };
            format!("{label}: {killed}{}, {name} on {}", wording::time(test.time_ms), test.name)
        }));
    }
    if let (Some((_, right)), Some((_, slow))) = (slowest_right, fastest_slow) {
        lines.push(if right.time_ms < slow.time_ms {
            format!(
                "any limit from {} to {} separates them",
                wording::time(right.time_ms),
                wording::time(slow.time_ms)
            )
        } else {
            "no limit separates them on these tests".into()
        });
    }
    if lines.is_empty() { Ok(()) } else { write_list(out, "Time limits", lines) }
}

fn write_surprises(out: &mut dyn Write, checked: &[Checked]) -> io::Result<()> {
    let any_of = |verdicts: &[Verdict]| match verdicts {
        [] => "no points".into(),
        [_, _, _, _, ..] if !verdicts.contains(&Verdict::Accepted) => "a failure".into(),
        _ => Vec::from_iter(verdicts.iter().map(|verdict| verdict.code())).join(" or "),
    };
    let mut lines = Vec::new();
    for Checked { expectation, result } in checked {
        let name = &result.name;
        for subtask in result.subtasks.iter().filter(|it| !expectation.is_met_in(it, result)) {
            let got = match result.deciding_test(subtask.id) {
                Some(test) => format!(
                    "got {} on {}: {}",
                    test.verdict,
                    test.name,
                    test.cause().lines().next().unwrap_or_default()
                ),
                None if !subtask.detail.is_empty() => subtask.detail.clone(),
                None if result.detail.is_empty() => "it passed every test".into(),
                None => format!("it could not be run: {}", wording::brief_cause(result)),
            };
            let expected = any_of(expectation.of(subtask.id));
            lines.push(format!("{name}, subtask {}: expected {expected}, but {got}", subtask.id));
        }
        lines.extend(expectation.missing_in(result).map(|verdicts| {
            let cause = (!result.detail.is_empty()).then(|| wording::brief_cause(result));
            let cause = cause.unwrap_or_else(|| "none has that".into());
            format!(
                "{name}: expected {} in some subtask with points, but {cause}",
                any_of(verdicts)
            )
        }));
    }
    if lines.is_empty() { Ok(()) } else { write_list(out, "Not as expected", lines) }
}
