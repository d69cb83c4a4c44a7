//! Guessing the constraints of an input from samples. Each guess is written as a constraint, and is
//! kept if the validator finds that all the samples meet it.

use crate::config::formula::with_decimals;
use crate::input::description::Description;
use crate::input::description::format::{ColumnId, ColumnKind, Format, ROOT};
use crate::input::description::rules::Rules;
use crate::input::description::values::Values;
use crate::input::edit::Editor;

/// With fewer values than this, an order among them is taken for chance.
const MIN_EVIDENCE: usize = 8;

/// Adds the constraints that the `samples` suggest to a description that has only its words so far.
/// Labels from 0 to N - 1 may also be labels from 1 to N among which 0 means "none"; `prefers_zero` decides.
pub fn infer(description: &Description, samples: &[Values], prefers_zero: bool) -> Vec<String> {
    // The bound that a word has by default gives way to the one that is guessed here.
    let found = description.rules.written.iter().filter(|text| !text.starts_with("1 <= len("));
    let mut guesser = Guesser {
        format: &description.format,
        samples,
        prefers_zero,
        found: found.cloned().collect(),
    };
    (0..description.format.columns.len()).for_each(|column| guesser.guess(column));
    guesser.found
}

struct Guesser<'a> {
    format: &'a Format,
    samples: &'a [Values],
    prefers_zero: bool,
    found: Vec<String>,
}

impl<'a> Guesser<'a> {
    /// Whether all samples meet these constraints together.
    fn hold(&self, constraints: &[&str]) -> bool {
        let mut rules = Rules::default();
        rules.add(self.format, constraints).is_ok()
            && self.samples.iter().all(|values| rules.check(self.format, values, 0).is_ok())
    }

    /// Keeps the first of the `guesses` that holds on top of a `premise`, and says whether one does.
    fn keep_first(&mut self, premise: &str, guesses: &[String]) -> bool {
        let kept = guesses.iter().find(|guess| self.hold(&[premise, guess]));
        self.found.extend(kept.cloned());
        kept.is_some()
    }

    /// The values of a column in all samples, but for the rows whose line has another form.
    fn values(&self, column: ColumnId) -> impl Iterator<Item = i64> {
        let about = &self.format.columns[column];
        self.samples.iter().flat_map(move |values| {
            let is_present = move |&(row, _): &(usize, &i64)| {
                about.guard.is_none_or(|it| {
                    about.is_array || it.forms >> values.columns[it.choice][row] & 1 == 1
                })
            };
            values.columns[column].iter().enumerate().filter(is_present).map(|(_, &value)| value)
        })
    }

    fn guess(&mut self, column: ColumnId) {
        let (format, about) = (self.format, &self.format.columns[column]);
        let (Some(least), Some(most)) = (self.values(column).min(), self.values(column).max())
        else {
            self.found.extend(
                (about.kind == ColumnKind::Number { decimals: 0 })
                    .then(|| format!("0 <= {} <= 10^9", about.name)),
            );
            return;
        };
        let name = match about.kind {
            ColumnKind::Number { .. } => about.name.clone(),
            ColumnKind::Word { .. } => format!("len({})", about.name),
            ColumnKind::Letter | ColumnKind::Choice { .. } => return,
        };
        if self.found.iter().any(|it| it.starts_with(&format!("{name} = "))) {
            return;
        }
        let decimals = format.decimals(column);
        let lower = match least {
            ..0 => format!("-{}", round_bound(least.unsigned_abs(), decimals)),
            _ => i64::from(least > 0 && decimals == 0).to_string(),
        };
        let label = (about.kind == ColumnKind::Number { decimals: 0 })
            .then(|| self.as_label(column, least, most));
        let label = label.flatten();
        let bounds = label.as_ref().map(|it| it.0.clone());
        let bounds = bounds.unwrap_or_else(|| {
            format!("{lower} <= {name} <= {}", round_bound(most.max(1) as u64, decimals))
        });
        self.found.push(bounds.clone());
        if about.table == ROOT || format.letters_of(column).is_some() {
            return;
        }
        let has_evidence = self.values(column).count() >= MIN_EVIDENCE && least < most;
        let is_own_label =
            label.as_ref().is_some_and(|it| it.1 == format.tables[about.table].written_length);
        if is_own_label && self.keep_first(&bounds, &[format!("permutation({name})")]) {
            return;
        } else if has_evidence && about.is_array {
            self.keep_first(&bounds, &[format!("increasing({name})"), format!("sorted({name})")]);
        }
        let Some(before) = column
            .checked_sub(1)
            .map(|it| &format.columns[it])
            .filter(|it| it.table == about.table)
        else {
            return;
        };
        let ends = format!("{}, {name}", before.name);
        if let Some((_, count)) = label
            .filter(|_| !self.found.iter().any(|it| it.ends_with(&format!(", {})", before.name))))
        {
            let both = bounds.replacen(&format!(" {name} "), &format!(" {ends} "), 1);
            let is_tree = self.keep_first(&both, &[format!("tree({count}, {ends})")]);
            let is_ordered = self.hold(&[&format!("{} <= {name}", before.name)]);
            let is_graph = !is_tree
                && !is_ordered
                && self.keep_first(&both, &[format!("connected({count}, {ends})")]);
            if is_graph || !is_tree && !is_ordered && has_evidence {
                self.keep_first(&both, &[format!("simple({ends})")]);
            } else if is_ordered && (!is_tree || has_evidence) {
                self.found.push(format!("{} <= {name}", before.name));
            }
        } else if has_evidence && !before.name.is_empty() {
            self.keep_first(&bounds, &[format!("{} <= {name}", before.name)]);
        }
    }

    /// If the values seem to be numbers of the items that an earlier value counts: their bounds, and
    /// the name of that count.
    fn as_label(&self, column: ColumnId, least: i64, most: i64) -> Option<(String, &'a str)> {
        let (format, about) = (self.format, &self.format.columns[column]);
        let editor = Editor { format, rules: &Rules::default() };
        let first_of_table = |table| format.columns_of(table).next();
        let is_candidate = |&count: &ColumnId| {
            let other = &format.columns[count];
            let is_count = editor.is_count(count);
            other.kind == ColumnKind::Number { decimals: 0 }
                && format.encloses(other.table, about.table)
                && (is_count || other.table != about.table && first_of_table(other.table) == Some(count))
                // In a large sample, labels reach nearly up to their count.
                && (other.table == about.table || self.values(count).max().is_some_and(|it| most >= it / 2))
        };
        if least < -1 || editor.is_count(column) {
            return None;
        }
        let name = &about.name;
        (0..column).filter(is_candidate).find_map(|count| {
            let count = format.columns[count].name.as_str();
            // The end of an edge is numbered like the end before it, even if it never is 0 itself.
            let is_from_zero =
                self.found.last().is_some_and(|it| it.ends_with(&format!("< {count}")));
            let partner = (column + 1..format.columns.len())
                .take(1)
                .filter(|&it| format.table_of(it) == about.table);
            let has_zero = least <= 0
                || is_from_zero
                || partner.flat_map(|it| self.values(it)).any(|it| it == 0);
            let mut guesses = vec![format!("{} <= {name} <= {count}", least.min(1))];
            guesses.splice(
                ..0,
                (has_zero && self.prefers_zero)
                    .then(|| format!("{} <= {name} < {count}", least.min(0))),
            );
            if about.is_array && self.values(column).count() >= MIN_EVIDENCE && most > least + 1 {
                guesses.splice(
                    ..0,
                    ["<", "<="].map(|sign| format!("{} <= {name} {sign} i", least.min(1))),
                );
            }
            guesses.into_iter().find(|guess| self.hold(&[guess])).map(|bounds| (bounds, count))
        })
    }
}

/// The least bound of the kind that statements give, like 50 or `2*10^5`, that a value does not exceed.
fn round_bound(digits: u64, decimals: u32) -> String {
    let value = u128::from(digits).div_ceil(10_u128.pow(decimals));
    let bounds = (0..).flat_map(|exponent| [1, 2, 5].map(|factor| (factor, exponent)));
    match bounds.into_iter().find(|&(factor, exponent)| factor * 10_u128.pow(exponent) >= value) {
        Some((_, 19..)) | None => with_decimals(digits.into(), decimals),
        Some((factor, exponent @ ..4)) => (factor * 10_u128.pow(exponent)).to_string(),
        Some((1, exponent)) => format!("10^{exponent}"),
        Some((factor, exponent)) => format!("{factor}*10^{exponent}"),
    }
}
