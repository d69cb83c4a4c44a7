//! Making a failing input as small as it can be while it stays valid and still fails.
//!
//! The shrinker works on the values of a description. For a task without one it works on drafts, which
//! are guessed from the input itself; a wrong guess makes inputs that the task's validator rejects, and
//! is soon dropped. Items are removed from each dimension of the input, first in halves, then in
//! quarters, and so on. At the end, the values are lowered. The built-in task has a shrinker of its own.

mod items;
mod values;

use std::collections::{HashMap, HashSet};

use super::description::Description;
use super::description::values::Values;
use super::draft::Draft;
use super::edit::{Dimension, Editor};
use super::{Form, Input};
use crate::robots;
use crate::store::Key;

/// How many of an input's drafts are tried.
const MAX_DRAFTS: usize = 4;
/// Up to this size, an input's further drafts are tried even if one has worked.
const MAX_DOUBTFUL_BYTES: usize = 300;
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
    description: Option<&Description>,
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
    let mut trials = Trials { best, go_on: &go_on, attempt, known: HashMap::new() };
    match description.and_then(|it| Some((it, it.read(&trials.best).ok()?))) {
        Some((Description { format, rules, .. }, values)) => {
            let write = &|values: &Values| {
                rules.check(format, values, 0).ok().map(|()| format.write(values))
            };
            Shrinker::new(&mut trials, Editor { format, rules }, values, write, false)
                .run()
                .map(drop)
        }
        None => shrink_by_drafts(&mut trials),
    }
}

/// Tries the drafts until one has made the input smaller, and then guesses again.
fn shrink_by_drafts<E>(trials: &mut Trials<E>) -> Result<(), E> {
    loop {
        let before = trials.best.clone();
        let (samples, mut has_worked) = ([&before[..]], false);
        let guessed = Draft::all(&samples).take(MAX_DRAFTS).map(Some);
        for draft in guessed.chain([None]) {
            // In a small input many numbers coincide, so a draft that works may still not be the right one.
            let is_settled = has_worked && (draft.is_none() || before.len() > MAX_DOUBTFUL_BYTES);
            let draft = draft.or_else(|| Draft::loose(&before));
            let (Some(draft), false) = (draft, is_settled || trials.best != before) else { break };
            let Some(values) = draft.read(&before) else { continue };
            let write = &|values: &Values| Some(draft.write(values));
            has_worked |= Shrinker::new(trials, draft.editor(), values, write, true).run()?;
        }
        if trials.best == before {
            return Ok(());
        }
    }
}

/// The inputs that have been tried, whichever description they came from.
struct Trials<'a, E> {
    best: Vec<u8>,
    go_on: &'a dyn Fn() -> Result<(), E>,
    attempt: &'a mut dyn FnMut(&[u8]) -> Result<Attempt, E>,
    /// By their hashes. One that has failed counts as passing, so that no edit can lead back to it.
    known: HashMap<u64, Attempt>,
}

/// Shrinks the input by one description.
struct Shrinker<'a, 'b, E> {
    trials: &'a mut Trials<'b, E>,
    editor: Editor<'a>,
    best: Values,
    /// Gives `None` for values that are known to be invalid.
    write: &'a dyn Fn(&Values) -> Option<Vec<u8>>,
    /// Whether the description is a draft, so that an invalid input costs a run and may mean that it is wrong.
    is_guess: bool,
    /// The dimensions from which items have been removed without making the input invalid.
    working: HashSet<Dimension>,
}

impl<'a, 'b, E> Shrinker<'a, 'b, E> {
    fn new(
        trials: &'a mut Trials<'b, E>,
        editor: Editor<'a>,
        best: Values,
        write: &'a dyn Fn(&Values) -> Option<Vec<u8>>,
        is_guess: bool,
    ) -> Self {
        Self { trials, editor, best, write, is_guess, working: HashSet::new() }
    }

    /// Says whether the description has served to remove items, or has shown that none can go.
    fn run(mut self) -> Result<bool, E> {
        let mut floor = 0;
        loop {
            let before = self.trials.best.clone();
            self.remove_items()?;
            if self.is_guess && self.working.is_empty() && self.best.count() > items::FEW_ITEMS {
                return Ok(false);
            }
            // Smaller values may make more items needless, and let a large one come down further.
            self.lower_values(if self.trials.best == before { floor } else { 0 })?;
            if self.trials.best == before {
                return Ok(!self.working.is_empty());
            }
            floor = SMALL_VALUE;
        }
    }

    /// Keeps the `candidate` if it fails.
    fn offer(&mut self, candidate: Option<Values>) -> Result<Attempt, E> {
        let Trials { best, go_on, attempt, known } = &mut *self.trials;
        go_on()?;
        let Some((text, candidate)) = candidate.and_then(|it| Some(((self.write)(&it)?, it)))
        else {
            return Ok(Attempt::Invalid);
        };
        let hash = Key::default().add(&text).number();
        if let Some(&earlier) = known.get(&hash).or((text == *best).then_some(&Attempt::Passes)) {
            return Ok(earlier);
        }
        let result = attempt(&text)?;
        known.insert(hash, if result == Attempt::Fails { Attempt::Passes } else { result });
        if result == Attempt::Fails {
            (*best, self.best) = (text, candidate);
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests;
