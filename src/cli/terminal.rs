//! All that commands say: results on stdout; notices, warnings and progress on stderr.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use console::style;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};
use crate::text::printable;

/// Writes a result to stdout. A reader that has left, like `head`, is no error.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Internal(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints one line as it is: the caller has escaped what came from outside.
pub fn print(line: impl Display) -> Result<()> {
    print_with(|out| writeln!(out, "{line}"))
}

fn tell(label: impl Display, message: impl Display) {
    let _ = writeln!(io::stderr(), "{label} {}", printable(&message.to_string()));
}

pub fn note(message: impl Display) {
    tell(style("note:").for_stderr().cyan(), message);
}

pub fn warn(message: impl Display) {
    tell(style("warning:").for_stderr().yellow().bold(), message);
}

pub fn error(message: impl Display) {
    tell(style("error:").for_stderr().red().bold(), message);
}

/// A bar that is drawn only if stderr is a terminal, and vanishes when dropped.
pub fn progress(label: &'static str, steps: usize) -> ProgressBar {
    let look = ProgressStyle::with_template("{prefix} {bar:15} {pos}/{len} {wide_msg}");
    ProgressBar::new(steps as u64)
        .with_style(look.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_prefix(label)
        .with_finish(ProgressFinish::AndClear)
}

/// Progress for work that says how many steps it has with each step. Nothing shows before then.
pub fn counter(label: &'static str) -> impl Fn(usize) + Sync {
    let bar = std::sync::OnceLock::new();
    move |steps| bar.get_or_init(|| progress(label, steps)).inc(1)
}
