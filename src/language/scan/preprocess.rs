//! A partial C preprocessor, just enough to tell which functions a source defines. It handles
//! conditional compilation and macros without parameters.

use std::collections::HashMap;

use super::tokens::{LINE_BREAK, is_word};

/// Nested macros can expand exponentially, so the total expansion and its depth are limited.
const MAX_EXPANSIONS: usize = 1 << 22;
const MAX_DEPTH: usize = 16;

/// The stack of open `#if` blocks, innermost last. Each entry says whether the current branch is
/// active, and whether later branches must be skipped.
#[derive(Default)]
pub struct Conditions(Vec<(bool, bool)>);

impl Conditions {
    pub fn hold(&self) -> bool {
        self.0.last().is_none_or(|&(on, _)| on)
    }

    pub fn open(&mut self, holds: bool) {
        let outer = self.hold();
        self.0.push((outer && holds, !outer || holds));
    }

    pub fn otherwise(&mut self, holds: bool) {
        if let Some((on, taken)) = self.0.last_mut() {
            *on = holds && !*taken;
            *taken |= holds;
        }
    }

    pub fn close(&mut self) {
        self.0.pop();
    }
}

struct Macros<'a> {
    bodies: HashMap<&'a str, &'a [&'a str]>,
    expansions: usize,
}

/// The tokens that the compiler gets to see, given the names that are defined from the start.
pub fn preprocess<'a>(tokens: &'a [&'a str], defined: &[&'a str]) -> Vec<&'a str> {
    let bodies = defined.iter().map(|&name| (name, &["1"][..])).collect();
    let mut macros = Macros { bodies, expansions: 0 };
    let mut conditions = Conditions::default();
    let mut seen = Vec::new();
    for line in tokens.split(|&token| token == LINE_BREAK) {
        match line {
            ["#", "if", condition @ ..] => conditions.open(macros.satisfy(condition)),
            ["#", "ifdef", name, ..] => conditions.open(macros.bodies.contains_key(name)),
            ["#", "ifndef", name, ..] => conditions.open(!macros.bodies.contains_key(name)),
            ["#", "elif", condition @ ..] => conditions.otherwise(macros.satisfy(condition)),
            ["#", "else", ..] => conditions.otherwise(true),
            ["#", "endif", ..] => conditions.close(),
            _ if !conditions.hold() => {}
            // A macro that may have parameters is recorded as defined, but expands to its own name.
            ["#", "define", _, "(", ..] => drop(macros.bodies.insert(line[2], &line[2..3])),
            ["#", "define", name, body @ ..] => drop(macros.bodies.insert(name, body)),
            ["#", "undef", name, ..] => drop(macros.bodies.remove(name)),
            ["#", ..] => {}
            _ => macros.expand(line, &mut Vec::new(), &mut seen),
        }
    }
    seen
}

impl<'a> Macros<'a> {
    fn expand(&mut self, tokens: &[&'a str], within: &mut Vec<&'a str>, seen: &mut Vec<&'a str>) {
        for &token in tokens {
            let may = self.expansions < MAX_EXPANSIONS && within.len() < MAX_DEPTH;
            match self.bodies.get(token).copied() {
                Some(body) if may && !within.contains(&token) => {
                    self.expansions += body.len() + 1;
                    within.push(token);
                    self.expand(body, within, seen);
                    within.pop();
                }
                _ => seen.push(token),
            }
        }
    }

    /// Evaluates an `#if` condition. It understands `||`, `&&`, `!` and `defined`, and ignores
    /// parentheses. A term that it does not understand counts as true.
    fn satisfy(&self, condition: &[&str]) -> bool {
        let words: Vec<_> = condition.iter().copied().filter(|&t| t != "(" && t != ")").collect();
        let mut alternatives = words.split(|&token| token == "|").filter(|part| !part.is_empty());
        alternatives.any(|all| all.split(|&token| token == "&").all(|term| self.holds(term)))
    }

    fn holds(&self, term: &[&str]) -> bool {
        let negations = term.iter().take_while(|&&token| token == "!").count();
        let holds = match &term[negations..] {
            ["defined", name] => self.bodies.contains_key(name),
            [word] if word.starts_with(|c: char| c.is_ascii_digit()) => *word != "0",
            [name] if is_word(name) => match self.bodies.get(name) {
                Some(body) => !matches!(body, ["0" | "false"]),
                None => *name == "true",
            },
            _ => return true,
        };
        holds == (negations % 2 == 0)
    }
}
