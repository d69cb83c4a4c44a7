//! A problem package for Kattis, in the legacy format: the newest that `verifyproblem` scores by
//! its own specification.

use std::collections::HashMap;
use std::path::Path;

use minijinja::context;

use super::solutions::Kind;
use super::statement::{self, Statement};
use super::{Contents, Package, Target, adapter};
use crate::error::{Error, Result};
use crate::store::{Key, hash_bytes};
use crate::task::{Answers, Checker, Comparison};
use crate::text::names::shell_path;
use crate::text::points::Points;

pub fn check_folder(folder: &Path) -> Result<()> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let name = real.file_name().unwrap_or_default().as_encoded_bytes();
    if name.is_empty() || !name.iter().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit()) {
        let cause = "Kattis names a problem after its folder and allows only a-z and 0-9; \
                     choose a name like mytask";
        return Err(Error::in_file(folder, cause));
    }
    Ok(())
}

pub fn package(contents: &Contents) -> Result<Package> {
    let mut package = Package::default();
    add_data(&mut package, contents);
    let problem = include_str!("../../export/kattis/problem.yaml");
    let validation = match contents.task.checker {
        // A proved answer is a number, which has no case.
        _ if matches!(contents.task.answers, Answers::Proved) => String::new(),
        Some(Checker::Tokens) if contents.checker_args.is_empty() => String::new(),
        Some(Checker::Tokens) => format!("validator_flags: {}", contents.checker_args.join(" ")),
        Some(Checker::Program(..)) => "validation: custom score".into(),
        Some(Checker::Compare(Comparison::Tolerance(tolerance))) => {
            format!("validator_flags: case_sensitive float_tolerance {tolerance}")
        }
        _ => "validator_flags: case_sensitive".into(),
    };
    package.add(
        "problem.yaml",
        contents.fill(problem, context! { uuid => uuid(contents), validation })?,
    );
    package.add(".timelimit", format!("{}\n", contents.seconds()));
    let parts = statement::Parts { standalone: false, pascal: false };
    let summary = || Statement::new(contents, parts).map(|it| it.latex().into());
    package.add(
        "problem_statement/problem.en.tex",
        contents.own_statement("tex").map_or_else(summary, Ok)?,
    );
    if let Some((name, bytes)) = contents.attached_statement(Target::Kattis) {
        package.add(format!("attachments/{name}"), bytes);
    }
    if let Some(kit) = contents.task.kit {
        package.add(
            "input_validators/validate.cpp",
            contents.fill(kit.kattis_validator, context! {})?,
        );
        package.add_all("attachments/", contents.grader("cpp"));
    } else {
        adapter::add_kattis_validators(&mut package, contents)?;
        adapter::add_kattis_checker(&mut package, contents)?;
    }
    package.add_all("attachments/", contents.headers());
    for language in ["c", "cpp"] {
        if let Some(grader) = contents.grader(language) {
            package.add_all(&format!("include/{language}/"), contents.headers().chain([grader]));
        }
    }
    for solution in &contents.solutions {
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
fn add_data(package: &mut Package, contents: &Contents) {
    let total: Points = contents.groups.iter().map(|group| group.subtask.points).sum();
    let mut configure = |folder: &str, on_reject: &str, flags: &str, most: Points, more: &str| {
        let yaml =
            format!("on_reject: {on_reject}\ngrader_flags: {flags}\nrange: 0 {most}\n{more}");
        package.add(format!("{folder}/testdata.yaml"), yaml);
    };
    configure("data", "continue", "ignore_sample", total, "");
    // A checker's scores are from 0 to 1, so a grader of ours has to multiply them by the points.
    let scoring = |points: Points, flags: &str| match contents.has_partial_scores() {
        true => (format!("'{points}'"), "grading: custom\n".into()),
        false => (flags.into(), format!("accept_score: {points}\n")),
    };
    let (flags, more) = scoring(Points::ZERO, "first_error");
    configure("data/sample", "continue", &flags, Points::ZERO, &more);
    configure("data/secret", "continue", "sum first_error accept_if_any_accepted", total, "");
    let width = contents.groups.len().to_string().len();
    let folder = |number: usize| format!("data/secret/subtask{number:0width$}");
    for (group, number) in contents.groups.iter().zip(1..) {
        let points = group.subtask.points;
        let (flags, more) = scoring(points, "min");
        let more = format!("{more}input_validator_flags: subtask{number}\n");
        configure(&folder(number), "break", &flags, points, &more);
    }

    let mut stored = HashMap::new();
    for ([input, answer], number) in contents.samples.iter().zip(1..) {
        let stem = format!("data/sample/{number}");
        package.add(format!("{stem}.in"), input.clone());
        package.add(format!("{stem}.ans"), answer.clone());
        stored.insert(hash_bytes(input), stem);
    }
    for (group, number) in contents.groups.iter().zip(1..) {
        for (test, name) in group.tests.iter().map(|&index| contents.test(index)) {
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
fn uuid(contents: &Contents) -> String {
    let hex = Key::default().add(contents.suite.hash()).add([contents.has_grader().into()]).hex();
    format!("{}-{}-8{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

pub fn next_step(contents: &Contents, folder: &Path) -> String {
    let seconds = contents.seconds();
    format!(
        "Check it with: verifyproblem -t {seconds} {}\n\
         Kattis derives its time limit from the accepted submissions; {seconds} s is in .timelimit.",
        shell_path(folder)
    )
}
