//! The binary, run as a user runs it: one module a command.

mod report;
mod support;
mod sandbox;
