//! The answers: proved for the built-in task, and for any other from its reference.

use super::input::Form;
use super::jury::Machinery;
use super::robots::Proved;
use super::{Answer, Input, Jury, Reuse, Task};
use crate::error::{Error, Result};
use crate::sandbox::{Request, Role};

impl Jury {
    /// The answer to a valid input. In a dialogue, it is what the interactor writes for a checker.
    pub fn answer(&self, input: &Input, reuse: Reuse) -> Result<Vec<u8>> {
        let (bytes, known) = match &input.0 {
            Form::Instance(instance) => {
                return Ok(format!("{}\n", Proved::new(instance)?.answer()).into());
            }
            Form::Text(bytes, known) => (bytes, known),
        };
        if let Some(answer) = known.answer.get() {
            return Ok(answer.clone());
        }
        let Task { interactor, checker, file_names, config, .. } = &self.task;
        let Some(reference) = self.reference()? else {
            return match checker {
                None => Ok(Vec::new()),
                Some(_) => Err(Error::Unusable(
                    "it has no answer; name a `reference` under [task] to give the answers".into(),
                )),
            };
        };
        let key = || Ok(self.answer_key()?.add(bytes).clone());
        let answer = self.step(reuse, key, || {
            let Machinery { builder, runners, .. } = self.machinery()?;
            let (input, request) =
                (self.file_of(bytes, known)?, reference.request(builder, &[""; 0])?);
            if interactor.is_some() {
                let no_answer = Answer::Bytes(Vec::new());
                let played = self.interact(&request, input, &no_answer, || reuse.is_wanted())?;
                return played.ok_or(Error::Interrupted)?.of_reference(&reference);
            }
            let request =
                Request { input: Some(input.into()), file_names: file_names.clone(), ..request };
            reference.printed(runners.run(Role::Contestant, &request, || reuse.is_wanted())?)
        })?;
        if answer.len() as u64 > config.limits.output.bytes() {
            return Err(Error::Unusable(format!(
                "{} prints more than contestants may; raise `output` under [limits] from {}",
                reference.title, config.limits.output
            )));
        }
        Ok(known.answer.get_or_init(|| answer).clone())
    }
}
