//! Reading a stored result, which may be too large to hold as text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;
use serde_json::error::Category;

use super::{FORMAT, Results, journal};
use crate::error::{Error, Result};
use crate::text::{clip, marked_encoding};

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
            Err(Error::in_file(path, explain(&error)))
        }
    }
}

/// The file as UTF-8 without a BOM. Invalid UTF-8 is left for the parser to refuse.
pub(super) fn open(path: &Path) -> io::Result<BufReader<impl Read + use<>>> {
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(3).read_to_end(&mut start)?;
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(marked_encoding(&start).filter(|&encoding| encoding != encoding_rs::UTF_8))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(start).chain(file));
    Ok(BufReader::new(decoded))
}

/// The `format` field of a JSON object, whatever else it holds.
pub(super) fn format_of(json: impl Read) -> Option<u32> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    serde_json::from_reader::<_, Header>(json).ok().map(|header| header.format)
}

pub(super) fn check_format(format: u32, path: &Path) -> Result<()> {
    let cause = match format {
        1..=FORMAT => return Ok(()),
        0 => "not a result of robojudge: there is no format 0".into(),
        _ => format!(
            "this result has format {format}, and this robojudge reads up to format {FORMAT}; \
             use a newer robojudge"
        ),
    };
    Err(Error::in_file(path, cause))
}

fn explain(error: &serde_json::Error) -> String {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = error.to_string();
    let cause = clip(message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause), 200);
    match error.classify() {
        Category::Io => message,
        Category::Eof => format!("{place}: the JSON ends too soon; the file was cut short"),
        Category::Syntax if cause == "invalid unicode code point" => {
            format!("{place}: the text is not valid UTF-8; save the file as UTF-8")
        }
        Category::Syntax => {
            format!("{place}: not JSON ({cause}); `judge --output result.json` writes a result")
        }
        Category::Data => format!("{place}: not a result of robojudge ({cause})"),
    }
}
