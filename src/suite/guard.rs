//! Keeps a slip on the command line, like `--output class/*`, from destroying someone's work.

use std::path::{Path, PathBuf};

use super::{find_tests, recipe};
use crate::config;
use crate::error::{Error, Result};
use crate::language::{self, Graders};
use crate::store::is_same_file;
use crate::task::{Task, TestSpec};
use crate::text::names::is_header;

/// Fails if `target` is a program, a configuration, a recipe or its input, or one of `tests`.
pub fn check_target(target: &Path, task: &Task, tests: Option<&Path>) -> Result<()> {
    let config = &task.config;
    if target.exists() {
        task.origin.check_outside(target)?;
    }
    if !target.is_file() {
        return Ok(());
    }
    let is_target = |file: &Path| is_same_file(file, target);
    let is_among =
        |specs: Vec<TestSpec>| specs.iter().flat_map(TestSpec::files).any(|it| is_target(it));
    let is_test = |folder| find_tests(folder).is_ok_and(|(specs, _)| is_among(specs));
    let is_ingredient = || recipe::add_tests(Vec::new(), task).is_ok_and(is_among);
    let what = if language::is_submission(config, target) || is_header(target) {
        "a program or its source"
    } else if target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
        || config.file.as_deref().is_some_and(is_target)
    {
        "a configuration or a recipe"
    } else if tests.is_some_and(is_test) {
        "part of a test"
    } else if task.statement.as_deref().is_some_and(is_target)
        || matches!(&task.graders, Graders::Files(it) if is_same_file(&it.folder, &target.with_file_name(".")))
    {
        "part of the task"
    } else if is_ingredient() {
        "read by a recipe"
    } else {
        return Ok(());
    };
    Err(Error::in_file(target, format!("this is {what}, so it stays; choose another name")))
}

/// Where a command writes the file or folder with this `name` if the user has `chosen` no place.
/// Fails if that is inside a package, or among the files of another task.
pub fn default_target(chosen: Option<&Path>, name: &str, task: &Task) -> Result<PathBuf> {
    let target = chosen.map_or_else(|| task.root().join(name), Path::to_owned);
    task.origin.check_outside(&target)?;
    if chosen.is_none() && task.has_fixed_tests() && task.root().join(config::FILE_NAME).exists() {
        let cause =
            "this belongs to the task of the judge.toml beside it; choose a place with --out";
        return Err(Error::in_file(&target, cause));
    }
    Ok(target)
}
