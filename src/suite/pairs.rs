//! Pairs of inputs between which the answer just changes.
//!
//! A program that is nearly right goes wrong where nothing is to spare: where one more item, or a
//! value that is higher by one, changes the answer. Random inputs are seldom like that. So an input
//! is changed step by step along a *walk*, and bisection finds the step at which its answer changes.

use super::sampled::{Candidate, Drawing};
use crate::error::Result;
use crate::input::description::format::{ColumnId, ROOT};
use crate::input::description::values::Values;
use crate::input::edit::Dimension;
use crate::input::sampler::SizeClass;
use crate::rng::Rng;

/// How many walks are tried from one input.
const MAX_WALKS: usize = 6;

enum Walk {
    /// Each step removes one more item, from the front or from the back.
    Remove(Dimension, bool),
    /// Each step moves the value in this row by one, upwards or downwards.
    Move(ColumnId, usize, i64),
    /// Each step sets one more of the column's values to this one.
    Overwrite(ColumnId, i64),
}

impl Drawing<'_> {
    /// If no walk changes the answer, the pair is two unrelated inputs.
    pub(super) fn pair_near(
        &self,
        start: Candidate,
        size: SizeClass,
        rng: &mut Rng,
    ) -> Result<[Candidate; 2]> {
        if let Some(pair) = self.pair_from(&start, size, rng)? {
            return Ok(pair);
        }
        // Some inputs are far from any change of the answer, so another one gets a turn.
        let other = self.draw(size, None, rng)?.0;
        Ok(self.pair_from(&other, size, rng)?.unwrap_or([start, other]))
    }

    fn pair_from(
        &self,
        start: &Candidate,
        size: SizeClass,
        rng: &mut Rng,
    ) -> Result<Option<[Candidate; 2]>> {
        if !self.has_answers() {
            return Ok(None);
        }
        for attempt in 0..MAX_WALKS {
            // An uneven input has many items of one kind, so removing those takes the finest steps.
            let walk = match size {
                SizeClass::Uneven(_) if attempt == 0 => self.longest_removal(&start.values),
                _ => self.choose_walk(&start.values, rng),
            };
            if let Some((walk, steps)) = walk
                && let Some(pair) = self.bisect(start, &walk, steps)?
            {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }

    /// The walk that removes the items of which there are most, and its number of steps.
    fn longest_removal(&self, values: &Values) -> Option<(Walk, u64)> {
        let dimensions = self.editor().dimensions(values).into_iter();
        dimensions.map(|it| self.removal_walk(values, it, false)).max_by_key(|(_, steps)| *steps)
    }

    /// The walk that removes the items of a `dimension`, and its number of steps.
    fn removal_walk(
        &self,
        values: &Values,
        dimension: Dimension,
        is_from_front: bool,
    ) -> (Walk, u64) {
        let steps = self.editor().removal(values, dimension).items() as u64;
        (Walk::Remove(dimension, is_from_front), steps)
    }

    /// A random walk, and its number of steps.
    fn choose_walk(&self, values: &Values, rng: &mut Rng) -> Option<(Walk, u64)> {
        let editor = self.editor();
        let mut columns = editor.free_columns();
        columns.retain(|&column| !values.columns[column].is_empty());
        // A single value, like a budget, is the likeliest to have a threshold.
        let singles = Vec::from_iter(
            columns.iter().copied().filter(|&it| editor.format.table_of(it) == ROOT),
        );
        let columns = if singles.is_empty() || rng.chance(1, 2) { columns } else { singles };
        let dimensions = editor.dimensions(values);
        if columns.is_empty() || !dimensions.is_empty() && rng.chance(2, 5) {
            let dimension = *dimensions.get(rng.index(dimensions.len()))?;
            return Some(self.removal_walk(values, dimension, rng.chance(1, 2)));
        }
        let column = rng.pick(&columns);
        let all = &values.columns[column];
        if editor.format.word_of(column).is_some() || all.len() > 1 && rng.chance(1, 3) {
            let value = [all.iter().min(), all.iter().max()][rng.index(2)]?;
            return Some((Walk::Overwrite(column, *value), all.len() as u64));
        }
        // The walk is longer than any range, and is cut short where it becomes invalid.
        Some((Walk::Move(column, rng.index(all.len()), rng.pick(&[-1, 1])), 1 << 62))
    }

    /// The values after so many `steps`, if they meet the description.
    fn after(&self, start: &Values, walk: &Walk, steps: u64) -> Option<Values> {
        let (editor, mut values) = (self.editor(), start.clone());
        match *walk {
            _ if steps == 0 => {}
            Walk::Remove(dimension, is_from_front) => {
                let (removal, steps) = (editor.removal(start, dimension), steps as usize);
                let first = if is_from_front { 0 } else { removal.items() - steps };
                values = removal.without(first..first + steps)?;
            }
            Walk::Move(column, row, direction) => {
                values.columns[column][row] =
                    start.columns[column][row].checked_add(direction * steps as i64)?
            }
            Walk::Overwrite(column, value) => values.columns[column][..steps as usize].fill(value),
        }
        editor.rules.check(editor.format, &values, 0).ok().map(|()| values)
    }

    /// The last input of the walk that has the answer of its `start`, and the next one.
    fn bisect(&self, start: &Candidate, walk: &Walk, steps: u64) -> Result<Option<[Candidate; 2]>> {
        let at = |steps| match self.after(&start.values, walk, steps) {
            Some(values) => self.accepted(values).map(Result::ok),
            None => Ok(None),
        };
        let (mut valid, mut invalid) = (0, steps + 1);
        while invalid - valid > 1 {
            let middle = valid.midpoint(invalid);
            *(if self.after(&start.values, walk, middle).is_some() {
                &mut valid
            } else {
                &mut invalid
            }) = middle;
        }
        let answer = self.answer(start)?;
        let (Some(mut same), Some(mut other)) = (at(0)?, at(valid)?) else { return Ok(None) };
        if self.answer(&other)? == answer {
            return Ok(None);
        }
        let (mut near, mut far) = (0_u64, valid);
        while far - near > 1 {
            // Most walks change the answer early, so the steps first grow from the start.
            let middle = near.midpoint(far).min(near.saturating_mul(8).max(1));
            let Some(candidate) = at(middle)? else { break };
            if self.answer(&candidate)? == answer {
                (same, near) = (candidate, middle);
            } else {
                (other, far) = (candidate, middle);
            }
        }
        Ok(Some([same, other]))
    }
}
