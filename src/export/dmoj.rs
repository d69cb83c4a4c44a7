//! A problem folder for the DMOJ judge.

use std::collections::BTreeSet;
use std::path::Path;

use minijinja::{Value, context};

use super::contents::Group;
use super::statement::{self, Statement};
use super::{Contents, Package, Target, adapter, validator};
use crate::error::{Error, Result};
use crate::text::names::shell_path;

pub fn package(contents: &Contents) -> Result<Package> {
    let mut package = Package::default();
    let stem = |index| format!("tests/{}", contents.test(index).1);
    for (index, test) in contents.suite.tests.iter().enumerate() {
        package.add_test(format!("{}.in", stem(index)), format!("{}.out", stem(index)), test);
    }
    let batches = contents.groups.iter().enumerate().map(|(place, group)| {
        // A batch takes over only the failure of those that it depends on, not a partial score.
        let earlier = if contents.has_partial_scores() { 0 } else { place };
        let (dependencies, tests) = batch(group, &contents.groups[..earlier]);
        context! {
            points => group.subtask.points.to_string(),
            dependencies => Value::from_iter(dependencies),
            stems => Value::from_iter(tests.into_iter().map(stem)),
        }
    });
    let has_checker = adapter::add_dmoj_checker(&mut package, contents)?;
    validator::add(&mut package, contents, "validate.py", [0, 1]);
    let [entry, header] = add_grader(&mut package, contents)?.unwrap_or_default();
    let values = context! { batches => Value::from_iter(batches), has_checker, entry, header };
    package.add("init.yml", contents.fill(include_str!("../../export/dmoj/init.yml"), values)?);
    let parts = statement::Parts { standalone: true, pascal: false };
    let summary = || Statement::new(contents, parts).map(|it| it.markdown().into());
    package.add("statement.md", contents.own_statement("md").map_or_else(summary, Ok)?);
    if let Some((name, bytes)) = contents.attached_statement(Target::Dmoj) {
        package.add(name, bytes);
    }
    for solution in &contents.solutions {
        let path = format!("solutions/{}/{}", solution.kind.folder(), solution.file_name);
        package.add(path, solution.source.as_str());
    }
    Ok(package)
}

/// DMOJ builds one grader and one header with C and C++ alike. Returns their names.
fn add_grader<'a>(package: &mut Package, contents: &'a Contents) -> Result<Option<[&'a str; 2]>> {
    let grader = match (contents.grader("c"), contents.grader("cpp")) {
        (Some(c), Some(cpp)) if c.1 == cpp.1 => c,
        (_, Some(grader)) | (Some(grader), _) => grader,
        (None, None) => return Ok(None),
    };
    let is_plain =
        |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    match contents.headers().collect::<Vec<_>>()[..] {
        [header] if is_plain(&header.0) => {
            package.add_all("", [grader, header]);
            Ok(Some([&grader.0, &header.0]))
        }
        _ => Err(Error::Unusable(
            "DMOJ takes graders only with exactly one header, of a plain name".into(),
        )),
    }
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

pub fn next_step(contents: &Contents, folder: &Path) -> String {
    let languages = if contents.has_grader() { "; allow only C and C++" } else { "" };
    format!(
        "Copy {} into the judge's problem storage. On the site, add a problem with the folder's \
         name as its code, statement.md as its text, {} s, {} KB and partial points{languages}.",
        shell_path(folder),
        contents.seconds(),
        contents.limits.memory.kib()
    )
}
