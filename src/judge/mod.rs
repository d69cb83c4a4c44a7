//! Runs submissions on a suite and scores them. To this module a test is an input file, an
//! answer and a set of subtasks.

pub mod compare;
mod pool;
mod roster;
mod scorecard;
mod trial;

pub use pool::{Event, Judge};
pub use roster::{Roster, Share};
pub use trial::{Trial, Tried};
