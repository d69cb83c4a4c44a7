//! What robojudge itself knows about a task's inputs.

use std::io::Read;
use std::sync::Arc;

use super::{Described, Gaps, Input, Layout, Supply};
use crate::config::{Subtask, Variables};
use crate::error::Result;
use crate::robots::{self, Instance, Shape};
use crate::text::units::Size;
use crate::text::with_plain_lines;

pub enum InputModel {
    /// Nothing: an input is any text, and only the task's validators can tell a valid one.
    Text,
    Described(Arc<Described>),
    Robots,
}

impl InputModel {
    /// Whether it knows the layout and the bounds. If so, it validates inputs and makes new ones.
    pub fn knows_structure(&self) -> bool {
        !matches!(self, Self::Text)
    }

    /// Whether inputs are solved inside this process, and have families and features.
    pub fn is_built_in(&self) -> bool {
        matches!(self, Self::Robots)
    }

    pub fn described(&self) -> Option<&Described> {
        if let Self::Described(described) = self { Some(described) } else { None }
    }

    /// Reads an input. Text of more than `most` bytes is refused.
    pub fn read(&self, source: impl Read, layout: Layout, most: Size) -> Result<Input, String> {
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
        Ok(Input::text(match (layout, self.described()) {
            (Layout::Exact, _) => bytes,
            (Layout::Any, None) => with_plain_lines(bytes),
            (Layout::Any, Some(described)) => described.description.tidied(with_plain_lines(bytes)),
        }))
    }

    /// What [`Input::scale`] counts.
    pub fn unit(&self) -> &'static str {
        match self {
            Self::Text | Self::Described(_) => "byte",
            Self::Robots => "toy",
        }
    }

    /// The key by which small tests come first: about how many numbers an input has.
    pub fn size(&self, variables: &Variables, bytes: u64) -> u64 {
        match self {
            Self::Text | Self::Described(_) => bytes.div_ceil(4),
            Self::Robots => robots::size(variables),
        }
    }

    /// What can be promised of a failing input that shrinking has finished with.
    pub fn promise_of_shrinking(&self) -> &'static str {
        match self {
            Self::Text | Self::Described(_) => "nothing smaller was found that fails this way",
            Self::Robots => "without any one toy or robot it no longer fails this way",
        }
    }

    /// The sources of fresh inputs for these subtasks, or with none for the whole task; smallest first.
    pub fn supplies(&self, subtasks: &[Subtask]) -> Vec<Supply> {
        let whole_task = [Subtask::default()];
        match self {
            Self::Text => Vec::new(),
            Self::Described(described) => described.supplies(subtasks),
            Self::Robots => {
                let samplers =
                    robots::samplers(if subtasks.is_empty() { &whole_task } else { subtasks });
                samplers.into_iter().map(Supply::Robots).collect()
            }
        }
    }

    /// What tests with these `shapes` leave untested of a subtask of the built-in task.
    pub fn gaps_of_built_in(subtask: &Subtask, shapes: &[&Shape]) -> Result<Gaps> {
        robots::gaps(subtask, shapes)
    }
}
