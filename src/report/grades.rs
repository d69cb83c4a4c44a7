//! What the formats derive from a result for a report with one row for each student.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::summary::{median, ranked};
use super::wording::some_of;
use crate::results::{Count, Points, Results, Student};
use crate::text::units::counted;

/// The students from the highest score down. Those who have no grade yet come last.
pub fn ranking(results: &Results) -> Vec<(usize, &Student)> {
    ranked(&results.students, |student| (Reverse(student.grade.score), !student.is_graded()))
}

/// Like `the best submission counts`.
pub fn rule(results: &Results) -> &'static str {
    match results.count.unwrap_or_default() {
        Count::Best => "the best submission counts",
        Count::Latest => "the latest submission counts",
        Count::Subtask => "the best submission in each subtask counts",
    }
}

/// A score, with `?` if it may yet change.
pub fn score(student: &Student) -> String {
    let doubt = if student.grade.provisional { "?" } else { "" };
    if student.is_graded() { format!("{}{doubt}", student.grade.score) } else { "?".into() }
}

/// The scores of the students who have a grade.
pub fn scores(results: &Results) -> Vec<Points> {
    results.students.iter().filter(|it| it.is_graded()).map(|student| student.grade.score).collect()
}

/// Like `Median 53, mean 48.5. Full marks: 3 of 14.`
pub fn statistics(results: &Results) -> String {
    let scores = scores(results);
    let mean = scores.iter().copied().sum::<Points>().times(1.0 / scores.len().max(1) as f64);
    let is_full =
        |it: &&Student| !it.grade.counted.is_empty() && it.grade.score == it.grade.max_score;
    let full = results.students.iter().filter(is_full).count();
    let zeros = match results.students.iter().filter(|it| it.submissions.is_empty()).count() {
        0 => String::new(),
        absent => format!(", with 0 for the {} with nothing to judge", counted(absent, "student")),
    };
    format!(
        "Median {}, mean {mean}{zeros}. Full marks: {full} of {}.",
        median(scores.clone()),
        scores.len()
    )
}

/// The files behind a grade, like `robots.cpp` or `v2/robots.cpp (of 3)`.
pub fn counted_files(student: &Student) -> String {
    let names: Vec<_> = student.grade.counted.iter().map(|name| student.own_name(name)).collect();
    match student.submissions.len() {
        all if all > names.len() && !names.is_empty() => {
            format!("{} (of {all})", some_of(&names, 3))
        }
        _ => some_of(&names, 3),
    }
}

/// By a student's name, the others who have handed in the same code.
pub fn same_code(results: &Results) -> HashMap<&str, String> {
    const MAX_NAMED: usize = 10;
    let owners: HashMap<_, _> = results
        .submissions
        .iter()
        .filter_map(|it| Some((&it.name, it.student.as_deref()?)))
        .collect();
    let mut others = HashMap::<_, BTreeSet<&str>>::new();
    for group in &results.same_code {
        let students =
            BTreeSet::from_iter(group.iter().filter_map(|name| owners.get(name).copied()));
        for student in &students {
            let few = students.iter().filter(|it| *it != student).take(MAX_NAMED + 1);
            others.entry(*student).or_default().extend(few);
        }
    }
    let listed = |(student, others): (_, BTreeSet<&str>)| {
        let more = if others.len() > MAX_NAMED { " and more" } else { "" };
        (student, Vec::from_iter(others.into_iter().take(MAX_NAMED)).join(", ") + more)
    };
    others.into_iter().map(listed).collect()
}
