//! Trees and graphs on the vertices from 0, as lists of edges.
//!
//! A graph is a *skeleton*, which is a tree or a forest, and then as many further edges as are
//! needed. An edge leads from the lower vertex to the higher one, so a graph without loops is acyclic
//! until its edges are turned.

use std::collections::HashSet;

use crate::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tree {
    Path,
    Star,
    Caterpillar,
    Binary,
    /// Each vertex hangs from any earlier one, which gives a shallow tree.
    Random,
    /// Each vertex hangs from one of the last few.
    Deep,
    /// A path with a star at its end.
    Broom,
    /// Several paths from one vertex.
    Spider,
    /// Each vertex hangs from one of the first few.
    Bushy,
    /// The skeleton of a long and narrow grid. With light edges across and heavy ones along it, the
    /// queue-based shortest-path algorithm SPFA takes quadratic time.
    Ladder,
}

pub const TREES: [Tree; 12] = {
    use Tree::*;
    [Path, Path, Star, Caterpillar, Binary, Random, Random, Deep, Broom, Spider, Bushy, Ladder]
};

/// Where the edges beyond the skeleton go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    Random,
    /// Between vertices with close numbers, which keeps the graph long and makes short cycles.
    Local,
    /// They fill in a complete graph on the first vertices.
    Dense,
    /// Between an even and an odd vertex.
    Bipartite,
    /// Around a few vertices.
    Hubs,
    /// Loops and repeated edges, where those are allowed.
    Repeated,
}

pub const EXTRAS: [Extra; 9] = {
    use Extra::*;
    [Random, Random, Random, Local, Local, Dense, Bipartite, Hubs, Repeated]
};

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [usize; 2],
    /// In a [`Tree::Ladder`], whether it should have the least weight.
    pub is_light: bool,
}

pub struct GraphShape {
    pub vertices: usize,
    /// The vertices of each connected part. The last part may have fewer.
    pub part: usize,
    /// `None` for a graph of further edges alone.
    pub skeleton: Option<Tree>,
    pub extra: Extra,
    pub max_degree: usize,
    pub allows_loops: bool,
    pub allows_repeats: bool,
}

const LADDER_WIDTH: usize = 10;
/// After so many edges in a row that cannot be used, edges are tried anywhere; after twice as many, in turn.
const MAX_MISSES: usize = 30;
/// The most vertices whose pairs are tried in turn. A complete graph on more would be too large anyway.
const MAX_OPEN: usize = 8000;

impl Tree {
    /// The parent of a `vertex` above 0, among so many `vertices`. `knob` varies the shape.
    fn parent(self, vertex: usize, vertices: usize, knob: usize, rng: &mut Rng) -> usize {
        match self {
            Self::Path => vertex - 1,
            Self::Star => 0,
            Self::Caterpillar if vertex > vertices / 2 => vertex - vertices.div_ceil(2),
            Self::Caterpillar => vertex - 1,
            Self::Binary => (vertex - 1) / 2,
            Self::Random => rng.index(vertex),
            Self::Deep => vertex - 1 - rng.index(vertex.min(knob.min(20))),
            Self::Broom => (vertex - 1).min(vertices / 2),
            Self::Spider => vertex.saturating_sub(knob),
            Self::Bushy => rng.index(vertex.min(knob)),
            Self::Ladder if vertex.is_multiple_of(LADDER_WIDTH) => vertex - LADDER_WIDTH,
            Self::Ladder => vertex - 1,
        }
    }
}

impl GraphShape {
    /// So many edges, or fewer if the graph has no room for them.
    pub fn edges(&self, count: usize, rng: &mut Rng) -> Vec<Edge> {
        let Self { vertices, part, .. } = *self;
        let knob = 2 + rng.magnitude(part.isqrt() as i64) as usize;
        let (mut pairs, mut degrees) = (Vec::with_capacity(count), vec![0; vertices]);
        if let Some(tree) = self.skeleton {
            for vertex in (1..vertices).filter(|vertex| vertex % part > 0).take(count) {
                let start = vertex - vertex % part;
                let wanted = start + tree.parent(vertex - start, part, knob, rng);
                let parent = if degrees[wanted] < self.max_degree { wanted } else { vertex - 1 };
                pairs.push([parent, vertex]);
                [parent, vertex].iter().for_each(|&end| degrees[end] += 1);
            }
        }
        let mut seen = HashSet::new();
        if !self.allows_repeats && pairs.len() < count {
            seen.extend(pairs.iter().copied());
        }
        let in_turn = |open: Vec<usize>| {
            (1..open.len())
                .flat_map(|high| (0..high).map(move |low| [low, high]))
                .map(move |pair| pair.map(|at| open[at]))
        };
        let (mut dense, mut rest, mut misses) = (in_turn((0..vertices).collect()), None, 0);
        let rungs = [LADDER_WIDTH, LADDER_WIDTH + 1].into_iter();
        let mut ladder =
            rungs.flat_map(|step| (step..vertices).map(move |high| [high - step, high]));
        let is_ladder = self.skeleton == Some(Tree::Ladder);
        while pairs.len() < count {
            let one = rng.index(vertices);
            let start = one - one % part;
            let size = part.min(vertices - start);
            let other = start + rng.index(size);
            let rung = is_ladder.then(|| ladder.next()).flatten();
            let [one, other] = match self.extra {
                _ if rung.is_some() => rung.unwrap_or_default(),
                _ if misses >= 2 * MAX_MISSES => {
                    let open = || {
                        (0..vertices)
                            .filter(|&it| degrees[it] < self.max_degree)
                            .take(MAX_OPEN)
                            .collect()
                    };
                    let Some(pair) = rest.get_or_insert_with(|| in_turn(open())).next() else {
                        break;
                    };
                    pair
                }
                _ if misses >= MAX_MISSES => [one, rng.index(vertices)],
                Extra::Local => [one, (one + 1 + rng.index(knob.min(6))).min(start + size - 1)],
                Extra::Dense => dense.next().unwrap_or([one, other]),
                Extra::Bipartite if one % 2 == other % 2 => [one, (other ^ 1).min(vertices - 1)],
                Extra::Hubs => [one, start + rng.index(size.min(knob))],
                Extra::Repeated if pairs.is_empty() || rng.chance(1, 3) => [one, one],
                Extra::Repeated => rng.pick(&pairs),
                Extra::Random | Extra::Bipartite => [one, other],
            };
            let pair = [one.min(other), one.max(other)];
            let has_room =
                degrees[one].max(degrees[other]) + usize::from(one == other) < self.max_degree;
            if has_room
                && (one != other || self.allows_loops)
                && (self.allows_repeats || seen.insert(pair))
            {
                pairs.push(pair);
                pair.iter().for_each(|&end| degrees[end] += 1);
                misses = if misses >= MAX_MISSES {
                    MAX_MISSES * (misses / MAX_MISSES).min(2)
                } else {
                    0
                };
            } else {
                misses += 1;
            }
        }
        let edge = |ends: [usize; 2]| Edge { ends, is_light: is_ladder && ends[1] - ends[0] == 1 };
        pairs.into_iter().map(edge).collect()
    }
}
