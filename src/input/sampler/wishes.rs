//! Giving the columns of one group of rows their patterns.
//!
//! These values are only *wishes*. They keep to each column's bounds, and to the rules that span
//! rows, such as `sorted(A)` or `tree(N, U, V)`. A rule within a row, such as `X + Y <= 10`, may
//! still be broken, and `builder.rs` then mends that row.

use std::borrow::Cow;
use std::ops::Range;

use super::SizeClass;
use super::aims::{AIMS_IN_ROWS, Aim};
use super::bounds::{Bounds, Conflict};
use super::builder::{Builder, Failure};
use super::grids::GRIDS;
use super::interval::Interval;
use super::order::{
    LARGE_SHAPES, ORDERS, Order, PATTERNS, PATTERNS_OF_LETTERS, Pattern, spread_apart,
};
use super::ranges::RANGES;
use super::totals::{fit_distinct_sum, fit_sum};
use super::window::{REGIONS, REGIONS_OF_FEW, Region, Source, Tilt, Window, collide};
use crate::input::description::expr::{Expr, members};
use crate::input::description::format::{ColumnId, TableId};
use crate::input::description::rules::SequenceKind;

/// The most values of a column that the next one can copy.
const MAX_ECHO: usize = 1 << 20;

/// Which window the columns of an input draw from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    All,
    /// Each column decides for itself whether it takes the shared one.
    Some,
}

impl Builder<'_> {
    /// Fills in those of the `columns` that get a pattern, and returns their aims.
    pub(super) fn make_wishes(
        &mut self,
        table: TableId,
        mut columns: Vec<ColumnId>,
        rows: &Range<usize>,
        bounds: &Bounds,
    ) -> Result<Vec<(ColumnId, Aim)>, Failure> {
        let (sampler, mut aims) = (self.sampler, Vec::new());
        let mut pairs: Vec<_> =
            sampler.tables[table].graphs.iter().map(|&it| sampler.rules.graphs[it].ends).collect();
        for (index, &first) in columns.iter().enumerate().filter(|(_, it)| !sampler.is_pinned(**it))
        {
            let is_partner = |&(distance, &second): &(usize, &ColumnId)| {
                let are_labels =
                    distance == 0 && sampler.is_label(first) && sampler.is_label(second);
                !sampler.is_pinned(second)
                    && (sampler.is_ordered([first, second])
                        || are_labels && bounds.of(first) == bounds.of(second))
            };
            pairs.extend(
                columns[index + 1..]
                    .iter()
                    .enumerate()
                    .find(is_partner)
                    .map(|(_, &it)| [first, it]),
            );
        }
        let mut light_rows = Vec::new();
        for pair in pairs {
            if pair.iter().all(|end| columns.contains(end))
                && let Some(light) = self.wish_pair(pair, rows, bounds)?
            {
                columns.retain(|column| !pair.contains(column));
                aims.extend(pair.map(|end| (end, Aim::Wish)));
                light_rows = light;
            }
        }
        columns.sort_by_key(|&column| !sampler.is_pinned(column));
        let mut bounds = Cow::Borrowed(bounds);
        for column in columns {
            self.wish_column(column, rows.clone(), &bounds)?;
            // In `sum(A) = sum(B)`, the first sum decides the second.
            for total in
                sampler.fitted_totals(column).filter(|_| sampler.tables[table].totals.len() > 1)
            {
                let sum: i128 = self.values.columns[column][rows.clone()]
                    .iter()
                    .map(|&it| i128::from(it))
                    .sum();
                let parent = sampler.format().tables[table].parent;
                bounds = Cow::Owned(sampler.restricted(
                    &bounds,
                    parent,
                    &Expr::Total(total),
                    Interval::point(sum),
                )?);
            }
            let is_free = !sampler.is_pinned(column);
            if is_free && light_rows.contains(&true) {
                let (least, most) = self.range(&bounds, column)?;
                let weights = self.values.columns[column][rows.clone()].iter_mut();
                for (weight, is_light) in weights.zip(std::mem::take(&mut light_rows)) {
                    *weight = self.rng.number(
                        1.clamp(least, most),
                        if is_light { 1.clamp(least, most) } else { most },
                    );
                }
            }
            let aim = match self.size {
                _ if !is_free || !sampler.follows_its_row(column) => Aim::Wish,
                SizeClass::Least | SizeClass::Greatest => Aim::Wish,
                _ => self.deal(("aim", column), &AIMS_IN_ROWS),
            };
            aims.push((column, aim));
        }
        Ok(aims)
    }

    /// Makes two columns the ends of edges or of ranges, unless they are left to be two arrays.
    /// Returns which of the rows are light edges.
    fn wish_pair(
        &mut self,
        pair: [ColumnId; 2],
        rows: &Range<usize>,
        bounds: &Bounds,
    ) -> Result<Option<Vec<bool>>, Failure> {
        #[derive(Clone, Copy)]
        enum Pairs {
            Edges,
            Ranges,
            Arrays,
        }
        use Pairs::*;
        let sampler = self.sampler;
        let options: &[Pairs] = match (sampler.is_ordered(pair), sampler.is_label(pair[1])) {
            _ if sampler.is_pinned(pair[0]) => &[Edges],
            (true, true) => &[Ranges, Ranges, Ranges, Edges],
            (true, false) => &[Ranges, Ranges, Ranges, Arrays],
            (false, _) => &[Edges, Edges, Edges, Edges, Ranges, Arrays],
        };
        let [first, second] = [self.range(bounds, pair[0])?, self.range(bounds, pair[1])?];
        let (least, most) = (first.0.min(second.0), first.1.max(second.1));
        match self.deal(("pairs", pair[0]), options) {
            Arrays => Ok(None),
            Edges => self.wish_graph(pair, rows.clone(), (least, most), bounds).map(Some),
            Ranges => {
                let (shape, source) =
                    (self.deal(("ranges", pair[0]), &RANGES), self.source(pair[0], least, most));
                let mut ranges = shape.draw(rows.len(), &source, self.rng);
                match self.deal(("order of ranges", pair[0]), &ORDERS[2..6]) {
                    Order::Shuffled => self.rng.shuffle(&mut ranges),
                    Order::Descending => ranges.reverse(),
                    _ => {}
                }
                for (row, ends) in rows.clone().zip(ranges) {
                    self.values.columns[pair[0]][row] = ends[0].clamp(first.0, first.1);
                    self.values.columns[pair[1]][row] = ends[1].clamp(second.0, second.1);
                }
                Ok(Some(Vec::new()))
            }
        }
    }

    pub(super) fn wish_column(
        &mut self,
        column: ColumnId,
        rows: Range<usize>,
        bounds: &Bounds,
    ) -> Result<(), Failure> {
        let (sampler, (least, most)) = (self.sampler, self.range(bounds, column)?);
        let (format, source) = (sampler.format(), self.source(column, least, most));
        let (table, is_letter) = (format.table_of(column), format.word_of(column).is_some());
        let has = |wanted| sampler.sequences_on(&[column]).any(|kind| kind == wanted);
        let (pattern, order) = match self.size {
            _ if has(SequenceKind::Constant) => (Pattern::Equal, None),
            SizeClass::Least | SizeClass::Longest | SizeClass::Greatest => {
                (Pattern::Independent, Some(Order::Shuffled))
            }
            SizeClass::Colliding if is_letter => (Pattern::ThueMorse, None),
            _ if self.is_plain => (Pattern::Independent, Some(Order::Shuffled)),
            _ if is_letter => (self.deal(("pattern", column), &PATTERNS_OF_LETTERS), None),
            SizeClass::Largest => self.deal(("pattern", column), &LARGE_SHAPES),
            _ => (self.deal(("pattern", column), &PATTERNS), None),
        };
        let order = order.unwrap_or_else(|| self.deal(("order", column), &ORDERS));
        // Sorting the letters of a word, or the forms of the lines, leaves little to test.
        let order = if is_letter && self.rng.chance(3, 4) { Order::Shuffled } else { order };
        let values = &mut self.values.columns[column][rows];
        let may_collide = self.size == SizeClass::Colliding && pattern != Pattern::Equal;
        if !(may_collide && collide(values, least, most, self.rng)) {
            pattern.draw(values, &source, order, &self.style.echo, self.rng);
        }
        let is_sorted = has(SequenceKind::Sorted) || has(SequenceKind::Increasing);
        let is_distinct = has(SequenceKind::Distinct) || has(SequenceKind::Increasing);
        if is_distinct {
            spread_apart(values, least, most);
        }
        for total in sampler.fitted_totals(column) {
            let allowed = sampler.interval(bounds, &Expr::Total(total));
            if is_distinct {
                fit_distinct_sum(values, least, most, allowed)
            } else {
                fit_sum(values, least, most, allowed)
            }
        }
        if is_sorted {
            values.sort_unstable();
        } else if is_distinct {
            order.arrange(values, self.rng);
        }
        if format.columns.len() > 2 || table > 1 {
            self.style.echo.clear();
            self.style.echo.extend(values.iter().take(MAX_ECHO));
        }
        if is_letter {
            let alphabet = members(sampler.alphabet(column));
            values.iter_mut().for_each(|letter| *letter = alphabet[*letter as usize]);
        }
        Ok(())
    }

    /// Chooses the form of each line, among those that the rules allow. Afterwards the `bounds` of a
    /// value that stands only in some forms are what it can be in any of them.
    pub(super) fn wish_forms(
        &mut self,
        choice: ColumnId,
        rows: Range<usize>,
        bounds: &mut Bounds,
    ) -> Result<(), Failure> {
        let (sampler, format) = (self.sampler, self.sampler.format());
        let (table, mut conflict) = (format.table_of(choice), Conflict(None));
        let mut usable = Vec::new();
        for form in 0..=bounds.of(choice).most {
            match sampler.restricted(bounds, table, &Expr::Value(choice), Interval::point(form)) {
                Ok(narrower) => usable.push((form as i64, narrower)),
                Err(cause) => conflict = cause,
            }
        }
        let last = usable.len().checked_sub(1).ok_or(conflict)? as i64;
        for column in format.columns_of(table) {
            if let Some(guard) = format.columns[column].guard.filter(|guard| guard.choice == choice)
            {
                let present = usable.iter().filter(|(form, _)| guard.forms >> form & 1 == 1);
                let hull = present.map(|(_, narrower)| narrower.of(column)).reduce(Interval::hull);
                bounds.set(column, hull.unwrap_or(Interval::point(0)));
            }
        }
        use Pattern::*;
        let pattern =
            self.deal(("forms", choice), &[Independent, Independent, Independent, Periodic, Runs]);
        let order = self.deal(("order", choice), &ORDERS[..6]);
        let region = self.deal(
            ("region", choice),
            &[Region::Everywhere, Region::Everywhere, Region::RareHigh, Region::RareLow],
        );
        let source = Window { region, width: 0, salt: self.salt() }.within(0, last, Tilt::None);
        let forms = &mut self.values.columns[choice][rows.clone()];
        pattern.draw(forms, &source, order, &[], self.rng);
        forms.iter_mut().for_each(|form| *form = usable[*form as usize].0);
        let usable = usable.iter().map(|(form, _)| 1 << form).sum();
        self.fit_tallies(table, choice, rows, usable, bounds);
        Ok(())
    }

    /// Draws a pattern over all the rows of a grid at once. `cells` are the rows of its `column`.
    pub(super) fn wish_grid(
        &mut self,
        column: ColumnId,
        cells: Range<usize>,
        width: usize,
        bounds: &Bounds,
    ) {
        let Ok((least, most)) = self.range(bounds, column) else { return };
        let (grid, source) =
            (self.deal(("grid", column), &GRIDS), self.source(column, least, most));
        let cells = &mut self.values.columns[column][cells];
        if grid != GRIDS[0] {
            grid.draw(cells, width, &source, self.rng);
            if self.sampler.format().word_of(column).is_some() {
                let alphabet = members(self.sampler.alphabet(column));
                cells.iter_mut().for_each(|letter| *letter = alphabet[*letter as usize]);
            }
        }
    }

    /// What a column draws its values from.
    pub(super) fn source(&mut self, column: ColumnId, least: i64, most: i64) -> Source {
        let is_letter = self.sampler.format().word_of(column).is_some();
        let only = |region| Window { region, width: 0, salt: 0 }.within(least, most, Tilt::None);
        let is_shared = match self.size {
            SizeClass::Least => return only(Region::Bottom),
            SizeClass::Greatest => return only(Region::Top),
            SizeClass::Longest if !is_letter && !self.sampler.is_label(column) => {
                let width = (most.abs_diff(least) / 4) as i64;
                return Window { region: Region::Top, width, salt: 0 }.within(
                    least,
                    most,
                    Tilt::None,
                );
            }
            _ if self.is_plain => return only(Region::Everywhere),
            _ if self.sampler.is_label(column) => {
                self.deal(("shares", column), &[true, false, false])
            }
            _ => {
                self.deal(("sharing", 0), &[Sharing::All, Sharing::All, Sharing::Some])
                    == Sharing::All
                    || self.deal(("shares", column), &[true, false])
            }
        };
        let window = match self.style.window {
            Some(window) if is_shared && !is_letter => window,
            _ if is_letter => {
                let (region, width) = (
                    self.deal(("letters", 0), &REGIONS_OF_FEW),
                    self.deal(("alphabet", 0), &[1, 1, 2, 3]),
                );
                let is_rare = matches!(region, Region::RareHigh | Region::RareLow);
                Window { region, width: if is_rare { width - 1 } else { width }, salt: self.salt() }
            }
            _ if is_shared => {
                let window = self.window(usize::MAX);
                *self.style.window.insert(window)
            }
            _ => self.window(column),
        };
        use Tilt::*;
        window.within(least, most, self.deal(("tilt", column), &[None, None, None, Low, High]))
    }

    fn window(&mut self, subject: usize) -> Window {
        let scale = self.last_size.clamp(2, 1 << 24);
        let width = match self.deal(("width", subject), &[0, 1, 2, 2, 3, 3, 4]) {
            0 => 1,
            1 => self.rng.number(2, 4),
            2 => 1 + self.rng.magnitude(scale),
            3 => self.rng.number(scale / 2, 3 * scale),
            _ => 1 + self.rng.magnitude(8 * scale * scale),
        };
        Window { region: self.deal(("region", subject), &REGIONS), width, salt: self.salt() }
    }

    fn salt(&mut self) -> u64 {
        self.rng.number(0, i64::MAX) as u64
    }
}
