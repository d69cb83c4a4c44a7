//! Meeting constraints on sums and counts, like `sum(N) <= 2*10^5` and `count(S, "G") = 1`.

use std::ops::Range;

use super::bounds::Bounds;
use super::builder::Builder;
use super::interval::Interval;
use super::{Sampler, SizeClass};
use crate::input::description::expr::{Expr, Set, contains, members};
use crate::input::description::format::{ColumnId, TableId};
use crate::rng::Rng;

/// How a sum is divided among the rows.
#[derive(Clone, Copy)]
enum Division {
    Even,
    Random,
    /// One row gets nearly all of it.
    OneLarge,
    Halving,
}

/// What each row may add to one total.
pub struct Shares {
    pub total: usize,
    pub of_rows: Vec<Interval>,
}

impl Sampler {
    /// The column of a total that is met by scaling that column's values, which keeps their shape.
    pub(super) fn fitted_column(&self, total: usize) -> Option<ColumnId> {
        let total = &self.rules.totals[total];
        let plan = &self.tables[total.table];
        match total.term {
            Expr::Value(column) if plan.children.is_empty() && plan.row_rules.is_empty() => {
                Some(column)
            }
            _ => None,
        }
    }

    pub(super) fn fitted_totals(&self, column: ColumnId) -> impl Iterator<Item = usize> {
        (0..self.rules.totals.len()).filter(move |&total| self.fitted_column(total) == Some(column))
    }

    /// The column and the set of a total that counts letters or forms.
    pub(super) fn tally(&self, total: usize) -> Option<(ColumnId, Set)> {
        match self.rules.totals[total].term {
            Expr::Among(column, set) => Some((column, set)),
            Expr::Total(inner) => self.tally(inner),
            _ => None,
        }
    }
}

impl Builder<'_> {
    /// The shares of the totals that would not be met if each row went its own way.
    pub(super) fn shares(&mut self, table: TableId, rows: usize, bounds: &Bounds) -> Vec<Shares> {
        let (sampler, mut all) = (self.sampler, Vec::new());
        for &total in &sampler.tables[table].totals {
            let term = &sampler.rules.totals[total].term;
            let (allowed, one) =
                (sampler.interval(bounds, &Expr::Total(total)), sampler.interval(bounds, term));
            let possible = one.times(Interval::point(rows as i128));
            let (has_floor, has_ceiling) =
                (allowed.least > possible.least, allowed.most < possible.most);
            let (Ok(least), Ok(most)) = (i64::try_from(one.least), i64::try_from(one.most)) else {
                continue;
            };
            if !has_floor && !has_ceiling
                || sampler.tally(total).is_some()
                || sampler.fitted_column(total).is_some()
            {
                continue;
            }
            use Division::*;
            let division = match self.size {
                SizeClass::Colliding | SizeClass::Longest | SizeClass::Greatest => Even,
                _ => {
                    self.deal(("division", table), &[Even, Even, Random, Random, OneLarge, Halving])
                }
            };
            let large = self.rng.pick(&[0, rows / 2, rows - 1]);
            let wish = |row: usize| match division {
                Even => most,
                Random => self.rng.number(least, most),
                OneLarge => [least, most][usize::from(row == large)],
                Halving => least + (most.saturating_sub(least) >> row.min(62)),
            };
            let mut shares: Vec<_> = (0..rows).map(wish).collect();
            fit_sum(
                &mut shares,
                least,
                most,
                Interval::point(if has_ceiling { allowed.most } else { allowed.least }),
            );
            // The rows together may fall short of the ceiling by as much as lies above the floor.
            let slack =
                if has_floor { (allowed.most - allowed.least) / rows as i128 } else { one.count() };
            let interval = |share: i64| match has_ceiling {
                true => Interval::new(i128::from(share) - slack, share.into()),
                false => Interval::at_least(share.into()),
            };
            all.push(Shares { total, of_rows: shares.into_iter().map(interval).collect() });
        }
        all
    }

    /// Changes as few of a column's values in these `rows` as meets the counts of a `table`. The
    /// values may be any of the `usable` ones.
    pub(super) fn fit_tallies(
        &mut self,
        table: TableId,
        column: ColumnId,
        rows: Range<usize>,
        usable: Set,
        bounds: &Bounds,
    ) {
        let (sampler, length) = (self.sampler, rows.len() as i128);
        let limited = |&total: &usize| {
            let (own, set) = sampler.tally(total)?;
            let allowed = sampler.interval(bounds, &Expr::Total(total));
            (own == column && (allowed.least > 0 || allowed.most < length))
                .then_some((set & usable, allowed))
        };
        let tallies: Vec<_> = sampler.tables[table].totals.iter().filter_map(limited).collect();
        let (cells, rng) = (&mut self.values.columns[column][rows], &mut *self.rng);
        let count =
            |cells: &[i64], set| cells.iter().filter(|&&it| contains(set, it)).count() as i128;
        for (index, &(set, allowed)) in tallies.iter().enumerate() {
            let (present, others) = (count(cells, set), members(usable & !set));
            // What has a ceiling of its own is a poor replacement.
            let capped =
                tallies.iter().filter(|it| it.1.most < length).fold(set, |all, it| all | it.0);
            let fillers =
                Some(members(usable & !capped)).filter(|it| !it.is_empty()).unwrap_or(others);
            if present > allowed.most {
                // A neighbour's value keeps the pattern of a grid, where it can stand in.
                let mut last = None;
                let surplus = choose(cells, |it| contains(set, it), present - allowed.most, rng);
                for at in surplus.into_iter().filter(|_| !fillers.is_empty()) {
                    let before = cells[at.saturating_sub(1)];
                    last = fillers.contains(&before).then_some(before).or(last);
                    cells[at] = last.unwrap_or_else(|| rng.pick(&fillers));
                }
            } else if present < allowed.least && set != 0 {
                let is_spare = |it: &&(Set, Interval)| {
                    count(cells, it.0) - it.1.least >= allowed.least - present
                };
                let taken = tallies[..index]
                    .iter()
                    .filter(|it| !is_spare(it))
                    .fold(set, |all, it| all | it.0);
                let letters = members(set);
                for at in choose(cells, |it| !contains(taken, it), allowed.least - present, rng) {
                    cells[at] = rng.pick(&letters);
                }
            }
        }
    }
}

/// The places of so many of the `cells` that are `eligible`, in order. The first and the last are
/// likelier than the others to be treated differently from most, which puts a lone letter in a corner.
fn choose(
    cells: &[i64],
    is_eligible: impl Fn(i64) -> bool,
    count: i128,
    rng: &mut Rng,
) -> Vec<usize> {
    let mut places = Vec::from_iter((0..cells.len()).filter(|&at| is_eligible(cells[at])));
    match rng.below(4) {
        0 => {}
        1 => places.reverse(),
        _ => rng.shuffle(&mut places),
    }
    places.truncate(count as usize);
    places.sort_unstable();
    places
}

/// Scales the `values` towards `least` or towards `most` until their sum is `allowed`.
pub fn fit_sum(values: &mut [i64], least: i64, most: i64, allowed: Interval) {
    let sum = |values: &[i64]| values.iter().map(|&it| i128::from(it)).sum::<i128>();
    let (present, count) = (sum(values), values.len() as i128);
    let (target, anchor, far) = match present {
        _ if present > allowed.most => (allowed.most, i128::from(least), i128::from(most)),
        _ if present < allowed.least => (allowed.least, most.into(), least.into()),
        _ => return,
    };
    let (room, used) = ((target - anchor * count).abs(), (present - anchor * count).abs());
    // Dropping low bits keeps the product below within 128 bits. The second loop makes up for it.
    let shift = used.max(1).ilog2().saturating_sub(60);
    for value in values.iter_mut().filter(|_| used > room) {
        *value = (anchor + (i128::from(*value) - anchor) * (room >> shift) / ((used >> shift) + 1))
            as i64;
    }
    let mut missing = target - sum(values);
    for is_even in [true, false] {
        for (index, value) in values.iter_mut().enumerate().rev() {
            let part = if is_even {
                (missing.abs() + index as i128) / (index as i128 + 1)
            } else {
                missing.abs()
            };
            let moved = (i128::from(*value) + part * missing.signum())
                .clamp(anchor.min(far), anchor.max(far));
            missing -= moved - i128::from(*value);
            *value = moved as i64;
        }
    }
}

/// Like [`fit_sum`], for increasing `values` that have to stay so. Without its index, each value may tie
/// with the others, so those differences are what is scaled.
pub fn fit_distinct_sum(values: &mut [i64], least: i64, most: i64, allowed: Interval) {
    let count = values.len() as i128;
    let (indices, highest) =
        (count * (count - 1) / 2, most.saturating_sub(count as i64 - 1).max(least));
    (0..)
        .zip(values.iter_mut())
        .for_each(|(index, it)| *it = it.saturating_sub(index).clamp(least, highest));
    fit_sum(values, least, highest, Interval::new(allowed.least - indices, allowed.most - indices));
    values.sort_unstable();
    (0..).zip(values).for_each(|(index, it)| *it = it.saturating_add(index).min(most));
}
