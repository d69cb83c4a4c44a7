//! `check` on a task of one's own.

use super::checkers::{CHECKERS, with_checker};
use super::doubling;
use crate::support::has;

#[test]
fn a_generator_that_ignores_its_seed_or_is_not_deterministic_is_found() {
    let desk = doubling("");
    let bounds = "subtask 1: N = 10";
    desk.run("check")
        .shows(0, &["Mistakes in the task: none", bounds, "All as expected: 1 solution."]);
    desk.script("generators/clock", "date +%N | sed 's/^/1/'");
    desk.script("generators/seeded", "echo $((20 + $1 % 2))");
    let lines = "[tests]\nfixed.program = [\"gen\", \"44\", \"{seed}\"]\nmany = { count = 2, program = [\"gen\", \"45\"] }\n\
                 clock.program = [\"clock\"]\nfine.program = [\"seeded\", \"{seed}\"]";
    desk.write("generators/more.toml", lines);
    let outcome = desk.run("check");
    outcome.shows(1, &["fixed: `gen 44 ", "many: `gen 45 ", "is not deterministic"]);
    assert_eq!(outcome.stdout.matches("ignores its seed").count(), 2, "{}", outcome.stdout);
}

#[test]
fn a_checker_that_is_too_strict_too_lenient_or_fragile_is_found() {
    let strict = "cmp -s $2 $3 && echo 1 || echo 0";
    with_checker("cms", strict).run("check").shows(0, &["Mistakes in the task: none"]);
    for (body, finding) in [
        (
            "read n < $1; [ $n != 2 ] && cmp -s $2 $3 && echo 1 || echo 0",
            "rejects the reference's answer to b",
        ),
        (
            "[ ! -s $3 ] || cmp -s $2 $3 && echo 1 || echo 0",
            "the checker checker accepts an empty output for a",
        ),
        (CHECKERS[0].1, "accepts the answer with more after it"),
        (
            "grep -q '^-' $3 && kill -SEGV $$; cmp -s $2 $3 && echo 1 || echo 0",
            "given negative numbers for a, the checker checker was killed by SIGSEGV",
        ),
    ] {
        with_checker("cms", body).run("check").shows(1, &[finding]);
    }
}

#[test]
fn a_subtask_whose_answers_are_all_equal_is_found() {
    let desk = doubling("");
    desk.script("reference", "read n; echo $((n / 10))");
    let outcome = desk.run("check");
    outcome.shows(1, &["subtask 1: all 2 tests have the same answer"]);
    assert!(!outcome.stdout.contains("subtask 2: all"));
}

#[test]
fn write_records_the_verdicts_of_solutions_that_have_none_and_keeps_the_rest() {
    if !has("python3") {
        return;
    }
    let desk = doubling("");
    let source = "#!/usr/bin/env python3\r\nprint(2 * min(9, int(input())))\r\n";
    desk.write("solutions/small.py", source);
    desk.write("solutions/stale.py", "# expect: AC AC\nprint(0)\n");
    desk.script("solutions/script", "exit 1");
    desk.run("check").shows(1, &["Nothing is declared of\n  script, small.py"]);
    desk.run("check --write").shows(1, &["stale.py, subtask 1: expected AC"]);
    assert_eq!(
        desk.read("solutions/small.py"),
        source.replace("print", "# expect: AC WA\r\nprint")
    );
    assert_eq!(desk.read("solutions/script.expect"), "expect: RE RE\n");
    assert_eq!(desk.read("solutions/stale.py"), "# expect: AC AC\nprint(0)\n");
    std::fs::remove_file(desk.path("solutions/stale.py")).unwrap();
    desk.run("check").shows(0, &["All as expected: 3 solutions."]);
}

#[test]
fn write_never_expects_the_reference_to_fail() {
    let desk = with_checker("cms", "echo 0");
    assert_eq!(desk.run("check --write").code, 1);
    assert!(!desk.path("reference.expect").exists());
}

#[test]
fn an_empty_subtask_a_test_in_none_and_a_wrong_sample_answer_are_found() {
    let desk = doubling("");
    desk.write("generators/more.toml", "tests.sample.file = \"sample.in\"");
    desk.write("generators/sample.in", "4\n");
    desk.write("generators/sample.out", "8\r\n");
    desk.run("check").shows(0, &["Mistakes in the task: none"]);
    desk.write("generators/sample.out", "9\n");
    desk.write("judge.toml", desk.read("judge.toml") + "constraints = [\"N = 20\"]\n");
    let wrong = "sample.out is wrong by the reference's answer: expected 8, got 9";
    desk.run("check").shows(1, &["subtask 2 has no test", "in no subtask: c", wrong]);
}

#[test]
fn write_does_not_record_that_a_solution_fails_to_compile() {
    if has("gcc") {
        let desk = doubling("");
        desk.write("solutions/broken.c", ")");
        desk.run("check --write").shows(1, &["broken.c, subtask 1: expected AC"]);
        assert_eq!(desk.read("solutions/broken.c"), ")");
    }
}

#[test]
fn check_runs_again_only_what_has_changed() {
    let desk = doubling("checker = { program = \"checker\", protocol = \"cms\" }");
    desk.script("checker", "cmp -s $2 $3 && echo 1 || echo 0");
    let log = desk.path("log").display().to_string();
    let solution = |name: &str, more: &str| {
        let body =
            format!("# expect: AC AC\nread n; printf {name}$n, >> {log}; echo $((2 * n)){more}");
        desk.script(&format!("solutions/{name}"), &body);
    };
    let runs = |options: &str, said: &str| {
        desk.write("log", "");
        desk.run(&format!("check --no-sandbox --jobs 1 --time-limit 100s {options}"))
            .shows(0, &[said]);
        desk.read("log")
    };
    ["x", "y"].iter().for_each(|name| solution(name, ""));
    assert_eq!(runs("", ""), "x1,x2,x30,y1,y2,y30,");
    assert_eq!(runs("", "Reused 9 runs from earlier; none was new"), "");
    solution("y", " # edited");
    assert_eq!(runs("", "Reused 6 runs from earlier; 3 new, of y"), "y1,y2,y30,");
    desk.write("generators/tests.toml", desk.read("generators/tests.toml").replace("30", "40"));
    let all = "x1,x2,x40,y1,y2,y40,";
    assert_eq!(
        [runs("", "Reused 6"), runs("--fresh", ""), runs("--memory-limit 99M", "")],
        ["x40,y40,", all, all]
    );
    desk.script("checker", "cmp -s $3 $2 && echo 1 || echo 0");
    assert_eq!(runs("", ""), all);
}

#[test]
fn reused_runs_give_the_same_report() {
    let desk = doubling("");
    desk.script("solutions/wrong", "# expect: WA WA\necho 60");
    let [first, second] = [(); 2].map(|()| {
        let report = desk.stdout("check");
        let lines = report.lines().filter(|line| !line.is_empty() && !line.starts_with("Reused"));
        Vec::from_iter(lines.map(String::from))
    });
    assert_eq!(first, second);
}
