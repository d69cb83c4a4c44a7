//! Arithmetic on intervals of whole numbers, in both directions.
//!
//! [`Interval::apply`] bounds the result of an operation from the bounds of its operands.
//! [`Interval::operands`] bounds the operands from what the result has to be. Both may say less than
//! they could, but never exclude a value that is possible.

use crate::config::formula::Operator;
use crate::input::description::expr::{HUGE, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i128,
    pub most: i128,
}

impl Interval {
    pub const ALL: Self = Self { least: -HUGE, most: HUGE };

    pub fn new(least: i128, most: i128) -> Self {
        Self { least: least.clamp(-HUGE, HUGE), most: most.clamp(-HUGE, HUGE) }
    }

    pub fn point(value: impl Into<i128>) -> Self {
        let value = value.into();
        Self::new(value, value)
    }

    pub fn at_least(least: i128) -> Self {
        Self::new(least, HUGE)
    }

    pub fn at_most(most: i128) -> Self {
        Self::new(-HUGE, most)
    }

    pub fn is_empty(self) -> bool {
        self.least > self.most
    }

    pub fn is_point(self) -> bool {
        self.least == self.most
    }

    pub fn contains(self, value: i128) -> bool {
        (self.least..=self.most).contains(&value)
    }

    pub fn count(self) -> i128 {
        self.most - self.least + 1
    }

    pub fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least }
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.least + other.least, self.most + other.most)
    }

    pub fn times(self, other: Self) -> Self {
        self.at_corners(Operation::Written(Operator::Multiply), other)
    }

    /// For an operation that has its extremes at the ends of both intervals.
    fn at_corners(self, operation: Operation, other: Self) -> Self {
        let corners = [(self.least, other.most), (self.most, other.least), (self.most, other.most)];
        let corners =
            corners.into_iter().map(|(left, right)| Self::point(operation.apply(left, right)));
        corners.fold(Self::point(operation.apply(self.least, other.least)), Self::hull)
    }

    pub fn apply(operation: Operation, left: Self, right: Self) -> Self {
        use Operator::*;
        match operation {
            _ if left.is_point() && right.is_point() => {
                Self::point(operation.apply(left.least, right.least))
            }
            Operation::Written(Add) => left.plus(right),
            Operation::Written(Subtract) => left.plus(right.negated()),
            Operation::Written(Remainder) if right.least > 0 => Self::new(0, right.most - 1),
            Operation::Written(Power)
                if left.least < 0 && right.is_point() && right.least % 2 == 0 =>
            {
                Self::new(0, left.at_corners(operation, right).most.max(1))
            }
            Operation::Written(Power) if left.least < 0 && !right.is_point() || right.least < 0 => {
                Self::ALL
            }
            Operation::Written(Remainder) => Self::ALL,
            Operation::Written(Divide) if right.contains(0) => Self::ALL,
            _ => left.at_corners(operation, right),
        }
    }

    /// What the two operands have to be, if the result is to be in this interval.
    pub fn operands(self, operation: Operation, left: Self, right: Self) -> [Self; 2] {
        use Operator::*;
        let is_positive_point = right.is_point() && right.least > 0;
        match operation {
            Operation::Written(Add) => [self.plus(right.negated()), self.plus(left.negated())],
            Operation::Written(Subtract) => [self.plus(right), left.plus(self.negated())],
            Operation::Written(Multiply) => [self.factor(right), self.factor(left)],
            Operation::Written(Divide) if is_positive_point => {
                [self.times(right).plus(Self::new(0, right.least - 1)), right]
            }
            Operation::Written(Remainder) if is_positive_point && self.is_point() => {
                let (remainder, divisor) = (self.least, right.least);
                let least = left.least + (remainder - left.least).rem_euclid(divisor);
                [Self::new(least, left.most - (left.most - remainder).rem_euclid(divisor)), right]
            }
            Operation::Written(Power) if right == Self::point(2) && self.most >= 0 => {
                [Self::new(-self.most.isqrt(), self.most.isqrt()), right]
            }
            Operation::Written(Power) if left.is_point() && left.least > 1 && right.least >= 0 => {
                let logarithm = |value: i128| value.checked_ilog(left.least).map_or(-1, i128::from);
                [left, Self::new(logarithm(self.least - 1) + 1, logarithm(self.most))]
            }
            Operation::Greatest => {
                // If one side cannot reach the result, the other has to.
                let side = |other: Self| {
                    if other.most < self.least { self } else { Self::at_most(self.most) }
                };
                [side(right), side(left)]
            }
            Operation::Least => self
                .negated()
                .operands(Operation::Greatest, left.negated(), right.negated())
                .map(Self::negated),
            Operation::Written(_) => [Self::ALL; 2],
        }
    }

    /// What one factor has to be, if its product with the `other` is to be in this interval.
    pub fn factor(self, mut other: Self) -> Self {
        if other.most <= 0 && other.least < 0 {
            return self.negated().factor(other.negated());
        } else if other.least == 0 && other.most > 0 && !self.contains(0) {
            other.least = 1;
        }
        if other.least <= 0 {
            return Self::ALL;
        }
        let floor = |product: i128| match product {
            HUGE => HUGE,
            _ => product.div_euclid(other.least).max(product.div_euclid(other.most)),
        };
        Self::new(-floor(-self.least), floor(self.most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn no_possible_value_is_ever_excluded() {
        use Operator::*;
        let written = [Add, Subtract, Multiply, Divide, Remainder, Power].map(Operation::Written);
        let operations = [&written[..], &[Operation::Least, Operation::Greatest]].concat();
        let rng = &mut Rng::new(1, "intervals");
        for _ in 0..100_000 {
            let (operation, values) =
                (rng.pick(&operations), [(); 2].map(|()| rng.number(-6, 9).into()));
            let result = operation.apply(values[0], values[1]);
            let [left, right, wanted] = [values[0], values[1], result].map(|value| {
                Interval::new(value - rng.pick(&[0, 0, 1, 5]), value + rng.pick(&[0, 0, 1, 5]))
            });
            let case = (operation, values, left, right, wanted);
            assert!(Interval::apply(operation, left, right).contains(result), "{case:?}");
            let [for_left, for_right] = wanted.operands(operation, left, right);
            assert!(for_left.contains(values[0]) && for_right.contains(values[1]), "{case:?}");
        }
    }
}
