//! A class: one row for each student.

use std::io;

use console::Alignment::{Left, Right};

use super::{BOLD, Page, submission};
use crate::report::{grades, summary};
use crate::results::{Points, Results};
use crate::text::printable_line;
use crate::text::units::counted;

pub fn write(page: &mut Page, results: &Results) -> io::Result<()> {
    let subtasks = summary::subtask_points(results);
    page.line(format!(
        "{}, out of {}; {}",
        page.paint(BOLD, counted(results.students.len(), "student")),
        counted(subtasks.values().copied().sum::<Points>(), "point"),
        grades::rule(results)
    ))?;
    page.conditions(results)?;
    page.line("")?;

    let mut columns =
        vec![("Rank".into(), Right), ("Student".into(), Left), ("Score".into(), Right)];
    columns.extend(subtasks.keys().map(|id| (format!("ST{id}"), Right)));
    columns.push(("Counted".into(), Left));
    let mut table = page.table::<String>(columns);
    let ranking = grades::ranking(results);
    for &(rank, student) in &ranking {
        let score = page.paint(BOLD, grades::score(student));
        let mut row = vec![rank.to_string(), printable_line(&student.name), score];
        row.extend(
            subtasks
                .keys()
                .map(|&id| page.outcome(summary::subtask(&student.grade.subtasks, id), true)),
        );
        row.push(grades::counted_files(student) + if student.late { ", late" } else { "" });
        table.row(row);
    }
    table.lines().try_for_each(|line| page.line(line))?;
    if ranking.len() > 1 {
        page.line(format!("\n{}", grades::statistics(results)))?;
    }
    let noted = ranking.iter().filter(|(_, student)| !student.grade.note.is_empty());
    let notes = noted.map(|(_, it)| printable_line(&format!("{}: {}", it.name, it.grade.note)));
    page.notices(&notes.collect::<Vec<_>>())?;

    if let [only] = &results.students[..] {
        for counted in
            results.submissions.iter().filter(|one| only.grade.counted.contains(&one.name))
        {
            page.line("")?;
            submission::write(page, results, counted)?;
        }
        return Ok(());
    }
    page.line("")?;
    page.dim_line("For one student's details, or a page for each, on a saved result run")?;
    page.dim_line("  robojudge report RESULT.json --submission NAME")?;
    page.dim_line("  robojudge report RESULT.json --feedback FOLDER")
}
