//! What robojudge itself knows about a task's inputs.

use std::io::Read;

use super::{Gaps, Input, Layout, Sampler};
use crate::config::{Subtask, Variables};
use crate::error::Result;
use crate::robots::{self, Instance, Shape};
use crate::text::units::Size;
use crate::text::with_plain_lines;

#[derive(Clone, Copy)]
pub enum InputModel {
    /// Nothing: an input is any text, and only the task's validators can tell a valid one.
    Text,
    Robots,
}

impl InputModel {
    /// Whether it knows the layout and the bounds. If so, reading an input validates it, and the
    /// model has families of inputs, samplers and features.
    pub fn knows_structure(self) -> bool {
        !matches!(self, Self::Text)
    }

    /// Reads an input. Text of more than `most` bytes is refused.
    pub fn read(self, source: impl Read, layout: Layout, most: Size) -> Result<Input, String> {
        if let Self::Robots = self {
            let instance = Instance::read_as(source, layout);
            return instance.map(Input::from).map_err(|cause| cause.to_string());
        }
        let mut bytes = Vec::new();
        source.take(most.bytes() + 1).read_to_end(&mut bytes).map_err(|cause| cause.to_string())?;
        if bytes.len() as u64 > most.bytes() {
            return Err(format!(
                "an input may not exceed {most}, the `output` under [task_limits]"
            ));
        }
        Ok(Input::text(if layout == Layout::Any { with_plain_lines(bytes) } else { bytes }))
    }

    /// What [`Input::scale`] counts.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Text => "byte",
            Self::Robots => "toy",
        }
    }

    /// The key by which small tests come first: about how many numbers an input has.
    pub fn size(self, variables: &Variables, bytes: u64) -> u64 {
        match self {
            Self::Text => bytes.div_ceil(4),
            Self::Robots => robots::size(variables),
        }
    }

    /// What can be promised of a failing input that shrinking has finished with.
    pub fn promise_of_shrinking(self) -> &'static str {
        match self {
            Self::Text => "nothing smaller was found that fails this way",
            Self::Robots => "without any one toy or robot it no longer fails this way",
        }
    }

    /// The sources of fresh inputs for these subtasks, smallest first.
    pub fn samplers(self, subtasks: &[Subtask]) -> Vec<Sampler> {
        match self {
            Self::Text => Vec::new(),
            Self::Robots => robots::samplers(subtasks),
        }
    }

    /// What tests with these `shapes` leave untested of a subtask.
    pub fn gaps(self, subtask: &Subtask, shapes: &[&Shape]) -> Result<Gaps> {
        match self {
            Self::Text => Ok(Gaps::default()),
            Self::Robots => robots::gaps(subtask, shapes),
        }
    }
}
