//! How a failed run ended, for code that has to tell such failures apart.
//!
//! Results from before the fields `ending` and `excluded` have only a sentence to go by. Their
//! wording can no longer change, and this file is the only one that reads it.

use serde::{Deserialize, Serialize};

use super::{PassedOver, TestResult, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// A signal killed the program.
    Signal,
    /// It exited with another status than 0, or was stopped for something that is forbidden.
    Exit,
    /// It hit the wall-clock limit while it waited for a processor.
    Starved,
    /// One of its threads crashed, and the result's `detail` quotes what the program said. An
    /// ending that a later release adds is treated with the same caution.
    #[serde(other)]
    ThreadCrash,
}

impl TestResult {
    pub fn ending(&self) -> Option<Ending> {
        if self.ending.is_some() || self.verdict != Verdict::RuntimeError {
            self.ending
        } else if self.detail.contains(':') {
            Some(Ending::ThreadCrash)
        } else {
            Some(Ending::Exit)
        }
    }
}

impl PassedOver {
    pub fn is_excluded(&self) -> bool {
        self.excluded || self.why.starts_with("it fits --exclude")
    }
}
