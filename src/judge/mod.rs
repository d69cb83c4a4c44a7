//! Runs submissions on a suite and scores them. To this module a test is an input file, an
//! answer and a set of subtasks.

mod close_call;
mod conclusion;
mod diagnosis;
mod evaluation;
mod explain;
mod groups;
mod machine;
mod pool;
mod run_cache;
mod scorecard;
mod single_run;
mod time_limit;
mod twins;
mod verdict;

pub use close_call::ORDINARY_SLOWDOWN;
pub use diagnosis::Debugging;
pub use evaluation::{Evaluation, Evaluator};
pub use explain::explain_failures;
pub use machine::Machine;
pub use pool::{Event, Judge};
pub use run_cache::{RunCache, Tally};
pub use single_run::{OwnInput, SingleRun};
