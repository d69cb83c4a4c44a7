//! Instances with random values. They catch few wrong solutions, but give typical running times.

use serde::Deserialize;

use super::Order;
use crate::rng::Rng;
use crate::robots::{Instance, MAX_VALUE, Sizes, Toy};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Random {
    pub(super) weak: u32,
    pub(super) small: u32,
    pub(super) toys: u32,
    /// The least and the greatest weight or size.
    #[serde(default = "whole_range")]
    pub(super) range: (u32, u32),
    /// The least and the greatest limit of a robot. By default this is `range`.
    pub(super) limits: Option<(u32, u32)>,
    #[serde(default)]
    pub(super) shape: Shape,
    /// Whether to keep toys that no robot can carry. Otherwise their weight or size is redrawn.
    #[serde(default)]
    pub(super) allow_impossible: bool,
    #[serde(default)]
    pub(super) order: Order,
}

fn whole_range() -> (u32, u32) {
    (1, MAX_VALUE)
}

/// How a toy's size follows from its weight.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    #[default]
    Uniform,
    Correlated,
    AntiCorrelated,
}

impl Random {
    pub fn generate(&self, rng: &mut Rng) -> Result<Instance, String> {
        Sizes { weak: self.weak, small: self.small, toys: self.toys }.check()?;
        let ((least, most), limits) = (self.range, self.limits.unwrap_or(self.range));
        if [self.range, limits]
            .iter()
            .any(|&(least, most)| least == 0 || least > most || most > MAX_VALUE)
        {
            return Err(format!("a range must be [least, greatest], within 1 and {MAX_VALUE}"));
        }
        let mut draw =
            |count| (0..count).map(|_| rng.between(limits.0, limits.1)).collect::<Vec<_>>();
        let (weak, small) = (draw(self.weak), draw(self.small));
        let [heaviest, largest] =
            [&weak, &small].map(|limits| limits.iter().max().map_or(0, |limit| limit - 1));
        let toy = |_| {
            let mut weight = rng.between(least, most);
            let mut size = match self.shape {
                Shape::Uniform => rng.between(least, most),
                Shape::Correlated => weight,
                Shape::AntiCorrelated => least + (most - weight),
            };
            if weight > heaviest && size > largest && !self.allow_impossible {
                let (value, bound) = if heaviest >= largest {
                    (&mut weight, heaviest)
                } else {
                    (&mut size, largest)
                };
                *value = rng.between(least.min(bound), bound).max(1);
            }
            Toy { weight, size }
        };
        let mut instance = Instance { weak, small, toys: (0..self.toys).map(toy).collect() };
        if self.order != Order::Shuffled {
            self.order.arrange(&mut instance, rng);
        }
        Ok(instance)
    }
}
