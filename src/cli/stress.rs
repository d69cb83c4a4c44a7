//! `robojudge stress`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{BuildArgs, RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, class, terminal};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::input::Layout;
use crate::interrupt;
use crate::store::{is_same_file, write_atomically};
use crate::stress::{self, Counterexample, Guide, Search, Searched, Start, Subject, Tester};
use crate::suite::check_target;
use crate::task::{Reuse, Round, Task};
use crate::text::names::{name_of, shown};
use crate::text::printable_line;
use crate::text::units::{Time, counted};

pub const NO_CASE: &str = "no case was tried, so nothing is known: the time was too short, or \
                           every input was invalid or outside the subtasks";

/// Search for an input that a program fails on, and shrink it
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge stress robots.cpp --for 5s --out found.in
  robojudge stress robots.cpp --test small-full-anti")]
pub struct StressArgs {
    /// A source file, executable or script
    submission: PathBuf,
    /// Search for this long, from tiny inputs up to full size
    #[arg(long = "for", value_name = "TIME", default_value = "10s")]
    search_for: Time,
    /// Shrink for at most this long
    #[arg(long, value_name = "TIME", default_value = "30s")]
    shrink_for: Time,
    /// Only inputs that meet the constraints of this subtask
    #[arg(long, value_name = "N", value_parser = one_subtask)]
    subtask: Option<u32>,
    /// Save the failing input to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// If nothing fails, save the input on which the program was slowest to this file; needs [input]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["test", "input"])]
    slowest: Option<PathBuf>,
    /// Do not search; shrink the suite's test with this name
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, conflicts_with = "input")]
    test: Option<String>,
    /// Do not search; shrink the input in this file
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    build: BuildArgs,
}

fn one_subtask(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "give the number of one subtask")
}

pub fn run(args: &StressArgs, mut task: Task) -> Result<Status> {
    let wanted = task.config.select(args.subtask.as_slice())?;
    let choice = args.build.choice(&task.config)?;
    if args.suite.tests.is_some() && args.test.is_none() {
        return Err(Error::Unusable("--tests only says where the test of --test NAME is".into()));
    }
    if args.slowest.is_some() && task.model.described().is_none() {
        return Err(Error::Unusable("--slowest needs a task that has an [input] table".into()));
    }
    for out in args.out.iter().chain(&args.slowest) {
        if is_same_file(out, &args.submission) {
            return Err(Error::in_file(out, "this is the submission, so it must not be replaced"));
        }
        task.origin.check_outside(out)?;
        check_target(out, &task, args.suite.tests.as_deref())?;
    }
    let (hand_in, _unpacked) = class::one_file(&args.submission, &task)?;
    let suite_args = &SuiteArgs {
        recipes: args.suite.recipes.for_search(&mut task.config),
        ..args.suite.clone()
    };
    let session = Session::start(task, suite_args, &args.run, &hand_in.on_disk())?;
    let (jury, builder) = (&session.jury, session.jury.builder()?);
    let source = builder.inspect(&hand_in.path, &choice)?;
    let Some(runnable) = session.build(&source)? else { return Ok(Status::FellShort) };
    let subtasks = if args.subtask.is_some() { &wanted[..] } else { &[] };
    let subject = Subject { runnable: &runnable, jury, subtasks, machine: &session.machine };
    let mut tester = Tester::new(&subject)?;
    let given = match (&args.test, &args.input) {
        (Some(name), _) => {
            let suite = session.one_test(&wanted, name)?;
            let test = &suite.tests[0];
            Some((name.clone(), test.read_with_answer(jury)?, test.spec.clone()))
        }
        (None, Some(file)) => {
            session.warn_of_flags(&subject.own_input());
            Some((name_of(file), jury.read_file(file, Layout::Any)?, subject.own_input()))
        }
        (None, None) => None,
    };
    let found = match given {
        Some((name, input, like)) => {
            let found = tester.try_given(input, like, 5).map_err(|error| error.about(name))?;
            if found.is_none() {
                terminal::print("It passes this input, five times out of five.")?;
            }
            found
        }
        None => search(args, &session, &wanted, &subject, &Guide::new(builder, &source))?,
    };
    let Some(mut found) = found else { return interrupt::check().map(|()| Status::Fine) };
    let bar = terminal::progress("shrinking; Ctrl-C keeps the best so far", 1);
    bar.tick();
    let original = found.sizes(&jury.task);
    let shrunk = tester.shrink(&mut found, args.shrink_for.duration())?;
    drop(bar);
    tester.look_closer(&mut found);
    let description = stress::describe(&found, shrunk, jury)?;
    terminal::show_with(|out| {
        writeln!(out, "It fails on an input with {original}.\n{description}")
    })?;
    terminal::print(format_args!(
        "\n{}",
        stress::save(&found.input, args.out.as_deref(), &jury.task)?
    ))?;
    interrupt::check().map(|()| Status::FellShort)
}

fn search(
    args: &StressArgs,
    session: &Session,
    wanted: &[Subtask],
    subject: &Subject,
    guide: &Guide,
) -> Result<Option<Counterexample>> {
    let (jury, makes_inputs) = (&session.jury, session.jury.task.model.knows_structure());
    let suite = match makes_inputs {
        true => session.generated_tests(wanted)?,
        false => Some(session.suite(Round::Second, wanted, &[])?),
    };
    let starts = suite
        .as_ref()
        .map_or(Ok(Vec::new()), |suite| Start::all(suite.tests.iter().collect(), jury));
    // Without a generator, the tests themselves are the best cases that there are.
    if let Some(suite) = &suite
        && suite.tests.iter().all(|test| test.spec.generator().is_none())
    {
        let (mut tests, mut tester) = (Vec::from_iter(&suite.tests), Tester::new(subject)?);
        tests.sort_by_key(|test| test.size);
        let progress = terminal::counter("trying the tests");
        for test in tests {
            if let Some(found) =
                tester.try_given(test.read_with_answer(jury)?, test.spec.clone(), 1)?
            {
                drop(progress);
                let name = printable_line(&test.name);
                return terminal::print(format_args!("The smallest test that it fails is {name}."))
                    .map(|()| Some(found));
            }
            progress(suite.tests.len());
        }
        drop(progress);
        terminal::note(format_args!("it passes {}", counted(suite.tests.len(), "test")));
    }
    let starts = &starts?;
    if makes_inputs {
        session.warn_of_flags(&subject.own_input());
    }
    let (bar, start) = (terminal::progress("searching", 100), std::time::Instant::now());
    let time = args.search_for.duration();
    let progress = |cases| {
        bar.set_position((100.0 * start.elapsed().div_duration_f64(time)) as u64);
        bar.set_message(counted(cases, "case"));
    };
    let (seed, jobs) = (session.jury.task.config.seed, session.jobs);
    let search = Search { seed, time, jobs, guide, starts, progress: &progress };
    let Searched { cases, largest, invalid, slowest, elapsed, found } = subject.search(&search)?;
    drop(bar);
    invalid.into_iter().for_each(terminal::warn);
    if cases == 0 {
        return interrupt::check().and(Err(Error::Unusable(NO_CASE.into())));
    }
    terminal::print(format_args!(
        "Tried {} of up to {} in {:.1} s, from seed {seed}{}",
        counted(cases, "case"),
        counted(largest, jury.task.model.unit()),
        elapsed.as_secs_f64(),
        if found.is_some() { "." } else { ": no failure." }
    ))?;
    if let Some((time, input)) = slowest.filter(|_| found.is_none()) {
        let facts = jury.examine(&input, &subject.own_input(), Reuse::Fresh)?.unwrap_or_default();
        let title = jury.task.title("The slowest input", &facts.variables);
        let fate = match &args.slowest {
            Some(file) => {
                write_atomically(file, |out| out.write_all(&input.bytes()))?;
                format!("It is saved to {}", shown(file))
            }
            None => "With --slowest FILE, it is saved".into(),
        };
        terminal::print(format_args!("{title} took {:.0} ms. {fate}.", time.as_secs_f64() * 1e3))?;
    }
    Ok(found)
}
