//! What is still possible for each value, given the rules and the values that have been chosen.
//!
//! With `1 <= L <= R <= N` and N = 5, both L and R lie in 1 to 5. Once L is 4, R lies in 4 to 5. Each
//! rule narrows the intervals of its values in turn, until nothing changes. This is how the sampler
//! meets the constraints without trial and error, and how a contradiction in them is found.

use super::Sampler;
use super::interval::Interval;
use crate::input::description::expr::{Expr, Set, members};
use crate::input::description::format::{ColumnId, Guard, TableId};
use crate::input::description::rules::{Comparison, GraphKind, Relation, SequenceKind};

/// Rules like `A < B` and `B < A` narrow each other by one at a time, and are not followed to the end.
const MAX_ROUNDS: usize = 24;

/// An interval for each column, for the `i` of each table, and two for each total: one for the sum,
/// and one for the share of it that the current row may take.
#[derive(Clone)]
pub struct Bounds {
    intervals: Vec<Interval>,
    has_changed: bool,
}

/// The rules cannot be met. It has the index of the constraint at which that showed, if there is one.
#[derive(Clone, Copy, Debug)]
pub struct Conflict(pub Option<usize>);

impl Bounds {
    pub fn of(&self, column: ColumnId) -> Interval {
        self.intervals[column]
    }

    /// Unlike [`Sampler::narrow`], this may widen the interval too.
    pub fn set(&mut self, column: ColumnId, interval: Interval) {
        self.intervals[column] = interval;
    }

    fn meet(&mut self, slot: usize, wanted: Interval) -> bool {
        let (old, new) = (self.intervals[slot], self.intervals[slot].meet(wanted));
        (self.intervals[slot], self.has_changed) = (new, self.has_changed || new != old);
        !new.is_empty()
    }

    /// Whether the line is sure to have one of the guard's forms.
    fn is_sure(&self, guard: &Guard) -> bool {
        let Interval { least, most } = self.of(guard.choice);
        (least..=most).all(|form| guard.forms >> form & 1 == 1)
    }
}

impl Sampler {
    /// Before any rule has been applied.
    pub(super) fn open_bounds(&self) -> Bounds {
        let format = self.format();
        let of_column = |column| match (format.forms_of(column), format.word_of(column)) {
            (Some(forms), _) => Interval::new(0, forms as i128 - 1),
            // A letter is chosen by its place in the alphabet.
            (_, Some(_)) => Interval::new(0, members(self.alphabet(column)).len() as i128 - 1),
            _ => Interval::ALL,
        };
        let mut intervals: Vec<_> = (0..format.columns.len()).map(of_column).collect();
        intervals.extend(format.tables.iter().map(|_| Interval::at_least(1)));
        intervals.extend(self.rules.totals.iter().flat_map(|_| [Interval::ALL; 2]));
        Bounds { intervals, has_changed: false }
    }

    /// The letters that every rule allows in this column.
    pub(super) fn alphabet(&self, letters: ColumnId) -> Set {
        let rules = self.rules.alphabets.iter().filter(|rule| rule.letters == letters);
        rules.fold(Set::MAX, |set, rule| set & rule.set)
    }

    fn index_slot(&self, table: TableId) -> usize {
        self.format().columns.len() + table
    }

    fn total_slot(&self, total: usize) -> usize {
        self.index_slot(self.format().tables.len()) + 2 * total
    }

    pub(super) fn set_share(&self, bounds: &mut Bounds, total: usize, share: Interval) {
        bounds.set(self.total_slot(total) + 1, share);
    }

    pub(super) fn set_index(&self, bounds: &mut Bounds, table: TableId, number: i128) {
        bounds.set(self.index_slot(table), Interval::point(number));
    }

    pub(super) fn interval(&self, bounds: &Bounds, expr: &Expr) -> Interval {
        match *expr {
            Expr::Number(number) => Interval::point(number),
            Expr::Value(column) => bounds.of(column),
            Expr::Index(table) => bounds.of(self.index_slot(table)),
            Expr::Total(total) => bounds.of(self.total_slot(total)),
            Expr::Among(column, set) if self.format().word_of(column).is_some() => {
                let alphabet = self.alphabet(column);
                Interval::new((alphabet & !set == 0).into(), (alphabet & set != 0).into())
            }
            Expr::Among(..) => Interval::new(0, 1),
            Expr::Binary(operation, ref sides) => Interval::apply(
                operation,
                self.interval(bounds, &sides[0]),
                self.interval(bounds, &sides[1]),
            ),
        }
    }

    /// Narrows the values of an expression so that it can be `wanted`. Says whether it still can.
    pub(super) fn narrow(&self, bounds: &mut Bounds, expr: &Expr, wanted: Interval) -> bool {
        match *expr {
            Expr::Value(column) => bounds.meet(column, wanted),
            Expr::Total(total) => bounds.meet(self.total_slot(total), wanted),
            Expr::Binary(operation, ref sides) => {
                let [left, right] = [0, 1].map(|side| self.interval(bounds, &sides[side]));
                let possible = Interval::apply(operation, left, right);
                let wanted = wanted.meet(possible);
                !wanted.is_empty()
                    && (wanted == possible || {
                        let [left, right] = wanted.operands(operation, left, right);
                        self.narrow(bounds, &sides[0], left)
                            && self.narrow(bounds, &sides[1], right)
                    })
            }
            _ => !self.interval(bounds, expr).meet(wanted).is_empty(),
        }
    }

    /// Applies the rules on one row of a `table` and on all that lies within that row.
    pub(super) fn propagate(&self, bounds: &mut Bounds, table: TableId) -> Result<(), Conflict> {
        let plan = &self.tables[table];
        for _ in 0..MAX_ROUNDS {
            bounds.has_changed = false;
            for &rule in &plan.row_rules {
                self.apply_comparison(bounds, &self.rules.comparisons[rule])?;
            }
            for &total in &plan.totals {
                let share = bounds.of(self.total_slot(total) + 1);
                require(
                    share == Interval::ALL
                        || self.narrow(bounds, &self.rules.totals[total].term, share),
                    None,
                )?;
            }
            for &child in &plan.children {
                self.apply_to_table(bounds, child)?;
            }
            if !bounds.has_changed {
                break;
            }
        }
        Ok(())
    }

    /// The rules on a table's rows count only if it is sure to have a row. For example, `1 <= U < V <= N`
    /// does not rule out N = 1 for a tree, which then has no edges.
    fn apply_to_table(&self, bounds: &mut Bounds, table: TableId) -> Result<(), Conflict> {
        let (about, plan) = (&self.format().tables[table], &self.tables[table]);
        if !about.guard.is_none_or(|guard| bounds.is_sure(&guard)) {
            return Ok(());
        }
        require(self.narrow(bounds, &about.length, Interval::at_least(0)), None)?;
        let length = self.interval(bounds, &about.length);
        if length.least > 0 {
            bounds.set(self.index_slot(table), Interval::new(1, length.most));
            for rule in plan.all_rules.iter().map(|&rule| &self.rules.comparisons[rule]) {
                self.apply_comparison(bounds, rule)?;
            }
            // A rule with `i` in it has to hold in the first row and in the last, not just in some row.
            for rule in plan.indexed_rules.iter().map(|&rule| &self.rules.comparisons[rule]) {
                for number in [1, length.least] {
                    let mut in_row = bounds.clone();
                    self.set_index(&mut in_row, table, number);
                    self.apply_comparison(&mut in_row, rule)?;
                }
            }
            plan.children.iter().try_for_each(|&child| self.apply_to_table(bounds, child))?;
            self.apply_capacities(bounds, table)?;
        }
        plan.totals.iter().try_for_each(|&total| require(self.apply_total(bounds, total), None))
    }

    fn apply_comparison(&self, bounds: &mut Bounds, rule: &Comparison) -> Result<(), Conflict> {
        if !rule.guards.iter().all(|guard| bounds.is_sure(guard)) {
            return Ok(());
        }
        let [left, right] = [0, 1].map(|side| self.interval(bounds, &rule.sides[side]));
        let gap = i128::from(rule.relation == Relation::Below);
        let without = |own: Interval, other: Interval| match other.is_point() {
            true => Interval::new(
                own.least + i128::from(own.least == other.least),
                own.most - i128::from(own.most == other.least),
            ),
            false => own,
        };
        let wanted = match rule.relation {
            Relation::Below | Relation::AtMost if left.most + gap <= right.least => return Ok(()),
            Relation::Below | Relation::AtMost => {
                [Interval::at_most(right.most - gap), Interval::at_least(left.least + gap)]
            }
            Relation::Equal => [right, left],
            Relation::Unequal => [without(left, right), without(right, left)],
        };
        let mut sides = rule.sides.iter().zip(wanted);
        require(sides.all(|(side, wanted)| self.narrow(bounds, side, wanted)), Some(rule.source))
    }

    /// A table cannot have more distinct rows, or more edges, than its values allow.
    fn apply_capacities(&self, bounds: &mut Bounds, table: TableId) -> Result<(), Conflict> {
        let (format, plan) = (self.format(), &self.tables[table]);
        let limit = |bounds: &mut Bounds, most: i128, source| {
            require(
                self.narrow(bounds, &format.tables[table].length, Interval::at_most(most)),
                Some(source),
            )
        };
        for rule in plan.sequences.iter().map(|&rule| &self.rules.sequences[rule]) {
            if matches!(rule.kind, SequenceKind::Distinct | SequenceKind::Increasing)
                && rule.guards.is_empty()
            {
                let choices = rule.columns.iter().map(|&column| self.choices(bounds, column));
                let most = choices.fold(1, i128::saturating_mul);
                limit(bounds, most, rule.source)?;
            }
        }
        for rule in plan.graphs.iter().map(|&rule| &self.rules.graphs[rule]) {
            let vertices = bounds.of(rule.ends[0]).hull(bounds.of(rule.ends[1])).count();
            let pairs = vertices.saturating_mul(vertices - 1) / 2;
            let is_distinct = self.sequence_on(&rule.ends).is_some();
            match rule.kind {
                GraphKind::Simple => limit(bounds, pairs, rule.source)?,
                GraphKind::Degree(ref most) => limit(
                    bounds,
                    vertices.saturating_mul(self.interval(bounds, most).most) / 2,
                    rule.source,
                )?,
                GraphKind::Acyclic if pairs == 0 || is_distinct => {
                    limit(bounds, pairs, rule.source)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// How many different values a column can have.
    fn choices(&self, bounds: &Bounds, column: ColumnId) -> i128 {
        let Some(letters) = self.format().letters_of(column) else {
            return bounds.of(column).count();
        };
        let Interval { least, most } = bounds.of(column).meet(Interval::new(0, 127));
        let words =
            (least..=most).map(|length| bounds.of(letters).count().saturating_pow(length as u32));
        if bounds.of(column).most > 127 { i128::MAX } else { words.fold(0, i128::saturating_add) }
    }

    /// Relates a total to the number of its summands and to their size.
    fn apply_total(&self, bounds: &mut Bounds, index: usize) -> bool {
        let (total, slot) = (&self.rules.totals[index], self.total_slot(index));
        let length = &self.format().tables[total.table].length;
        let (rows, mut summand) =
            (self.interval(bounds, length), self.interval(bounds, &total.term));
        if !total.guards.is_empty() {
            summand = summand.hull(Interval::point(0));
        }
        if !bounds.meet(slot, rows.times(summand)) {
            return false;
        }
        let (sum, others) =
            (bounds.of(slot), Interval::new(rows.least - 1, rows.most - 1).times(summand));
        let for_one = Interval::new(sum.least - others.most, sum.most - others.least);
        // The summands' mean need not be a whole number, so it can be as near to 0 as it likes.
        let mut needed = sum.factor(summand);
        if summand.contains(0) {
            needed.most = Interval::ALL.most;
        }
        self.narrow(bounds, length, needed)
            && (rows.least < 1
                || !total.guards.is_empty()
                || self.narrow(bounds, &total.term, for_one))
    }

    /// The bounds with an expression held to an `interval`, unless that breaks a rule.
    pub(super) fn restricted(
        &self,
        bounds: &Bounds,
        table: TableId,
        expr: &Expr,
        interval: Interval,
    ) -> Result<Bounds, Conflict> {
        let mut narrower = bounds.clone();
        require(self.narrow(&mut narrower, expr, interval), None)?;
        self.propagate(&mut narrower, table).map(|()| narrower)
    }

    /// Gives a column the value `wish`, or else one near it that the rules allow.
    pub(super) fn fix(
        &self,
        bounds: &mut Bounds,
        column: ColumnId,
        wish: i128,
    ) -> Result<(), Conflict> {
        let (table, Interval { least, most }) = (self.format().table_of(column), bounds.of(column));
        if least == most {
            return Ok(());
        }
        let within = |interval| self.restricted(bounds, table, &Expr::Value(column), interval);
        let (at, wish) = (|value: i128| within(Interval::point(value)), wish.clamp(least, most));
        let from_end = |mut good: i128| {
            let (mut best, mut bad) = (at(good)?, wish);
            while good.abs_diff(bad) > 1 {
                match at(good.midpoint(bad)) {
                    Ok(narrower) => (best, good) = (narrower, good.midpoint(bad)),
                    Err(_) => bad = good.midpoint(bad),
                }
            }
            Ok(best)
        };
        *bounds = at(wish).or_else(|conflict| {
            // The next value on either side mends a rule like `N % 2 = 0` or `U != V`.
            within(Interval::new(least, wish - 1))
                .and_then(|below| at(below.of(column).most))
                .or_else(|_| at(within(Interval::new(wish + 1, most))?.of(column).least))
                .or_else(|_| from_end(least))
                .or_else(|_| from_end(most))
                .map_err(|_: Conflict| conflict)
        })?;
        Ok(())
    }
}

fn require(holds: bool, source: Option<usize>) -> Result<(), Conflict> {
    if holds { Ok(()) } else { Err(Conflict(source)) }
}
