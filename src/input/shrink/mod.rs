//! Making a failing input as small as it can be while it stays valid and still fails.
//!
//! The built-in task knows its inputs. For any other, only the validator does. So `structure`
//! guesses which numbers announce which lines and tokens, and each guess gives some *moves*: ways
//! to remove a range of items and mend the rest. Halves are tried first, then quarters, and so on.
//! A wrong guess makes invalid inputs and is soon dropped. At the end, the values are lowered.

mod dimension;
mod graph;
mod moves;
mod structure;
mod values;
mod variation;

use std::collections::{HashMap, HashSet};

pub use variation::variation;

use super::{Form, Input};
use crate::robots;
use crate::store::Key;
use moves::{Guess, Move, MoveId};
use structure::Text;

/// Each sweep gives up on a move once it would have to cut its items into more parts than this.
/// So no move spends long on single items while another can still halve the input.
const MAX_PARTS: [usize; 4] = [8, 64, 512, usize::MAX];
/// After this many invalid inputs in a row, a move goes on to smaller parts.
const MAX_INVALID: usize = 2;
/// A move is dropped once it has made this many invalid inputs and no valid one, if another way to
/// remove the same items works.
const MAX_FRUITLESS: usize = 3;
/// Once a guess has given valid inputs, only those whose cost is within this of it are still tried.
const MAX_EXTRA_COST: u32 = 4;
/// Up to this many items, the last sweep tries every part.
const FEW_ITEMS: usize = 40;
/// Up to this, a value is not lowered a second time unless items have gone since.
const SMALL_VALUE: u64 = 9;

/// What became of a smaller input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    Invalid,
    Passes,
    Fails,
}

/// Shrinks `input` in place. An error of `attempt`, or of `go_on` at a deadline, ends the search
/// and leaves the smallest input so far.
pub fn shrink<E>(
    input: &mut Input,
    go_on: impl Fn() -> Result<(), E>,
    mut attempt: impl FnMut(&Input) -> Result<Attempt, E>,
) -> Result<(), E> {
    let best = match &mut input.form {
        Form::Instance(instance) => {
            let fails = |smaller: &robots::Instance| {
                go_on()?;
                Ok(attempt(&smaller.clone().into())? == Attempt::Fails)
            };
            // What was known of the larger input does not hold for the smaller one.
            (input.file, input.answer) = Default::default();
            return robots::shrink(instance, fails);
        }
        Form::Text(bytes) => bytes.clone(),
    };
    // The input that failed is kept with its answer, which cannot be made again after an interrupt.
    let attempt = &mut |bytes: &[u8]| {
        let smaller = Input::text(bytes.into());
        let result = attempt(&smaller)?;
        if result == Attempt::Fails {
            *input = smaller;
        }
        Ok(result)
    };
    let mut shrinker = Shrinker {
        best,
        go_on: &go_on,
        attempt,
        passed: HashSet::new(),
        invalid: HashSet::new(),
        fruitless: HashMap::new(),
        working: HashSet::new(),
    };
    shrinker.run()
}

struct Shrinker<'a, E> {
    best: Vec<u8>,
    go_on: &'a dyn Fn() -> Result<(), E>,
    attempt: &'a mut dyn FnMut(&[u8]) -> Result<Attempt, E>,
    /// The hashes of the inputs that were tried in vain.
    passed: HashSet<u64>,
    invalid: HashSet<u64>,
    /// How many invalid inputs each move has made.
    fruitless: HashMap<MoveId, usize>,
    /// The moves that have made a valid one.
    working: HashSet<MoveId>,
}

impl<E> Shrinker<'_, E> {
    fn run(&mut self) -> Result<(), E> {
        let mut floor = 0;
        loop {
            let before = self.best.clone();
            self.remove_items()?;
            // Smaller values may make more items needless, and let a large one come down further.
            self.lower_values(if self.best == before { floor } else { 0 })?;
            if self.best == before {
                return Ok(());
            }
            floor = SMALL_VALUE;
            if Text::new(&self.best).0.concat().len() > FEW_ITEMS {
                self.fruitless.clear();
            }
        }
    }

    /// Keeps the `candidate` if it fails.
    fn offer(&mut self, candidate: Vec<u8>) -> Result<Attempt, E> {
        (self.go_on)()?;
        let hash = Key::default().add(&candidate).number();
        if self.invalid.contains(&hash) {
            return Ok(Attempt::Invalid);
        }
        if candidate == self.best || self.passed.contains(&hash) {
            return Ok(Attempt::Passes);
        }
        let attempt = (self.attempt)(&candidate)?;
        match attempt {
            Attempt::Invalid => drop(self.invalid.insert(hash)),
            Attempt::Passes => drop(self.passed.insert(hash)),
            Attempt::Fails => {
                // No later move may lead back to it.
                self.passed.insert(hash);
                self.best = candidate;
            }
        }
        Ok(attempt)
    }

    fn remove_items(&mut self) -> Result<(), E> {
        let mut level = 0;
        while let Some(&max_parts) = MAX_PARTS.get(level) {
            let before = self.best.clone();
            self.sweep(max_parts)?;
            level = if self.best == before { level + 1 } else { 0 };
        }
        Ok(())
    }

    /// Goes through the guesses until one shrinks the input.
    fn sweep(&mut self, max_parts: usize) -> Result<(), E> {
        let (before, mut max_cost) = (self.best.clone(), u32::MAX);
        for Guess { cost, moves } in moves::by_guess(&Text::new(&before)) {
            if cost > max_cost || self.best != before {
                continue;
            }
            for step in &moves {
                let (id, works) = (step.id(), |other: &Move| self.working.contains(&other.id()));
                // What a working guess explains cannot be cut without its counts.
                let has_rival = cost == 0 && max_cost < u32::MAX
                    || moves.iter().any(|other| other.is_rival_of(step) && works(other));
                let is_dropped =
                    !works(step) && has_rival && self.fruitless.get(&id) >= Some(&MAX_FRUITLESS);
                if !is_dropped && self.remove_in_parts(id, max_parts)? {
                    self.working.insert(id);
                    max_cost =
                        if cost > 0 { max_cost.min(cost + MAX_EXTRA_COST) } else { max_cost };
                }
            }
        }
        Ok(())
    }

    /// Says whether the move made any valid input.
    fn remove_in_parts(&mut self, id: MoveId, max_parts: usize) -> Result<bool, E> {
        // The length of a part, and the end of the next one. Going backwards keeps the places of
        // the parts that are still to be tried.
        let (mut length, mut end) = (usize::MAX, usize::MAX);
        let (mut was_valid, mut invalid, mut lengths_tried) = (false, 0, 0);
        loop {
            let best = self.best.clone();
            let text = Text::new(&best);
            let Some(step) = moves::by_guess(&text)
                .into_iter()
                .flat_map(|guess| guess.moves)
                .find(|it| it.id() == id)
            else {
                return Ok(was_valid);
            };
            // Without some of its edges a graph is hardly smaller, so each attempt stays as slow.
            let max_parts = if matches!(step, Move::Edges(_)) { max_parts / 4 } else { max_parts };
            let items = step.items();
            (length, end) = (length.min(step.longest_part()), end.min(items));
            let is_thorough = max_parts == usize::MAX && items <= FEW_ITEMS;
            loop {
                if end == 0 || invalid >= MAX_INVALID && !is_thorough {
                    lengths_tried += 1;
                    let is_hopeless = !was_valid && lengths_tried >= 2 && max_parts == MAX_PARTS[0];
                    if length <= 1 || is_hopeless || items / length.div_ceil(2) > max_parts {
                        return Ok(was_valid);
                    }
                    (length, end, invalid) = (length.div_ceil(2), items, 0);
                }
                let gone = end.saturating_sub(length)..end;
                end = gone.start;
                let attempt = step.without(&text, gone).map(|it| self.offer(it)).transpose()?;
                let is_valid = matches!(attempt, Some(Attempt::Passes | Attempt::Fails));
                was_valid |= is_valid;
                *self.fruitless.entry(id).or_default() += usize::from(!is_valid);
                invalid = if is_valid { 0 } else { invalid + 1 };
                if attempt == Some(Attempt::Fails) {
                    break;
                }
            }
        }
    }
}

/// Every candidate of every guess is made without a panic. Returns how many there were.
#[cfg(any(test, fuzzing))]
pub fn exercise(bytes: &[u8]) -> usize {
    variation(bytes, &mut crate::rng::Rng::new(0, "exercise"));
    let text = Text::new(bytes);
    let steps = moves::by_guess(&text).into_iter().flat_map(|guess| guess.moves);
    let candidates = |step: Move| {
        let (all, half) = (step.items(), step.items() / 2);
        [0..half, half..all, 0..all]
            .into_iter()
            .filter_map(|gone| step.without(&text, gone))
            .count()
    };
    steps.map(candidates).sum()
}

#[cfg(test)]
mod tests;
