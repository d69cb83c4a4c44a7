//! Judging many submissions in one run: which files they are, and the result as it grows.

mod ledger;
mod resume;
mod roster;

pub use ledger::{Aborted, Ledger};
pub use roster::{Roster, Shard};
