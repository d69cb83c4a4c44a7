//! One input of the task, and the bounds that the statement puts on it.

use toml::Value;

use super::InvalidInstance;
use crate::config::Variables;
use crate::text::units::grouped;

/// The most robots of one kind.
pub const MAX_ROBOTS: u32 = 50_000;
pub const MAX_TOYS: u32 = 1_000_000;
/// The largest limit, weight or size. The smallest is 1.
pub const MAX_VALUE: u32 = 2_000_000_000;

/// A toy to be put away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Toy {
    /// A weak robot carries it if its limit is above this.
    pub weight: u32,
    /// A small robot carries it if its limit is above this.
    pub size: u32,
}

/// Robots and toys, within the bounds of the statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The weight limits X, in the order of the file.
    pub(crate) weak: Vec<u32>,
    /// The size limits Y, in the order of the file.
    pub(crate) small: Vec<u32>,
    pub(crate) toys: Vec<Toy>,
}

/// The first line of an input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sizes {
    pub weak: u32,
    pub small: u32,
    pub toys: u32,
}

impl Sizes {
    pub const NAMES: [&str; 3] = ["A", "B", "T"];
    pub const MIN: Self = Self { weak: 0, small: 0, toys: 1 };
    pub const MAX: Self = Self { weak: MAX_ROBOTS, small: MAX_ROBOTS, toys: MAX_TOYS };

    /// The size with one of the [`Self::NAMES`].
    pub fn get(self, name: &str) -> u32 {
        match name {
            "A" => self.weak,
            "B" => self.small,
            _ => self.toys,
        }
    }

    /// Says which bound of the statement these sizes break.
    pub fn check(self) -> Result<(), String> {
        for name in Self::NAMES {
            let [value, least, most] = [self, Self::MIN, Self::MAX].map(|sizes| sizes.get(name));
            if !(least..=most).contains(&value) {
                return Err(format!(
                    "{name} is {}, but must be from {least} to {}",
                    grouped(value),
                    grouped(most)
                ));
            }
        }
        if self.weak + self.small == 0 {
            return Err("A + B is 0, but must be at least 1".into());
        }
        Ok(())
    }

    /// How many numbers follow the first line.
    pub fn size(self) -> u32 {
        self.weak + self.small + 2 * self.toys
    }
}

impl Instance {
    /// An instance from the weak robots' weight limits, the small robots' size limits and the toys.
    ///
    /// # Errors
    ///
    /// If a count or a value is outside the bounds of the statement.
    pub fn new(weak: Vec<u32>, small: Vec<u32>, toys: Vec<Toy>) -> Result<Self, InvalidInstance> {
        let instance = Self { weak, small, toys };
        instance.sizes().check().map_err(InvalidInstance)?;
        if let Some(value) = instance.values().find(|value| !(1..=MAX_VALUE).contains(value)) {
            let (value, most) = (grouped(value), grouped(MAX_VALUE));
            return Err(InvalidInstance(format!(
                "a value is {value}, but must be from 1 to {most}"
            )));
        }
        Ok(instance)
    }

    /// Every limit, weight and size.
    pub(crate) fn values(&self) -> impl Iterator<Item = u32> {
        let of_toys = self.toys.iter().flat_map(|toy| [toy.weight, toy.size]);
        self.weak.iter().chain(&self.small).copied().chain(of_toys)
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let of_toys = self.toys.iter_mut().flat_map(|toy| [&mut toy.weight, &mut toy.size]);
        self.weak.iter_mut().chain(&mut self.small).chain(of_toys)
    }

    /// Replaces the sorted distinct values by what `replace` makes of them, which keeps the
    /// answer if they stay in strict order.
    pub(super) fn relabel(&mut self, replace: impl FnOnce(&[u32]) -> Vec<u32>) {
        let mut old: Vec<_> = self.values().collect();
        old.sort_unstable();
        old.dedup();
        let new = replace(&old);
        for value in self.values_mut() {
            *value = new[old.partition_point(|smaller| smaller < value)];
        }
    }

    pub(crate) fn sizes(&self) -> Sizes {
        let count = |length: usize| length.try_into().unwrap_or(u32::MAX);
        Sizes {
            weak: count(self.weak.len()),
            small: count(self.small.len()),
            toys: count(self.toys.len()),
        }
    }

    pub(crate) fn variables(&self) -> Variables {
        Sizes::NAMES.map(|name| (name.into(), self.sizes().get(name).into())).into()
    }

    /// As the `pattern` of a recipe.
    pub(crate) fn as_pattern(&self) -> String {
        let toys =
            Value::from(Vec::from_iter(self.toys.iter().map(|toy| vec![toy.weight, toy.size])));
        let [weak, small] = [&self.weak, &self.small].map(|limits| Value::from(limits.clone()));
        format!("pattern = {{ weak = {weak}, small = {small}, toys = {toys} }}")
    }

    /// The same problem with weight and size, and so the two kinds of robot, exchanged.
    pub(crate) fn mirrored(mut self) -> Self {
        std::mem::swap(&mut self.weak, &mut self.small);
        for toy in &mut self.toys {
            std::mem::swap(&mut toy.weight, &mut toy.size);
        }
        self
    }
}
