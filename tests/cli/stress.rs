//! `stress` and `check`.

use std::process::Stdio;

use rustix::process::Signal;

use crate::support::{Desk, Outcome, has, shipped, signal, wait_until};

fn toys(desk: &Desk, file: &str) -> u32 {
    desk.read(file).split_whitespace().nth(2).unwrap().parse().unwrap()
}

/// The number in a search's first line, `Tried 1,200 cases of ...`.
pub fn cases_tried(outcome: &Outcome) -> usize {
    outcome.stdout.split(' ').nth(1).unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn the_faults_of_real_solutions_shrink_to_a_few_toys() {
    if !has("g++") {
        return;
    }
    let desk = Desk::new().sharing_cache();
    for fault in [
        "leftover-toys-forgotten",
        "evicts-in-wrong-order",
        "greedy-drops-toys",
        "blind-greedy-both-orders",
    ] {
        desk.write(
            "wrong.cpp",
            std::fs::read(shipped(&format!("solutions/wrong/{fault}.cpp"))).unwrap(),
        );
        let outcome = desk.run("stress wrong.cpp --for 4m --shrink-for 4m --out found.in");
        outcome.shows(
            1,
            &["no longer fails", "WA: expected", "The answer is", ".file = \"../found.in\""],
        );
        assert!(toys(&desk, "found.in") <= 6, "{}", outcome.stdout);
        desk.stdout("validate found.in");
        desk.run("judge wrong.cpp --tests . --subtask 5").shows(1, &["WA"]);
    }
}

#[test]
fn a_crash_shrinks_within_the_subtask_and_stays_the_same_crash() {
    let desk = Desk::new();
    desk.write("big.in", "2 0 2  700 900  100 800  650 5");
    desk.script("s", "read a b t; [ $t = 2 ] && kill -SEGV $$; exit 1");
    desk.run("stress s --input big.in --out free.in").shows(1, &["SIGSEGV"]);
    desk.run("stress s --input big.in --out within.in --subtask 1").shows(1, &["SIGSEGV"]);
    assert_eq!(
        [desk.read("free.in"), desk.read("within.in")],
        ["1 0 2\n1\n\n1 1\n1 1\n", "2 0 2\n1 1\n\n1 1\n1 1\n"]
    );
}

#[test]
fn a_right_program_passes() {
    let desk = Desk::new();
    let log = desk.path("log").display().to_string();
    desk.script("s", &format!("echo >> {log}; exec {} solve", crate::support::BINARY));
    // A busy machine may spend a short search on starting up, and then a longer one is made.
    let has_tried_cases = ["500ms", "5s", "1m"].iter().any(|time| {
        desk.write("log", "");
        let outcome = desk.run(&format!("stress s --for {time} --subtask 4 --no-sandbox"));
        outcome.shows(0, &["no failure"]);
        let cases = cases_tried(&outcome);
        assert!(desk.read("log").len() >= cases, "not every case was run: {outcome:?}");
        cases >= 10
    });
    assert!(has_tried_cases, "a search that tries next to nothing finds no failure either");
}

#[test]
fn a_program_that_fails_only_now_and_then_is_called_that() {
    let desk = Desk::with_samples();
    let mark = desk.path("mark");
    desk.script("s", &format!("rm {0} && echo 3 || touch {0}", mark.display()));
    desk.run("stress s --input tests/sample1.in --no-sandbox").shows(1, &["only now and then"]);
}

#[test]
fn an_interrupt_keeps_the_best_so_far() {
    let desk = Desk::new();
    desk.write("big.in", format!("1 0 64  2  {}", "1 1 ".repeat(64)));
    desk.script(
        "s",
        &format!(
            "read a b t; [ $t -lt 32 ] && touch {} && sleep 300; echo 0",
            desk.path("stuck").display()
        ),
    );
    let stress = desk
        .command(
            "stress s --input big.in --out best.in --no-sandbox --time-limit 200s --shrink-for 4m",
        )
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until("shrinking is under way", || desk.path("stuck").exists());
    signal(&stress, Signal::INT);
    Outcome::from(stress.wait_with_output().unwrap()).shows(130, &["before the interrupt"]);
    assert_eq!(toys(&desk, "best.in"), 32);
}

#[test]
fn check_fails_on_any_difference_and_reports_the_suites_weak_spots() {
    let desk = Desk::with_samples();
    desk.write("tests/twin.in", desk.read("tests/sample1.in"));
    desk.script("solutions/three", "# expect: AC AC WA WA WA/RE\necho 3");
    desk.script("solutions/slow", "# expect: AC AC TLE TLE TLE\nwhile :; do :; done");
    desk.script("solutions/right", &format!("# expect: AC AC AC AC AC\n{}", crate::judge::RIGHT));
    let call = "check --tests tests --time-limit 300ms --subtask 3";
    let weak_spots = [
        "subtask 3: A = 0; A = 50",
        "T = 50; A + B = 50; a value of 2,000,000,000",
        "sample1 = twin",
        "three, subtask 3: sample2",
    ];
    let outcome = desk.run(call);
    outcome.shows(0, &weak_spots);
    outcome.shows(0, &["separates them", "All as expected: 3 solutions"]);

    desk.script("solutions/slow", &format!("# expect: AC AC TLE TLE TLE\n{}", crate::judge::RIGHT));
    desk.script("solutions/right", "# expect: AC AC AC AC AC\nexit 1");
    desk.run(call).shows(
        1,
        &[
            "slow, subtask 3: expected TLE, but it passed every test",
            "right, subtask 3: expected AC, but got RE on sample2",
        ],
    );
    desk.script("solutions/unmarked", "");
    desk.run(call).shows(1, &["Nothing is declared of\n  unmarked"]);
}

/// The larger subtasks take minutes, so only `.ci/run` checks them. It makes these same checks
/// on every subtask with the release build, and therefore skips this test by its name.
#[test]
fn every_shipped_solution_gets_its_verdicts_on_the_small_subtasks() {
    if has("g++") {
        let outcome = Desk::new().sharing_cache().run("check --subtask 1,3,4 --time-limit 60s");
        outcome.shows(
            0,
            &["Bounds that no test reaches: none", "Duplicate tests: none", "All as expected"],
        );
    }
}
