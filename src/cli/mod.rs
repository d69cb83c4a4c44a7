//! The command line: one file a command, each of which parses, calls the library and prints.

mod arguments;
mod cache;
mod check;
mod class;
mod completions;
mod doctor;
mod export;
mod generate;
mod harden;
mod init;
mod judge;
mod new;
mod output;
mod report;
mod run;
mod session;
mod solve;
mod stress;
mod terminal;
mod validate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Error, Result};
use crate::{interrupt, language, sandbox};
use arguments::TaskArgs;

/// Generate tests and judge programs on them, for IOI 2013 "Robots" or any IOI-style task
#[derive(Parser)]
#[command(name = "robojudge", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(flatten)]
    task: TaskArgs,
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  robojudge judge robots.cpp

Exit status: 0 all is well; 1 something fell short; 2 the call, the configuration or an input \
file cannot be used; 3 the judge itself failed; 130 interrupted.";

#[derive(Subcommand)]
enum Command {
    Judge(judge::JudgeArgs),
    Run(run::RunCommandArgs),
    Generate(generate::GenerateArgs),
    Validate(validate::ValidateArgs),
    Solve(solve::SolveArgs),
    Stress(stress::StressArgs),
    Harden(harden::HardenArgs),
    Check(check::CheckArgs),
    Report(report::ReportArgs),
    Export(export::ExportArgs),
    New(new::NewArgs),
    Init(init::InitArgs),
    Cache(cache::CacheArgs),
    Completions(completions::CompletionsArgs),
    /// Check the sandbox, the toolchains and the timing noise of this machine
    #[command(after_help = doctor::AFTER_HELP)]
    Doctor,
}

/// How a command that ran to its end went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    /// Points lost, an invalid test, a counterexample, an unmet expectation.
    FellShort = 1,
    Unusable = 2,
    JudgeFailed = 3,
    /// By Ctrl-C, where that is the way to end it.
    Ended = 130,
}

impl Status {
    fn fine_if(condition: bool) -> Self {
        if condition { Self::Fine } else { Self::FellShort }
    }
}

/// The whole of the `robojudge` binary.
pub fn main() -> ExitCode {
    if let Some(status) = sandbox::serve_if_supervisor().or_else(language::serve_if_precompiler) {
        return status;
    }
    // A bug, or a machine that refuses a thread: either way no result of this run can be trusted.
    std::panic::set_hook(Box::new(|panic| {
        terminal::error(format_args!("the judge itself failed: {panic}"));
        std::process::exit(Status::JudgeFailed as i32);
    }));
    match run(Cli::parse()) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            terminal::error(&error);
            ExitCode::from(error.exit_code())
        }
    }
}

fn run(cli: Cli) -> Result<Status> {
    interrupt::install()
        .map_err(|cause| Error::Internal(format!("cannot handle signals: {cause}")))?;
    let task = || cli.task.load();
    match cli.command {
        Command::Judge(args) => judge::run(&args, task()?, cli.task.words()),
        Command::Run(args) => run::run(&args, task()?),
        Command::Generate(args) => generate::run(&args, task()?),
        Command::Validate(args) => validate::run(&args, task()?),
        Command::Solve(args) => solve::run(&args, cli.task.load_to_solve()?),
        Command::Stress(args) => stress::run(&args, task()?),
        Command::Harden(args) => harden::run(&args, task()?),
        Command::Check(args) => check::run(&args, task()?),
        Command::Export(args) => export::run(&args, task()?),
        Command::New(args) => new::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Cache(args) => cache::run(&args, &task()?.config),
        Command::Completions(args) => completions::run(&args),
        Command::Report(args) => report::run(&args, task),
        Command::Doctor => doctor::run(&task()?.config),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> = help
                .lines()
                .filter_map(|line| {
                    line.find("robojudge ").filter(|_| line.starts_with("  ")).map(|at| &line[at..])
                })
                .collect();
            assert!(!examples.is_empty(), "{}", command.get_name());
            for example in examples {
                let parsed =
                    Cli::try_parse_from(shlex::split(example.trim_end_matches(')')).unwrap());
                assert!(parsed.is_ok(), "{example}");
            }
        }
    }
}
