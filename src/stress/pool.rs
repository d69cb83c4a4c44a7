//! The inputs that are worth changing a little and trying again.
//!
//! Every run shows some *traits*: the branches that the program took, and the pairs of features
//! that the input has. The pool keeps an input for each trait. The rarer a trait, the more often
//! its input is chosen, so the search dwells on a shortcut that few inputs reach.

use std::collections::HashMap;
use std::sync::Arc;

use crate::rng::Rng;

/// How many traits are drawn to choose the rarest from.
const CANDIDATES: u32 = 40;

struct Trait<T> {
    /// The runs that showed it, and the times that it was chosen.
    uses: u64,
    holder: Arc<T>,
}

pub struct Pool<T> {
    traits: Vec<Trait<T>>,
    places: HashMap<u64, usize>,
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self { traits: Vec::new(), places: HashMap::new() }
    }

    pub fn record(&mut self, origin: T, traits: impl IntoIterator<Item = u64>, rng: &mut Rng) {
        // Moving on to newer inputs makes a walk within the region of a rare trait.
        let (holder, takes_over) = (Arc::new(origin), rng.chance(1, 2));
        for shown in traits {
            let place = *self.places.entry(shown).or_insert(self.traits.len());
            match self.traits.get_mut(place) {
                None => self.traits.push(Trait { uses: 1, holder: holder.clone() }),
                Some(known) => {
                    known.uses += 1;
                    if takes_over {
                        known.holder = holder.clone();
                    }
                }
            }
        }
    }

    pub fn choose(&mut self, rng: &mut Rng) -> Option<Arc<T>> {
        let count = Some(self.traits.len() as u32).filter(|&count| count > 0)?;
        let drawn = (0..CANDIDATES).map(|_| rng.below(count) as usize);
        let rarest = drawn.min_by_key(|&place| self.traits[place].uses)?;
        self.traits[rarest].uses += 1;
        Some(self.traits[rarest].holder.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_input_with_a_rare_trait_is_chosen_far_more_than_its_share() {
        let (mut pool, mut rng) = (Pool::new(), Rng::new(1, "pool"));
        pool.record("rare", [99], &mut rng);
        for _ in 0..1000 {
            pool.record("common", 0..30, &mut rng);
        }
        let chosen = (0..100).filter(|_| *pool.choose(&mut rng).unwrap() == "rare").count();
        assert!(chosen > 50, "{chosen}");
    }
}
