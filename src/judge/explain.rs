//! What is added to a failure once its submission is judged.

use std::path::Path;

use crate::error::Result;
use crate::results::{Submission, Verdict};
use crate::suite::{Suite, Test};
use crate::task::{Job, Jury};
use crate::text::names::{shell_path, shell_word};
use crate::text::units::counted;

/// Adds to each failure why its answer is wrong, and the commands that repeat, shrink and save it.
/// `options` are the words of the call that these commands need too.
pub fn explain_failures(
    submission: &mut Submission,
    path: &Path,
    suite: &Suite,
    jury: &Jury,
    options: &[String],
) -> Result<()> {
    // On a single test that it fails, a source would not be taken for its fallback language.
    let build = &submission.build;
    let other = build.fallback.iter().filter(|fallback| fallback.to == build.language);
    let other = other.map(|fallback| format!("--language {}", shell_word(&fallback.to)));
    let options = &[options, &other.collect::<Vec<_>>()].concat();
    for result in &mut submission.tests {
        let Some(evidence) = &mut result.evidence else { continue };
        let Some(test) = suite.test(&result.name) else { continue };
        evidence.unseeded = !test.spec.is_seeded;
        let start = format!("{} --test {}", shell_path(path), shell_word(&test.name));
        let words = [&[start][..], options].concat().join(" ");
        evidence.repeat = format!("robojudge judge {words}");
        if !test.is_small() {
            let bytes = counted(test.input.metadata().map_or(0, |about| about.len()), "byte");
            let sizes = (!test.variables.is_empty()).then(|| jury.task.describe(&test.variables));
            evidence.sizes = sizes.map_or(bytes.clone(), |sizes| format!("{sizes}; {bytes}"));
            let file = format!("{}.in", test.name.replace('/', "-"));
            evidence.save = format!("robojudge run {words} --save {}", shell_path(file.as_ref()));
        }
        if matches!(result.verdict, Verdict::WrongAnswer | Verdict::RuntimeError)
            && jury.task.why_no_new_inputs(&test.spec).is_none()
        {
            evidence.shrink = format!("robojudge stress {words}");
        }
        if result.verdict == Verdict::WrongAnswer {
            evidence.why = why_wrong(test, &evidence.got, jury)?.unwrap_or_default();
        }
    }
    Ok(())
}

fn why_wrong(test: &Test, output: &str, jury: &Jury) -> Result<Option<String>> {
    // An answer that came with its test need not be a right output itself.
    if test.spec.answer.is_none() && jury.task.program(Job::Checker).is_some() {
        let own = jury.check(&test.input, &test.answer, &test.answer.bytes()?);
        let doubt = "The checker does not accept the reference's answer either, so the task may be at \
                     fault; `robojudge check` says more.";
        return Ok(own.is_ok_and(|grade| grade.score == 0.0).then(|| doubt.into()));
    }
    test.read_if_small(jury)?.map_or(Ok(None), |input| input.why_not(output))
}
