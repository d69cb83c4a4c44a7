//! `robojudge export`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{JobsArg, SandboxArg, SuiteArgs};
use super::{Status, terminal};
use crate::error::Result;
use crate::export::{self, Contents, Target};
use crate::interrupt;
use crate::language::Interface;
use crate::task::Task;
use crate::text::names::shown;
use crate::text::points::Points;
use crate::text::units::{Size, Time, counted};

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

pub fn run(args: &ExportArgs, mut task: Task) -> Result<Status> {
    interrupt::defer();
    args.target.check_folder(&args.folder)?;
    Contents::check(&task)?;
    let config = &mut task.config;
    args.suite.recipes.apply(config);
    config.limits.time = args.time_limit.unwrap_or(config.limits.time);
    config.limits.memory = args.memory_limit.unwrap_or(config.limits.memory);
    let wanted = config.select(&args.subtask)?;
    let jury = &args.sandbox.jury(task, Vec::from_iter(args.suite.tests.clone()));
    let mut suite = args.suite.load(jury, args.jobs.get())?;
    for id in suite.narrow(&wanted, &[])? {
        terminal::warn(format_args!(
            "no test meets the constraints of subtask {id}, so it is not exported"
        ));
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
        counted(suite.subtasks.len(), "subtask"),
        counted(points, "point"),
        shown(&args.folder),
        args.target.next_step(&contents, &args.folder)
    ))?;
    Ok(Status::Fine)
}
