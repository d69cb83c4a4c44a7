//! Test-data generator and judge for the IOI 2013 task "Robots".
//!
//! The product is the `robojudge` command. The library offers its reference solver:
//!
//! ```
//! let instance = robojudge::Instance::read("1 1 2  3  1  2 2  1 3".as_bytes())?;
//! assert_eq!(robojudge::solve(&instance), Some(2));
//! # Ok::<(), robojudge::InvalidInstance>(())
//! ```

#[cfg(not(target_os = "linux"))]
compile_error!("robojudge runs on Linux; on Windows, use WSL2");

mod check;
mod class;
mod cli;
mod config;
mod error;
mod export;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod grouping;
mod harden;
mod input;
mod interrupt;
mod judge;
mod language;
mod lock;
mod package;
mod report;
mod results;
mod rng;
mod robots;
mod sandbox;
mod store;
mod stress;
mod suite;
mod task;
mod text;

#[doc(hidden)]
pub use cli::main;
pub use robots::{Instance, InvalidInstance, Toy, solve};
