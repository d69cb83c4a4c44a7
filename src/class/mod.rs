//! Judging many submissions in one run: which files they are, whose, and the result as it grows.
//!
//! [`walk`] reads the command line's folders and archives into trees, and marks the [`clutter`].
//! [`owners`] decides from the names which parts of a tree are one student's. A [`Roster`] then has
//! each student's submissions, and a [`Ledger`] collects their results.

mod clutter;
pub mod downloads;
mod earlier;
mod exclude;
mod layout;
mod ledger;
mod lookup;
mod naming;
mod node;
mod owners;
mod resume;
mod roster;
mod shard;
mod tree;
mod walk;

pub use earlier::{Earlier, add_students};
pub use exclude::Pattern;
pub use ledger::{Aborted, Ledger, add_previews};
pub use lookup::select;
pub use roster::{HandIn, Roster};
pub use shard::Shard;
pub use walk::{Walk, is_zip};
