//! Looks into a source for what must be known before it is compiled: whether it defines
//! `putaway`, and what a Java program's classes are called.
//!
//! These are scanners, not parsers. They never fail: a broken source is for the compiler to reject.

pub mod c;
pub mod java;
pub mod pascal;
mod preprocess;
mod tokens;
