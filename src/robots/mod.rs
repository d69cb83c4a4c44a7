//! The built-in task, Robots: its inputs, their answers and proofs, and ways to make and shrink
//! them. Nothing here starts a process.

mod certificate;
mod coverage;
mod explain;
pub mod export;
mod families;
mod features;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod instance;
mod mutate;
mod pair;
mod read;
mod sampler;
pub mod shipped;
mod shrink;
mod solve;
mod subtask;
mod write;

pub use certificate::{Certificate, Proved};
pub use coverage::{Gaps, Shape, gaps, measure};
pub use families::{Family, Mixed, Point};
pub use features::SIZE_CLASSES;
pub use instance::{Instance, MAX_VALUE, Sizes, Toy};
pub use read::{InvalidInstance, Layout};
pub use sampler::{Sample, Sampler, samplers};
pub use shrink::shrink;
pub use solve::solve;

use crate::config::{Variables, value_in};
use crate::language::{Function, Signature};

/// The intended solution, and the same in Rust for a machine without a C++ compiler.
pub const INTENDED: [&str; 2] = ["solutions/right/textbook.cpp", "solutions/right/textbook.rs"];

pub static PUTAWAY: Function = Function {
    signature: Signature {
        name: "putaway",
        arrays: &[false, false, false, true, true, true, true],
    },
    c_declaration: "int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[])",
    pascal_declaration: "function putaway(A, B, T: LongInt; var X, Y, W, S: array of LongInt): LongInt",
    header: include_str!("../../graders/robots.h"),
    header_names: &["robots.h", "grader.h"],
    c_adapter: include_str!("../../graders/adapter.h"),
    c_grader: include_str!("../../graders/grader.c"),
    pascal_grader: include_str!("../../graders/grader.inc"),
    pascal_main: include_str!("../../graders/grader.pas"),
};

/// How many numbers an input with these `variables` has, apart from its first line.
pub fn size(variables: &Variables) -> u64 {
    let [weak, small, toys] = Sizes::NAMES.map(value_in(variables));
    weak.saturating_add(small).saturating_add(toys.saturating_mul(2)).unsigned_abs()
}
