//! `robojudge generate`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{JobsArg, RecipeArgs, SandboxArg};
use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::suite::{self, Manifest, Plan, Published};
use crate::task::{Reuse, TESTDATA, Task};
use crate::text::names::shown;
use crate::text::units::counted;
use crate::text::{decode, printable};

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
    sandbox: SandboxArg,
    #[command(flatten)]
    jobs: JobsArg,
}

pub fn run(args: &GenerateArgs, mut task: Task) -> Result<Status> {
    interrupt::defer();
    task.config.select(&args.subtask)?;
    let folder = suite::default_target(args.out.as_deref(), TESTDATA, &task)?;
    let listed = args.check.then(|| listed_manifest(args, &folder, &task)).transpose()?;
    let mut only_subtasks = &args.subtask;
    // A check repeats what the manifest was made with, unless told otherwise.
    if let Some(listed) = &listed {
        (task.config.seed, task.config.with) = (listed.seed, listed.with.clone());
        if only_subtasks.is_empty() {
            only_subtasks = &listed.only_subtasks;
        }
    }
    args.recipes.apply(&mut task.config);
    let jury = &args.sandbox.jury(task, Vec::new());
    let (specs, progress) = (args.recipes.tests(jury)?, terminal::counter("generating tests"));
    let sources: Vec<_> = specs.iter().flat_map(|spec| spec.files().cloned()).collect();
    let specs = &suite::for_one_folder(specs);
    let reuse = if args.check { Reuse::Fresh } else { Reuse::Cached };
    let plan = Plan { jury, only_subtasks, reuse, jobs: args.jobs.get(), progress: &progress };
    let place = shown(&folder);
    let summary = |manifest: &Manifest| {
        let bytes = manifest.bytes() as f64;
        let (size, unit) = if bytes < 1e6 { (bytes / 1e3, "kB") } else { (bytes / 1e6, "MB") };
        let tests = counted(manifest.tests.len(), "test");
        let seed = specs
            .iter()
            .any(|spec| spec.line.is_some())
            .then(|| format!(" from seed {}", manifest.seed));
        format!("{tests} ({size:.1} {unit}){}", seed.unwrap_or_default())
    };

    let Some(mut listed) = listed.clone() else {
        let Published { manifest, stale, notices } =
            suite::publish(&plan, specs, &sources, &folder)?;
        drop(progress);
        notices.iter().chain(&suite::complaints(specs)).for_each(terminal::warn);
        for subtask in jury.task.config.select(only_subtasks)? {
            let is_empty = manifest.tests.iter().all(|test| !test.subtasks.contains(&subtask.id));
            if is_empty && !subtask.validator_args.is_empty() {
                terminal::warn(format_args!(
                    "subtask {} has no test; `robojudge check` shows what its validator says",
                    subtask.id
                ));
            }
        }
        if stale > 0 {
            terminal::note(format_args!("removed {} of an earlier suite", counted(stale, "test")));
        }
        return terminal::print(format_args!("Wrote {} to {place}", summary(&manifest)))
            .map(|()| Status::Fine);
    };
    let made =
        Manifest::new(&jury.task, only_subtasks.clone(), plan.make(specs, |_, _, _| Ok(()))?);
    drop(progress);
    listed.narrow(only_subtasks);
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
fn listed_manifest(args: &GenerateArgs, folder: &Path, task: &Task) -> Result<Manifest> {
    let shipped = (task.shipped)(&Path::new(TESTDATA).join(Manifest::FILE_NAME)).pop();
    match (Manifest::load(&folder.join(Manifest::FILE_NAME))?, shipped) {
        (Some(manifest), _) => Ok(manifest),
        (None, Some((path, json))) if args.out.is_none() => Manifest::parse(&decode(json), &path),
        (None, _) => Err(Error::in_file(folder, "there is no manifest.json to check against")),
    }
}
