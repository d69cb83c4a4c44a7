//! `robojudge solve`.

use std::io::{IsTerminal, stdin};
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::suite::read_instance;
use crate::task::robots::{Instance, Layout, Proved};

/// Print the proved answer to one input
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge solve testdata/samples/sample1.in --explain
  echo 1 1 2  3  2  1 1  2 3 | robojudge solve")]
pub struct SolveArgs {
    /// The input, in any layout [default: standard input]
    file: Option<PathBuf>,
    /// Also say why, with a schedule if it is small
    #[arg(long)]
    explain: bool,
}

pub fn run(args: &SolveArgs) -> Result<Status> {
    let instance = match args.file.as_deref().filter(|&file| file != "-") {
        Some(file) => read_instance(file, Layout::Any)?,
        None => {
            if stdin().is_terminal() {
                terminal::note("type the input, and end it with Ctrl-D");
            }
            Instance::read(stdin().lock())
                .map_err(|cause| Error::in_file(Path::new("standard input"), cause))?
        }
    };
    let proved = Proved::new(&instance)?;
    if args.explain {
        terminal::print(proved.explanation().trim_end())?;
    } else {
        terminal::print(proved.answer())?;
    }
    Ok(Status::Fine)
}
