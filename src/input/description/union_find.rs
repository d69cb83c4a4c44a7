//! The connected parts of a graph, as its edges are added one by one.

pub struct UnionFind {
    /// A part's leader is its lowest vertex.
    leaders: Vec<usize>,
}

impl UnionFind {
    pub fn new(vertices: usize) -> Self {
        Self { leaders: (0..vertices).collect() }
    }

    pub fn leader(&mut self, mut vertex: usize) -> usize {
        while self.leaders[vertex] != vertex {
            self.leaders[vertex] = self.leaders[self.leaders[vertex]];
            vertex = self.leaders[vertex];
        }
        vertex
    }

    /// Adds an edge, and says whether it has joined two parts.
    pub fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.leader(one), self.leader(other));
        self.leaders[one.max(other)] = one.min(other);
        one != other
    }
}
