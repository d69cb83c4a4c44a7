use super::*;

/// The stored class against itself with some fields of `class/heap.cpp` changed.
fn heap_with(changes: &[(&str, Value)]) -> Desk {
    let mut new = class();
    for (field, value) in changes {
        *new["submissions"][1].pointer_mut(field).unwrap() = value.clone();
    }
    desk_with(&[("old", &class()), ("new", &new)])
}

#[test]
fn a_lost_verdict_is_a_regression_and_a_gained_one_is_not() {
    let desk = heap_with(&[
        ("/score", json!(90)),
        ("/subtasks/4/verdict", json!("TLE")),
        ("/tests/5/verdict", json!("TLE")),
        ("/tests/4/time_ms", json!(3000)),
    ]);
    let worse = desk.run("report --baseline old new");
    assert_eq!(worse.code, 1);
    insta::assert_snapshot!(worse.stdout);
    let better = desk.stdout("report --baseline new old");
    assert!(better.contains("max: TLE -> AC") && better.contains("no regression"), "{better}");
}

#[test]
fn only_a_clear_slowdown_is_a_regression() {
    // The first test took 0.9 ms and the last 910 ms.
    for (test, time_ms, code) in [(0, 60, 0), (0, 200, 1), (5, 1300, 0), (5, 1600, 1), (5, 1, 0)] {
        let desk = heap_with(&[(&format!("/tests/{test}/time_ms"), json!(time_ms))]);
        let outcome = desk.run("report --baseline old new");
        assert_eq!(outcome.code, code, "{time_ms}");
        assert_eq!(outcome.stdout.contains("slower"), code == 1, "{time_ms}");
    }
}

#[test]
fn a_test_that_was_skipped_one_time_has_not_changed() {
    let desk = heap_with(&[("/tests/5/verdict", json!("SKIPPED")), ("/tests/5/time_ms", json!(0))]);
    for call in ["--baseline old new", "--baseline new old"] {
        assert_eq!(
            desk.stdout(&format!("report {call}")),
            "7 submissions compared, 0 changed: no regression\n"
        );
    }
}

#[test]
fn other_submissions_suites_and_limits_are_pointed_out() {
    let mut new = some_of_class(&[1, 2]);
    new["submissions"][0]["name"] = json!("./class/heap.cpp");
    new["submissions"][0]["tests"][0]["time_ms"] = json!(3000);
    new["pending"] = json!(["class/typo.cpp"]);
    new["suite"] = json!({ "hash": "other", "tests": 6 });
    new["limits"]["time_ms"] = json!(5000);
    let (old, other) = (some_of_class(&[0, 1, 3]), some_of_class(&[5]));
    let desk = desk_with(&[("old", &old), ("new", &new), ("other", &other)]);
    insta::assert_snapshot!(desk.stdout("report --baseline old new"));
    desk.run("report --baseline old other").shows(2, &["Nothing was compared"]);
}

#[test]
fn two_lone_submissions_are_compared_whatever_their_names() {
    let mut new = some_of_class(&[1]);
    new["submissions"][0]["name"] = json!("version2.cpp");
    new["submissions"][0]["tests"][5]["verdict"] = json!("WA");
    let desk = desk_with(&[("old", &some_of_class(&[1])), ("new", &new)]);
    desk.run("report --baseline old new").shows(1, &["max: AC -> WA"]);
}

#[test]
fn another_format_is_written_beside_the_comparison() {
    let desk = heap_with(&[("/tests/5/verdict", json!("WA"))]);
    let (comparison, sheet) = (
        desk.run("report --baseline old new").exits(1).stdout,
        desk.stdout("report new --format csv"),
    );
    let filed = desk.run("report --baseline old new -o new.csv");
    assert_eq!((filed.code, &filed.stdout, &desk.read("new.csv")), (1, &comparison, &sheet));
    let piped = desk.run("report --baseline old new --format csv");
    assert_eq!((piped.code, piped.stderr, piped.stdout), (1, comparison, sheet));
}
