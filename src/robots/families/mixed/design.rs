//! Decides which combination of choices each test of a recipe line gets.
//!
//! Every choice is made by one cell of a row of an orthogonal array. Within 17 consecutive rows
//! each choice takes all of its values, and within 289 any two choices take every pair of values.

use crate::rng::Rng;

/// The number of values that a cell can take, which is also the number of columns (choices) in the
/// array. The construction needs it to be prime.
const BASE: u32 = 17;

/// The things that are chosen for an instance.
#[derive(Clone, Copy)]
pub enum Choice {
    Toys,
    Robots,
    Fleet,
    Teams,
    Layout,
    Profile,
    Rings,
    Depth,
    Fit,
    Decoy,
    Tight,
    Weights,
    Sizes,
    Placement,
    RobotOrder,
    ToyOrder,
    SortKey,
}

/// The steps of making an instance. Each has its own RNG seed, so that a search can reseed one step
/// without changing the random numbers of the others.
#[derive(Clone, Copy)]
pub enum Step {
    Fleet,
    Layout,
    Values,
    RobotOrder,
    ToyOrder,
}

/// Everything that determines one instance of a family: a cell for each [`Choice`] and an RNG seed
/// for each [`Step`].
#[derive(Clone, Debug)]
pub struct Point {
    cells: [u32; BASE as usize],
    seeds: [u32; 5],
}

impl Point {
    pub fn random(rng: &mut Rng) -> Self {
        let cells = std::array::from_fn(|_| rng.below(BASE));
        Self { cells, seeds: std::array::from_fn(|_| rng.below(u32::MAX)) }
    }

    /// Takes the choices from row `index` of the orthogonal array that `seed` and `name` determine.
    /// The seeds of the steps are drawn from `rng`.
    pub fn in_design(seed: u64, name: &str, index: u32, rng: &mut Rng) -> Self {
        let mut array = Rng::new(seed, &format!("{name} array {}", index / (BASE * BASE)));
        let (x, y) = (index % BASE, index / BASE % BASE);
        // Each column holds a random permutation applied to (x + slope * y) mod 17. For two
        // different slopes, every pair of values comes from exactly one row (x, y).
        let cell = |slope: usize| {
            let mut values: [u32; BASE as usize] = std::array::from_fn(|value| value as u32);
            array.shuffle(&mut values);
            values[((x + slope as u32 * y) % BASE) as usize]
        };
        Self { cells: std::array::from_fn(cell), ..Self::random(rng) }
    }

    /// Returns a copy of this point in which one to three choices or seeds are drawn again.
    pub fn neighbour(&self, rng: &mut Rng) -> Self {
        let mut next = self.clone();
        for _ in 0..rng.between(1, 3) {
            if rng.chance(1, 2) {
                next.cells[rng.below(BASE) as usize] = rng.below(BASE);
            } else {
                next.seeds[rng.below(5) as usize] = rng.below(u32::MAX);
            }
        }
        next
    }

    /// Picks one of the (weight, option) pairs by this point's cell for `choice`. The weights must
    /// add up to 17, and an option is picked by as many cell values as its weight.
    pub(super) fn choose<T: Copy>(&self, choice: Choice, options: &[(u32, T)]) -> T {
        debug_assert_eq!(options.iter().map(|option| option.0).sum::<u32>(), BASE);
        let mut spread =
            options.iter().flat_map(|&(weight, option)| (0..weight).map(move |_| option));
        spread.nth(self.cells[choice as usize] as usize).unwrap_or(options[0].1)
    }

    pub(super) fn rng(&self, step: Step) -> Rng {
        Rng::new(u64::from(self.seeds[step as usize]) << 8 | step as u64, "mixed")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn any_two_choices_take_every_pair_of_values_within_289_rows() {
        let row = |index| Point::in_design(5, "line", index, &mut Rng::new(1, "")).cells;
        let rows: Vec<_> = (289..2 * 289).map(row).collect();
        for first in 0..17 {
            assert_eq!(rows[..17].iter().map(|row| row[first]).collect::<HashSet<_>>().len(), 17);
            for second in 0..first {
                let pairs: HashSet<_> = rows.iter().map(|row| (row[first], row[second])).collect();
                assert_eq!(pairs.len(), 289);
            }
        }
    }
}
