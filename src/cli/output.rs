//! `--format` and `--output`, shared by the commands that write a report.

use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal;
use crate::error::Result;
use crate::report::{self, Format, ReportFile};
use crate::results::Results;
use crate::store::write_atomically;
use crate::suite::check_target;
use crate::task::Task;

#[derive(Args, Clone, Debug, Default)]
pub struct OutputArgs {
    /// The report's format [default: by the extension of --output, else text]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Write the report to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// The file to write, unless the report goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&file| file != "-")
    }

    /// To be called before any work is done. `tests` is the folder of `--tests`.
    pub fn check(&self, task: &Task, tests: Option<&Path>) -> Result<()> {
        let Some(file) = self.file() else { return Ok(()) };
        check_target(file, task, tests)?;
        if let (None, None, Some(extension)) =
            (self.format, Format::from_extension(file), file.extension())
        {
            let extension = extension.display();
            terminal::note(format_args!("no format has the extension .{extension}; writing text"));
        }
        Ok(())
    }

    pub fn format(&self) -> Format {
        let by_extension = || self.file().and_then(Format::from_extension);
        self.format.or_else(by_extension).unwrap_or(Format::Text)
    }

    pub fn report_file(&self) -> Option<ReportFile<'_>> {
        self.file().map(|path| ReportFile { path, format: self.format() })
    }

    /// For what is shown beside a report in a file, or instead of it.
    pub fn on_terminal(&self) -> Self {
        Self { output: None, format: self.format.filter(|_| self.file().is_none()) }
    }

    pub fn write(&self, results: &Results) -> Result<()> {
        self.write_with(|colour, out| report::render(results, self.format(), colour, out))
    }

    /// Calls `render` with whether to use colour, and with the file or standard output.
    pub fn write_with(
        &self,
        render: impl FnOnce(bool, &mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        match self.file() {
            Some(path) => write_atomically(path, |out| render(false, out)),
            None => terminal::print_with(|out| render(console::colors_enabled(), out)),
        }
    }
}
