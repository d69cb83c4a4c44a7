//! From written constraints to [`Rules`].
//!
//! One constraint may give several rules. For example, `permutation(A)` gives two comparisons for its
//! bounds, and a [`Sequence`] for being distinct.

use super::compile::{Compiler, aligned, character_set};
use super::expr::Expr;
use super::format::{ColumnId, ColumnKind, Format, ROOT, TableId};
use super::rules::{
    Alphabet, Comparison, Graph, GraphKind, Relation, Rules, Sequence, SequenceKind,
};
use crate::config::formula::{Formula, Operator, Sign, Term, is_name, with_decimals};

/// The most comparisons of one chain that are followed to find what it implies.
const MAX_LINKS: usize = 100;

/// Each property's name, and how it is written.
const PROPERTIES: [(&str, &str); 11] = [
    ("distinct", "distinct(A) or distinct(X, Y)"),
    ("sorted", "sorted(A)"),
    ("increasing", "increasing(A)"),
    ("constant", "constant(A)"),
    ("permutation", "permutation(A)"),
    ("tree", "tree(N, U, V)"),
    ("connected", "connected(N, U, V)"),
    ("simple", "simple(U, V)"),
    ("acyclic", "acyclic(U, V)"),
    ("word", "word(S, \"a-z\")"),
    ("real", "real(X, 6)"),
];

impl Rules {
    /// Adds the `constraints`. An error has the index of the one that it is about.
    pub fn add(
        &mut self,
        format: &Format,
        constraints: &[impl AsRef<str>],
    ) -> Result<(), (usize, String)> {
        let (first, mut properties) = (self.written.len(), Vec::new());
        self.written.extend(constraints.iter().map(|text| text.as_ref().trim().to_owned()));
        for (index, text) in constraints.iter().enumerate() {
            let (text, each) = split_for_each(text.as_ref());
            match (Formula::parse(text).map_err(|cause| (index, cause))?, each) {
                (Formula::Comparisons(chain), _) => self
                    .add_chain(format, first + index, chain, each)
                    .map_err(|cause| (index, cause))?,
                (Formula::Property(name, arguments), None) => {
                    properties.push((index, name, arguments))
                }
                (Formula::Property(name, _), Some(_)) => {
                    return Err((
                        index,
                        format!("{name} holds in each repetition already; leave out `for each`"),
                    ));
                }
            }
        }
        // These come last, because they number their values from the bounds that the others give.
        for (index, name, arguments) in properties {
            self.add_property(format, first + index, &name, &arguments)
                .map_err(|cause| (index, cause))?;
        }
        Ok(())
    }

    /// A word has at least one letter, unless it has a line to itself and its length has a lower bound.
    pub fn forbid_empty_words(&mut self, format: &Format) {
        for word in (0..format.columns.len()).filter(|&it| format.letters_of(it).is_some()) {
            let is_lower_bound = |rule: &Comparison| match rule.relation {
                Relation::Equal => rule.sides.iter().any(|it| it.columns().any(|it| it == word)),
                _ => rule.sides[1] == Expr::Value(word),
            };
            let column = &format.columns[word];
            if !column.is_alone || !self.comparisons.iter().any(is_lower_bound) {
                self.comparisons.push(Comparison {
                    source: self.written.len(),
                    table: column.table,
                    guards: column.guard.into_iter().collect(),
                    sides: [Expr::Number(1), Expr::Value(word)],
                    relation: Relation::AtMost,
                    at_bound: None,
                });
                self.written.push(format!("1 <= len({})", column.name));
            }
        }
    }

    /// With `each`, the sums in the `chain` are taken for each value that has this name.
    fn add_chain(
        &mut self,
        format: &Format,
        source: usize,
        chain: Vec<(Term, Sign, Term)>,
        each: Option<&str>,
    ) -> Result<(), String> {
        let ascending = |(left, sign, right)| match sign {
            Sign::Below => (left, Relation::Below, right),
            Sign::AtMost => (left, Relation::AtMost, right),
            Sign::Equal => (left, Relation::Equal, right),
            Sign::Unequal => (left, Relation::Unequal, right),
            Sign::AtLeast => (right, Relation::AtMost, left),
            Sign::Above => (right, Relation::Below, left),
        };
        let mut links: Vec<_> = chain.into_iter().map(ascending).collect();
        let (written, each) = (links.len(), each.map(|name| Term::Name(name.into())));
        links.iter().try_for_each(|link| self.add_written(format, source, link, each.as_ref()))?;
        // In a form of the line that has L and no R, `1 <= L <= R <= N` still means `L <= N`.
        let guard = |term: &Term| match term {
            Term::Name(name) => format.columns[format.find(name)?].guard,
            _ => None,
        };
        let mut next = 0;
        while let Some((left, first, middle)) =
            links.get(next).filter(|_| next < MAX_LINKS).cloned()
        {
            let onwards =
                links[..written].iter().filter(|link| link.0 == middle && guard(&middle).is_some());
            let shortcut = |(_, second, right): &(Term, Relation, Term)| {
                let is_strict = [first, *second].contains(&Relation::Below);
                (
                    left.clone(),
                    if is_strict { Relation::Below } else { Relation::AtMost },
                    right.clone(),
                )
            };
            for link in onwards.map(shortcut).collect::<Vec<_>>() {
                if [&link.0, &link.2]
                    .into_iter()
                    .any(|end| guard(end).is_some() && guard(end) != guard(&middle))
                {
                    // This fails only for ends that never stand in the same line.
                    let _ = self.add_written(format, source, &link, each.as_ref());
                }
                links.push(link);
            }
            next += 1;
        }
        Ok(())
    }

    fn add_written(
        &mut self,
        format: &Format,
        source: usize,
        &(ref left, relation, ref right): &(Term, Relation, Term),
        each: Option<&Term>,
    ) -> Result<(), String> {
        if left.is_constant() && right.is_constant() {
            return Err(format!("{left} is compared with {right}, and both are numbers"));
        }
        let mut compiler = Compiler { format, totals: &mut self.totals };
        if let (Term::Call(name, arguments), Relation::AtMost) = (left, relation)
            && let ("degree", [from, to]) = (name.as_str(), &arguments[..])
        {
            let ends = listed_numbers(&mut compiler, [from, to])?;
            let kind = GraphKind::Degree(for_all_edges(&mut compiler, right, ends)?);
            self.graphs.push(Graph { source, ends, kind });
            return Ok(());
        }
        let table = compiler.table_of(&Vec::from_iter([left, right].into_iter().chain(each)))?;
        let (sides, decimals) =
            aligned(compiler.expression(left, table)?, compiler.expression(right, table)?);
        self.compare(format, source, table, sides, relation)?;
        let step = with_decimals(1, decimals);
        let at_bound = match relation {
            Relation::AtMost if left.is_constant() => Some(format!("{right} = {left}")),
            Relation::AtMost => Some(format!("{left} = {right}")),
            Relation::Below if left.is_constant() => Some(format!("{right} = {left} + {step}")),
            Relation::Below => Some(format!("{left} = {right} - {step}")),
            Relation::Equal | Relation::Unequal => None,
        };
        if let Some(rule) = self.comparisons.last_mut() {
            rule.at_bound = at_bound;
        }
        Ok(())
    }

    fn compare(
        &mut self,
        format: &Format,
        source: usize,
        table: TableId,
        sides: [Expr; 2],
        relation: Relation,
    ) -> Result<(), String> {
        let compiler = Compiler { format, totals: &mut self.totals };
        let guards = compiler.guards(sides.iter().flat_map(Expr::columns))?;
        self.comparisons.push(Comparison {
            source,
            table,
            guards,
            sides,
            relation,
            at_bound: None,
        });
        Ok(())
    }

    fn add_property(
        &mut self,
        format: &Format,
        source: usize,
        name: &str,
        arguments: &[Term],
    ) -> Result<(), String> {
        let mut compiler = Compiler { format, totals: &mut self.totals };
        let sequence = |rules: &mut Self, kind| rules.add_sequence(format, source, arguments, kind);
        match (name, arguments) {
            ("distinct", _) => sequence(self, SequenceKind::Distinct),
            ("sorted", [_]) => sequence(self, SequenceKind::Sorted),
            ("increasing", [_]) => sequence(self, SequenceKind::Increasing),
            ("constant", [_]) => sequence(self, SequenceKind::Constant),
            ("permutation", [values]) => {
                let [column] = listed_numbers(&mut compiler, [values])?;
                let length = format.tables[format.table_of(column)].length.clone();
                self.number_from_bound(format, source, &[column], length)?;
                sequence(self, SequenceKind::Distinct)
            }
            ("simple" | "acyclic", [from, to]) => {
                let ends = listed_numbers(&mut compiler, [from, to])?;
                let kind = if name == "simple" { GraphKind::Simple } else { GraphKind::Acyclic };
                self.graphs.push(Graph { source, ends, kind });
                Ok(())
            }
            ("tree" | "connected", [count, from, to]) => {
                let ends = listed_numbers(&mut compiler, [from, to])?;
                let edges = &format.tables[format.table_of(ends[0])];
                let vertices = for_all_edges(&mut compiler, count, ends)?;
                let first = self.number_from_bound(format, source, &ends, vertices.clone())?;
                let relation = if name == "tree" { Relation::Equal } else { Relation::AtMost };
                let sides = [vertices.clone().plus(-1), edges.length.clone()];
                self.graphs.push(Graph {
                    source,
                    ends,
                    kind: GraphKind::Connected { vertices, first },
                });
                self.compare(format, source, edges.parent, sides, relation)
            }
            ("word", [word, Term::Text(characters)]) => {
                let (letters, set) = (compiler.letters(word)?, character_set(characters)?);
                self.alphabets.push(Alphabet { source, letters, set });
                Ok(())
            }
            // The task's own `real` has set the column's decimals. A subtask's may allow fewer.
            ("real", [number, Term::Number { digits: allowed, decimals: 0 }]) => {
                let column = compiler.column(number)?;
                let ColumnKind::Number { decimals } = format.columns[column].kind else {
                    return Err(format!("{number} is a word"));
                };
                match u32::try_from(i128::from(decimals) - allowed) {
                    Ok(0) => Ok(()),
                    Ok(fewer) => {
                        let unit = Expr::Number(10_i128.pow(fewer));
                        let sides =
                            [Expr::Value(column).with(Operator::Remainder, unit), Expr::Number(0)];
                        self.compare(
                            format,
                            source,
                            format.table_of(column),
                            sides,
                            Relation::Equal,
                        )
                    }
                    Err(_) => Err(format!("under [input], {number} has only {decimals} decimals")),
                }
            }
            _ => Err(why_no_property(name)),
        }
    }

    fn add_sequence(
        &mut self,
        format: &Format,
        source: usize,
        arguments: &[Term],
        kind: SequenceKind,
    ) -> Result<(), String> {
        let compiler = Compiler { format, totals: &mut self.totals };
        let columns = arguments.iter().map(|term| compiler.column(term));
        let mut columns = columns.collect::<Result<Vec<_>, _>>()?;
        // Of a word that stands alone, it can only be the letters that are meant.
        if let [word] = &mut columns[..]
            && format.table_of(*word) == ROOT
        {
            *word = format.letters_of(*word).unwrap_or(*word);
        }
        check_listed(&compiler, &columns)?;
        let guards = compiler.guards(columns.iter().copied())?;
        self.sequences.push(Sequence { source, columns, guards, kind });
        Ok(())
    }

    /// Holds the `columns` to `count` consecutive numbers, and returns the first of them. That is the
    /// lower bound of the first constraint that gives one, or else 1.
    fn number_from_bound(
        &mut self,
        format: &Format,
        source: usize,
        columns: &[ColumnId],
        count: Expr,
    ) -> Result<i64, String> {
        let bound = |rule: &Comparison| match (&rule.sides, rule.relation) {
            ([Expr::Number(bound), Expr::Value(column)], Relation::AtMost | Relation::Below)
                if columns.contains(column) =>
            {
                i64::try_from(bound + i128::from(rule.relation == Relation::Below)).ok()
            }
            _ => None,
        };
        let first = self.comparisons.iter().find_map(bound).unwrap_or(1);
        for &column in columns {
            let (value, last) = (Expr::Value(column), count.clone().plus(i128::from(first) - 1));
            for sides in [[Expr::Number(first.into()), value.clone()], [value, last]] {
                self.compare(format, source, format.table_of(column), sides, Relation::AtMost)?;
            }
        }
        Ok(first)
    }
}

/// Splits `sum(A) = 0 for each N` into the comparison and the name.
pub fn split_for_each(constraint: &str) -> (&str, Option<&str>) {
    match constraint.rsplit_once(" for each ").filter(|(_, name)| is_name(name.trim())) {
        Some((comparison, name)) => (comparison, Some(name.trim())),
        None => (constraint, None),
    }
}

/// Fails unless these `columns` are in the same array or block.
fn check_listed(compiler: &Compiler, columns: &[ColumnId]) -> Result<(), String> {
    let (format, first) = (compiler.format, columns[0]);
    if let Some(&other) = columns.iter().find(|&&it| format.table_of(it) != format.table_of(first))
    {
        return Err(compiler.why_unrelated(first, other));
    } else if format.table_of(first) == ROOT {
        let name = &format.columns[first].name;
        return Err(format!("{name} is a single value, and is not in an array or a block"));
    }
    Ok(())
}

/// The columns that these `terms` name, which must be whole numbers in every row of one table.
fn listed_numbers<const N: usize>(
    compiler: &mut Compiler,
    terms: [&Term; N],
) -> Result<[ColumnId; N], String> {
    let mut columns = [0; N];
    for (index, term) in terms.into_iter().enumerate() {
        let column = compiler.column(term)?;
        let about = &compiler.format.columns[column];
        compiler.whole_number(term, about.table)?;
        if about.guard.is_some() && !about.is_array {
            return Err(format!("{term} stands only in some forms of its line"));
        } else if columns[..index].contains(&column) {
            return Err(format!("{term} stands here twice"));
        }
        columns[index] = column;
    }
    check_listed(compiler, &columns).map(|()| columns)
}

/// A `term` that has one value for a whole graph, like its number of vertices.
fn for_all_edges(
    compiler: &mut Compiler,
    term: &Term,
    ends: [ColumnId; 2],
) -> Result<Expr, String> {
    let format = compiler.format;
    let outside = format.tables[format.table_of(ends[0])].parent;
    if !format.encloses(compiler.table_of(&[term])?, outside) {
        return Err(format!("{term} does not have one value for all the edges"));
    }
    compiler.whole_number(term, outside)
}

fn why_no_property(name: &str) -> String {
    let names = PROPERTIES.map(|(name, _)| name);
    match PROPERTIES.iter().find(|(known, _)| *known == name) {
        Some((_, usage)) => format!("{name} is written like {usage}"),
        None => format!(
            "there is no property {name}; compare it with a number, or use one of {}",
            names.join(", ")
        ),
    }
}
