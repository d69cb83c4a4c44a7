//! The task: its inputs, their answers and proofs, and ways to make and shrink them.
//! Nothing here starts a process or opens a file.

mod certificate;
mod explain;
mod families;
mod features;
mod instance;
mod mutate;
mod pair;
mod read;
mod shrink;
mod solve;
mod write;

pub use certificate::{Certificate, Proved};
pub use families::{Family, Mixed, Point};
pub use features::SIZE_CLASSES;
pub use instance::{Instance, MAX_VALUE, Sizes, Toy};
pub use read::{InvalidInstance, Layout};
pub use shrink::shrink;
pub use solve::solve;

/// Programs may use `robots.in` and `robots.out`.
pub const FILE_STEM: &str = "robots";
