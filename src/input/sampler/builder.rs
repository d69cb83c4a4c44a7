//! Building one input, table by table and row by row.
//!
//! For each group of rows, the columns first get their patterns (`wishes.rs`). Then each row that
//! breaks a rule, or that has sizes to choose, is settled within its bounds (`aims.rs`), and the
//! tables inside that row are built in the same way.

use std::collections::HashSet;
use std::ops::Range;

use super::aims::Aim;
use super::bounds::{Bounds, Conflict};
use super::interval::Interval;
use super::style::{Style, Turn};
use super::totals::Shares;
use super::window::mix;
use super::{MAX_ROWS, Sampler, SizeClass};
use crate::input::description::expr::Expr;
use crate::input::description::format::{ColumnId, ROOT, TableId};
use crate::input::description::rules::{Comparison, Sequence, SequenceKind};
use crate::input::description::values::{Cursor, Values};
use crate::rng::Rng;

/// How often one row is made again because it equals an earlier one, on top of a number that grows
/// with the rows. The last free value among N takes about N draws to find.
const MAX_REDRAWS: usize = 200;
/// How many later rows a row that breaks a rule tries to swap a value with.
const MAX_SWAPS: usize = 8;

/// Why an attempt has given no input.
pub enum Failure {
    Conflict(Conflict),
    /// The constraints leave this column without a bound, which no further attempt can mend.
    Unbounded(ColumnId, &'static str),
    TooLarge,
}

impl From<Conflict> for Failure {
    fn from(conflict: Conflict) -> Self {
        Self::Conflict(conflict)
    }
}

pub struct Builder<'a> {
    pub sampler: &'a Sampler,
    /// [`SizeClass::Uneven`] is held as `UpTo`, with both of the flags below.
    pub size: SizeClass,
    pub is_uneven: bool,
    /// Whether every array is simply random over its whole range. Such inputs have the least structure
    /// that a wrong greedy choice could profit from.
    pub is_plain: bool,
    pub rng: &'a mut Rng,
    pub style: Style,
    pub values: Values,
    pub cursor: Cursor<'a>,
    /// The size that was chosen last. Windows and other sizes are chosen to suit it.
    pub last_size: i64,
}

/// What the rows of one group have in common while they are made.
struct Group<'a> {
    table: TableId,
    rows: Range<usize>,
    bounds: Bounds,
    /// The columns that have a pattern, and those that are chosen afresh in each row.
    aims: Vec<(ColumnId, Aim)>,
    singles: Vec<ColumnId>,
    shares: Vec<Shares>,
    checks: Vec<&'a Comparison>,
    /// The rules on distinct rows that the patterns do not meet by themselves, with the hashes so far.
    distinct: Vec<(&'a Sequence, HashSet<u64>)>,
    /// How far the last row had to move from its wishes to be distinct.
    spread: i64,
    budget: i128,
}

impl<'a> Builder<'a> {
    pub fn build(
        sampler: &'a Sampler,
        size: SizeClass,
        turn: Option<Turn>,
        rng: &'a mut Rng,
    ) -> Result<Values, Failure> {
        let (values, cursor) =
            (Values::empty(sampler.format()), Cursor::new(sampler.format(), &sampler.rules.totals));
        let mut style = Style::new(turn);
        let (is_uneven, size, one_in) = match size {
            SizeClass::Uneven(cap) => (true, SizeClass::UpTo(cap), 1),
            SizeClass::Lopsided => (false, size, 3),
            _ => (false, size, 6),
        };
        let is_plain =
            style.deal(("plain", 0), &[true, false, false, false, false, false][..one_in], rng);
        let last_size = size.cap().min(1 << 17) as i64;
        let mut builder =
            Self { sampler, size, is_uneven, is_plain, rng, style, values, cursor, last_size };
        let mut bounds = sampler.open_bounds();
        sampler.propagate(&mut bounds, ROOT)?;
        builder.fill(ROOT, 0..1, bounds, size.budget())?;
        Ok(builder.values)
    }

    pub fn deal<T: Copy>(&mut self, decision: (&'static str, usize), options: &[T]) -> T {
        self.style.deal(decision, options, self.rng)
    }

    /// The least and the greatest value that a column may have.
    pub fn range(&self, bounds: &Bounds, column: ColumnId) -> Result<(i64, i64), Failure> {
        let Interval { least, most } = bounds.of(column);
        let least = least.try_into().map_err(|_| Failure::Unbounded(column, "a lower"))?;
        Ok((least, most.try_into().map_err(|_| Failure::Unbounded(column, "an upper"))?))
    }

    /// Makes the `rows` of a table that belong to the current row of its parent. Together with all
    /// that is inside them, they should take about `budget` bytes at most.
    fn fill(
        &mut self,
        table: TableId,
        rows: Range<usize>,
        mut bounds: Bounds,
        budget: i128,
    ) -> Result<(), Failure> {
        let (sampler, format) = (self.sampler, self.sampler.format());
        let plan = &sampler.tables[table];
        plan.columns.iter().for_each(|&column| self.values.columns[column].resize(rows.end, 0));
        let (mut patterned, mut singles) = (Vec::new(), Vec::new());
        for &column in &plan.columns {
            if format.forms_of(column).is_some() {
                self.wish_forms(column, rows.clone(), &mut bounds)?;
            } else if format.letters_of(column).is_some()
                || plan.has_sizes && !sampler.is_pinned(column)
            {
                singles.push(column);
            } else {
                patterned.push(column);
            }
        }
        let needs_hashes = |rule: &&Sequence| {
            matches!(rule.kind, SequenceKind::Distinct | SequenceKind::Increasing)
                && (rule.columns.len() > 1
                    || singles.contains(&rule.columns[0])
                    || rule.kind == SequenceKind::Distinct && !plan.row_rules.is_empty())
        };
        let sequences = plan.sequences.iter().map(|&rule| &sampler.rules.sequences[rule]);
        let mut group = Group {
            table,
            aims: self.make_wishes(table, patterned, &rows, &bounds)?,
            shares: self.shares(table, rows.len(), &bounds),
            checks: sampler.checkable_rules(table).collect(),
            distinct: sequences.filter(needs_hashes).map(|rule| (rule, HashSet::new())).collect(),
            spread: 0,
            budget: (budget / rows.len() as i128)
                .max(SizeClass::UpTo(self.size.cap().min(12) as u32).budget()),
            singles,
            rows: rows.clone(),
            bounds,
        };
        let is_settled = plan.children.is_empty()
            && group.singles.is_empty()
            && group.shares.is_empty()
            && group.aims.iter().all(|(_, aim)| *aim == Aim::Wish);
        if is_settled && group.checks.is_empty() && group.distinct.is_empty() && !plan.has_guards {
            return Ok(());
        }
        // Test cases should differ from each other, and the rows of a grid often should not.
        let options: &[bool] =
            if plan.has_sizes { &[true, true, true, false] } else { &[true, false, false] };
        let varies = !plan.children.is_empty() && self.deal(("variety", table), options);
        let outer_style = varies.then(|| self.style.clone());
        for row in rows.clone() {
            self.cursor.rows[table] = row;
            if varies && row > rows.start {
                self.style = self.style.renewed();
            }
            if !(is_settled && self.keeps_wishes(&mut group)) {
                self.make_row(&mut group)?;
            }
        }
        if let Some(outer) = outer_style {
            self.style = outer.with_echo_of(&mut self.style);
        }
        self.finish(&group);
        Ok(())
    }

    /// Whether the current row can stay as it is, perhaps after it has swapped a value with a later row.
    fn keeps_wishes(&mut self, group: &mut Group) -> bool {
        let (format, row) = (self.sampler.format(), self.cursor.rows[group.table]);
        let holds =
            |this: &mut Self| group.checks.iter().all(|rule| this.cursor.holds(&this.values, rule));
        let mut is_kept = holds(self);
        // A permutation under a rule like `P != i` has no spare value to move to.
        for (rule, _) in group.distinct.iter().filter(|(rule, _)| rule.columns.len() == 1) {
            for _ in 0..if is_kept { 0 } else { MAX_SWAPS } {
                let other = row + self.rng.index(group.rows.end - row);
                self.values.columns[rule.columns[0]].swap(row, other);
                is_kept = holds(self);
                if is_kept {
                    break;
                }
            }
        }
        if !is_kept || !self.is_new(group) {
            return false;
        }
        for &(column, _) in &group.aims {
            if !self.cursor.passes(&self.values, format.columns[column].guard.as_slice()) {
                self.values.columns[column][row] = 0;
            }
        }
        true
    }

    /// Whether the current row differs from the earlier ones where it has to. If so, it is remembered.
    fn is_new(&self, group: &mut Group) -> bool {
        let (format, row) = (self.sampler.format(), self.cursor.rows[group.table]);
        let hash = |rule: &Sequence| {
            let parts = rule.columns.iter().flat_map(|&column| {
                let letters = format.letters_of(column).map(|it| self.values.word(format, it, row));
                [&self.values.columns[column][row..=row], letters.unwrap_or_default()]
            });
            parts.flatten().fold(0, |hash, &value| mix(hash ^ mix(value as u64)))
        };
        let applies = |rule: &Sequence| self.cursor.passes(&self.values, &rule.guards);
        let is_new =
            group.distinct.iter().all(|(rule, seen)| !applies(rule) || !seen.contains(&hash(rule)));
        for (rule, seen) in group.distinct.iter_mut().filter(|(rule, _)| is_new && applies(rule)) {
            seen.insert(hash(rule));
        }
        is_new
    }

    /// Settles the current row and builds what is inside it, again and again until it is distinct.
    fn make_row(&mut self, group: &mut Group) -> Result<(), Failure> {
        let (sampler, table) = (self.sampler, group.table);
        let (format, row) = (sampler.format(), self.cursor.rows[table]);
        let mut open = group.bounds.clone();
        sampler.set_index(&mut open, table, (row - group.rows.start + 1) as i128);
        for &choice in
            sampler.tables[table].columns.iter().filter(|&&it| format.forms_of(it).is_some())
        {
            open.set(choice, Interval::point(self.values.columns[choice][row]));
        }
        for Shares { total, of_rows } in &group.shares {
            if self.cursor.passes(&self.values, &sampler.rules.totals[*total].guards) {
                sampler.set_share(&mut open, *total, of_rows[row - group.rows.start]);
            }
        }
        sampler.propagate(&mut open, table)?;
        let redraws = (MAX_REDRAWS + 10 * group.rows.len() / (group.rows.end - row)) as i64;
        let (size, mut spread) = (self.size, 0);
        for redraw in 0..redraws {
            let (pinned, free): (Vec<_>, Vec<_>) =
                group.aims.iter().partition(|(it, _)| sampler.is_pinned(*it));
            let mut aims =
                [pinned, self.aims_of_singles(table, &group.singles, &open), free].concat();
            if redraw > 0 {
                spread = (spread.max(group.spread / 4) as u64 * 2 + 1).min(i64::MAX as u64) as i64;
                let is_movable =
                    |column| group.distinct.iter().any(|(rule, _)| rule.columns.contains(&column));
                for (column, aim) in &mut aims {
                    if *aim != Aim::Wish && is_movable(*column) && redraw % 4 > 1 {
                        *aim = Aim::Anywhere;
                    }
                }
            }
            let mut bounds = open.clone();
            self.settle(table, &mut bounds, &aims, spread, group.budget)?;
            sampler.tables[table]
                .children
                .iter()
                .try_for_each(|&it| self.fill_child(it, &mut bounds, group.budget))?;
            if self.is_new(group) {
                (self.size, group.spread) = (size, if redraw > 0 { spread } else { group.spread });
                return Ok(());
            }
            // Words are told apart by new letters, and then by more of them.
            self.values.drop_inside(format, table, row);
            self.style = self.style.renewed();
            self.size = match size {
                SizeClass::UpTo(cap) => SizeClass::UpTo(cap.saturating_add(redraw as u32 / 4)),
                _ => SizeClass::Lopsided,
            };
        }
        Err(Conflict(group.distinct.first().map(|(rule, _)| rule.source)).into())
    }

    /// Builds a table inside the current row of its parent, whose `bounds` then learn its totals.
    fn fill_child(
        &mut self,
        table: TableId,
        bounds: &mut Bounds,
        budget: i128,
    ) -> Result<(), Failure> {
        let (sampler, format) = (self.sampler, self.sampler.format());
        let about = &format.tables[table];
        let is_present = self.cursor.passes(&self.values, about.guard.as_slice());
        let length = if is_present { self.cursor.value(&self.values, &about.length) } else { 0 };
        if !(0..=MAX_ROWS - self.values.rows(table) as i128).contains(&length) {
            return Err(if length < 0 { Conflict(None).into() } else { Failure::TooLarge });
        }
        let before: Vec<_> = self.values.columns.iter().map(Vec::len).collect();
        let rows = self.values.add_group(table, length as usize);
        if rows.is_empty() {
            return Ok(());
        }
        self.fill(table, rows, bounds.clone(), budget)?;
        let totals = &sampler.tables[table].totals;
        let mut counted: Vec<_> =
            totals.iter().filter_map(|&total| Some(sampler.tally(total)?.0)).collect();
        counted.dedup();
        for letters in counted.into_iter().filter(|&it| format.word_of(it).is_some()) {
            let rows = before[letters]..self.values.columns[letters].len();
            self.fit_tallies(table, letters, rows, sampler.alphabet(letters), bounds);
        }
        // In `sum(A) = sum(B)`, the first sum decides the second.
        let has_sibling = sampler.tables[about.parent]
            .children
            .iter()
            .any(|&it| it > table && !sampler.tables[it].totals.is_empty());
        for total in totals.iter().map(|&total| Expr::Total(total)).filter(|_| has_sibling) {
            self.cursor.forget_totals();
            let sum = Interval::point(self.cursor.value(&self.values, &total));
            *bounds = sampler.restricted(bounds, about.parent, &total, sum)?;
        }
        Ok(())
    }

    /// What can be done only once all rows of a group are there: patterns of grids, and orders of words.
    fn finish(&mut self, group: &Group) {
        let (sampler, format, rows) = (self.sampler, self.sampler.format(), &group.rows);
        for &child in &sampler.tables[group.table].children {
            let (plan, starts) =
                (&sampler.tables[child], &self.values.starts[child][rows.start..=rows.end]);
            let (cells, width) = (starts[0]..starts[rows.len()], starts[1] - starts[0]);
            let is_free = plan.children.is_empty()
                && plan.row_rules.is_empty()
                && plan.sequences.is_empty()
                && plan.graphs.is_empty()
                && plan.totals.iter().all(|&total| sampler.tally(total).is_some())
                && group.distinct.is_empty();
            let is_grid = rows.len() > 1
                && width > 1
                && !sampler.tables[group.table].has_sizes
                && starts.windows(2).all(|pair| pair[1] - pair[0] == width);
            if is_free
                && is_grid
                && !plan.depends_on_parent
                && !matches!(self.size, SizeClass::Least | SizeClass::Greatest)
            {
                for &column in &plan.columns {
                    self.wish_grid(column, cells.clone(), width, &group.bounds);
                }
            }
        }
        for rule in
            sampler.tables[group.table].sequences.iter().map(|&rule| &sampler.rules.sequences[rule])
        {
            if let (Some(letters), false) =
                (format.letters_of(rule.columns[0]), rule.kind == SequenceKind::Distinct)
            {
                let mut words = Vec::from_iter(
                    rows.clone().map(|row| self.values.word(format, letters, row).to_vec()),
                );
                match rule.kind {
                    SequenceKind::Constant => words = vec![words[0].clone(); words.len()],
                    _ => words.sort_unstable(),
                }
                self.values.replace_last_words(format, rule.columns[0], words);
            }
        }
    }
}
