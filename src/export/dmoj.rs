//! A problem folder for the DMOJ judge.

use std::collections::BTreeSet;
use std::path::Path;

use minijinja::{Value, context};

use super::statement::{self, Statement};
use super::task::Group;
use super::{Package, Task, graders};
use crate::error::Result;
use crate::text::names::shell_path;

pub fn package(task: &Task) -> Result<Package> {
    let mut package = Package::default();
    let stem = |index| format!("tests/{}", task.test(index).1);
    for (index, test) in task.suite.tests.iter().enumerate() {
        package.add_test(format!("{}.in", stem(index)), format!("{}.out", stem(index)), test);
    }
    let batches = task.groups.iter().enumerate().map(|(place, group)| {
        let (dependencies, tests) = batch(group, &task.groups[..place]);
        context! {
            points => group.subtask.points,
            dependencies => Value::from_iter(dependencies),
            stems => Value::from_iter(tests.into_iter().map(stem)),
        }
    });
    let values = context! { batches => Value::from_iter(batches) };
    package.add("init.yml", task.fill(include_str!("../../export/dmoj/init.yml"), values)?);
    let parts = statement::Parts { standalone: true, pascal: false };
    package.add("statement.md", Statement::new(task, parts)?.markdown());
    if task.has_grader {
        package.add("robots.h", graders::HEADER);
        package.add("grader.c", graders::c());
    }
    for solution in &task.solutions {
        let path = format!("solutions/{}/{}", solution.kind.folder(), solution.file_name);
        package.add(path, solution.source.as_str());
    }
    Ok(package)
}

/// DMOJ runs a test once for each batch that lists it. So a batch depends on the `earlier` ones
/// that it includes, counted from 1, and lists only the rest of its tests.
fn batch(group: &Group, earlier: &[Group]) -> (Vec<usize>, Vec<usize>) {
    let mut rest: BTreeSet<_> = group.tests.iter().copied().collect();
    let mut dependencies = Vec::new();
    for (other, number) in earlier.iter().zip(1..) {
        if other.tests.iter().all(|test| group.tests.binary_search(test).is_ok()) {
            dependencies.push(number);
            rest.retain(|test| other.tests.binary_search(test).is_err());
        }
    }
    // A batch without a test would not be scored.
    if rest.is_empty() {
        rest.extend(group.tests.first());
    }
    (dependencies, rest.into_iter().collect())
}

pub fn next_step(task: &Task, folder: &Path) -> String {
    let languages = if task.has_grader { "; allow only C and C++" } else { "" };
    format!(
        "Copy {} into the judge's problem storage. On the site, add a problem with the folder's \
         name as its code, statement.md as its text, {} s, {} KB and partial points{languages}.",
        shell_path(folder),
        task.seconds(),
        task.limits.memory.kib()
    )
}
