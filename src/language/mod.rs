//! Turns a submitted file into something that the sandbox can run.
//!
//! [`Workshop::inspect`] reads a file and decides how it is to be built, which is enough to know
//! whether an earlier result still holds. [`Workshop::build`] then follows that `recipe` inside
//! the sandbox, once, into the cache. What differs between languages is data in `judge.toml`.

mod compile;
mod coverage;
mod elf;
mod encoding;
mod identify;
mod layout;
mod linking;
mod locate;
mod recipe;
mod runnable;
mod scan;
mod script;
mod toolchain;
mod workshop;

pub use coverage::branches;
pub use identify::{chosen, is_submission};
pub use runnable::Runnable;
pub use scan::c::scan as scan_c;
pub use toolchain::TRIAL_LIMITS;
pub use workshop::{Build, Choice, Interface, Source, Workshop};
#[cfg(any(test, fuzzing))]
pub use {linking::displaced_name, scan::java::scan as scan_java};
