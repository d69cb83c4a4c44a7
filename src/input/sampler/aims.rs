//! Choosing the values of one row, one after another, within what the earlier ones leave.

use super::SizeClass;
use super::bounds::Bounds;
use super::builder::{Builder, Failure};
use super::interval::Interval;
use super::plan::Role;
use crate::input::description::expr::Expr;
use crate::input::description::format::{ColumnId, ROOT, TableId};

/// In a small input, a file of several test cases may still have so many of them.
const MAX_SMALL_CASES: i128 = 40;

/// Where in its interval a value should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// As near as it can be to the value that its column's pattern has given it.
    Wish,
    Anywhere,
    Least,
    Greatest,
    NearLeast,
    NearGreatest,
    /// For `1 <= P <= i`, this makes a binary tree.
    Middle,
    /// For `1 <= P <= i`, this makes a caterpillar.
    EveryOther,
    /// Every number of digits is equally likely.
    Magnitude,
    /// A little above its lower bound, up to about the square root of its range.
    Few,
    /// Next to a power of two.
    Round,
    /// Next to the size that was chosen before it.
    LikeLast,
    /// From the window that the arrays draw from.
    Drawn,
    /// About the sum of some values from that window, like the capacity of a knapsack.
    DrawnSum,
}

use Aim::*;

/// For a column whose interval depends on its row.
#[rustfmt::skip]
pub const AIMS_IN_ROWS: [Aim; 11] =
    [Wish, Wish, Anywhere, Anywhere, Least, Greatest, Greatest, NearLeast, NearGreatest, Middle, EveryOther];
const SMALL_SIZES: [Aim; 8] =
    [Anywhere, Anywhere, Anywhere, Anywhere, NearGreatest, Magnitude, LikeLast, Round];
const LOPSIDED_SIZES: [Aim; 7] = [Least, Greatest, NearLeast, Few, Magnitude, Magnitude, LikeLast];
const LARGE_SIZES: [Aim; 4] = [Greatest, Greatest, Greatest, NearGreatest];
const SHARERS: [Aim; 6] = [Least, Least, NearLeast, Magnitude, Magnitude, Greatest];
#[rustfmt::skip]
const DATA: [Aim; 12] =
    [Drawn, Drawn, Drawn, DrawnSum, DrawnSum, Anywhere, Anywhere, Magnitude, Magnitude, NearLeast, Least, Greatest];
const LARGE_DATA: [Aim; 10] = [
    Drawn,
    DrawnSum,
    Anywhere,
    Anywhere,
    Magnitude,
    NearLeast,
    Least,
    NearGreatest,
    Greatest,
    Greatest,
];

impl Builder<'_> {
    /// Whether a column is chosen as the sizes are. A limit sometimes is, and sometimes not, because
    /// it may be a number of vertices or the width of a street.
    fn is_size(&mut self, column: ColumnId) -> bool {
        match self.sampler.roles[column] {
            Role::Size => true,
            Role::Limit => self.deal(("limit", column), &[true, true, true, false]),
            Role::Datum => false,
        }
    }

    /// The aims of the `columns` that have no pattern of their own. The sizes come first.
    pub(super) fn aims_of_singles(
        &mut self,
        table: TableId,
        columns: &[ColumnId],
        bounds: &Bounds,
    ) -> Vec<(ColumnId, Aim)> {
        let (mut sizes, data): (Vec<_>, Vec<_>) = columns.iter().partition(|&&it| self.is_size(it));
        self.rng.shuffle(&mut sizes);
        let has_leader =
            self.is_uneven || matches!(self.size, SizeClass::Thin | SizeClass::Lopsided);
        let leader = (has_leader && sizes.len() > 1).then(|| {
            let mut options = sizes.clone();
            options.sort_unstable();
            // The size with the highest bound is most often the one that real inputs have most of.
            let widest = options.iter().copied().max_by_key(|&column| bounds.of(column).most);
            options.extend(widest.filter(|_| self.is_uneven).iter().cycle().take(3 * sizes.len()));
            self.deal(("leader", table), &options)
        });
        sizes.sort_by_key(|&it| (!self.sampler.counts_sharers(it), Some(it) != leader));
        let mut aims = Vec::new();
        for column in sizes {
            let options: &[Aim] = match self.size {
                SizeClass::Least => &[Least],
                _ if self.is_uneven && leader.is_some_and(|it| it != column) => {
                    &[Few, Few, Few, Few, Magnitude]
                }
                _ if self.is_uneven => &[Middle, NearGreatest],
                SizeClass::UpTo(_) => &SMALL_SIZES,
                SizeClass::Thin if self.sampler.counts_sharers(column) => &[Greatest],
                SizeClass::Greatest | SizeClass::Longest | SizeClass::Colliding
                    if self.sampler.counts_sharers(column) =>
                {
                    &[Least]
                }
                _ if self.sampler.counts_sharers(column) => &SHARERS,
                SizeClass::Thin if leader.is_some_and(|it| it != column) => &[Least],
                SizeClass::Lopsided if leader.is_some_and(|it| it != column) => &LOPSIDED_SIZES,
                SizeClass::Lopsided if leader.is_none() && table == ROOT => {
                    &[Round, Anywhere, NearGreatest]
                }
                SizeClass::Largest => &LARGE_SIZES,
                _ => &[Greatest],
            };
            aims.push((column, self.deal(("size", column), options)));
        }
        let has_no_sizes = aims.is_empty() && table == ROOT;
        for column in data {
            let options: &[Aim] = match self.size {
                SizeClass::Least => &[Least],
                SizeClass::Greatest => &[Greatest],
                SizeClass::Largest if has_no_sizes => &[Greatest, NearGreatest, Anywhere],
                SizeClass::UpTo(_) => &DATA,
                _ => &LARGE_DATA,
            };
            aims.push((column, self.deal(("datum", column), options)));
        }
        aims
    }

    /// Gives the current row its values, and narrows the `bounds` to them. A value whose aim is
    /// [`Wish`] is moved by up to `spread` first.
    pub(super) fn settle(
        &mut self,
        table: TableId,
        bounds: &mut Bounds,
        aims: &[(ColumnId, Aim)],
        spread: i64,
        budget: i128,
    ) -> Result<(), Failure> {
        let (sampler, row) = (self.sampler, self.cursor.rows[table]);
        let mut is_balanced = matches!(
            self.size,
            SizeClass::Least | SizeClass::UpTo(_) | SizeClass::Thin | SizeClass::Lopsided
        );
        for (index, &(column, aim)) in aims.iter().enumerate() {
            if !self.cursor.passes(&self.values, sampler.format().columns[column].guard.as_slice())
            {
                self.values.columns[column][row] = 0;
                continue;
            }
            self.range(bounds, column)?;
            let is_size =
                aim != Wish && !sampler.tables[table].children.is_empty() && self.is_size(column);
            if is_size {
                self.hold_to_size_class(table, column, bounds, budget);
                if sampler.counts_sharers(column) {
                    self.raise_to_fill(table, column, bounds);
                } else if !std::mem::replace(&mut is_balanced, true) {
                    self.balance(table, &aims[index..], bounds);
                }
            }
            let wish = self.wish(column, aim, spread, self.range(bounds, column)?);
            sampler.fix(bounds, column, wish.into())?;
            self.values.columns[column][row] = bounds.of(column).least as i64;
            if is_size {
                self.last_size = self.values.columns[column][row];
            }
        }
        Ok(())
    }

    pub(super) fn wish(
        &mut self,
        column: ColumnId,
        aim: Aim,
        spread: i64,
        (least, most): (i64, i64),
    ) -> i64 {
        let span = most.saturating_sub(least);
        match aim {
            Wish => {
                let wish = self.cursor.get(&self.values, column).clamp(least, most);
                self.rng.number(
                    wish.saturating_sub(spread).max(least),
                    wish.saturating_add(spread).min(most),
                )
            }
            Anywhere => self.rng.number(least, most),
            Least => least,
            Greatest => most,
            NearLeast => least + self.rng.number(0, span.min(3)),
            NearGreatest => most - self.rng.number(0, span.min(3)),
            Few => {
                least
                    + span.min(
                        1 + self
                            .rng
                            .number(0, span.isqrt() / 2)
                            .min(self.rng.number(1, span.isqrt() / 2 + 1)),
                    )
            }
            Middle => least + span / 2,
            EveryOther => most - span % 2,
            Magnitude if least < 0 && self.rng.chance(1, 2) => {
                -self.rng.magnitude(least.saturating_neg())
            }
            Magnitude => least
                .max(0)
                .saturating_add(self.rng.magnitude((most - least.max(0).min(most)).max(0))),
            Round => {
                (1 << most.max(1).ilog2().saturating_sub(self.rng.below(2)))
                    + self.rng.number(-1, 1)
            }
            LikeLast => self.last_size.saturating_add(self.rng.pick(&[-1, 0, 0, 1])),
            Drawn => self.source(column, least, most).draw(self.rng),
            DrawnSum => {
                let summands = self.rng.number(1, self.last_size.max(1));
                let value = self.source(column, least, most).draw(self.rng);
                let sum = value.saturating_mul(summands).saturating_add(self.rng.number(-2, 2));
                if (least..=most).contains(&sum) { sum } else { self.rng.number(least, most) }
            }
        }
    }

    /// Narrows a size to the class of the input, and to the `budget` of rows, as far as the rules let it.
    fn hold_to_size_class(
        &mut self,
        table: TableId,
        column: ColumnId,
        bounds: &mut Bounds,
        budget: i128,
    ) {
        let (sampler, format) = (self.sampler, self.sampler.format());
        let hold = |bounds: &mut Bounds, expr: &Expr, most: i128| {
            let present = sampler.interval(bounds, expr);
            let most = if present.least > most { present.least + most / 2 } else { most };
            if present.most > most
                && let Ok(narrower) =
                    sampler.restricted(bounds, table, expr, Interval::at_most(most))
            {
                *bounds = narrower;
            }
        };
        let mut cap = self.size.cap();
        let counts_cases = |&child: &TableId| {
            sampler.tables[child].has_sizes && format.tables[child].length == Expr::Value(column)
        };
        if table == ROOT && cap > 4 && sampler.tables[ROOT].children.iter().any(counts_cases) {
            cap = cap.max(MAX_SMALL_CASES);
        }
        hold(bounds, &Expr::Value(column), cap);
        for inner in (table + 1..format.tables.len()).filter(|&inner| format.encloses(table, inner))
        {
            let path = Vec::from_iter(format.lineage(inner).take_while(|&it| it != table));
            let least = |bounds: &Bounds, it: TableId| {
                sampler.interval(bounds, &format.tables[it].length).least.max(1)
            };
            let rows = path.iter().map(|&it| least(bounds, it)).fold(1, i128::saturating_mul);
            // A number takes about as many bytes as three letters, at the least.
            let weights = sampler.tables[inner]
                .columns
                .iter()
                .map(|&it| if format.word_of(it).is_some() { 1 } else { 3 });
            let room = (budget / weights.sum::<i128>().clamp(1, 6)).max(1);
            for &it in &path {
                let most = (room / (rows / least(bounds, it)).max(1)).max(least(bounds, it));
                hold(bounds, &format.tables[it].length, most);
            }
        }
    }

    /// With `N <= 2000` and `sum(N) <= 10^4`, a large input needs at least five cases. This raises the
    /// number of cases to the least at which they can use up a sum.
    fn raise_to_fill(&self, table: TableId, column: ColumnId, bounds: &mut Bounds) {
        let (sampler, Interval { least, most }) = (self.sampler, bounds.of(column));
        if matches!(self.size, SizeClass::Least | SizeClass::UpTo(_) | SizeClass::Lopsided) {
            return;
        }
        let within = |counts| sampler.restricted(bounds, table, &Expr::Value(column), counts);
        let Ok(open) = within(Interval::at_least(1)) else { return };
        let can_fill = |count: i128| {
            let Ok(fixed) = within(Interval::point(count)) else { return true };
            let most = |bounds, total| sampler.interval(bounds, &Expr::Total(total)).most;
            sampler.shared_totals(column).all(|total| most(&fixed, total) >= most(&open, total))
        };
        let (mut short, mut enough) = (least.max(1) - 1, most);
        while enough - short > 1 {
            let middle = short.midpoint(enough);
            *(if can_fill(middle) { &mut enough } else { &mut short }) = middle;
        }
        if let Ok(raised) = within(Interval::at_least(enough)) {
            *bounds = raised;
        }
    }

    /// Keeps the first size from taking all of a limit like `R * C <= 10^6`: every size is first raised
    /// to the highest level that all of them can reach, or to a part of that.
    fn balance(&mut self, table: TableId, aims: &[(ColumnId, Aim)], bounds: &mut Bounds) {
        let sampler = self.sampler;
        let sizes: Vec<_> = aims.iter().map(|it| it.0).filter(|&it| self.is_size(it)).collect();
        let highest = sizes.iter().map(|&it| bounds.of(it).most).max().unwrap_or(0).min(1 << 40);
        let raised = |level: i128| {
            let mut raised = bounds.clone();
            let mut raise = |&it| {
                sampler.narrow(
                    &mut raised,
                    &Expr::Value(it),
                    Interval::at_least(level.min(bounds.of(it).most)),
                )
            };
            (sizes.iter().all(&mut raise) && sampler.propagate(&mut raised, table).is_ok())
                .then_some(raised)
        };
        if sizes.len() < 2 || raised(highest).is_some() {
            return;
        }
        let (mut good, mut bad) = (0, highest);
        while bad - good > 1 {
            let middle = good.midpoint(bad);
            *(if raised(middle).is_some() { &mut good } else { &mut bad }) = middle;
        }
        let is_even =
            self.size != SizeClass::Largest || self.deal(("balance", table), &[true, false]);
        if let Some(raised) =
            raised(if is_even { good } else { self.rng.number(0, good as i64).into() })
        {
            *bounds = raised;
        }
    }
}
