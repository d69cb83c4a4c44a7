//! `robojudge check`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;

use super::arguments::{RoundArg, RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, terminal};
use crate::check::{self, Checked, Report};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::judge::{Event, Judge, RunCache};
use crate::language::Choice;
use crate::report::wording;
use crate::results::{Submission, Verdict};
use crate::suite::in_parallel;
use crate::task::{Answers, Declared, Expectation, Job, Round, SOLUTIONS, Solutions, Task};
use crate::text::printable_line;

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
    let solutions = session.jury.solutions(&args.solutions)?;
    if args.write {
        solutions
            .runnable
            .iter()
            .try_for_each(|it| session.jury.task.origin.check_outside(&it.path))?;
    }
    let expectations = expectations(&solutions, &session.jury.task)?;
    build_all(&solutions.runnable, &session)?;
    let session = session.with_time_limit(&args.run)?;
    let (task, choice) = (&session.jury.task, &Choice::default());

    // A verdict that is recorded has to hold for every later check, whatever its options.
    let records = args.write && expectations.iter().any(Expectation::is_empty);
    let suite =
        &session.suite(if records { Round::Second } else { args.round.last() }, &wanted, &[])?;
    if records && suite.subtasks.len() < wanted.len() {
        return Err(Error::Unusable("--write needs a test in every subtask".into()));
    }
    // Only tests that can be changed are searched for weak spots. Going on to a second failure
    // shows which faults hang on a single test.
    let seeks_weak_spots = !task.has_fixed_tests();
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
    let mistakes = (seeks_weak_spots && !matches!(task.answers, Answers::Proved))
        .then(|| check::mistakes(judge, &wanted, &terminal::counter("trying generators")))
        .transpose()?;
    let mut checked = Vec::new();
    let gaps = judge_all(judge, &solutions.runnable, &expectations, &mut checked).and_then(|()| {
        seeks_weak_spots
            .then(|| check::gaps(judge, &terminal::counter("measuring tests")))
            .transpose()
    });
    if gaps.is_err() && !checked.is_empty() {
        terminal::show_with(|out| check::write_matrix(out, &checked, suite))?;
    }
    let gaps = gaps?;
    if records {
        let mut all = solutions.runnable.iter().zip(&mut checked);
        all.try_for_each(|(solution, checked)| record(solution, checked, task))?;
    } else if task.declared.is_none() && expectations.iter().any(Expectation::is_empty) {
        terminal::note("`robojudge check --write` adds an `expect:` comment where there is none");
    }
    if args.solutions.is_empty() && mistakes.is_some() {
        check::untried_graders(task, &checked).into_iter().for_each(terminal::warn);
    }

    let results = session.heading(suite)?;
    // What follows the cause is advice for someone who has handed in that program.
    let unrun = solutions.left_out.iter().map(|(name, cause)| {
        let cause = cause.split([';', '\n']).next().and_then(|it| it.split(", and ").next());
        task.origin.with_real_names(&format!("{name}: {}", cause.unwrap_or_default()))
    });
    let report = Report {
        heading: format!("{}; {}", wording::suite(&results), wording::limits(&results)),
        left_out: unrun.chain(task.validators.unused.clone()).collect(),
        runs: known.tally(),
        checked,
        suite,
        invalid_tests,
        gaps,
        mistakes,
    };
    terminal::show_with(|out| report.write(out))?;
    let has_failed = report.failed().next().is_some();
    Ok(if has_failed { Status::JudgeFailed } else { Status::fine_if(report.is_fine()) })
}

fn expectations(solutions: &Solutions, task: &Task) -> Result<Vec<Expectation>> {
    if solutions.are_shipped && task.config.subtasks.len() != Config::shipped()?.subtasks.len() {
        return Err(Error::Unusable(format!(
            "the built-in solutions expect the built-in subtasks; name your own, or edit those \
             that `robojudge init` writes to {SOLUTIONS}/"
        )));
    }
    solutions.runnable.iter().map(|solution| solution.expected(task)).collect()
}

/// Compiles the `solutions` and the task's own programs side by side, so that no later step keeps a
/// core waiting for one compiler. Whatever does not compile is reported by the step that needs it.
fn build_all(solutions: &[Declared], Session { jury, jobs, .. }: &Session) -> Result<()> {
    let (builder, like) = (jury.builder()?, jury.task.own_input(&[]));
    let judging = [Job::Checker, Job::Interactor].into_iter().filter_map(|job| jury.call_of(job));
    let calls = jury.task.validators_of(&like).into_iter().cloned().chain(judging);
    let mut programs: Vec<_> = calls.map(|call| (Some(call.job), call.program)).collect();
    programs.sort();
    programs.dedup();
    programs.extend(solutions.iter().map(|solution| (None, solution.path.clone())));
    builder.expect_sources(solutions.len());
    let build = |(job, path): &(Option<Job>, PathBuf)| {
        let _ = match job {
            Some(job) => jury.build(*job, path),
            None => builder
                .inspect(path, &Choice::default())
                .and_then(|it| builder.build(&it).map(drop)),
        };
        Ok(())
    };
    in_parallel(&programs, jury, *jobs, &terminal::counter("compiling"), build).map(drop)
}

/// Puts the finished `solutions` into `checked` in order, also if the others are interrupted.
fn judge_all(
    judge: &Judge,
    solutions: &[Declared],
    expectations: &[Expectation],
    checked: &mut Vec<Checked>,
) -> Result<()> {
    let paths: Vec<_> = solutions.iter().map(|solution| solution.path.clone()).collect();
    let is_whole = judge.suite.subtasks.len() == judge.jury.task.config.subtasks.len();
    let (progress, mut finished) = (terminal::counter("checking"), BTreeMap::new());
    let ended = judge.run(&paths, |event| {
        if let Event::Finished(index, result) = event {
            let expectation = expectations[index].clone();
            let expectation = if is_whole { expectation } else { expectation.for_a_part() };
            let result = Submission { name: printable_line(&solutions[index].name), ..*result };
            finished.insert(index, Checked { expectation, result });
            progress(paths.len());
        }
        Ok(())
    });
    checked.extend(finished.into_values());
    ended
}

/// Gives a solution of which nothing is expected the comment with its present verdicts.
fn record(
    solution: &Declared,
    Checked { expectation, result }: &mut Checked,
    task: &Task,
) -> Result<()> {
    if !expectation.is_empty() {
        return Ok(());
    }
    if result.has_judge_error()
        || result.subtasks.iter().any(|it| it.verdict == Verdict::CompileError)
    {
        *expectation = Expectation::accepted(&task.config.subtasks);
    } else {
        let (file, line) = check::record(&solution.path, result, &task.config)?;
        terminal::note(format_args!("wrote `{line}` into {}", file.display()));
        *expectation = Expectation::of_result(result);
    }
    Ok(())
}
