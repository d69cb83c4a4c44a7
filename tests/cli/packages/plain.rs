//! Tests with nothing else, and what `--task` makes of things that are no task.

use super::{add, add_test, judged, package, subtasks, zip};

#[test]
fn names_give_the_subtasks_in_a_folder_and_in_a_zip() {
    let desk = package(&[("README.txt", "")]);
    for (name, n) in
        [("t.dummy.{}.1", 1), ("t.{}.1a", 2), ("t.{}.1b", 3), ("t.{}.2a", 4), ("t.{}.3", 50)]
    {
        add_test(&desk, name, ["in", "out"], n);
    }
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:33.333333 2:AC:33.333334 3:WA:0");
    zip(&desk, |_, _| {});
    let outcome = desk.run("judge right --task p.zip --time-limit 5s");
    outcome.shows(0, &["task p (plain tests), 5 tests; limits 5 s", "100/100"]);
    assert!(outcome.stderr.contains("100 points go to 3 subtasks in equal parts"));
    desk.run("check --task p").shows(0, &["There is no solution to run."]);
}

#[test]
fn tests_from_windows_are_read_and_any_others_keep_their_bytes() {
    let desk = package(&[("1.in", "\u{feff}1\r\n"), ("1.out", "2\r\n"), ("2.out", "8")]);
    desk.write("p/2.in", b"4\0\r\0\n\0");
    assert_eq!(judged(&desk, "right")["score"], 100);
    let desk = package(&[("1.in", "a\r\nb\nc"), ("1.out", "6\n")]);
    desk.script("counts", "wc -c");
    assert_eq!(judged(&desk, "counts")["score"], 100);
}

#[test]
fn a_folder_that_is_more_or_less_than_tests_is_refused() {
    for (file, refusal) in [
        ("2.in", "2.in: this test has no answer"),
        ("2.ans", "2.ans: this answer has no input"),
        ("check/main", "plain tests with a checker or a grader are not supported"),
        ("problem.xml", "Polygon's format is not supported"),
        ("day1/a/problem.yaml", "folder of one, such as day1/a/"),
    ] {
        let desk = package(&[("1.in", "1"), ("1.out", "2"), (file, "")]);
        desk.refuses("judge right --task p", refusal);
    }
    let desk = package(&[("notes.txt", "")]);
    desk.refuses("judge right --task p", "p: this is not a task");
    desk.refuses("judge right --task p/notes.txt", "a folder or a zip file");
    add(&desk, &[("1.in", "1"), ("1.out", "2")]);
    desk.refuses("judge right --task p --seed 2", "a package has its own tests");
}
