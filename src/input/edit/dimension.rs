//! The directions in which an input can be made smaller.
//!
//! A number like N stands for the *items* 0 to N - 1: elements, rows, letters or vertices. The arrays
//! and blocks whose length depends on N have a row for each item. Other values may be *labels* of
//! items, like the ends of an edge or of a range, and those must follow when items go.

use super::Editor;
use crate::input::description::expr::Expr;
use crate::input::description::format::{ColumnId, ColumnKind, TableId};
use crate::input::description::rules::{Comparison, GraphKind, Relation, SequenceKind};
use crate::input::description::values::Values;

/// A larger number that is the length of nothing is not taken for a number of vertices.
const MAX_ITEMS: i64 = 30_000_000;
/// Of a count that stands in a block, only so many of the largest are dimensions.
const MAX_PER_COLUMN: usize = 40;

/// One count of an input, and a way to lower it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dimension {
    pub column: ColumnId,
    pub row: usize,
    pub(super) way: Way,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Way {
    /// A label of an item that goes becomes that of the item before it, which keeps `L <= R`.
    Shift,
    /// A vertex merges into a neighbour, which keeps a tree a tree and a graph connected.
    Contract,
    /// A vertex takes its edges with it.
    Delete,
    /// Only edges that close a cycle go, which keeps a graph connected.
    SpareEdges,
    /// A bracket takes its partner with it.
    Brackets,
    /// The labels stay as they are, in case they only look like labels.
    Keep,
}

/// What depends on one count.
pub(super) struct Dependents {
    /// The tables that have a row for each item. Where the length is the count plus a number, that
    /// number is given.
    pub tables: Vec<(TableId, Option<i64>)>,
    /// The columns of labels, each with the label of item 0.
    pub labels: Vec<(ColumnId, i64)>,
    pub links: Option<Links>,
}

/// How the items form a graph.
#[derive(Clone, Copy)]
pub(super) enum Links {
    Edges([ColumnId; 2]),
    /// Each item's row names its parent. The table has this many rows more than there are items.
    Parents(ColumnId, i64),
}

impl Editor<'_> {
    /// The dimensions of an input, the outer ones first.
    pub fn dimensions(self, values: &Values) -> Vec<Dimension> {
        let (format, mut all) = (self.format, Vec::new());
        for (column, about) in format.columns.iter().enumerate() {
            let Dependents { tables, labels, links } = &self.dependents(column);
            let is_tied = self.rules.comparisons.iter().any(|rule| {
                rule.relation == Relation::Equal
                    && rule.sides.contains(&Expr::Value(column))
                    && format.letters_of(column).is_some()
            });
            if is_tied || tables.is_empty() && labels.is_empty() {
                continue;
            }
            let is_connected = |table| self.connected_edges(table).is_some();
            let ways: &[Way] = match *links {
                Some(Links::Edges([from, _])) if is_connected(format.table_of(from)) => {
                    &[Way::Contract]
                }
                Some(Links::Edges([from, _]))
                    if self.rules.graphs.iter().any(|it| it.ends[0] == from) =>
                {
                    &[Way::Delete, Way::Contract]
                }
                Some(Links::Edges(_)) => &[Way::Shift, Way::Delete],
                Some(Links::Parents(..)) => &[Way::Contract, Way::Shift],
                None if tables.iter().any(|&(table, _)| is_connected(table)) => &[Way::SpareEdges],
                None => &[Way::Brackets, Way::Shift],
            };
            let keep = (!labels.is_empty() && !tables.is_empty() && ways[0] != Way::SpareEdges)
                .then_some(Way::Keep);
            let counts = &values.columns[column];
            let mut rows = Vec::from_iter(
                (0..counts.len()).filter(|&row| (1..=MAX_ITEMS).contains(&counts[row])),
            );
            rows.sort_by_key(|&row| std::cmp::Reverse(counts[row]));
            for &row in rows.iter().take(MAX_PER_COLUMN).filter(|_| format.decimals(column) == 0) {
                let depth = format.lineage(about.table).count();
                all.extend(
                    ways.iter().chain(&keep).map(|&way| (depth, Dimension { column, row, way })),
                );
            }
        }
        // Without its spare edges a graph is a tree, whose vertices are far easier to remove.
        all.sort_by_key(|(depth, it)| (*depth, it.way != Way::SpareEdges));
        all.into_iter().map(|(_, dimension)| dimension).collect()
    }

    /// The columns of a table's edges, if they have to be connected.
    pub(super) fn connected_edges(self, table: TableId) -> Option<[ColumnId; 2]> {
        let connected =
            self.rules.graphs.iter().filter(|it| matches!(it.kind, GraphKind::Connected { .. }));
        connected.map(|graph| graph.ends).find(|ends| self.format.table_of(ends[0]) == table)
    }

    pub(super) fn is_distinct(self, columns: &[ColumnId]) -> bool {
        self.rules
            .sequences
            .iter()
            .any(|rule| rule.kind == SequenceKind::Distinct && rule.columns == columns)
    }

    pub(super) fn dependents(self, count: ColumnId) -> Dependents {
        let Self { format, rules } = self;
        let offset = |length: &Expr| length.offset_from(&Expr::Value(count));
        let mut tables = Vec::new();
        for (table, about) in format.tables.iter().enumerate() {
            // The letters of a word follow the C of `len(S) = C`.
            let tie = |rule: &Comparison| match &rule.sides {
                [word, other] | [other, word] if *word == about.length => {
                    offset(other).filter(|_| rule.relation == Relation::Equal)
                }
                _ => None,
            };
            if about.length.columns().any(|column| column == count) {
                tables.push((table, offset(&about.length)));
            } else if about.length.columns().any(|column| format.letters_of(column).is_some()) {
                tables.extend(rules.comparisons.iter().find_map(tie).map(|tie| (table, Some(tie))));
            }
        }
        let mut labels: Vec<(ColumnId, i64)> = Vec::new();
        // The second pass finds the L of `L <= R <= N`.
        for rule in [&rules.comparisons; 2].into_iter().flatten() {
            let (&[Expr::Value(column), ref bound], Relation::Below | Relation::AtMost) =
                (&rule.sides, rule.relation)
            else {
                continue;
            };
            let (strictness, table) =
                (i64::from(rule.relation == Relation::Below), format.table_of(column));
            let own_offset = tables.iter().find(|it| it.0 == table).and_then(|it| it.1);
            let by_count = offset(bound).map(|offset| offset - strictness + 1);
            let by_index = bound
                .offset_from(&Expr::Index(table))
                .zip(own_offset)
                .map(|(a, b)| a + b - strictness + 2);
            let by_label = labels.iter().find(|it| *bound == Expr::Value(it.0)).map(|it| it.1);
            let is_new = !labels.iter().any(|it| it.0 == column)
                && format.columns[column].kind == ColumnKind::Number { decimals: 0 }
                && format.encloses(format.table_of(count), table)
                && !self.is_count(column);
            labels.extend(
                by_count.or(by_index).or(by_label).filter(|_| is_new).map(|first| (column, first)),
            );
        }
        labels.sort_unstable();
        let is_label = |column: &ColumnId| labels.iter().any(|it| it.0 == *column);
        let is_listed = |column: ColumnId| {
            let about = &format.columns[column];
            about.guard.is_none()
                && about.table != format.table_of(count)
                && format.tables[about.table].parent == format.table_of(count)
        };
        let declared =
            rules.graphs.iter().map(|graph| graph.ends).find(|ends| ends.iter().all(is_label));
        let parents = labels.iter().find_map(|&(column, _)| {
            let offset = tables.iter().find(|it| it.0 == format.table_of(column))?.1?;
            let is_alone =
                labels.iter().filter(|it| format.table_of(it.0) == format.table_of(column)).count()
                    == 1;
            (is_alone && is_listed(column) && !self.is_distinct(&[column]))
                .then_some(Links::Parents(column, offset))
        });
        let mut pairs = labels.windows(2).map(|pair| [pair[0].0, pair[1].0]);
        let pair = pairs.find(|&[from, to]| {
            let table = format.table_of(from);
            table == format.table_of(to)
                && is_listed(from)
                && is_listed(to)
                && !tables.iter().any(|it| it.0 == table)
        });
        let links = declared
            .filter(|ends| is_listed(ends[0]))
            .map(Links::Edges)
            .or(parents)
            .or(pair.map(Links::Edges));
        Dependents { tables, labels, links }
    }
}
