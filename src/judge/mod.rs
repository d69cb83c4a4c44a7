//! Runs submissions on a suite and scores them. To this module a test is an input file, an
//! answer and a set of subtasks.

mod close_call;
pub mod compare;
mod machine;
mod pool;
mod relative_limit;
mod roster;
mod scorecard;
mod trial;
mod verdict;

pub use close_call::ORDINARY_SLOWDOWN;
pub use machine::Machine;
pub use pool::{Event, Judge};
pub use roster::{Roster, Share};
pub use trial::{Trial, Tried};
