//! Families of instances, which recipes name and `stress` draws from.
//!
//! Released recipes must keep their bytes. A family therefore changes only by gaining a
//! parameter whose default draws nothing more from the dice.

mod dice;
mod pattern;
mod planted;
mod random;
mod sample;
mod scale;
mod style;

use serde::Deserialize;

pub use dice::Dice;
pub use pattern::Pattern;
pub use planted::Planted;
pub use random::Random;

use super::Instance;

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    Pattern(Pattern),
    Planted(Planted),
    Random(Random),
}

impl Family {
    /// Makes an instance, or says why the parameters allow none.
    pub fn generate(&self, dice: &mut Dice) -> Result<Instance, String> {
        let (instance, mirror) = match self {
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
