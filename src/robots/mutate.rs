//! Small random changes to an instance, for a search that stays near a promising one.

use super::{Instance, MAX_VALUE, Toy, solve};
use crate::rng::Rng;

/// `tighten` gives up if adding this many toys has not changed the answer.
const MAX_ADDED: usize = 12;

impl Instance {
    /// Returns a copy with a few random changes, or `None` if they break the statement's bounds.
    pub(crate) fn mutated(&self, rng: &mut Rng) -> Option<Self> {
        let mut next = self.clone();
        for _ in 0..rng.any_magnitude(1, 6) {
            next.change(rng);
            next.sizes().check().ok()?;
        }
        if rng.chance(1, 2) {
            next.tighten(rng);
        }
        next.sizes().check().ok().map(|()| next)
    }

    fn change(&mut self, rng: &mut Rng) {
        let value = self.value_near_another(rng);
        let (toy, other) = (index(&self.toys, rng), index(&self.toys, rng));
        let robots =
            match rng.chance(self.weak.len() as u32, (self.weak.len() + self.small.len()) as u32) {
                true => &mut self.weak,
                false => &mut self.small,
            };
        let (robot, partner) = (index(robots, rng), index(robots, rng));
        match rng.below(14) {
            0 | 1 => self.toys[toy].weight = value,
            2 | 3 => self.toys[toy].size = value,
            4 => self.toys[toy] = self.toys[other],
            5 => self.toys.insert(toy, self.toys[other]),
            6 => drop(self.toys.remove(toy)),
            7 => self.toys.swap(toy, other),
            8 | 9 => robots[robot] = value,
            10 => robots.insert(robot, value),
            11 => drop(robots.remove(robot)),
            12 => robots.swap(robot, partner),
            _ if rng.chance(1, 4) => *self = self.clone().mirrored(),
            _ => {
                let Toy { weight, size } = self.toys[other];
                self.toys[toy] = Toy { weight: size, size: weight };
            }
        }
    }

    /// Picks a value that occurs in the instance, and returns it as it is, off by one, or with one
    /// bit flipped.
    fn value_near_another(&self, rng: &mut Rng) -> u32 {
        let limits = (self.weak.len() + self.small.len()) as u32;
        let among = rng.pick(&[limits, self.sizes().size()]);
        let value = self.values().nth(rng.below(among) as usize).unwrap_or(1);
        let flipped = value ^ 1 << rng.below(31);
        rng.pick(&[value, value, value - 1, value - 1, value + 1, flipped]).clamp(1, MAX_VALUE)
    }

    /// Adds copies of a random toy until the answer changes, and half of the time removes the last
    /// copy again. If the answer does not change, all copies are removed.
    fn tighten(&mut self, rng: &mut Rng) {
        let (answer, at) = (solve(self), index(&self.toys, rng));
        for _ in 0..MAX_ADDED {
            self.toys.insert(at, self.toys[at]);
            if solve(self) != answer {
                if rng.chance(1, 2) {
                    self.toys.remove(at);
                }
                return;
            }
        }
        self.toys.drain(at..at + MAX_ADDED);
    }
}

fn index<T>(items: &[T], rng: &mut Rng) -> usize {
    rng.below(items.len() as u32) as usize
}
