//! `robojudge new`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::store::{real_path, write_atomically};
use crate::suite::find_tests;
use crate::task::drafted::{self, Example};
use crate::task::template::Kind;
use crate::text::file::read_test;
use crate::text::names::{name_of, shell_path, shown};
use crate::text::units::Size;
use crate::text::{printable_line, with_plain_lines};

/// All the inputs of `--from` are held in memory at once, as text and as values.
const MAX_EXAMPLES_SIZE: Size = Size::from_kib(512 * 1024);

/// Write a small working task, to be edited into your own
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge new sum
  robojudge new guess --kind interactive
  robojudge new paths --from samples/")]
pub struct NewArgs {
    /// The task's folder, which also gives the task its name
    dir: PathBuf,
    /// How contestants' programs are run
    #[arg(long, value_enum, default_value = "batch")]
    kind: Kind,
    /// Draft the description of the input from the tests in this folder, or from this one input
    #[arg(long, value_name = "TESTS", conflicts_with = "kind")]
    from: Option<PathBuf>,
}

pub fn run(args: &NewArgs) -> Result<Status> {
    let folder = real_path(&args.dir);
    let name = args.kind.name_for(&name_of(folder.file_name().unwrap_or_default().as_ref()));
    let files = match &args.from {
        None => args.kind.files(&name),
        Some(tests) => drafted::files(&name, examples(tests)?).ok_or_else(|| {
            let cause = "no format was found that fits all of these inputs; leave out --from, and \
                         edit the [input] of the task that you get";
            Error::in_file(tests, cause)
        })?,
    };
    let mut paths = files.iter().map(|(path, _)| args.dir.join(path));
    if let Some(path) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::in_file(
            &path,
            "this exists already; choose another folder for the new task",
        ));
    }
    let list: String = files.iter().map(|(path, _)| format!("  {}\n", name_of(path))).collect();
    for (path, text) in files {
        write_atomically(&args.dir.join(path), |out| out.write_all(text.as_bytes()))?;
    }
    let next = printable_line(&format!("cd {} && robojudge check", shell_path(&args.dir)));
    let advice = match args.from {
        Some(_) => {
            "Compare its [input] with the statement, and name your solution as `reference`.\n"
        }
        None => "",
    };
    terminal::print(format_args!(
        "Wrote the task {name} to {}:\n{list}{advice}Try it with: {next}",
        shown(&args.dir)
    ))?;
    Ok(Status::Fine)
}

/// The tests in a folder, or the one input that `path` is.
fn examples(path: &Path) -> Result<Vec<Example>> {
    let read = |file: &Path| Ok::<_, Error>(with_plain_lines(read_test(file, MAX_EXAMPLES_SIZE)?));
    if !path.is_dir() {
        return Ok(vec![Example { input: read(path)?, answer: None }]);
    }
    let (mut examples, mut bytes) = (Vec::new(), 0);
    for spec in find_tests(path)?.0 {
        let Some(input) = spec.file().map(|file| read(file)).transpose()? else { continue };
        bytes += input.len() as u64;
        if bytes > MAX_EXAMPLES_SIZE.bytes() {
            return Err(Error::in_file(
                path,
                format!("these inputs exceed {MAX_EXAMPLES_SIZE}; give only some"),
            ));
        }
        examples.push(Example {
            input,
            answer: spec.claimed_answers.first().map(|file| read(file)).transpose()?,
        });
    }
    Ok(examples)
}
