//! `robojudge generate`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{JobsArg, RecipeArgs};
use super::{Status, terminal};
use crate::config::{Config, shipped};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::suite::{self, Manifest, Plan, Published, Recipes, Round};
use crate::text::names::shown;
use crate::text::printable;
use crate::text::units::counted;

/// Write the tests, their answers and a manifest
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge generate --seed 7 --out round2
  robojudge generate --check")]
pub struct GenerateArgs {
    #[command(flatten)]
    recipes: RecipeArgs,
    /// The folder for NAME.in, NAME.out and manifest.json [default: testdata]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Only the tests that belong to this subtask; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',')]
    subtask: Vec<u32>,
    /// Write nothing; prove that the recipes regenerate the manifest, and that the files match it
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    jobs: JobsArg,
}

pub fn run(args: &GenerateArgs, mut config: Config) -> Result<Status> {
    interrupt::defer();
    config.select(&args.subtask)?;
    let folder = args.out.clone().unwrap_or_else(|| config.root().join("testdata"));
    let listed = args.check.then(|| listed_manifest(args, &folder)).transpose()?;
    let mut only_subtasks = &args.subtask;
    // A check repeats what the manifest was made with, unless told otherwise.
    if let Some(listed) = &listed {
        (config.seed, config.with) = (listed.seed, listed.with.clone());
        if only_subtasks.is_empty() {
            only_subtasks = &listed.only_subtasks;
        }
    }
    args.recipes.apply(&mut config);
    let (recipes, progress) = (Recipes::load(&config)?, terminal::counter("generating tests"));
    let plan = Plan {
        config: &config,
        recipes: &recipes,
        round: Round::First,
        only_subtasks,
        jobs: args.jobs.get(),
        progress: &progress,
    };
    let place = shown(&folder);
    let summary = |manifest: &Manifest| {
        let bytes = manifest.bytes() as f64;
        let (size, unit) = if bytes < 1e6 { (bytes / 1e3, "kB") } else { (bytes / 1e6, "MB") };
        let tests = counted(manifest.tests.len(), "test");
        format!("{tests} ({size:.1} {unit}) from seed {}", manifest.seed)
    };

    let Some(mut listed) = listed.clone() else {
        let Published { manifest, stale, notices } = suite::publish(&plan, &folder)?;
        drop(progress);
        notices.iter().for_each(terminal::warn);
        if stale > 0 {
            terminal::note(format_args!("removed {} of an earlier suite", counted(stale, "test")));
        }
        return terminal::print(format_args!("Wrote {} to {place}", summary(&manifest)))
            .map(|()| Status::Fine);
    };
    let made = plan.make(|_, _| Ok(()))?;
    drop(progress);
    listed.tests.retain(|test| {
        only_subtasks.is_empty() || test.subtasks.iter().any(|id| only_subtasks.contains(id))
    });
    let findings = [listed.differences(&made), listed.damage_in(&folder)?].concat();
    if findings.is_empty() {
        terminal::print(format_args!(
            "All {} regenerate as the manifest lists them",
            summary(&made)
        ))?;
    } else {
        terminal::print(printable(&findings.join("\n")))?;
    }
    Ok(Status::fine_if(findings.is_empty()))
}

/// Without a folder of tests, the check is of the shipped manifest.
fn listed_manifest(args: &GenerateArgs, folder: &Path) -> Result<Manifest> {
    match Manifest::load(&folder.join(Manifest::FILE_NAME))? {
        Some(manifest) => Ok(manifest),
        None if args.out.is_none() => {
            Manifest::parse(shipped::MANIFEST, Path::new(Manifest::FILE_NAME))
        }
        None => Err(Error::in_file(folder, "there is no manifest.json to check against")),
    }
}
