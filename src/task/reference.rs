//! The answer to an input that comes without one.

use std::path::Path;

use super::{Answer, Call, Job, Jury, Reuse, Stdin, Task, TaskProgram, TestSpec};
use crate::error::{Error, Result};
use crate::input::Input;

impl Jury {
    /// The answer to a valid input that is `like` this test. In a dialogue, it is what the
    /// interactor writes for a checker.
    pub fn answer(&self, input: &Input, like: &TestSpec, reuse: Reuse) -> Result<Vec<u8>> {
        if let Some(answer) = input.answer.get() {
            return Ok(answer.clone());
        }
        let answer = match (self.call_of(Job::Reference), self.task.why_no_answers()) {
            (Some(call), _) => self.run_reference(&call, input, like, reuse)?,
            (None, Some(lack)) => {
                return Err(Error::Unusable(format!("it has no answer, as {lack}")));
            }
            (None, None) => input.proved_answer()?.unwrap_or_default(),
        };
        Ok(input.answer.get_or_init(|| answer).clone())
    }

    /// Compiles the programs that validate and answer new inputs which are `like` this test.
    pub fn prepare_for(&self, like: &TestSpec) -> Result<()> {
        let reference = self.call_of(Job::Reference);
        let mut calls = self.task.validators_of(like).into_iter().chain(&reference);
        calls.try_for_each(|call| self.build(call.job, &call.program))
    }

    fn run_reference(
        &self,
        call: &Call,
        input: &Input,
        like: &TestSpec,
        reuse: Reuse,
    ) -> Result<Vec<u8>> {
        let Task { interactor, file_names, config, .. } = &self.task;
        let (reference, stdin) = (self.program(call.job, &call.program)?, Stdin::Input(input));
        let answer = if interactor.is_some() {
            let (file, no_answer) = (self.file_of(input)?, Answer::new(Vec::new(), like));
            let play = |request| {
                let played = self.interact(&request, file, &no_answer, || reuse.is_wanted())?;
                played.ok_or(Error::Interrupted)?.of_reference(&reference)
            };
            // The interactor's arguments are no part of the reference's key.
            let reuse = if like.checker_args.is_empty() { reuse } else { Reuse::Fresh };
            self.run_with(call, stdin, reuse, play, |_, outcome| Ok(outcome.stdout))?
        } else {
            self.run(call, stdin, reuse, TaskProgram::printed)?
        };
        let cause = match &file_names.output {
            // Otherwise every submission that prints its answer would match this empty one.
            Some(file) if file_names.required && answer.is_empty() => {
                format!("the reference writes nothing to {file}")
            }
            _ if answer.len() as u64 > config.limits.output.bytes() => format!(
                "{} prints more than contestants may; raise `output` under [limits] from {}",
                reference.title, config.limits.output
            ),
            _ => return Ok(answer),
        };
        Err(Error::TaskProgram(cause))
    }

    /// Fails if the checker gives the reference's own `answer` no more than this `score`. An output
    /// with that score then shows a fault of the task's, and not of the program that printed it.
    pub fn check_own_answer(&self, input: &Path, answer: &Answer, score: f64) -> Result<()> {
        let Some(checker) = self.program_for(Job::Checker)? else { return Ok(()) };
        let own = self.check(input, answer, &answer.bytes()?)?;
        if own.score > score {
            return Ok(());
        }
        Err(Error::TaskProgram(format!(
            "{} gives the reference's own answer the score {}: {}",
            checker.title, own.score, own.message
        )))
    }
}
