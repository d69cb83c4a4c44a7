//! `solve` and `validate`.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Desk, Outcome};

#[test]
fn the_answer_is_printed_alone_from_a_file_or_a_pipe() {
    let desk = Desk::with_samples();
    assert_eq!(desk.stdout("solve tests/sample1.in"), "3\n");
    let mut solve =
        desk.command("solve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    solve.stdin.take().unwrap().write_all(b"2 1 3 2 5 2 3 1 5 3 2 2").unwrap();
    assert_eq!(Outcome::from(solve.wait_with_output().unwrap()).exits(0).stdout, "-1\n");
}

#[test]
fn an_explanation_gives_the_corner_and_the_schedule_or_the_toy_that_nobody_carries() {
    let desk = Desk::with_samples();
    insta::assert_snapshot!(desk.stdout("solve tests/sample1.in --explain"));
    desk.run("solve tests/sample2.in --explain")
        .shows(0, &["No robot can carry toy 1, of weight 5 and size 3"]);
}

#[test]
fn an_unusable_input_is_refused_with_its_file_and_place() {
    let desk = Desk::new();
    desk.write("cut.in", "1 0 2\n5\n\n1 1\n2");
    desk.refuses("solve cut.in", "cut.in: line 5: expected S[1]");
    desk.refuses("solve absent.in", "absent.in: No such file");
    desk.refuses("solve .", "a folder");
    desk.refuses("solve /dev/zero", "/dev/zero: line 1: expected A");
}

#[test]
fn validation_names_the_subtasks_met_or_the_rule_broken() {
    let desk = Desk::with_samples();
    desk.run("validate tests").shows(
        0,
        &["tests/sample1.in: valid, subtasks 3, 4, 5 (A = 3, B = 2, T = 10)", "sample2.in"],
    );
    desk.run("validate tests/sample1.in --subtask 2")
        .shows(1, &["invalid: subtask 2 needs B = 0, but B = 2"]);
    desk.write("tests/crlf.in", desk.read("tests/sample1.in").replace('\n', "\r\n"));
    desk.run("validate tests")
        .shows(1, &["crlf.in: invalid: line 1:", "carriage return", "sample1.in: valid"]);
    desk.run("validate absent.in tests").shows(2, &["sample1.in: valid"]);
    desk.refuses("validate tests --subtask 6", "no subtask 6");
}
