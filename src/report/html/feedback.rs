//! One student's page.

use std::io::{self, Write};

use minijinja::{Value, context};

use super::{Templates, overview, percent, submission};
use crate::report::feedback::MARK;
use crate::report::{grades, wording};
use crate::results::{Results, Student};
use crate::text::printable_line;

pub struct Feedback(Templates);

impl Feedback {
    pub fn new() -> io::Result<Self> {
        Templates::new(
            context! { several => true, crowded => false, scored => true, feedback => MARK },
        )
        .map(Self)
    }

    /// `results` has only what the `student` may see.
    pub fn render(
        &self,
        results: &Results,
        student: &Student,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.0.write("feedback.html", values(results, student), out)?;
        let pictures = self.0.pictures(results, out)?;
        for (place, one) in results.submissions.iter().enumerate() {
            let standing = match student.grade.counted.contains(&one.name) {
                true => "Counted",
                false => "Not counted",
            };
            let name = student.own_name(&one.name);
            let values = submission::values(results, one, name, place + 1, standing, &pictures);
            self.0.write("submission.html", values, out)?;
        }
        self.0.write("footer.html", overview::footer(results), out)
    }
}

fn values(results: &Results, student: &Student) -> Value {
    let subtasks = student.grade.subtasks.iter().map(|subtask| {
        context! {
            id => subtask.id,
            score => subtask.score.to_string(),
            max_score => subtask.max_score.to_string(),
            share => percent(subtask.score.get(), subtask.max_score.get()),
        }
    });
    let passed_over = student.passed_over.iter().map(|file| {
        let name = printable_line(student.own_name(&file.name));
        // A pattern may name another student.
        let why = if file.is_excluded() { "it was left out" } else { &file.why };
        context! { name, why => printable_line(why) }
    });
    let notices = [
        student.submissions.is_empty().then_some("No program was found in what you handed in."),
        student
            .grade
            .provisional
            .then_some("This score is not final: not everything has been judged."),
    ];
    context! {
        title => printable_line(&student.name),
        task => printable_line(&results.task),
        limits => wording::limits(results),
        rule => (student.submissions.len() > 1).then(|| grades::rule(results)),
        score => grades::score(student),
        max_score => student.grade.max_score.to_string(),
        subtasks => Value::from_iter(subtasks),
        notices => Value::from_iter(notices.into_iter().flatten().map(String::from).chain(wording::left_out_of(results))),
        passed_over => Value::from_iter(passed_over),
    }
}
