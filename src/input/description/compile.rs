//! From a written term to an [`Expr`]: looking up its names, and lining up its decimal points.

use super::expr::{Expr, HUGE, Operation, Set};
use super::format::{Column, ColumnId, ColumnKind, Format, Guard, ROOT, TableId};
use super::rules::Total;
use crate::config::formula::{MAX_DECIMALS, Operator, Term};
use crate::text::nearest;

const FUNCTIONS: [&str; 7] = ["sum", "count", "len", "min", "max", "abs", "degree"];

pub struct Compiler<'a> {
    pub format: &'a Format,
    /// Each `sum` and `count` is added to these.
    pub totals: &'a mut Vec<Total>,
}

/// An expression whose value has so many decimals.
pub struct Scaled(pub Expr, pub u32);

/// Gives both sides as many decimals as the finer one has.
pub fn aligned(left: Scaled, right: Scaled) -> ([Expr; 2], u32) {
    let decimals = left.1.max(right.1);
    let raise = |Scaled(expr, own)| match decimals - own {
        0 => expr,
        shift => expr.with(Operator::Multiply, Expr::Number(10_i128.pow(shift))),
    };
    ([raise(left), raise(right)], decimals)
}

impl Compiler<'_> {
    pub fn column(&self, term: &Term) -> Result<ColumnId, String> {
        let Term::Name(name) = term else {
            return Err(format!("{term} stands where the name of a value belongs"));
        };
        self.format.find(name).ok_or_else(|| {
            let mut known: Vec<_> = self.format.columns.iter().map(|it| it.name.as_str()).collect();
            known.retain(|name| !name.is_empty());
            known.dedup();
            match known[..] {
                [] => format!("the format has no value {name} before this"),
                _ => format!("the format has no value {name}; it has {}", known.join(", ")),
            }
        })
    }

    /// The column of the letters of the word that this `term` names.
    pub fn letters(&self, term: &Term) -> Result<ColumnId, String> {
        self.format.letters_of(self.column(term)?).ok_or_else(|| {
            format!("{term} is a number; declare a word under [input] like 'word({term}, \"a-z\")'")
        })
    }

    /// The innermost table among those of the values that these `terms` name outside any sum. The
    /// terms have a value for each row of that table.
    pub fn table_of(&self, terms: &[&Term]) -> Result<TableId, String> {
        let (format, mut open) = (self.format, terms.to_vec());
        let mut innermost: Option<ColumnId> = None;
        while let Some(term) = open.pop() {
            match term {
                Term::Name(name) if name == "i" => {}
                Term::Name(_) => {
                    let new = self.column(term)?;
                    let known = *innermost.get_or_insert(new);
                    let [outer, inner] = [known, new].map(|column| format.table_of(column));
                    if format.encloses(outer, inner) {
                        innermost = Some(new);
                    } else if !format.encloses(inner, outer) {
                        return Err(self.why_unrelated(new, known));
                    }
                }
                Term::Call(name, _) if ["sum", "count", "degree"].contains(&name.as_str()) => {}
                _ => open.extend(term.operands()),
            }
        }
        Ok(innermost.map_or(ROOT, |column| format.table_of(column)))
    }

    pub fn why_unrelated(&self, one: ColumnId, other: ColumnId) -> String {
        let [one, other] = [one, other].map(|column| &self.format.columns[column]);
        format!(
            "{} and {} are not in the same block, nor in arrays of the same length, so their \
             values cannot be paired",
            one.name, other.name
        )
    }

    /// The forms of their lines in which all of these `columns` stand.
    pub fn guards(&self, columns: impl Iterator<Item = ColumnId>) -> Result<Vec<Guard>, String> {
        let mut guards: Vec<Guard> = Vec::new();
        for new in columns.filter_map(|column| self.format.columns[column].guard) {
            match guards.iter_mut().find(|known| known.choice == new.choice) {
                Some(known) => known.forms &= new.forms,
                None => guards.push(new),
            }
        }
        if guards.iter().any(|guard| guard.forms == 0) {
            return Err("these values never stand in the same line".into());
        }
        Ok(guards)
    }

    pub fn whole_number(&mut self, term: &Term, table: TableId) -> Result<Expr, String> {
        match self.expression(term, table)? {
            Scaled(expr, 0) => Ok(expr),
            _ => Err(format!("{term} is not a whole number")),
        }
    }

    /// The value of a `term` in each row of the `table`.
    pub fn expression(&mut self, term: &Term, table: TableId) -> Result<Scaled, String> {
        let scaled = match term {
            Term::Number { digits, decimals } => Scaled(Expr::Number(*digits), *decimals),
            Term::Name(name) if name == "i" && table == ROOT => {
                return Err("`i` needs a value of an array or of a block beside it".into());
            }
            Term::Name(name) if name == "i" => Scaled(Expr::Index(table), 0),
            Term::Name(name) => {
                let column = self.column(term)?;
                if self.format.letters_of(column).is_some() {
                    return Err(format!("{name} is a word; its length is len({name})"));
                }
                Scaled(Expr::Value(column), self.format.decimals(column))
            }
            Term::Text(_) => return Err(format!("{term} is not a number")),
            Term::Negated(inner) => {
                let Scaled(inner, decimals) = self.expression(inner, table)?;
                Scaled(Expr::Number(0).with(Operator::Subtract, inner), decimals)
            }
            Term::Binary(operator @ (Operator::Add | Operator::Subtract), sides) => {
                self.on_aligned(Operation::Written(*operator), &sides[0], &sides[1], table)?
            }
            Term::Binary(Operator::Multiply, sides) => {
                let left = self.expression(&sides[0], table)?;
                let right = self.expression(&sides[1], table)?;
                Scaled(left.0.with(Operator::Multiply, right.0), left.1 + right.1)
            }
            Term::Binary(operator, sides) => {
                let left = self.whole_number(&sides[0], table)?;
                match (operator, self.whole_number(&sides[1], table)?) {
                    (Operator::Power, Expr::Number(..0)) => {
                        return Err(format!("write {term} with a decimal point, like 0.001"));
                    }
                    (Operator::Divide | Operator::Remainder, Expr::Number(0)) => {
                        return Err(format!("{term} divides by 0"));
                    }
                    (_, right) => Scaled(left.with(*operator, right), 0),
                }
            }
            Term::Call(name, arguments) => self.call(name, arguments, table)?,
        };
        match scaled {
            Scaled(Expr::Number(number), _) if number.abs() >= HUGE => {
                Err(format!("{term} is too large"))
            }
            Scaled(_, decimals) if decimals > MAX_DECIMALS => {
                Err(format!("{term} has more than {MAX_DECIMALS} decimals"))
            }
            _ => Ok(scaled),
        }
    }

    fn on_aligned(
        &mut self,
        operation: Operation,
        left: &Term,
        right: &Term,
        table: TableId,
    ) -> Result<Scaled, String> {
        let ([left, right], decimals) =
            aligned(self.expression(left, table)?, self.expression(right, table)?);
        // As one sum, `sum(N) + sum(M)` can be divided among the rows.
        if let (Operation::Written(Operator::Add), &Expr::Total(one), &Expr::Total(other)) =
            (operation, &left, &right)
        {
            let [one, other] = [one, other].map(|total| self.totals[total].clone());
            let is_plain = |total: &Total| {
                total.guards.is_empty() && matches!(total.term, Expr::Value(_) | Expr::Binary(..))
            };
            if one.table == other.table && is_plain(&one) && is_plain(&other) {
                let (summand, written) = (
                    one.term.with(Operator::Add, other.term),
                    format!("{} + {}", one.written, other.written),
                );
                return self.total(Scaled(summand, decimals), one.table, table, &written);
            }
        }
        Ok(Scaled(Expr::binary(operation, left, right), decimals))
    }

    fn call(&mut self, name: &str, arguments: &[Term], table: TableId) -> Result<Scaled, String> {
        let usage = match (name, arguments) {
            ("min", [left, right]) => return self.on_aligned(Operation::Least, left, right, table),
            ("max", [left, right]) => {
                return self.on_aligned(Operation::Greatest, left, right, table);
            }
            // The term is doubled here, so nesting it would double the work each time.
            ("abs", [inner]) if !inner.to_string().contains("abs(") => {
                let negated = Term::Negated(inner.clone().into());
                return self.on_aligned(Operation::Greatest, inner, &negated, table);
            }
            ("len", [word]) => {
                self.letters(word)?;
                return Ok(Scaled(Expr::Value(self.column(word)?), 0));
            }
            ("sum", [term]) => {
                let own = self.table_of(&[term])?;
                let summand = self.expression(term, own)?;
                return self.total(summand, own, table, &format!("sum({term})"));
            }
            ("count", [word, text @ Term::Text(characters)]) => {
                let (letters, written) = (self.letters(word)?, format!("count({word}, {text})"));
                let tally = Scaled(Expr::Among(letters, character_set(characters)?), 0);
                return self.total(tally, self.format.table_of(letters), table, &written);
            }
            ("count", [token @ (Term::Text(_) | Term::Number { .. })]) => {
                let (choice, forms) = self.forms_with(token)?;
                let (own, written) = (self.format.table_of(choice), format!("count({token})"));
                return self.total(Scaled(Expr::Among(choice, forms), 0), own, table, &written);
            }
            ("min" | "max", _) => "min(A, B) and max(A, B); `A <= 9` already bounds every element",
            ("abs", _) => "abs(X), with no other abs inside it",
            ("degree", _) => "degree(U, V) <= 2",
            ("len", _) => "len(S)",
            ("sum", _) => "sum(A)",
            ("count", _) => "count(S, \"#\") for letters, or count(\"?\") for lines of one form",
            _ => {
                let hint = nearest(name, &FUNCTIONS).map(|near| format!("; did you mean {near}?"));
                let all = format!("; the functions are {}", FUNCTIONS.join(", "));
                return Err(format!("there is no function {name}{}", hint.unwrap_or(all)));
            }
        };
        Err(format!("{name} is written like {usage}"))
    }

    /// The line with several forms that has this literal `token`, and the forms that begin with it.
    fn forms_with(&self, token: &Term) -> Result<(ColumnId, Set), String> {
        let text = token.to_string();
        let text = if let Term::Text(inside) = token { inside } else { &text };
        let forms = |(choice, column): (ColumnId, &Column)| {
            let ColumnKind::Choice { literals } = &column.kind else { return None };
            let forms = literals.iter().enumerate().filter(|(_, form)| form.first() == Some(text));
            Some((choice, forms.map(|(index, _)| 1 << index).sum())).filter(|&(_, set)| set != 0)
        };
        match self.format.columns.iter().enumerate().filter_map(forms).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => Err(format!("no line with `|` in it has a form that begins with {token}")),
            _ => Err(format!("more than one line has a form that begins with {token}")),
        }
    }

    /// The sum of a `term` of the table `own`, for use in the table `user`. It runs over the whole
    /// input, unless a block holds them both: then there is one sum for each repetition of that block.
    fn total(
        &mut self,
        Scaled(mut term, decimals): Scaled,
        mut own: TableId,
        user: TableId,
        written: &str,
    ) -> Result<Scaled, String> {
        if own == ROOT {
            return Ok(Scaled(term, decimals));
        }
        loop {
            let guards = self.guards(term.columns())?;
            let total = Total { table: own, term, guards, written: written.into(), decimals };
            let known = self.totals.iter().position(|known| *known == total);
            term = Expr::Total(known.unwrap_or(self.totals.len()));
            self.totals.extend(known.is_none().then_some(total));
            own = self.format.tables[own].parent;
            if self.format.encloses(own, user) {
                return Ok(Scaled(term, decimals));
            }
        }
    }
}

/// Reads a set like `a-z0-9.`. A `-` stands for itself unless it is between two letters or digits.
pub fn character_set(written: &str) -> Result<Set, String> {
    if written.is_empty() || !written.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err("a word consists of visible ASCII characters, without spaces".into());
    }
    let (mut rest, mut set) = (written.as_bytes(), 0);
    while let [first, after @ ..] = rest {
        let (last, after) = match after {
            [b'-', last, after @ ..]
                if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() =>
            {
                (last, after)
            }
            _ => (first, after),
        };
        if last < first {
            return Err(format!("the range {}-{} runs backwards", *first as char, *last as char));
        }
        set = (*first..=*last).fold(set, |set, letter| set | 1 << letter);
        rest = after;
    }
    Ok(set)
}
