//! Making inputs from a description, with no generator.
//!
//! The sampler builds an input so that it meets the constraints, and does not hope for that. It keeps
//! an interval for every value (`bounds.rs`), chooses the sizes first (`aims.rs`), and gives each array
//! a pattern within its interval (`wishes.rs`). Which patterns an input gets is up to its style
//! (`style.rs`). The finished input is validated all the same, and made again if it is not valid.
//!
//! The same seed gives the same input on every machine, so nothing here uses floating point or the
//! order of a hash table. A task's tests must also stay the same in later releases. Any change to what
//! this folder draws therefore needs a new [`NEWEST_VERSION`], and must leave the older ones as they are.

mod aims;
mod bounds;
mod builder;
mod edges;
mod graphs;
mod grids;
mod interval;
mod order;
mod plan;
mod ranges;
mod style;
#[cfg(test)]
pub mod tests;
mod totals;
mod window;
mod wishes;

use std::sync::Arc;

pub use style::Turn;

use super::description::expr::Expr;
use super::description::format::{ColumnId, Format, ROOT};
use super::description::rules::{Comparison, Relation, Rules};
use super::description::values::Values;
use super::description::{Description, split_for_each};
use crate::config::formula::Operator;
use crate::rng::Rng;
use crate::text::units::grouped;
use bounds::{Bounds, Conflict};
use builder::{Builder, Failure};
use interval::Interval;
use plan::{Role, TablePlan};

/// The versions from 1 to this can be named as `sampler` under `[input]`.
pub const NEWEST_VERSION: u32 = 1;
/// The most numbers or letters of one name in an input that is made here.
const MAX_ROWS: i128 = 30_000_000;
const MAX_ATTEMPTS: u32 = 60;
/// Tiny inputs cost little, and can meet by chance what the sampler cannot aim at.
const MAX_TINY_ATTEMPTS: u32 = 2000;
/// After so many failed attempts, the dealt shapes are given up; after twice as many, the size too.
const MAX_FAITHFUL_ATTEMPTS: u32 = 4;

/// How large an input should be, as far as the constraints let it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeClass {
    /// Every size and every value is at its lower bound.
    Least,
    /// No size is above this.
    UpTo(u32),
    /// One size is near this and the others are far smaller, with values that are simply random.
    Uneven(u32),
    /// One size is at its upper bound, and the others are at their lower bounds.
    Thin,
    /// One size is at its upper bound, and the others are anywhere down to their lower bounds.
    Lopsided,
    /// The sizes are at their upper bounds together.
    Largest,
    /// Like `Largest`, with the values that defeat hash tables and the graph that defeats SPFA.
    Colliding,
    /// Every size is at its upper bound, and the values are near theirs, which gives the most bytes.
    Longest,
    /// Every size and every value is at its upper bound.
    Greatest,
}

impl SizeClass {
    fn cap(self) -> i128 {
        match self {
            Self::Least => 1,
            Self::UpTo(cap) => cap.into(),
            _ => i64::MAX.into(),
        }
    }

    /// About how many letters an input may have. A number counts as three.
    fn budget(self) -> i128 {
        match self {
            Self::UpTo(cap) => 6 * i128::from(cap.max(4)) * i128::from(cap.clamp(4, 40)),
            _ => MAX_ROWS,
        }
    }
}

/// Makes the inputs that meet one set of rules.
pub struct Sampler {
    pub description: Arc<Description>,
    pub rules: Rules,
    tables: Vec<TablePlan>,
    roles: Vec<Role>,
}

impl Sampler {
    /// The `rules` begin with those of the description.
    pub fn new(description: Arc<Description>, rules: Rules) -> Self {
        let roles = plan::roles(&description.format, &rules);
        Self {
            tables: plan::tables(&description.format, &rules, &roles),
            roles,
            description,
            rules,
        }
    }

    pub fn format(&self) -> &Format {
        &self.description.format
    }

    /// The constraints that add up all the cases of a file, and look as if each case were meant. Each
    /// comes with the name of a value that every case has.
    pub fn doubtful_totals(&self) -> Vec<(usize, &str)> {
        let doubt = |rule: &Comparison| {
            let mut totals = rule.sides.iter().flat_map(Expr::leaves);
            let &Expr::Total(total) = totals.find(|leaf| matches!(leaf, Expr::Total(_)))? else {
                return None;
            };
            let (cases, is_limit) =
                (self.rules.totals[total].table, matches!(rule.sides[1], Expr::Number(_)));
            let is_budget = is_limit
                && matches!(rule.relation, Relation::AtMost | Relation::Below)
                && self.tally(total).is_none();
            let is_doubtful = rule.table == ROOT
                && rule.sides.iter().all(|side| side.columns().next().is_none())
                && self.tables[cases].has_sizes
                && matches!(self.rules.totals[total].term, Expr::Total(_))
                && !is_budget
                && split_for_each(&self.rules.written[rule.source]).1.is_none();
            let size = self.tables[cases]
                .columns
                .iter()
                .find(|&&column| self.roles[column] == Role::Size)?;
            is_doubtful.then(|| (rule.source, self.format().columns[*size].name.as_str()))
        };
        let mut doubts: Vec<_> = self.rules.comparisons.iter().filter_map(doubt).collect();
        doubts.dedup();
        doubts
    }

    /// The index of a constraint at which the rules contradict each other, and what to tell the setter.
    pub fn contradiction(&self) -> Option<(usize, String)> {
        let is_contradictory = |kept: &[usize]| {
            let sampler = Self::new(self.description.clone(), self.rules.only(kept));
            sampler.propagate(&mut sampler.open_bounds(), ROOT).is_err()
                || sampler.rules.alphabets.iter().any(|rule| sampler.alphabet(rule.letters) == 0)
        };
        let mut kept = Vec::from_iter(0..self.rules.written.len());
        if !is_contradictory(&kept) {
            return None;
        }
        // What is left is a set in which every constraint is needed for the contradiction.
        for source in kept.clone() {
            let fewer = Vec::from_iter(kept.iter().copied().filter(|&it| it != source));
            if is_contradictory(&fewer) {
                kept = fewer;
            }
        }
        let quoted: Vec<_> =
            kept.iter().map(|&it| format!("`{}`", self.rules.written[it])).collect();
        let cause = match quoted.split_last() {
            None => "an array or a block has a negative length".into(),
            Some((last, [])) => format!("no input can meet {last}"),
            Some((last, others)) => {
                format!("no input can meet {last} together with {}", others.join(" and "))
            }
        };
        Some((kept.last().copied().unwrap_or(0), cause))
    }

    /// What the rules leave of each value before any is chosen. A table that may be empty has no
    /// bounds inside it, unless it `is_filled` with at least one row.
    fn outer_bounds(&self, is_filled: bool) -> Bounds {
        let mut bounds = self.open_bounds();
        let _ = self.propagate(&mut bounds, ROOT);
        for table in self.format().tables.iter().skip(1).filter(|_| is_filled) {
            bounds = self
                .restricted(&bounds, ROOT, &table.length, Interval::at_least(1))
                .unwrap_or(bounds);
        }
        bounds
    }

    /// The least and the greatest value that a number can have in any input, if it has such bounds.
    pub fn range_of(&self, column: ColumnId) -> Option<[i64; 2]> {
        let Interval { least, most } = self.outer_bounds(true).of(column);
        Some([least.try_into().ok()?, most.try_into().ok()?])
            .filter(|_| self.format().word_of(column).is_none())
    }

    /// Whether the other rules seem to let a bound be reached, unlike the task's `N <= 10^5` in a subtask.
    pub fn can_reach(&self, rule: &Comparison) -> bool {
        let [left, right] = rule.sides.clone();
        let slack = right.with(Operator::Subtract, left);
        let mut bounds = self.outer_bounds(rule.table != ROOT);
        for guard in &rule.guards {
            bounds.set(guard.choice, Interval::point(guard.forms.trailing_zeros()));
        }
        self.restricted(&bounds, ROOT, &slack, Interval::point(rule.relation == Relation::Below))
            .is_ok()
    }

    /// About how many values its inputs of this size have. Nothing is built, so this is quick.
    pub fn volume(&self, size: SizeClass) -> u64 {
        let (format, bounds) = (self.format(), self.outer_bounds(size != SizeClass::Least));
        let end = |it: Interval| if size == SizeClass::Least { it.least.max(0) } else { it.most };
        let rows = |table| {
            let lengths = format
                .lineage(table)
                .map(|it| end(self.interval(&bounds, &format.tables[it].length)));
            lengths.fold(1, i128::saturating_mul).min(MAX_ROWS)
        };
        // Where the rows share a limit like `sum(N) <= 10^5`, that says more than the product.
        let sums = self.rules.totals.iter().enumerate().filter(|(_, total)| {
            format.tables[total.table].parent == ROOT && self.counts_rows(&total.term)
        });
        let shared = sums.map(|(total, _)| end(self.interval(&bounds, &Expr::Total(total)))).max();
        let of_column = |column| match format.table_of(column) {
            table if format.lineage(table).count() > 2 => {
                rows(table).min(shared.unwrap_or(MAX_ROWS))
            }
            table => rows(table),
        };
        let weighted =
            |column| of_column(column) / if format.word_of(column).is_some() { 3 } else { 1 };
        (0..format.columns.len()).map(weighted).sum::<i128>() as u64
    }

    /// An input that meets the rules, or why none could be made.
    pub fn sample(
        &self,
        size: SizeClass,
        turn: Option<Turn>,
        rng: &mut Rng,
    ) -> Result<Values, String> {
        self.sample_or_smaller(size, turn, rng).map(|(values, _)| values)
    }

    /// Also says what stood in the way, if a large input was `wanted` and only a smaller one could be made.
    pub fn sample_or_smaller(
        &self,
        wanted: SizeClass,
        turn: Option<Turn>,
        rng: &mut Rng,
    ) -> Result<(Values, Option<String>), String> {
        let mut obstacle = String::new();
        for attempt in 0..MAX_TINY_ATTEMPTS {
            if attempt == MAX_ATTEMPTS && self.volume(SizeClass::Least) > 1000 {
                break;
            }
            let size = match wanted {
                _ if attempt < 2 * MAX_FAITHFUL_ATTEMPTS => wanted,
                _ if attempt >= MAX_ATTEMPTS => SizeClass::UpTo(2 + attempt % 8),
                SizeClass::Least => SizeClass::UpTo(attempt / 2),
                SizeClass::Uneven(cap) => SizeClass::UpTo(rng.any_magnitude(1, cap)),
                SizeClass::UpTo(cap) if attempt % 2 == 0 => {
                    SizeClass::UpTo(cap.saturating_add(attempt))
                }
                SizeClass::UpTo(cap) => SizeClass::UpTo(rng.any_magnitude(1, cap.max(1))),
                _ if attempt < 3 * MAX_FAITHFUL_ATTEMPTS => SizeClass::Largest,
                _ => SizeClass::UpTo(1 << (16 - (attempt - 3 * MAX_FAITHFUL_ATTEMPTS) / 3)),
            };
            match Builder::build(self, size, turn.filter(|_| attempt < MAX_FAITHFUL_ATTEMPTS), rng)
            {
                Ok(values) => match self.rules.check(self.format(), &values, 0) {
                    Ok(()) => {
                        let is_small = |size| {
                            matches!(
                                size,
                                SizeClass::Least | SizeClass::UpTo(_) | SizeClass::Uneven(_)
                            )
                        };
                        return Ok((
                            values,
                            (is_small(size) && !is_small(wanted)).then_some(obstacle),
                        ));
                    }
                    Err(breach) => {
                        obstacle =
                            format!("; the last one broke {}", breach.without_line(&self.rules))
                    }
                },
                Err(Failure::Conflict(Conflict(Some(source)))) => {
                    obstacle =
                        format!("; the last one could not meet `{}`", self.rules.written[source])
                }
                Err(Failure::Conflict(Conflict(None))) => {}
                Err(Failure::TooLarge) => {
                    obstacle = format!("; the last one had more than {} values", grouped(MAX_ROWS))
                }
                Err(Failure::Unbounded(column, end)) => {
                    let name = &self.format().columns[column].name;
                    let name = if self.format().letters_of(column).is_some() {
                        &format!("len({name})")
                    } else {
                        name
                    };
                    return Err(format!(
                        "{name} needs {end} bound that fits into 64 bits, like \"1 <= {name} <= 10^5\", \
                         before tests can be made"
                    ));
                }
            }
        }
        Err(format!(
            "no attempt gave an input that meets the constraints{obstacle}. They may \
             contradict each other. If not, set `suite = false` under [input] and use a generator"
        ))
    }
}
