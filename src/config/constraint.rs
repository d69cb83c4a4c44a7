//! Constraints on the `variables` of a task that has no `[input]`, like `1 <= K <= N <= 2*10^5`.

use std::fmt;

use super::formula::{Formula, Operator, Sign, Term};
use crate::text::units::grouped;

/// One comparison. A number that stands alone is on the right, and `<` has become `<=`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub left: Sum,
    pub relation: Relation,
    pub right: Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

/// A sum of products of variables, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    /// Each product's factor, and its variables.
    products: Vec<(i64, Vec<String>)>,
    constant: i64,
}

/// The value of each variable.
pub type Values<'a> = &'a dyn Fn(&str) -> i64;

/// The first numbers of an input, by their names.
pub type Variables = std::collections::BTreeMap<String, i64>;

/// The `variables` as [`Values`]. Loading a task has checked that its constraints use no others.
pub fn value_in(variables: &Variables) -> impl Fn(&str) -> i64 {
    |name| variables.get(name).copied().unwrap_or_default()
}

impl Constraint {
    /// A chain like `1 <= A, B <= 50` gives a constraint for each comparison in it.
    pub fn parse(text: &str) -> Option<Vec<Self>> {
        let Ok(Formula::Comparisons(comparisons)) = Formula::parse(text) else { return None };
        let convert = |(left, sign, right)| Self::new(Sum::of(&left)?, sign, Sum::of(&right)?);
        comparisons.into_iter().map(convert).collect()
    }

    fn new(mut left: Sum, written: Sign, mut right: Sum) -> Option<Self> {
        let (mut sign, is_strict) = match written {
            Sign::Equal => (0, false),
            Sign::AtMost | Sign::Below => (-1, written == Sign::Below),
            Sign::AtLeast | Sign::Above => (1, written == Sign::Above),
            Sign::Unequal => return None,
        };
        if left.products.is_empty() {
            (left, right, sign) = (right, left, -sign);
        }
        right.constant = right.constant.checked_add(if is_strict { sign } else { 0 })?;
        let relation = [Relation::AtMost, Relation::Equal, Relation::AtLeast][(sign + 1) as usize];
        (!left.products.is_empty() && right.constant > i64::MIN).then_some(Self {
            left,
            relation,
            right,
        })
    }

    pub fn holds(&self, values: Values) -> bool {
        let (left, right) = (self.left.value(values), self.right.value(values));
        match self.relation {
            Relation::AtMost => left <= right,
            Relation::Equal => left == right,
            Relation::AtLeast => left >= right,
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        let products = self.left.products.iter().chain(&self.right.products);
        products.flat_map(|(_, names)| names).map(String::as_str)
    }

    /// For the form `A + B <= 50`: the variables, and the least and the greatest value of their sum.
    pub fn bounds(&self) -> Option<(Vec<&str>, i64, i64)> {
        let is_plain = |(factor, names): &(i64, Vec<String>)| (*factor, names.len()) == (1, 1);
        let is_simple = self.left.products.iter().all(is_plain) && self.left.constant == 0;
        let bound = self.right.constant;
        let (least, most) = match self.relation {
            Relation::AtMost => (i64::MIN, bound),
            Relation::Equal => (bound, bound),
            Relation::AtLeast => (bound, i64::MAX),
        };
        (is_simple && self.right.products.is_empty())
            .then(|| (self.variables().collect(), least, most))
    }

    /// Like `A + B = 100`, for each side that has a variable.
    pub fn actual(&self, values: Values) -> String {
        let sides = [&self.left, &self.right].into_iter().filter(|sum| !sum.products.is_empty());
        let sides = sides.map(|sum| format!("{sum} = {}", grouped(sum.value(values))));
        sides.collect::<Vec<_>>().join(" and ")
    }

    /// As an expression of C or Python.
    pub fn code(&self) -> String {
        self.to_string().replace(',', "").replace(" = ", " == ")
    }
}

impl Sum {
    fn of(term: &Term) -> Option<Self> {
        let mut sum = Self::default();
        sum.add(term, 1).map(|()| sum)
    }

    fn add(&mut self, term: &Term, sign: i64) -> Option<()> {
        if let Term::Binary(operator @ (Operator::Add | Operator::Subtract), sides) = term {
            self.add(&sides[0], sign)?;
            return self.add(&sides[1], if *operator == Operator::Add { sign } else { -sign });
        }
        let mut names = Vec::new();
        let factor = Self::factor(term, &mut names)? * sign;
        if names.is_empty() {
            self.constant = self.constant.checked_add(factor).filter(|&it| it > i64::MIN)?;
        } else {
            self.products.push((factor, names));
        }
        Some(())
    }

    /// The product of the numbers in a `term`. Its variables are added to the `names`.
    fn factor(term: &Term, names: &mut Vec<String>) -> Option<i64> {
        let factor = match term {
            Term::Number { digits, decimals: 0 } => i64::try_from(*digits).ok(),
            Term::Name(name) => {
                names.push(name.clone());
                Some(1)
            }
            Term::Negated(inner) => Some(-Self::factor(inner, names)?),
            Term::Binary(Operator::Multiply, sides) => {
                Self::factor(&sides[0], names)?.checked_mul(Self::factor(&sides[1], names)?)
            }
            Term::Binary(Operator::Power, sides) if term.is_constant() => {
                let exponent = Self::factor(&sides[1], names)?.try_into().ok()?;
                Self::factor(&sides[0], names)?.checked_pow(exponent)
            }
            _ => None,
        };
        factor.filter(|&it| it > i64::MIN)
    }

    pub fn value(&self, values: Values) -> i128 {
        let product = |(factor, names): &(i64, Vec<String>)| {
            names
                .iter()
                .map(|name| values(name).into())
                .fold((*factor).into(), i128::saturating_mul)
        };
        self.products.iter().map(product).fold(self.constant.into(), i128::saturating_add)
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constant =
            (self.constant != 0 || self.products.is_empty()).then(|| (self.constant, Vec::new()));
        for (index, (factor, names)) in self.products.iter().chain(&constant).enumerate() {
            let sign = match (index, *factor < 0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            let size = factor.unsigned_abs();
            let size = (size != 1 || names.is_empty()).then(|| grouped(size));
            let parts: Vec<_> = size.iter().chain(names).map(String::as_str).collect();
            write!(f, "{sign}{}", parts.join(" * "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = match self.relation {
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
        };
        write!(f, "{} {relation} {}", self.left, self.right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_relation_is_exact_at_its_bound() {
        let value = |name: &str| match name {
            "A" => 20,
            "B" => 30,
            _ => 1000,
        };
        let holds = |text| Constraint::parse(text).unwrap().iter().all(|one| one.holds(&value));
        #[rustfmt::skip]
        let (true_ones, false_ones) = (
            ["A+B<=50", "A + B < 51", "A >= 20", "B > 29", "T = 1,000", "T ≤ 1_000", "1 <= T <= 10^3",
             "19 < A, B < 31", "A*B = 6e2", "A <= B - 10", "-5 <= A - B + 5", "T\u{a0}= 2·5 × 10^2"],
            ["A+B<=49", "A + B < 50", "A >= 21", "B > 30", "T = 999", "1001 <= T <= 10^4",
             "20 < A, B < 31", "A, B <= 29", "A < B - 10", "A * B * T < 6 * 10^5"],
        );
        true_ones.into_iter().for_each(|text| assert!(holds(text), "{text}"));
        false_ones.into_iter().for_each(|text| assert!(!holds(text), "{text}"));
        for nonsense in
            ["", "T", "T =< 5", "A + <= 5", "1 <= 2", "T <=", "T <= 10^19", "T <= 1.5", "2T < 5"]
        {
            assert_eq!(Constraint::parse(nonsense), None, "{nonsense}");
        }
        for two in ["1 <= A <= 10, 1 <= B <= 20", "A <= 10, B <= 20", "A <= B, T <= 9"] {
            assert_eq!(Constraint::parse(two), None, "{two}");
        }
    }

    #[test]
    fn a_chain_prints_as_its_comparisons() {
        let printed: Vec<_> = Constraint::parse("0 < K < N <= 2*10^5")
            .unwrap()
            .iter()
            .map(|one| one.to_string())
            .collect();
        assert_eq!(printed, ["K >= 1", "K <= N - 1", "N <= 200,000"]);
    }
}
