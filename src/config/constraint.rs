//! Constraints on a task's variables, as statements write them: `1 <= K <= N <= 2*10^5`.

use std::fmt;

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
        let text: String = text.chars().map(plain_sign).collect::<Vec<_>>().concat();
        let is_relation = |c| "<=>".contains(c);
        let (mut rest, mut constraints) = (&text[..], Vec::new());
        let side = |rest: &mut &str| {
            let (side, after) = rest.split_at(rest.find(is_relation).unwrap_or(rest.len()));
            let sums =
                without_grouping(side).split(',').map(Sum::parse).collect::<Option<Vec<_>>>();
            let written = after.len() - after.trim_start_matches(is_relation).len();
            let relation = after[..written].to_owned();
            *rest = &rest[side.len() + written..];
            sums.filter(|sums| sums.len() <= MAX_LISTED).map(|sums| (sums, relation))
        };
        let (mut lefts, mut relation) = side(&mut rest)?;
        while !relation.is_empty() {
            let (rights, next) = side(&mut rest)?;
            // In `N <= 10, 1 <= M` or `K <= N, M <= 9`, the comma may as well part two constraints.
            let has_number = |sums: &[Sum]| sums.iter().any(|sum| sum.products.is_empty());
            let is_bounded_list = has_number(&lefts) && !has_number(&rights);
            if rights.len() > 1 && !next.is_empty() && !is_bounded_list {
                return None;
            }
            for left in &lefts {
                for right in &rights {
                    constraints.push(Self::new(left.clone(), &relation, right.clone())?);
                }
            }
            (lefts, relation) = (rights, next);
        }
        (!constraints.is_empty()).then_some(constraints)
    }

    fn new(mut left: Sum, written: &str, mut right: Sum) -> Option<Self> {
        let (mut sign, is_strict) = match written {
            "=" | "==" => (0, false),
            "<=" | "<" => (-1, written == "<"),
            ">=" | ">" => (1, written == ">"),
            _ => return None,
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

/// The most sums in a list like `A, B, C`.
const MAX_LISTED: usize = 16;

fn plain_sign(c: char) -> String {
    match c {
        '≤' | '⩽' => "<=".into(),
        '≥' | '⩾' => ">=".into(),
        '·' | '×' | '⋅' => "*".into(),
        '−' => "-".into(),
        _ => c.into(),
    }
}

/// Drops each comma that stands between two digits.
fn without_grouping(text: &str) -> String {
    let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_kept =
        |&(at, c): &(usize, char)| c != ',' || !(is_digit(at.wrapping_sub(1)) && is_digit(at + 1));
    text.char_indices().filter(is_kept).map(|(_, c)| c).collect()
}

pub fn is_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Reads `1000`, `1_000`, `10^3` or `1e3`.
fn number(text: &str) -> Option<i64> {
    let digits = |text: &str| {
        let text = text.trim().replace('_', "");
        text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse::<i64>().ok())?
    };
    let power = |base: i64, exponent| base.checked_pow(digits(exponent)?.try_into().ok()?);
    match (text.split_once('^'), text.split_once(['e', 'E'])) {
        (Some((base, exponent)), _) => power(digits(base)?, exponent),
        (_, Some((factor, exponent))) => digits(factor)?.checked_mul(power(10, exponent)?),
        _ => digits(text),
    }
}

impl Sum {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().replace('-', "+-");
        let mut sum = Self::default();
        for product in text.strip_prefix('+').unwrap_or(&text).split('+') {
            let unsigned = product.strip_prefix('-');
            let (mut factor, mut names) = (if unsigned.is_some() { -1_i64 } else { 1 }, Vec::new());
            for part in unsigned.unwrap_or(product).split('*').map(str::trim) {
                if is_variable(part) {
                    names.push(part.into());
                } else {
                    factor = factor.checked_mul(number(part)?).filter(|&it| it > i64::MIN)?;
                }
            }
            if names.is_empty() {
                sum.constant = sum.constant.checked_add(factor).filter(|&it| it > i64::MIN)?;
            } else {
                sum.products.push((factor, names));
            }
        }
        Some(sum)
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
