//! The layout of an input, and the tables that its values are held in.
//!
//! Take this format:
//!
//! ```text
//! N Q
//! A[N]
//! B[N]
//! repeat Q:
//!     L R
//! ```
//!
//! Its values lie in three *tables*. The root has one row, with the *columns* N and Q. A table of N
//! rows has A and B: arrays and blocks of the same length share a table, which is how `A <= B` comes
//! to compare them element by element. A table of Q rows has L and R. An array inside a block is a
//! child of the block's table, and has a *group* of rows for each row of its parent.

use super::expr::{Expr, Set};

pub type TableId = usize;
pub type ColumnId = usize;

pub const ROOT: TableId = 0;

#[derive(Debug)]
pub struct Format {
    /// A parent comes before its children.
    pub tables: Vec<Table>,
    /// In the order of the input.
    pub columns: Vec<Column>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Table {
    /// The root is its own parent.
    pub parent: TableId,
    /// How many rows it has for the current row of its parent.
    pub length: Expr,
    /// The length as it is written, like `N - 1`.
    pub written_length: String,
    pub guard: Option<Guard>,
}

#[derive(Debug)]
pub struct Column {
    pub name: String,
    pub table: TableId,
    pub kind: ColumnKind,
    pub guard: Option<Guard>,
    /// Whether its values stand side by side in a line, as those of `A[N]` do.
    pub is_array: bool,
    /// Whether it is all that its line has. Only such a word can be empty and still be read.
    pub is_alone: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnKind {
    /// A real number is held as its digits: with two decimals, 1.5 is 150.
    Number { decimals: u32 },
    /// The column holds the word's length. Its letters are the rows of a child table.
    Word { letters: ColumnId },
    /// The ASCII codes of a word's letters.
    Letter,
    /// Which form a line with several forms has, from 0. Each form is known by its literal tokens.
    Choice { literals: Vec<Vec<String>> },
}

/// Says that a value or an array stands only in some `forms` of its line. In the other rows, the
/// value is held as 0 and the array is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub choice: ColumnId,
    pub forms: Set,
}

#[derive(Debug)]
pub enum Statement {
    Line(Line),
    Repeat(TableId, Vec<Statement>),
}

#[derive(Debug)]
pub struct Line {
    pub written: String,
    /// More than one if the line has `|` in it.
    pub forms: Vec<Vec<Item>>,
    pub choice: Option<ColumnId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Literal(String),
    Value(ColumnId),
    Array(ColumnId),
}

impl Format {
    pub fn table_of(&self, column: ColumnId) -> TableId {
        self.columns[column].table
    }

    pub fn columns_of(&self, table: TableId) -> impl Iterator<Item = ColumnId> {
        (0..self.columns.len()).filter(move |&column| self.table_of(column) == table)
    }

    pub fn children(&self, table: TableId) -> impl Iterator<Item = TableId> {
        (table + 1..self.tables.len()).filter(move |&child| self.tables[child].parent == table)
    }

    /// The `table`, its parent, and so on up to the root.
    pub fn lineage(&self, table: TableId) -> impl Iterator<Item = TableId> {
        std::iter::successors(Some(table), |&it| (it != ROOT).then(|| self.tables[it].parent))
    }

    /// Whether `inner` is `outer` itself or lies within it.
    pub fn encloses(&self, outer: TableId, inner: TableId) -> bool {
        self.lineage(inner).any(|table| table == outer)
    }

    /// The column that a constraint means by this `name`.
    pub fn find(&self, name: &str) -> Option<ColumnId> {
        self.columns.iter().position(|it| it.name == name && it.kind != ColumnKind::Letter)
    }

    /// The column of a word's letters, if this column is a word.
    pub fn letters_of(&self, column: ColumnId) -> Option<ColumnId> {
        match self.columns[column].kind {
            ColumnKind::Word { letters } => Some(letters),
            _ => None,
        }
    }

    /// The column of the word, if this column holds a word's letters.
    pub fn word_of(&self, column: ColumnId) -> Option<ColumnId> {
        (self.columns[column].kind == ColumnKind::Letter).then(|| column - 1)
    }

    /// How many forms its line has, if this column says which of them each row has.
    pub fn forms_of(&self, column: ColumnId) -> Option<usize> {
        match &self.columns[column].kind {
            ColumnKind::Choice { literals } => Some(literals.len()),
            _ => None,
        }
    }

    pub fn decimals(&self, column: ColumnId) -> u32 {
        match self.columns[column].kind {
            ColumnKind::Number { decimals } => decimals,
            _ => 0,
        }
    }

    /// The whole numbers that every input has exactly once, like N and Q.
    pub fn variables(&self) -> impl Iterator<Item = ColumnId> {
        self.columns_of(ROOT).filter(|&column| {
            let Column { kind, guard, .. } = &self.columns[column];
            *kind == ColumnKind::Number { decimals: 0 } && guard.is_none()
        })
    }
}
