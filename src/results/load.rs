//! Reading a stored result, which may be too large to hold as text.

use std::io::{BufRead, Read};
use std::path::Path;

use serde_json::error::Category;

use super::stored::{check_format, format_of, open};
use super::{Results, journal};
use crate::error::{Error, Result};
use crate::text::clip;

/// Reads a JSON result, or the journal (`*.journal`) of a run that did not finish.
pub fn load(path: &Path) -> Result<Results> {
    if journal::is_journal(path) {
        return journal::load(path);
    }
    let mut text = open(path).map_err(|cause| Error::in_file(path, cause))?;
    if text.fill_buf().map_err(|cause| Error::in_file(path, cause))?.is_empty() {
        return Err(Error::in_file(path, "the file is empty"));
    }
    match serde_json::from_reader::<_, Results>(text) {
        Ok(results) => check_format(results.format, path).map(|()| results),
        Err(error) => {
            // A newer format may differ in any field, and then that is the cause to name.
            // Only a regular file can be read a second time.
            if error.is_data()
                && path.is_file()
                && let Some(format) = open(path).ok().and_then(format_of)
            {
                check_format(format, path)?;
            }
            Err(Error::in_file(path, explain(&error, path)))
        }
    }
}

fn explain(error: &serde_json::Error, path: &Path) -> String {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = error.to_string();
    let own_place = format!(" at line {} column {}", error.line(), error.column());
    let cause = clip(message.strip_suffix(&own_place).unwrap_or(&message), 200);
    match error.classify() {
        Category::Io => message,
        Category::Eof => format!("{place}: the JSON ends too soon; the file was cut short"),
        Category::Syntax if has_invalid_utf8(path, error) => {
            format!("{place}: the text is not valid UTF-8; save the file as UTF-8")
        }
        Category::Syntax => {
            format!("{place}: not JSON ({cause}); `judge --output result.json` writes a result")
        }
        Category::Data => format!("{place}: not a result of robojudge ({cause})"),
    }
}

/// Whether a file has bytes that are not UTF-8 in the line of an `error`, up to its column.
fn has_invalid_utf8(path: &Path, error: &serde_json::Error) -> bool {
    let Some(mut text) = path.is_file().then(|| open(path).ok()).flatten() else { return false };
    let mut line = Vec::new();
    // The column is that of the first bad byte, or of the end of its string.
    (1..error.line()).all(|_| text.skip_until(b'\n').is_ok())
        && text.take(error.column() as u64).read_to_end(&mut line).is_ok()
        && line.contains(&b'"')
        && str::from_utf8(&line).is_err()
}
