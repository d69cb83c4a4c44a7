//! Which combination of choices each test of a line gets.
//!
//! Every choice is made by one cell of a row of an orthogonal array. Within 17 consecutive rows
//! each choice takes all of its values, and within 289 any two choices take every pair of values.

use crate::rng::Rng;

/// The values of a cell, and also the most choices that an array of this kind can hold. A prime.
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

/// The steps of making an instance. Each has random numbers of its own, so that a search can
/// draw one anew and keep what the others made.
#[derive(Clone, Copy)]
pub enum Step {
    Fleet,
    Layout,
    Values,
    RobotOrder,
    ToyOrder,
}

/// All that decides one instance of a family.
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

    /// The row with this `index` of the array that `seed` and `name` stand for.
    pub fn in_design(seed: u64, name: &str, index: u32, rng: &mut Rng) -> Self {
        let mut array = Rng::new(seed, &format!("{name} array {}", index / (BASE * BASE)));
        let (x, y) = (index % BASE, index / BASE % BASE);
        // Two lines of different slopes meet in exactly one point, whatever their heights.
        let cell = |slope: usize| {
            let mut values: [u32; BASE as usize] = std::array::from_fn(|value| value as u32);
            array.shuffle(&mut values);
            values[((x + slope as u32 * y) % BASE) as usize]
        };
        Self { cells: std::array::from_fn(cell), ..Self::random(rng) }
    }

    /// The same point with a few choices or steps drawn anew.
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

    /// One of the `options`, each of which has its weight out of 17.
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
