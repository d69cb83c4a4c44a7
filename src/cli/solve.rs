//! `robojudge solve`.

use std::io::{IsTerminal, stdin, stdout};
use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::SandboxArg;
use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::input::Layout;
use crate::task::{Reuse, Task};
use crate::text::names::name_of;
use crate::text::printable;

/// Print the answer to one input: the proved one, or the reference's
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
    #[command(flatten)]
    sandbox: SandboxArg,
}

pub fn run(args: &SolveArgs, task: Task) -> Result<Status> {
    if task.interactor.is_some() {
        return Err(Error::Unusable(
            "this task is interactive, so an input has no answer to print".into(),
        ));
    }
    let jury = args.sandbox.jury(task, Vec::new());
    let file = args.file.as_deref().filter(|&file| file != "-");
    let source = file.unwrap_or(Path::new("standard input"));
    let input = match file {
        Some(file) => jury.read_file(file, Layout::Any)?,
        None => {
            if stdin().is_terminal() {
                terminal::note("type the input, and end it with Ctrl-D");
            }
            jury.task
                .read(stdin().lock(), Layout::Any)
                .map_err(|cause| Error::in_file(source, cause))?
        }
    };
    let blame = |error: Error| error.about(name_of(source));
    let like = &jury.task.own_input(&[]);
    let examined = jury.examine(&input, like, Reuse::Fresh).map_err(blame)?;
    examined.map_err(|cause| Error::in_file(source, cause))?;
    if args.explain {
        match input.explanation()? {
            Some(explanation) => {
                return terminal::print(explanation.trim_end()).map(|()| Status::Fine);
            }
            None => terminal::note("only the built-in task can explain its answers"),
        }
    }
    let mut answer = jury.answer(&input, like, Reuse::Fresh).map_err(blame)?;
    if stdout().is_terminal() {
        answer = printable(&String::from_utf8_lossy(&answer)).into();
    }
    terminal::print_with(|out| out.write_all(&answer)).map(|()| Status::Fine)
}
