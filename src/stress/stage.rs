//! The sizes of input that a search divides its time among, and the making of one case.

use std::time::Duration;

use super::pool::{Origin, Pool};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::rng::Rng;
use crate::task::robots::{Instance, Mixed, Point};

/// The most toys of each stage, and its share of the time. Most faults show on tiny inputs, of
/// which thousands fit into a second, but some need a threshold of size to be passed.
const STAGES: [(u32, u32); 7] =
    [(4, 6), (16, 18), (50, 30), (600, 13), (10_000, 15), (150_000, 12), (1_000_000, 6)];
/// Up to this size, an input is kept and changed number by number.
pub const MAX_MUTATED_SIZE: u32 = 1500;
/// How many inputs are made before a subtask's constraints are called impossible.
const MAX_ATTEMPTS: usize = 200;

/// The inputs of one size within one subtask.
pub struct Stage<'a> {
    subtask: &'a Subtask,
    family: Mixed,
    share: u32,
    pub spent: Duration,
    pub pool: Pool,
}

impl<'a> Stage<'a> {
    /// The stages of all these subtasks, smallest first.
    pub fn all(subtasks: &'a [Subtask]) -> Vec<Self> {
        let mut stages = Vec::new();
        for subtask in subtasks {
            let whole = subtask.family();
            let mut least = whole.toys.0;
            for (most, share) in STAGES {
                let mut family = whole.clone();
                family.toys = (least, most.min(whole.toys.1));
                family.limit_spare_robots(most.max(6) * if most > 50 { 4 } else { 1 });
                if least <= family.toys.1 {
                    stages.push(Self {
                        subtask,
                        family,
                        share,
                        spent: Duration::ZERO,
                        pool: Pool::default(),
                    });
                    least = most + 1;
                }
            }
        }
        stages.sort_by_key(|stage| stage.family.toys.1);
        stages
    }

    pub fn most_toys(&self) -> u32 {
        self.family.toys.1
    }

    /// The stage that is furthest behind its share of the time has the lowest.
    pub fn progress(&self) -> Duration {
        self.spent / self.share
    }

    pub fn maker(&self) -> Maker<'a> {
        Maker { subtask: self.subtask, family: self.family.clone() }
    }
}

/// Makes a stage's cases while others use its pool.
pub struct Maker<'a> {
    subtask: &'a Subtask,
    family: Mixed,
}

impl Maker<'_> {
    /// A variation of `parent`, or a fresh input; `largest` asks for the stage's most toys.
    pub fn case(
        mut self,
        parent: Option<&Origin>,
        largest: bool,
        rng: &mut Rng,
    ) -> Result<(Option<Point>, Instance)> {
        if largest {
            self.family.toys.0 = self.family.toys.1;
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
                    let Ok((point, instance)) = self.family.generate(point, rng) else { break };
                    Some((Some(point), instance))
                }
            };
            let fits = |(_, instance): &(_, Instance)| {
                self.subtask.admits(instance.sizes()) && instance.sizes().toys <= self.family.toys.1
            };
            if let Some(case) = made.filter(fits) {
                return Ok(case);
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
    use super::*;
    use crate::config::Config;

    #[test]
    fn cases_stay_within_each_subtask_and_reach_its_most_toys() {
        let mut rng = Rng::new(1, "stages");
        for subtask in &Config::shipped().unwrap().subtasks {
            let stages = Stage::all(std::slice::from_ref(subtask));
            for stage in stages.iter().filter(|stage| stage.most_toys() <= 600) {
                let seeded = || stage.maker().case(None, false, &mut Rng::new(1, "again"));
                assert_eq!(seeded().unwrap().1, seeded().unwrap().1);
                let mut parent = None;
                for _ in 0..100 {
                    let (point, instance) =
                        stage.maker().case(parent.as_ref(), false, &mut rng).unwrap();
                    assert!(subtask.admits(instance.sizes()));
                    assert!(Instance::read(&instance.to_bytes()[..]).is_ok());
                    parent = Some(Origin { point, instance: Some(instance) });
                }
            }
            let (_, largest) = stages.last().unwrap().maker().case(None, true, &mut rng).unwrap();
            assert_eq!(largest.sizes().toys, subtask.range("T").1);
        }
    }
}
