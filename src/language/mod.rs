//! Turns a submitted file into something that the sandbox can run.
//!
//! [`Builder::inspect`] reads a file and decides how it is to be built, which is enough to know
//! whether an earlier result still holds. [`Builder::build`] then follows that plan inside
//! the sandbox, once, into the cache. What differs between languages is data in `judge.toml`.

mod builder;
mod code_hash;
mod compile;
mod coverage;
mod data_files;
mod elf;
mod encoding;
mod folder;
mod graders;
mod health;
mod identify;
mod includes;
mod inspect;
mod layout;
mod linking;
mod locate;
mod modules;
mod nearby;
mod plan;
mod precompiled;
mod runnable;
mod sanitizers;
mod scan;
mod script;
mod source;
mod toolchain;
mod with_graders;

pub use builder::Builder;
pub use coverage::branches;
pub use folder::read_folder;
pub use graders::{Function, GraderFiles, Graders, NamedFile, Signature};
pub use identify::{
    MAX_SOURCE_SIZE, START_LENGTH, Start, by_extension, chosen, is_submission, without_txt,
};
pub use includes::included;
pub use locate::is_installed;
pub use precompiled::serve_if_precompiler;
pub use runnable::Runnable;
pub use sanitizers::findings;
pub use scan::c::scan as scan_c;
pub use source::{Build, Choice, Interface, Purpose, Source};
pub use toolchain::PROBE_LIMITS;
#[cfg(any(test, fuzzing))]
pub use {
    data_files::shape, linking::displaced_name, scan::code::Notation,
    scan::java::scan as scan_java, scan::preamble,
};
