//! The syntax of a constraint, as statements write it: `1 <= K <= N <= 2*10^5` or `tree(N, U, V)`.
//!
//! This file only parses. What the names and the functions mean is up to whoever uses the result.

use std::fmt;

use crate::text::units::grouped;

/// This bounds how deeply a term can nest, and so the recursion of all code that walks one.
const MAX_TOKENS: usize = 400;
/// The most terms in a list like `A, B, C`.
const MAX_LISTED: usize = 16;
pub const MAX_DECIMALS: u32 = 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// `2.50` has the digits 250 and two decimals.
    Number {
        digits: i128,
        decimals: u32,
    },
    Name(String),
    /// Characters in quotes.
    Text(String),
    Negated(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
    Call(String, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Below,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Above,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// A chain like `1 <= A, B <= 50` has four comparisons.
    Comparisons(Vec<(Term, Sign, Term)>),
    /// A function that stands alone, like `distinct(A)`.
    Property(String, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Operand(Term),
    Sign(Sign),
    Symbol(char),
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parser = Parser::new(text)?;
        let (mut lefts, mut comparisons) = (parser.list()?, Vec::new());
        while let Some(&Token::Sign(sign)) = parser.tokens.last() {
            parser.tokens.pop();
            let rights = parser.list()?;
            // In `N <= 10, 1 <= M` or `K <= N, M <= 9`, the comma may as well part two constraints.
            let has_number = |terms: &[Term]| terms.iter().any(Term::is_constant);
            let is_bounded_list = has_number(&lefts) && !has_number(&rights);
            if rights.len() > 1 && !parser.tokens.is_empty() && !is_bounded_list {
                return Err("give each constraint a string of its own".into());
            }
            if sign == Sign::Unequal && !(comparisons.is_empty() && parser.tokens.is_empty()) {
                return Err(
                    "give `!=` a string of its own, like \"1 <= U, V <= N\", \"U != V\"".into()
                );
            }
            for left in &lefts {
                comparisons.extend(rights.iter().map(|right| (left.clone(), sign, right.clone())));
            }
            lefts = rights;
        }
        parser.end()?;
        match (lefts.pop(), lefts.is_empty()) {
            _ if !comparisons.is_empty() => Ok(Self::Comparisons(comparisons)),
            (Some(Term::Call(name, arguments)), true) => Ok(Self::Property(name, arguments)),
            (Some(Term::Call(..)), false) => Err("give each constraint a string of its own".into()),
            _ => Err("nothing is compared; write it like \"1 <= N <= 2*10^5\"".into()),
        }
    }
}

impl Term {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parser = Parser::new(text)?;
        let term = parser.sum()?;
        parser.end().map(|()| term)
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Negated(inner) => std::slice::from_ref(inner),
            Self::Binary(_, sides) => &sides[..],
            Self::Call(_, arguments) => arguments,
            Self::Number { .. } | Self::Name(_) | Self::Text(_) => &[],
        }
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Name(_) | Self::Text(_) => false,
            Self::Call(name, _) if name == "count" => false,
            _ => self.operands().iter().all(Self::is_constant),
        }
    }
}

pub fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_in_name)
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The tokens that are left, with the next one last.
struct Parser {
    tokens: Vec<Token>,
}

impl Parser {
    fn new(text: &str) -> Result<Self, String> {
        let (mut rest, mut tokens, mut depth) = (text.trim_start(), Vec::new(), 0_i32);
        while !rest.is_empty() {
            let (token, length) = token(rest, depth > 0)?;
            depth +=
                i32::from(token == Token::Symbol('(')) - i32::from(token == Token::Symbol(')'));
            tokens.push(token);
            rest = rest[length..].trim_start();
            if tokens.len() > MAX_TOKENS {
                return Err(format!("it has more than {MAX_TOKENS} names, numbers and signs"));
            }
        }
        tokens.reverse();
        Ok(Self { tokens })
    }

    fn takes(&mut self, symbol: char) -> bool {
        self.tokens.pop_if(|next| *next == Token::Symbol(symbol)).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.tokens.last() {
            None => format!("{what} is missing at the end"),
            Some(Token::Operand(term)) => format!("{what} is missing before {term}"),
            Some(Token::Sign(_)) => format!("{what} is missing before a comparison"),
            Some(Token::Symbol(symbol)) => format!("{what} is missing before `{symbol}`"),
        }
    }

    fn end(&self) -> Result<(), String> {
        match self.tokens.last() {
            None => Ok(()),
            Some(Token::Symbol(')')) => Err("a `)` has no `(`".into()),
            Some(_) => Err(self.expected("an operator such as `*`")),
        }
    }

    fn list(&mut self) -> Result<Vec<Term>, String> {
        let mut terms = vec![self.sum()?];
        while self.takes(',') {
            terms.push(self.sum()?);
        }
        if terms.len() > MAX_LISTED {
            return Err(format!("a list has more than {MAX_LISTED} members"));
        }
        Ok(terms)
    }

    fn sum(&mut self) -> Result<Term, String> {
        self.joined(&[Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Result<Term, String> {
        self.joined(&[Operator::Multiply, Operator::Divide, Operator::Remainder], Self::power)
    }

    fn joined(
        &mut self,
        operators: &[Operator],
        operand: fn(&mut Self) -> Result<Term, String>,
    ) -> Result<Term, String> {
        let mut term = operand(self)?;
        while let Some(&operator) = operators.iter().find(|it| self.takes(it.symbol())) {
            term = Term::Binary(operator, [term, operand(self)?].into());
        }
        Ok(term)
    }

    fn power(&mut self) -> Result<Term, String> {
        if self.takes('-') {
            return Ok(Term::Negated(self.power()?.into()));
        } else if self.takes('+') {
            return self.power();
        }
        let base = self.operand()?;
        if self.takes('^') {
            return Ok(Term::Binary(Operator::Power, [base, self.power()?].into()));
        }
        Ok(base)
    }

    fn operand(&mut self) -> Result<Term, String> {
        let term = match self.tokens.pop_if(|next| matches!(next, Token::Operand(_))) {
            Some(Token::Operand(Term::Name(name))) if self.takes('(') => {
                Term::Call(name, self.list()?)
            }
            Some(Token::Operand(term)) => return Ok(term),
            _ if self.takes('(') => self.sum()?,
            _ => return Err(self.expected("a name or a number")),
        };
        if self.takes(')') { Ok(term) } else { Err(self.expected("`)`")) }
    }
}

/// The token at the start of `text`, and its length in bytes.
fn token(text: &str, is_in_brackets: bool) -> Result<(Token, usize), String> {
    #[rustfmt::skip]
    const SIGNS: [(&str, Sign); 12] = [
        ("<=", Sign::AtMost), ("≤", Sign::AtMost), ("⩽", Sign::AtMost), ("<", Sign::Below),
        (">=", Sign::AtLeast), ("≥", Sign::AtLeast), ("⩾", Sign::AtLeast), (">", Sign::Above),
        ("==", Sign::Equal), ("=", Sign::Equal), ("!=", Sign::Unequal), ("≠", Sign::Unequal),
    ];
    if let Some((written, sign)) = SIGNS.iter().find(|(written, _)| text.starts_with(written)) {
        return Ok((Token::Sign(*sign), written.len()));
    }
    let first = text.chars().next().unwrap_or_default();
    let symbol = match first {
        '0'..='9' => return number(text, is_in_brackets),
        'a'..='z' | 'A'..='Z' => {
            let length = text.find(|c| !is_in_name(c)).unwrap_or(text.len());
            return Ok((Token::Operand(Term::Name(text[..length].into())), length));
        }
        '"' | '\'' => {
            let (inside, _) = text[1..].split_once(first).ok_or("a quote is not closed")?;
            return Ok((Token::Operand(Term::Text(inside.into())), inside.len() + 2));
        }
        '·' | '×' | '⋅' => '*',
        '−' => '-',
        '+' | '-' | '*' | '/' | '%' | '^' | '(' | ')' | ',' => first,
        '[' => return Err(
            "a constraint cannot pick one element; it holds for each, so write `A` and not `A[i]`"
                .into(),
        ),
        '|' => return Err("`|` has no meaning here; write abs(X) or len(S)".into()),
        _ => return Err(format!("{first:?} has no meaning here")),
    };
    Ok((Token::Symbol(symbol), first.len_utf8()))
}

/// Reads `1000`, `1_000`, `1,000`, `0.5` or `1e3`. In brackets, as in `max(1,2)`, a comma is part of
/// the number only if three digits follow it.
fn number(text: &str, is_in_brackets: bool) -> Result<(Token, usize), String> {
    let bytes = text.as_bytes();
    let digits_at = |at: usize| bytes[at..].iter().take_while(|it| it.is_ascii_digit()).count();
    let is_part = |&at: &usize| match bytes[at] {
        b'0'..=b'9' | b'_' => true,
        b',' if is_in_brackets => digits_at(at + 1) == 3,
        b',' | b'.' | b'e' | b'E' => digits_at(at + 1) > 0,
        _ => false,
    };
    let length = (0..bytes.len()).take_while(is_part).count();
    let plain = text[..length].replace([',', '_'], "");
    let (factor, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let (whole, fraction) = factor.split_once('.').unwrap_or((factor, ""));
    let term = || {
        let (exponent, decimals) = (exponent.parse::<u32>().ok()?, fraction.len() as u32);
        let shift = 10_i128.checked_pow(exponent.saturating_sub(decimals))?;
        let digits = format!("{whole}{fraction}").parse::<i128>().ok()?.checked_mul(shift)?;
        let decimals = decimals.saturating_sub(exponent);
        (decimals <= MAX_DECIMALS).then_some(Term::Number { digits, decimals })
    };
    let term = term().ok_or_else(|| format!("{} is not a usable number", &text[..length]))?;
    Ok((Token::Operand(term), length))
}

impl Operator {
    fn symbol(self) -> char {
        ['+', '-', '*', '/', '%', '^'][self as usize]
    }

    /// The higher it is, the more tightly the operator binds.
    fn rank(self) -> u8 {
        [1, 1, 2, 2, 2, 3][self as usize]
    }
}

/// A number that is stored as its `digits`, of which the last few are `decimals`.
pub fn with_decimals(digits: i128, decimals: u32) -> String {
    let Some(unit) = 10_u128.checked_pow(decimals).filter(|&unit| unit > 1) else {
        return grouped(digits);
    };
    let (sign, size) = (if digits < 0 { "-" } else { "" }, digits.unsigned_abs());
    format!("{sign}{}.{:0width$}", size / unit, size % unit, width = decimals as usize)
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |term: &Self, least_rank: u8| match term {
            Self::Binary(operator, _) if operator.rank() < least_rank => format!("({term})"),
            Self::Negated(_) if least_rank > Operator::Power.rank() => format!("({term})"),
            _ => term.to_string(),
        };
        match self {
            Self::Number { digits, decimals } => f.write_str(&with_decimals(*digits, *decimals)),
            Self::Name(name) => f.write_str(name),
            Self::Text(text) if text.contains('"') => write!(f, "'{text}'"),
            Self::Text(text) => write!(f, "\"{text}\""),
            Self::Negated(inner) => write!(f, "-{}", operand(inner, Operator::Power.rank())),
            Self::Binary(Operator::Power, sides) => {
                let rank = Operator::Power.rank();
                write!(f, "{}^{}", operand(&sides[0], rank + 1), operand(&sides[1], rank))
            }
            Self::Binary(operator, sides) => {
                let [left, right] =
                    [0, 1].map(|it| operand(&sides[it], operator.rank() + it as u8));
                write!(f, "{left} {} {right}", operator.symbol())
            }
            Self::Call(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Self::to_string).collect();
                write!(f, "{name}({})", arguments.join(", "))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_prints_with_the_brackets_that_it_needs() {
        for (written, printed) in [
            ("N*(N-1)/2", "N * (N - 1) / 2"),
            ("(A - B) - (C - D)", "A - B - (C - D)"),
            ("-10^9 + (-2)^K", "-10^9 + (-2)^K"),
            ("max(1,2) + min(1,000, 2.50e1)", "max(1, 2) + min(1,000, 25.0)"),
            ("count(S,'#')", "count(S, \"#\")"),
        ] {
            assert_eq!(Term::parse(written).unwrap().to_string(), printed);
        }
    }

    #[test]
    fn a_mistake_says_what_is_missing() {
        for (written, cause) in [
            ("1 <= 2N", "an operator such as `*` is missing before N"),
            ("1 <= A[i]", "write `A` and not `A[i]`"),
            ("tree(N, U", "`)` is missing at the end"),
            ("N <= 1e99", "1e99 is not a usable number"),
            ("sorted(A), distinct(A)", "a string of its own"),
            ("N + 1", "nothing is compared"),
        ] {
            let message = Formula::parse(written).unwrap_err();
            assert!(message.contains(cause), "{written}: {message}");
        }
    }
}
