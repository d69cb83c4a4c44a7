//! Subtasks, and the constraints that decide which tests belong to them.

use serde::{Deserialize, Deserializer};

use super::constraint::{Constraint, Values};
use crate::text::points::Points;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtask {
    pub id: u32,
    #[serde(default, deserialize_with = "whole_points")]
    pub points: Points,
    /// Only another system's package can have any but the default.
    #[serde(skip)]
    pub combining: Combining,
    /// The constraints as they are written. With `[input]`, the description gives them a meaning.
    #[serde(default, rename = "constraints")]
    pub written: Vec<String>,
    /// Without `[input]`, the comparisons of the task's variables that they stand for.
    #[serde(skip)]
    pub constraints: Vec<Constraint>,
    /// If there are any, the validator must also accept a test when it is given these.
    #[serde(default)]
    pub validator_args: Vec<String>,
}

/// Which share of its points a subtask earns, given the scores of its tests from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Combining {
    #[default]
    Lowest,
    /// Each test is worth the same part of the points.
    Mean,
    Product,
}

impl Combining {
    pub fn share(self, scores: &[f64]) -> f64 {
        match self {
            Self::Lowest => scores.iter().copied().fold(1.0, f64::min),
            Self::Mean => scores.iter().sum::<f64>() / scores.len().max(1) as f64,
            Self::Product => scores.iter().product(),
        }
    }
}

impl Subtask {
    /// One whose tests are listed, and so has no constraints.
    pub fn listed(id: u32, points: Points) -> Self {
        Self { id, points, ..Self::default() }
    }

    pub fn admits(&self, values: Values) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds(values))
    }

    /// Which constraints the `values` break, as `subtask 3 needs A + B <= 50, but A + B = 100`.
    pub fn explain_violation(&self, values: Values) -> String {
        let broken = self.constraints.iter().filter(|constraint| !constraint.holds(values));
        let broken = broken.map(|rule| format!("{rule}, but {}", rule.actual(values)));
        format!("subtask {} needs {}", self.id, broken.collect::<Vec<_>>().join(", and "))
    }

    /// All that decides which tests belong to it.
    pub fn rules(&self) -> (&[String], &[String]) {
        (&self.written, &self.validator_args)
    }
}

fn whole_points<'de, D: Deserializer<'de>>(number: D) -> Result<Points, D::Error> {
    u16::deserialize(number).map(Points::from)
}
