//! `robojudge validate`.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use console::style;

use super::arguments::SandboxArg;
use super::{Status, terminal};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::input::Layout;
use crate::report::wording;
use crate::suite::find_tests;
use crate::task::{Job, Jury, Reuse, Task, TestSpec};
use crate::text::names::{name_of, shown};
use crate::text::printable_line;
use crate::text::units::{counted, grouped};

/// Check inputs against the task's exact layout and bounds
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge validate testdata
  robojudge validate testdata/samples/sample1.in --subtask 3")]
pub struct ValidateArgs {
    /// Input files, or folders of tests
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also require the constraints of this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    #[command(flatten)]
    sandbox: SandboxArg,
}

pub fn run(args: &ValidateArgs, task: Task) -> Result<Status> {
    let jury = &args.sandbox.jury(task, Vec::new());
    let required = if args.subtask.is_empty() {
        Vec::new()
    } else {
        jury.task.config.select(&args.subtask)?
    };
    let like = &jury.task.own_input(&[]);
    let validators = jury.task.validators_of(like);
    validators.iter().try_for_each(|call| jury.build(call.job, &call.program))?;
    jury.task.validators.unused.iter().for_each(terminal::warn);
    let (lack, unguarded) =
        (jury.task.origin.lack_of(Job::Validator), jury.task.unguarded_subtasks());
    match (validators.is_empty(), unguarded.is_empty()) {
        (_, true) => {}
        // The subtasks of a fixed list of tests have no constraints either.
        (true, _) if jury.task.has_fixed_tests() => {
            return Err(Error::Unusable(format!("nothing can be validated, as {lack}")));
        }
        (true, _) => terminal::warn(format_args!("{lack}, so only the constraints are checked")),
        (false, _) => terminal::warn(format_args!(
            "{lack} for {}, so any input counts as valid there",
            wording::subtasks(&unguarded)
        )),
    }
    let mut statuses = Vec::new();
    let mut note = |result: Result<Status>| -> Result<()> {
        statuses.push(match result {
            Err(error @ (Error::File { .. } | Error::TaskProgram(_))) => {
                terminal::error(error);
                Status::Unusable
            }
            other => other?,
        });
        Ok(())
    };
    for path in &args.paths {
        match path.is_dir().then(|| find_tests(path)) {
            None => note(validate(path, jury, like, &required))?,
            Some(Ok((found, _))) => {
                for input in found.iter().filter_map(TestSpec::file) {
                    note(validate(input, jury, like, &required))?;
                }
            }
            Some(Err(error)) => note(Err(error))?,
        }
    }
    let count = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    let (valid, invalid) = (count(Status::Fine), count(Status::FellShort));
    let unread = match count(Status::Unusable) {
        0 => String::new(),
        unread => format!("; {} could not be read", grouped(unread)),
    };
    if valid + invalid > 0 {
        let (all, valid, invalid) =
            (counted(valid + invalid, "input"), grouped(valid), grouped(invalid));
        terminal::print(format_args!("\n{all}: {valid} valid, {invalid} invalid{unread}."))?;
    }
    Ok(statuses.into_iter().max().unwrap_or(Status::Fine))
}

fn validate(path: &Path, jury: &Jury, like: &TestSpec, required: &[Subtask]) -> Result<Status> {
    let (task, file) = (&jury.task, File::open(path).map_err(|cause| Error::in_file(path, cause))?);
    let facts = match task.read(file, Layout::Exact) {
        Ok(input) => {
            jury.examine(&input, like, Reuse::Fresh).map_err(|error| error.about(name_of(path)))?
        }
        Err(cause) => Err(cause),
    };
    let finding = facts.map_err(|cause| printable_line(&cause)).and_then(|facts| {
        if let Some(cause) = required.iter().find_map(|subtask| task.why_outside(subtask, &facts)) {
            return Err(printable_line(&cause));
        }
        let ids: Vec<_> = facts.subtasks.iter().map(u32::to_string).collect();
        let ids = if ids.is_empty() { "none".into() } else { ids.join(", ") };
        let sizes =
            (!task.variables.is_empty()).then(|| format!(" ({})", task.describe(&facts.variables)));
        Ok(format!("subtasks {ids}{}", sizes.unwrap_or_default()))
    });
    let name = shown(path);
    match &finding {
        Ok(subtasks) => {
            terminal::print(format_args!("{name}: {}, {subtasks}", style("valid").green()))?
        }
        Err(cause) => {
            terminal::print(format_args!("{name}: {}: {cause}", style("invalid").red().bold()))?
        }
    }
    Ok(Status::fine_if(finding.is_ok()))
}
