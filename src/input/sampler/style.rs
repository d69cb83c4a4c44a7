//! The decisions that give an input its shape, such as "a star" or "nearly sorted".
//!
//! Twelve tests that each picked one of twelve shapes at random would miss about four of them. So
//! decisions are *dealt*, like cards: over a series of tests, each option comes up once before any
//! comes up again. Every decision has a deck of its own, so the combinations still vary.

use super::window::Window;
use crate::rng::Rng;

/// The place of an input in its series.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// The same for the whole series.
    pub seed: u64,
    pub number: usize,
}

/// A decision is known by its name, and by the column or the table that it is about.
type Decision = (&'static str, usize);

/// One style gives the same answer each time that it is asked the same, so rows that share it look alike.
#[derive(Clone, Default)]
pub struct Style {
    /// Without a turn, a decision is made at random.
    pub turn: Option<Turn>,
    made: Vec<(Decision, usize)>,
    /// Columns that draw from the same window have values in common.
    pub window: Option<Window>,
    /// The values of the last column, which the next may copy.
    pub echo: Vec<i64>,
}

impl Style {
    pub fn new(turn: Option<Turn>) -> Self {
        Self { turn, ..Self::default() }
    }

    /// A style whose decisions are all still open, and random. It can still copy the last column.
    pub fn renewed(&mut self) -> Self {
        Self::default().with_echo_of(self)
    }

    pub fn with_echo_of(self, other: &mut Self) -> Self {
        Self { echo: std::mem::take(&mut other.echo), ..self }
    }

    pub fn deal<T: Copy>(&mut self, decision: Decision, options: &[T], rng: &mut Rng) -> T {
        if let Some(&(_, index)) = self.made.iter().find(|(known, _)| *known == decision) {
            return options[index % options.len()];
        }
        let index = match self.turn {
            None => rng.index(options.len()),
            Some(Turn { seed, number }) => {
                let ((name, subject), pass) = (decision, number / options.len());
                let mut deck = Vec::from_iter(0..options.len());
                Rng::new(seed, &format!("{name} {subject} {pass}")).shuffle(&mut deck);
                deck[number % options.len()]
            }
        };
        self.made.push((decision, index));
        options[index]
    }
}
