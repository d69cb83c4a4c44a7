//! Turns and the pace at rest, with made-up runs.

use super::*;
use crate::sandbox::{ExecutionStatus, Pace, Usage};

impl Machine {
    /// Whether other work would have to wait now.
    pub(in crate::judge) fn is_reserved(&self) -> bool {
        self.turns.try_read().is_err()
    }
}

#[test]
fn ordinary_work_shares_the_machine_and_keeps_a_run_alone_waiting() {
    let machine = Machine::default();
    let shared = machine.shared();
    assert!(!machine.is_reserved() && machine.turns.try_write().is_err());
    drop(shared);
    let _alone = machine.alone();
    assert!(machine.is_reserved());
}

#[test]
fn the_pace_at_rest_is_the_best_that_any_run_has_shown() {
    let machine = Machine::default();
    for (micros, best) in
        [(None, None), (Some(90), Some(90)), (Some(120), Some(90)), (Some(60), Some(60))]
    {
        let pace = micros.map(Duration::from_micros).map(|best| Pace { best, typical: 2 * best });
        let usage = Usage { pace, ..Usage::default() };
        machine.learn_from(&Outcome { usage, ..Outcome::with_status(ExecutionStatus::Exited(0)) });
        assert_eq!(machine.timing(Duration::ZERO).pace_at_rest, best.map(Duration::from_micros));
    }
}
