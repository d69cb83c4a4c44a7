//! Writing a guess at the structure of an input as a `format`.

use std::collections::BTreeMap;

use super::structure::{Count, Kind, Line, Place, Section, Text, Width, number};
use crate::input::Layout;
use crate::input::description::Description;
use crate::input::description::values::Values;

/// The most forms that the lines of a block are thought to have, and the most values in a line.
const MAX_FORMS: usize = 8;
const MAX_VALUES: usize = 12;
/// What makes a file of several test cases less likely than the structure of one case.
const COST_OF_CASES: u32 = 12;

/// A format whose values may still be numbers or words.
pub struct Sketch {
    pub cost: u32,
    pub format: String,
    /// Constraints like `len(S) = N`, which are part of the guess.
    pub lengths: Vec<String>,
    /// The names that stand for no count, and so may turn out to be words.
    data: Vec<String>,
    words: Vec<String>,
}

/// The guesses at one input.
pub fn sketches(sample: &[u8]) -> Vec<Sketch> {
    let text = Text::new(sample);
    let of_whole = text
        .guesses()
        .into_iter()
        .filter_map(|(cost, sections)| Namer::sketch(&text, &sections, cost, ""));
    let mut sketches: Vec<_> = of_whole.collect();
    for starts in text.cases().into_iter().filter(|_| text.0[0].len() == 1) {
        let cases = starts.windows(2).map(|pair| &text.0[pair[0]..pair[1]]);
        let longest = cases.max_by_key(|lines| lines.iter().map(Vec::len).sum::<usize>());
        let case = Text(longest.unwrap_or_default().to_vec());
        for (cost, sections) in case.guesses() {
            let sketch = Namer::sketch(&case, &sections, cost + COST_OF_CASES, "    ");
            sketches.extend(
                sketch.map(|it| Sketch { format: format!("T\nrepeat T:\n{}", it.format), ..it }),
            );
        }
    }
    sketches
}

impl Sketch {
    /// The format of a text that has been through [`with_counts`].
    pub fn of_lines_and_tokens() -> Self {
        let format = "N\nrepeat N:\n    K A[K]\n".into();
        Self { cost: 0, format, lengths: Vec::new(), data: vec!["A".into()], words: Vec::new() }
    }

    /// Finds which values are words and which are real numbers, and reads the `samples`.
    pub fn fitted_to(&self, samples: &[&[u8]]) -> Option<(Description, Vec<Values>)> {
        let read = |constraints: &[String]| {
            let description = Description::new(&self.format, constraints).ok()?;
            let values =
                samples.iter().map(|sample| description.format.read(sample, Layout::Any).ok());
            let values = values.collect::<Option<Vec<_>>>()?;
            Some((description, values))
        };
        let as_word = |name: &String| format!("word({name}, \"a\")");
        if let Some(all_numbers) = self.words.is_empty().then(|| read(&[])).flatten() {
            return Some(all_numbers);
        }
        let (Description { format, .. }, all) =
            &read(&Vec::from_iter(self.data.iter().map(as_word)))?;
        let mut constraints = Vec::new();
        for name in &self.data {
            let letters = format.letters_of(format.find(name)?)?;
            let rows = |values: &Values| {
                0..values.rows(format.table_of(format.find(name).unwrap_or_default()))
            };
            let words = all
                .iter()
                .flat_map(|values| rows(values).map(|row| values.word(format, letters, row)));
            let mut words = words.filter(|word| !word.is_empty());
            match words.try_fold(0, |most, word| Some(decimals(word)?.max(most))) {
                Some(0) if !self.words.contains(name) => {}
                Some(decimals) if !self.words.contains(name) => {
                    constraints.push(format!("real({name}, {decimals})"))
                }
                _ => {
                    let letters = all.iter().flat_map(|values| &values.columns[letters]);
                    constraints.push(format!("word({name}, {})", alphabet(letters)));
                }
            }
        }
        constraints.extend(self.lengths.iter().cloned());
        let (description, all) = read(&constraints)?;
        let breaks_length = |values| {
            let Description { format, rules, .. } = &description;
            rules
                .only(&Vec::from_iter(constraints.len() - self.lengths.len()..constraints.len()))
                .check(format, values, 0)
                .is_err()
        };
        (!all.iter().any(breaks_length)).then_some((description, all))
    }
}

/// How many decimals a word has, if it is a number in the usual spelling.
fn decimals(word: &[i64]) -> Option<usize> {
    let text = Vec::from_iter(word.iter().take(30).map(|&letter| letter as u8));
    let Some(point) = text.iter().position(|&byte| byte == b'.') else {
        return number(&text).map(|_| 0);
    };
    let (whole, fraction) =
        (text[..point].strip_prefix(b"-").unwrap_or(&text[..point]), &text[point + 1..]);
    let fits = !fraction.is_empty() && whole.len() + fraction.len() <= 18;
    (fits && number(whole).is_some() && fraction.iter().all(u8::is_ascii_digit))
        .then_some(fraction.len())
}

/// The `letters` as a set in quotes. More than a few of one kind are taken to stand for all of that kind.
fn alphabet<'a>(letters: impl Iterator<Item = &'a i64>) -> String {
    let mut is_used = [false; 256];
    letters.for_each(|&letter| is_used[letter as usize] = true);
    let mut set = String::new();
    for (first, last) in [('a', 'z'), ('A', 'Z'), ('0', '9')] {
        let used: String = (first..=last).filter(|&letter| is_used[letter as usize]).collect();
        set += &if used.len() > 4 { format!("{first}-{last}") } else { used };
    }
    // A word with a quote in it can be read, though no constraint can allow both kinds of quote.
    set.extend(
        ('!'..='~').filter(|&it| is_used[it as usize] && it.is_ascii_punctuation() && it != '"'),
    );
    format!("\"{}\"", if set.is_empty() { "a-z" } else { &set })
}

/// Puts the number of lines before a text, and the number of its tokens before each line.
pub fn with_counts(text: &[u8]) -> Vec<u8> {
    let lines = Text::new(text).0;
    let mut counted = format!("{}\n", lines.len()).into_bytes();
    for tokens in lines {
        counted.extend(
            [tokens.len().to_string().as_bytes(), b" ", &tokens.join(&b' '), b"\n"].concat(),
        );
    }
    counted
}

pub fn without_counts(text: &[u8]) -> Vec<u8> {
    let lines = Text::new(text).0.into_iter().skip(1);
    lines.flat_map(|tokens| [tokens[1..].join(&b' '), vec![b'\n']]).flatten().collect()
}

/// Gives the values of one guess the names that statements tend to use.
struct Namer<'a> {
    sections: &'a [Section],
    counts: BTreeMap<Place, String>,
    used: Vec<String>,
    sketch: Sketch,
}

const COUNTS: &str = "NMQK";
const SINGLES: &str = "KXYZ";
const ARRAYS: &str = "ABCD";
const WORDS: &str = "SW";

impl<'a> Namer<'a> {
    fn sketch(text: &Text, sections: &'a [Section], cost: u32, indent: &str) -> Option<Sketch> {
        let sketch = Sketch {
            cost,
            format: String::new(),
            lengths: Vec::new(),
            data: Vec::new(),
            words: Vec::new(),
        };
        let mut namer = Self { sections, counts: BTreeMap::new(), used: Vec::new(), sketch };
        for (index, section) in sections.iter().enumerate() {
            for line in namer.lines(index, &text.0[section.lines()])? {
                namer.sketch.format += &format!("{indent}{line}\n");
            }
        }
        Some(namer.sketch)
    }

    fn name(&mut self, wishes: &str) -> String {
        let letters = wishes.chars().chain("ABCDEFGHJPUVWXYZ".chars()).map(String::from);
        let mut names = letters.chain((1..).map(|number| format!("X{number}")));
        let name = names.find(|name| !self.used.contains(name)).unwrap_or_default();
        self.used.push(name.clone());
        name
    }

    fn datum(&mut self, wishes: &str) -> String {
        let name = self.name(wishes);
        self.sketch.data.push(name.clone());
        name
    }

    fn word(&mut self, length: Count) -> String {
        let name = self.datum(WORDS);
        self.sketch.words.push(name.clone());
        self.sketch.lengths.push(format!("len({name}) = {}", self.length(length)));
        name
    }

    fn length(&self, Count { place, offset }: Count) -> String {
        let name = self.counts.get(&place).cloned().unwrap_or_default();
        match offset {
            0 => name,
            _ => format!("{name} {} {}", if offset < 0 { '-' } else { '+' }, offset.abs()),
        }
    }

    /// A value of a header, which may be a count of what follows.
    fn header_value(&mut self, place: Place, token: &[u8]) -> String {
        if !self.sections.iter().flat_map(Section::counts).any(|count| count.place == place) {
            return self.datum(if number(token).is_none() {
                WORDS
            } else if place == (0, 0) {
                COUNTS
            } else {
                SINGLES
            });
        }
        let name = self.name(COUNTS);
        self.counts.insert(place, name.clone());
        name
    }

    /// The lines of the format for the section with this `index`.
    fn lines(&mut self, index: usize, lines: &[Line]) -> Option<Vec<String>> {
        let line = match self.sections[index].kind {
            Kind::Header if lines[0].len() > MAX_VALUES => {
                format!("{}[{}]", self.datum(ARRAYS), lines[0].len())
            }
            Kind::Header if lines[0].is_empty() => return None,
            Kind::Header => {
                let names = lines[0]
                    .iter()
                    .enumerate()
                    .map(|(at, token)| self.header_value((index, at), token));
                names.collect::<Vec<_>>().join(" ")
            }
            Kind::Array(count) if count.place.0 == index => {
                format!(
                    "{} {}[{}]",
                    self.header_value(count.place, b""),
                    self.datum(ARRAYS),
                    self.length(count)
                )
            }
            Kind::Array(count) => format!("{}[{}]", self.datum(ARRAYS), self.length(count)),
            Kind::Word(count) => self.word(count),
            Kind::Rows(count, width) => {
                let row = match width {
                    Some(Width::Tokens(width)) => {
                        format!("{}[{}]", self.datum(ARRAYS), self.length(width))
                    }
                    Some(Width::Letters(width)) => self.word(width),
                    None => self.row(lines)?,
                };
                return Some(vec![format!("repeat {}:", self.length(count)), format!("    {row}")]);
            }
        };
        Some(vec![line])
    }

    /// The line of a block: so many values, a list with its length, or a form for each first token.
    fn row(&mut self, lines: &[Line]) -> Option<String> {
        let mut forms = BTreeMap::new();
        let has_forms = lines.iter().all(|line| {
            line.first()
                .is_some_and(|first| *forms.entry(*first).or_insert(line.len()) == line.len())
                && forms.len() <= MAX_FORMS
        });
        let is_even = lines.iter().all(|line| line.len() == lines[0].len());
        let mut values = |count: usize| {
            let wishes = ["", "A", "UVLRXY", "UVWXYZ"].get(count).unwrap_or(&ARRAYS);
            (count <= MAX_VALUES).then(|| Vec::from_iter((0..count).map(|_| self.datum(wishes))))
        };
        let is_literal =
            |token: &&[u8]| token.iter().all(|byte| byte.is_ascii_graphic() && *byte != b'"');
        let has_commands = lines[0].len() > 1 && forms.keys().all(|token| number(token).is_none());
        if is_even && !(has_forms && has_commands) {
            return Some(values(lines[0].len())?.join(" ")).filter(|row| !row.is_empty());
        }
        let is_list =
            |line: &Line| line.first().and_then(|it| number(it)) == Some(line.len() as i64 - 1);
        if lines.iter().all(is_list) {
            let count = self.name("K");
            return Some(format!("{count} {}[{count}]", self.datum(ARRAYS)));
        } else if !has_forms || !forms.keys().all(is_literal) {
            return None;
        }
        let form = |(token, length): (&[u8], usize)| {
            let literal = String::from_utf8_lossy(token);
            let literal =
                if number(token).is_some() { literal.into() } else { format!("\"{literal}\"") };
            Some([vec![literal], values(length - 1)?].concat().join(" "))
        };
        Some(forms.into_iter().map(form).collect::<Option<Vec<_>>>()?.join(" | "))
    }
}
