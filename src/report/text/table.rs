//! Columns that line up, with colour and with wide characters.

use std::io;

use console::{Alignment, measure_text_width, pad_str};

use super::{DIM, Page};

/// One long name overflows its column rather than widening every row.
const WIDEST_COLUMN: usize = 60;

pub struct Table {
    alignments: Vec<Alignment>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<T: AsRef<str>>(
        page: &Page,
        columns: impl IntoIterator<Item = (T, Alignment)>,
    ) -> Self {
        let heading = |(title, alignment): (T, _)| (page.paint(DIM, title.as_ref()), alignment);
        let (titles, alignments) = columns.into_iter().map(heading).unzip();
        Self { alignments, rows: vec![titles] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn move_to_the_end(&mut self, column: usize) {
        self.alignments[column..].rotate_left(1);
        self.rows.iter_mut().for_each(|row| row[column..].rotate_left(1));
    }

    pub fn write(&self, page: &mut Page) -> io::Result<()> {
        let mut widths = vec![0; self.alignments.len()];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = measure_text_width(cell).min(WIDEST_COLUMN).max(*width);
            }
        }
        for row in &self.rows {
            let cells = row.iter().zip(&widths).zip(&self.alignments);
            let cells = cells.map(|((cell, &width), &side)| pad_str(cell, width, side, None));
            page.line(cells.collect::<Vec<_>>().join("  "))?;
        }
        Ok(())
    }
}
