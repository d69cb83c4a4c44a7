//! An instance that is written out in the recipe.

use serde::Deserialize;

use super::scale::Values;
use crate::rng::Rng;
use crate::robots::{Instance, MAX_VALUE, Toy};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    #[serde(default)]
    weak: Vec<u32>,
    #[serde(default)]
    small: Vec<u32>,
    toys: Vec<(u32, u32)>,
    /// If set, the written numbers are mapped into this part of the value range. The mapping keeps
    /// their order, keeps equal numbers equal and keeps consecutive numbers consecutive.
    pub values: Option<Values>,
    #[serde(default)]
    pub mirror: bool,
}

impl Pattern {
    pub fn generate(&self, rng: &mut Rng) -> Result<Instance, String> {
        let toys = self.toys.iter().map(|&(weight, size)| Toy { weight, size }).collect();
        let mut instance = Instance::new(self.weak.clone(), self.small.clone(), toys)
            .map_err(|cause| cause.to_string())?;
        if let Some(values) = self.values {
            instance.relabel(|written| spread(written, values, rng));
        }
        Ok(instance)
    }
}

fn spread(written: &[u32], values: Values, rng: &mut Rng) -> Vec<u32> {
    let widest = match values {
        Values::Wide | Values::Extreme => MAX_VALUE / written.len() as u32,
        Values::Low | Values::High | Values::Top => 3,
    };
    let mut offsets = vec![0];
    for pair in written.windows(2) {
        let gap = if pair[1] - pair[0] == 1 { 1 } else { rng.between(2, widest) };
        offsets.push(offsets[offsets.len() - 1] + gap);
    }
    let room = MAX_VALUE - offsets[offsets.len() - 1];
    let anywhere = rng.between(1, room);
    // `Extreme` starts the lowest run of consecutive numbers at 1, and shifts all other numbers up
    // so that the largest is the maximum value.
    let start = |(index, &offset): (usize, &u32)| match values {
        Values::Low => 1,
        Values::Extreme if offset as usize == index => 1,
        Values::High | Values::Top | Values::Extreme => room,
        Values::Wide => anywhere,
    };
    offsets.iter().enumerate().map(|entry| start(entry) + entry.1).collect()
}
