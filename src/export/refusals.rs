//! What cannot be exported, because the other judge would give other scores.

use super::Target;
use crate::config::Combining;
use crate::error::{Error, Result};
use crate::language::Graders;
use crate::task::{Job, Scoring, Task};

impl Target {
    /// Fails if this target could not score the task as we do.
    pub fn check_task(self, task: &Task) -> Result<()> {
        let has_checker = task.program(Job::Checker).is_some();
        let multiplies = task.config.subtasks.iter().any(|it| it.combining == Combining::Product);
        let has_own_scoring = matches!(
            &task.scoring,
            Scoring::Groups { root, is_pass_fail: false, .. } if !root.is_all_or_nothing(has_checker)
        );
        let names = &task.file_names;
        let cause = if task.interactor.is_some() {
            "an interactive task cannot be exported; only batch tasks can".into()
        } else if let Some(cause) = task.why_flags_are_assumed() {
            format!("{cause}, which cannot be exported")
        } else if has_own_scoring {
            "this task cannot be exported, as its groups do more than give each subtask all its \
             points or none"
                .into()
        } else if multiplies && has_checker {
            "a task that multiplies its checker's scores cannot be exported".into()
        } else if matches!(&task.graders, Graders::Included(files) if !files.is_empty()) {
            "a task with code in include/ cannot be exported".into()
        } else if self != Self::Cms
            && let Some(file) = names.input.as_ref().or(names.output.as_ref())
            && names.required
        {
            format!(
                "this task's programs use the file {file}, and {self} has only the standard streams"
            )
        } else {
            return Ok(());
        };
        Err(Error::Unusable(cause))
    }
}
