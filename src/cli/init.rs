//! `robojudge init`.

use std::path::PathBuf;

use clap::Args;

use super::{Status, terminal};
use crate::config::shipped;
use crate::error::Result;
use crate::text::names::shown;
use crate::text::units::counted;

/// Write an editable copy of judge.toml, the recipes and the solutions, replacing nothing
#[derive(Args)]
#[command(after_help = "Example:\n  robojudge init contest")]
pub struct InitArgs {
    /// Where to write them
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub fn run(args: &InitArgs) -> Result<Status> {
    let (written, kept) = shipped::unpack("", &args.dir)?;
    for path in &kept {
        terminal::note(format_args!(
            "{} exists and differs from the default; it was left as it is",
            path.display()
        ));
    }
    terminal::print(format_args!("Wrote {} to {}", counted(written, "file"), shown(&args.dir)))?;
    Ok(Status::Fine)
}
