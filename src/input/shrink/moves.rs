//! The ways to remove a range of items from an input.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::dimension::{Dimension, retain};
use super::graph::SpareEdges;
use super::structure::{Place, Section, Text, partners, token_of};

/// Of the lines and words that nothing announces, only so many of the longest are cut.
const MAX_LOOSE: usize = 4;

/// Stays the same for one move while the input shrinks.
pub type MoveId = u64;

pub enum Move {
    /// The way with this number to cut the input into test cases, by where they begin.
    Cases(usize, Vec<usize>),
    /// What a number announces.
    Dimension(Dimension),
    Edges(SpareEdges),
    /// The rest change no count. Each has its number of items last.
    Lines(usize),
    Tokens(usize, usize),
    Letters((usize, usize), usize),
}

pub struct Guess {
    /// How unlikely it is. The moves that need no guess have 0.
    pub cost: u32,
    pub moves: Vec<Move>,
}

/// The moves of each guess at the structure, the likeliest first; then those that need no guess.
pub fn by_guess(text: &Text) -> Vec<Guess> {
    let of_guess = |(cost, sections): (u32, Vec<Section>)| {
        let edges = sections.iter().filter_map(|it| SpareEdges::of(text, &sections, it));
        let mut moves: Vec<_> = edges.map(Move::Edges).collect();
        moves.extend(Dimension::all(text, sections).into_iter().map(Move::Dimension));
        Guess { cost, moves }
    };
    let cases = text.cases().into_iter().enumerate().map(|(way, starts)| Move::Cases(way, starts));
    let mut guesses = vec![Guess { cost: 0, moves: cases.collect() }];
    guesses.extend(text.guesses().into_iter().map(of_guess));

    let longest = |mut moves: Vec<Move>| {
        moves.sort_by_key(|step| std::cmp::Reverse(step.items()));
        moves.into_iter().take(MAX_LOOSE).filter(|step| step.items() > 1)
    };
    let lines = || text.0.iter().enumerate();
    let tokens = lines().map(|(at, line)| Move::Tokens(at, line.len()));
    let words = lines().flat_map(|(at, line)| {
        let is_word =
            move |word: &[u8]| line.len() == 1 || super::structure::number(word).is_none();
        let words = line.iter().enumerate().filter(move |(_, word)| is_word(word));
        words.map(move |(index, word)| Move::Letters((at, index), word.len()))
    });
    let loose = longest(tokens.collect()).chain(longest(words.collect()));
    guesses.push(Guess {
        cost: 0,
        moves: [Move::Lines(text.0.len())].into_iter().chain(loose).collect(),
    });
    guesses
}

impl Move {
    pub fn id(&self) -> MoveId {
        let hasher = BuildHasherDefault::<DefaultHasher>::new();
        match self {
            Self::Cases(way, _) => hasher.hash_one(("cases", way)),
            Self::Dimension(dimension) => hasher.hash_one(dimension.identity()),
            Self::Edges(edges) => hasher.hash_one(("edges", edges.place)),
            Self::Lines(_) => hasher.hash_one("lines"),
            Self::Tokens(line, _) => hasher.hash_one(("tokens", line)),
            Self::Letters(word, _) => hasher.hash_one(("letters", word)),
        }
    }

    /// Whether they are two ways to remove the same items.
    pub fn is_rival_of(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Cases(..), Self::Cases(..)))
            || self.place().is_some() && self.place() == other.place()
    }

    /// The number that it lowers.
    fn place(&self) -> Option<Place> {
        match self {
            Self::Dimension(dimension) => Some(dimension.place),
            Self::Edges(edges) => Some(edges.place),
            _ => None,
        }
    }

    pub fn items(&self) -> usize {
        match self {
            Self::Cases(_, starts) => starts.len() - 1,
            Self::Dimension(dimension) => dimension.items(),
            Self::Edges(edges) => edges.lines.len(),
            Self::Lines(items) | Self::Tokens(_, items) | Self::Letters(_, items) => *items,
        }
    }

    /// How many items are tried to be removed at first.
    pub fn longest_part(&self) -> usize {
        if matches!(self, Self::Edges(_)) { self.items() } else { self.items().div_ceil(2) }
    }

    /// The input without these items, unless that cannot be valid.
    pub fn without(&self, text: &Text, gone: Range<usize>) -> Option<Vec<u8>> {
        if gone.is_empty() {
            return None;
        }
        let mut text = text.clone();
        match self {
            Self::Cases(_, starts) => {
                text.0[0][0] = token_of((self.items() - gone.len()) as i64);
                text.0.drain(starts[gone.start]..starts[gone.end]);
            }
            Self::Dimension(dimension) => text = dimension.without(text, gone)?,
            Self::Edges(edges) => edges.remove(&mut text, &edges.lines[gone])?,
            Self::Lines(_) => drop(text.0.drain(gone)),
            Self::Tokens(line, _) => drop(text.0[*line].drain(gone)),
            Self::Letters((line, index), length) => {
                let word = text.0[*line][*index].to_mut();
                let partners = partners(word).unwrap_or_else(|| (0..*length).collect());
                let stays = |at| !gone.contains(&at) && !gone.contains(&partners[at]);
                retain(word, (0..*length).map(stays));
            }
        }
        Some(text.to_bytes())
    }
}
