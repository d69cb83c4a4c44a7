//! What a solution is to get. In a task of one's own, a comment in the solution gives its verdict
//! for each subtask: `expect: AC AC WA WA WA/RE`. Other systems' packages may say less.

use std::collections::HashMap;
use std::path::Path;

use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::results::{Points, Submission, SubtaskResult, Verdict};
use crate::text::file as text_file;

const MARK: &str = "expect:";

#[derive(Clone, Debug, Default)]
pub struct Expectation {
    /// The verdicts of which a subtask must get one. One that is left out may get any.
    pub by_subtask: HashMap<u32, Vec<Verdict>>,
    /// For each list, some subtask with points must get one of its verdicts.
    pub somewhere: Vec<Vec<Verdict>>,
    /// Whether it is to be rejected as a whole, and so to get no points.
    pub earns_nothing: bool,
    /// Whether any failing test of a subtask will do, and not only the first.
    pub looks_at_every_test: bool,
}

impl FromIterator<(u32, Vec<Verdict>)> for Expectation {
    fn from_iter<I: IntoIterator<Item = (u32, Vec<Verdict>)>>(by_subtask: I) -> Self {
        Self { by_subtask: by_subtask.into_iter().collect(), ..Self::default() }
    }
}

impl Expectation {
    pub const MARK: &str = MARK;

    /// Reads the comment in `path`, or for a binary the same line in `PATH.expect`. `None` if
    /// there is neither.
    pub fn read(path: &Path, subtasks: &[Subtask]) -> Result<Option<Self>> {
        let sidecar = Self::sidecar(path);
        let path = if sidecar.exists() { &sidecar } else { path };
        Self::parse(&text_file::read(path)?, subtasks).map_err(|cause| Error::in_file(path, cause))
    }

    /// Says that a solution has no such comment, and how to give it one.
    pub fn lack(subtasks: &[Subtask]) -> String {
        let example = vec!["AC"; subtasks.len()].join(" ");
        format!(
            "it has no comment that gives a verdict for each subtask, like `{MARK} {example}`; \
             `robojudge check --write` adds one"
        )
    }

    pub fn accepted(subtasks: &[Subtask]) -> Self {
        subtasks.iter().map(|subtask| (subtask.id, vec![Verdict::Accepted])).collect()
    }

    /// Expects just what a solution got.
    pub fn of_result(result: &Submission) -> Self {
        result.subtasks.iter().map(|subtask| (subtask.id, vec![subtask.verdict])).collect()
    }

    pub fn sidecar(path: &Path) -> std::path::PathBuf {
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
        Ok(Some(subtasks.iter().map(|subtask| subtask.id).zip(verdicts).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.by_subtask.is_empty() && self.somewhere.is_empty()
    }

    pub fn is_met_in(&self, subtask: &SubtaskResult, result: &Submission) -> bool {
        if self.earns_nothing && subtask.score > Points::ZERO {
            return false;
        }
        let Some(verdicts) = self.by_subtask.get(&subtask.id) else { return true };
        let is_zero = |verdict: &Verdict| verdict.is_failure() && *verdict != Verdict::Partial;
        let mut tests = result.tests_of(subtask.id).map(|test| test.verdict).filter(is_zero);
        verdicts.contains(&subtask.verdict)
            || self.looks_at_every_test && tests.any(|verdict| verdicts.contains(&verdict))
    }

    /// The lists of verdicts of which some subtask should have got one, and none has.
    pub fn missing_in(&self, result: &Submission) -> impl Iterator<Item = &[Verdict]> {
        let is_found = |verdicts: &[Verdict]| {
            let mut counted = result.subtasks.iter().filter(|it| it.max_score > Points::ZERO);
            counted.any(|subtask| verdicts.contains(&subtask.verdict))
        };
        self.somewhere.iter().map(Vec::as_slice).filter(move |verdicts| !is_found(verdicts))
    }

    /// What can be held against a result of only some subtasks.
    pub fn for_a_part(self) -> Self {
        Self { somewhere: Vec::new(), earns_nothing: false, ..self }
    }

    /// The verdicts of which the subtask must get one.
    pub fn of(&self, subtask: u32) -> &[Verdict] {
        self.by_subtask.get(&subtask).map_or(&[], Vec::as_slice)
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
