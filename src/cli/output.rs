//! `--format` and `--output`, shared by the commands that write a report.

use std::path::PathBuf;

use clap::Args;

use super::terminal;
use crate::error::Result;
use crate::report::{self, Format};
use crate::results::Results;
use crate::store::write_atomically;

#[derive(Args, Clone, Debug, Default)]
pub struct OutputArgs {
    /// The report's format [default: by the extension of --output, else text]
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<Format>,
    /// Write the report to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn format(&self) -> Format {
        let by_extension = || self.output.as_deref().and_then(Format::from_extension);
        self.format.or_else(by_extension).unwrap_or(Format::Text)
    }

    pub fn write(&self, results: &Results) -> Result<()> {
        self.write_with(|colour, out| report::render(results, self.format(), colour, out))
    }

    /// Calls `render` with whether to use colour, and with the file or standard output.
    pub fn write_with(
        &self,
        render: impl FnOnce(bool, &mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        match &self.output {
            Some(path) => write_atomically(path, |out| render(false, out)),
            None => terminal::print_with(|out| render(console::colors_enabled(), out)),
        }
    }
}
