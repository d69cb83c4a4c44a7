//! Making a failing instance as small as it can be while it still fails.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Certificate, Instance, Toy, solve};

/// Lowering values one by one costs runs for every value, so it is tried only on instances with at
/// most this many values. Removing pairs is tried only up to half as many.
const SMALL: u32 = 200;

/// Shrinks `instance` in place for as long as `fails` returns true for a smaller one: fewer toys
/// and robots first, then smaller values. On `Ok`, removing any one toy or robot makes the failure
/// go away. An error from `fails`, such as a deadline, ends the search and leaves the smallest
/// failing instance so far.
pub fn shrink<E>(
    instance: &mut Instance,
    fails: impl FnMut(&Instance) -> Result<bool, E>,
) -> Result<(), E> {
    let mut search = Search { best: instance, fails };
    loop {
        let before = search.best.clone();
        search.remove_in_chunks()?;
        if *search.best == before {
            search.remove_in_pairs()?;
        }
        if *search.best == before {
            search.lower_values()?;
        }
        if *search.best == before {
            return Ok(());
        }
    }
}

/// A kind of thing to remove. Most bugs show only on a tight instance, and an instance stays tight
/// only if a robot is removed together with its share of the toys, or one toy is removed from every
/// robot.
#[derive(Clone, Copy)]
enum Part {
    /// Robots are removed with `answer - n` toys each, where n is this field. It is 0 for instances
    /// where all robots are busy to the end, and 1 for those where only one toy is left for the
    /// last minute.
    RobotsWithShares(usize),
    Minutes,
    Toys,
    Robots,
}

impl Part {
    const ALL: [Self; 5] = [
        Self::RobotsWithShares(0),
        Self::RobotsWithShares(1),
        Self::Minutes,
        Self::Toys,
        Self::Robots,
    ];

    fn count(self, instance: &Instance) -> usize {
        let robots = instance.weak.len() + instance.small.len();
        match self {
            Self::RobotsWithShares(_) | Self::Robots => robots,
            Self::Minutes => instance.toys.len() / robots,
            Self::Toys => instance.toys.len(),
        }
    }

    fn without(self, instance: &Instance, gone: Range<usize>) -> Instance {
        let toys = match self {
            Self::Robots => instance.toys.clone(),
            Self::Toys => kept(&instance.toys, |toy| !gone.contains(&toy)),
            Self::Minutes | Self::RobotsWithShares(_) => self.without_scheduled(instance, &gone),
        };
        let keeps =
            |robot: usize| matches!(self, Self::Toys | Self::Minutes) || !gone.contains(&robot);
        let small = kept(&instance.small, |index| keeps(instance.weak.len() + index));
        Instance { weak: kept(&instance.weak, keeps), small, toys }
    }

    /// Returns the toys without those that an optimal schedule assigns to the `gone` robots or
    /// minutes. If those are too few because robots were idle, toys from the schedule's last
    /// minutes are removed as well.
    fn without_scheduled(self, instance: &Instance, gone: &Range<usize>) -> Vec<Toy> {
        let Certificate::Possible { minutes, schedule, .. } = solve::certify(instance) else {
            return instance.toys.clone();
        };
        let mut loads = vec![0; instance.weak.len() + instance.small.len()];
        let each = match self {
            Self::RobotsWithShares(less) => minutes as usize - less,
            _ => loads.len(),
        };
        let urgency = |(toy, &robot): (usize, &u32)| {
            let minute = loads[robot as usize];
            loads[robot as usize] += 1;
            let owner = if matches!(self, Self::Minutes) { minute } else { robot as usize };
            (!gone.contains(&owner), Reverse(minute), toy)
        };
        let mut order: Vec<_> = schedule.iter().enumerate().map(urgency).collect();
        order.sort_unstable();
        let mut stays = vec![true; order.len()];
        order.iter().take(each * gone.len()).for_each(|&(.., toy)| stays[toy] = false);
        kept(&instance.toys, |toy| stays[toy])
    }
}

fn kept<T: Copy>(items: &[T], mut keep: impl FnMut(usize) -> bool) -> Vec<T> {
    (0..items.len()).filter(|&index| keep(index)).map(|index| items[index]).collect()
}

struct Search<'a, F> {
    best: &'a mut Instance,
    fails: F,
}

impl<E, F: FnMut(&Instance) -> Result<bool, E>> Search<'_, F> {
    fn attempt(&mut self, candidate: Instance) -> Result<bool, E> {
        let better = candidate != *self.best
            && candidate.sizes().check().is_ok()
            && (self.fails)(&candidate)?;
        if better {
            *self.best = candidate;
        }
        Ok(better)
    }

    /// Tries to drop halves of each part, then quarters, and so on down to single items.
    fn remove_in_chunks(&mut self) -> Result<(), E> {
        let mut chunks = Part::ALL.map(|part| part.count(self.best));
        while chunks.iter().any(|&chunk| chunk > 0) {
            for (part, chunk) in Part::ALL.iter().zip(&mut chunks).filter(|(_, chunk)| **chunk > 0)
            {
                let size = (*chunk).min(part.count(self.best)).div_ceil(2);
                let mut start = 0;
                while start < part.count(self.best) && size > 0 {
                    if !self.attempt(part.without(self.best, start..start + size))? {
                        start += size;
                    }
                }
                *chunk = if size > 1 { size } else { 0 };
            }
        }
        Ok(())
    }

    /// Tries to drop any toy together with any robot or any other toy.
    fn remove_in_pairs(&mut self) -> Result<(), E> {
        if self.best.sizes().size() > SMALL / 2 {
            return Ok(());
        }
        for toy in 0..self.best.toys.len() {
            let fewer = Part::Toys.without(self.best, toy..toy + 1);
            for (part, first) in [(Part::Robots, 0), (Part::Toys, toy)] {
                for other in first..part.count(&fewer) {
                    if self.attempt(part.without(&fewer, other..other + 1))? {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    fn lower_values(&mut self) -> Result<(), E> {
        let mut ranked = self.best.clone();
        ranked.relabel(|values| (1..=values.len() as u32).collect());
        if self.attempt(ranked)? || self.best.sizes().size() > SMALL {
            return Ok(());
        }
        // Equal values may have to stay equal, so they are first lowered together.
        for together in [true, false] {
            for index in 0..self.best.sizes().size() as usize {
                let current = |best: &Instance| best.values().nth(index).unwrap_or(1);
                let mut step = current(self.best) - 1;
                while step > 0 {
                    let (old, mut candidate) = (current(self.best), self.best.clone());
                    for (place, value) in candidate.values_mut().enumerate() {
                        if place == index || (together && *value == old) {
                            *value -= step;
                        }
                    }
                    step =
                        if self.attempt(candidate)? { step.min(old - step - 1) } else { step / 2 };
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

    use super::*;
    use crate::rng::Rng;
    use crate::robots::{Family, solve};

    fn planted(parameters: &str) -> Instance {
        let family: Family = toml::from_str(&format!("[planted]\n{parameters}")).unwrap();
        family.generate(&mut Rng::new(1, "shrink")).unwrap()
    }

    #[test]
    fn a_fault_that_needs_a_tight_instance_shrinks_to_its_core() {
        let mut instance = planted("weak = 40\nsmall = 40\nanswer = 9\ntight = \"over\"");
        let forgets_the_first_toy = |instance: &Instance| {
            let fewer = Instance::new(
                instance.weak.clone(),
                instance.small.clone(),
                instance.toys[1..].to_vec(),
            );
            Ok::<_, Infallible>(fewer.is_ok_and(|fewer| solve(&fewer) != solve(instance)))
        };
        shrink(&mut instance, forgets_the_first_toy).unwrap();
        assert_eq!((instance.toys.len(), instance.weak.len() + instance.small.len()), (2, 1));
        assert_eq!(instance.values().max(), Some(2));
    }

    #[test]
    fn a_search_that_is_cut_short_keeps_its_best() {
        let mut instance = planted("weak = 40\nsmall = 40\nanswer = 9");
        let mut runs = 0;
        let result = shrink(&mut instance, |_| {
            runs += 1;
            if runs > 1 { Err("out of time") } else { Ok(true) }
        });
        assert_eq!((result, instance.toys.len()), (Err("out of time"), 360));
    }
}
