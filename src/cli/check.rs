//! `robojudge check`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{RoundArg, RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, terminal};
use crate::check::{self, Report};
use crate::error::{Error, Result};
use crate::judge::{Judge, RunCache};
use crate::language::Choice;
use crate::report::wording;
use crate::task::{Answers, Expectation, Round, Task};

/// Hold solutions against their expected verdicts, and find weak spots and mistakes in the task
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge check
  robojudge check solutions/wrong --seed 7
  robojudge check --task egoi/day1/bouquet

Each solution has a comment with one verdict for each subtask: // expect: AC AC WA WA WA/RE")]
pub struct CheckArgs {
    /// Solutions or folders of them [default: the task's own]
    #[arg(value_name = "SOLUTION")]
    solutions: Vec<PathBuf>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    round: RoundArg,
    /// Check only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    /// Give each solution without an `expect:` comment one with its verdicts on all tests
    #[arg(long, conflicts_with = "subtask")]
    write: bool,
    /// Run everything again, not only what has changed since an earlier check
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &CheckArgs, task: Task) -> Result<Status> {
    let wanted = task.config.select(&args.subtask)?;
    let session = Session::open(task, &args.suite, &args.run, &args.solutions)?;
    session.warn_of_limits(&args.run)?;
    let (jury, solutions) = (&session.jury, session.jury.solutions(&args.solutions)?);
    if args.write {
        solutions.runnable.iter().try_for_each(|it| jury.task.origin.check_outside(&it.path))?;
    }
    let expectations = check::expectations(&solutions, &jury.task)?;
    check::build_all(&solutions.runnable, jury, session.jobs, &terminal::counter("compiling"))?;
    let session = session.with_time_limit(&args.run)?;
    let (task, choice) = (&session.jury.task, &Choice::default());

    // A verdict that is recorded has to hold for every later check, whatever its options.
    let records = args.write && expectations.iter().any(Expectation::is_empty);
    let suite =
        &session.suite(if records { Round::Second } else { args.round.last() }, &wanted, &[])?;
    if records && suite.subtasks.len() < wanted.len() {
        return Err(Error::Unusable("--write needs a test in every subtask".into()));
    }
    // A package's tests are searched for weak spots only if its input is described. Going on to a
    // second failure shows which faults hang on a single test.
    let seeks_weak_spots = !task.has_fixed_tests() || task.model.knows_structure();
    let max_fail = match expectations.iter().any(|it| it.looks_at_every_test) {
        true => usize::MAX,
        false => 1 + usize::from(seeks_weak_spots),
    };
    let judge = session.judge(suite, choice, max_fail)?;
    let known = RunCache::new(&judge, args.fresh)?;
    let judge = &Judge { run_cache: Some(&known), ..judge };
    session.timed.iter().for_each(|(path, result)| judge.remember(path, result));

    let invalid_tests = check::invalid_tests(judge, &terminal::counter("validating"))?;
    // Where the answers are proved, the task has no programs to try.
    let findings = (!task.has_fixed_tests() && !matches!(task.answers, Answers::Proved))
        .then(|| {
            check::examine_task(
                judge,
                &wanted,
                session.specs()?,
                &terminal::counter("trying generators"),
            )
        })
        .transpose()?;
    let (mut checked, ended) =
        check::judge_all(judge, &solutions.runnable, &expectations, &terminal::counter("checking"));
    let find_gaps = || check::gaps(judge, &terminal::counter("measuring tests"));
    let gaps = ended.and_then(|()| seeks_weak_spots.then(find_gaps).transpose());
    // After an interrupt, the rows that are finished are still worth seeing.
    if gaps.is_err() && !checked.is_empty() {
        terminal::show_with(|out| check::write_matrix(out, &checked, suite))?;
    }
    let gaps = gaps?;
    if records {
        for (solution, checked) in solutions.runnable.iter().zip(&mut checked) {
            if let Some((file, line)) = check::record(&solution.path, checked, &task.config)? {
                terminal::note(format_args!("wrote `{line}` into {}", file.display()));
            }
        }
    } else if task.declared.is_none() && expectations.iter().any(Expectation::is_empty) {
        terminal::note("`robojudge check --write` adds an `expect:` comment where there is none");
    }
    if args.solutions.is_empty() && findings.is_some() {
        check::untried_graders(task, &checked).into_iter().for_each(terminal::warn);
    }

    let results = session.heading(suite)?;
    let unrun = solutions.left_out.iter().map(|(name, cause)| format!("{name}: {cause}"));
    let report = Report {
        heading: format!("{}; {}", wording::suite(&results), wording::limits(&results)),
        left_out: unrun.chain(task.validators.unused.clone()).collect(),
        runs: known.tally(),
        checked,
        suite,
        invalid_tests,
        gaps,
        findings,
    };
    terminal::show_with(|out| report.write(out))?;
    let has_failed = report.failed().next().is_some();
    Ok(if has_failed { Status::JudgeFailed } else { Status::fine_if(report.is_fine()) })
}
