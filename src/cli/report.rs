//! `robojudge report`: stored results in any format, merged, or against a baseline.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::output::OutputArgs;
use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::report::{Format, render_comparison};
use crate::results::{self, Merged, Results};
use crate::store::is_same_file;
use crate::task::Task;
use crate::text::names::{identity, name_of};

/// Show saved results in any format, merge shards, or compare with a baseline
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ReportArgs {
    /// JSON results or journals; several are merged into what one run would give
    #[arg(required = true, value_name = "RESULT.json")]
    results: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Show what changed since this result, and exit with 1 on a regression
    #[arg(long, value_name = "OLD.json")]
    baseline: Option<PathBuf>,
    /// Report on this submission only, by the end of its path or of a folder above it; may be repeated
    #[arg(long, value_name = "NAME")]
    submission: Vec<PathBuf>,
}

const EXAMPLES: &str = "\
Examples:
  robojudge report class.json --output class.html
  robojudge report class.json --submission ada
  robojudge report shard-*.json --output class.json
  robojudge report --baseline old.json new.json";

pub fn run(args: &ReportArgs, task: impl Fn() -> Result<Task>) -> Result<Status> {
    if args.output.file().is_some() {
        // The configuration only tells which files to spare, so a broken one stops no report.
        args.output.check(&task().or_else(|_| Task::load(None))?, None)?;
    }
    protect_inputs(args)?;
    let parts = args.results.iter().map(|path| Ok((path.clone(), results::load(path)?)));
    let Merged { mut results, warnings } = results::merge(parts.collect::<Result<_>>()?)?;
    let mut baseline = args.baseline.as_deref().map(results::load).transpose()?;
    warnings.iter().for_each(terminal::warn);

    if !args.submission.is_empty() {
        for wanted in &args.submission {
            if !results.submissions.iter().any(|one| is_named(&one.name, wanted)) {
                return Err(Error::Unusable(format!(
                    "the result has no submission {}; without --submission it lists them",
                    wanted.display()
                )));
            }
        }
        baseline.iter_mut().chain([&mut results]).for_each(|each| select(each, &args.submission));
    }
    match baseline {
        Some(baseline) => compare(&baseline, &results, &args.output),
        None => args.output.write(&results).map(|()| Status::Fine),
    }
}

fn is_named(name: &str, wanted: &Path) -> bool {
    let wanted = identity(&name_of(wanted));
    Path::new(name).ancestors().any(|path| path.ends_with(&wanted))
}

fn select(results: &mut Results, wanted: &[PathBuf]) {
    let keep = |name: &str| wanted.iter().any(|wanted| is_named(name, wanted));
    results.submissions.retain(|submission| keep(&submission.name));
    results.pending.retain(|name| keep(name));
    results.absent.clear();
    // What is left is no longer the whole of a shard.
    results.shard = None;
    results.drop_unused_previews();
}

/// The comparison is the text report. Any other format is written as usual, with the comparison
/// on whichever stream that leaves free.
fn compare(baseline: &Results, results: &Results, output: &OutputArgs) -> Result<Status> {
    let comparison = results::compare(baseline, results);
    let render = |colour, out: &mut dyn Write| render_comparison(&comparison, colour, out);
    if output.format() == Format::Text {
        output.write_with(render)?;
    } else {
        output.write(results)?;
        if output.file().is_some() {
            OutputArgs::default().write_with(render)?;
        } else {
            let _ = render(console::colors_enabled_stderr(), &mut io::stderr().lock());
        }
    }
    // A gate that compared nothing must not pass, unless it was given a shard that is empty.
    if comparison.compared == 0 && (results.shard.is_none() || !results.submissions.is_empty()) {
        return Ok(Status::Unusable);
    }
    Ok(Status::fine_if(comparison.regressions() == 0))
}

/// A result may have taken hours to judge, and no other format can give it back.
fn protect_inputs(args: &ReportArgs) -> Result<()> {
    let Some(target) = args.output.file().filter(|file| file.is_file()) else { return Ok(()) };
    let whole_json = args.output.format() == Format::Json && args.submission.is_empty();
    let mut inputs = args.results.iter().chain(&args.baseline);
    let at_risk = |input: &&PathBuf| {
        is_same_file(input, target) && (!whole_json || results::is_journal(input))
    };
    match inputs.find(at_risk) {
        Some(input) => Err(Error::in_file(
            input,
            "the report would overwrite this result; give --output another name",
        )),
        None => Ok(()),
    }
}
