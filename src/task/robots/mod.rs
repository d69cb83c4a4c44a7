//! The built-in task, Robots: its inputs, their answers and proofs, and ways to make and shrink
//! them. Nothing here starts a process.

mod certificate;
mod coverage;
mod explain;
mod export;
mod families;
mod features;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod instance;
mod mutate;
mod pair;
mod read;
mod sampler;
mod shipped;
mod shrink;
mod solve;
mod subtask;
mod write;

pub use certificate::{Certificate, Proved};
pub use families::{Family, Mixed, Point};
pub use features::SIZE_CLASSES;
pub use instance::{Instance, MAX_VALUE, Sizes, Toy};
pub use read::{InvalidInstance, Layout};
pub use sampler::{Origin, Sampler};
pub use shrink::shrink;
pub use solve::solve;

use super::{Checker, Comparison, Task, Variables};
use crate::config::Config;
use crate::language::{Function, Graders, Signature};
use crate::sandbox::FileNames;

/// What the built-in task has in place of programs and files.
#[derive(Clone, Copy)]
pub struct BuiltIn;

static PUTAWAY: Function = Function {
    signature: Signature {
        name: "putaway",
        arrays: &[false, false, false, true, true, true, true],
    },
    c_declaration: "int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[])",
    pascal_declaration: "function putaway(A, B, T: LongInt; var X, Y, W, S: array of LongInt): LongInt",
    header: include_str!("../../../graders/robots.h"),
    header_names: &["robots.h", "grader.h"],
    c_adapter: include_str!("../../../graders/adapter.h"),
    c_grader: include_str!("../../../graders/grader.c"),
    pascal_grader: include_str!("../../../graders/grader.inc"),
    pascal_main: include_str!("../../../graders/grader.pas"),
};

impl BuiltIn {
    /// The intended solution, and the same in Rust for a machine without a C++ compiler.
    pub const INTENDED: [&str; 2] = ["solutions/right/textbook.cpp", "solutions/right/textbook.rs"];
    /// What shrinking removes from an input.
    pub const PARTS: &str = "toy or robot";

    pub fn task(self, config: Config) -> Task {
        Task {
            name: "robots".into(),
            config,
            variables: Sizes::NAMES.map(String::from).into(),
            built_in: Some(self),
            reference: None,
            validator: None,
            checker: Some(Checker::Compare(Comparison::WhiteDiff)),
            interactor: None,
            graders: Graders::Optional(&PUTAWAY),
            file_names: FileNames {
                input: Some("robots.in".into()),
                output: Some("robots.out".into()),
                required: false,
            },
            statement: None,
            package: None,
        }
    }

    pub(super) fn size(self, variables: &Variables) -> u64 {
        let [weak, small, toys] = Sizes::NAMES.map(super::value_in(variables));
        weak.saturating_add(small).saturating_add(toys.saturating_mul(2)).unsigned_abs()
    }
}
