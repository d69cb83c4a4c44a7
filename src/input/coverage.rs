//! Which bounds and shapes the tests of a described task have, and which they lack.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::description::format::{ColumnId, ColumnKind, Format, ROOT};
use super::description::rules::{Relation, Rules};
use super::description::union_find::UnionFind;
use super::description::values::{Cursor, Values};
use super::sampler::{SizeClass, Turn};
use super::{Described, Gaps};
use crate::rng::Rng;

/// A shorter array is sorted, or is a path, by chance.
const MIN_ROWS: usize = 5;
/// A shape is taken to be possible in a subtask if it comes up a few times in so many small inputs.
const SAMPLES: usize = 200;
const TIMES_SEEN: usize = 3;
/// A subtask whose arrays stay below this has no full size to speak of.
const MIN_FULL_SIZE: usize = 200;

/// What is measured of one test.
#[derive(Default, Deserialize, Serialize)]
pub struct Coverage {
    /// The bounds that it reaches, like `N = 10^5`.
    bounds: BTreeSet<String>,
    /// For each column and each of its shapes, the most rows that a group with that shape has.
    shapes: BTreeMap<ColumnId, BTreeMap<String, usize>>,
}

/// Stands for any shape at all, and so gives the size of a column's largest group.
const ANY: &str = "";
/// A program that is slow on these is slow only if they are large.
const TIMED_SHAPES: [&str; 7] =
    ["all equal", "ascending", "descending", "one letter", "periodic", "a path", "a star"];

impl Described {
    /// An invalid input covers nothing.
    pub fn coverage(&self, text: &[u8]) -> Coverage {
        let (description, mut bounds) = (&self.description, BTreeSet::new());
        let Ok(values) = description.read(text) else { return Coverage::default() };
        let mut asked = BTreeSet::new();
        for rules in description.subtasks.values() {
            let mut cursor = Cursor::new(&description.format, &rules.totals);
            for (rule, bound) in
                rules.comparisons.iter().filter_map(|it| Some((it, it.at_bound.as_ref()?)))
            {
                let gap = i128::from(rule.relation == Relation::Below);
                let is_reached = |row| {
                    cursor.move_to(&values, rule.table, row);
                    cursor.passes(&values, &rule.guards)
                        && cursor.value(&values, &rule.sides[0]) + gap
                            == cursor.value(&values, &rule.sides[1])
                };
                if asked.insert(bound) && (0..values.rows(rule.table)).any(is_reached) {
                    bounds.insert(bound.clone());
                }
            }
        }
        Coverage { bounds, shapes: shapes(&description.format, &description.rules, &values) }
    }

    /// What a subtask allows and none of these `tests` has.
    pub fn gaps(&self, subtask: u32, tests: &[&Coverage]) -> Gaps {
        let Some(sampler) = self.of_subtasks.get(&subtask) else { return Gaps::default() };
        let (format, rng) = (sampler.format(), &mut Rng::new(0, "possible shapes"));
        let mut bounds = Vec::new();
        for rule in sampler.rules.comparisons.iter().filter(|rule| sampler.can_reach(rule)) {
            let is_new = |bound: &String| {
                !bounds.contains(bound) && tests.iter().all(|it| !it.bounds.contains(bound))
            };
            bounds.extend(rule.at_bound.clone().filter(is_new));
        }
        let (mut seen, mut values_made) = (BTreeMap::<_, usize>::new(), 0);
        for number in 0..SAMPLES {
            let turn = Some(Turn { seed: 0, number });
            let Ok(values) = sampler.sample(SizeClass::UpTo(30), turn, rng) else { break };
            for (column, shapes) in shapes(format, &sampler.rules, &values) {
                shapes.into_keys().for_each(|shape| *seen.entry((column, shape)).or_default() += 1);
            }
            // A subtask of large inputs alone gets as much time, and so fewer samples.
            values_made += values.count();
            if values_made > SAMPLES * 20_000 {
                break;
            }
        }
        let most_rows = |column: &ColumnId, shape: &str| {
            tests
                .iter()
                .filter_map(|test| test.shapes.get(column)?.get(shape))
                .max()
                .copied()
                .unwrap_or(0)
        };
        let mut shapes = Vec::new();
        for ((column, shape), _) in
            seen.iter().filter(|((_, shape), times)| shape != ANY && **times >= TIMES_SEEN)
        {
            let name = subject(format, &sampler.rules, *column, shape);
            match (most_rows(column, shape), most_rows(column, ANY)) {
                (0, _) => shapes.push(format!("{name} {shape}")),
                (rows, full)
                    if full >= MIN_FULL_SIZE
                        && rows < full / 4
                        && TIMED_SHAPES.contains(&shape.as_str()) =>
                {
                    shapes.push(format!("{name} {shape} at full size"))
                }
                _ => {}
            }
        }
        Gaps { bounds, shapes, ..Gaps::default() }
    }
}

/// Like `A`, or `U, V` for the shape of a graph.
fn subject(format: &Format, rules: &Rules, column: ColumnId, shape: &str) -> String {
    let name = |column: ColumnId| format.columns[column].name.as_str();
    match rules.graphs.iter().find(|graph| graph.ends[0] == column) {
        Some(graph) if shape != ANY => graph.ends.map(name).join(", "),
        _ => name(column).into(),
    }
}

fn shapes(
    format: &Format,
    rules: &Rules,
    values: &Values,
) -> BTreeMap<ColumnId, BTreeMap<String, usize>> {
    let mut all = BTreeMap::new();
    for (column, about) in format.columns.iter().enumerate().filter(|(_, it)| it.table != ROOT) {
        let graph = rules.graphs.iter().find(|graph| graph.ends.contains(&column));
        let of_group = |rows: Range<usize>| match (graph, &about.kind) {
            (Some(graph), _) if graph.ends[0] == column => of_graph(
                &values.columns[column][rows.clone()],
                &values.columns[graph.ends[1]][rows],
            ),
            (None, ColumnKind::Letter) => of_word(&values.columns[column][rows]),
            (None, ColumnKind::Number { .. }) if about.is_array || about.guard.is_none() => {
                of_array(&values.columns[column][rows])
            }
            _ => Vec::new(),
        };
        let groups = values.starts[about.table].windows(2).map(|pair| pair[0]..pair[1]);
        let mut most = HashMap::new();
        for rows in groups.filter(|rows| rows.len() >= MIN_ROWS) {
            for (shape, _) in
                of_group(rows.clone()).into_iter().chain([(ANY, true)]).filter(|it| it.1)
            {
                most.entry(shape)
                    .and_modify(|most| *most = rows.len().max(*most))
                    .or_insert(rows.len());
            }
        }
        all.insert(column, most.into_iter().map(|(shape, rows)| (shape.into(), rows)).collect());
    }
    all
}

fn of_array(values: &[i64]) -> Vec<(&'static str, bool)> {
    let mut different = values.to_vec();
    different.sort_unstable();
    different.dedup();
    let is_varied = different.len() > 1;
    vec![
        ("all equal", !is_varied),
        ("with few different values", is_varied && different.len() * 2 <= values.len()),
        ("distinct", different.len() == values.len()),
        ("ascending", is_varied && values.is_sorted()),
        ("descending", is_varied && values.iter().rev().is_sorted()),
        ("in no order", !values.is_sorted() && !values.iter().rev().is_sorted()),
        ("all negative", different[different.len() - 1] < 0),
    ]
}

fn of_word(letters: &[i64]) -> Vec<(&'static str, bool)> {
    // The longest border of each prefix, as in the algorithm of Knuth, Morris and Pratt.
    let mut borders = vec![0; letters.len()];
    for at in 1..letters.len() {
        let mut border = borders[at - 1];
        while border > 0 && letters[border] != letters[at] {
            border = borders[border - 1];
        }
        borders[at] = border + usize::from(letters[border] == letters[at]);
    }
    let period = letters.len() - borders[letters.len() - 1];
    vec![
        ("one letter", period == 1),
        ("periodic", period > 1 && period * 2 <= letters.len()),
        ("a palindrome", period > 1 && letters.iter().eq(letters.iter().rev())),
    ]
}

fn of_graph(from: &[i64], to: &[i64]) -> Vec<(&'static str, bool)> {
    let mut vertices = [from, to].concat();
    vertices.sort_unstable();
    let most_degree = vertices.chunk_by(i64::eq).map(<[i64]>::len).max().unwrap_or(0);
    vertices.dedup();
    let (mut parts, index) =
        (UnionFind::new(vertices.len()), |it: &i64| vertices.partition_point(|other| other < it));
    let joins = from.iter().zip(to).filter(|(from, to)| parts.join(index(from), index(to))).count();
    let (is_connected, has_cycle) = (joins + 1 == vertices.len(), joins < from.len());
    vec![
        ("a path", is_connected && !has_cycle && most_degree <= 2),
        ("a star", !has_cycle && most_degree == from.len()),
        ("disconnected", !is_connected),
        ("with a cycle", has_cycle),
        ("dense", vertices.len() >= MIN_ROWS && from.len() * 4 >= vertices.len() * vertices.len()),
        ("with a loop", from.iter().zip(to).any(|(from, to)| from == to)),
    ]
}
