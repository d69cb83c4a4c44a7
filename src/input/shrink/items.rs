//! Removing the items of an input, in ever smaller parts.

use super::{Attempt, Shrinker};
use crate::input::edit::Dimension;

/// Each sweep gives up on a dimension once it would have to cut its items into more parts than this.
/// So no dimension spends long on single items while another can still halve the input.
const MAX_PARTS: [usize; 4] = [8, 64, 512, usize::MAX];
/// After this many invalid inputs in a row, a dimension goes on to smaller parts.
const MAX_INVALID: usize = 2;
/// Up to this many items, the last sweep tries every part.
pub const FEW_ITEMS: usize = 40;

impl<E> Shrinker<'_, '_, E> {
    pub(super) fn remove_items(&mut self) -> Result<(), E> {
        let mut level = 0;
        while let Some(&max_parts) = MAX_PARTS.get(level) {
            let mut has_shrunk = false;
            for dimension in self.editor.dimensions(&self.best) {
                has_shrunk |= self.remove_in_parts(dimension, max_parts)?;
            }
            // A draft that has given nothing but invalid inputs is wrong.
            if self.is_guess && self.working.is_empty() && self.best.count() > FEW_ITEMS {
                break;
            }
            level = if has_shrunk { 0 } else { level + 1 };
        }
        Ok(())
    }

    /// Says whether the input has become smaller.
    fn remove_in_parts(&mut self, dimension: Dimension, max_parts: usize) -> Result<bool, E> {
        // The length of a part, and the end of the next one. Going backwards keeps the places of
        // the parts that are still to be tried.
        let (mut length, mut end) = (usize::MAX, usize::MAX);
        let (mut has_shrunk, mut was_valid, mut invalid, mut lengths_tried) = (false, false, 0, 0);
        loop {
            let before = self.best.clone();
            let removal = self.editor.removal(&before, dimension);
            let items = removal.items();
            // Without some of its edges a graph is hardly smaller, so each attempt stays as slow.
            let max_parts = if removal.longest_part() == items { max_parts / 4 } else { max_parts };
            (length, end) = (length.min(removal.longest_part()), end.min(items));
            let is_thorough = max_parts > MAX_PARTS[2] && items <= FEW_ITEMS;
            loop {
                if end == 0 || invalid >= MAX_INVALID && !is_thorough {
                    lengths_tried += 1;
                    let is_hopeless = self.is_guess
                        && !was_valid
                        && lengths_tried >= 2
                        && max_parts <= MAX_PARTS[0];
                    if length <= 1
                        || is_hopeless
                        || was_valid && items / length.div_ceil(2) > max_parts
                    {
                        return Ok(has_shrunk);
                    }
                    (length, end, invalid) = (length.div_ceil(2), items, 0);
                }
                let gone = end.saturating_sub(length)..end;
                end = gone.start;
                let attempt = self.offer(removal.without(gone))?;
                invalid = if attempt == Attempt::Invalid { invalid + 1 } else { 0 };
                if attempt != Attempt::Invalid {
                    was_valid = true;
                    self.working.insert(dimension);
                }
                if attempt == Attempt::Fails {
                    has_shrunk = true;
                    break;
                }
            }
        }
    }
}
