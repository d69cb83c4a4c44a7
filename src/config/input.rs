//! The `[input]` table, as it is written. docs/input.md describes each key.

use serde::Deserialize;
use toml::Spanned;

use super::Config;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InputTable {
    pub format: Spanned<String>,
    #[serde(default)]
    pub constraints: Vec<Spanned<String>>,
    /// The version of the sampler that makes the tests. Without this key it is 1, in every release.
    pub sampler: Option<Spanned<u32>>,
    /// With `false`, the task has only the tests of its recipes.
    pub suite: Option<bool>,
}

impl Config {
    /// Where the line of `format` with this `index` stands in the user's file, as a byte offset.
    pub fn offset_in_format(&self, format: &Spanned<String>, index: usize) -> usize {
        let written = self.source.get(format.span()).unwrap_or_default();
        let starts = written.match_indices('\n').map(|(at, _)| at + 1);
        // TOML drops a line break that follows the opening quotes.
        let begins_below = written.get(3..).is_some_and(|rest| rest.starts_with(['\r', '\n']));
        let start = [0].into_iter().chain(starts).nth(index + usize::from(begins_below));
        format.span().start + start.unwrap_or(0)
    }
}
