//! Keeps a slip on the command line, like `--output class/*`, from destroying someone's work.

use std::path::Path;

use super::{Recipes, find_tests};
use crate::error::{Error, Result};
use crate::language::{self, Graders};
use crate::store::is_same_file;
use crate::task::Task;
use crate::text::names::is_header;

/// Fails if `target` is a program, a configuration, a recipe or its input, or one of `tests`.
pub fn check_target(target: &Path, task: &Task, tests: Option<&Path>) -> Result<()> {
    let config = &task.config;
    if task.package.as_ref().is_some_and(|package| package.has_file(target)) {
        return Err(Error::in_file(
            target,
            "this is part of the package, so it stays; choose another name",
        ));
    }
    if !target.is_file() {
        return Ok(());
    }
    let is_target = |file: &Path| is_same_file(file, target);
    let is_test = |folder| {
        find_tests(folder).is_ok_and(|found| found.files().any(|file| is_target(file.as_path())))
    };
    let is_ingredient = || {
        Recipes::load(task).is_ok_and(|all| all.ingredients().iter().any(|file| is_target(file)))
    };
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
