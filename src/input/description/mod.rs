//! An input as `[input]` describes it: a format, and constraints on the values in it.
//!
//! `format_parser.rs` turns the format into tables and columns, and `constraints.rs` turns the constraints
//! into rules on them. An input's text is then read into [`Values`] and checked against the rules.
//! That is the whole validator. The sampler and the shrinker work on the same values.

mod check;
mod compile;
mod constraints;
pub mod expr;
pub mod format;
mod format_parser;
mod read;
pub mod rules;
#[cfg(test)]
pub mod tests;
pub mod union_find;
pub mod values;
mod write;

use std::collections::BTreeMap;

use super::Layout;
use crate::config::Variables;
use crate::config::formula::{Formula, MAX_DECIMALS, Term};
pub use constraints::split_for_each;
use format::Format;
use format_parser::Declared;
use rules::Rules;
use values::Values;

#[derive(Debug)]
pub struct Description {
    pub format: Format,
    /// What every input must meet.
    pub rules: Rules,
    /// For each subtask, those rules followed by its own. No input is in a subtask that is missing.
    pub subtasks: BTreeMap<u32, Rules>,
}

/// What is wrong with a description.
#[derive(Debug)]
pub enum Mistake {
    /// In the line of the format with this index.
    InFormat(usize, String),
    /// In the constraint with this index.
    InConstraint(usize, String),
}

/// What is known of an input that fits the description.
pub struct Fit {
    pub variables: Variables,
    /// For each subtask that it is not in, the reason.
    pub refusals: BTreeMap<u32, String>,
}

impl Description {
    /// It has no subtasks yet.
    pub fn new(format: &str, constraints: &[impl AsRef<str>]) -> Result<Self, Mistake> {
        let in_constraint = |(index, cause)| Mistake::InConstraint(index, cause);
        let kinds = declared_kinds(constraints).map_err(in_constraint)?;
        let format = format_parser::parse(format, &kinds)
            .map_err(|(index, cause)| Mistake::InFormat(index, cause))?;
        let mut rules = Rules::default();
        rules.add(&format, constraints).map_err(in_constraint)?;
        rules.forbid_empty_words(&format);
        Ok(Self { format, rules, subtasks: BTreeMap::new() })
    }

    /// The names of the whole numbers that every input has exactly once, in the order of the input.
    pub fn variable_names(&self) -> Vec<String> {
        self.format.variables().map(|column| self.format.columns[column].name.clone()).collect()
    }

    /// The values of a valid input. An error names the line, the value and the rule.
    pub fn read(&self, text: &[u8]) -> Result<Values, String> {
        let Self { format, rules, .. } = self;
        let values = format.read(text, Layout::Exact).map_err(|unreadable| {
            // A count that is out of range explains more than the line which then does not fit.
            match rules.check_start(format, &unreadable.values) {
                Err(breach) => {
                    format!(
                        "the input breaks {}; {}",
                        breach.without_line(rules),
                        unreadable.message
                    )
                }
                Ok(()) => unreadable.message,
            }
        })?;
        rules.check(format, &values, 0).map_err(|breach| breach.explain(format, rules, &values))?;
        Ok(values)
    }

    /// Validates an input, and finds its subtasks.
    pub fn examine(&self, text: &[u8]) -> Result<Fit, String> {
        let (format, values) = (&self.format, &self.read(text)?);
        let refusal = |(&id, rules): (&u32, &Rules)| {
            let breach = rules.check(format, values, self.rules.written.len()).err()?;
            Some((id, breach.explain(format, rules, values)))
        };
        let numbers = format.variables().map(|column| values.columns[column][0]);
        Ok(Fit {
            variables: self.variable_names().into_iter().zip(numbers).collect(),
            refusals: self.subtasks.iter().filter_map(refusal).collect(),
        })
    }

    /// Mends the spaces and the blank lines of an input that somebody has typed, if nothing else
    /// keeps it from being read.
    pub fn tidied(&self, text: Vec<u8>) -> Vec<u8> {
        if self.format.read(&text, Layout::Exact).is_ok() {
            return text;
        }
        self.format.read(&text, Layout::Any).map_or(text, |values| self.format.write(&values))
    }
}

/// Finds the words and the real numbers, which has to be known before the format can be parsed.
fn declared_kinds(
    constraints: &[impl AsRef<str>],
) -> Result<BTreeMap<String, Declared>, (usize, String)> {
    let mut kinds = BTreeMap::new();
    for (index, text) in constraints.iter().enumerate() {
        let Ok(Formula::Property(property, arguments)) = Formula::parse(text.as_ref()) else {
            continue;
        };
        let (name, kind) = match (property.as_str(), &arguments[..]) {
            ("word", [Term::Name(name), ..]) => (name, Declared::Word),
            ("real", [Term::Name(name), Term::Number { digits, decimals: 0 }]) => {
                let decimals = u32::try_from(*digits).ok().filter(|&it| it <= MAX_DECIMALS);
                let cause =
                    || (index, format!("a real number has at most {MAX_DECIMALS} decimals"));
                (name, Declared::Real { decimals: decimals.ok_or_else(cause)? })
            }
            _ => continue,
        };
        if kinds.insert(name.clone(), kind).is_some_and(|earlier| earlier != kind) {
            return Err((index, format!("an earlier constraint makes {name} something else")));
        }
    }
    Ok(kinds)
}
