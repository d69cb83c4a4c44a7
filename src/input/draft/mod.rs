//! Guessing a description from inputs that have none.
//!
//! `structure.rs` guesses which numbers announce which lines, `layout.rs` writes each guess as a format,
//! and `constraints.rs` adds what the values have in common. `new --from` writes out the likeliest
//! draft. For a task without `[input]`, the shrinker and the search work on the drafts of one input.

mod constraints;
mod layout;
mod structure;

use super::Layout;
use super::description::Description;
use super::description::values::Values;
use super::edit::Editor;
use crate::rng::Rng;
use layout::Sketch;

/// The layouts of only so many of the samples are guessed at. Every sample has to fit the result.
const MAX_GUESSED_SAMPLES: usize = 6;

pub struct Draft {
    pub format: String,
    pub constraints: Vec<String>,
    pub description: Description,
    /// Whether the format is only that of lines and tokens, which any text has.
    is_loose: bool,
}

impl Draft {
    /// The descriptions that all of the `samples` fit, the likeliest first.
    pub fn all<'a>(samples: &'a [&'a [u8]]) -> impl Iterator<Item = Self> {
        let mut guessed = samples.to_vec();
        // Numbers in a tiny sample coincide too easily.
        guessed.sort_by_key(|sample| std::cmp::Reverse(sample.len().min(1 << 16)));
        let sketches =
            guessed.iter().take(MAX_GUESSED_SAMPLES).flat_map(|sample| layout::sketches(sample));
        let mut sketches: Vec<_> = sketches.collect();
        sketches.sort_by_key(|sketch| sketch.cost);
        let mut seen = std::collections::HashSet::new();
        sketches.retain(|sketch| seen.insert((sketch.format.clone(), sketch.lengths.clone())));
        let fitted = sketches
            .into_iter()
            .filter_map(|sketch| Some((sketch.fitted_to(samples)?, sketch.format)));
        fitted.flat_map(|((description, values), format)| {
            let mut guesses = vec![constraints::infer(&description, &values, true)];
            if guesses[0].iter().any(|guess| guess.contains(" < ")) {
                guesses.push(constraints::infer(&description, &values, false));
                guesses.dedup();
            }
            guesses.into_iter().filter_map(move |constraints| {
                let description = Description::new(&format, &constraints).ok()?;
                Some(Self { format: format.clone(), constraints, description, is_loose: false })
            })
        })
    }

    /// For a text whose structure is not known: a list of lines, each of which is a list of tokens.
    pub fn loose(text: &[u8]) -> Option<Self> {
        let sketch = Sketch::of_lines_and_tokens();
        let (description, _) = sketch.fitted_to(&[&layout::with_counts(text)])?;
        Some(Self { description, format: sketch.format, constraints: Vec::new(), is_loose: true })
    }

    pub fn editor(&self) -> Editor<'_> {
        Editor { format: &self.description.format, rules: &self.description.rules }
    }

    /// The constraints are only hints here, so they are not checked.
    pub fn read(&self, text: &[u8]) -> Option<Values> {
        let counted = self.is_loose.then(|| layout::with_counts(text));
        self.description.format.read(counted.as_deref().unwrap_or(text), Layout::Any).ok()
    }

    pub fn write(&self, values: &Values) -> Vec<u8> {
        let text = self.description.format.write(values);
        if self.is_loose { layout::without_counts(&text) } else { text }
    }
}

/// For a task that has tests but no generator: an input that is much like `original`, cut down and
/// changed a little. It need not be valid.
pub fn variation(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (samples, skipped) = ([original], rng.pick(&[0, 0, 0, 0, 0, 1, 2]));
    let draft = Draft::all(&samples).take(skipped + 1).last().or_else(|| Draft::loose(original));
    let Some((draft, values)) = draft.as_ref().and_then(|it| Some((it, it.read(original)?))) else {
        return original.into();
    };
    let shorter = if rng.chance(2, 3) { draft.editor().cut(&values, rng) } else { None };
    let is_changed = shorter.is_none() || rng.chance(2, 3);
    let mut values = shorter.unwrap_or(values);
    if is_changed {
        draft.editor().mutate(&mut values, rng);
    }
    draft.write(&values)
}

#[cfg(test)]
mod tests;
