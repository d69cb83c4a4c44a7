//! What the sampler works out about a description once, before it makes any input.

use super::Sampler;
use crate::input::description::expr::Expr;
use crate::input::description::format::{ColumnId, Format, ROOT, TableId};
use crate::input::description::rules::{
    Comparison, GraphKind, Relation, Rules, SequenceKind, Total,
};

/// The rules on one table, by their indices.
pub struct TablePlan {
    pub columns: Vec<ColumnId>,
    pub children: Vec<TableId>,
    pub all_rules: Vec<usize>,
    /// The comparisons that have to be applied to each row. A plain bound like `A <= N` is left out,
    /// because it narrows the whole column at once.
    pub row_rules: Vec<usize>,
    /// The comparisons that have the table's `i` in them.
    pub indexed_rules: Vec<usize>,
    pub sequences: Vec<usize>,
    pub graphs: Vec<usize>,
    pub totals: Vec<usize>,
    /// Whether each row announces sizes of its own, as the root and a test case do.
    pub has_sizes: bool,
    /// Whether some of its values stand only in some forms of a line.
    pub has_guards: bool,
    /// Whether a rule bounds its values by a value in the row of its parent, or by that row's `i`.
    pub depends_on_parent: bool,
}

/// What a column's values do to the rest of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It says how long an array, a block or a word is, or how many vertices a graph has.
    Size,
    /// It is the upper bound of other values, like the N of `1 <= U <= N`.
    Limit,
    Datum,
}

pub fn roles(format: &Format, rules: &Rules) -> Vec<Role> {
    let mut roles = vec![Role::Datum; format.columns.len()];
    for rule in rules.comparisons.iter().filter(|rule| rule.relation != Relation::Unequal) {
        if rules.table_of(format, &rule.sides[1]) != rule.table {
            rule.sides[1].columns().for_each(|column| roles[column] = Role::Limit);
        }
    }
    let vertices = rules.graphs.iter().filter_map(|graph| match &graph.kind {
        GraphKind::Connected { vertices, .. } => Some(vertices),
        _ => None,
    });
    let lengths = format.tables.iter().map(|table| &table.length).chain(vertices);
    lengths.flat_map(Expr::columns).for_each(|column| roles[column] = Role::Size);
    // The C of `len(S) = C` is a size too.
    for rule in rules.comparisons.iter().filter(|rule| rule.relation == Relation::Equal) {
        let is_size = |side: &Expr| side.shifted_column().is_some_and(|it| roles[it] == Role::Size);
        if rule.sides.iter().any(is_size) {
            rule.sides.iter().flat_map(Expr::columns).for_each(|column| roles[column] = Role::Size);
        }
    }
    roles
}

pub fn tables(format: &Format, rules: &Rules, roles: &[Role]) -> Vec<TablePlan> {
    fn indices<T>(all: &[T], is_kept: impl Fn(&T) -> bool) -> Vec<usize> {
        (0..all.len()).filter(|&index| is_kept(&all[index])).collect()
    }
    let plan = |table| {
        let is_plain_bound = |rule: &Comparison| {
            let is_outer = |side: &Expr| rules.table_of(format, side) != table;
            matches!(&rule.sides, [Expr::Value(_), other] | [other, Expr::Value(_)] if is_outer(other))
                && rule.relation != Relation::Unequal
                && rule.guards.is_empty()
        };
        let has_index = |rule: &Comparison| {
            rule.sides.iter().flat_map(Expr::leaves).any(|leaf| *leaf == Expr::Index(table))
        };
        let is_size = |column| roles[column] == Role::Size && format.letters_of(column).is_none();
        let children: Vec<_> = format.children(table).collect();
        TablePlan {
            columns: format.columns_of(table).collect(),
            all_rules: indices(&rules.comparisons, |rule| rule.table == table),
            row_rules: indices(&rules.comparisons, |rule| {
                rule.table == table && !is_plain_bound(rule)
            }),
            indexed_rules: indices(&rules.comparisons, has_index),
            sequences: indices(&rules.sequences, |rule| format.table_of(rule.columns[0]) == table),
            graphs: indices(&rules.graphs, |rule| format.table_of(rule.ends[0]) == table),
            totals: indices(&rules.totals, |total| total.table == table),
            has_sizes: table == ROOT
                || !children.is_empty() && format.columns_of(table).any(is_size),
            has_guards: format.columns_of(table).any(|it| format.forms_of(it).is_some()),
            depends_on_parent: rules.comparisons.iter().filter(|rule| rule.table == table).any(
                |rule| {
                    let mut leaves = rule.sides.iter().flat_map(Expr::leaves);
                    leaves.any(|leaf| rules.table_of(format, leaf) == format.tables[table].parent)
                },
            ),
            children,
        }
    };
    (0..format.tables.len()).map(plan).collect()
}

impl Sampler {
    /// The kind of the first sequence rule on just these `columns`.
    pub(super) fn sequence_on(&self, columns: &[ColumnId]) -> Option<SequenceKind> {
        self.sequences_on(columns).next()
    }

    pub(super) fn sequences_on(&self, columns: &[ColumnId]) -> impl Iterator<Item = SequenceKind> {
        let rules = self.rules.sequences.iter().filter(move |rule| {
            rule.columns.len() == columns.len()
                && columns.iter().all(|it| rule.columns.contains(it))
        });
        rules.map(|rule| rule.kind)
    }

    /// Whether a rule relates the column's values in different rows, so that none may change alone.
    pub(super) fn is_pinned(&self, column: ColumnId) -> bool {
        self.sequence_on(&[column]).is_some()
            || self.rules.graphs.iter().any(|it| it.ends.contains(&column))
    }

    /// The rules on the rows of a table that can be checked as soon as a row has its own values.
    pub(super) fn checkable_rules(&self, table: TableId) -> impl Iterator<Item = &Comparison> {
        let rules = self.tables[table].row_rules.iter().map(|&rule| &self.rules.comparisons[rule]);
        rules.filter(|rule| !rule.has_total())
    }

    /// Whether the rule `first <= second` or `first < second` is among the constraints.
    pub(super) fn is_ordered(&self, [first, second]: [ColumnId; 2]) -> bool {
        self.rules.comparisons.iter().any(|rule| {
            matches!(rule.relation, Relation::Below | Relation::AtMost)
                && rule.sides.each_ref().map(Expr::shifted_column) == [Some(first), Some(second)]
        })
    }

    /// Whether a column's upper bound is another value, as that of a vertex or of an index is.
    pub(super) fn is_label(&self, column: ColumnId) -> bool {
        let table = self.format().table_of(column);
        self.rules.comparisons.iter().any(|rule| {
            rule.sides[0] == Expr::Value(column)
                && rule.sides[1].columns().any(|bound| self.format().table_of(bound) != table)
        })
    }

    /// Whether what a column may be depends on `i`, or on an earlier column of the same row.
    pub(super) fn follows_its_row(&self, column: ColumnId) -> bool {
        let table = self.format().table_of(column);
        self.checkable_rules(table).filter(|rule| rule.relation != Relation::Unequal).any(|rule| {
            let leaves = Vec::from_iter(rule.sides.iter().flat_map(Expr::leaves));
            let is_earlier = |leaf: &&Expr| match **leaf {
                Expr::Value(other) => other < column && self.format().table_of(other) == table,
                _ => **leaf == Expr::Index(table),
            };
            leaves.contains(&&Expr::Value(column)) && leaves.iter().any(is_earlier)
        })
    }

    /// Whether a column counts rows that have to share a limit, like the T of `sum(N) <= 10^5`.
    pub(super) fn counts_sharers(&self, column: ColumnId) -> bool {
        self.shared_totals(column).next().is_some()
    }

    /// The sums of sizes over the rows that this column counts.
    pub(super) fn shared_totals(&self, column: ColumnId) -> impl Iterator<Item = usize> {
        // `sum(N) + sum(M)` has become one sum, and has left its two parts unused.
        let users = self.rules.comparisons.iter().flat_map(|rule| &rule.sides);
        let users = users.chain(self.rules.totals.iter().map(|total| &total.term));
        let used = users.flat_map(Expr::leaves).filter_map(|leaf| match leaf {
            Expr::Total(total) => Some(*total),
            _ => None,
        });
        used.filter(move |&total| {
            let Total { table, term, .. } = &self.rules.totals[total];
            self.format().tables[*table].length.columns().any(|it| it == column)
                && self.counts_rows(term)
        })
    }

    /// Whether the summand of a total is a size, and not a datum or a count of letters.
    pub(super) fn counts_rows(&self, summand: &Expr) -> bool {
        summand.leaves().into_iter().any(|leaf| match *leaf {
            Expr::Value(column) => self.roles[column] == Role::Size,
            Expr::Total(inner) => self.counts_rows(&self.rules.totals[inner].term),
            _ => false,
        })
    }
}
