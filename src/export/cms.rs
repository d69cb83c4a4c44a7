//! A task for the `italy_yaml` loader of CMS.

use std::path::Path;

use minijinja::{Value, context};

use super::statement::{self, Statement};
use super::{Contents, Package, Target, adapter, validator};
use crate::error::Result;
use crate::text::names::shell_path;
use crate::text::printable_line;
use crate::text::test_names::codename;

pub fn package(contents: &Contents) -> Result<Package> {
    let mut package = Package::default();
    let mut names = String::new();
    for (index, test) in contents.suite.tests.iter().enumerate() {
        let (input, answer) =
            (format!("input/input{index}.txt"), format!("output/output{index}.txt"));
        package.add_test(input, answer, test);
        names += &format!("{} {}\n", codename(index), printable_line(&test.name));
    }
    package.add("tests.txt", names);

    let groups = contents.groups.iter().map(|group| {
        let codenames = Value::from_iter(group.tests.iter().copied().map(codename));
        context! { points => group.subtask.points.to_string(), codenames }
    });
    let has_fractions =
        contents.groups.iter().any(|group| group.subtask.points.get().fract() != 0.0);
    let files = &contents.task.file_names;
    // JSON's strings are YAML's too.
    let required = |name: &Option<String>| {
        serde_json::Value::from(if files.required { name.as_deref().unwrap_or("") } else { "" })
            .to_string()
    };
    let values = context! {
        tests => contents.suite.tests.len(),
        groups => Value::from_iter(groups),
        partial => contents.has_partial_scores() || has_fractions,
        infile => required(&files.input),
        outfile => required(&files.output),
    };
    package.add("task.yaml", contents.fill(include_str!("../../export/cms/task.yaml"), values)?);
    let parts = statement::Parts { standalone: true, pascal: true };
    let pdf = contents
        .own_statement("pdf")
        .map_or_else(|| Statement::new(contents, parts).map(|it| it.pdf()), Ok)?;
    package.add("statement/statement.pdf", pdf);
    // Contestants can download what is in att/.
    for ([input, answer], number) in contents.samples.iter().zip(1..) {
        package.add(format!("att/sample{number}.in"), input.clone());
        package.add(format!("att/sample{number}.out"), answer.clone());
    }
    if let Some((name, bytes)) = contents.attached_statement(Target::Cms) {
        package.add(format!("att/{name}"), bytes);
    }
    package.add_all("sol/", &contents.graders);
    // A task's own graders may hold secrets.
    match contents.task.kit {
        Some(_) => package.add_all("att/", &contents.graders),
        None => package.add_all("att/", contents.headers()),
    }
    validator::add(&mut package, contents, "validate.py", [0, 1]);
    adapter::add_cms_checker(&mut package, contents)?;
    for solution in &contents.solutions {
        let path = format!("sol/{}/{}", solution.kind.folder(), solution.file_name);
        package.add(path, solution.source.as_str());
    }
    Ok(package)
}

pub fn next_step(contents: &Contents, folder: &Path) -> String {
    let languages = match (contents.has_grader(), contents.task.kit) {
        (false, _) => "",
        (true, Some(_)) => "\nAllow only C, C++ and Pascal in the contest.",
        (true, None) => "\nAllow only the languages of sol/grader.* in the contest.",
    };
    format!("Import it with: cmsImportTask -L italy_yaml {}{languages}", shell_path(folder))
}
