//! The answer to an input that comes without one.

use std::path::Path;

use super::{Answer, Call, Job, Jury, Recording, Reuse, Stdin, Task, TaskProgram, TestSpec};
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

    /// What each process of the reference sends to the interactor on this input. It is empty if the
    /// task has no reference.
    pub fn words_of_reference(&self, input: &Path, answer: &Answer) -> Result<Vec<Vec<u8>>> {
        let Some(call) = self.call_of(Job::Reference) else { return Ok(Vec::new()) };
        let request = self.request(&call, Stdin::Nothing)?;
        let played = self.interact(&request, input, answer, Recording::Always, || true)?;
        Ok(played.ok_or(Error::Interrupted)?.conversation.sent)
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
                let play = |recording| {
                    let wanted = || reuse.is_wanted();
                    let played = self.interact(&request, file, &no_answer, recording, wanted)?;
                    played.ok_or(Error::Interrupted)
                };
                let mut played = play(Recording::IfNeeded)?;
                if !played.is_perfect() && played.conversation.transcript.is_empty() {
                    // A repeat that fails too explains itself better than a mixture of the two.
                    let repeat = play(Recording::Always)?;
                    if !repeat.is_perfect() {
                        played = repeat;
                    }
                }
                played.of_reference(&reference)
            };
            // The interactor's arguments are no part of the reference's key.
            let reuse = if like.checker_args.is_empty() { reuse } else { Reuse::Fresh };
            self.run_with(call, stdin, reuse, play, |_, outcome| Ok(outcome.stdout))?
        } else {
            let printed = self.run(call, stdin, reuse, TaskProgram::printed);
            printed.map_err(|error| match (error, reference.source.grader()) {
                (Error::TaskProgram(cause), Some(grader)) => Error::TaskProgram(format!(
                    "{cause}\nIt was taken as a function for {grader}. A reference that is a \
                     complete program must not define what the grader calls."
                )),
                (error, _) => error,
            })?
        };
        let cause = match &file_names.output {
            // Otherwise every submission that prints its answer would match this empty one.
            Some(file) if file_names.required && answer.is_empty() => {
                format!("the reference writes nothing to {file}")
            }
            _ if reference.source.is_guessed_whole()
                && interactor.is_none()
                && answer.is_empty() =>
            {
                format!(
                    "{} was taken for a complete program, but prints nothing; if it is for the grader, \
                 it has to define what the grader calls",
                    reference.title
                )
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
