//! The task.

mod instance;

pub use instance::{Instance, Sizes, Toy};
