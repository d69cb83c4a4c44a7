//! A folder of other people's tests, which are found by their names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Manifest;
use crate::error::{Error, Result};
use crate::task::{Answers, Part, Task, TestSpec};
use crate::text::names::name_of;
use crate::text::test_names::{EXAMPLES, Pair, pairs};

/// The tests under `folder` apart from hidden ones, with their answer files as claims. Then the
/// files that are named like an answer and go with no input.
pub fn find_tests(folder: &Path) -> Result<(Vec<TestSpec>, Vec<PathBuf>)> {
    let about = std::fs::metadata(folder).map_err(|cause| Error::in_file(folder, cause))?;
    if !about.is_dir() {
        return Err(Error::in_file(folder, "not a folder of tests"));
    }
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    let (mut names, mut paths) = (Vec::new(), HashMap::new());
    for entry in walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.map_err(|cause| Error::walking(folder, &cause))?.into_path();
        if path.is_file() {
            let name = name_of(path.strip_prefix(folder).unwrap_or(&path));
            names.push(name.clone());
            paths.insert(name, path);
        }
    }
    let (mut found, strays) = pairs(&names);
    // Beside tests like `x.in`, a file like `7` or `x.in.2` is a leftover, unless such have answers.
    let has_numbered = found.iter().all(Pair::is_numbered)
        || found.iter().any(|pair| pair.is_numbered() && !pair.answers.is_empty());
    found.retain(|pair| has_numbered || !pair.is_numbered());
    if found.is_empty() {
        return Err(Error::in_file(
            folder,
            format!("no tests here: they are named like {EXAMPLES}"),
        ));
    }
    let paths_of = |names: &[&str]| names.iter().map(|name| paths[*name].clone()).collect();
    let specs = found.into_iter().map(|pair| TestSpec {
        name: pair.name,
        input: vec![Part::File(paths[pair.input].clone())],
        claimed_answers: paths_of(&pair.answers),
        is_examined: true,
        // `generate` leaves a manifest beside the tests that it has made from a seed.
        is_seeded: paths[pair.input].with_file_name(Manifest::FILE_NAME).exists(),
        ..TestSpec::default()
    });
    Ok((specs.collect(), paths_of(&strays)))
}

/// Like [`find_tests`], for a `task` to be judged on. An answer that it cannot check is believed.
pub fn tests_in(folder: &Path, task: &Task) -> Result<(Vec<TestSpec>, Vec<PathBuf>)> {
    let (mut specs, strays) = find_tests(folder)?;
    // An interactor's answer file is not an output, so nothing can vouch for it.
    if matches!(task.answers, Answers::GivenOnly) || task.interactor.is_some() {
        for spec in &mut specs {
            spec.answer = spec.claimed_answers.drain(..).next();
        }
    }
    Ok((specs, strays))
}
