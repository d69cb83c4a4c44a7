//! From values to the text of an input.

use std::ops::{ControlFlow, Range};

use super::format::{ColumnId, ColumnKind, Format, Item, ROOT, Statement};
use super::values::Values;

impl Format {
    pub fn write(&self, values: &Values) -> Vec<u8> {
        self.write_until(values, None)
    }

    /// The number of the line in which a `column` has its value for this `row`.
    pub fn line_of(&self, values: &Values, column: ColumnId, row: usize) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.write_until(values, Some((column, row)))).count()
    }

    fn write_until(&self, values: &Values, stop: Option<(ColumnId, usize)>) -> Vec<u8> {
        // Memory that is reserved but never written to costs nothing.
        let text = Vec::with_capacity(if stop.is_none() { values.count() * 11 } else { 0 });
        let mut writer = Writer { format: self, values, stop, text };
        let _ = writer.block(&self.body, values.group(ROOT, 0));
        writer.text
    }
}

struct Writer<'a> {
    format: &'a Format,
    values: &'a Values,
    /// The column and the row before which it stops.
    stop: Option<(ColumnId, usize)>,
    text: Vec<u8>,
}

impl Writer<'_> {
    fn block(&mut self, body: &[Statement], rows: Range<usize>) -> ControlFlow<()> {
        for row in rows {
            for statement in body {
                match statement {
                    Statement::Repeat(table, body) => {
                        self.block(body, self.values.group(*table, row))?
                    }
                    Statement::Line(line) => {
                        let form = line.choice.map_or(0, |it| self.values.columns[it][row]);
                        self.line(&line.forms[form as usize], row)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Each token is followed by a space, and the last space becomes the end of the line.
    fn line(&mut self, items: &[Item], row: usize) -> ControlFlow<()> {
        let start = self.text.len();
        for item in items {
            match *item {
                Item::Literal(ref token) => self.text.extend(token.bytes().chain([b' '])),
                Item::Value(column) => self.tokens(column, row..row + 1)?,
                Item::Array(column) => {
                    self.tokens(column, self.values.group(self.format.table_of(column), row))?
                }
            }
        }
        if self.text.len() > start {
            self.text.pop();
        }
        self.text.push(b'\n');
        ControlFlow::Continue(())
    }

    fn tokens(&mut self, column: ColumnId, rows: Range<usize>) -> ControlFlow<()> {
        if self.stop.is_some_and(|(last, row)| last == column && rows.contains(&row)) {
            return ControlFlow::Break(());
        }
        let (text, digits) = (&mut self.text, &mut itoa::Buffer::new());
        for row in rows {
            let value = self.values.columns[column][row];
            match self.format.columns[column].kind {
                ColumnKind::Word { letters } => text
                    .extend(self.values.word(self.format, letters, row).iter().map(|&it| it as u8)),
                // All decimals are written, which suits statements that promise an exact number too.
                ColumnKind::Number { decimals: decimals @ 1.. } => {
                    let (unit, size) = (10_u64.pow(decimals), value.unsigned_abs());
                    text.extend((value < 0).then_some(b'-'));
                    text.extend_from_slice(digits.format(size / unit).as_bytes());
                    text.push(b'.');
                    text.extend_from_slice(&digits.format(unit + size % unit).as_bytes()[1..]);
                }
                _ => text.extend_from_slice(digits.format(value).as_bytes()),
            }
            text.push(b' ');
        }
        ControlFlow::Continue(())
    }
}
