//! `robojudge harden`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;

use super::arguments::{BuildArgs, RecipeArgs, RoundArg, RunArgs, SuiteArgs};
use super::class::{self, ClassArgs};
use super::session::Session;
use super::{Status, terminal};
use crate::class::Roster;
use crate::error::{Error, Result};
use crate::harden::{Hardener, RecipeFile, default_file, falls, unchecked_subtasks};
use crate::interrupt;
use crate::report::wording;
use crate::store::is_same_file;
use crate::stress::Start;
use crate::suite::{self, Suite, Test, default_target};
use crate::task::{Round, Task};
use crate::text::names::{shell_path, shown};
use crate::text::printable_line;
use crate::text::units::{Time, counted};

/// Search for inputs that break programs which the suite lets through, and add them to it
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge harden class/
  robojudge harden robots.cpp --for 10s

The next `judge` includes the new tests. The exit status is 1 if any was found.")]
pub struct HardenArgs {
    /// Programs, or folders or zip files of them [default: the task's own solutions]
    #[arg(value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    #[command(flatten)]
    class: ClassArgs,
    /// Search each program for this long
    #[arg(long = "for", value_name = "TIME", default_value = "60s")]
    search_for: Time,
    /// Add the tests to this recipe [default: generators/hardened.toml; for a package,
    /// hardened.toml]
    #[arg(long, value_name = "RECIPE.toml")]
    out: Option<PathBuf>,
    /// Harden only this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    #[command(flatten)]
    recipes: RecipeArgs,
    #[command(flatten)]
    round: RoundArg,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn run(args: &HardenArgs, mut task: Task) -> Result<Status> {
    let wanted = task.config.select(&args.subtask)?;
    let choice = &args.build.choice(&task.config)?;
    let out = default_target(args.out.as_deref(), default_file(&task), &task)?;
    let mut recipe = RecipeFile::open(&out)?;
    let suite_args = SuiteArgs { tests: None, recipes: args.recipes.for_search(&mut task.config) };
    let walk = args.class.walk(&args.submissions, &task)?;
    let private = walk.files();
    let roster = match args.submissions.is_empty() {
        true => Roster::default(),
        false => class::roster(walk, &task, None)?,
    };
    let session = Session::start(task, &suite_args, &args.run, &private)?;
    let Session { jury, machine, jobs, .. } = &session;
    let (names, paths): (Vec<_>, Vec<_>) = match &roster.hand_ins[..] {
        [] => jury.solutions(&[])?.runnable.into_iter().map(|it| (it.name, it.path)).unzip(),
        hand_ins => hand_ins.iter().map(|it| (it.name(), it.path.clone())).unzip(),
    };
    let suite = session.suite(args.round.last(), &wanted, &[])?;
    if jury.task.model.knows_structure()
        && let Some(cause) = jury.task.why_flags_are_assumed()
    {
        let remedy = "leave out [input], and the package's own tests are varied instead";
        return Err(Error::Unusable(format!(
            "{cause}, so it is not known how a described test is to be checked; {remedy}"
        )));
    }
    let generated = session.generated_tests(&wanted)?;
    let starts = &match &generated {
        Some(generated) => Start::all(generated.tests.iter().collect(), jury)?,
        None if jury.task.model.knows_structure() => Vec::new(),
        None => Start::all(tests_to_start_from(&suite, &session)?, jury)?,
    };
    let (results, ended) =
        session.judge(&suite, choice, 1)?.results(&paths, terminal::counter("judging"));
    ended?;
    let hardener = Hardener {
        jury,
        builder: jury.builder()?,
        choice,
        starts,
        machine,
        subtasks: &suite.subtasks,
        seed: jury.task.config.seed,
        time: args.search_for.duration(),
        jobs: *jobs,
    };
    let (mut survivors, mut status) = (Vec::new(), Status::Fine);
    if !roster.problems.is_empty() {
        status = Status::Unusable;
    }
    for (index, mut result) in results {
        roster.hand_ins.get(index).inspect(|hand_in| hand_in.rename(&mut result));
        result.name = printable_line(&names[index]);
        if result.has_judge_error() {
            terminal::error(format_args!("{}: {}", result.name, result.detail));
            status = Status::JudgeFailed;
        } else {
            survivors.extend(hardener.survivor(&paths[index], result)?);
        }
    }
    let bar = terminal::progress("searching; Ctrl-C keeps what is found", survivors.len());
    let (finds, cases) = hardener.search(&survivors, |index| {
        bar.set_position(index as u64);
        bar.set_message(survivors[index].result.name.clone());
    })?;
    drop(bar);

    if finds.is_empty() {
        interrupt::check()?;
        if survivors.is_empty() {
            terminal::print("Nothing was searched for, since no program passed a subtask.")?;
            return Ok(status);
        }
        if cases == 0 {
            return Err(Error::Unusable(super::stress::NO_CASE.into()));
        }
        terminal::print(format_args!(
            "Nothing was found for the {} that pass a subtask, in up to {} each.",
            counted(survivors.len(), "program"),
            args.search_for
        ))?;
        return Ok(status);
    }
    let mut text = falls(&finds, &survivors, &suite.subtasks).join("\n") + "\n\n";
    for find in &finds {
        let indices: BTreeSet<_> = find.losses.keys().map(|&(index, _)| index).collect();
        let names: Vec<_> = indices.iter().map(|&index| &survivors[index].result.name).collect();
        let breaks = wording::some_of(&names, 5);
        let name = recipe.add(find, &format!("Breaks {breaks}"))?;
        let _ = writeln!(text, "{name} ({}) breaks {breaks}", find.sizes);
    }
    recipe.save()?;
    let folder = suite::recipe::folder(&jury.task);
    let next = match folder.is_some_and(|folder| is_same_file(&folder, &out.with_file_name("."))) {
        true => "The next `robojudge judge` includes them.".into(),
        false => printable_line(&format!("To have them judged, add --with {}", shell_path(&out))),
    };
    let added = counted(finds.len(), "test");
    terminal::print(format_args!("{text}\nAdded {added} to {}. {next}", shown(recipe.path())))?;
    interrupt::check().map(|()| status.max(Status::FellShort))
}

/// The tests of the `suite`, but for those in a subtask whose constraints nothing would uphold.
fn tests_to_start_from<'a>(suite: &'a Suite, session: &Session) -> Result<Vec<&'a Test>> {
    let (jury, mut tests) = (&session.jury, Vec::from_iter(&suite.tests));
    if tests.iter().all(|test| test.spec.is_examined || test.spec.validators.is_empty()) {
        return Ok(tests);
    }
    let whole = session.make(Round::First, &jury.task.config.subtasks, &[])?;
    let unchecked = unchecked_subtasks(&whole, jury)?;
    tests.retain(|test| !test.subtasks.iter().any(|id| unchecked.contains(id)));
    let cause = format!(
        "no test is varied for {}: the validators there accept the other subtasks' tests too, so a \
         variation could break the constraints unnoticed",
        wording::subtasks(&unchecked)
    );
    if tests.is_empty() {
        return Err(Error::Unusable(cause));
    } else if !unchecked.is_empty() {
        terminal::warn(cause);
    }
    Ok(tests)
}
