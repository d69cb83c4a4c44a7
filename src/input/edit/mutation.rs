//! Random changes, with which a search explores the inputs near one that it has found interesting.

use super::Editor;
use crate::input::description::values::Values;
use crate::rng::Rng;

/// The most values that one mutation changes one by one.
const MAX_CHANGES: u32 = 8;

impl Editor<'_> {
    /// The same input with a range of items removed from one of its dimensions.
    pub fn cut(self, values: &Values, rng: &mut Rng) -> Option<Values> {
        let dimensions = self.dimensions(values);
        let removals = dimensions.into_iter().take(8).map(|it| self.removal(values, it));
        let removals: Vec<_> = removals.filter(|removal| removal.items() > 1).collect();
        let removal = removals.get(rng.index(removals.len()))?;
        let kept = rng.any_magnitude(1, removal.items() as u32 - 1) as usize;
        let start = rng.index(kept + 1);
        removal.without(start..start + removal.items() - kept)
    }

    /// Changes a few values, or rearranges a stretch of one column. The sizes stay as they are.
    pub fn mutate(self, values: &mut Values, rng: &mut Rng) {
        let mut columns = self.free_columns();
        columns.retain(|&column| !values.columns[column].is_empty());
        if columns.is_empty() {
            return;
        }
        let (column, donor) = (rng.pick(&columns), rng.pick(&columns));
        let is_number = |column| self.format.word_of(column).is_none();
        let donor = if is_number(column) && is_number(donor) { donor } else { column };
        let donated = rng.pick(&values.columns[donor]);
        let all = &mut values.columns[column];
        // A search for a slow input gains nothing from a few changes among very many values.
        if all.len() > 2 && rng.chance(if all.len() > 1000 { 3 } else { 1 }, 4) {
            let length = if rng.chance(1, 2) { all.len() } else { 2 + rng.index(all.len() - 1) };
            let start = rng.index(all.len() - length + 1);
            let stretch = &mut all[start..start + length];
            match rng.below(6) {
                0 => stretch.sort_unstable(),
                1 => stretch.reverse(),
                2 => rng.shuffle(stretch),
                3 => stretch.fill(donated),
                4 => stretch.rotate_left(rng.index(length)),
                _ => {
                    let period = 1 + rng.magnitude(length as i64 / 2) as usize;
                    (period..length).for_each(|at| stretch[at] = stretch[at - period]);
                }
            }
            return;
        }
        for _ in 0..rng.any_magnitude(1, MAX_CHANGES.min(all.len() as u32)) {
            let [place, other] = [(); 2].map(|()| rng.index(all.len()));
            let reach = all[place].saturating_abs().max(5).saturating_mul(2);
            match rng.below(if is_number(column) { 6 } else { 3 }) {
                0 => all.swap(place, other),
                1 => all[place] = all[other],
                2 => all[place] = donated,
                3 | 4 => all[place] = all[place].saturating_add(rng.pick(&[-1, 1])),
                _ => all[place] = rng.number(0, reach) * if all[place] < 0 { -1 } else { 1 },
            }
        }
    }
}
