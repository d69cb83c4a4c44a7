//! Building and judging the solutions that `check` holds to their expectations.

use std::path::PathBuf;

use super::Checked;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::judge::Judge;
use crate::language::Choice;
use crate::results::Submission;
use crate::suite::{Progress, in_parallel};
use crate::task::{Declared, Expectation, Job, Jury, SOLUTIONS, Solutions, Task};
use crate::text::printable_line;

/// What is expected of each solution that can be run.
pub fn expectations(solutions: &Solutions, task: &Task) -> Result<Vec<Expectation>> {
    if solutions.are_shipped && task.config.subtasks.len() != Config::shipped()?.subtasks.len() {
        return Err(Error::Unusable(format!(
            "the built-in solutions expect the built-in subtasks; name your own, or edit those \
             that `robojudge init` writes to {SOLUTIONS}/"
        )));
    }
    solutions.runnable.iter().map(|solution| solution.expected(task)).collect()
}

/// Compiles the `solutions` and the task's own programs side by side, so that no later step keeps a
/// core waiting for one compiler. Whatever does not compile is reported by the step that needs it.
pub fn build_all(
    solutions: &[Declared],
    jury: &Jury,
    jobs: usize,
    progress: Progress,
) -> Result<()> {
    let (builder, like) = (jury.builder()?, jury.task.own_input(&[]));
    let own = jury.programs_to_build(jury.task.validators_of(&like).into_iter().cloned());
    let mut programs: Vec<_> = own.into_iter().map(|(job, path)| (Some(job), path)).collect();
    programs.extend(solutions.iter().map(|solution| (None, solution.path.clone())));
    builder.expect_sources(solutions.len());
    let build = |(job, path): &(Option<Job>, PathBuf)| {
        let _ = match job {
            Some(job) => jury.build(*job, path),
            None => builder
                .inspect(path, &Choice::default())
                .and_then(|it| builder.build(&it).map(drop)),
        };
        Ok(())
    };
    in_parallel(&programs, jury, jobs, progress, build).map(drop)
}

/// The `solutions` that were finished, in order, and the error that kept any others from finishing.
pub fn judge_all(
    judge: &Judge,
    solutions: &[Declared],
    expectations: &[Expectation],
    progress: Progress,
) -> (Vec<Checked>, Result<()>) {
    let is_whole = judge.suite.subtasks.len() == judge.jury.task.config.subtasks.len();
    let paths: Vec<_> = solutions.iter().map(|solution| solution.path.clone()).collect();
    let (results, ended) = judge.results(&paths, progress);
    let checked = results.into_iter().map(|(index, result)| {
        let expectation = expectations[index].clone();
        Checked {
            expectation: if is_whole { expectation } else { expectation.for_a_part() },
            result: Submission { name: printable_line(&solutions[index].name), ..result },
        }
    });
    (checked.collect(), ended)
}
