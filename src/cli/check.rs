//! `robojudge check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use console::{measure_text_width, pad_str, style};

use super::arguments::{RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, terminal};
use crate::check::{self, Checked, Expectation};
use crate::config::{Config, shipped};
use crate::error::{Error, Result};
use crate::judge::{Event, Roster};
use crate::language::Choice;
use crate::names::name_of;
use crate::report::wording;
use crate::results::Verdict;
use crate::suite::Suite;
use crate::text::{printable, printable_line};
use crate::units::counted;

const FOLDER: &str = "solutions";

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
    /// Check only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &CheckArgs, config: Config) -> Result<Status> {
    let wanted = config.select(&args.subtask)?;
    let session = Session::start(config, &args.suite, &args.run, &args.solutions)?;
    let (config, unpacked) = (&session.config, session.cache.temporary()?);
    let mut folder = config.root().join(FOLDER);
    if args.solutions.is_empty() && !folder.is_dir() {
        if config.subtasks.len() != Config::shipped()?.subtasks.len() {
            return Err(Error::Unusable(format!(
                "the built-in solutions expect the built-in subtasks; name your own, or edit \
                 those that `robojudge init` writes to {FOLDER}/"
            )));
        }
        shipped::unpack(FOLDER, &unpacked.path())?;
        folder = unpacked.path().join(FOLDER);
    }
    let Roster { paths, problems, .. } = Roster::gather(
        if args.solutions.is_empty() { std::slice::from_ref(&folder) } else { &args.solutions },
        config,
    );
    if let Some(problem) =
        problems.into_iter().chain(paths.is_empty().then(|| "no solution was found".into())).next()
    {
        return Err(Error::Unusable(problem));
    }
    let expectations = paths
        .iter()
        .map(|path| Expectation::read(path, &config.subtasks))
        .collect::<Result<Vec<_>>>()?;
    let suite = session.suite(&args.suite, &wanted, &[])?;

    // Going on to a second failure shows which faults hang on a single test.
    let (workshop, choice) = (&session.workshop(), &Choice::default());
    let judge = session.judge(&suite, workshop, choice, 2);
    let (bar, mut results) = (terminal::progress("checking", paths.len()), Vec::new());
    judge.run(&paths, |event| {
        if let Event::Finished(index, mut result) = event {
            result.name = printable_line(&short_name(&paths[index], &folder));
            results.push((index, *result));
            bar.inc(1);
        }
        Ok(())
    })?;
    drop(bar);
    results.sort_by_key(|(index, _)| *index);
    let checked: Vec<_> = expectations
        .into_iter()
        .zip(results)
        .map(|(expectation, (_, result))| Checked { expectation, result })
        .collect();

    let unreached = suite.unreached_bounds()?;
    terminal::print_with(|out| {
        write_matrix(out, &checked, &suite)?;
        write_weak_spots(out, &checked, &suite, &unreached)?;
        write_separation(out, &checked)?;
        write_surprises(out, &checked)
    })?;
    Ok(if checked.iter().any(|solution| solution.result.has_judge_error()) {
        Status::JudgeFailed
    } else {
        Status::fine_if(checked.iter().all(|solution| solution.surprises().next().is_none()))
    })
}

fn short_name(path: &Path, folder: &Path) -> String {
    name_of(path.strip_prefix(folder).unwrap_or(path))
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
    unreached: &[(u32, Vec<String>)],
) -> io::Result<()> {
    let bounds =
        unreached.iter().map(|(id, bounds)| format!("subtask {id}: {}", bounds.join("; ")));
    write_list(out, "Bounds that no test reaches", bounds.collect())?;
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
