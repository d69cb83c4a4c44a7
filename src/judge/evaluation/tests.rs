//! Close calls on a fake runner, which reports the times that a test gives it and never waits.

use super::*;
use crate::sandbox::ExecutionStatus::{self, *};
use crate::sandbox::Usage;

const LIMIT: Duration = Duration::from_secs(1);
const WALL: Duration = Duration::from_secs(3);
const STARVED: ExecutionStatus = WallLimit { runnable: true };

fn outcome(status: ExecutionStatus, millis: u64) -> Outcome {
    let usage = Usage { cpu: Duration::from_millis(millis), ..Usage::default() };
    Outcome { usage, ..Outcome::with_status(status) }
}

fn exits(millis: &[u64]) -> Vec<Outcome> {
    millis.iter().map(|&each| outcome(Exited(0), each)).collect()
}

/// What the fake runner saw of one run.
struct Seen {
    wall_limit: Duration,
    was_alone: bool,
}

/// Plays the `outcomes` in order. A run beyond the last of them is reported as no longer wanted.
fn play(outcomes: Vec<Outcome>) -> (Option<Decided>, Vec<Seen>) {
    let (machine, mut outcomes, mut seen) = (Machine::default(), outcomes.into_iter(), Vec::new());
    let limits = RunLimits { wall: WALL, ..RunLimits::default() };
    let run = |request: &Request| {
        seen.push(Seen { wall_limit: request.limits.wall, was_alone: machine.is_reserved() });
        Ok(outcomes.next().map(|outcome| (outcome, None)))
    };
    let decided = run_until_decided(&machine, Request { limits, ..Request::default() }, LIMIT, run);
    assert!(!machine.is_reserved(), "the other workers would wait for ever");
    (decided.unwrap(), seen)
}

#[test]
fn a_close_call_is_decided_by_the_fastest_of_up_to_three_runs_alone() {
    for (outcomes, runs, millis) in [
        (exits(&[100, 50]), 1, 100),
        (exits(&[900, 50]), 1, 900),
        (exits(&[1100, 100, 50]), 2, 100),
        (exits(&[1100, 1150, 1100, 900, 50]), 4, 900),
        (exits(&[1200, 1150, 1100, 1250, 50]), 4, 1100),
        (vec![outcome(CpuLimit, 1300), outcome(Exited(0), 50)], 1, 1300),
    ] {
        let (decided, seen) = play(outcomes);
        let Decided { run, time, repeated, .. } = decided.unwrap();
        assert_eq!((seen.len(), time.as_millis(), repeated), (runs, millis, runs > 1));
        assert_eq!(run.0.usage.cpu, time, "the outcome is that of the run that counts");
    }
}

#[test]
fn the_first_run_shares_the_machine_and_every_repeat_has_it_alone() {
    let (_, seen) = play(exits(&[1100; 4]));
    assert_eq!(Vec::from_iter(seen.iter().map(|run| run.was_alone)), [false, true, true, true]);
}

#[test]
fn only_a_starved_program_gets_a_longer_wall_limit_and_that_grows_only_once() {
    let wall_limits = |outcomes| Vec::from_iter(play(outcomes).1.iter().map(|run| run.wall_limit));
    assert_eq!(wall_limits(exits(&[1100, 900])), [WALL, WALL]);
    let starved = [vec![outcome(STARVED, 400)], exits(&[1100, 900])].concat();
    assert_eq!(wall_limits(starved), [WALL, 4 * WALL, 4 * WALL]);
}

#[test]
fn a_program_that_sleeps_until_the_wall_limit_is_not_run_again() {
    let (decided, seen) = play(vec![outcome(WallLimit { runnable: false }, 0)]);
    assert_eq!((seen.len(), decided.unwrap().repeated), (1, false));
}

#[test]
fn a_run_that_took_the_place_of_a_suspended_one_counts_as_repeated() {
    let (decided, seen) = play(vec![Outcome { was_repeated: true, ..outcome(Exited(0), 100) }]);
    assert_eq!((seen.len(), decided.unwrap().repeated), (1, true));
}

#[test]
fn nothing_is_decided_once_the_result_is_no_longer_wanted() {
    for millis in [&[][..], &[1100], &[1100, 1100]] {
        let (decided, seen) = play(exits(millis));
        assert!(decided.is_none() && seen.len() == millis.len() + 1, "{millis:?}");
    }
}

#[test]
fn a_call_is_close_just_under_the_limit_and_when_the_program_ends_just_over_it() {
    for (verdict, status, millis, close) in [
        (Verdict::Accepted, Exited(0), 100, false),
        (Verdict::Accepted, Exited(0), 900, true),
        (Verdict::Partial, Exited(0), 900, true),
        (Verdict::WrongAnswer, Exited(0), 900, false),
        (Verdict::TimeLimit, Exited(0), 1100, true),
        (Verdict::TimeLimit, CpuLimit, 1300, false),
        (Verdict::TimeLimit, STARVED, 400, false),
    ] {
        let run = outcome(status, millis);
        assert_eq!(is_close(verdict, &run, run.usage.cpu, LIMIT), close, "{verdict:?} {run:?}");
    }
}
