//! Reading an instance from a stream, in bounded memory whatever the stream holds.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod plain;
mod scanner;
mod window;

use std::fmt;
use std::io::Read;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::instance::MAX_VALUE;
use super::{Instance, Sizes, Toy};
use crate::text;
use scanner::Scanner;

/// The reason why an instance is invalid. The message names the field and the bound that it breaks,
/// and the line number if the instance was read from text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidInstance(pub(super) String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// As an editor may have saved it: UTF-8 or UTF-16, with any line breaks.
    Any,
    /// The input must match the statement's format byte for byte, as a contest's tests must.
    Exact,
}

/// The name of a number in the statement, like `T` or `W[3]`.
#[derive(Clone, Copy)]
struct Field(&'static str, Option<usize>);

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Some(index) => write!(f, "{}[{index}]", self.0),
            None => f.write_str(self.0),
        }
    }
}

impl Instance {
    /// Reads the statement's input format. Any white space may separate the numbers, and the
    /// text may be UTF-8 or UTF-16, with or without a byte-order mark.
    ///
    /// # Errors
    ///
    /// If reading fails, or a number is missing, surplus, malformed or out of bounds.
    pub fn read(source: impl Read) -> Result<Self, InvalidInstance> {
        Self::read_as(source, Layout::Any)
    }

    pub(crate) fn read_as(mut source: impl Read, layout: Layout) -> Result<Self, InvalidInstance> {
        let mut start = Vec::new();
        source
            .by_ref()
            .take(3)
            .read_to_end(&mut start)
            .map_err(|cause| InvalidInstance(cause.to_string()))?;
        let mut whole = start.as_slice().chain(source);
        match (text::marked_encoding(&start), layout) {
            (None, _) => parse(Scanner::new(&mut whole, layout)),
            (Some(encoding), Layout::Any) => {
                let mut decoded = DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .strip_bom(true)
                    .build(whole);
                parse(Scanner::new(&mut decoded, layout))
            }
            (Some(encoding), Layout::Exact) => {
                let form = if encoding == encoding_rs::UTF_8 {
                    "starts with a byte-order mark"
                } else {
                    "is UTF-16"
                };
                Err(InvalidInstance(format!(
                    "line 1: the file {form}, but a test must be plain ASCII"
                )))
            }
        }
    }
}

fn parse(mut scanner: Scanner) -> Result<Instance, InvalidInstance> {
    let weak = scanner.number(Field("A", None), 0..=Sizes::MAX.weak)?;
    let small = scanner.next_on_line(Field("B", None), 0..=Sizes::MAX.small)?;
    let toys = scanner.next_on_line(Field("T", None), 1..=Sizes::MAX.toys)?;
    Sizes { weak, small, toys }.check().map_err(|cause| scanner.error(cause))?;
    scanner.end_of_line(format_args!("after T"))?;
    let weak = limits(&mut scanner, "X", "A", weak)?;
    let small = limits(&mut scanner, "Y", "B", small)?;

    let count = toys as usize;
    let mut toys = Vec::with_capacity(count);
    loop {
        scanner.plain_toys(&mut toys, count)?;
        if toys.len() == count {
            break;
        }
        let index = Some(toys.len());
        let weight = scanner.number(Field("W", index), 1..=MAX_VALUE)?;
        let size = scanner.next_on_line(Field("S", index), 1..=MAX_VALUE)?;
        scanner.end_of_line(format_args!("after {}", Field("S", index)))?;
        toys.push(Toy { weight, size });
    }
    scanner.end_of_file(count)?;
    Ok(Instance { weak, small, toys })
}

fn limits(
    scanner: &mut Scanner,
    name: &'static str,
    counter: &str,
    count: u32,
) -> Result<Vec<u32>, InvalidInstance> {
    let mut limits = Vec::with_capacity(count as usize);
    while limits.len() < count as usize {
        limits.push(match limits.len() {
            0 => scanner.number(Field(name, Some(0)), 1..=MAX_VALUE)?,
            index => scanner.next_on_line(Field(name, Some(index)), 1..=MAX_VALUE)?,
        });
        scanner.plain_limits(&mut limits, count as usize)?;
    }
    match count {
        0 => scanner.end_of_line(format_args!("(this line is empty when {counter} = 0)"))?,
        _ => scanner.end_of_line(format_args!("after {counter} = {count} values of {name}"))?,
    }
    Ok(limits)
}

#[cfg(test)]
mod tests;
