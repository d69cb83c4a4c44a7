//! New inputs for a task that has tests but no generator: a test, cut down and changed a little.

use super::moves::by_guess;
use super::structure::{Text, number, token_of};
use crate::rng::Rng;

/// The most numbers that one variation changes.
const MAX_CHANGES: u32 = 8;

/// An input that is much like `original`. It need not be valid.
pub fn variation(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let shorter = if rng.chance(2, 3) { cut(original, rng) } else { None };
    let mut text = Text::new(shorter.as_deref().unwrap_or(original));
    if shorter.is_none() || rng.chance(2, 3) {
        change_numbers(&mut text, rng);
    }
    text.to_bytes()
}

/// Removes items with one of the shrinker's moves, mostly by its likeliest guess at the structure.
fn cut(original: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    let text = Text::new(original);
    let moves: Vec<_> = by_guess(&text).into_iter().flat_map(|guess| guess.moves).collect();
    let step = moves.get(rng.any_magnitude(1, moves.len().max(1) as u32) as usize - 1)?;
    let items = u32::try_from(step.items()).ok().filter(|&items| items > 1)?;
    let kept = rng.any_magnitude(1, items - 1);
    let start = rng.between(0, kept) as usize;
    step.without(&text, start..start + (items - kept) as usize)
}

/// Gives a few numbers the value of another, a neighbouring value, or any of a like size.
fn change_numbers(text: &mut Text, rng: &mut Rng) {
    // The first line mostly announces the rest, so it is changed only in a tiny input, or rarely.
    let skipped = usize::from(text.0.len() > 1 && rng.chance(3, 4));
    let tokens = text.0.iter_mut().skip(skipped).flatten();
    let mut numbers: Vec<_> = tokens.filter_map(|token| Some((number(token)?, token))).collect();
    let Some(count) = u32::try_from(numbers.len()).ok().filter(|&count| count > 0) else { return };
    for _ in 0..rng.any_magnitude(1, MAX_CHANGES.min(count)) {
        let [place, other] = [(); 2].map(|()| rng.below(count) as usize);
        let (value, other) = (numbers[place].0, numbers[other].0);
        let reach = value.unsigned_abs().clamp(5, 1 << 30) as u32 * 2;
        let changed = match rng.below(4) {
            0 => other,
            1 => value.saturating_add(rng.pick(&[-1, 1])),
            _ => i64::from(rng.between(0, reach)) * if value < 0 { -1 } else { 1 },
        };
        *numbers[place].1 = token_of(changed);
    }
}
