//! Bringing the numbers of an input towards zero.

use super::dimension::rank;
use super::structure::{Text, number, token_of};
use super::{Attempt, Shrinker};

/// Above this many tokens, numbers are not lowered one by one.
const MAX_TOKENS: usize = 300;
/// A number is left once it is known to within this fraction of itself how low it can go.
const PRECISION: u64 = 8;

impl<E> Shrinker<'_, E> {
    /// Leaves alone those that are no further from zero than `floor`.
    pub(super) fn lower_values(&mut self, floor: u64) -> Result<(), E> {
        let before = self.best.clone();
        let mut text = Text::new(&before);
        // Many faults depend only on the order of the values.
        let mut ranked = text.clone();
        rank(ranked.0.iter_mut().skip(1).flatten(), 1);
        let bytes = ranked.to_bytes();
        if bytes.len() < before.len() && self.offer(bytes)? == Attempt::Fails {
            text = ranked;
        }
        let lines = text.0.iter().enumerate();
        let places = lines.flat_map(|(line, tokens)| (0..tokens.len()).map(move |at| (line, at)));
        let places: Vec<_> = places.take(MAX_TOKENS + 1).collect();
        for &(line, at) in places.iter().filter(|_| places.len() <= MAX_TOKENS) {
            if number(&text.0[line][at]).is_none_or(|value| value.unsigned_abs() <= floor) {
                continue;
            }
            // Equal values may have to stay equal, so they are first lowered together.
            let is_twin = |&&(row, column): &&(usize, usize)| {
                row > 0 && text.0[row][column] == text.0[line][at]
            };
            let twins: Vec<_> = places.iter().filter(is_twin).copied().collect();
            if twins.len() > 1 && twins[0] == (line, at) {
                self.lower(&mut text, &twins)?;
            }
            self.lower(&mut text, &[(line, at)])?;
        }
        Ok(())
    }

    /// Bisects the value at these `places`: first its magnitude, then the rest.
    fn lower(&mut self, text: &mut Text, places: &[(usize, usize)]) -> Result<(), E> {
        let Some(value) = number(&text.0[places[0].0][places[0].1]) else { return Ok(()) };
        // Below `least` nothing was seen to fail, and `most` fails.
        let (mut least, mut most) = (0, value.unsigned_abs());
        while most - least > most / PRECISION {
            let next = match least {
                0 | 1 => least,
                _ if most / 4 > least => least.saturating_mul(most).isqrt().max(least),
                _ => least.midpoint(most),
            };
            let mut lowered = text.clone();
            for &(line, at) in places {
                lowered.0[line][at] = token_of(value.signum() * next as i64);
            }
            match self.offer(lowered.to_bytes())? {
                Attempt::Fails => (*text, most) = (lowered, next),
                _ => least = next + 1,
            }
        }
        Ok(())
    }
}
