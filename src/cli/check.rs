//! `robojudge check`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use console::{measure_text_width, pad_str, style};

use super::arguments::{RoundArg, RunArgs, SuiteArgs};
use super::session::Session;
use super::solutions::{FOLDER, Solutions};
use super::{Status, terminal};
use crate::check::{self, Checked, Expectation};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::language::Choice;
use crate::report::wording;
use crate::results::Verdict;
use crate::suite::{Gaps, Suite};
use crate::text::printable;
use crate::text::units::counted;

const MAX_PAIRS_SHOWN: usize = 12;

/// Hold solutions against their expected verdicts, and report the suite's weak spots
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge check
  robojudge check solutions/wrong --seed 7

Each solution has a comment with one verdict for each subtask: // expect: AC AC WA WA WA/RE")]
pub struct CheckArgs {
    /// Solutions or folders of them [default: solutions/, or else the built-in ones]
    #[arg(value_name = "SOLUTION")]
    solutions: Vec<PathBuf>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    round: RoundArg,
    /// Check only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &CheckArgs, config: Config) -> Result<Status> {
    let wanted = config.select(&args.subtask)?;
    let session = Session::start(config, &args.suite, &args.run, &args.solutions)?;
    let config = &session.config;
    let solutions = Solutions::gather(&args.solutions, &session)?;
    if solutions.built_in.is_some() && config.subtasks.len() != Config::shipped()?.subtasks.len() {
        return Err(Error::Unusable(format!(
            "the built-in solutions expect the built-in subtasks; name your own, or edit \
             those that `robojudge init` writes to {FOLDER}/"
        )));
    }
    let expectations = solutions.paths.iter().map(|path| Expectation::read(path, &config.subtasks));
    let expectations = expectations.collect::<Result<Vec<_>>>()?;
    let suite = session.suite(&args.suite, args.round.last(), &wanted, &[])?;

    // Going on to a second failure shows which faults hang on a single test.
    let (builder, choice) = (&session.builder(), &Choice::default());
    let results = solutions.judge(&session.judge(&suite, builder, choice, 2), "checking")?;
    let checked = expectations.into_iter().zip(results);
    let checked: Vec<_> =
        checked.map(|(expectation, result)| Checked { expectation, result }).collect();

    let gaps = suite.gaps(session.jobs, &terminal::counter("measuring tests"))?;
    terminal::print_with(|out| {
        write_matrix(out, &checked, &suite)?;
        write_weak_spots(out, &checked, &suite, &gaps)?;
        write_separation(out, &checked)?;
        write_surprises(out, &checked)
    })?;
    Ok(if checked.iter().any(|solution| solution.result.has_judge_error()) {
        Status::JudgeFailed
    } else {
        Status::fine_if(checked.iter().all(|solution| solution.surprises().next().is_none()))
    })
}

fn write_matrix(out: &mut dyn Write, checked: &[Checked], suite: &Suite) -> io::Result<()> {
    let width = checked
        .iter()
        .map(|solution| measure_text_width(&solution.result.name))
        .max()
        .unwrap_or(0)
        .max(8);
    let ids: String = suite.subtasks.iter().map(|subtask| format!("  {:<4}", subtask.id)).collect();
    writeln!(out, "{}", style(format!("{:width$}{ids}  score", "solution")).bold())?;
    for solution in checked {
        write!(out, "{}", pad_str(&solution.result.name, width, console::Alignment::Left, None))?;
        for subtask in &solution.result.subtasks {
            let cell = match subtask.verdict {
                verdict if solution.surprises().any(|id| id == subtask.id) => {
                    style(format!("{verdict}!")).red().bold()
                }
                verdict @ Verdict::Accepted => style(verdict.to_string()).green(),
                verdict => style(verdict.to_string()),
            };
            write!(out, "  {cell:<4}")?;
        }
        writeln!(out, "  {:>5}", solution.result.score)?;
    }
    Ok(())
}

fn write_list(out: &mut dyn Write, title: &str, lines: Vec<String>) -> io::Result<()> {
    writeln!(out, "\n{}{}", style(title).bold(), if lines.is_empty() { ": none" } else { "" })?;
    lines.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))
}

fn write_weak_spots(
    out: &mut dyn Write,
    checked: &[Checked],
    suite: &Suite,
    gaps: &[Gaps],
) -> io::Result<()> {
    let bounds = gaps.iter().filter(|gaps| !gaps.bounds.is_empty());
    let bounds = bounds.map(|gaps| format!("subtask {}: {}", gaps.subtask, gaps.bounds.join("; ")));
    write_list(out, "Bounds that no test reaches", bounds.collect())?;
    let lacking = gaps.iter().filter(|gaps| !gaps.pairs.is_empty()).flat_map(|gaps| {
        let Gaps { subtask, pairs, possible_pairs, .. } = gaps;
        let shown = pairs.iter().take(MAX_PAIRS_SHOWN);
        let shown = shown.map(|[first, second]| format!("  {first}, with {second}"));
        let more = pairs
            .len()
            .checked_sub(MAX_PAIRS_SHOWN + 1)
            .map(|more| format!("  and {} more", more + 1));
        let count = format!("subtask {subtask}: {} of {possible_pairs}", pairs.len());
        [count].into_iter().chain(shown).chain(more)
    });
    write_list(out, "Combinations of features that no test has", lacking.collect())?;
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

fn write_separation(out: &mut dyn Write, checked: &[Checked]) -> io::Result<()> {
    let check::Separation { slowest_right, fastest_slow } = check::separation(checked);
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
    write_list(out, "Time limits", lines)
}

fn write_surprises(out: &mut dyn Write, checked: &[Checked]) -> io::Result<()> {
    let mut lines = Vec::new();
    for solution @ Checked { expectation, result } in checked {
        for id in solution.surprises() {
            let expected: Vec<_> =
                expectation.of(id).iter().map(|verdict| verdict.code()).collect();
            let got = match result.first_failure(id) {
                Some(test) => format!("got {} on {}: {}", test.verdict, test.name, test.cause()),
                None if result.detail.is_empty() => "it passed every test".into(),
                None => format!("it could not be run: {}", wording::brief_cause(result)),
            };
            lines.push(format!(
                "{}, subtask {id}: expected {}, but {got}",
                result.name,
                expected.join(" or ")
            ));
        }
    }
    if lines.is_empty() {
        return writeln!(out, "\nAll as expected: {}.", counted(checked.len(), "solution"));
    }
    write_list(out, "Not as expected", lines)
}
