//! Test-data generator and judge for the IOI 2013 task "Robots".

#[cfg(not(target_os = "linux"))]
compile_error!("robojudge runs on Linux; on Windows, use WSL2");

mod cli;
mod config;
mod error;
mod interrupt;
mod language;
mod report;
mod results;
mod robots;
mod sandbox;
mod store;
mod text;
mod units;

#[doc(hidden)]
pub use cli::main;
