//! Families of instances, which recipes name and `stress` draws from.
//!
//! A released recipe must keep generating byte-identical tests. A family may therefore change only
//! by gaining a parameter whose default draws no additional numbers from the RNG.

mod mixed;
mod pattern;
mod planted;
mod random;
mod scale;
mod style;

use serde::Deserialize;
use serde::de::MapAccess;

use crate::rng::Rng;
pub use mixed::{Mixed, Point};
use pattern::Pattern;
use planted::Planted;
use random::Random;

use super::Instance;

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    Mixed(Mixed),
    Pattern(Pattern),
    Planted(Planted),
    Random(Random),
}

impl Family {
    /// The keys that name a family in a recipe.
    pub const NAMES: [&str; 4] = ["mixed", "pattern", "planted", "random"];

    /// Reads the value of the key `name`, which is one of the [`Self::NAMES`].
    pub fn read<'de, M: MapAccess<'de>>(name: &str, map: &mut M) -> Result<Self, M::Error> {
        match name {
            "mixed" => map.next_value().map(Self::Mixed),
            "pattern" => map.next_value().map(Self::Pattern),
            "planted" => map.next_value().map(Self::Planted),
            _ => map.next_value().map(Self::Random),
        }
    }

    /// The key that selects this family in a recipe.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Mixed(_) => "mixed",
            Self::Pattern(_) => "pattern",
            Self::Planted(_) => "planted",
            Self::Random(_) => "random",
        }
    }

    /// Whether the recipe gives every number of the instance.
    pub fn is_written_out(&self) -> bool {
        matches!(self, Self::Pattern(pattern) if pattern.values.is_none())
    }

    /// Generates test number `index` of the recipe line named `line`. For `mixed`, the index
    /// selects a row of an orthogonal array, so that the line's tests cover different combinations
    /// of choices. The other families use only `rng`.
    pub fn generate_in_line(
        &self,
        seed: u64,
        line: &str,
        index: u32,
        rng: &mut Rng,
    ) -> Result<Instance, String> {
        let Self::Mixed(family) = self else { return self.generate(rng) };
        Ok(family.generate(Point::in_design(seed, line, index, rng), rng)?.1)
    }

    /// Makes an instance, or says why the parameters allow none.
    pub fn generate(&self, rng: &mut Rng) -> Result<Instance, String> {
        let (instance, mirror) = match self {
            Self::Mixed(family) => (family.generate(Point::random(rng), rng)?.1, false),
            Self::Pattern(family) => (family.generate(rng)?, family.mirror),
            Self::Planted(family) => (family.generate(rng)?, family.mirror),
            Self::Random(family) => (family.generate(rng)?, false),
        };
        Ok(if mirror { instance.mirrored() } else { instance })
    }
}

/// The order of robots and toys in the file. Toys are sorted by weight, then size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Order {
    #[default]
    Shuffled,
    Ascending,
    Descending,
}

impl Order {
    fn arrange(self, instance: &mut Instance, rng: &mut Rng) {
        self.arrange_list(&mut instance.weak, rng);
        self.arrange_list(&mut instance.small, rng);
        self.arrange_list(&mut instance.toys, rng);
    }

    fn arrange_list<T: Ord>(self, items: &mut [T], rng: &mut Rng) {
        match self {
            Self::Shuffled => rng.shuffle(items),
            Self::Ascending => items.sort_unstable(),
            Self::Descending => items.sort_unstable_by(|a, b| b.cmp(a)),
        }
    }
}

#[cfg(test)]
mod tests;
