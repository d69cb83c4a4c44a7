//! A task's description as a validator that runs without robojudge.
//!
//! `export/described.py` reads the input by the format, and evaluates each rule as an expression of
//! Python. Those expressions are made only of numbers and of that script's own names. What the
//! setter wrote is passed beside them as data.

use serde_json::{Map, Value, json};

use super::adapter::with_settings;
use super::{Contents, Package};
use crate::config::formula::Operator;
use crate::input::description::Description;
use crate::input::description::expr::{Expr, Operation, Set};
use crate::input::description::format::{ColumnId, ColumnKind, Format, Item, Statement, TableId};
use crate::input::description::rules::{GraphKind, Relation, Rules, SequenceKind};

const SCRIPT: &str = include_str!("../../export/described.py");

/// Adds the validator as `name`, if the task has a description. It exits with one of the `statuses`,
/// for a valid input and for an invalid one.
pub fn add(package: &mut Package, contents: &Contents, name: &str, statuses: [i32; 2]) -> bool {
    let Some(described) = contents.task.model.described() else { return false };
    let subtasks = contents.groups.iter().map(|group| group.subtask.id);
    package.add_executable(name, script(&described.description, subtasks, statuses));
    true
}

/// The flag `subtaskN` stands for the N-th of the `subtasks`.
pub fn script(
    description: &Description,
    subtasks: impl Iterator<Item = u32>,
    statuses: [i32; 2],
) -> String {
    let Description { format, rules, subtasks: of_subtasks } = description;
    let of_task = Coder { format, rules };
    let column = |id: ColumnId| match format.columns[id].kind {
        ColumnKind::Number { decimals } => {
            json!({ "name": format.columns[id].name, "table": format.table_of(id), "decimals": decimals })
        }
        _ => json!({ "table": format.table_of(id) }),
    };
    let tables = format
        .tables
        .iter()
        .map(|it| json!({ "parent": it.parent, "length": of_task.code(&it.length) }));
    let subtasks = subtasks.zip(1..).map(|(id, number)| {
        let own =
            of_subtasks.get(&id).map(|own| Coder { format, rules: own }.rules(rules.written.len()));
        (format!("subtask{number}"), own.unwrap_or_default().into())
    });
    let settings = json!({
        "columns": Value::from_iter((0..format.columns.len()).map(column)),
        "tables": Value::from_iter(tables),
        "body": body(&format.body),
        "rules": of_task.rules(0),
        "subtasks": Map::from_iter(subtasks),
        "statuses": statuses,
    });
    with_settings(SCRIPT, &settings)
}

fn body(statements: &[Statement]) -> Value {
    let item = |item: &Item| match item {
        Item::Literal(token) => json!(["literal", token]),
        Item::Value(column) => json!(["value", column]),
        Item::Array(column) => json!(["array", column]),
    };
    let statement = |statement: &Statement| match statement {
        Statement::Repeat(table, inner) => json!({ "table": table, "body": body(inner) }),
        Statement::Line(line) => json!({
            "written": line.written,
            "choice": line.choice.map_or(-1, |column| column as i64),
            "forms": Value::from_iter(line.forms.iter().map(|form| Value::from_iter(form.iter().map(item)))),
        }),
    };
    statements.iter().map(statement).collect()
}

/// Writes rules and expressions in Python.
struct Coder<'a> {
    format: &'a Format,
    rules: &'a Rules,
}

impl Coder<'_> {
    /// Those of the constraints from the index `first` on.
    fn rules(&self, first: usize) -> Vec<Value> {
        let (Self { format, rules }, mut all) = (self, Vec::new());
        let mut add = |source: usize, table: TableId, code: String| {
            let rule = json!({ "table": table, "code": code, "written": rules.written[source] });
            all.extend((source >= first).then_some(rule));
        };
        let outside = |column: ColumnId| format.tables[format.table_of(column)].parent;
        for rule in &rules.comparisons {
            let [left, right] = rule.sides.each_ref().map(|side| self.code(side));
            let sign = match rule.relation {
                Relation::Below => "<",
                Relation::AtMost => "<=",
                Relation::Equal => "==",
                Relation::Unequal => "!=",
            };
            add(rule.source, rule.table, format!("{left} {sign} {right}"));
        }
        for rule in &rules.alphabets {
            add(
                rule.source,
                outside(rule.letters),
                format!("not {}", self.letters_outside(rule.letters, rule.set)),
            );
        }
        for rule in &rules.sequences {
            let test = match rule.kind {
                SequenceKind::Distinct => "is_distinct",
                SequenceKind::Sorted => "is_sorted",
                SequenceKind::Increasing => "is_increasing",
                SequenceKind::Constant => "is_constant",
            };
            add(
                rule.source,
                outside(rule.columns[0]),
                format!("{test}({})", self.list(&rule.columns)),
            );
        }
        for rule in &rules.graphs {
            let edges = self.list(&rule.ends);
            let code = match &rule.kind {
                GraphKind::Connected { vertices, first } => {
                    format!("is_connected({edges}, {}, {first})", self.code(vertices))
                }
                GraphKind::Degree(most) => format!("has_degrees({edges}, {})", self.code(most)),
                GraphKind::Simple => format!("is_simple({edges})"),
                GraphKind::Acyclic => format!("is_acyclic({edges})"),
            };
            add(rule.source, outside(rule.ends[0]), code);
        }
        all
    }

    /// In Python, a word is held as its bytes, and its letters have no table.
    fn stored(&self, column: ColumnId) -> String {
        let column = self.format.word_of(column).unwrap_or(column);
        format!("r[{}][{column}]", self.format.table_of(column))
    }

    fn letters_outside(&self, letters: ColumnId, set: Set) -> String {
        let members = crate::input::description::expr::members(set);
        format!("{}.translate(None, bytes({members:?}))", self.stored(letters))
    }

    /// The values of these `columns` in each row of the current group.
    fn list(&self, columns: &[ColumnId]) -> String {
        let tuple: String = columns.iter().map(|&column| self.stored(column) + ",").collect();
        match self.format.word_of(columns[0]) {
            Some(_) => self.stored(columns[0]),
            None => format!("list(present({}, '({tuple})'))", self.format.table_of(columns[0])),
        }
    }

    fn code(&self, expr: &Expr) -> String {
        match expr {
            Expr::Number(number) => format!("({number})"),
            Expr::Value(word) if self.format.letters_of(*word).is_some() => {
                format!("len({})", self.stored(*word))
            }
            Expr::Value(column) => self.stored(*column),
            Expr::Index(table) => format!("r[{table}][\"i\"]"),
            Expr::Among(choice, forms) => format!("({forms} >> {} & 1)", self.stored(*choice)),
            Expr::Total(total) => match self.rules.totals[*total].term {
                Expr::Among(letters, set) if self.format.word_of(letters).is_some() => {
                    let word = self.format.word_of(letters).unwrap_or_default();
                    let (table, others) =
                        (self.format.table_of(word), self.letters_outside(letters, set));
                    format!(
                        "(len({}) - len({others}) if {word} in r[{table}] else 0)",
                        self.stored(letters)
                    )
                }
                ref term => {
                    format!("total({}, {:?})", self.rules.totals[*total].table, self.code(term))
                }
            },
            Expr::Binary(operation, sides) => {
                let [left, right] = sides.each_ref().map(|side| self.code(side));
                match operation {
                    Operation::Written(Operator::Add) => format!("({left} + {right})"),
                    Operation::Written(Operator::Subtract) => format!("({left} - {right})"),
                    Operation::Written(Operator::Multiply) => format!("({left} * {right})"),
                    Operation::Written(Operator::Divide) => format!("divide({left}, {right})"),
                    Operation::Written(Operator::Remainder) => {
                        format!("remainder({left}, {right})")
                    }
                    Operation::Written(Operator::Power) => format!("power({left}, {right})"),
                    Operation::Least => format!("min({left}, {right})"),
                    Operation::Greatest => format!("max({left}, {right})"),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::input::description::tests::{EDGE_CASES, with_lines};
    use crate::input::sampler::SizeClass;
    use crate::input::sampler::tests::{DESCRIPTIONS, sampler};
    use crate::rng::Rng;

    /// Loads the script once, and prints a 1 for each valid input and a 0 for each other.
    const DRIVER: &str = "
import json, sys
script, inputs = json.load(open(sys.argv[1]))
names = {'__name__': 'validator'}
exec(script, names)
for text in inputs:
    names['r'].clear(); names['r'][0] = {}
    try:
        names['validate'](bytes(text), []); print(1, end='')
    except names['Invalid']:
        print(0, end='')";

    fn assert_agrees(description: &Description, inputs: &[Vec<u8>]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        serde_json::to_writer(&file, &(script(description, [].into_iter(), [0, 1]), inputs))
            .unwrap();
        let Ok(output) = Command::new("python3").args(["-c", DRIVER]).arg(file.path()).output()
        else {
            assert!(std::env::var_os("CI").is_none(), "CI must have python3");
            return eprintln!("SKIPPED: it needs python3");
        };
        assert_eq!(
            output.stdout.len(),
            inputs.len(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        for (input, verdict) in inputs.iter().zip(output.stdout) {
            let ours = description.read(input).map(drop);
            assert_eq!(
                ours.is_ok(),
                verdict == b'1',
                "{:?}: {ours:?}",
                String::from_utf8_lossy(input)
            );
        }
    }

    /// The `valid` inputs, and copies of them with one byte changed, added or removed.
    fn with_damaged(valid: Vec<Vec<u8>>, copies: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
        let mut damage = |mut text: Vec<u8>| {
            let (at, byte) = (rng.index(text.len()), rng.pick(b"0112239 \n-.abG\t"));
            match rng.below(4) {
                0 => drop(text.remove(at)),
                1 => text.insert(at, byte),
                _ => text[at] = byte,
            }
            text
        };
        let damaged: Vec<_> = valid.iter().cycle().take(copies).cloned().map(&mut damage).collect();
        [valid, damaged].concat()
    }

    #[test]
    fn the_script_accepts_just_what_robojudge_does() {
        let rng = &mut Rng::new(1, "script");
        for &(format, constraints, valid, invalid) in EDGE_CASES {
            let description = Description::new(&with_lines(format), constraints).unwrap();
            let inputs = [valid, invalid].map(|text| with_lines(text).into_bytes());
            assert_agrees(&description, &with_damaged(inputs.into(), 150, rng));
        }
        for (format, constraints) in DESCRIPTIONS {
            let sampler = sampler(format, constraints);
            let made = (0..10).map(|_| {
                sampler.format().write(&sampler.sample(SizeClass::UpTo(4), None, rng).unwrap())
            });
            assert_agrees(&sampler.description, &with_damaged(made.collect(), 150, rng));
        }
    }
}
