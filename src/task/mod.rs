//! What a task is.

pub mod robots;
