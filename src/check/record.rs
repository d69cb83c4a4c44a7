//! `check --write`: giving a solution the `expect:` comment of its present verdicts.

use std::fs;
use std::path::{Path, PathBuf};

use super::Checked;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::results::Verdict;
use crate::store::write_atomically;
use crate::task::Expectation;
use crate::text;

/// Gives a solution of which nothing is expected the line with its present verdicts. Returns the
/// file that has the line now, and the line. A source keeps every byte that it had. One that cannot
/// take a comment gets the line in a file beside it.
pub fn record(
    path: &Path,
    checked: &mut Checked,
    config: &Config,
) -> Result<Option<(PathBuf, String)>> {
    let Checked { expectation, result } = checked;
    if !expectation.is_empty() {
        return Ok(None);
    } else if result.has_judge_error()
        || result.subtasks.iter().any(|it| it.verdict == Verdict::CompileError)
    {
        // Nobody means a solution to get these verdicts.
        *expectation = Expectation::accepted(&config.subtasks);
        return Ok(None);
    }
    *expectation = Expectation::of_result(result);
    let verdicts: Vec<_> = result.subtasks.iter().map(|subtask| subtask.verdict.code()).collect();
    let line = format!("{} {}", Expectation::MARK, verdicts.join(" "));
    let saved = fs::read(path).map_err(|cause| Error::in_file(path, cause))?;
    let is_wide = text::marked_encoding(&saved).is_some_and(|it| it != encoding_rs::UTF_8);
    let (file, content) =
        match config.languages.get(&result.build.language).map(|it| &it.comment[..]) {
            Some([open, close @ ..]) if !is_wide => {
                let words = [&[open.clone(), line.clone()], close].concat();
                (path.into(), with_line(&saved, &words.join(" ")))
            }
            _ => {
                let sidecar = Expectation::sidecar(path);
                let content = with_line(&fs::read(&sidecar).unwrap_or_default(), &line);
                (sidecar, content)
            }
        };
    write_atomically(&file, |out| out.write_all(&content)).map(|()| Some((file, line)))
}

/// Puts a line first, but after what must be first: a BOM, a `#!` line and a declared encoding.
fn with_line(saved: &[u8], line: &str) -> Vec<u8> {
    let mut at = if saved.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let mut end_of_line = at;
    for first in saved[at..].split_inclusive(|&byte| byte == b'\n').take(2) {
        end_of_line += first.len();
        let text = String::from_utf8_lossy(first);
        let declares =
            text.starts_with(['#', ';']) && (text.contains("coding:") || text.contains("coding="));
        if (text.starts_with("#!") || declares) && first.ends_with(b"\n") {
            at = end_of_line;
        }
    }
    let end = if memchr::memmem::find(saved, b"\r\n").is_some() { "\r\n" } else { "\n" };
    [&saved[..at], line.as_bytes(), end.as_bytes(), &saved[at..]].concat()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_line_goes_after_what_must_be_first_and_ends_like_the_others() {
        for (saved, expected) in [
            ("", "L\n"),
            ("a\nb", "L\na\nb"),
            ("# a\n# coding: cp1251\nb", "# a\n# coding: cp1251\nL\nb"),
            ("\u{feff}a\r\n", "\u{feff}L\r\na\r\n"),
            ("#!/bin/sh\n# coding: cp1251\na", "#!/bin/sh\n# coding: cp1251\nL\na"),
        ] {
            assert_eq!(super::with_line(saved.as_bytes(), "L"), expected.as_bytes());
        }
    }
}
