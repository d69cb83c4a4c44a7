//! `robojudge validate`.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use console::style;

use super::{Status, terminal};
use crate::config::{Config, Subtask};
use crate::error::{Error, Result};
use crate::suite::find_tests;
use crate::task::robots::{Instance, Layout};
use crate::text::names::shown;

/// Check inputs against the statement's exact layout and bounds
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
}

pub fn run(args: &ValidateArgs, config: &Config) -> Result<Status> {
    let required =
        if args.subtask.is_empty() { Vec::new() } else { config.select(&args.subtask)? };
    let mut status = Status::Fine;
    let mut note = |result: Result<Status>| -> Result<()> {
        status = status.max(match result {
            Err(error @ Error::Unusable(_)) => {
                terminal::error(error);
                Status::Unusable
            }
            other => other?,
        });
        Ok(())
    };
    for path in &args.paths {
        match path.is_dir().then(|| find_tests(path)) {
            None => note(validate(path, config, &required))?,
            Some(Ok(found)) => {
                for test in found.tests {
                    note(validate(&test.input, config, &required))?;
                }
            }
            Some(Err(error)) => note(Err(error))?,
        }
    }
    Ok(status)
}

fn validate(path: &Path, config: &Config, required: &[Subtask]) -> Result<Status> {
    let file = File::open(path).map_err(|cause| Error::in_file(path, cause))?;
    let finding = Instance::read_as(file, Layout::Exact)
        .map_err(|cause| cause.to_string())
        .and_then(|instance| {
            let sizes = instance.sizes();
            if let Some(subtask) = required.iter().find(|subtask| !subtask.admits(sizes)) {
                return Err(subtask.explain_violation(sizes));
            }
            let ids: Vec<_> = config.subtasks_of(sizes).iter().map(u32::to_string).collect();
            Ok(format!(
                "subtasks {} ({sizes})",
                if ids.is_empty() { "none".into() } else { ids.join(", ") }
            ))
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
