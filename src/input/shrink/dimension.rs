//! Lowering one number of a header, together with all that it announces and all that refers to it.
//!
//! The number N stands for the items 0 to N - 1: elements, rows, columns or vertices. Other numbers
//! may be their *labels*, like the ends of an edge or of a range. Those must follow when items go.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;
use std::rc::Rc;

use super::graph::Graph;
use super::structure::{
    Count, Kind, Line, Place, Section, Text, Token, Width, number, partners, token_of,
};

/// A larger number that announces nothing is not taken for a number of vertices.
const MAX_VERTICES: i64 = 2_000_000;

pub struct Dimension {
    sections: Rc<[Section]>,
    pub place: Place,
    size: usize,
    labels: Option<Labels>,
}

#[derive(Clone, Copy, Hash)]
struct Labels {
    /// The label of item 0.
    base: i64,
    /// The first of the two columns of rows that hold labels. `None` if any number may be one.
    column: Option<usize>,
    mending: Mending,
}

/// What becomes of the label of an item that goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mending {
    /// It becomes that of the item before, which keeps `l <= r`.
    Shift,
    /// The arrays are permutations, and are numbered afresh.
    Rank,
    /// The vertex merges into a neighbour, which keeps a tree a tree and a graph connected.
    Contract,
    /// The vertex takes its edges with it.
    Delete,
}

impl Dimension {
    /// For one guess at the structure; the simplest first.
    pub fn all(text: &Text, sections: Vec<Section>) -> Vec<Self> {
        let sections: Rc<[_]> = sections.into();
        let is_wide = |section: &Section| {
            matches!(section.kind, Kind::Rows(..))
                && text.0[section.lines()].iter().any(|row| row.len() > 2)
        };
        let columns = [Some(0), Some(1), None];
        let columns =
            columns.into_iter().filter(|&it| it != Some(1) || sections.iter().any(is_wide));
        let (mut plain, mut labelled, mut last) = (Vec::new(), Vec::new(), Vec::new());
        for (place, value) in text.header_numbers(&sections) {
            let Some(size) = (1..=MAX_VERTICES).contains(&value).then_some(value as usize) else {
                continue;
            };
            let with = |labels| Self { sections: sections.clone(), place, size, labels };
            let announces =
                sections.iter().flat_map(Section::counts).any(|count| count.place == place);
            let graphs = [1, 0].map(|base| (base, with(None).graph(text, base)));
            let is_tree = |graph: &Graph| graph.edges.len() + 1 == size;
            let has_tree = graphs.iter().flat_map(|(_, graph)| graph).any(is_tree);
            // A tree is seldom valid without some of its rows, so that is tried last.
            if has_tree { &mut last } else { &mut plain }.extend(announces.then(|| with(None)));
            let has_any_graph = graphs.iter().any(|(_, graph)| graph.is_some());
            for &(base, ref graph) in &graphs {
                let has_graph = graph.is_some();
                let mendings = [
                    (Mending::Contract, has_graph),
                    (Mending::Delete, has_graph),
                    (Mending::Shift, has_graph || announces && !has_any_graph),
                    (Mending::Rank, announces),
                ];
                for (mending, _) in mendings.into_iter().filter(|&(_, fits)| fits) {
                    let columns =
                        columns.clone().take(if mending == Mending::Rank { 1 } else { 3 });
                    labelled
                        .extend(columns.map(|column| with(Some(Labels { base, column, mending }))));
                }
            }
        }
        plain.into_iter().chain(labelled).chain(last).collect()
    }

    pub fn identity(&self) -> impl Hash {
        (Vec::from_iter(self.sections.iter().map(|section| section.kind)), self.place, self.labels)
    }

    /// A graph's first vertex stays, for the others to merge into.
    pub fn items(&self) -> usize {
        self.size - usize::from(self.mends(Mending::Contract))
    }

    fn mends(&self, mending: Mending) -> bool {
        self.labels.is_some_and(|labels| labels.mending == mending)
    }

    fn item(&self, token: &[u8], base: i64) -> Option<usize> {
        usize::try_from(number(token)?.checked_sub(base)?).ok().filter(|&item| item < self.size)
    }

    /// The first rows that begin with two labels each, or else an array of parents.
    fn graph(&self, text: &Text, base: i64) -> Option<Graph> {
        let listed = self.sections.iter().enumerate().find_map(|(index, section)| {
            let Kind::Rows(_, None) = section.kind else { return None };
            let edge =
                |row: &Line| Some([self.item(row.first()?, base)?, self.item(row.get(1)?, base)?]);
            let edges = text.0[section.lines()].iter().map(edge).collect::<Option<_>>()?;
            Some(Graph { rows: Some(index), edges, root: 0 })
        });
        listed.or_else(|| {
            self.sections.iter().enumerate().find_map(|(index, section)| {
                let Kind::Array(Count { place, offset: offset @ (-1 | 0) }) = section.kind else {
                    return None;
                };
                let parents =
                    text.0[section.lines().start].iter().zip(offset.unsigned_abs() as usize..);
                let (mut edges, mut roots) =
                    (Vec::new(), Vec::from_iter((offset < 0).then_some(0)));
                for (parent, child) in parents.take(if place == self.place && place.0 != index {
                    usize::MAX
                } else {
                    0
                }) {
                    match self.item(parent, base).filter(|&parent| parent != child) {
                        Some(parent) => edges.push([parent, child]),
                        None => roots.push(child),
                    }
                }
                (roots.len() == 1 && !edges.is_empty()).then(|| Graph {
                    rows: None,
                    edges,
                    root: roots[0],
                })
            })
        })
    }

    pub fn without<'a>(&self, mut text: Text<'a>, gone: Range<usize>) -> Option<Text<'a>> {
        let is_graph = self.mends(Mending::Contract) || self.mends(Mending::Delete);
        let graph =
            self.labels.filter(|_| is_graph).and_then(|labels| self.graph(&text, labels.base));
        // Each item with the one that takes its place. In a depth-first order, a range of vertices
        // is a few connected pieces.
        let order = match &graph {
            Some(graph) => graph.depth_first(self.size),
            None => (0..self.size).map(|item| (item, item.saturating_sub(1))).collect(),
        };
        let mut stays = vec![true; self.size];
        let first = self.size - self.items();
        order[first..][gone.clone()].iter().for_each(|&(item, _)| stays[item] = false);
        let brackets = self.sections.iter().find_map(|section| {
            let is_own = section.kind == Kind::Word(Count { place: self.place, offset: 0 });
            is_own.then(|| partners(&text.0[section.lines().start][0]))?
        });
        if let Some(partners) = brackets.filter(|_| graph.is_none()) {
            gone.clone().for_each(|item| stays[partners[item]] = false);
        }
        let mut renamed = vec![0; self.size];
        (0..self.size)
            .filter(|&item| stays[item])
            .zip(0..)
            .for_each(|(item, new)| renamed[item] = new);
        for &(item, heir) in order.iter().filter(|(item, _)| !stays[*item]) {
            renamed[item] = renamed[heir];
        }
        let size = stays.iter().filter(|&&stays| stays).count();
        let removal = Removal { dimension: self, stays, renamed, size };

        let mut is_row_kept = vec![true; text.0.len()];
        for (index, section) in self.sections.iter().enumerate() {
            let lines = &mut text.0[section.lines()];
            match graph.as_ref().filter(|graph| graph.rows == Some(index)) {
                Some(graph) => removal.mend_edges(graph, lines, &mut is_row_kept[section.lines()]),
                None => {
                    removal.mend(index, graph.as_ref(), lines, &mut is_row_kept[section.lines()])
                }
            }
        }
        let mut counts = vec![(self.place, removal.size as i64)];
        for section in self.sections.iter() {
            if let Kind::Rows(Count { place, offset }, _) = section.kind {
                let kept = is_row_kept[section.lines()].iter().filter(|&&is_kept| is_kept).count();
                counts.push((place, kept as i64 - offset));
            }
        }
        for &(place, value) in &counts {
            // Two things that one number announces must have lost alike.
            if counts.iter().any(|other| other.0 == place && other.1 != value) {
                return None;
            }
            text.0[self.sections[place.0].lines().start][place.1] = token_of(value);
        }
        retain(&mut text.0, is_row_kept);
        Some(text)
    }
}

/// Which items go, and the new number of each or of the one that takes its place.
struct Removal<'a> {
    dimension: &'a Dimension,
    stays: Vec<bool>,
    renamed: Vec<usize>,
    size: usize,
}

impl Removal<'_> {
    /// For each entry of something with this `count`, whether it stays.
    fn kept(&self, count: Count) -> Vec<bool> {
        if count.place != self.dimension.place {
            return Vec::new();
        }
        let mut kept = self.stays.clone();
        match count.offset {
            // The first item has no entry, and nor will the one that becomes the first.
            -1 => {
                kept.iter_mut().filter(|stays| **stays).take(1).for_each(|stays| *stays = false);
                kept.remove(0);
            }
            1 => kept.insert(0, true),
            _ => {}
        }
        kept
    }

    fn relabel(&self, tokens: &mut [Token]) {
        let Some(Labels { base, .. }) = self.dimension.labels else { return };
        for token in tokens {
            if let Some(item) = self.dimension.item(token, base) {
                *token = token_of(self.renamed[item] as i64 + base);
            }
        }
    }

    /// Takes the items out of the section with this `index`, and mends its labels.
    fn mend(
        &self,
        index: usize,
        graph: Option<&Graph>,
        lines: &mut [Line],
        is_row_kept: &mut [bool],
    ) {
        let Dimension { sections, labels, place, size } = self.dimension;
        let is_any_a_label = labels.is_some_and(|labels| labels.column.is_none());
        match sections[index].kind {
            Kind::Header if labels.is_some() => {
                let is_count = |at| {
                    sections.iter().flat_map(Section::counts).any(|it| it.place == (index, at))
                };
                for (_, token) in lines[0].iter_mut().enumerate().filter(|(at, _)| !is_count(*at)) {
                    // A number like K in `K <= N` must come down with it.
                    let is_too_large = number(token)
                        .is_some_and(|it| (self.size as i64..=*size as i64).contains(&it));
                    if is_any_a_label && number(token) != Some(*size as i64) {
                        self.relabel(std::slice::from_mut(token));
                    } else if is_too_large {
                        *token =
                            token_of(self.size as i64 + labels.map_or(0, |labels| labels.base - 1));
                    }
                }
            }
            Kind::Header => {}
            Kind::Array(count) => {
                let first = usize::from(count.place.0 == index);
                retain(&mut lines[0], [vec![true; first], self.kept(count)].concat());
                let (entries, is_own) = (&mut lines[0][first..], count.place == *place);
                match labels {
                    Some(Labels { mending: Mending::Rank, base, .. }) if is_own => {
                        rank(entries, *base)
                    }
                    _ if is_any_a_label || is_own && graph.is_some_and(|it| it.rows.is_none()) => {
                        self.relabel(entries)
                    }
                    _ => {}
                }
            }
            Kind::Word(count) => retain(lines[0][0].to_mut(), self.kept(count)),
            Kind::Rows(count, width) => {
                is_row_kept.iter_mut().zip(self.kept(count)).for_each(|(row, stays)| *row = stays);
                let columns =
                    width.map(|(Width::Tokens(count) | Width::Letters(count))| self.kept(count));
                let columns = || columns.iter().flatten().copied();
                for row in lines {
                    match (width, labels.map(|labels| labels.column)) {
                        (Some(Width::Tokens(_)), _) => retain(row, columns()),
                        (Some(Width::Letters(_)), _) => retain(row[0].to_mut(), columns()),
                        (None, Some(Some(first))) => {
                            let end = row.len().min(first + 2);
                            self.relabel(&mut row[first.min(end)..end]);
                        }
                        (None, _) => self.relabel(row),
                    }
                }
            }
        }
    }

    /// Drops the edges that lose an end, or that would become loops or second copies.
    fn mend_edges(&self, graph: &Graph, rows: &mut [Line], is_row_kept: &mut [bool]) {
        let is_whole = |edge: &&[usize; 2]| edge.iter().all(|&end| self.stays[end]);
        let ends = |&[a, b]: &[usize; 2]| {
            [self.renamed[a].min(self.renamed[b]), self.renamed[a].max(self.renamed[b])]
        };
        let mut present: HashSet<_> = graph.edges.iter().filter(is_whole).map(ends).collect();
        for ((edge, row), is_kept) in graph.edges.iter().zip(rows).zip(is_row_kept) {
            let [a, b] = ends(edge);
            *is_kept = is_whole(&edge)
                || self.dimension.mends(Mending::Contract) && a != b && present.insert([a, b]);
            self.relabel(&mut row[..2]);
        }
    }
}

/// Entries beyond the end of `is_kept` stay.
pub fn retain<T>(entries: &mut Vec<T>, is_kept: impl IntoIterator<Item = bool>) {
    let mut is_kept = is_kept.into_iter();
    entries.retain(|_| is_kept.next().unwrap_or(true));
}

/// Replaces the numbers by `base`, `base + 1` and so on, keeping their order and their ties.
pub fn rank<'a: 'b, 'b>(tokens: impl IntoIterator<Item = &'b mut Token<'a>>, base: i64) {
    let numbered: Vec<_> =
        tokens.into_iter().filter_map(|token| Some((number(token)?, token))).collect();
    let mut values: Vec<_> = numbered.iter().map(|(value, _)| *value).collect();
    values.sort_unstable();
    values.dedup();
    for (value, token) in numbered {
        *token = token_of(base + values.partition_point(|&smaller| smaller < value) as i64);
    }
}
