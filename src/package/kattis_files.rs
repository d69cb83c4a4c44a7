//! A Kattis package's `problem.yaml` and `testdata.yaml` as they are written, and its folders of programs.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Folder, words};
use crate::error::Result;
use crate::text::names::extension;

pub const PROBLEM: &str = "problem.yaml";
const KNOWN_WORDS: [&str; 8] = [
    "pass-fail",
    "scoring",
    "interactive",
    "multi-pass",
    "submit-answer",
    "default",
    "custom",
    "score",
];

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub problem_format_version: Option<String>,
    #[serde(rename = "type")]
    pub kind: Option<Words>,
    pub validation: Option<String>,
    pub validator_flags: Option<String>,
    /// Older packages say here what `testdata.yaml` now does.
    pub grading: Option<Settings>,
    pub scoring: Option<Settings>,
    pub limits: Option<Limits>,
    pub constants: Option<BTreeMap<String, serde::de::IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub enum Words {
    Text(String),
    List(Vec<String>),
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
pub struct Limits {
    pub time_limit: Option<f64>,
    pub time_multiplier: Option<f64>,
    pub time_multipliers: Option<Multipliers>,
    pub time_resolution: Option<f64>,
    pub memory: Option<f64>,
    pub output: Option<f64>,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Multipliers {
    pub ac_to_time_limit: Option<f64>,
}

impl Problem {
    pub fn is_legacy(&self) -> bool {
        self.problem_format_version.as_ref().is_none_or(|version| version.starts_with("legacy"))
    }

    /// The words of `type` and `validation`.
    fn words(&self) -> Vec<String> {
        let kind = match &self.kind {
            Some(Words::Text(text)) => words(text),
            Some(Words::List(list)) => list.clone(),
            None => Vec::new(),
        };
        [kind, words(self.validation.as_deref().unwrap_or_default())].concat()
    }

    pub fn says(&self, word: &str) -> bool {
        self.words().iter().any(|said| said == word)
    }

    /// A slip in `scoring` would make it a pass-fail problem.
    pub fn unknown_word(&self) -> Option<String> {
        self.words().into_iter().find(|word| !KNOWN_WORDS.contains(&word.as_str()))
    }
}

/// A `testdata.yaml`. What it leaves out is inherited from the group above.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub objective: Option<String>,
    pub on_reject: Option<String>,
    pub grading: Option<String>,
    pub accept_score: Option<String>,
    pub reject_score: Option<String>,
    pub range: Option<String>,
    #[serde(deserialize_with = "super::text_or_nothing")]
    pub grader_flags: Option<String>,
    #[serde(deserialize_with = "super::text_or_nothing")]
    pub input_validator_flags: Option<String>,
    #[serde(deserialize_with = "super::text_or_nothing")]
    pub output_validator_flags: Option<String>,
    pub output_validator_args: Option<serde::de::IgnoredAny>,
}

impl Settings {
    pub fn over(self, above: &Self) -> Self {
        let above = above.clone();
        Self {
            on_reject: self.on_reject.or(above.on_reject),
            grading: self.grading.or(above.grading),
            accept_score: self.accept_score.or(above.accept_score),
            reject_score: self.reject_score.or(above.reject_score),
            range: self.range.or(above.range),
            grader_flags: self.grader_flags.or(above.grader_flags),
            input_validator_flags: self.input_validator_flags.or(above.input_validator_flags),
            output_validator_flags: self.output_validator_flags.or(above.output_validator_flags),
            ..self
        }
    }
}

/// The programs in a folder: each file or folder that is not plainly something else.
pub fn programs(folder: &Folder, holder: &str) -> Result<Vec<String>> {
    let is_text =
        |name: &String| matches!(extension(name), "h" | "hpp" | "md" | "txt" | "yaml" | "pyc");
    let all = folder.children(holder)?.into_iter();
    Ok(all
        .filter(|name| {
            !is_text(name)
                && !["/__pycache__", "/README", "/Makefile"].iter().any(|it| name.ends_with(it))
        })
        .collect())
}
