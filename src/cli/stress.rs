//! `robojudge stress`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{BuildArgs, RunArgs, SuiteArgs};
use super::session::Session;
use super::{Status, guard, terminal};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::language::Build;
use crate::store::{hash_bytes, is_same_file, write_atomically};
use crate::stress::{Counterexample, Guide, Search, Searched, Shrunk, Subject, Tester};
use crate::suite::{Round, read_instance};
use crate::task::robots::{Instance, Layout, Proved};
use crate::text::names::shown;
use crate::text::units::{Time, counted};
use crate::text::{clip, printable, printable_line};

/// Above this size, an input is saved instead of printed.
const MAX_PRINTED_SIZE: u32 = 200;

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

pub fn run(args: &StressArgs, config: Config) -> Result<Status> {
    let wanted = config.select(args.subtask.as_slice())?;
    let choice = args.build.choice(&config)?;
    if args.suite.tests.is_some() && args.test.is_none() {
        return Err(Error::Unusable("--tests only says where the test of --test NAME is".into()));
    }
    if let Some(out) = &args.out {
        if is_same_file(out, &args.submission) {
            return Err(Error::in_file(
                out,
                "this is the submission, so --out must not replace it",
            ));
        }
        guard::check_target(out, &config, args.suite.tests.as_deref())?;
    }
    let session =
        Session::start(config, &args.suite, &args.run, std::slice::from_ref(&args.submission))?;
    let builder = session.builder();
    let source = builder.inspect(&args.submission, &choice)?;
    let runnable = match builder.build(&source)? {
        Build::Ready(runnable) => runnable,
        Build::Failed(message) => {
            return terminal::print(printable(&format!("CE: it does not compile\n{message}")))
                .map(|()| Status::FellShort);
        }
    };
    let subtasks = if args.subtask.is_some() { &wanted[..] } else { &[] };
    let (limits, sandbox, cache) = (&session.config.limits, &session.sandbox, &session.cache);
    let subject = Subject {
        runnable: &runnable,
        limits,
        sandbox,
        cache,
        subtasks,
        machine: &session.machine,
    };
    let mut tester = Tester::new(&subject)?;

    let given = match (&args.test, &args.input) {
        (Some(name), _) => Some(
            session.suite(&args.suite, Round::Second, &wanted, std::slice::from_ref(name))?.tests
                [0]
            .instance()?,
        ),
        (None, Some(file)) => Some(read_within(file, &subject)?),
        (None, None) => None,
    };
    let found = match given {
        Some(instance) => try_given(&mut tester, instance)?,
        None => search(args, &session, &subject, &Guide::new(&builder, &source))?,
    };
    let Some(mut found) = found else { return interrupt::check().map(|()| Status::Fine) };

    let bar = terminal::progress("shrinking; Ctrl-C keeps the best so far", 1);
    bar.tick();
    let original = found.instance.sizes();
    let shrunk = tester.shrink(&mut found, args.shrink_for.duration())?;
    drop(bar);
    tester.name_failed_open(&mut found);
    terminal::print(format_args!(
        "It fails on an input with {original}.\n{}",
        describe(&found, shrunk)?
    ))?;
    save(&found.instance, args.out.as_deref(), &session.config)?;
    interrupt::check().map(|()| Status::FellShort)
}

fn read_within(file: &Path, subject: &Subject) -> Result<Instance> {
    let instance = read_instance(file, Layout::Any)?;
    match subject.subtasks.iter().find(|subtask| !subtask.admits(instance.sizes())) {
        Some(subtask) => Err(Error::in_file(file, subtask.explain_violation(instance.sizes()))),
        None => Ok(instance),
    }
}

/// Tries a few times, since the program may fail only now and then.
fn try_given(tester: &mut Tester, instance: Instance) -> Result<Option<Counterexample>> {
    for _ in 0..5 {
        if let Some(evaluation) = tester.failure(&instance)? {
            return Ok(Some(Counterexample { instance, evaluation }));
        }
    }
    terminal::print("It passes this input, five times out of five.").map(|()| None)
}

fn search(
    args: &StressArgs,
    session: &Session,
    subject: &Subject,
    guide: &Guide,
) -> Result<Option<Counterexample>> {
    let (bar, start) = (terminal::progress("searching", 100), std::time::Instant::now());
    let time = args.search_for.duration();
    let progress = |cases| {
        bar.set_position((100.0 * start.elapsed().div_duration_f64(time)) as u64);
        bar.set_message(counted(cases, "case"));
    };
    let (seed, jobs) = (session.config.seed, session.jobs);
    let search = Search { seed, time, jobs, guide, progress: &progress };
    let Searched { cases, most_toys, elapsed, found } = subject.search(&search)?;
    drop(bar);
    terminal::print(format_args!(
        "Evaluation {} of up to {} in {:.1} s, from seed {}{}",
        counted(cases, "case"),
        counted(most_toys, "toy"),
        elapsed.as_secs_f64(),
        session.config.seed,
        if found.is_some() { "." } else { ": no failure." }
    ))?;
    Ok(found)
}

fn describe(
    Counterexample { instance, evaluation }: &Counterexample,
    shrunk: Shrunk,
) -> Result<String> {
    let sizes = instance.sizes();
    let mut text = match shrunk {
        Shrunk::Minimal => {
            format!("Shrunk to {sizes}; without any one toy or robot it no longer fails this way.")
        }
        Shrunk::OutOfTime => {
            format!("Shrunk to {sizes} when the time was up; --shrink-for allows more.")
        }
        Shrunk::Interrupted => format!("Shrunk to {sizes} before the interrupt."),
        Shrunk::Intermittent { failures, runs } => format!(
            "It fails only now and then: {failures} of {runs} runs on this same input. Look for uninitialised memory, a race, or use of the clock or of random numbers."
        ),
        Shrunk::NotAttempted => "Only wrong answers and crashes are shrunk.".into(),
    };
    let mut section = |title: &str, body: &str| {
        let lines: Vec<_> = printable(body)
            .lines()
            .map(|line| format!("    {line}").trim_end().to_owned())
            .collect();
        let _ = write!(text, "\n\n{title}\n{}", lines.join("\n"));
    };
    let failed_open = evaluation.failed_open.as_deref().unwrap_or_default();
    section("Verdict", &format!("{}: {}\n{failed_open}", evaluation.verdict, evaluation.detail));
    if sizes.size() <= MAX_PRINTED_SIZE {
        section("Input", &String::from_utf8_lossy(&instance.to_bytes()));
    }
    let stderr = String::from_utf8_lossy(&evaluation.outcome.stderr);
    if !stderr.trim().is_empty() {
        let lines: Vec<_> = stderr.lines().map(|line| clip(line, 200)).collect();
        section("End of stderr", &lines[lines.len().saturating_sub(10)..].join("\n"));
    }
    section("Explanation", &Proved::new(instance)?.explanation());
    Ok(text)
}

/// An input that is too large to print is saved even without `--out`, so that it is not lost.
fn save(instance: &Instance, out: Option<&Path>, config: &Config) -> Result<()> {
    let bytes = instance.to_bytes();
    let name = format!("found-{}", &hash_bytes(&bytes)[..8]);
    let too_large =
        (instance.sizes().size() > MAX_PRINTED_SIZE).then(|| PathBuf::from(format!("{name}.in")));
    let Some(file) = out.or(too_large.as_deref()) else {
        return terminal::print(
            "\nWith --out FILE, this input is saved and can be added to the suite.",
        );
    };
    write_atomically(file, |out| out.write_all(&bytes))?;
    let (root, absolute) = (
        std::path::absolute(config.root().join(".")).unwrap_or_default(),
        std::path::absolute(file).unwrap_or_default(),
    );
    let from_recipes = absolute
        .strip_prefix(&root)
        .map_or(absolute.clone(), |inside| Path::new("..").join(inside));
    terminal::print(format_args!(
        "\nSaved to {}. To add it to the suite, put this line under [tests] in a recipe of generators/.\n\
         Begin a new recipe with `extra = true`, so that the built-in ones stay.\n    {name}.file = {}",
        shown(file),
        printable_line(&toml::Value::from(&*from_recipes.to_string_lossy()).to_string()),
    ))
}
