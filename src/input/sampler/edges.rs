//! Making two columns the ends of a graph's edges, under whatever rules they have.

use std::collections::HashSet;
use std::ops::Range;

use super::SizeClass;
use super::aims::{AIMS_IN_ROWS, Aim};
use super::bounds::{Bounds, Conflict};
use super::builder::{Builder, Failure};
use super::graphs::{EXTRAS, GraphShape, TREES, Tree};
use super::interval::Interval;
use super::order::spread_apart;
use crate::input::description::expr::Expr;
use crate::input::description::format::ColumnId;
use crate::input::description::rules::{Comparison, GraphKind, Relation};

/// How often one edge is drawn before the graph is given up.
const MAX_DRAWS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Labels {
    Plain,
    Reversed,
    Shuffled,
    /// The first and the last vertex stay where they are, since tasks often ask about those.
    ShuffledInside,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequence {
    Forwards,
    Backwards,
    Random,
}

/// What the rules demand of a graph.
#[derive(Clone, Copy, Default)]
struct Demands {
    is_connected: bool,
    is_acyclic: bool,
    is_simple: bool,
    max_degree: Option<usize>,
}

impl Builder<'_> {
    /// The vertices are the numbers from `least` to `most`. Returns which of the rows are light edges.
    pub(super) fn wish_graph(
        &mut self,
        ends: [ColumnId; 2],
        rows: Range<usize>,
        (mut least, mut most): (i64, i64),
        bounds: &Bounds,
    ) -> Result<Vec<bool>, Failure> {
        let (sampler, table) = (self.sampler, self.sampler.format().table_of(ends[0]));
        let mut demands = Demands::default();
        for rule in sampler.rules.graphs.iter().filter(|rule| ends.contains(&rule.ends[0])) {
            match &rule.kind {
                GraphKind::Simple => demands.is_simple = true,
                GraphKind::Degree(most) => {
                    let most =
                        self.cursor.value(&self.values, most).clamp(0, u32::MAX.into()) as usize;
                    demands.max_degree = Some(demands.max_degree.unwrap_or(most).min(most));
                }
                GraphKind::Acyclic => demands.is_acyclic = true,
                GraphKind::Connected { vertices, first } => {
                    let vertices =
                        self.cursor.value(&self.values, vertices).clamp(1, rows.len() as i128 + 1);
                    (demands.is_connected, least, most) =
                        (true, *first, first.saturating_add(vertices as i64 - 1));
                }
            }
        }
        let is_on_ends = |rule: &&Comparison| {
            let mut columns = rule.sides.iter().flat_map(Expr::columns);
            columns.all(|it| ends.contains(&it) || sampler.format().table_of(it) != table)
                && rule.guards.is_empty()
        };
        let all_rules =
            sampler.tables[table].all_rules.iter().map(|&rule| &sampler.rules.comparisons[rule]);
        let rules: Vec<_> = all_rules.filter(is_on_ends).filter(|rule| !rule.has_total()).collect();
        let forbids_loops = |rule: &&Comparison| {
            matches!(rule.relation, Relation::Unequal | Relation::Below)
                && ends.iter().all(|&end| rule.sides.contains(&Expr::Value(end)))
        };
        let allows_loops =
            !demands.is_simple && !demands.is_acyclic && !rules.iter().any(forbids_loops);
        let allows_repeats = !demands.is_simple && sampler.sequence_on(&ends).is_none();

        // A graph with few edges touches only some of a great many vertices.
        let vertices =
            most.abs_diff(least).saturating_add(1).min(2 * rows.len() as u64 + 2) as usize;
        let shape = self.graph_shape(ends[0], vertices, demands, (allows_loops, allows_repeats));
        let mut edges = shape.edges(rows.len(), self.rng);
        // Distinct directed edges may use each pair of vertices twice, and each vertex for a loop.
        let turned = edges.iter().map(|edge| [edge.ends[1], edge.ends[0]]).filter(|[a, b]| a != b);
        let spare: Vec<_> =
            turned.chain((0..vertices).map(|it| [it; 2])).take(rows.len() - edges.len()).collect();
        if edges.len() + spare.len() < rows.len() {
            return Err(Conflict(None).into());
        }
        let is_full = !spare.is_empty();
        edges.extend(spare.into_iter().map(|ends| super::graphs::Edge { ends, is_light: false }));
        use Sequence::*;
        match self.deal(("order of edges", ends[0]), &[Forwards, Backwards, Random, Random]) {
            Forwards => {}
            Backwards => edges.reverse(),
            Random => self.rng.shuffle(&mut edges),
        }
        let labels = self.labels(ends[0], vertices, least, most);
        let direction = match self
            .deal(("direction", ends[0]), &[Forwards, Forwards, Backwards, Random, Random])
        {
            Random if demands.is_acyclic || is_full => Forwards,
            _ if self.size == SizeClass::Colliding => Forwards,
            direction => direction,
        };
        for (row, edge) in rows.clone().zip(&edges) {
            let is_turned = direction == Backwards || direction == Random && self.rng.chance(1, 2);
            self.cursor.rows[table] = row;
            let mut fits = |is_turned: bool| {
                for (side, end) in ends.into_iter().enumerate() {
                    self.values.columns[end][row] =
                        labels[edge.ends[side ^ usize::from(is_turned)]];
                }
                rules.iter().all(|rule| self.cursor.holds(&self.values, rule))
            };
            // Without a rule on the graph as a whole, a row that does not fit is mended like any other.
            if !fits(is_turned) && !fits(!is_turned) && sampler.is_pinned(ends[0]) {
                return self
                    .grow_graph(ends, rows, (least, most), demands, bounds)
                    .map(|()| Vec::new());
            }
        }
        Ok(edges.iter().map(|edge| edge.is_light).collect())
    }

    fn graph_shape(
        &mut self,
        subject: ColumnId,
        vertices: usize,
        demands: Demands,
        (allows_loops, allows_repeats): (bool, bool),
    ) -> GraphShape {
        let mut tree = self.deal(("tree", subject), &TREES);
        let mut parts = if demands.is_connected {
            0
        } else {
            self.deal(("parts", subject), &[0, 0, 0, 0, 1, 2, 3, 4, 4])
        };
        match self.size {
            SizeClass::Colliding => (tree, parts) = (Tree::Ladder, 0),
            SizeClass::Greatest => (tree, parts) = (Tree::Path, 0),
            _ => {}
        }
        let max_degree = demands.max_degree.unwrap_or(usize::MAX);
        let part = match parts {
            _ if max_degree < 2 => 2,
            1 => vertices.div_ceil(2),
            2 => vertices.saturating_sub(1),
            3 => 2 + self.rng.magnitude(vertices as i64 / 2) as usize,
            _ => vertices,
        };
        let (skeleton, extra) =
            ((parts < 4).then_some(tree), self.deal(("extra", subject), &EXTRAS));
        GraphShape {
            vertices,
            part: part.max(2),
            skeleton,
            extra,
            max_degree,
            allows_loops,
            allows_repeats,
        }
    }

    /// The number of each vertex in the input.
    fn labels(&mut self, subject: ColumnId, vertices: usize, least: i64, most: i64) -> Vec<i64> {
        use Labels::*;
        let style = match self.deal(
            ("labels", subject),
            &[Plain, Plain, Reversed, Shuffled, Shuffled, ShuffledInside],
        ) {
            _ if matches!(self.size, SizeClass::Greatest | SizeClass::Colliding) => Plain,
            style => style,
        };
        let mut labels = Vec::from_iter((least..=most).take(vertices));
        if labels[vertices - 1] < most && style != Plain {
            labels[1..].fill_with(|| self.rng.number(least, most));
            spread_apart(&mut labels, least, most);
        }
        labels[vertices - 1] = most;
        match style {
            Plain => {}
            Reversed => labels.reverse(),
            Shuffled => self.rng.shuffle(&mut labels),
            ShuffledInside => self.rng.shuffle(labels.get_mut(1..vertices - 1).unwrap_or_default()),
        }
        labels
    }

    /// Makes a graph under rules like `V = U + 1` or `U = 1`, which most shapes would break. Each vertex in
    /// turn is joined to an earlier one that the rules allow, and any further edges are drawn from
    /// what they allow.
    fn grow_graph(
        &mut self,
        ends: [ColumnId; 2],
        rows: Range<usize>,
        (least, most): (i64, i64),
        demands: Demands,
        bounds: &Bounds,
    ) -> Result<(), Failure> {
        let (sampler, table) = (self.sampler, self.sampler.format().table_of(ends[0]));
        let (aim, mut seen) = (self.deal(("aim", ends[0]), &AIMS_IN_ROWS[2..]), HashSet::new());
        let is_distinct = demands.is_simple || sampler.sequence_on(&ends).is_some();
        for (number, row) in (1..).zip(rows) {
            let mut in_row = bounds.clone();
            sampler.set_index(&mut in_row, table, number);
            sampler.propagate(&mut in_row, table)?;
            let vertex = i128::from(least) + number;
            let join = |[new, earlier]: [ColumnId; 2]| {
                let fixed = sampler.restricted(
                    &in_row,
                    table,
                    &Expr::Value(new),
                    Interval::point(vertex),
                )?;
                sampler.restricted(
                    &fixed,
                    table,
                    &Expr::Value(earlier),
                    Interval::at_most(vertex - 1),
                )
            };
            let joined = join([ends[1], ends[0]]).or_else(|_| join(ends));
            let (open, aim) = match joined {
                Ok(joined) => (joined, aim),
                Err(conflict) if demands.is_connected && vertex <= most.into() => {
                    return Err(conflict.into());
                }
                Err(_) => (in_row, Aim::Anywhere),
            };
            self.cursor.rows[table] = row;
            let mut draws = 0..MAX_DRAWS;
            loop {
                draws.next().ok_or(Conflict(None))?;
                self.settle(table, &mut open.clone(), &ends.map(|end| (end, aim)), 0, 0)?;
                let [from, to] = ends.map(|end| self.values.columns[end][row]);
                let key = if demands.is_simple { [from.min(to), from.max(to)] } else { [from, to] };
                if !(demands.is_simple && from == to
                    || demands.is_acyclic
                        && from >= to
                        && open.of(ends[0]).least < open.of(ends[1]).most)
                    && (!is_distinct || seen.insert(key))
                {
                    break;
                }
            }
        }
        Ok(())
    }
}
