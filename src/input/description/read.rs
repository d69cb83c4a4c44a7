//! From the text of an input to its values. This checks the layout, but none of the constraints.

use std::ops::Range;

use super::format::{ColumnId, ColumnKind, Format, Item, Line, ROOT, Statement, TableId};
use super::format_parser::looks_like_number;
use super::values::{Cursor, Values};
use crate::input::Layout;
use crate::text::clip;
use crate::text::units::{counted, grouped};

/// A text that does not have the layout, and the values that were read before that showed.
pub struct Unreadable {
    pub message: String,
    pub values: Values,
}

impl Format {
    /// With [`Layout::Any`], spaces may be doubled, and blank lines may be added or left out.
    pub fn read(&self, text: &[u8], layout: Layout) -> Result<Values, Unreadable> {
        let mut reader = Reader {
            format: self,
            text,
            at: 0,
            is_exact: layout == Layout::Exact,
            has_token: false,
            rows_left: text.len().saturating_mul(self.tables.len()) + 1000,
            values: Values::empty(self),
            cursor: Cursor::new(self, &[]),
        };
        let Err(cause) = reader.all() else { return Ok(reader.values) };
        let line = 1 + memchr::memchr_iter(b'\n', &text[..reader.at]).count();
        Err(Unreadable { message: format!("line {line}: {cause}"), values: reader.values })
    }
}

struct Reader<'a> {
    format: &'a Format,
    text: &'a [u8],
    at: usize,
    is_exact: bool,
    /// Whether a token of the current line has been read.
    has_token: bool,
    /// A block may take up no text at all, so its length alone could keep the reader busy for ever.
    rows_left: usize,
    values: Values,
    cursor: Cursor<'a>,
}

impl<'a> Reader<'a> {
    fn all(&mut self) -> Result<(), String> {
        self.skip_blank_lines();
        self.block(&self.format.body, ROOT, 0..1)?;
        match self.rest() {
            [] => Ok(()),
            _ => Err(format!("the input should have ended, but there is {}", self.found())),
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn block(
        &mut self,
        body: &[Statement],
        table: TableId,
        rows: Range<usize>,
    ) -> Result<(), String> {
        for row in rows {
            self.cursor.rows[table] = row;
            self.rows_left = self.rows_left.checked_sub(1).ok_or("a block repeats too often")?;
            for statement in body {
                match statement {
                    Statement::Line(line) => self.line(line)?,
                    Statement::Repeat(child, body) => {
                        let rows = self.group(*child)?;
                        self.block(body, *child, rows)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The rows that a `table` has here. An earlier array of the same length may have added them.
    fn group(&mut self, table: TableId) -> Result<Range<usize>, String> {
        let about = &self.format.tables[table];
        if self.cursor.rows[about.parent] + 1 < self.values.starts[table].len() {
            return Ok(self.cursor.group(&self.values, table));
        }
        let length = self.cursor.value(&self.values, &about.length);
        match u32::try_from(length) {
            Ok(length) => Ok(self.values.add_group(table, length as usize)),
            Err(_) => Err(format!("the length {} is {}", about.written_length, grouped(length))),
        }
    }

    fn line(&mut self, line: &Line) -> Result<(), String> {
        let items = &line.forms[self.form_of(line)?];
        self.has_token = false;
        for item in items {
            match *item {
                Item::Literal(ref expected) => {
                    if !self.separator() || token_at(self.rest()) != expected.as_bytes() {
                        return Err(format!(
                            "expected `{expected}`, but there is {}",
                            self.found()
                        ));
                    }
                    self.at += expected.len();
                }
                Item::Value(column) => self.value(column, || "".into())?,
                Item::Array(column) => {
                    let rows = self.group(self.format.table_of(column))?;
                    self.values.columns[column].reserve(rows.len().min(self.text.len() - self.at));
                    for number in 1..=rows.len() {
                        let place = || {
                            format!("value {} of the {} of ", grouped(number), grouped(rows.len()))
                        };
                        self.value(column, place)?;
                    }
                }
            }
        }
        if !self.is_exact {
            self.skip_spaces();
        }
        match self.rest() {
            // A line that would be empty has been skipped with the other blank ones, if it is there.
            _ if !self.is_exact && !self.has_token => {}
            [b'\n', ..] => self.at += 1,
            [] if !self.is_exact => {}
            [] => return Err("the last line has no line break at its end".into()),
            _ => {
                let found = self.found();
                return Err(format!(
                    "the line `{}` should end here, but there is {found}",
                    line.written
                ));
            }
        }
        self.skip_blank_lines();
        Ok(())
    }

    /// Finds which form the next line has, and fills in what only the other forms have.
    fn form_of(&mut self, line: &Line) -> Result<usize, String> {
        let Some(choice) = line.choice else { return Ok(0) };
        let text = &self.rest()[..memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len())];
        let fits = |items: &Vec<Item>| {
            let mut tokens = text.split(u8::is_ascii_whitespace).filter(|token| !token.is_empty());
            for item in items {
                match (item, tokens.next()) {
                    (Item::Array(_), _) => return true,
                    (Item::Literal(expected), Some(token)) if token == expected.as_bytes() => {}
                    (Item::Value(column), Some(token))
                        if looks_like_number(token)
                            || self.format.letters_of(*column).is_some() => {}
                    _ => return false,
                }
            }
            tokens.next().is_none()
        };
        let form = line.forms.iter().position(fits).ok_or_else(|| {
            let found = if text.is_empty() { self.found() } else { quoted(text) };
            format!("expected a line like `{}`, but there is {found}", line.written)
        })?;
        self.values.columns[choice].push(form as i64);
        let line_table = self.format.table_of(choice);
        for (id, column) in self.format.columns.iter().enumerate().skip(choice) {
            if column.guard.is_some_and(|it| it.choice == choice && it.forms >> form & 1 == 0) {
                if column.table != line_table {
                    self.values.add_group(column.table, 0);
                    continue;
                }
                self.values.columns[id].push(0);
                if let Some(letters) = self.format.letters_of(id) {
                    self.values.add_group(self.format.table_of(letters), 0);
                }
            }
        }
        Ok(form)
    }

    /// `place` goes before the column's name in an error, to say which element of an array it is.
    #[inline]
    fn value(&mut self, column: ColumnId, place: impl Fn() -> String) -> Result<(), String> {
        let about = &self.format.columns[column];
        let read = match about.kind {
            _ if !self.separator() => None,
            ColumnKind::Word { letters } => self.word(letters),
            _ => number_at(self.rest(), self.format.decimals(column)),
        };
        let Some((value, length)) = read else {
            let (found, name) = (self.found(), &about.name);
            let kind = match self.format.decimals(column) {
                _ if token_at(self.rest()).is_empty() => String::new(),
                0 => ", a whole number of 64 bits with no + and no leading zero".into(),
                decimals => format!(", a number with at most {}", counted(decimals, "decimal")),
            };
            return Err(format!("expected {}{name}{kind}, but there is {found}", place()));
        };
        self.at += length;
        self.values.columns[column].push(value);
        Ok(())
    }

    /// Returns the length of the word twice: as its column's value, and in bytes. An empty word is
    /// left to the constraints, but only on a line that is there.
    fn word(&mut self, letters: ColumnId) -> Option<(i64, usize)> {
        let word = token_at(self.rest());
        if word.is_empty() && !(self.is_exact && self.rest().starts_with(b"\n")) {
            return None;
        }
        self.values.add_group(self.format.table_of(letters), word.len());
        self.values.columns[letters].extend(word.iter().map(|&letter| i64::from(letter)));
        Some((word.len() as i64, word.len()))
    }

    /// Steps over the space before a token, and says whether it was there.
    #[inline]
    fn separator(&mut self) -> bool {
        let needs_space = std::mem::replace(&mut self.has_token, true);
        let has_space = needs_space && self.text.get(self.at) == Some(&b' ');
        self.at += usize::from(has_space);
        if !self.is_exact {
            self.skip_spaces();
        }
        has_space == needs_space || !self.is_exact
    }

    fn skip_spaces(&mut self) {
        self.at += self.rest().iter().take_while(|byte| b" \t\r".contains(byte)).count();
    }

    fn skip_blank_lines(&mut self) {
        if !self.is_exact {
            self.at = self.text.len() - self.rest().trim_ascii_start().len();
        }
    }

    /// What stands at the current place, in words.
    fn found(&self) -> String {
        match self.rest() {
            [] => "the end of the input".into(),
            [b'\n', ..] if self.at == 0 || self.text[self.at - 1] == b'\n' => {
                "an empty line".into()
            }
            [b'\n', ..] => "the end of the line".into(),
            [b'\r', b'\n', ..] => "a Windows line end (CR LF)".into(),
            [b'\r', ..] => "a carriage return (CR) without a line feed".into(),
            [b'\t', ..] => "a tab".into(),
            [b' ', after @ ..] if self.has_token && self.text[self.at.max(1) - 1] != b' ' => {
                match token_at(after) {
                    [] => "an extra space".into(),
                    token => quoted(token),
                }
            }
            [b' ', ..] => "an extra space".into(),
            [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                "a byte order mark".into()
            }
            rest => quoted(token_at(rest)),
        }
    }
}

fn quoted(text: &[u8]) -> String {
    format!("{:?}", clip(&String::from_utf8_lossy(&text[..text.len().min(200)]), 40))
}

fn token_at(text: &[u8]) -> &[u8] {
    &text[..text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len())]
}

/// The number at the start of `text`, as its digits with so many `decimals`, and its length in bytes.
#[inline]
fn number_at(text: &[u8], decimals: u32) -> Option<(i64, usize)> {
    let is_negative = text.first() == Some(&b'-');
    let start = usize::from(is_negative);
    let (mut size, mut end) = digits_at(text, start);
    // Up to 19 digits cannot have overflowed.
    if !(1..=19).contains(&(end - start)) || text[start] == b'0' && end > start + 1 {
        return None;
    }
    if decimals > 0 {
        size = size.checked_mul(10_u64.pow(decimals))?;
        if text.get(end) == Some(&b'.') {
            let (fraction, after) = digits_at(text, end + 1);
            let written = u32::try_from(after - end - 1).ok().filter(|&written| written > 0)?;
            size = size
                .checked_add(fraction.checked_mul(10_u64.pow(decimals.checked_sub(written)?))?)?;
            end = after;
        }
    }
    if is_negative && size == 0 || text.get(end).is_some_and(|next| !next.is_ascii_whitespace()) {
        return None;
    }
    let value = if is_negative { 0_i64.checked_sub_unsigned(size) } else { size.try_into().ok() };
    Some((value?, end))
}

/// The value of the digits from `at` on, which may have wrapped around, and where they end.
#[inline]
fn digits_at(text: &[u8], mut at: usize) -> (u64, usize) {
    let mut value = 0_u64;
    while let Some(digit @ 0..=9) = text.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}
