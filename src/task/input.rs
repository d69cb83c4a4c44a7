//! One input of any task, in memory.

use std::borrow::Cow;
use std::io::Read;
use std::sync::OnceLock;

use tempfile::TempPath;

use super::Task;
use super::robots::{self, Instance, Proved};
use crate::error::Result;
use crate::results::Preview;
use crate::store::hash_bytes;
use crate::text::with_plain_lines;

pub use robots::Layout;

/// Up to this size, an input is printed or written into a recipe instead of being saved.
const MAX_SHOWN_SIZE: u64 = 200;

pub struct Input(pub(super) Form);

pub(super) enum Form {
    Instance(Instance),
    Text(Vec<u8>, Known),
}

/// What has been made for an input so far, so that it is made only once.
#[derive(Default)]
pub(super) struct Known {
    pub file: OnceLock<Result<TempPath>>,
    pub answer: OnceLock<Vec<u8>>,
}

pub(super) fn size_of_text(bytes: u64) -> u64 {
    bytes.div_ceil(4)
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        Self(Form::Instance(instance))
    }
}

impl Task {
    /// What [`Input::scale`] counts.
    pub fn unit(&self) -> &'static str {
        if self.built_in.is_some() { "toy" } else { "byte" }
    }

    /// Reads an input. Only the built-in task validates it as well.
    pub fn read(&self, source: impl Read, layout: Layout) -> Result<Input, String> {
        if self.built_in.is_some() {
            return Instance::read_as(source, layout)
                .map(Input::from)
                .map_err(|cause| cause.to_string());
        }
        let (mut bytes, most) = (Vec::new(), self.config.task_limits.output);
        source.take(most.bytes() + 1).read_to_end(&mut bytes).map_err(|cause| cause.to_string())?;
        if bytes.len() as u64 > most.bytes() {
            return Err(format!(
                "an input may not exceed {most}, the `output` under [task_limits]"
            ));
        }
        Ok(Input::text(if layout == Layout::Any { with_plain_lines(bytes) } else { bytes }))
    }
}

impl Input {
    pub(super) fn text(bytes: Vec<u8>) -> Self {
        Self(Form::Text(bytes, Known::default()))
    }

    pub(super) fn instance(&self) -> Option<&Instance> {
        match &self.0 {
            Form::Instance(instance) => Some(instance),
            Form::Text(..) => None,
        }
    }

    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match &self.0 {
            Form::Instance(instance) => instance.to_bytes().into(),
            Form::Text(bytes, _) => bytes.into(),
        }
    }

    /// As [`Task::size`].
    pub fn size(&self) -> u64 {
        match &self.0 {
            Form::Instance(instance) => instance.sizes().size().into(),
            Form::Text(bytes, _) => size_of_text(bytes.len() as u64),
        }
    }

    /// How large it is as the task's users would say it: a number of [`Task::unit`]s.
    pub fn scale(&self) -> u64 {
        match &self.0 {
            Form::Instance(instance) => instance.sizes().toys.into(),
            Form::Text(bytes, _) => bytes.len() as u64,
        }
    }

    pub fn is_small(&self) -> bool {
        self.size() <= MAX_SHOWN_SIZE
    }

    /// A name for it as a test that a search has found.
    pub fn found_name(&self) -> String {
        format!("found-{}", &hash_bytes(&self.bytes())[..8])
    }

    /// A line of a recipe that makes it, if it is small and the task has a way to write it out.
    pub fn as_recipe(&self) -> Option<String> {
        self.instance().filter(|_| self.is_small()).map(Instance::as_pattern)
    }

    /// The answer and the reason for it.
    pub fn explanation(&self) -> Result<Option<String>> {
        Ok(self.proved()?.map(|proved| proved.explanation()))
    }

    /// Why the answer is not `claim`.
    pub fn why_not(&self, claim: &str) -> Result<Option<String>> {
        Ok(self.proved()?.and_then(|proved| proved.why_not(claim)))
    }

    /// As a report shows it.
    pub fn preview(&self) -> Result<Preview> {
        let input = String::from_utf8_lossy(&self.bytes()).into_owned();
        let (reason, figure) =
            self.proved()?.map(|it| (it.reason(), it.figure())).unwrap_or_default();
        Ok(Preview { input, reason, figure })
    }

    /// Each pair of phrases that describe its shape.
    pub fn feature_pairs(&self) -> Result<Vec<[&'static str; 2]>> {
        Ok(self.proved()?.map(|proved| proved.feature_pairs()).unwrap_or_default())
    }

    fn proved(&self) -> Result<Option<Proved<'_>>> {
        self.instance().map(Proved::new).transpose()
    }
}
