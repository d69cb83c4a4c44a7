//! Which layers of containment are in force.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(default)]
pub struct Containment {
    /// False after `--no-sandbox`.
    pub sandbox: bool,
    /// The version of Landlock that was used; 0 for none.
    pub landlock_abi: u32,
    pub seccomp: bool,
    /// Whether every process was traced, rather than found by polling.
    pub ptrace: bool,
}

impl std::fmt::Display for Containment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.sandbox {
            write!(f, "Landlock {}, seccomp, ptrace", self.landlock_abi)
        } else {
            f.write_str("no sandbox")
        }
    }
}
