//! Changing the values of an input so that it still has its layout, and most likely meets its rules.
//!
//! Shrinking, the search and the pairs of tests at which an answer changes are all made of these
//! edits. An edit does not promise a valid input, so its result has to be checked.

mod dimension;
mod mutation;
mod removal;

pub use dimension::Dimension;

use super::description::format::{ColumnId, ColumnKind, Format};
use super::description::rules::Rules;

/// A format and the rules that edits should keep to.
#[derive(Clone, Copy)]
pub struct Editor<'a> {
    pub format: &'a Format,
    pub rules: &'a Rules,
}

impl Editor<'_> {
    /// Whether the length of an array, a block or a word depends on this column.
    pub fn is_count(self, column: ColumnId) -> bool {
        self.format.tables.iter().any(|table| table.length.columns().any(|it| it == column))
    }

    /// The columns whose values can be changed without a change to the layout.
    pub fn free_columns(self) -> Vec<ColumnId> {
        let is_free = |&column: &ColumnId| match self.format.columns[column].kind {
            ColumnKind::Number { .. } => !self.is_count(column),
            ColumnKind::Letter => true,
            ColumnKind::Word { .. } | ColumnKind::Choice { .. } => false,
        };
        (0..self.format.columns.len()).filter(is_free).collect()
    }
}

/// Replaces the numbers by `first`, `first + 1` and so on, keeping their order and their ties.
pub fn rank<'a>(numbers: impl IntoIterator<Item = &'a mut i64>, first: i64) {
    let numbers: Vec<_> = numbers.into_iter().collect();
    let mut sorted: Vec<_> = numbers.iter().map(|number| **number).collect();
    sorted.sort_unstable();
    sorted.dedup();
    for number in numbers {
        *number = first.saturating_add(sorted.partition_point(|smaller| smaller < number) as i64);
    }
}
