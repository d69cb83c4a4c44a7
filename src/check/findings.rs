//! What trying a task's own programs comes to.

use crate::error::{Error, Result};

/// What `check` has found in a task. Only a mistake makes it fail.
#[derive(Default)]
pub struct Findings {
    pub mistakes: Vec<String>,
    /// What is unusual, but may be meant.
    pub remarks: Vec<String>,
}

/// Sets a failure of one of the task's programs apart from other errors, and says it in one line.
pub fn own_failure<T>(result: Result<T>) -> Result<Result<T, String>> {
    let Err(Error::TaskProgram(cause)) = result else { return result.map(Ok) };
    let first = cause.lines().next().unwrap_or_default();
    let last = cause.lines().skip(1).filter(|line| line.starts_with(' ')).last();
    Ok(Err(last.map_or(first.into(), |last| format!("{first}: {}", last.trim()))))
}
