//! A problem package for Kattis, in the legacy format: the newest that `verifyproblem` scores by
//! its own specification.

use std::collections::HashMap;
use std::path::Path;

use minijinja::context;

use super::solutions::Kind;
use super::statement::{self, Statement};
use super::task::SAMPLES;
use super::{Package, Task, graders};
use crate::error::{Error, Result};
use crate::store::{Key, hash_bytes};
use crate::text::names::shell_path;

pub fn check_folder(folder: &Path) -> Result<()> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let name = real.file_name().unwrap_or_default().as_encoded_bytes();
    if name.is_empty() || !name.iter().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit()) {
        let cause = "Kattis names a problem after its folder and allows only a-z and 0-9; \
                     choose a name like robots";
        return Err(Error::in_file(folder, cause));
    }
    Ok(())
}

pub fn package(task: &Task) -> Result<Package> {
    let mut package = Package::default();
    add_data(&mut package, task);
    let problem = include_str!("../../export/kattis/problem.yaml");
    package.add("problem.yaml", task.fill(problem, context! { uuid => uuid(task) })?);
    package.add(".timelimit", format!("{}\n", task.seconds()));
    let parts = statement::Parts { standalone: false, pascal: false };
    package.add("problem_statement/problem.en.tex", Statement::new(task, parts)?.latex());
    let validator = include_str!("../../export/kattis/validate.cpp");
    package.add("input_validators/validate.cpp", task.fill(validator, context! {})?);
    if task.has_grader {
        for (folder, extension) in
            [("include/c", "c"), ("include/cpp", "cpp"), ("attachments", "cpp")]
        {
            package.add(format!("{folder}/robots.h"), graders::HEADER);
            package.add(format!("{folder}/grader.{extension}"), graders::c());
        }
    }
    for solution in &task.solutions {
        let folder = match solution.kind {
            Kind::Right => "accepted",
            Kind::Partial => "partially_accepted",
        };
        package
            .add(format!("submissions/{folder}/{}", solution.file_name), solution.source.as_str());
    }
    Ok(package)
}

/// A folder for each subtask. An input is stored where it first occurs, and linked elsewhere.
fn add_data(package: &mut Package, task: &Task) {
    let total: u32 = task.groups.iter().map(|group| u32::from(group.subtask.points)).sum();
    let mut configure = |folder: &str, on_reject: &str, flags: &str, most: u32, more: &str| {
        let yaml =
            format!("on_reject: {on_reject}\ngrader_flags: {flags}\nrange: 0 {most}\n{more}");
        package.add(format!("{folder}/testdata.yaml"), yaml);
    };
    configure("data", "continue", "ignore_sample", total, "");
    configure("data/sample", "continue", "first_error", 0, "accept_score: 0\n");
    configure("data/secret", "continue", "sum first_error accept_if_any_accepted", total, "");
    let width = task.groups.len().to_string().len();
    let folder = |number: usize| format!("data/secret/subtask{number:0width$}");
    for (group, number) in task.groups.iter().zip(1..) {
        let points = group.subtask.points;
        let more = format!("accept_score: {points}\ninput_validator_flags: subtask{number}\n");
        configure(&folder(number), "break", "min", points.into(), &more);
    }

    let mut stored = HashMap::new();
    for ((input, answer), number) in SAMPLES.into_iter().zip(1..) {
        let stem = format!("data/sample/{number}");
        package.add(format!("{stem}.in"), input);
        package.add(format!("{stem}.ans"), answer);
        stored.insert(hash_bytes(input.as_bytes()), stem);
    }
    for (group, number) in task.groups.iter().zip(1..) {
        for (test, name) in group.tests.iter().map(|&index| task.test(index)) {
            let stem = format!("{}/{name}", folder(number));
            let (input, answer) = (format!("{stem}.in"), format!("{stem}.ans"));
            if let Some(original) = stored.get(&test.hash) {
                package.link(input, &format!("{original}.in"));
                package.link(answer, &format!("{original}.ans"));
            } else {
                package.add_test(input, answer, test);
                stored.insert(test.hash.clone(), stem);
            }
        }
    }
}

/// Of version 8, which leaves the bits to us: the same tests and interface are the same problem.
fn uuid(task: &Task) -> String {
    let hex = Key::default().add(task.suite.hash()).add([task.has_grader.into()]).hex();
    format!("{}-{}-8{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

pub fn next_step(task: &Task, folder: &Path) -> String {
    let seconds = task.seconds();
    format!(
        "Check it with: verifyproblem -t {seconds} {}\n\
         Kattis derives its time limit from the accepted submissions; {seconds} s is in .timelimit.",
        shell_path(folder)
    )
}
