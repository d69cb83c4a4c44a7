//! The comment in a solution that gives its verdict for each subtask: `expect: AC AC WA WA WA/RE`.

use std::collections::HashMap;
use std::path::Path;

use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::results::{Submission, Verdict};
use crate::text::file as text_file;

pub(super) const MARK: &str = "expect:";

#[derive(Debug)]
pub struct Expectation(HashMap<u32, Vec<Verdict>>);

impl Expectation {
    /// Reads the comment in `path`, or for a binary the same line in `PATH.expect`. `None` if
    /// there is neither.
    pub fn read(path: &Path, subtasks: &[Subtask]) -> Result<Option<Self>> {
        let sidecar = Self::sidecar(path);
        let path = if sidecar.exists() { &sidecar } else { path };
        Self::parse(&text_file::read(path)?, subtasks).map_err(|cause| Error::in_file(path, cause))
    }

    /// Why a solution without the comment cannot be checked.
    pub fn lack(subtasks: &[Subtask]) -> String {
        let example = vec!["AC"; subtasks.len()].join(" ");
        format!(
            "it has no comment that gives a verdict for each subtask, like `{MARK} {example}`; \
             `robojudge check --write` adds one"
        )
    }

    pub fn accepted(subtasks: &[Subtask]) -> Self {
        Self(subtasks.iter().map(|subtask| (subtask.id, vec![Verdict::Accepted])).collect())
    }

    /// Expects just what a solution got.
    pub fn of_result(result: &Submission) -> Self {
        Self(result.subtasks.iter().map(|subtask| (subtask.id, vec![subtask.verdict])).collect())
    }

    pub(super) fn sidecar(path: &Path) -> std::path::PathBuf {
        let mut sidecar = path.to_owned();
        sidecar.as_mut_os_string().push(".expect");
        sidecar
    }

    pub fn parse(source: &str, subtasks: &[Subtask]) -> Result<Option<Self>, String> {
        // Only comment marks may stand before it and after it, in whatever language.
        let marked = |(index, line): (usize, &str)| {
            let rest = line.trim_matches(|c: char| !c.is_alphanumeric()).strip_prefix(MARK)?;
            Some((index + 1, rest.to_owned()))
        };
        let Some((line, rest)) = source.lines().enumerate().find_map(marked) else {
            return Ok(None);
        };
        let alternatives = |word: &str| word.split('/').map(str::parse).collect();
        let verdicts: Vec<_> = rest
            .split_whitespace()
            .map(alternatives)
            .collect::<Result<_, String>>()
            .map_err(|cause| format!("line {line}: {cause}"))?;
        if verdicts.len() != subtasks.len() {
            return Err(format!(
                "line {line}: {} verdicts for {} subtasks",
                verdicts.len(),
                subtasks.len()
            ));
        }
        Ok(Some(Self(subtasks.iter().map(|subtask| subtask.id).zip(verdicts).collect())))
    }

    /// The verdicts of which the subtask must get one.
    pub fn of(&self, subtask: u32) -> &[Verdict] {
        self.0.get(&subtask).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    #[test]
    fn the_comment_is_found_in_any_language_and_mistakes_are_placed() {
        let parse = |source: &str| Expectation::parse(source, &Config::shipped().unwrap().subtasks);
        for (open, close) in [("//", ""), ("#", "\r"), ("(*", "*)"), ("--", "")] {
            let expectation =
                parse(&format!("we expect: much\n{open} expect: AC AC AC TLE WA/RE {close}\n"))
                    .unwrap();
            assert_eq!(expectation.unwrap().of(5), [Verdict::WrongAnswer, Verdict::RuntimeError]);
        }
        assert_eq!(parse("\n// expect: AC").unwrap_err(), "line 2: 1 verdicts for 5 subtasks");
        assert!(
            parse("// expect: AC OK").unwrap_err().starts_with("line 1: \"OK\" is not a verdict")
        );
        assert!(parse("int main() {}").unwrap().is_none());
    }
}
