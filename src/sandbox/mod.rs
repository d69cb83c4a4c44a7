//! Runs one program under limits and measures it.
//!
//! The judge never starts a program itself. A child's peak memory starts at its parent's, and a
//! fork from a large parent is slow, so each [`Runner`] keeps a *supervisor*: this same binary,
//! started afresh, small and single-threaded. The supervisor forks the program and watches it.
//!
//! Three kernel features contain a program, and none needs root or any set-up:
//!
//! - Landlock (`files`) decides which files it may open and which processes it may signal.
//! - seccomp (`syscalls`) leaves it only the system calls that computing needs.
//! - ptrace (`tree`) reports every process that it starts and the exact time of each, and kills
//!   them all if the supervisor dies. The supervisor in turn kills them if the judge dies.
//!
//! Programs that talk to each other each have a supervisor of their own; see `dialogue`.
//!
//! docs/sandbox.md has the threat model.

mod capture;
mod connection;
mod containment;
mod dialogue;
mod fifo_order;
mod files;
mod launch;
mod memory;
mod opens;
mod pace;
mod patience;
mod procfs;
mod protocol;
mod runner;
mod scratch;
mod stream;
mod supervisor;
mod suspension;
mod sys;
mod syscalls;
mod throttle;
mod transcript;
mod tree;
mod tripwire;
mod waiting;
mod watch;

pub use capture::MAX_JURY_STDERR;
pub use connection::{Connection, Fifos};
pub use containment::{Containment, inherited_limits, stack_shortfall};
pub use dialogue::{Dialogue, DialogueOutcome};
pub use fifo_order::writes_first_fifo;
pub use opens::FailedOpen;
pub use pace::{Pace, Timing};
pub use protocol::{
    ALIAS, ExecutionStatus, FileNames, Outcome, Program, Request, Role, RunLimits, Usage,
};
pub use runner::{Runner, Runners, Sandbox, despite_suspension};
pub use supervisor::{detach, serve_if_supervisor};
pub use transcript::Record;
