//! Holding the values of an input to the rules, and saying where they break one.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;

use super::expr::{Expr, contains};
use super::format::{ColumnId, Format, ROOT};
use super::rules::{Alphabet, Comparison, Graph, GraphKind, Rules, Sequence, SequenceKind};
use super::union_find::UnionFind;
use super::values::{Cursor, Values};
use crate::config::formula::with_decimals;
use crate::text::clip;
use crate::text::units::grouped;

/// A rule that an input breaks.
pub struct Breach {
    /// The index of the constraint among those that are written.
    pub source: usize,
    /// The column and the row of the value at which it shows, if there is such a value.
    place: Option<(ColumnId, usize)>,
    /// Like `L = 5 and R = 2`.
    facts: String,
}

impl Breach {
    /// Like ``line 3 breaks `1 <= L <= R <= N`: L = 5 and R = 2``.
    pub fn explain(&self, format: &Format, rules: &Rules, values: &Values) -> String {
        let line = self.place.map(|(column, row)| format.line_of(values, column, row));
        let subject = line.map_or("the input".into(), |line| format!("line {line}"));
        format!("{subject} breaks {}", self.without_line(rules))
    }

    pub fn without_line(&self, rules: &Rules) -> String {
        format!("`{}`: {}", rules.written[self.source], self.facts)
    }
}

impl Rules {
    /// Checks the rules of the constraints from the index `first` on.
    pub fn check(&self, format: &Format, values: &Values, first: usize) -> Result<(), Breach> {
        let (checker, cursor) =
            (Checker { format, rules: self, values }, &mut Cursor::new(format, &self.totals));
        // The sizes come first. They are the likeliest cause, and graphs rely on their bounds.
        for table in 0..format.tables.len() {
            for rule in self.comparisons.iter().filter(|it| it.table == table && it.source >= first)
            {
                cursor
                    .for_each_group(values, table, |at, rows| checker.comparison(rule, at, rows))?;
            }
        }
        for rule in self.alphabets.iter().filter(|it| it.source >= first) {
            checker.alphabet(rule, cursor)?;
        }
        for rule in self.sequences.iter().filter(|it| it.source >= first) {
            let table = format.table_of(rule.columns[0]);
            cursor.for_each_group(values, table, |at, rows| checker.sequence(rule, at, rows))?;
        }
        for rule in self.graphs.iter().filter(|it| it.source >= first) {
            let table = format.table_of(rule.ends[0]);
            cursor.for_each_group(values, table, |at, rows| checker.graph(rule, at, rows))?;
        }
        Ok(())
    }

    /// For an input that could be read only in part: a broken rule on the single values that were read.
    pub fn check_start(&self, format: &Format, values: &Values) -> Result<(), Breach> {
        let is_read = |leaf: &Expr| match leaf {
            Expr::Value(column) => !values.columns[*column].is_empty(),
            _ => matches!(leaf, Expr::Number(_)),
        };
        let is_complete = |rule: &&Comparison| {
            rule.table == ROOT && rule.sides.iter().flat_map(Expr::leaves).all(is_read)
        };
        let (checker, cursor) =
            (Checker { format, rules: self, values }, &mut Cursor::new(format, &[]));
        let mut rules = self.comparisons.iter().filter(is_complete);
        rules.try_for_each(|rule| checker.comparison(rule, cursor, 0..1))
    }
}

struct Checker<'a> {
    format: &'a Format,
    rules: &'a Rules,
    values: &'a Values,
}

impl Checker<'_> {
    fn comparison(
        &self,
        rule: &Comparison,
        at: &mut Cursor,
        rows: Range<usize>,
    ) -> Result<(), Breach> {
        let Self { format, rules, values } = *self;
        let is_own = |column: ColumnId| format.table_of(column) == rule.table;
        // Most rules are bounds, whose other side needs to be worked out only once.
        let is_bound = |bound: &Expr| {
            rows.len() > 16 && rule.guards.is_empty() && rules.table_of(format, bound) != rule.table
        };
        let broken = match &rule.sides {
            [Expr::Value(column), bound] if is_own(*column) && is_bound(bound) => {
                let (bound, column) = (at.value(values, bound), &values.columns[*column]);
                column[rows.clone()].iter().position(|&it| !rule.relation.holds(it.into(), bound))
            }
            [bound, Expr::Value(column)] if is_own(*column) && is_bound(bound) => {
                let (bound, column) = (at.value(values, bound), &values.columns[*column]);
                column[rows.clone()].iter().position(|&it| !rule.relation.holds(bound, it.into()))
            }
            _ => rows.clone().position(|row| {
                at.rows[rule.table] = row;
                !at.holds(values, rule)
            }),
        };
        let Some(offset) = broken else { return Ok(()) };
        at.rows[rule.table] = rows.start + offset;
        let mut facts = Vec::new();
        for leaf in rule.sides.iter().flat_map(Expr::leaves) {
            let (name, decimals) = match *leaf {
                Expr::Value(column) if format.letters_of(column).is_some() => {
                    (format!("len({})", self.name(column, at)), 0)
                }
                Expr::Value(column) => (self.name(column, at), format.decimals(column)),
                Expr::Index(_) => ("i".into(), 0),
                Expr::Total(total) => {
                    (rules.totals[total].written.clone(), rules.totals[total].decimals)
                }
                Expr::Among(..) => ("the count".into(), 0),
                Expr::Number(_) | Expr::Binary(..) => continue,
            };
            let fact = format!("{name} = {}", with_decimals(at.value(values, leaf), decimals));
            facts.extend((!facts.contains(&fact)).then_some(fact));
        }
        let columns = rule.sides.iter().flat_map(Expr::columns);
        let last = columns.filter(|&it| is_own(it) && !format.columns[it].name.is_empty()).max();
        let place = last.map(|column| (column, rows.start + offset));
        Err(Breach { source: rule.source, place, facts: facts.join(" and ") })
    }

    /// Like `N`, or `A[3]` for the third element of an array.
    fn name(&self, column: ColumnId, at: &mut Cursor) -> String {
        let about = &self.format.columns[column];
        match about.is_array {
            true => format!("{}[{}]", about.name, at.value(self.values, &Expr::Index(about.table))),
            false => about.name.clone(),
        }
    }

    /// Like `X = 1 and Y = 2`, for this `row` of the current group.
    fn show(&self, columns: &[ColumnId], row: usize, at: &mut Cursor) -> String {
        let Self { format, values, .. } = *self;
        let mut show = |&column: &ColumnId| {
            at.rows[format.table_of(column)] = row;
            let value = values.columns[column][row];
            let text = |letters: &[i64]| {
                let bytes = Vec::from_iter(letters.iter().take(200).map(|&letter| letter as u8));
                format!("{:?}", clip(&String::from_utf8_lossy(&bytes), 40))
            };
            match format.letters_of(column) {
                Some(letters) => format!(
                    "{} = {}",
                    self.name(column, at),
                    text(values.word(format, letters, row))
                ),
                None if format.word_of(column).is_some() => {
                    let number = at.value(values, &Expr::Index(format.table_of(column)));
                    format!(
                        "letter {} of {} is {}",
                        grouped(number),
                        format.columns[column].name,
                        text(&[value])
                    )
                }
                None => format!(
                    "{} = {}",
                    self.name(column, at),
                    with_decimals(value.into(), format.decimals(column))
                ),
            }
        };
        columns.iter().map(&mut show).collect::<Vec<_>>().join(" and ")
    }

    /// A breach at this `row`, of which `remark` says more.
    fn breach(
        &self,
        source: usize,
        columns: &[ColumnId],
        row: usize,
        at: &mut Cursor,
        remark: &str,
    ) -> Breach {
        let facts = self.show(columns, row, at) + remark;
        let column = self.format.word_of(columns[0]).unwrap_or(columns[0]);
        Breach { source, place: Some((column, at.rows[self.format.table_of(column)])), facts }
    }

    fn alphabet(&self, rule: &Alphabet, at: &mut Cursor) -> Result<(), Breach> {
        let letters = &self.values.columns[rule.letters];
        let Some(row) = letters.iter().position(|&it| !contains(rule.set, it)) else {
            return Ok(());
        };
        at.move_to(self.values, self.format.table_of(rule.letters), row);
        Err(self.breach(rule.source, &[rule.letters], row, at, ""))
    }

    fn sequence(&self, rule: &Sequence, at: &mut Cursor, rows: Range<usize>) -> Result<(), Breach> {
        let Self { format, values, .. } = *self;
        let is_present = |&row: &usize| {
            at.rows[format.table_of(rule.columns[0])] = row;
            at.passes(values, &rule.guards)
        };
        let mut rows: Vec<_> = rows.filter(is_present).collect();
        let compare = |one: usize, other: usize| {
            let orders = rule.columns.iter().map(|&column| match format.letters_of(column) {
                Some(letters) => {
                    values.word(format, letters, one).cmp(values.word(format, letters, other))
                }
                None => values.columns[column][one].cmp(&values.columns[column][other]),
            });
            orders.fold(Ordering::Equal, Ordering::then)
        };
        if rule.kind == SequenceKind::Distinct {
            // Sorting plain numbers is several times faster, and nearly every input passes.
            let mut firsts =
                Vec::from_iter(rows.iter().map(|&row| values.columns[rule.columns[0]][row]));
            firsts.sort_unstable();
            if firsts.windows(2).all(|pair| pair[0] != pair[1]) {
                return Ok(());
            }
            rows.sort_by(|&one, &other| compare(one, other));
        }
        let allows = |order: Ordering| match rule.kind {
            SequenceKind::Distinct | SequenceKind::Increasing => order.is_lt(),
            SequenceKind::Sorted => order.is_le(),
            SequenceKind::Constant => order.is_eq(),
        };
        let broken = rows.windows(2).filter(|pair| !allows(compare(pair[0], pair[1])));
        let Some(pair) = broken.min_by_key(|pair| pair[1]) else { return Ok(()) };
        let remark = format!(", after {}", self.show(&rule.columns, pair[0], at));
        Err(self.breach(rule.source, &rule.columns, pair[1], at, &remark))
    }

    fn graph(&self, rule: &Graph, at: &mut Cursor, rows: Range<usize>) -> Result<(), Breach> {
        let [from, to] = rule.ends.map(|end| &self.values.columns[end][rows.clone()]);
        let edges = Vec::from_iter(from.iter().zip(to).map(|(&from, &to)| [from, to]));
        let found = match &rule.kind {
            GraphKind::Simple => loop_or_twin(&edges),
            GraphKind::Degree(most) => {
                let (most, mut degrees) = (at.value(self.values, most), HashMap::new());
                let mut ends = edges.iter().flatten().enumerate();
                let crowded = ends.find(|(_, vertex)| {
                    *degrees.entry(**vertex).and_modify(|it| *it += 1).or_insert(1) > most
                });
                crowded.map(|(end, vertex)| {
                    (end / 2, format!(", one edge too many at the vertex {vertex}"))
                })
            }
            GraphKind::Acyclic => {
                edge_on_cycle(&edges).map(|edge| (edge, ", an edge on a cycle".into()))
            }
            GraphKind::Connected { vertices, first } => {
                let vertices = at.value(self.values, vertices).max(0) as usize;
                let Some((vertex, spare)) = unreached(&edges, vertices, *first) else {
                    return Ok(());
                };
                let remark = format!(
                    ", an edge that closes a cycle, while no path joins the vertices {first} and {vertex}"
                );
                Some((spare, remark))
            }
        };
        let Some((edge, remark)) = found else { return Ok(()) };
        Err(self.breach(rule.source, &rule.ends, rows.start + edge, at, &remark))
    }
}

/// The index of an edge that keeps the graph from being simple, and what is wrong with it.
fn loop_or_twin(edges: &[[i64; 2]]) -> Option<(usize, String)> {
    if let Some(edge) = edges.iter().position(|[from, to]| from == to) {
        return Some((edge, ", an edge from a vertex to itself".into()));
    }
    let keyed =
        edges.iter().enumerate().map(|(edge, &[from, to])| ([from.min(to), from.max(to)], edge));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable();
    let twins = keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    Some((twins.map(|pair| pair[1].1).min()?, ", which an earlier edge joins already".into()))
}

/// A vertex that no path joins to the `first`, and the index of an edge that closes a cycle. There is
/// such an edge, because another rule has seen to it that there are enough edges for a tree.
fn unreached(edges: &[[i64; 2]], vertices: usize, first: i64) -> Option<(i64, usize)> {
    let (mut parts, mut spare) = (UnionFind::new(vertices), None);
    for (index, edge) in edges.iter().enumerate() {
        if !parts.join((edge[0] - first) as usize, (edge[1] - first) as usize) {
            spare = spare.or(Some(index));
        }
    }
    let apart = (1..vertices).find(|&vertex| parts.leader(vertex) == vertex)?;
    Some((first + apart as i64, spare?))
}

/// Takes away the vertices that no edge leads to, again and again. Each vertex that stays has an edge
/// from another that stays, so going back along those edges ends up on a cycle.
fn edge_on_cycle(edges: &[[i64; 2]]) -> Option<usize> {
    let mut numbers = HashMap::new();
    let mut number = |label| {
        let next = numbers.len();
        *numbers.entry(label).or_insert(next)
    };
    let edges: Vec<_> = edges.iter().map(|edge| edge.map(&mut number)).collect();
    let (mut targets, mut incoming) = (vec![Vec::new(); numbers.len()], vec![0; numbers.len()]);
    for &[from, to] in &edges {
        targets[from].push(to);
        incoming[to] += 1;
    }
    let mut free = Vec::from_iter((0..incoming.len()).filter(|&vertex| incoming[vertex] == 0));
    while let Some(vertex) = free.pop() {
        for &target in &targets[vertex] {
            incoming[target] -= 1;
            free.extend((incoming[target] == 0).then_some(target));
        }
    }
    let staying = edges.iter().enumerate().filter(|(_, [from, _])| incoming[*from] > 0);
    let edge_to: HashMap<_, _> = staying.map(|(edge, [_, to])| (*to, edge)).collect();
    let start = *edge_to.values().min()?;
    Some((0..edge_to.len()).fold(start, |edge, _| edge_to[&edges[edge][0]]))
}
