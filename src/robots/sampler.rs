//! Inputs for a search: fresh ones from the `mixed` family, and variations of earlier ones.

use super::subtask::{admits, family};
use super::{Instance, Mixed, Point};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::rng::Rng;

/// The most toys of each stage, and its share of the time. Most faults show on tiny inputs, of
/// which thousands fit into a second, but some need a threshold of size to be passed.
const STAGES: [(u32, u32); 7] =
    [(4, 6), (16, 18), (50, 30), (600, 13), (10_000, 15), (150_000, 12), (1_000_000, 6)];
/// Up to this size, an input is kept and changed number by number.
const MAX_MUTATED_SIZE: u32 = 1500;
/// How many inputs are made before a subtask's constraints are called impossible.
const MAX_ATTEMPTS: usize = 200;

/// Makes the inputs of one size within one subtask.
#[derive(Clone)]
pub struct Sampler {
    subtask: Subtask,
    family: Mixed,
    /// Its share of a search's time.
    pub share: u32,
}

/// An input, by one or both of the ways to vary it.
pub struct Sample {
    /// The point of the `mixed` family that made it.
    point: Option<Point>,
    /// The input itself, if it is small.
    instance: Option<Instance>,
}

impl Sample {
    /// Whether the input is small enough to measure in passing.
    pub fn is_small(&self) -> bool {
        self.instance.is_some()
    }
}

/// Those of all these subtasks, smallest first.
pub fn samplers(subtasks: &[Subtask]) -> Vec<Sampler> {
    let mut samplers = Vec::new();
    for subtask in subtasks {
        let whole = family(subtask);
        let mut least = whole.toys.0;
        for (most, share) in STAGES {
            let mut family = whole.clone();
            family.toys = (least, most.min(whole.toys.1));
            family.limit_spare_robots(most.max(6) * if most > 50 { 4 } else { 1 });
            if least <= family.toys.1 {
                samplers.push(Sampler { subtask: subtask.clone(), family, share });
                least = most + 1;
            }
        }
    }
    samplers.sort_by_key(Sampler::scale);
    samplers
}

impl Sampler {
    /// The most toys that its inputs have.
    pub fn scale(&self) -> u64 {
        self.family.toys.1.into()
    }

    /// A variation of `parent`, or a fresh input; `largest` asks for the most toys.
    pub fn case(
        &self,
        parent: Option<&Sample>,
        largest: bool,
        rng: &mut Rng,
    ) -> Result<(Sample, Instance)> {
        let mut family = self.family.clone();
        if largest {
            family.toys.0 = family.toys.1;
        }
        for attempt in 0..MAX_ATTEMPTS {
            let parent = parent.filter(|_| attempt < MAX_ATTEMPTS / 10);
            let (point, small) = parent
                .map_or((None, None), |parent| (parent.point.as_ref(), parent.instance.as_ref()));
            let made = match small.filter(|_| point.is_none() || rng.chance(1, 2)) {
                Some(small) => small.mutated(rng).map(|instance| (None, instance)),
                None => {
                    let point = match point {
                        Some(point) => point.neighbour(rng),
                        None => Point::random(rng),
                    };
                    let Ok((point, instance)) = family.generate(point, rng) else { break };
                    Some((Some(point), instance))
                }
            };
            let fits = |(_, instance): &(_, Instance)| {
                admits(&self.subtask, instance.sizes()) && instance.sizes().toys <= family.toys.1
            };
            if let Some((point, made)) = made.filter(fits) {
                let instance = (made.sizes().size() <= MAX_MUTATED_SIZE).then(|| made.clone());
                return Ok((Sample { point, instance }, made));
            }
        }
        Err(Error::Unusable(format!(
            "no input was found that meets the constraints of subtask {}",
            self.subtask.id
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::super::subtask::range;
    use super::*;
    use crate::config::Config;

    #[test]
    fn cases_stay_within_each_subtask_and_reach_its_most_toys() {
        let mut rng = Rng::new(1, "stages");
        for subtask in &Config::shipped().unwrap().subtasks {
            let samplers = samplers(std::slice::from_ref(subtask));
            for sampler in samplers.iter().filter(|sampler| sampler.scale() <= 600) {
                let seeded = || sampler.case(None, false, &mut Rng::new(1, "again")).unwrap().1;
                assert_eq!(seeded().to_bytes(), seeded().to_bytes());
                let mut parent = None;
                for _ in 0..100 {
                    let (sample, input) = sampler.case(parent.as_ref(), false, &mut rng).unwrap();
                    assert!(admits(
                        subtask,
                        Instance::read(&input.to_bytes()[..]).unwrap().sizes()
                    ));
                    parent = Some(sample);
                }
            }
            let (_, largest) = samplers.last().unwrap().case(None, true, &mut rng).unwrap();
            assert_eq!(largest.sizes().toys, range(subtask, "T").1);
        }
    }
}
