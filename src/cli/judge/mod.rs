//! `robojudge judge`.

mod judging;
mod live;
mod watch;

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::arguments::{BuildArgs, RoundArg, RunArgs, SuiteArgs};
use super::class::{self, ClassArgs};
use super::output::OutputArgs;
use super::session::Session;
use crate::class::{Earlier, Shard};
use crate::error::{Error, Result};
use crate::language::is_submission;
use crate::report::Format;
use crate::results::{LeftOut, Recorder, Results};
use crate::store::is_same_file;
use crate::suite::Suite;
use crate::task::{Round, Task};
use crate::text::decode;
use crate::text::file::start_of;
use crate::text::names::{extension, shell_path};
use judging::{Class, Setting};
use watch::Watcher;

/// Run programs on the tests and report their score for each subtask
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge judge robots.cpp
  robojudge judge robots.cpp --watch --quick
  robojudge judge robots.py --tests official/ --subtask 3
  robojudge judge mine.cpp --task fish.zip
  robojudge judge download.zip --by student --output class.json --resume")]
pub struct JudgeArgs {
    /// Source files, executables or scripts; or folders or zip files of them, such as a download
    /// from Moodle, Canvas or GitHub Classroom
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    #[command(flatten)]
    class: ClassArgs,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    round: RoundArg,
    /// Judge only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    /// Run only the tests with this name, or that fit a pattern like 'small-*'; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    test: Vec<String>,
    /// Run every test of the first round, even after its subtasks have failed
    #[arg(long)]
    all: bool,
    /// Look for the cause of wrong answers with sanitizers, as is done for a lone program's crash
    #[arg(long)]
    debug: bool,
    /// Judge again whenever a submission is saved, until Ctrl-C
    #[arg(long, conflicts_with_all = ["resume", "shard"])]
    watch: bool,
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
    let config = args.watch.then(|| task.config.clone());
    let watcher = config.as_ref().map(|config| Watcher::new(&args.submissions, config));
    point_to_run(&args.submissions, &task)?;
    let class = gather(args, &task)?;
    let session = Session::start(task, &args.suite, &args.run, &class.private)?;
    // A lone file that cannot be used is a mistake in the call, not a row in a ranking.
    if let Some(lone) = class.roster.lone_file(&args.submissions)
        && let Err(error @ Error::File { .. }) =
            session.jury.builder()?.inspect(&lone.path, &choice)
    {
        return Err(Error::Unusable(lone.with_given_name(&error.to_string())));
    }
    let suite = session.suite(args.round.last(), &wanted, &args.test)?;
    let setting = Setting {
        args,
        judge: session.judge(&suite, &choice, if args.all { usize::MAX } else { 1 })?,
        heading: heading(args, &session, &suite)?,
        options: [args.suite.words(), args.run.words(), args.build.words(), task_words].concat(),
    };
    match watcher {
        None => setting.judge(class, None, &mut || false).map(|(status, _)| status),
        Some(watcher) => Ok(setting.watch(class, watcher)),
    }
}

/// Refuses `judge a.cpp my.in`, which can only be meant as `run`.
fn point_to_run(arguments: &[PathBuf], task: &Task) -> Result<()> {
    let is_input = |path: &PathBuf| {
        let is_numeric =
            |start: &[u8]| decode(start).trim_start().starts_with(|c: char| c.is_ascii_digit());
        path.is_file()
            && !is_submission(&task.config, path)
            && start_of(path, 64)
                .is_ok_and(|it| is_numeric(&it) || extension(path).eq_ignore_ascii_case("in"))
    };
    match arguments {
        [program, input] if is_submission(&task.config, program) && is_input(input) => {
            let command = format!("robojudge run {} {}", shell_path(program), shell_path(input));
            let cause = format!("this is an input, not a program; to try it, use\n  {command}");
            Err(Error::in_file(input, cause))
        }
        _ => Ok(()),
    }
}

fn gather(args: &JudgeArgs, task: &Task) -> Result<Class> {
    let walk = args.class.walk(&args.submissions, task)?;
    let private = walk.files();
    if let Some(file) = args.output.file()
        && private.iter().any(|path| is_same_file(file, path))
    {
        return Err(Error::in_file(file, "this is a submission, so --output must not replace it"));
    }
    args.output.check(task, args.suite.tests.as_deref())?;
    args.output.note_idle_count();
    let output = args.output.report_file();
    let recorder = output.map(|file| Recorder::beside(file.path)).transpose()?.flatten();
    let earlier = match (&recorder, output) {
        (Some(recorder), Some(file)) if args.resume => {
            let runs = recorder.earlier(file.format == Format::Json)?;
            Some(Earlier::new(runs, file.path, &args.submissions, task))
        }
        _ => None,
    };
    Ok(Class { roster: class::roster(walk, task, earlier.as_ref())?, private, recorder, earlier })
}

fn heading(args: &JudgeArgs, session: &Session, suite: &Suite) -> Result<Results> {
    let mut heading = session.heading(suite)?;
    let all = session.jury.task.config.subtasks.iter().map(|subtask| subtask.id);
    heading.suite.left_out = match args.test.is_empty() {
        false => LeftOut { tests: true, ..LeftOut::default() },
        true => LeftOut {
            subtasks: all.filter(|id| suite.subtasks.iter().all(|it| it.id != *id)).collect(),
            second_round: args.round.last() == Round::First
                && session.specs()?.iter().any(|spec| spec.round == Round::Second),
            tests: false,
        },
    };
    Ok(Results { all: args.all, count: args.output.count, ..heading })
}
