//! Reading the user's small files, with errors that name the file and the line.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use crate::text::units::{MIB, Size, grouped};
use crate::text::{clip, decode};

/// No configuration, recipe or answer comes near this; a device or a wrong file may.
const MAX_FILE_SIZE: Size = Size::from_kib(64 * MIB / 1024);

/// What is wrong with a file of the user's.
#[derive(Debug)]
pub struct FileError {
    pub path: PathBuf,
    pub cause: String,
}

impl FileError {
    fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.into(), cause: cause.to_string() }
    }
}

/// Reads and decodes a small file of the user's.
pub fn read(path: &Path) -> Result<String, FileError> {
    let bytes =
        start_of(path, MAX_FILE_SIZE.bytes() + 1).map_err(|cause| FileError::new(path, cause))?;
    if bytes.len() as u64 > MAX_FILE_SIZE.bytes() {
        return Err(FileError::new(path, format!("larger than {MAX_FILE_SIZE}")));
    }
    Ok(decode(&bytes).into_owned())
}

/// The bytes of a test's file, which may have at most this size.
pub fn read_test(path: &Path, most: Size) -> Result<Vec<u8>, FileError> {
    /// What a checkout without Git LFS has in place of a large file.
    const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";
    if path.metadata().is_ok_and(|about| about.len() > most.bytes()) {
        return Err(FileError::new(path, format!("a test may not exceed {most}")));
    }
    let bytes = start_of(path, most.bytes()).map_err(|cause| FileError::new(path, cause))?;
    if bytes.starts_with(LFS_POINTER) {
        return Err(FileError::new(path, "this only points to the test; run `git lfs pull`"));
    }
    Ok(bytes)
}

/// The first `length` bytes of a file, or all of a shorter one.
pub fn start_of(path: &Path, length: u64) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(length).read_to_end(&mut start).map(|_| start)
}

/// The line, counted from 1, that holds a byte offset.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Parses TOML; an error names the file and the line, and quotes that line.
pub fn parse_toml<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T, FileError> {
    parse_toml_with_hints(text, path, &[])
}

/// `homes` are keys that are easily put in the wrong table, each with where it belongs.
pub fn parse_toml_with_hints<T: DeserializeOwned>(
    text: &str,
    path: &Path,
    homes: &[(&[&str], &str)],
) -> Result<T, FileError> {
    toml::from_str(text).map_err(|error| {
        let mut cause = in_plain_words(error.message().trim_end());
        let Some(span) = error.span() else {
            return FileError::new(path, cause);
        };
        let culprit = text.get(span.clone()).unwrap_or_default();
        if let Some((_, home)) = homes.iter().find(|(keys, _)| keys.contains(&culprit)) {
            cause = format!("`{culprit}` is in the wrong place; it belongs {home}");
        }
        let line = text.lines().nth(line_at(text, span.start) - 1).unwrap_or_default();
        at_line(text, path, span.start, lookalike(line).unwrap_or(cause))
    })
}

/// An error that quotes the line which holds a byte offset.
pub fn at_line(text: &str, path: &Path, offset: usize, cause: impl Display) -> FileError {
    let line = line_at(text, offset);
    let quoted = clip(text.lines().nth(line - 1).unwrap_or_default().trim(), 100);
    FileError::new(path, format!("line {line}: {cause}\n    {quoted}"))
}

/// Names a character outside strings and comments that a word processor or a web page has put in
/// the place of an ordinary one.
fn lookalike(line: &str) -> Option<String> {
    let mut quote = None;
    for (column, c) in (1..).zip(line.chars()) {
        let (what, remedy) = match (quote, c) {
            (None, '#') => return None,
            (None, '"' | '\'') => {
                quote = Some(c);
                continue;
            }
            (Some(_), _) => {
                quote.take_if(|open| *open == c);
                continue;
            }
            (_, '\u{a0}' | '\u{202f}') => ("a no-break space", "type an ordinary space instead"),
            (_, '\u{200b}'..='\u{200f}' | '\u{feff}') => ("an invisible character", "delete it"),
            (_, '“' | '”' | '„' | '‘' | '’') => ("a curly quote", "type \" instead"),
            _ if c.is_whitespace() && !c.is_ascii() => ("a special space", "type an ordinary one"),
            _ => continue,
        };
        return Some(format!("column {column} has {what} (U+{:04X}); {remedy}", u32::from(c)));
    }
    None
}

/// Serde calls numbers by their Rust types.
fn in_plain_words(message: &str) -> String {
    let types = [("u16", u16::MAX.into()), ("u32", u32::MAX.into()), ("u64", u64::MAX)];
    types.into_iter().fold(message.into(), |message, (name, most): (_, u64)| {
        let words = format!("expected a whole number from 0 to {}", grouped(most));
        message.replace(&format!("expected {name}"), &words)
    })
}
