//! Families of instances, which recipes name and `stress` draws from.
//!
//! Released recipes must keep their bytes. A family therefore changes only by gaining a
//! parameter whose default draws nothing more from the dice.

mod dice;
mod mixed;
mod pattern;
mod planted;
mod random;
mod scale;
mod style;

use serde::Deserialize;

pub use dice::Dice;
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
    /// The key that names it in a recipe.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Mixed(_) => "mixed",
            Self::Pattern(_) => "pattern",
            Self::Planted(_) => "planted",
            Self::Random(_) => "random",
        }
    }

    /// Makes the test with this `index` among those that one `line` of a recipe makes from `seed`.
    /// Those of `mixed` share out the combinations between them.
    pub fn generate_in_line(
        &self,
        seed: u64,
        line: &str,
        index: u32,
        dice: &mut Dice,
    ) -> Result<Instance, String> {
        let Self::Mixed(family) = self else { return self.generate(dice) };
        Ok(family.generate(Point::in_design(seed, line, index, dice), dice)?.1)
    }

    /// Makes an instance, or says why the parameters allow none.
    pub fn generate(&self, dice: &mut Dice) -> Result<Instance, String> {
        let (instance, mirror) = match self {
            Self::Mixed(family) => (family.generate(Point::random(dice), dice)?.1, false),
            Self::Pattern(family) => (family.generate(dice)?, family.mirror),
            Self::Planted(family) => (family.generate(dice)?, family.mirror),
            Self::Random(family) => (family.generate(dice)?, false),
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
    fn arrange(self, instance: &mut Instance, dice: &mut Dice) {
        self.arrange_list(&mut instance.weak, dice);
        self.arrange_list(&mut instance.small, dice);
        self.arrange_list(&mut instance.toys, dice);
    }

    fn arrange_list<T: Ord>(self, items: &mut [T], dice: &mut Dice) {
        match self {
            Self::Shuffled => dice.shuffle(items),
            Self::Ascending => items.sort_unstable(),
            Self::Descending => items.sort_unstable_by(|a, b| b.cmp(a)),
        }
    }
}

#[cfg(test)]
mod tests;
