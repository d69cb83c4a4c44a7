//! `robojudge judge`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{BuildArgs, RoundArg, RunArgs, SuiteArgs};
use super::output::OutputArgs;
use super::session::Session;
use super::{Status, terminal};
use crate::class::{Aborted, Ledger, Roster, Shard};
use crate::error::{Error, Result};
use crate::judge::{Event, explain_failures};
use crate::results::{Results, ShardRecord, Submission, Verdict};
use crate::store::is_same_file;
use crate::suite::Suite;
use crate::task::Task;
use crate::text::names::{name_of, shown};
use crate::text::printable_line;
use crate::text::units::counted;

/// Run programs on the tests and report their score for each subtask
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge judge robots.cpp
  robojudge judge robots.py --tests official/ --subtask 3
  robojudge judge mine.cpp --task fish.zip
  robojudge judge class/ --output class.json --resume")]
pub struct JudgeArgs {
    /// Source files, executables or scripts, or folders of them
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    round: RoundArg,
    /// Judge only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    /// Run only the test with this name; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    test: Vec<String>,
    /// Run every test of the first round, even after its subtasks have failed
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    build: BuildArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Keep what --output already holds, and judge only what is missing or has changed
    #[arg(long, requires = "output")]
    resume: bool,
    /// Judge only the I-th of N shares of the submissions; `report` merges the results
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

/// `task_words` are the options that chose the task.
pub fn run(args: &JudgeArgs, task: Task, task_words: Vec<String>) -> Result<Status> {
    let wanted = task.config.select(&args.subtask)?;
    let choice = args.build.choice(&task.config)?;
    let roster = gather(args, &task)?;
    let session = Session::start(task, &args.suite, &args.run, &roster.paths)?;
    let (jury, builder) = (&session.jury, session.jury.builder()?);
    // A lone file that cannot be used is a mistake in the call, not a row in a ranking.
    if let ([path], true) = (&args.submissions[..], args.submissions == roster.paths)
        && let Err(error @ Error::Unusable(_)) = builder.inspect(path, &choice)
    {
        return Err(error);
    }
    let suite = session.suite(&args.suite, args.round.last(), &wanted, &args.test)?;

    let judge = session.judge(&suite, &choice, if args.all { usize::MAX } else { 1 })?;
    let mine = roster
        .paths
        .iter()
        .filter(|path| args.shard.is_none_or(|shard| shard.holds(&name_of(path))));
    let mut ledger = Ledger::open(
        heading(args, &session, &suite, &roster)?,
        &suite,
        jury,
        mine.cloned().collect(),
        args.output.report_file(),
    )?;
    if args.resume {
        let fingerprint =
            |path: &Path| Some(builder.inspect(path, &choice).ok()?.record().fingerprint);
        ledger.resume(&args.submissions, fingerprint, terminal::note)?;
    }
    // An output without a journal is a pipe or a device, which may well be the terminal.
    let shows_result = args.output.file().is_none() || ledger.has_journal();
    let paths = ledger.start()?;
    let options = [args.suite.words(), args.run.words(), args.build.words(), task_words].concat();
    let bar = terminal::progress(
        "judging",
        if paths.len() == 1 { suite.tests.len() } else { paths.len() },
    );
    let judged = judge.run(&paths, |event| {
        bar.inc(u64::from(paths.len() == 1 || matches!(event, Event::Finished(..))));
        let Event::Finished(index, mut submission) = event else { return Ok(()) };
        bar.set_message(printable_line(&submission.name));
        explain_failures(&mut submission, &paths[index], &suite, jury, &options)?;
        ledger.add(*submission)
    });
    drop(bar);
    let results = ledger.close(judged).map_err(|aborted| show_finished(*aborted, &args.output))?;
    if shows_result {
        args.output.on_terminal().write(&results)?;
    }

    Ok(if results.submissions.iter().any(Submission::has_judge_error) {
        Status::JudgeFailed
    } else if !roster.problems.is_empty() {
        Status::Unusable
    } else {
        Status::fine_if(results.submissions.iter().all(|submission| {
            submission.subtasks.iter().all(|subtask| subtask.verdict == Verdict::Accepted)
        }))
    })
}

/// Shows what a run finished before it failed, and returns the cause.
fn show_finished(Aborted { error, results, journal }: Aborted, output: &OutputArgs) -> Error {
    if !results.submissions.is_empty() {
        let _ = output.on_terminal().write(&results);
        if let Some(journal) = journal {
            let kept = counted(results.submissions.len(), "finished submission");
            terminal::note(format_args!("{kept}; --resume goes on from {}", journal.display()));
        }
    }
    error
}

fn gather(args: &JudgeArgs, task: &Task) -> Result<Roster> {
    let roster = Roster::gather(&args.submissions, &task.config);
    for (path, why) in &roster.passed_over {
        terminal::note(format_args!("passing over {}: {why}", shown(path)));
    }
    if roster.paths.is_empty() {
        let cause = if roster.problems.is_empty() {
            "no submission was found".into()
        } else {
            roster.problems.join("\n")
        };
        return Err(Error::Unusable(cause));
    }
    roster.problems.iter().for_each(terminal::error);
    if let Some(file) = args.output.file()
        && roster.paths.iter().any(|path| is_same_file(file, path))
    {
        return Err(Error::in_file(file, "this is a submission, so --output must not replace it"));
    }
    args.output.check(task, args.suite.tests.as_deref())?;
    Ok(roster)
}

/// The result without its submissions.
fn heading(args: &JudgeArgs, session: &Session, suite: &Suite, roster: &Roster) -> Result<Results> {
    let name = |path: &PathBuf| name_of(path);
    Ok(Results {
        all: args.all,
        shard: args.shard.map(|Shard { index, count }| ShardRecord {
            index,
            count,
            roster: roster.paths.iter().map(name).collect(),
        }),
        absent: roster.absent.iter().map(name).collect(),
        ..session.heading(&args.suite, suite)?
    })
}
