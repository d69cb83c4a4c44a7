//! Turns a submitted file into something that the sandbox can run.
//!
//! [`Builder::inspect`] reads a file and decides how it is to be built, which is enough to know
//! whether an earlier result still holds. [`Builder::build`] then follows that `plan` inside
//! the sandbox, once, into the cache. What differs between languages is data in `judge.toml`.

mod builder;
mod compile;
mod coverage;
mod elf;
mod encoding;
mod identify;
mod layout;
mod linking;
mod locate;
mod plan;
mod runnable;
mod scan;
mod script;
mod toolchain;

pub use builder::{Build, Builder, Choice, Interface, Source};
pub use coverage::branches;
pub use identify::{chosen, is_submission};
pub use runnable::Runnable;
pub use scan::c::scan as scan_c;
pub use toolchain::PROBE_LIMITS;
#[cfg(any(test, fuzzing))]
pub use {linking::displaced_name, scan::java::scan as scan_java};
