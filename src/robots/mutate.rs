//! Small random changes to an instance, for a search that stays near a promising one.

use super::{Dice, Instance, MAX_VALUE, Toy, solve};

/// A tightening gives up after adding so many toys.
const MAX_ADDED: usize = 12;

impl Instance {
    /// This instance with a few changes, or `None` if they broke a bound of the statement.
    pub(crate) fn mutated(&self, dice: &mut Dice) -> Option<Self> {
        let mut next = self.clone();
        for _ in 0..dice.any_magnitude(1, 6) {
            next.change(dice);
            next.sizes().check().ok()?;
        }
        if dice.chance(1, 2) {
            next.tighten(dice);
        }
        next.sizes().check().ok().map(|()| next)
    }

    fn change(&mut self, dice: &mut Dice) {
        let value = self.value_near_another(dice);
        let (toy, other) = (index(&self.toys, dice), index(&self.toys, dice));
        let robots = match dice
            .chance(self.weak.len() as u32, (self.weak.len() + self.small.len()) as u32)
        {
            true => &mut self.weak,
            false => &mut self.small,
        };
        let (robot, partner) = (index(robots, dice), index(robots, dice));
        match dice.below(14) {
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
            _ if dice.chance(1, 4) => *self = self.clone().mirrored(),
            _ => {
                let Toy { weight, size } = self.toys[other];
                self.toys[toy] = Toy { weight: size, size: weight };
            }
        }
    }

    /// A value of the instance, or one beside it, or one that differs from it in one bit.
    fn value_near_another(&self, dice: &mut Dice) -> u32 {
        let limits = (self.weak.len() + self.small.len()) as u32;
        let among = dice.pick(&[limits, self.sizes().bulk()]);
        let value = self.values().nth(dice.below(among) as usize).unwrap_or(1);
        let flipped = value ^ 1 << dice.below(31);
        dice.pick(&[value, value, value - 1, value - 1, value + 1, flipped]).clamp(1, MAX_VALUE)
    }

    /// Adds copies of a toy until the answer changes, or up to just before that.
    fn tighten(&mut self, dice: &mut Dice) {
        let (answer, at) = (solve(self), index(&self.toys, dice));
        for _ in 0..MAX_ADDED {
            self.toys.insert(at, self.toys[at]);
            if solve(self) != answer {
                if dice.chance(1, 2) {
                    self.toys.remove(at);
                }
                return;
            }
        }
        self.toys.drain(at..at + MAX_ADDED);
    }
}

fn index<T>(items: &[T], dice: &mut Dice) -> usize {
    dice.below(items.len() as u32) as usize
}
