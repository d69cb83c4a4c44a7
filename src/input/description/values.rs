//! The values of one input, column by column, and a cursor that evaluates expressions on them.

use std::ops::Range;

use super::expr::{Expr, HUGE, contains};
use super::format::{ColumnId, Format, Guard, ROOT, TableId};
use super::rules::{Comparison, Total};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values {
    /// For each column, its value in every row of its table.
    pub columns: Vec<Vec<i64>>,
    /// For each table, the row at which each of its groups begins, and then its number of rows.
    pub starts: Vec<Vec<usize>>,
}

impl Values {
    /// The root has its one row, but no column has a value yet.
    pub fn empty(format: &Format) -> Self {
        let mut starts = vec![vec![0]; format.tables.len()];
        starts[ROOT].push(1);
        Self { columns: vec![Vec::new(); format.columns.len()], starts }
    }

    pub fn rows(&self, table: TableId) -> usize {
        self.starts[table].last().copied().unwrap_or(0)
    }

    /// The rows of a `table` that belong to this row of its parent.
    pub fn group(&self, table: TableId, parent_row: usize) -> Range<usize> {
        self.starts[table][parent_row]..self.starts[table][parent_row + 1]
    }

    /// Gives the next row of the table's parent a group of this `length`.
    pub fn add_group(&mut self, table: TableId, length: usize) -> Range<usize> {
        let start = self.rows(table);
        self.starts[table].push(start + length);
        start..start + length
    }

    /// The letters of the word in this `row`.
    pub fn word(&self, format: &Format, letters: ColumnId, row: usize) -> &[i64] {
        &self.columns[letters][self.group(format.table_of(letters), row)]
    }

    /// The rows of the table `inner` that lie within this `row` of the table `outer`.
    pub fn rows_within(
        &self,
        format: &Format,
        outer: TableId,
        row: usize,
        inner: TableId,
    ) -> Range<usize> {
        if inner == outer {
            return row..(row + 1).min(self.rows(outer));
        } else if inner == ROOT {
            return 0..0;
        }
        let parents = self.rows_within(format, outer, row, format.tables[inner].parent);
        self.starts[inner][parents.start.min(parents.end)]..self.starts[inner][parents.end]
    }

    /// Keeps only the marked rows of a table, with what lies inside them. The counts are not changed.
    pub fn retain(&mut self, format: &Format, table: TableId, is_kept: &[bool]) {
        fn filter<T>(entries: &mut Vec<T>, is_kept: impl IntoIterator<Item = bool>) {
            let mut is_kept = is_kept.into_iter();
            entries.retain(|_| is_kept.next().unwrap_or(true));
        }
        for child in format.children(table) {
            let groups =
                is_kept.iter().enumerate().map(|(row, &it)| (it, self.group(child, row).len()));
            let inner = Vec::from_iter(
                groups.flat_map(|(is_kept, length)| std::iter::repeat_n(is_kept, length)),
            );
            self.retain(format, child, &inner);
            filter(&mut self.starts[child], is_kept.iter().copied());
        }
        format
            .columns_of(table)
            .for_each(|column| filter(&mut self.columns[column], is_kept.iter().copied()));
        let (mut old, mut new) = (0, 0);
        for start in &mut self.starts[table] {
            new += is_kept[old..*start].iter().filter(|&&is_kept| is_kept).count();
            (old, *start) = (*start, new);
        }
    }

    /// After rows have gone, lowers each count to what is left of its rows. Says whether every
    /// table has the length that its format asks for then.
    pub fn recount(&mut self, format: &Format) -> bool {
        let mut cursor = Cursor::new(format, &[]);
        for may_change in [true, false] {
            for (table, about) in format.tables.iter().enumerate().skip(1) {
                for parent_row in 0..self.rows(about.parent) {
                    cursor.move_to(self, about.parent, parent_row);
                    let excess = cursor.value(self, &about.length)
                        - self.group(table, parent_row).len() as i128;
                    if excess == 0 || !cursor.passes(self, about.guard.as_slice()) {
                        continue;
                    }
                    let Some(count) = about.length.shifted_column().filter(|_| may_change) else {
                        return false;
                    };
                    self.columns[count][cursor.rows[format.table_of(count)]] -= excess as i64;
                }
            }
        }
        true
    }

    /// Takes away all that lies inside this `row` of a table, which is the last one to have anything.
    pub fn drop_inside(&mut self, format: &Format, table: TableId, row: usize) {
        for child in format.children(table) {
            self.starts[child].truncate(row + 1);
            let rows = self.rows(child);
            format.columns_of(child).for_each(|column| self.columns[column].truncate(rows));
            self.drop_inside(format, child, rows);
        }
    }

    /// Puts these `words` in the place of as many at the end of a column.
    pub fn replace_last_words(&mut self, format: &Format, column: ColumnId, words: Vec<Vec<i64>>) {
        let Some(letters) = format.letters_of(column) else { return };
        let (table, first) = (format.table_of(letters), self.columns[column].len() - words.len());
        self.columns[column].truncate(first);
        self.columns[letters].truncate(self.starts[table][first]);
        self.starts[table].truncate(first + 1);
        for word in words {
            self.columns[column].push(word.len() as i64);
            self.add_group(table, word.len());
            self.columns[letters].extend(word);
        }
    }

    /// How many numbers and letters there are.
    pub fn count(&self) -> usize {
        self.columns.iter().map(Vec::len).sum()
    }
}

/// A current row in each table.
pub struct Cursor<'a> {
    pub format: &'a Format,
    totals: &'a [Total],
    pub rows: Vec<usize>,
    /// For each total, the group that it was last worked out for, and its value there.
    known_totals: Vec<Option<(usize, i128)>>,
}

impl<'a> Cursor<'a> {
    pub fn new(format: &'a Format, totals: &'a [Total]) -> Self {
        let (rows, known_totals) = (vec![0; format.tables.len()], vec![None; totals.len()]);
        Self { format, totals, rows, known_totals }
    }

    /// The rows of a `table` that belong to the current row of its parent.
    pub fn group(&self, values: &Values, table: TableId) -> Range<usize> {
        values.group(table, self.rows[self.format.tables[table].parent])
    }

    pub fn get(&self, values: &Values, column: ColumnId) -> i64 {
        values.columns[column][self.rows[self.format.table_of(column)]]
    }

    /// Whether the current lines have the forms that the `guards` ask for.
    pub fn passes(&self, values: &Values, guards: &[Guard]) -> bool {
        guards.iter().all(|guard| contains(guard.forms, self.get(values, guard.choice)))
    }

    pub fn holds(&mut self, values: &Values, rule: &Comparison) -> bool {
        let [left, right] = &rule.sides;
        !self.passes(values, &rule.guards)
            || rule.relation.holds(self.value(values, left), self.value(values, right))
    }

    pub fn value(&mut self, values: &Values, expr: &Expr) -> i128 {
        match *expr {
            Expr::Number(number) => number,
            Expr::Value(column) => self.get(values, column).into(),
            Expr::Index(table) => (self.rows[table] - self.group(values, table).start + 1) as i128,
            Expr::Among(column, set) => contains(set, self.get(values, column)).into(),
            Expr::Total(total) => self.total(values, total),
            Expr::Binary(operation, ref sides) => {
                operation.apply(self.value(values, &sides[0]), self.value(values, &sides[1]))
            }
        }
    }

    /// Has to be called after the values have changed, if a total is going to be asked for.
    pub fn forget_totals(&mut self) {
        self.known_totals.fill(None);
    }

    fn total(&mut self, values: &Values, index: usize) -> i128 {
        let Total { table, term, guards, .. } = &self.totals[index];
        let (parent_row, row_before) =
            (self.rows[self.format.tables[*table].parent], self.rows[*table]);
        if let Some((_, sum)) = self.known_totals[index].filter(|&(row, _)| row == parent_row) {
            return sum;
        }
        let mut sum = 0;
        for row in values.group(*table, parent_row) {
            self.rows[*table] = row;
            if self.passes(values, guards) {
                sum = (sum + self.value(values, term)).clamp(-HUGE, HUGE);
            }
        }
        self.rows[*table] = row_before;
        self.known_totals[index] = Some((parent_row, sum));
        sum
    }

    /// Moves to this `row` of a `table`, and to the rows of the enclosing tables that hold it.
    pub fn move_to(&mut self, values: &Values, mut table: TableId, mut row: usize) {
        while table != ROOT {
            self.rows[table] = row;
            let parent = self.format.tables[table].parent;
            let starts = &values.starts[table];
            if starts.get(self.rows[parent] + 1).is_none_or(|&end| row >= end)
                || row < starts[self.rows[parent]]
            {
                self.rows[parent] = starts.partition_point(|&start| start <= row) - 1;
            }
            (table, row) = (parent, self.rows[parent]);
        }
    }

    /// Calls `visit` with each group of a `table`, while the cursor is at that group's parent row.
    pub fn for_each_group<E>(
        &mut self,
        values: &Values,
        table: TableId,
        mut visit: impl FnMut(&mut Self, Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        let parent = self.format.tables[table].parent;
        (0..values.rows(parent)).try_for_each(|parent_row| {
            self.move_to(values, parent, parent_row);
            visit(self, values.group(table, parent_row))
        })
    }
}
