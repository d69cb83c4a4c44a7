//! Bringing the numbers of an input towards zero.

use super::{Attempt, SMALL_VALUE, Shrinker};
use crate::input::description::format::{ColumnId, ROOT};
use crate::input::edit::rank;

/// Above this many numbers, they are not lowered one by one.
const MAX_NUMBERS: usize = 300;
/// A number is left once it is known to within this fraction of itself how low it can go.
const PRECISION: u64 = 8;
/// Up to this many large numbers, each two of them are also lowered together.
const MAX_PAIRED: usize = 5;

type Place = (ColumnId, usize);

impl<E> Shrinker<'_, '_, E> {
    /// Leaves alone those that are no further from zero than `floor`.
    pub(super) fn lower_values(&mut self, floor: u64) -> Result<(), E> {
        let format = self.editor.format;
        let mut columns = self.editor.free_columns();
        columns.retain(|&column| format.word_of(column).is_none());
        let is_listed = |column: ColumnId| format.table_of(column) != ROOT;
        // Many faults depend only on the order of the values.
        let mut ranked = self.best.clone();
        let data = ranked.columns.iter_mut().enumerate().filter(|(column, values)| {
            columns.contains(column)
                && is_listed(*column)
                && values.iter().any(|it| it.unsigned_abs() > values.len() as u64 + 9)
        });
        rank(data.flat_map(|(_, values)| values), 1);
        if format.write(&ranked).len() < format.write(&self.best).len() {
            self.offer(Some(ranked))?;
        }
        let rows =
            |&column: &ColumnId| (0..self.best.columns[column].len()).map(move |row| (column, row));
        let places: Vec<_> = columns.iter().flat_map(rows).take(MAX_NUMBERS + 1).collect();
        for &place in places.iter().filter(|_| places.len() <= MAX_NUMBERS) {
            let value = self.at(place);
            if value.unsigned_abs() <= floor {
                continue;
            }
            // Equal values may have to stay equal, so they are first lowered together.
            let twins: Vec<_> = places
                .iter()
                .copied()
                .filter(|&it| is_listed(it.0) && self.at(it) == value)
                .collect();
            if twins.len() > 1 && twins[0] == place {
                self.lower(&twins)?;
            }
            self.lower(&[place])?;
        }
        self.lower_in_pairs(places)
    }

    /// Takes the same amount from two large values, since a sum may have to stay equal to a budget.
    fn lower_in_pairs(&mut self, mut places: Vec<Place>) -> Result<(), E> {
        places.retain(|&place| self.at(place) > SMALL_VALUE as i64);
        if places.len() > MAX_PAIRED {
            return Ok(());
        }
        for (index, &first) in places.iter().enumerate() {
            for &second in &places[..index] {
                let amount = self.at(first).min(self.at(second)) - 1;
                let mut lowered = self.best.clone();
                for (column, row) in [first, second] {
                    lowered.columns[column][row] -= amount;
                }
                self.offer(Some(lowered))?;
            }
        }
        Ok(())
    }

    fn at(&self, (column, row): Place) -> i64 {
        self.best.columns[column][row]
    }

    /// Bisects the value at these `places`: first its magnitude, then the rest.
    fn lower(&mut self, places: &[Place]) -> Result<(), E> {
        let value = self.at(places[0]);
        // Below `least` nothing was seen to fail, and `most` fails.
        let (mut least, mut most) = (0, value.unsigned_abs());
        while most - least > most / PRECISION {
            let next = match least {
                0 | 1 => least,
                _ if most / 4 > least => least.saturating_mul(most).isqrt().max(least),
                _ => least.midpoint(most),
            };
            let mut lowered = self.best.clone();
            places.iter().for_each(|&(column, row)| {
                lowered.columns[column][row] = value.signum() * next as i64
            });
            match self.offer(Some(lowered))? {
                Attempt::Fails => most = next,
                _ => least = next + 1,
            }
        }
        Ok(())
    }
}
