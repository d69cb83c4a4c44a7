//! `robojudge completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status, terminal};
use crate::error::Result;

/// Print a script that completes commands and options in your shell
#[derive(Args)]
#[command(after_help = "Example:\n  source <(robojudge completions bash)")]
pub struct CompletionsArgs {
    shell: Shell,
}

pub fn run(args: &CompletionsArgs) -> Result<Status> {
    // Into memory first, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "robojudge", &mut script);
    terminal::print_with(|out| out.write_all(&script)).map(|()| Status::Fine)
}
