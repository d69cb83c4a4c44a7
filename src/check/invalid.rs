//! Validating the tests that a judge takes as they are listed.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::judge::Judge;
use crate::suite::{Progress, Test, in_parallel};
use crate::task::{Call, Job, Reuse, Stdin};
use crate::text::first_few;

const MAX_INVALID_SHOWN: usize = 20;

/// A line for each test of the suite that a validator or the description rejects,
/// and for each validator that is broken.
pub fn invalid_tests(judge: &Judge, progress: Progress) -> Result<Vec<String>> {
    let Judge { suite, jury, jobs, .. } = *judge;
    let as_line = |result: Result<Option<String>>| match result {
        Err(error) if error.is_of_a_program() => {
            Ok(Some(error.to_string().lines().take(3).collect::<Vec<_>>().join(" ")))
        }
        other => other,
    };
    let described = jury.task.model.described();
    let has_rules = |test: &&Test| {
        !test.spec.validators.is_empty() || described.is_some() && !test.spec.is_examined
    };
    let listed: Vec<_> = suite.tests.iter().filter(has_rules).collect();
    let calls = listed.iter().flat_map(|test| &test.spec.validators);
    let programs = Vec::from_iter(calls.map(|call| &call.program).collect::<BTreeSet<_>>());
    let faults = in_parallel(&programs, jury, jobs, &|_| {}, |path| {
        as_line(jury.build(Job::Validator, path).map(|()| None))
    })?;
    let is_sound =
        |call: &&Call| programs.binary_search(&&call.program).is_ok_and(|at| faults[at].is_none());
    let rejections = in_parallel(&listed, jury, jobs, progress, |test| {
        let calls: Vec<_> = test.spec.validators.iter().filter(is_sound).cloned().collect();
        let input = Stdin::File(&test.input, &test.hash);
        let mut said = as_line(jury.objection(&calls, input, &[], Reuse::Cached))?;
        if let (None, Some(described)) = (&said, described) {
            said =
                described.description.examine(&test.read(jury)?.bytes()).map_or_else(Some, |fit| {
                    let refusal =
                        |id| Some(format!("it is not in subtask {id}: {}", fit.refusals.get(id)?));
                    test.subtasks.iter().find_map(refusal)
                });
        }
        Ok(said.map(|said| format!("{}: {said}", test.name)))
    })?;
    let lines = faults.iter().cloned().chain(rejections).flatten().collect();
    Ok(first_few(lines, MAX_INVALID_SHOWN, "more test"))
}
