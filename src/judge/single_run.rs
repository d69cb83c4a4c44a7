//! One program on one input of the user's choice, with all that it printed.

use super::Evaluator;
use crate::config::Variables;
use crate::error::{Error, Result};
use crate::input::{Input, Layout};
use crate::language::Source;
use crate::results::{Evidence, TestResult, Verdict};
use crate::sandbox::Role;
use crate::task::{Answer, Jury, Reuse, TestSpec};
use crate::text::with_plain_lines;

/// An input that is not one of the suite's tests.
pub struct OwnInput {
    pub input: Input,
    pub variables: Variables,
    pub answer: Result<Answer, NoAnswer>,
    /// How it is treated, given its subtasks.
    pub like: TestSpec,
}

pub struct NoAnswer {
    /// Like `the input is not valid: …`.
    pub cause: String,
    /// Whether that is a mistake in the input.
    pub is_fault: bool,
}

impl OwnInput {
    /// A valid one gets the task's exact layout. Any other is run as it was `typed`.
    pub fn new(typed: Vec<u8>, jury: &Jury) -> Result<Self> {
        let task = &jury.task;
        let (input, examined) = match task.read(&typed[..], Layout::Any) {
            Ok(input) => {
                let examined = jury.examine(&input, &task.own_input(&[]), Reuse::Fresh);
                (input, examined)
            }
            Err(cause) => (Input::text(with_plain_lines(typed)), Ok(Err(cause))),
        };
        let lacking = |cause: String| Err(NoAnswer { cause, is_fault: false });
        let (mut variables, mut like) = Default::default();
        let answer = match (examined, task.why_no_answers()) {
            (Ok(Err(cause)), _) => {
                Err(NoAnswer { cause: format!("the input is not valid: {cause}"), is_fault: true })
            }
            // A published task's validators may need a tool that this machine lacks.
            (Err(error), _) if task.has_fixed_tests() && error.is_of_a_program() => {
                lacking(error.to_string())
            }
            (Err(error), _) => return Err(error),
            (Ok(Ok(facts)), lack) => {
                (variables, like) = (facts.variables, task.own_input(&facts.subtasks));
                match lack.map_or_else(|| Ok(jury.answer(&input, &like, Reuse::Fresh)), Err) {
                    Err(lack) => lacking(lack),
                    Ok(Err(error)) if error.is_of_a_program() => lacking(error.to_string()),
                    Ok(answer) => Ok(Answer::new(answer?, &like)),
                }
            }
        };
        Ok(Self { input, variables, answer, like })
    }
}

pub struct SingleRun {
    /// Without an answer, it is SKIPPED unless the program failed by itself.
    pub result: TestResult,
    /// With the whole of the output and of the answer.
    pub evidence: Evidence,
}

impl SingleRun {
    pub fn new(evaluator: &Evaluator) -> Result<Self> {
        let runner = &mut evaluator.jury.builder()?.sandbox.runner(Role::Contestant);
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut evaluation = evaluator.run(runner, || true)?.ok_or(Error::Interrupted)?;
        if evaluation.verdict.is_failure() {
            evaluator.name_failed_open(runner, &mut evaluation, || true)?;
        }
        let judged = (evaluation.verdict, evaluation.grade.message.as_str());
        evaluator.record_dialogue(&mut evaluation.transcript, judged)?;
        let (outcome, transcript) = (evaluation.outcome.clone(), evaluation.transcript.clone());
        let result = evaluation.into_result(evaluator.answer)?;
        let got = text(&outcome.stdout);
        let why = match result.verdict {
            Verdict::WrongAnswer => {
                let input = evaluator.jury.read_file(evaluator.input, Layout::Exact)?;
                input.is_small().then(|| input.why_not(&got)).transpose()?.flatten()
            }
            _ => None,
        };
        let evidence = Evidence {
            expected: text(&evaluator.answer.bytes()?),
            stderr: evaluator.runnable.with_real_names(&text(&outcome.stderr)),
            why: why.unwrap_or_default(),
            got,
            transcript,
            ..Evidence::default()
        };
        Ok(Self { result, evidence })
    }

    pub fn diagnose(&mut self, evaluator: &Evaluator, source: &Source) -> Result<()> {
        let runner = &mut evaluator.jury.builder()?.sandbox.runner(Role::Contestant);
        self.evidence.diagnosis = evaluator.diagnose(source, runner);
        Ok(())
    }
}
