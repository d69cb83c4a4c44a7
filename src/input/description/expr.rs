//! Arithmetic on the values of an input. All of it is on whole numbers: a real number is held as its
//! digits, and `compile.rs` scales the other operands to match.

use super::format::{ColumnId, TableId};
use crate::config::formula::Operator;

/// Results are held within this, which stands for infinity. Two of them can still be added.
pub const HUGE: i128 = 1 << 125;

/// A set of ASCII characters, or of the forms of a line, with one bit for each.
pub type Set = u128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Number(i128),
    /// The value in the current row of its table.
    Value(ColumnId),
    /// The `i` of a table: the number of its current row, from 1.
    Index(TableId),
    /// The sum with this index among the totals of the rules.
    Total(usize),
    /// 1 if the value in the current row is in the set, and 0 if not.
    Among(ColumnId, Set),
    Binary(Operation, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Written(Operator),
    Least,
    Greatest,
}

impl Operation {
    /// Division leaves a remainder that is never negative. Division by 0 gives 0 and leaves all.
    pub fn apply(self, left: i128, right: i128) -> i128 {
        let result = match self {
            Self::Written(Operator::Add) => left + right,
            Self::Written(Operator::Subtract) => left - right,
            Self::Written(Operator::Multiply) => left.saturating_mul(right),
            Self::Written(Operator::Divide) => left.checked_div_euclid(right).unwrap_or(0),
            Self::Written(Operator::Remainder) => left.checked_rem_euclid(right).unwrap_or(left),
            Self::Written(Operator::Power) if right < 0 => 0,
            // Any higher power is as far out of range as the 128th or the 129th.
            Self::Written(Operator::Power) => {
                left.saturating_pow(right.min(128 + right % 2) as u32)
            }
            Self::Least => left.min(right),
            Self::Greatest => left.max(right),
        };
        result.clamp(-HUGE, HUGE)
    }
}

impl Expr {
    /// An operation on two numbers is done at once.
    pub fn binary(operation: Operation, left: Self, right: Self) -> Self {
        match (&left, &right) {
            (&Self::Number(left), &Self::Number(right)) => {
                Self::Number(operation.apply(left, right))
            }
            _ => Self::Binary(operation, [left, right].into()),
        }
    }

    pub fn with(self, operator: Operator, right: Self) -> Self {
        Self::binary(Operation::Written(operator), self, right)
    }

    pub fn plus(self, number: i128) -> Self {
        if number == 0 { self } else { self.with(Operator::Add, Self::Number(number)) }
    }

    /// The numbers, values, indices and totals that it is made of.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Binary(_, sides) => sides.iter().flat_map(Self::leaves).collect(),
            leaf => vec![leaf],
        }
    }

    /// The columns that it reads, apart from those inside a total.
    pub fn columns(&self) -> impl Iterator<Item = ColumnId> {
        self.leaves().into_iter().filter_map(|leaf| match leaf {
            Self::Value(column) | Self::Among(column, _) => Some(*column),
            _ => None,
        })
    }

    /// By how much this exceeds a `leaf`, if it is that leaf plus or minus a number, like `N - 1`.
    pub fn offset_from(&self, leaf: &Self) -> Option<i64> {
        let Self::Binary(Operation::Written(operator), sides) = self else {
            return (self == leaf).then_some(0);
        };
        let (Self::Number(number), offset) = (&sides[1], sides[0].offset_from(leaf)?) else {
            return None;
        };
        let number = i64::from(i32::try_from(*number).ok()?);
        match operator {
            Operator::Add => Some(offset + number),
            Operator::Subtract => Some(offset - number),
            _ => None,
        }
    }

    /// The column, if this is a column's value plus or minus a number.
    pub fn shifted_column(&self) -> Option<ColumnId> {
        self.columns().next().filter(|&column| self.offset_from(&Self::Value(column)).is_some())
    }
}

pub fn contains(set: Set, member: i64) -> bool {
    (0..128).contains(&member) && set >> member & 1 == 1
}

pub fn members(set: Set) -> Vec<i64> {
    (0..128).filter(|&member| contains(set, member)).collect()
}
