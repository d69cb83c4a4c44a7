//! Fresh inputs for a search, and variations of earlier ones.

use std::sync::Arc;

use super::description::values::Values;
use super::edit::Editor;
use super::sampler::{Sampler, SizeClass};
use super::{Described, Input};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::rng::Rng;
use crate::robots;

/// The size of each stage of a search, and its share of the time. Most faults show on tiny inputs, of
/// which hundreds fit into a second, but some need a threshold of size to be passed.
const STAGES: [(SizeClass, u32); 8] = [
    (SizeClass::UpTo(4), 10),
    (SizeClass::UpTo(10), 22),
    (SizeClass::UpTo(40), 20),
    (SizeClass::UpTo(400), 8),
    (SizeClass::Uneven(1000), 6),
    (SizeClass::UpTo(5000), 8),
    (SizeClass::Lopsided, 8),
    (SizeClass::Largest, 22),
];
/// What stands for the size of the largest inputs where their cost is estimated.
const LARGE_SCALE: u64 = 200_000;
/// How many changes to an input are tried before a fresh one is made.
const MAX_MUTATIONS: usize = 12;

/// Makes the inputs of one size within one subtask.
#[derive(Clone)]
pub enum Supply {
    Robots(robots::Sampler),
    Described { sampler: Arc<Sampler>, size: SizeClass, share: u32 },
}

/// An input in the form in which it can be varied.
pub enum Sample {
    Robots(robots::Sample),
    Described(Values),
}

impl Described {
    /// For all of these subtasks, smallest first. With none, it is for every subtask.
    pub fn supplies(&self, subtasks: &[Subtask]) -> Vec<Supply> {
        let is_wanted = |id: &u32| subtasks.is_empty() || subtasks.iter().any(|it| it.id == *id);
        let samplers =
            || self.of_subtasks.iter().filter(|(id, _)| is_wanted(id)).map(|(_, it)| it.clone());
        let of_stage = |(size, share)| {
            samplers().map(move |sampler| Supply::Described { sampler, size, share })
        };
        STAGES.into_iter().flat_map(of_stage).collect()
    }
}

impl Supply {
    /// About how many items its inputs have at most.
    pub fn scale(&self) -> u64 {
        match self {
            Self::Robots(sampler) => sampler.scale(),
            Self::Described { size: SizeClass::UpTo(cap) | SizeClass::Uneven(cap), .. } => {
                (*cap).into()
            }
            Self::Described { .. } => LARGE_SCALE,
        }
    }

    /// Its share of a search's time.
    pub fn share(&self) -> u32 {
        match self {
            Self::Robots(sampler) => sampler.share,
            Self::Described { share, .. } => *share,
        }
    }

    /// Whether its inputs are so large that only the slowest one is worth keeping for variations.
    pub fn seeks_slow_inputs(&self) -> bool {
        matches!(self, Self::Described { .. }) && self.scale() >= 5000
    }

    /// A variation of `parent`, or a fresh input. The `first` one of a supply is its most extreme.
    pub fn case(
        &self,
        parent: Option<&Sample>,
        is_first: bool,
        rng: &mut Rng,
    ) -> Result<(Sample, Input)> {
        let (sampler, size) = match (self, parent) {
            (Self::Described { sampler, size, .. }, _) => (sampler, *size),
            (Self::Robots(sampler), parent) => {
                let parent =
                    if let Some(Sample::Robots(parent)) = parent { Some(parent) } else { None };
                let (sample, instance) = sampler.case(parent, is_first, rng)?;
                return Ok((Sample::Robots(sample), instance.into()));
            }
        };
        let editor = Editor { format: sampler.format(), rules: &sampler.rules };
        let mutant = |parent: &Values, rng: &mut Rng| {
            let is_cut = !self.seeks_slow_inputs() && rng.chance(1, 8);
            let mut values =
                is_cut.then(|| editor.cut(parent, rng)).flatten().unwrap_or_else(|| parent.clone());
            editor.mutate(&mut values, rng);
            (values != *parent && editor.rules.check(editor.format, &values, 0).is_ok())
                .then_some(values)
        };
        let varied = match parent {
            Some(Sample::Described(parent)) => (0..MAX_MUTATIONS).find_map(|_| mutant(parent, rng)),
            _ => None,
        };
        let size = match size {
            SizeClass::Largest if is_first => SizeClass::Greatest,
            SizeClass::Largest if rng.chance(1, 8) => SizeClass::Colliding,
            size => size,
        };
        let values =
            varied.map_or_else(|| sampler.sample(size, None, rng), Ok).map_err(Error::Unusable)?;
        let input = Input::text(editor.format.write(&values));
        Ok((Sample::Described(values), input))
    }
}
