//! Points, which a partial score can make fractional.

use std::fmt;
use std::iter::Sum;

use serde::{Deserialize, Serialize, Serializer};

const PARTS: u64 = 1_000_000;

/// Counted in millionths, so that sums and ties are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "f64")]
pub struct Points(u64);

impl Points {
    pub const ZERO: Self = Self(0);

    pub fn get(self) -> f64 {
        self.0 as f64 / PARTS as f64
    }

    /// The nearest whole number, if these points are that to two decimals.
    pub fn snapped(self) -> Self {
        let whole = (self.0 + PARTS / 2) / PARTS * PARTS;
        if whole.abs_diff(self.0) < PARTS / 200 { Self(whole) } else { self }
    }

    /// The part of these points that a `score` from 0 to 1 earns. Only a full score earns them all.
    pub fn times(self, score: f64) -> Self {
        let most = if score < 1.0 { self.0.saturating_sub(1) } else { self.0 };
        Self(most.min((self.0 as f64 * score).round() as u64))
    }
}

impl From<u16> for Points {
    fn from(whole: u16) -> Self {
        Self(u64::from(whole) * PARTS)
    }
}

impl TryFrom<f64> for Points {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        if !(0.0..=f64::from(u32::MAX)).contains(&number) {
            return Err(format!("{number} is not a number of points"));
        }
        Ok(Self((PARTS as f64 * number).round() as u64))
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(points: I) -> Self {
        Self(points.map(|points| points.0).fold(0, u64::saturating_add))
    }
}

/// With at most two decimals. It is rounded down, so that no score looks full which is not.
impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&((self.0 / (PARTS / 100)) as f64 / 100.0).to_string())
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        whole_as_integer(&Some(self.get()), serializer)
    }
}

/// Scripts that were written for whole scores expect `14`, not `14.0`.
pub fn whole_as_integer<S: Serializer>(
    score: &Option<f64>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match *score {
        Some(whole) if whole.fract() == 0.0 => serializer.serialize_u64(whole as u64),
        other => other.serialize(serializer),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_points_stay_integers_and_thirds_add_up() {
        let full = Points::from(30);
        let shown = |points: Points| (serde_json::to_string(&points).unwrap(), points.to_string());
        assert_eq!(shown(full), ("30".into(), "30".into()));
        assert_eq!(shown(full.times(0.999_99)), ("29.9997".into(), "29.99".into()));
        assert_eq!(shown(full.times(0.999_999_99)).1, "29.99");
        assert_eq!([full.times(1.0 / 3.0); 3].into_iter().sum::<Points>(), full);
        assert_eq!(serde_json::from_str::<Points>("29.9997").unwrap(), full.times(0.999_99));
        assert!(serde_json::from_str::<Points>("-1").is_err());
    }
}
