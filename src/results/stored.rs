//! What a result file and a journal share: their encoding, and the number of their format.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;

use super::FORMAT;
use crate::error::{Error, Result};
use crate::text::marked_encoding;

/// The file as UTF-8 without a BOM. Invalid UTF-8 is left for the parser to refuse.
pub fn open(path: &Path) -> io::Result<BufReader<impl Read + use<>>> {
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
pub fn format_of(json: impl Read) -> Option<u32> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    serde_json::from_reader::<_, Header>(json).ok().map(|header| header.format)
}

pub fn check_format(format: u32, path: &Path) -> Result<()> {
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
