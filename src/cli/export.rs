//! `robojudge export`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{JobsArg, RunArgs, SandboxArg, SuiteArgs};
use super::session::Session;
use super::{Status, terminal};
use crate::error::Result;
use crate::export::{self, Contents, Target};
use crate::language::Interface;
use crate::task::{Round, Task};
use crate::text::names::shown;
use crate::text::points::Points;
use crate::text::units::{Size, Time, TimeLimit, counted};

/// Write the suite as a package for CMS, Kattis or DMOJ
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge export kattis robots
  robojudge export cms contest/robots --interface function --seed 7")]
pub struct ExportArgs {
    /// The judge that the package is for
    #[arg(value_enum)]
    target: Target,
    /// The package's folder; exporting into it again brings it up to date
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How contestants' programs get their input [default: function if [task] has graders, else stdin]
    #[arg(long, value_enum)]
    interface: Option<Interface>,
    #[command(flatten)]
    suite: SuiteArgs,
    /// Export only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    /// CPU time for each test, like 4s or 1500ms [default: from judge.toml]
    #[arg(long, value_name = "TIME", value_parser = Time::parse_limit)]
    time_limit: Option<Time>,
    /// Memory for each test, like 256M [default: from judge.toml]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<Size>,
    #[command(flatten)]
    sandbox: SandboxArg,
    #[command(flatten)]
    jobs: JobsArg,
}

pub fn run(args: &ExportArgs, task: Task) -> Result<Status> {
    task.origin.check_outside(&args.folder)?;
    args.target.check_folder(&args.folder)?;
    args.target.check_task(&task)?;
    let wanted = task.config.select(&args.subtask)?;
    let run = &RunArgs {
        time_limit: args.time_limit.map(TimeLimit::Fixed),
        memory_limit: args.memory_limit,
        sandbox: args.sandbox.clone(),
        jobs: args.jobs.clone(),
    };
    let session = Session::open(task, &args.suite, run, &[])?.with_time_limit(run)?;
    let (jury, mut suite) = (&session.jury, session.make(Round::First, &wanted, &[])?);
    suite.find_refusals(&wanted, jury)?;
    for id in suite.narrow(&wanted, &[])? {
        terminal::warn(suite.why_empty(id, ", so it is not exported"));
    }
    let contents = Contents::new(args.target, &suite, jury, args.interface)?;
    contents.notices.iter().for_each(terminal::warn);
    export::publish(&args.target.package(&contents)?, &args.folder)?
        .iter()
        .for_each(terminal::warn);
    let points: Points = suite.subtasks.iter().map(|subtask| subtask.points).sum();
    terminal::print(format_args!(
        "Wrote {} in {} for {} to {}\n{}",
        counted(suite.tests.len(), "test"),
        counted(contents.subtask_count(), "subtask"),
        counted(points, "point"),
        shown(&args.folder),
        args.target.next_step(&contents, &args.folder)
    ))?;
    Ok(Status::Fine)
}
