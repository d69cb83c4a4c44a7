//! `robojudge init`.

use std::path::PathBuf;

use clap::Args;

use super::{Status, terminal};
use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::robots;
use crate::store::embedded;
use crate::text::names::shown;
use crate::text::units::counted;

/// Write an editable copy of the built-in task's judge.toml, recipes and solutions, replacing nothing
#[derive(Args)]
#[command(after_help = "Example:\n  robojudge init contest")]
pub struct InitArgs {
    /// Where to write them
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub fn run(args: &InitArgs) -> Result<Status> {
    let file = args.dir.join(config::FILE_NAME);
    if Config::names_a_task(&file) {
        return Err(Error::in_file(
            &file,
            "this is a task of your own; `init` writes the built-in one",
        ));
    }
    let (written, kept) = embedded::unpack(robots::shipped::files("".as_ref()), &args.dir)?;
    for path in &kept {
        terminal::note(format_args!(
            "{} exists and differs from the default; it was left as it is",
            path.display()
        ));
    }
    terminal::print(format_args!("Wrote {} to {}", counted(written, "file"), shown(&args.dir)))?;
    Ok(Status::Fine)
}
