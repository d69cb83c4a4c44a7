//! A task for the `italy_yaml` loader of CMS.

use std::path::Path;

use minijinja::{Value, context};

use super::statement::{self, Statement};
use super::task::SAMPLES;
use super::{Package, Task, graders};
use crate::error::Result;
use crate::text::names::shell_path;
use crate::text::printable_line;

pub fn package(task: &Task) -> Result<Package> {
    let mut package = Package::default();
    let mut names = String::new();
    for (index, test) in task.suite.tests.iter().enumerate() {
        let (input, answer) =
            (format!("input/input{index}.txt"), format!("output/output{index}.txt"));
        package.add_test(input, answer, test);
        names += &format!("{} {}\n", codename(index), printable_line(&test.name));
    }
    package.add("tests.txt", names);

    let groups = task.groups.iter().map(|group| {
        let codenames = Value::from_iter(group.tests.iter().copied().map(codename));
        context! { points => group.subtask.points, codenames }
    });
    let values = context! { tests => task.suite.tests.len(), groups => Value::from_iter(groups) };
    package.add("task.yaml", task.fill(include_str!("../../export/cms/task.yaml"), values)?);
    let parts = statement::Parts { standalone: true, pascal: true };
    package.add("statement/statement.pdf", Statement::new(task, parts)?.pdf());

    // Contestants can download what is in att/.
    for ((input, answer), number) in SAMPLES.into_iter().zip(1..) {
        package.add(format!("att/sample{number}.in"), input);
        package.add(format!("att/sample{number}.out"), answer);
    }
    for folder in ["sol", "att"].into_iter().filter(|_| task.has_grader) {
        package.add(format!("{folder}/robots.h"), graders::HEADER);
        package.add(format!("{folder}/grader.c"), graders::c());
        package.add(format!("{folder}/grader.cpp"), graders::c());
        package.add(format!("{folder}/grader.pas"), graders::pascal());
    }
    for solution in &task.solutions {
        let path = format!("sol/{}/{}", solution.kind.folder(), solution.file_name);
        package.add(path, solution.source.as_str());
    }
    Ok(package)
}

/// What the loader calls a test.
fn codename(index: usize) -> String {
    format!("{index:03}")
}

pub fn next_step(task: &Task, folder: &Path) -> String {
    let languages =
        if task.has_grader { "\nAllow only C, C++ and Pascal in the contest." } else { "" };
    format!("Import it with: cmsImportTask -L italy_yaml {}{languages}", shell_path(folder))
}
