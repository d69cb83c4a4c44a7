//! From the text of `format` to a [`Format`].

use std::collections::BTreeMap;

use super::compile::Compiler;
use super::expr::Expr;
use super::format::{
    Column, ColumnId, ColumnKind, Format, Guard, Item, Line, ROOT, Statement, Table, TableId,
};
use crate::config::formula::{Term, is_name};

const MAX_LINES: usize = 200;
const MAX_COLUMNS: usize = 200;
const MAX_FORMS: usize = 32;
const MAX_DEPTH: usize = 6;

/// What the constraints say a value is, if it is not a whole number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    Word,
    Real { decimals: u32 },
}

/// An error has the index of the line that it is about.
pub fn parse(text: &str, kinds: &BTreeMap<String, Declared>) -> Result<Format, (usize, String)> {
    let mut lines: Vec<_> =
        text.trim_end().lines().enumerate().skip_while(|(_, it)| it.trim().is_empty()).collect();
    if let Some(&(index, _)) = lines.get(MAX_LINES) {
        return Err((index, format!("the format has more than {MAX_LINES} lines")));
    }
    lines.reverse();
    // An empty line stands for an empty line of the input, in the block of the line after it.
    for at in 1..lines.len() {
        if lines[at].1.trim().is_empty() {
            lines[at].1 = indentation(lines[at - 1].1);
        }
    }
    let &(_, first) = lines.last().ok_or((0, "the format is empty".into()))?;
    let root =
        Table { parent: ROOT, length: Expr::Number(1), written_length: "1".into(), guard: None };
    let format = Format { tables: vec![root], columns: Vec::new(), body: Vec::new() };
    let mut parser = Parser { format, kinds, lines };
    parser.format.body = parser.block(ROOT, indentation(first))?;
    match parser.lines.pop() {
        Some((index, _)) => Err((index, "this line is indented less than the first one".into())),
        None => Ok(parser.format),
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

struct Parser<'a> {
    format: Format,
    kinds: &'a BTreeMap<String, Declared>,
    /// The lines that are left, with the next one last.
    lines: Vec<(usize, &'a str)>,
}

impl Parser<'_> {
    /// Parses the lines that have this `indent`, which are rows of the `table`.
    fn block(&mut self, table: TableId, indent: &str) -> Result<Vec<Statement>, (usize, String)> {
        let mut body = Vec::new();
        while let Some((index, line)) =
            self.lines.pop_if(|(_, line)| indentation(line).len() >= indent.len())
        {
            let here = |cause: String| (index, cause);
            if indentation(line) != indent {
                let cause = "this line is not indented like the others of its block; only the \
                             lines after a `repeat N:` are indented further";
                return Err(here(cause.into()));
            }
            let after_keyword = line.trim().strip_prefix("repeat");
            let Some(head) = after_keyword.filter(|rest| rest.starts_with([' ', '\t', '('])) else {
                body.push(Statement::Line(self.line(line.trim(), table).map_err(here)?));
                continue;
            };
            let next_indent = self.lines.last().map(|(_, next)| indentation(next));
            let (Some(length), Some(inner)) =
                (head.strip_suffix(':'), next_indent.filter(|next| next.len() > indent.len()))
            else {
                let cause = "write `repeat N:` on a line of its own, and indent the lines below it";
                return Err(here(cause.into()));
            };
            let child = self.table(length, table, None).map_err(here)?;
            body.push(Statement::Repeat(child, self.block(child, inner)?));
        }
        Ok(body)
    }

    fn line(&mut self, written: &str, table: TableId) -> Result<Line, String> {
        let tokens = tokens(written)?;
        let forms: Vec<_> = tokens.split(|token| *token == "|").collect();
        if forms.len() > MAX_FORMS || forms.len() > 1 && forms.iter().any(|form| form.is_empty()) {
            return Err(format!("`|` stands between 2 to {MAX_FORMS} forms of a line"));
        }
        let mut choice = None;
        if forms.len() > 1 {
            let literals = forms.iter().map(|form| form.iter().filter_map(|it| literal(it)));
            let literals = literals.map(|form| form.map(String::from).collect()).collect();
            choice = Some(self.add_column("", table, ColumnKind::Choice { literals }, None)?);
        }
        let mut line = Line { written: written.into(), forms: Vec::new(), choice };
        for (index, form) in forms.iter().enumerate() {
            let guard = choice.map(|choice| Guard { choice, forms: 1 << index });
            let items = form.iter().map(|token| self.item(token, table, guard));
            let items = items.collect::<Result<Vec<_>, _>>()?;
            if let Some(twin) = line.forms.iter().position(|other| !self.differ(other, &items)) {
                return Err(format!(
                    "a line of the form `{}` cannot be told from one of the form `{}`; begin each \
                     form with a token of its own, like `1 L R | 2 P X`",
                    form.join(" "),
                    forms[twin].join(" ")
                ));
            }
            line.forms.push(items);
        }
        if let ([Item::Value(column)], None) = (&line.forms[0][..], choice) {
            self.format.columns[*column].is_alone = true;
        }
        Ok(line)
    }

    /// Whether no line can have both forms.
    fn differ(&self, one: &[Item], other: &[Item]) -> bool {
        let is_array = |item: &Item| matches!(item, Item::Array(_));
        let clash = |pair: (&Item, &Item)| match pair {
            (Item::Literal(one), Item::Literal(other)) => one != other,
            (Item::Literal(text), Item::Value(column))
            | (Item::Value(column), Item::Literal(text)) => {
                self.format.letters_of(*column).is_none() && !looks_like_number(text.as_bytes())
            }
            _ => false,
        };
        one.len() != other.len() && !one.iter().chain(other).any(is_array)
            || one.iter().zip(other).take_while(|(a, b)| !is_array(a) && !is_array(b)).any(clash)
    }

    fn item(&mut self, token: &str, table: TableId, guard: Option<Guard>) -> Result<Item, String> {
        if let Some(text) = literal(token) {
            if text.is_empty() || text.contains(char::is_whitespace) {
                return Err(format!(
                    "{token} is not one token; give each word quotes of its own, and leave an empty line empty"
                ));
            }
            return Ok(Item::Literal(text.into()));
        }
        let (name, length) = match token.strip_suffix(']').and_then(|it| it.split_once('[')) {
            Some((name, length)) => (name, Some(length)),
            None => (token, None),
        };
        if !is_name(name) || length.is_some_and(|length| length.contains('[')) {
            return Err(format!(
                "`{token}` is not a name like N, an array like A[N] or a token in quotes like \"?\". \
                 For a grid, put an array into a `repeat N:` block"
            ));
        } else if name == "i" {
            return Err(
                "`i` counts repetitions in constraints, so no value can be called that".into()
            );
        }
        let column = match self.format.find(name) {
            Some(column) => self.extend_to_form(column, table, length, guard).map(|()| column)?,
            None => {
                let own = length.map(|length| self.table(length, table, guard)).transpose()?;
                let column = self.add_value(name, own.unwrap_or(table), guard)?;
                self.format.columns[column].is_array = length.is_some();
                column
            }
        };
        Ok(if length.is_some() { Item::Array(column) } else { Item::Value(column) })
    }

    /// A name may stand again only in another form of the same line, as in `1 L R | 2 L R X`.
    fn extend_to_form(
        &mut self,
        column: ColumnId,
        table: TableId,
        length: Option<&str>,
        guard: Option<Guard>,
    ) -> Result<(), String> {
        let length = length.map(|length| self.length(length, table, guard)).transpose()?;
        let Format { columns, tables, .. } = &mut self.format;
        let Column { name, guard: known, is_array, table: own, .. } = &mut columns[column];
        let is_alike = length.as_ref().map(|it| &it.0) == is_array.then(|| &tables[*own].length);
        match (known, guard) {
            (Some(known), Some(new))
                if is_alike && known.choice == new.choice && known.forms & new.forms == 0 =>
            {
                known.forms |= new.forms;
                if *is_array {
                    tables[*own].guard = Some(*known);
                }
                Ok(())
            }
            _ => Err(format!("the name {name} is already in use; give each value its own name")),
        }
    }

    fn add_value(
        &mut self,
        name: &str,
        table: TableId,
        guard: Option<Guard>,
    ) -> Result<ColumnId, String> {
        let decimals = match self.kinds.get(name) {
            None => 0,
            Some(Declared::Real { decimals }) => *decimals,
            Some(Declared::Word) => {
                let letters = self.format.columns.len() + 1;
                let word = self.add_column(name, table, ColumnKind::Word { letters }, guard)?;
                let (length, written_length) = (Expr::Value(word), format!("len({name})"));
                self.format.tables.push(Table {
                    parent: table,
                    length,
                    written_length,
                    guard: None,
                });
                self.add_column(name, self.format.tables.len() - 1, ColumnKind::Letter, None)?;
                return Ok(word);
            }
        };
        self.add_column(name, table, ColumnKind::Number { decimals }, guard)
    }

    fn add_column(
        &mut self,
        name: &str,
        table: TableId,
        kind: ColumnKind,
        guard: Option<Guard>,
    ) -> Result<ColumnId, String> {
        let columns = &mut self.format.columns;
        if columns.len() == MAX_COLUMNS {
            return Err(format!("the format names more than {MAX_COLUMNS} values"));
        }
        columns.push(Column {
            name: name.into(),
            table,
            kind,
            guard,
            is_array: false,
            is_alone: false,
        });
        Ok(columns.len() - 1)
    }

    /// The child of `parent` with this length. It is added unless there is one already.
    fn table(
        &mut self,
        length: &str,
        parent: TableId,
        guard: Option<Guard>,
    ) -> Result<TableId, String> {
        if self.format.lineage(parent).count() > MAX_DEPTH {
            return Err(format!("blocks and arrays nest more than {MAX_DEPTH} deep"));
        }
        let (length, written_length) = self.length(length, parent, guard)?;
        let format = &self.format;
        let has_letters = |table| {
            format.columns_of(table).any(|it| format.columns[it].kind == ColumnKind::Letter)
        };
        let is_same = |&child: &TableId| {
            let known = &format.tables[child];
            known.length == length && known.guard.or(guard).is_none() && !has_letters(child)
        };
        if let Some(same) = format.children(parent).find(is_same) {
            return Ok(same);
        }
        self.format.tables.push(Table { parent, length, written_length, guard });
        Ok(self.format.tables.len() - 1)
    }

    /// A length may use the values that have been read, in this repetition or outside it.
    fn length(
        &self,
        written: &str,
        parent: TableId,
        guard: Option<Guard>,
    ) -> Result<(Expr, String), String> {
        let about = |cause: String| format!("in the length `{}`: {cause}", written.trim());
        let term = Term::parse(written).map_err(about)?;
        let mut totals = Vec::new();
        let compiler = &mut Compiler { format: &self.format, totals: &mut totals };
        let length = compiler.whole_number(&term, parent).map_err(about)?;
        if !totals.is_empty() {
            return Err(about("a length cannot use sum or count".into()));
        }
        for Column { name, table, guard: own, .. } in
            length.columns().map(|it| &self.format.columns[it])
        {
            let is_present = own.is_none_or(|own| {
                guard.is_some_and(|here| here.choice == own.choice && here.forms & own.forms != 0)
            });
            if !self.format.encloses(*table, parent) || !is_present {
                return Err(about(format!("{name} does not have one single value here")));
            }
        }
        Ok((length, term.to_string()))
    }
}

/// Splits a line at spaces and at `|`, but not within quotes or square brackets.
fn tokens(line: &str) -> Result<Vec<&str>, String> {
    let (mut rest, mut tokens) = (line, Vec::new());
    while let Some(first) = rest.chars().next() {
        let mut closer = None;
        let is_end = |c: char| {
            match (closer, c) {
                (None, '"' | '\'') => closer = Some(c),
                (None, '[') => closer = Some(']'),
                (None, _) => return c == '|' || c.is_whitespace(),
                (Some(_), _) => drop(closer.take_if(|closer| *closer == c)),
            }
            false
        };
        let length = if first == '|' { 1 } else { rest.find(is_end).unwrap_or(rest.len()) };
        if let Some(closer) = closer {
            return Err(format!("a closing {closer} is missing"));
        }
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The text of a token that stands for itself, like `"?"` or `1`.
fn literal(token: &str) -> Option<&str> {
    let quoted = |quote| token.strip_prefix(quote)?.strip_suffix(quote);
    quoted('"').or(quoted('\'')).or(looks_like_number(token.as_bytes()).then_some(token))
}

pub fn looks_like_number(token: &[u8]) -> bool {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    digits.first().is_some_and(u8::is_ascii_digit)
        && digits.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
}
