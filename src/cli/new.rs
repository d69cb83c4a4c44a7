//! `robojudge new`.

use std::path::PathBuf;

use clap::Args;

use super::{Status, terminal};
use crate::error::{Error, Result};
use crate::store::{real_path, write_atomically};
use crate::task::template::Kind;
use crate::text::names::{name_of, shell_path, shown};
use crate::text::printable_line;

/// Write a small working task, to be edited into your own
#[derive(Args)]
#[command(after_help = "\
Examples:
  robojudge new sum
  robojudge new guess --kind interactive")]
pub struct NewArgs {
    /// The task's folder, which also gives the task its name
    dir: PathBuf,
    /// How contestants' programs are run
    #[arg(long, value_enum, default_value = "batch")]
    kind: Kind,
}

pub fn run(args: &NewArgs) -> Result<Status> {
    let folder = real_path(&args.dir);
    let name = args.kind.name_for(&name_of(folder.file_name().unwrap_or_default().as_ref()));
    let files = args.kind.files(&name);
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
    terminal::print(format_args!(
        "Wrote the task {name} to {}:\n{list}Try it with: {next}",
        shown(&args.dir)
    ))?;
    Ok(Status::Fine)
}
