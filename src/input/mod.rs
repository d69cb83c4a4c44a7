//! One input of any task, in memory, and what can be said of it without running a program.
//!
//! An input is read by the task's [`InputModel`]. A task may have only text, of which its validators
//! know the rules. A task with `[input]` has a description, from which come its validator and new
//! inputs. The built-in task's model can also prove an answer and explain it.
//!
//! | folder | job |
//! |---|---|
//! | `description/` | The format and the constraints; reading, writing and validating values |
//! | `sampler/` | Building values that meet the constraints |
//! | `edit/` | Removing items from values, and changing them at random |
//! | `draft/` | Guessing a description from inputs |
//! | `shrink/` | Making a failing input small, by edits |

mod coverage;
mod described;
pub mod description;
pub mod draft;
pub mod edit;
mod model;
pub mod sampler;
pub mod shrink;
mod supply;

use std::borrow::Cow;
use std::sync::OnceLock;

use tempfile::TempPath;

pub use crate::robots::{Family, Gaps, Layout};
pub use described::Described;
pub use model::InputModel;
pub use supply::{Sample, Supply};

use crate::config::Variables;
use crate::error::Result;
use crate::results::Preview;
use crate::robots::{self, Instance, Proved, Shape};
use crate::store::hash_bytes;

/// Up to this size, an input is printed or written into a recipe instead of being saved.
const MAX_SHOWN_SIZE: u64 = 200;

pub struct Input {
    form: Form,
    /// The file that programs read this input from, once one has needed it.
    pub file: OnceLock<Result<TempPath>>,
    /// Its answer, once that is known.
    pub answer: OnceLock<Vec<u8>>,
}

enum Form {
    Instance(Instance),
    Text(Vec<u8>),
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        Self::new(Form::Instance(instance))
    }
}

impl Input {
    fn new(form: Form) -> Self {
        Self { form, file: OnceLock::new(), answer: OnceLock::new() }
    }

    pub fn text(bytes: Vec<u8>) -> Self {
        Self::new(Form::Text(bytes))
    }

    fn instance(&self) -> Option<&Instance> {
        match &self.form {
            Form::Instance(instance) => Some(instance),
            Form::Text(_) => None,
        }
    }

    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match &self.form {
            Form::Instance(instance) => instance.to_bytes().into(),
            Form::Text(bytes) => bytes.into(),
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        match self.form {
            Form::Instance(instance) => instance.to_bytes(),
            Form::Text(bytes) => bytes,
        }
    }

    /// As [`InputModel::size`].
    pub fn size(&self) -> u64 {
        match &self.form {
            Form::Instance(instance) => instance.sizes().size().into(),
            Form::Text(bytes) => InputModel::Text.size(&Variables::new(), bytes.len() as u64),
        }
    }

    /// How large it is as the task's users would say it: a number of [`InputModel::unit`]s.
    pub fn scale(&self) -> u64 {
        match &self.form {
            Form::Instance(instance) => instance.sizes().toys.into(),
            Form::Text(bytes) => bytes.len() as u64,
        }
    }

    pub fn is_small(&self) -> bool {
        self.size() <= MAX_SHOWN_SIZE
    }

    /// Its first numbers under these `names`, or why it does not begin with so many numbers.
    pub fn variables(&self, names: &[String]) -> Result<Variables, String> {
        let bytes = match &self.form {
            Form::Instance(instance) => return Ok(instance.variables()),
            Form::Text(bytes) => bytes,
        };
        let mut tokens = bytes.split(u8::is_ascii_whitespace).filter(|token| !token.is_empty());
        let read = |name: &String| {
            let token =
                tokens.next().ok_or_else(|| format!("it ends before the variable {name}"))?;
            let token = String::from_utf8_lossy(&token[..token.len().min(40)]);
            let value = token.parse().map_err(|_| {
                let token = crate::text::clip(&token, 30);
                format!("the variable {name} is {token:?}, which is not a whole number of 64 bits")
            })?;
            Ok((name.clone(), value))
        };
        names.iter().map(read).collect()
    }

    /// A name for it as a test that a search has found.
    pub fn found_name(&self) -> String {
        format!("found-{}", &hash_bytes(&self.bytes())[..8])
    }

    /// A line of a recipe that makes it, if it is small and the task has a way to write it out.
    pub fn as_recipe(&self) -> Option<String> {
        self.instance().filter(|_| self.is_small()).map(Instance::as_pattern)
    }

    /// Its answer, if that can be computed and proved here.
    pub fn proved_answer(&self) -> Result<Option<Vec<u8>>> {
        Ok(self.proved()?.map(|proved| format!("{}\n", proved.answer()).into()))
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

    /// What [`InputModel::gaps_of_built_in`] needs to know of it.
    pub fn shape(&self) -> Result<Shape> {
        self.instance().map_or_else(|| Ok(Shape::default()), robots::measure)
    }

    fn proved(&self) -> Result<Option<Proved<'_>>> {
        self.instance().map(Proved::new).transpose()
    }
}
