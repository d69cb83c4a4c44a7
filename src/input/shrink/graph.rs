//! Graphs in an input, and the edges that they can lose without falling apart.

use super::structure::{Kind, Line, Place, Section, Text, number, token_of};

/// Removing edges is worth its attempts if one in so many can go.
const MIN_SHARE: usize = 8;

/// The edges of a graph on the items.
pub struct Graph {
    /// The section that lists them a row each, unless they are an array of parents.
    pub rows: Option<usize>,
    pub edges: Vec<[usize; 2]>,
    pub root: usize,
}

impl Graph {
    /// Every vertex with its parent, in preorder. A later root gets the vertex before it.
    pub fn depth_first(&self, size: usize) -> Vec<(usize, usize)> {
        let mut neighbours = vec![Vec::new(); size];
        for &[a, b] in &self.edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let (mut order, mut is_seen) = (Vec::<(usize, usize)>::new(), vec![false; size]);
        for root in [self.root].into_iter().chain(0..size) {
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
}

/// The rows of a list of edges that close a cycle with those before them.
pub struct SpareEdges {
    /// The number that announces the rows, and the line that it is in.
    pub place: Place,
    header: usize,
    pub lines: Vec<usize>,
}

impl SpareEdges {
    /// `None` unless the rows of the `section` are a connected graph, and enough of them are spare.
    pub fn of(text: &Text, sections: &[Section], section: &Section) -> Option<Self> {
        let Kind::Rows(count, None) = section.kind else { return None };
        let most = section.lines().len() + 1;
        let end = |row: &Line, at: usize| {
            usize::try_from(number(row.get(at)?)?).ok().filter(|&vertex| vertex <= most)
        };
        let (mut leaders, mut lines) = (Vec::from_iter(0..=most), Vec::new());
        for line in section.lines() {
            let ends = [end(&text.0[line], 0)?, end(&text.0[line], 1)?];
            let [a, b] = ends.map(|mut vertex| {
                while leaders[vertex] != vertex {
                    leaders[vertex] = leaders[leaders[vertex]];
                    vertex = leaders[vertex];
                }
                vertex
            });
            lines.extend((a == b).then_some(line));
            leaders[a] = b;
        }
        let vertices = (section.lines().len() - lines.len() + 1) as i64;
        let is_connected = text.header_numbers(sections).iter().any(|it| it.1 == vertices);
        let header = sections[count.place.0].lines().start;
        (is_connected && lines.len() * MIN_SHARE >= section.lines().len()).then_some(Self {
            place: count.place,
            header,
            lines,
        })
    }

    pub fn remove(&self, text: &mut Text, gone: &[usize]) -> Option<()> {
        let count = &mut text.0[self.header][self.place.1];
        *count = token_of(number(count)? - gone.len() as i64);
        let mut lines = 0..;
        text.0.retain(|_| lines.next().is_some_and(|line| gone.binary_search(&line).is_err()));
        Some(())
    }
}
