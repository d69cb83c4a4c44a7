//! What the constraints demand of the values, in the form that both the validator and the sampler use.

use super::expr::{Expr, Set};
use super::format::{ColumnId, Format, Guard, ROOT, TableId};

#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// The constraints as they are written. A rule's `source` is an index into these.
    pub written: Vec<String>,
    pub comparisons: Vec<Comparison>,
    pub alphabets: Vec<Alphabet>,
    pub sequences: Vec<Sequence>,
    pub graphs: Vec<Graph>,
    /// A total comes after those that it is made of.
    pub totals: Vec<Total>,
}

/// It holds in every row of its `table` that has all of its values.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub source: usize,
    pub table: TableId,
    pub guards: Vec<Guard>,
    pub sides: [Expr; 2],
    pub relation: Relation,
    /// For a bound that the setter wrote, what it says when it is reached, like `N = 10^5`.
    pub at_bound: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    pub source: usize,
    pub letters: ColumnId,
    pub set: Set,
}

/// How the rows within each group of a table relate to each other, by these `columns` together.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub source: usize,
    pub columns: Vec<ColumnId>,
    pub guards: Vec<Guard>,
    pub kind: SequenceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceKind {
    Distinct,
    Sorted,
    Increasing,
    Constant,
}

/// The rows within each group of a table are the edges of a graph.
#[derive(Clone, Debug)]
pub struct Graph {
    pub source: usize,
    pub ends: [ColumnId; 2],
    pub kind: GraphKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GraphKind {
    /// So many vertices, numbered from `first`.
    Connected {
        vertices: Expr,
        first: i64,
    },
    /// No vertex is at more ends of edges than this.
    Degree(Expr),
    Simple,
    Acyclic,
}

/// The sum of a `term` over one group of a `table`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Total {
    pub table: TableId,
    pub term: Expr,
    pub guards: Vec<Guard>,
    /// Like `sum(K)`.
    pub written: String,
    pub decimals: u32,
}

impl Relation {
    pub fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Self::Below => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
        }
    }
}

impl Comparison {
    pub fn has_total(&self) -> bool {
        self.sides.iter().flat_map(Expr::leaves).any(|leaf| matches!(leaf, Expr::Total(_)))
    }
}

impl Rules {
    /// The rules of the constraints with these indices.
    pub fn only(&self, sources: &[usize]) -> Self {
        let mut rules = self.clone();
        rules.comparisons.retain(|rule| sources.contains(&rule.source));
        rules.alphabets.retain(|rule| sources.contains(&rule.source));
        rules.sequences.retain(|rule| sources.contains(&rule.source));
        rules.graphs.retain(|rule| sources.contains(&rule.source));
        rules
    }

    /// The innermost table whose rows an expression depends on.
    pub fn table_of(&self, format: &Format, expr: &Expr) -> TableId {
        let table = |leaf: &Expr| match *leaf {
            Expr::Value(column) | Expr::Among(column, _) => format.table_of(column),
            Expr::Index(table) => table,
            Expr::Total(total) => format.tables[self.totals[total].table].parent,
            Expr::Number(_) | Expr::Binary(..) => ROOT,
        };
        expr.leaves().into_iter().map(table).max().unwrap_or(ROOT)
    }
}
