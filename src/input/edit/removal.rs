//! Taking items out of one dimension of an input, and mending all that refers to them.

use std::collections::HashSet;
use std::ops::Range;

use super::dimension::{Dependents, Dimension, Links, Way};
use super::{Editor, rank};
use crate::input::description::expr::Expr;
use crate::input::description::format::{ColumnId, TableId};
use crate::input::description::union_find::UnionFind;
use crate::input::description::values::{Cursor, Values};

/// The items of a dimension that can go, in the order in which a range of them is taken.
pub struct Removal<'a> {
    editor: Editor<'a>,
    values: &'a Values,
    dimension: Dimension,
    dependents: Dependents,
    /// Each item with the one that takes its place, or for a bracket with its partner.
    order: Vec<(usize, usize)>,
}

impl<'a> Editor<'a> {
    pub fn removal(self, values: &'a Values, dimension: Dimension) -> Removal<'a> {
        let mut dependents = self.dependents(dimension.column);
        if dimension.way == Way::Keep {
            (dependents.labels, dependents.links) = Default::default();
        }
        let mut removal =
            Removal { editor: self, values, dimension, dependents, order: Vec::new() };
        removal.order = removal.find_order().unwrap_or_default();
        removal
    }
}

impl Removal<'_> {
    pub fn items(&self) -> usize {
        self.order.len()
    }

    /// How many items are worth trying to remove at first.
    pub fn longest_part(&self) -> usize {
        if self.dimension.way == Way::SpareEdges { self.items() } else { self.items().div_ceil(2) }
    }

    /// The rows of a `table` that lie within the row of the count.
    fn rows(&self, table: TableId) -> Range<usize> {
        let (format, Dimension { column, row, .. }) = (self.editor.format, self.dimension);
        self.values.rows_within(format, format.table_of(column), row, table)
    }

    fn size(&self) -> usize {
        self.values.columns[self.dimension.column]
            .get(self.dimension.row)
            .map_or(0, |&it| it.max(0) as usize)
    }

    /// The item that the label in this `row` of a column stands for.
    fn item(&self, column: ColumnId, row: usize) -> Option<usize> {
        let &(_, first) = self.dependents.labels.iter().find(|it| it.0 == column)?;
        usize::try_from(self.values.columns[column][row].checked_sub(first)?)
            .ok()
            .filter(|&it| it < self.size())
    }

    fn find_order(&self) -> Option<Vec<(usize, usize)>> {
        let (format, size) = (self.editor.format, Some(self.size()).filter(|&size| size > 0)?);
        let mut own = self.dependents.tables.iter().filter(|it| it.1 == Some(0)).map(|it| it.0);
        match (self.dimension.way, self.dependents.links) {
            (Way::Brackets, _) => {
                let letters = own.find_map(|table| {
                    format.columns_of(table).find(|&it| format.word_of(it).is_some())
                })?;
                let word = &self.values.columns[letters][self.rows(format.table_of(letters))];
                Some(
                    partners(word).filter(|it| it.len() == size)?.into_iter().enumerate().collect(),
                )
            }
            (Way::SpareEdges, _) => {
                let (table, ends) =
                    own.find_map(|table| Some((table, self.editor.connected_edges(table)?)))?;
                let [from, to] = ends.map(|end| &self.values.columns[end][self.rows(table)]);
                let (first, mut parts) = (*from.iter().chain(to).min()?, UnionFind::new(size + 1));
                let vertex = |label: i64| (label.abs_diff(first) as usize).min(size);
                let is_spare = |&edge: &usize| !parts.join(vertex(from[edge]), vertex(to[edge]));
                Some((0..size.min(from.len())).filter(is_spare).map(|edge| (edge, 0)).collect())
            }
            (Way::Contract | Way::Delete, Some(links)) => {
                let (edges, root) = self.graph(links);
                // The first vertex stays, for the others to merge into.
                let skipped = usize::from(self.dimension.way == Way::Contract);
                Some(depth_first(&edges, size, root).split_off(skipped))
            }
            _ => Some((0..size).map(|item| (item, item.saturating_sub(1))).collect()),
        }
    }

    /// The edges between the items, and the root.
    fn graph(&self, links: Links) -> (Vec<[usize; 2]>, usize) {
        match links {
            Links::Edges([from, to]) => {
                let edge = |row| Some([self.item(from, row)?, self.item(to, row)?]);
                (self.rows(self.editor.format.table_of(from)).filter_map(edge).collect(), 0)
            }
            Links::Parents(column, offset) => {
                let (mut edges, mut root) = (Vec::new(), None);
                let rows = self.rows(self.editor.format.table_of(column));
                for (row, child) in rows.zip((-offset).max(0) as usize..self.size()) {
                    match self.item(column, row).filter(|&parent| parent != child) {
                        Some(parent) => edges.push([parent, child]),
                        None => root = root.or(Some(child)),
                    }
                }
                (edges, root.filter(|_| offset == 0).unwrap_or(0))
            }
        }
    }

    /// The input without this range of the items, unless it cannot have its layout then.
    pub fn without(&self, gone: Range<usize>) -> Option<Values> {
        let (Self { editor, dimension, dependents, .. }, size) = (self, self.size());
        let (format, mut stays) = (editor.format, vec![true; size]);
        for &(item, partner) in self.order.get(gone).filter(|gone| !gone.is_empty())? {
            stays[item] = false;
            stays[partner] &= dimension.way != Way::Brackets;
        }
        let (mut renamed, mut left) = (vec![0; size], 0);
        for item in (0..size).filter(|&item| stays[item]) {
            (renamed[item], left) = (left, left + 1);
        }
        self.order
            .iter()
            .filter(|it| !stays[it.0])
            .for_each(|&(item, heir)| renamed[item] = renamed[heir]);

        let mut values = self.values.clone();
        values.columns[dimension.column][dimension.row] = left as i64;
        let mut kept: Vec<_> =
            (0..format.tables.len()).map(|it| vec![true; values.rows(it)]).collect();
        let edges = match dependents.links {
            Some(Links::Edges(ends)) if dimension.way != Way::Shift => Some(ends),
            _ => None,
        };
        for &(table, offset) in &dependents.tables {
            if edges.is_none_or(|[from, _]| format.table_of(from) != table) {
                self.keep_items(table, offset, &stays, &values, &mut kept[table])?;
            }
        }
        for &(column, first) in &dependents.labels {
            let rows = self.rows(format.table_of(column));
            let is_own = dependents.tables.iter().any(|it| it.0 == format.table_of(column));
            let labels = values.columns[column][rows.clone()].iter_mut().zip(rows);
            if is_own && editor.is_distinct(&[column]) {
                rank(
                    labels.filter(|(_, row)| kept[format.table_of(column)][*row]).map(|it| it.0),
                    first,
                );
                continue;
            }
            for (label, row) in labels {
                match self.item(column, row) {
                    Some(item) => *label = first + renamed[item] as i64,
                    None if *label > first => *label -= (size - left) as i64,
                    None => {}
                }
            }
        }
        if let Some(ends) = edges {
            self.keep_edges(ends, &stays, &mut values, &mut kept[format.table_of(ends[0])]);
        }
        self.drop_broken_rows(&values, &mut kept);
        // Children come first, since dropping a row also drops all that is inside it.
        for (table, kept) in kept.iter().enumerate().rev().filter(|(_, kept)| kept.contains(&false))
        {
            values.retain(format, table, kept);
        }
        values.recount(format).then_some(values)
    }

    /// Marks the rows of a `table` whose items go. `values` already has the new count.
    fn keep_items(
        &self,
        table: TableId,
        offset: Option<i64>,
        stays: &[bool],
        values: &Values,
        kept: &mut [bool],
    ) -> Option<()> {
        let format = self.editor.format;
        let (about, mut cursor) = (&format.tables[table], Cursor::new(format, &[]));
        // With N - 1 rows, the first item has none, and nor will the one that becomes the first.
        let mut pattern = stays.to_vec();
        let missing = offset.map_or(0, |offset| (-offset).max(0) as usize).min(stays.len());
        pattern.iter_mut().filter(|stays| **stays).take(missing).for_each(|stays| *stays = false);
        pattern.splice(
            ..missing,
            vec![true; offset.unwrap_or(0).clamp(0, kept.len() as i64) as usize],
        );
        for parent_row in self.rows(about.parent) {
            let rows = self.values.group(table, parent_row);
            if offset.is_some() {
                kept[rows].iter_mut().zip(&pattern).for_each(|(row, stays)| *row = *stays);
            } else if !rows.is_empty() {
                // A length like `2 * N` loses its rows from about the same place as the items.
                cursor.move_to(values, about.parent, parent_row);
                let length = usize::try_from(cursor.value(values, &about.length))
                    .ok()
                    .filter(|&it| it <= rows.len())?;
                let start =
                    (stays.iter().position(|stays| !stays)? * rows.len() / stays.len()).min(length);
                kept[rows.start + start..rows.end - (length - start)].fill(false);
            }
        }
        Some(())
    }

    /// Marks the edges that lose an end, or that would become loops or second copies.
    fn keep_edges(
        &self,
        ends: [ColumnId; 2],
        stays: &[bool],
        values: &mut Values,
        kept: &mut [bool],
    ) {
        let rows = self.rows(self.editor.format.table_of(ends[0]));
        let is_whole = |&row: &usize| {
            ends.iter().all(|&end| self.item(end, row).is_none_or(|item| stays[item]))
        };
        let pair = |values: &Values, row: usize| {
            let [from, to] = ends.map(|end| values.columns[end][row]);
            [from.min(to), from.max(to)]
        };
        let is_ascending =
            rows.clone().all(|row| self.values.columns[ends[0]][row] == pair(self.values, row)[0]);
        let mut present: HashSet<_> =
            rows.clone().filter(is_whole).map(|row| pair(values, row)).collect();
        for row in rows.filter(|row| !is_whole(row)) {
            let [low, high] = pair(values, row);
            kept[row] =
                self.dimension.way == Way::Contract && low != high && present.insert([low, high]);
            if is_ascending {
                (values.columns[ends[0]][row], values.columns[ends[1]][row]) = (low, high);
            }
        }
    }

    /// Marks the rows, such as queries with `L < R`, whose labels no longer meet their rules.
    fn drop_broken_rows(&self, values: &Values, kept: &mut [Vec<bool>]) {
        let Editor { format, rules } = self.editor;
        let mut cursor = Cursor::new(format, &[]);
        for rule in rules.comparisons.iter().filter(|rule| !rule.has_total()) {
            let is_label =
                |side: &Expr| self.dependents.labels.iter().any(|it| *side == Expr::Value(it.0));
            let has_own_count = !self.dependents.tables.iter().any(|it| it.0 == rule.table)
                && rule.table != format.table_of(self.dimension.column);
            for row in
                self.rows(rule.table).filter(|_| has_own_count && rule.sides.iter().all(is_label))
            {
                cursor.move_to(values, rule.table, row);
                kept[rule.table][row] &= cursor.holds(values, rule);
            }
        }
    }
}

/// Every vertex with its parent, in preorder, so that a range of them is a few connected pieces. The
/// first vertex of a later component gets the vertex before it.
fn depth_first(edges: &[[usize; 2]], size: usize, root: usize) -> Vec<(usize, usize)> {
    let mut neighbours = vec![Vec::new(); size];
    for &[one, other] in edges {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    let (mut order, mut is_seen) = (Vec::<(usize, usize)>::new(), vec![false; size]);
    for root in [root].into_iter().chain(0..size) {
        let mut stack = vec![(root, order.last().map_or(root, |last| last.0))];
        while let Some((vertex, parent)) = stack.pop() {
            if !std::mem::replace(&mut is_seen[vertex], true) {
                order.push((vertex, parent));
                stack.extend(neighbours[vertex].iter().map(|&next| (next, vertex)));
            }
        }
    }
    order
}

/// If the word is a balanced sequence of brackets, the place of each one's partner.
fn partners(word: &[i64]) -> Option<Vec<usize>> {
    let (mut partners, mut open) = (vec![0; word.len()], Vec::new());
    for (at, &letter) in word.iter().enumerate() {
        match letter as u8 {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => {
                let partner = open.pop()?;
                (partners[at], partners[partner]) = (partner, at);
            }
            _ => return None,
        }
    }
    open.is_empty().then_some(partners)
}
