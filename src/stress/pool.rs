//! The inputs that are worth changing a little and trying again.
//!
//! Every run shows some *traits*: the branches that the program took, and the pairs of features
//! that the input has. The pool keeps an input for each trait. The rarer a trait, the more often
//! its input is chosen, so the search dwells on a shortcut that few inputs reach.

use std::collections::HashMap;
use std::sync::Arc;

use crate::rng::Rng;
use crate::task::robots::{Instance, Point};

/// How many traits are drawn to choose the rarest from.
const CONTESTANTS: u32 = 40;

/// An input, by one or both of the ways to vary it.
pub struct Origin {
    /// The point of the `mixed` family that made it.
    pub point: Option<Point>,
    /// The input itself, if it is small.
    pub instance: Option<Instance>,
}

struct Trait {
    /// The runs that showed it, and the times that it was chosen.
    uses: u64,
    holder: Arc<Origin>,
}

#[derive(Default)]
pub struct Pool {
    traits: Vec<Trait>,
    places: HashMap<u64, usize>,
}

impl Pool {
    pub fn record(&mut self, origin: Origin, traits: impl IntoIterator<Item = u64>, rng: &mut Rng) {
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

    pub fn choose(&mut self, rng: &mut Rng) -> Option<Arc<Origin>> {
        let count = Some(self.traits.len() as u32).filter(|&count| count > 0)?;
        let drawn = (0..CONTESTANTS).map(|_| rng.below(count) as usize);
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
        let (mut pool, mut rng) = (Pool::default(), Rng::new(1, "pool"));
        let rare = Origin { point: Some(Point::random(&mut rng)), instance: None };
        pool.record(rare, [99], &mut rng);
        for _ in 0..1000 {
            pool.record(Origin { point: None, instance: None }, 0..30, &mut rng);
        }
        let chosen = (0..100).filter(|_| pool.choose(&mut rng).unwrap().point.is_some()).count();
        assert!(chosen > 50, "{chosen}");
    }
}
