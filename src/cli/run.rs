//! `robojudge run`.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{BuildArgs, RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, class, terminal};
use crate::error::{Error, Result};
use crate::judge::{Debugging, Evaluator, OwnInput, SingleRun};
use crate::report::render_run;
use crate::results::Verdict;
use crate::store::write_atomically;
use crate::suite::check_target;
use crate::task::{Answer, Task};
use crate::text::names::name_of;

/// Run a program on one input, and show its output beside the right answer
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge run robots.cpp my.in
  robojudge run robots.cpp --test sample1 --debug
  robojudge run robots.cpp --test large-random --save large.in")]
pub struct RunCommandArgs {
    /// A source file, executable or script
    submission: PathBuf,
    /// A file with the input [default: standard input]
    input: Option<PathBuf>,
    /// Take the suite's test with this name for the input
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, conflicts_with = "input")]
    test: Option<String>,
    /// Save that test's input to this file
    #[arg(long, value_name = "FILE", requires = "test", conflicts_with = "input")]
    save: Option<PathBuf>,
    /// Run a C or C++ program with sanitizers too, even if it does not crash
    #[arg(long)]
    debug: bool,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn run(args: &RunCommandArgs, task: Task) -> Result<Status> {
    let choice = args.build.choice(&task.config)?;
    args.save.iter().try_for_each(|file| check_target(file, &task, args.suite.tests.as_deref()))?;
    // This comes first, while Ctrl-C still ends the process at once.
    let typed =
        args.test.is_none().then(|| read_input(args.input.as_deref(), &task)).transpose()?;
    let (hand_in, _unpacked) = class::one_file(&args.submission, &task)?;
    let session = Session::start(task, &args.suite, &args.run, &hand_in.on_disk())?;
    let (jury, builder) = (&session.jury, session.jury.builder()?);
    let source = builder.inspect(&hand_in.path, &choice)?;

    let suite = args
        .test
        .as_ref()
        .map(|name| session.one_test(&jury.task.config.subtasks, name))
        .transpose()?;
    let own;
    let (input, answer, description) = match (&suite, typed) {
        (Some(suite), _) => {
            let test = &suite.tests[0];
            if let Some(file) = &args.save {
                let input = test.read(jury)?;
                write_atomically(file, |out| out.write_all(&input.bytes()))?;
                terminal::note(format_args!("saved {} to {}", test.name, name_of(file)));
            }
            (test.input.as_path(), Ok(&test.answer), jury.task.title(&test.name, &test.variables))
        }
        (None, typed) => {
            let name = args.input.as_deref().map_or("standard input".into(), name_of);
            own = OwnInput::new(typed.unwrap_or_default(), jury)?;
            if own.answer.is_ok() {
                session.warn_of_flags(&own.like);
            }
            (jury.file_of(&own.input)?, own.answer.as_ref(), jury.task.title(&name, &own.variables))
        }
    };

    let Some(runnable) = session.build(&source)? else { return Ok(Status::FellShort) };
    let phase = terminal::phase("running");
    let (limits, machine) = (&jury.task.config.limits, &session.machine);
    let unknown = &Answer::default();
    let evaluator = Evaluator {
        runnable: &runnable,
        limits,
        input,
        answer: answer.unwrap_or(unknown),
        jury,
        machine,
    };
    let mut run = SingleRun::new(&evaluator)?;
    if args.debug || Debugging::Crashes.covers(&run.result) {
        phase.set_prefix("looking for the cause with sanitizers");
        run.diagnose(&evaluator, &source)?;
    }
    drop(phase);

    let heading = format!("{} on {description}", hand_in.name());
    terminal::show_with(|out| {
        render_run(&heading, &run.result, &run.evidence, console::colors_enabled(), out)
    })?;
    crate::interrupt::check()?;
    if let (None, Ok(answer), Verdict::WrongAnswer | Verdict::Partial) =
        (&suite, answer, run.result.verdict)
    {
        let doubt = jury.check_own_answer(input, answer, run.result.share());
        doubt.map_err(|error| error.about("this verdict cannot be trusted"))?;
    }
    match answer {
        Ok(_) => Ok(Status::fine_if(!run.result.verdict.is_failure())),
        Err(why) if why.is_fault => {
            Err(Error::Unusable(format!("there is no verdict, as {}", why.cause)))
        }
        Err(why) => {
            terminal::note(format_args!("there is no verdict, as {}", why.cause));
            Ok(Status::fine_if(!run.result.verdict.is_failure()))
        }
    }
}

fn read_input(file: Option<&Path>, task: &Task) -> Result<Vec<u8>> {
    let (file, most) = (file.filter(|&file| file != "-"), task.config.task_limits.output);
    let failed = |cause: &dyn std::fmt::Display| {
        Error::in_file(file.unwrap_or("standard input".as_ref()), cause)
    };
    let source: Box<dyn Read> = match file {
        Some(file) => Box::new(std::fs::File::open(file).map_err(|cause| failed(&cause))?),
        None => {
            if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
                terminal::note("type the input, and end it with Ctrl-D");
            }
            Box::new(std::io::stdin())
        }
    };
    let mut bytes = Vec::new();
    source.take(most.bytes() + 1).read_to_end(&mut bytes).map_err(|cause| failed(&cause))?;
    if bytes.len() as u64 > most.bytes() {
        return Err(failed(&format!("an input may not exceed {most}")));
    }
    Ok(bytes)
}
