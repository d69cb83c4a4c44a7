//! A seeded RNG whose results are the same on every platform and in every release.
//!
//! Only the raw ChaCha8 words come from `rand`, whose own ranges and shuffles may change.

use rand::{Rng as _, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::store::Key;

pub struct Rng(ChaCha8Rng);

impl Rng {
    /// Creates the RNG of one test from the seed and the test's name alone, so adding, removing or
    /// renaming other tests does not affect it.
    pub fn new(seed: u64, name: &str) -> Self {
        Self(ChaCha8Rng::from_seed(Key::default().add(seed.to_le_bytes()).add(name).bytes()))
    }

    /// Returns a number from 0 to `bound - 1`, or 0 if `bound` is 0. Each call uses exactly one
    /// 32-bit word, without rejection sampling, so a large bound gives a bias that is harmless
    /// here.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u64::from(self.0.next_u32()) * u64::from(bound)) >> 32) as u32
    }

    /// Returns a number from `least` to `most`, inclusive.
    #[inline]
    pub fn between(&mut self, least: u32, most: u32) -> u32 {
        least + self.below(most - least + 1)
    }

    /// Like `between`, but roughly log-uniform: every bit length is equally likely. `least` must be
    /// positive.
    pub fn any_magnitude(&mut self, least: u32, most: u32) -> u32 {
        let power = 1 << self.between(least.ilog2(), most.ilog2());
        self.between(least.max(power), most.min(power - 1 + power))
    }

    /// Like `between`, for any whole numbers of 64 bits.
    #[inline]
    pub fn number(&mut self, least: i64, most: i64) -> i64 {
        let choices = u128::from(most.abs_diff(least)) + 1;
        least.wrapping_add(((u128::from(self.0.next_u64()) * choices) >> 64) as i64)
    }

    /// Returns a number from 0 to `most`, where every bit length is equally likely.
    pub fn magnitude(&mut self, most: i64) -> i64 {
        match self.between(0, i64::BITS - most.leading_zeros()).checked_sub(1) {
            Some(bits) => self.number(1 << bits, most.min((1 << bits) - 1 + (1 << bits))),
            None => 0,
        }
    }

    /// Returns an index into a list of this `length`, or 0 if the list is empty.
    #[inline]
    pub fn index(&mut self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    pub fn chance(&mut self, times: u32, out_of: u32) -> bool {
        self.below(out_of) < times
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}
