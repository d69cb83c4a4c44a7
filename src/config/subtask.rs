//! Subtasks, and the constraints that decide which tests belong to them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::task::robots::{Mixed, Sizes};
use crate::text::units::grouped;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtask {
    pub id: u32,
    pub points: u16,
    #[serde(default)]
    pub constraints: Vec<Constraint>,
}

impl Subtask {
    pub fn admits(&self, sizes: Sizes) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds(sizes))
    }

    /// The least and the greatest value that the statement and each constraint by itself leave to
    /// one of the [`Sizes::NAMES`].
    pub fn range(&self, name: &str) -> (u32, u32) {
        let on_it = self.constraints.iter().filter(|constraint| constraint.terms.contains(&name));
        on_it.fold((Sizes::MIN.get(name), Sizes::MAX.get(name)), |(least, most), constraint| {
            let alone = constraint.terms.len() == 1;
            (least.max(if alone { constraint.least } else { 0 }), most.min(constraint.most))
        })
    }

    /// The `mixed` family within the bounds that the constraints put on A, B, T and A + B. Its
    /// instances may still break a constraint on another sum.
    pub fn family(&self) -> Mixed {
        let mut family = Mixed::default();
        [family.weak, family.small, family.toys] = Sizes::NAMES.map(|name| self.range(name));
        let of_robots = |rule: &&Constraint| rule.terms == ["A", "B"] || rule.terms == ["B", "A"];
        for rule in self.constraints.iter().filter(of_robots) {
            family.robots = (family.robots.0.max(rule.least), family.robots.1.min(rule.most));
        }
        family
    }

    /// What `sizes` breaks, as `subtask 3 needs A + B <= 50, but A + B = 100`.
    pub fn explain_violation(&self, sizes: Sizes) -> String {
        let broken = self.constraints.iter().filter(|constraint| !constraint.holds(sizes));
        let broken = broken
            .map(|rule| format!("{rule}, but {} = {}", rule.sum(), grouped(rule.value(sizes))));
        format!("subtask {} needs {}", self.id, broken.collect::<Vec<_>>().join(", and "))
    }
}

/// A sum of sizes that must lie in `least..=most`, written like `A + B <= 50`.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Constraint {
    /// Names from [`Sizes::NAMES`].
    pub terms: Vec<&'static str>,
    pub least: u32,
    pub most: u32,
}

impl Constraint {
    pub fn value(&self, sizes: Sizes) -> u32 {
        self.terms.iter().map(|term| sizes.get(term)).fold(0, u32::saturating_add)
    }

    pub fn holds(&self, sizes: Sizes) -> bool {
        (self.least..=self.most).contains(&self.value(sizes))
    }

    /// The left-hand side, like `A + B`.
    pub fn sum(&self) -> String {
        self.terms.join(" + ")
    }
}

impl TryFrom<String> for Constraint {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        parse(&text).ok_or_else(|| {
            let names = Sizes::NAMES.join(", ");
            format!("{text:?} is not a constraint; compare a sum of {names} with a number, like \"A + B <= 50\"")
        })
    }
}

fn parse(text: &str) -> Option<Constraint> {
    let text = text.replace('≤', "<=").replace('≥', ">=");
    let (sum, rest) = text.split_at(text.find(['<', '=', '>'])?);
    let number = rest.trim_start_matches(['<', '=', '>']);
    let bound: u32 = number.trim().replace([',', '_'], "").parse().ok()?;
    let (least, most) = match &rest[..rest.len() - number.len()] {
        "=" | "==" => (bound, bound),
        "<=" => (0, bound),
        "<" => (0, bound.checked_sub(1)?),
        ">=" => (bound, u32::MAX),
        ">" => (bound.checked_add(1)?, u32::MAX),
        _ => return None,
    };
    let known = |term: &str| Sizes::NAMES.into_iter().find(|&name| name == term.trim());
    Some(Constraint { terms: sum.split('+').map(known).collect::<Option<_>>()?, least, most })
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (least, most) if least == most => write!(f, "{} = {}", self.sum(), grouped(most)),
            (0, most) => write!(f, "{} <= {}", self.sum(), grouped(most)),
            (least, _) => write!(f, "{} >= {}", self.sum(), grouped(least)),
        }
    }
}

impl From<Constraint> for String {
    fn from(constraint: Constraint) -> Self {
        constraint.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_relation_is_exact_at_its_bound() {
        let sizes = Sizes { weak: 20, small: 30, toys: 1000 };
        for holds in ["A+B<=50", "A + B < 51", "A >= 20", "B > 29", "T = 1,000", "T ≤ 1_000"] {
            assert!(parse(holds).unwrap().holds(sizes), "{holds}");
        }
        for broken in ["A+B<=49", "A + B < 50", "A >= 21", "B > 30", "T = 999"] {
            assert!(!parse(broken).unwrap().holds(sizes), "{broken}");
        }
        for nonsense in ["", "T", "C <= 5", "T =< 5", "T <= five", "A + <= 5", "T < 0"] {
            assert!(parse(nonsense).is_none(), "{nonsense}");
        }
    }
}
