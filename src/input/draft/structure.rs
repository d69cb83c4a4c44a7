//! Guessing the structure of an input: which numbers announce which lines, tokens and letters.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// A longer line is data, and announces nothing.
const MAX_HEADER_TOKENS: usize = 8;
/// Only so many of the latest header numbers are thought to announce what follows.
const MAX_COUNTS: usize = 12;
const MAX_SECTIONS: usize = 24;
const MAX_GUESSES: usize = 6;
/// How many partial guesses are looked at.
const MAX_STEPS: usize = 1500;

// What makes a guess less likely.
const COST_OF_SECTION: u32 = 10;
const COST_OF_HEADER_TOKEN: u32 = 3;
const COST_OF_RAGGED_ROWS: u32 = 18;
/// Any 1 would explain any line, and any small number a few long lines.
const COST_OF_SINGLE_ROW: u32 = 7;
const COST_OF_LONG_ROWS: u32 = 12;
const COST_OF_OFFSET: u32 = 3;
const COST_OF_REUSE: u32 = 2;
const COST_OF_FIXED_WIDTH: u32 = 1;

pub type Line<'a> = Vec<&'a [u8]>;

/// An input as lines of tokens.
#[derive(Clone)]
pub struct Text<'a>(pub Vec<Line<'a>>);

/// A number of a header, by the index of its section and its place in that line.
pub type Place = (usize, usize);

/// There are as many items as the number at `place`, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Count {
    pub place: Place,
    pub offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A line that nothing announces.
    Header,
    /// A line of so many tokens. If the count is in this very line, they come after it.
    Array(Count),
    /// A line with one word of so many letters.
    Word(Count),
    /// So many lines; perhaps each of so many tokens, or with one word of so many letters.
    Rows(Count, Option<Width>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Width {
    Tokens(Count),
    Letters(Count),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Section {
    pub kind: Kind,
    start: usize,
    end: usize,
}

impl Section {
    pub fn lines(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn counts(&self) -> impl Iterator<Item = Count> {
        match self.kind {
            Kind::Header => [None, None],
            Kind::Array(count) | Kind::Word(count) | Kind::Rows(count, None) => [Some(count), None],
            Kind::Rows(count, Some(Width::Tokens(width) | Width::Letters(width))) => {
                [Some(count), Some(width)]
            }
        }
        .into_iter()
        .flatten()
    }
}

/// A whole number in its usual spelling.
pub fn number(token: &[u8]) -> Option<i64> {
    let is_padded = matches!(token, [b'0', _, ..] | [b'-', b'0', ..] | [b'+', ..]);
    str::from_utf8(token).ok().filter(|_| !is_padded)?.parse().ok()
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let line = |line: &'a [u8]| {
            line.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()).collect()
        };
        Self(bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect())
    }

    /// The numbers of the headers among `sections`, with their places.
    fn header_numbers(&self, sections: &[Section]) -> Vec<(Place, i64)> {
        let mut numbers = Vec::new();
        for (index, section) in sections.iter().enumerate() {
            let line = &self.0[section.start];
            let length = match section.kind {
                Kind::Header if line.len() <= MAX_HEADER_TOKENS => line.len(),
                Kind::Array(count) if count.place.0 == index => 1,
                _ => 0,
            };
            numbers.extend((0..length).filter_map(|at| Some(((index, at), number(line[at])?))));
        }
        numbers
    }

    /// Ways to divide all the lines into sections, each with its cost, the likeliest first.
    pub fn guesses(&self) -> Vec<(u32, Vec<Section>)> {
        // For each line, where the run of lines with as many tokens ends.
        let mut run_ends = vec![self.0.len(); self.0.len()];
        for at in (1..self.0.len()).rev() {
            run_ends[at - 1] =
                if self.0[at - 1].len() == self.0[at].len() { run_ends[at] } else { at };
        }
        let mut guesses = Vec::new();
        let mut open = BinaryHeap::from([Reverse((0, 0, Vec::<Section>::new()))]);
        for _ in 0..MAX_STEPS {
            let Some(Reverse((_, cost, sections))) = open.pop() else { break };
            let start = sections.last().map_or(0, |section| section.end);
            if start == self.0.len() {
                guesses.push((cost, sections));
            } else if sections.len() < MAX_SECTIONS {
                for (more, kind, lines) in self.next_sections(&sections, start, run_ends[start]) {
                    let (cost, end) = (cost + COST_OF_SECTION + more, start + lines);
                    let least_total = cost + if end < self.0.len() { COST_OF_SECTION } else { 0 };
                    let sections = [&sections[..], &[Section { kind, start, end }]].concat();
                    open.push(Reverse((least_total, cost, sections)));
                }
            }
            if guesses.len() == MAX_GUESSES {
                break;
            }
        }
        guesses
    }

    /// What may begin at the line `start`: each with its cost and its number of lines.
    fn next_sections(
        &self,
        before: &[Section],
        start: usize,
        run_end: usize,
    ) -> Vec<(u32, Kind, usize)> {
        let line = &self.0[start];
        let letters = Some(line).filter(|line| line.len() == 1).map(|line| line[0].len());
        let mut next = vec![(
            COST_OF_HEADER_TOKEN * line.len().min(MAX_HEADER_TOKENS) as u32,
            Kind::Header,
            1,
        )];
        if line.len() > 1 && number(line[0]) == Some(line.len() as i64 - 1) {
            next.push((
                COST_OF_OFFSET,
                Kind::Array(Count { place: (before.len(), 0), offset: 0 }),
                1,
            ));
        }
        let mut counts = Vec::new();
        for (place, value) in self.header_numbers(before).into_iter().rev().take(MAX_COUNTS) {
            let is_used = before.iter().flat_map(Section::counts).any(|count| count.place == place);
            for offset in [0, -1, 1] {
                let cost =
                    u32::from(is_used) * COST_OF_REUSE + u32::from(offset != 0) * COST_OF_OFFSET;
                let items = value.checked_add(offset).and_then(|items| usize::try_from(items).ok());
                counts.extend(items.map(|items| (cost, Count { place, offset }, items)));
            }
        }
        for &(cost, count, items) in &counts {
            if items == line.len() {
                next.push((cost, Kind::Array(count), 1));
            }
            if Some(items) == letters {
                next.push((cost + COST_OF_FIXED_WIDTH, Kind::Word(count), 1));
            }
            if !(1..=self.0.len() - start).contains(&items) {
                continue;
            }
            // Of two equal numbers, the rows are more often the second's: vertices come before edges.
            let header = &self.0[before[count.place.0].start];
            let has_twin = header.get(count.place.1 + 1) == header.get(count.place.1);
            let cost = cost + u32::from(items == 1) * COST_OF_SINGLE_ROW + u32::from(has_twin);
            let unexplained = cost + u32::from(line.len() > MAX_HEADER_TOKENS) * COST_OF_LONG_ROWS;
            if start + items > run_end {
                next.push((unexplained + COST_OF_RAGGED_ROWS, Kind::Rows(count, None), items));
                continue;
            }
            next.push((unexplained + COST_OF_FIXED_WIDTH, Kind::Rows(count, None), items));
            for &(more, width, columns) in counts.iter().filter(|(_, width, _)| width.offset == 0) {
                let cost = cost + if width.place == count.place { COST_OF_REUSE } else { more };
                let rows = &self.0[start..start + items];
                if columns == line.len() {
                    next.push((cost, Kind::Rows(count, Some(Width::Tokens(width))), items));
                }
                if Some(columns) == letters
                    && rows.iter().take(50).all(|row| row[0].len() == columns)
                {
                    next.push((cost, Kind::Rows(count, Some(Width::Letters(width))), items));
                }
            }
        }
        next
    }

    /// If the first number counts test cases: ways to cut the other lines into them. A case has a
    /// few lines, plus as many as one or two of its first numbers say. Each way lists where the
    /// cases begin, and then the end.
    pub fn cases(&self) -> Vec<Vec<usize>> {
        let value =
            |line: usize, at: usize| usize::try_from(number(self.0.get(line)?.get(at)?)?).ok();
        let Some(count) = value(0, 0).filter(|count| (2..self.0.len()).contains(count)) else {
            return Vec::new();
        };
        let cut = |fixed: usize, announcing: &[usize]| {
            let mut starts = vec![1];
            for case in 0..count {
                let start = starts[case];
                let lines = announcing
                    .iter()
                    .try_fold(fixed, |sum, &at| sum.checked_add(value(start, at)?))?;
                starts.push(
                    start.checked_add(lines).filter(|&end| end > start && end <= self.0.len())?,
                );
            }
            (starts[count] == self.0.len()).then_some(starts)
        };
        let announcing: [&[usize]; 7] = [&[], &[0], &[1], &[2], &[0, 1], &[1, 2], &[0, 2]];
        let ways = announcing
            .into_iter()
            .flat_map(|announcing| (0..=6).map(move |fixed| (fixed, announcing)));
        ways.filter_map(|(fixed, announcing)| cut(fixed, announcing)).take(MAX_GUESSES).collect()
    }
}
