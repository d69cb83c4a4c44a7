//! Subtasks, and the constraints that decide which tests belong to them.

use serde::{Deserialize, Deserializer};

use super::constraint::{Constraint, Values};
use crate::text::points::Points;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtask {
    pub id: u32,
    #[serde(deserialize_with = "whole_points")]
    pub points: Points,
    /// Only another system's package can have any but the default.
    #[serde(skip)]
    pub combining: Combining,
    #[serde(default, deserialize_with = "all_comparisons")]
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
    pub fn rules(&self) -> (Vec<String>, &[String]) {
        (self.constraints.iter().map(Constraint::to_string).collect(), &self.validator_args)
    }
}

/// One string of `constraints`.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Chain(pub Vec<Constraint>);

impl TryFrom<String> for Chain {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Constraint::parse(&text).map(Self).ok_or_else(|| {
            format!(
                "{text:?} is not a constraint; compare sums and products of variables and whole \
                 numbers, like \"1 <= N <= 2*10^5\" or \"A + B <= 50\", and give each \
                 constraint a string of its own"
            )
        })
    }
}

fn all_comparisons<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<Constraint>, D::Error> {
    Ok(Vec::<Chain>::deserialize(list)?.into_iter().flat_map(|chain| chain.0).collect())
}

fn whole_points<'de, D: Deserializer<'de>>(number: D) -> Result<Points, D::Error> {
    u16::deserialize(number).map(Points::from)
}
