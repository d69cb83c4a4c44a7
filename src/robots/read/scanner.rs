//! Reads numbers and separators one at a time, and tracks the line number for error messages.

use std::fmt::{Arguments, Display};
use std::io::{ErrorKind, Read};
use std::ops::RangeInclusive;

use super::window::WINDOW;
use super::{Field, InvalidInstance, Layout, plain};
use crate::robots::Toy;
use crate::text::printable_line;
use crate::text::units::{MIB, grouped};

const BUFFER: usize = 128 * 1024;
/// These three limits make the reader reject an endless input. They are generous: the largest valid
/// instance has 10-digit numbers and takes 23 MB.
const MAX_TOKEN_LENGTH: usize = 40;
const MAX_GAP_LENGTH: u64 = MIB;
const MAX_BLANKS: u64 = 128 * MIB;

type Result<T> = std::result::Result<T, InvalidInstance>;

pub struct Scanner<'a> {
    source: &'a mut dyn Read,
    layout: Layout,
    buffer: Vec<u8>,
    /// The unread bytes are `buffer[start..end]`.
    start: usize,
    end: usize,
    exhausted: bool,
    line: usize,
    blanks: u64,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a mut dyn Read, layout: Layout) -> Self {
        Self {
            source,
            layout,
            buffer: vec![0; 1024],
            start: 0,
            end: 0,
            exhausted: false,
            line: 1,
            blanks: 0,
        }
    }

    pub fn error(&self, cause: impl Display) -> InvalidInstance {
        InvalidInstance(format!("line {}: {cause}", self.line))
    }

    /// Returns the unread bytes, after buffering at least `wanted` of them unless the stream ends.
    #[inline]
    fn ahead(&mut self, wanted: usize) -> Result<&[u8]> {
        while self.end - self.start < wanted && !self.exhausted {
            self.refill()?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        // The buffer starts small because most inputs are small, and grows once it has been filled.
        if self.end == self.buffer.len() {
            self.buffer.resize(BUFFER, 0);
        }
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        match self.source.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.exhausted = true,
            Ok(length) => self.end += length,
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(self.error(cause)),
        }
        Ok(())
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.ahead(1)?.first().copied())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        let (line, before) = (self.line, self.blanks);
        while let Some(byte) =
            self.peek()?.filter(|&byte| self.layout == Layout::Any && is_blank(byte))
        {
            self.start += 1;
            self.line += usize::from(byte == b'\n');
            self.blanks += 1;
            if self.blanks - before > MAX_GAP_LENGTH || self.blanks > MAX_BLANKS {
                self.line = line;
                return Err(self.error("the white space does not end"));
            }
        }
        Ok(())
    }

    fn token(&mut self) -> Result<&[u8]> {
        let ahead = self.ahead(MAX_TOKEN_LENGTH)?;
        Ok(&ahead
            [..ahead.iter().take(MAX_TOKEN_LENGTH).take_while(|&&byte| !is_blank(byte)).count()])
    }

    /// An error that says what was expected, and what is there instead.
    fn unexpected(&mut self, expected: impl Display) -> InvalidInstance {
        let token = self.token().map(|token| printable_line(&String::from_utf8_lossy(token)));
        let found = match (self.peek(), token) {
            (Err(error), _) | (_, Err(error)) => return error,
            (Ok(None), _) => "the end of the file".into(),
            (Ok(Some(b'\n')), _) => "the end of the line".into(),
            (Ok(Some(b'\r')), _) => "a carriage return (Windows line ends?)".into(),
            (Ok(Some(b' ')), _) => "a space".into(),
            (Ok(Some(byte)), _) if is_blank(byte) => format!("{:?}", char::from(byte)),
            (_, Ok(token)) => format!("\"{}\"", token.replace('\u{a0}', "\\u{a0}")),
        };
        self.error(format_args!("expected {expected}, found {found}"))
    }

    pub fn number(&mut self, field: Field, bounds: RangeInclusive<u32>) -> Result<u32> {
        self.skip_blanks()?;
        let exact = self.layout == Layout::Exact;
        let token = self.token()?;
        let digits = token.strip_prefix(b"-").or(token.strip_prefix(b"+")).unwrap_or(token);
        let range = || format!("from {} to {}", bounds.start(), grouped(bounds.end()));
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(self.unexpected(format_args!("{field}, a whole number {}", range())));
        }
        let add =
            |value: u64, digit: &u8| (value * 10 + u64::from(digit - b'0')).min(u32::MAX.into());
        let value = digits.iter().fold(0, add) as u32;
        let fault =
            if !bounds.contains(&value) || token[0] == b'-' || token.len() == MAX_TOKEN_LENGTH {
                format!("must be {}", range())
            } else if exact && token.len() > 1 && matches!(token[0], b'0' | b'+') {
                "must have no sign or leading zero".into()
            } else {
                self.start += token.len();
                return Ok(value);
            };
        let cause = format!("{field} is {}, but {fault}", String::from_utf8_lossy(token));
        Err(self.error(cause))
    }

    /// Reads the next number of a line. In the exact layout, exactly one space must precede it.
    pub fn next_on_line(&mut self, field: Field, bounds: RangeInclusive<u32>) -> Result<u32> {
        self.separator(b' ', format_args!("a space and {field}"))?;
        self.number(field, bounds)
    }

    pub fn end_of_line(&mut self, place: Arguments) -> Result<()> {
        self.separator(b'\n', format_args!("a line break {place}"))
    }

    fn separator(&mut self, byte: u8, name: Arguments) -> Result<()> {
        if self.layout == Layout::Exact {
            if self.peek()? != Some(byte) {
                return Err(self.unexpected(name));
            }
            self.start += 1;
            self.line += usize::from(byte == b'\n');
        }
        Ok(())
    }

    pub fn end_of_file(&mut self, toys: usize) -> Result<()> {
        self.skip_blanks()?;
        match self.peek()? {
            None => Ok(()),
            Some(b'\n') => Err(self.error("an empty line follows the last toy")),
            Some(_) => {
                Err(self.unexpected(format_args!("the end of the file after T = {toys} toys")))
            }
        }
    }

    /// Reads limits, up to `count` in all, for as long as one space stands before each.
    pub fn plain_limits(&mut self, limits: &mut Vec<u32>, count: usize) -> Result<()> {
        while limits.len() < count {
            let window = self.ahead(WINDOW)?.first_chunk::<WINDOW>();
            let Some(window) = window.filter(|window| window[0] == b' ') else { break };
            let Some((limit, end)) =
                plain::number(window, 1).filter(|&(_, end)| is_blank(window[end]))
            else {
                break;
            };
            limits.push(limit);
            self.start += end;
        }
        Ok(())
    }

    /// Reads toys, up to `count` in all, for as long as their lines have the usual form.
    pub fn plain_toys(&mut self, toys: &mut Vec<Toy>, count: usize) -> Result<()> {
        self.skip_blanks()?;
        let crlf = self.layout == Layout::Any;
        loop {
            let before = toys.len();
            let used = plain::toys(self.ahead(WINDOW)?, crlf, toys, count);
            if used == 0 {
                return Ok(());
            }
            self.start += used;
            self.line += toys.len() - before;
        }
    }
}
