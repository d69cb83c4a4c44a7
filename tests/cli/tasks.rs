//! Tasks of one's own. Most of their programs are `sh` scripts, which need no toolchain.

mod check;
mod check_programs;
mod checkers;
mod crashes;
mod described;
mod export;
mod files;
mod graders;
mod interactive;
mod one_pipeline;
mod programs;
mod search;

use serde_json::Value;

use crate::support::{Desk, column, has};

/// The task: double a number. Its tests are `a` with 1, `b` with 2 and `c` with 30, and subtask 1
/// has the first two. `more` goes under `[task]`.
fn doubling(more: &str) -> Desk {
    let desk = Desk::new();
    desk.write("judge.toml", config(more));
    desk.script("reference", "read n; echo $((2 * n))");
    desk.script("generators/gen", "echo $1");
    let line = |(name, n)| format!("{name}.program = [\"gen\", \"{n}\"]\n");
    desk.write(
        "generators/tests.toml",
        format!("[tests]\n{}", [("a", 1), ("b", 2), ("c", 30)].map(line).concat()),
    );
    desk
}

fn config(more: &str) -> String {
    format!(
        "[task]\nname = \"double\"\nreference = \"reference\"\nvariables = [\"N\"]\n{more}\n\
         [[subtasks]]\nid = 1\npoints = 30\nconstraints = [\"1 <= N <= 10^1\"]\n\
         [[subtasks]]\nid = 2\npoints = 70\n"
    )
}

/// The result of one submission.
#[track_caller]
fn judged(desk: &Desk, call: &str) -> Value {
    desk.json(&format!("judge {call}"))["submissions"][0].take()
}

#[track_caller]
fn verdicts(desk: &Desk, call: &str) -> String {
    column(&judged(desk, call)["subtasks"], "verdict")
}

#[test]
fn each_new_task_passes_its_check_and_a_second_new_replaces_nothing() {
    if !(has("g++") && has("python3")) {
        return;
    }
    let desk = Desk::new().sharing_cache();
    for kind in ["batch", "function", "interactive"] {
        desk.stdout(&format!("new {kind} --kind {kind}"));
        desk.run(&format!("check --task {kind}"))
            .shows(0, &["Mistakes in the task: none", "All as expected: 2 solutions"]);
    }
    desk.run("new '2 Cafés.v1' --kind function").shows(0, &["the task task-2-Caf-s-v1 "]);
    assert!(desk.read("2 Cafés.v1/graders/grader.py").contains("from task_2_Caf_s_v1 import"));
    desk.refuses("new batch --kind function", "exists already");
    assert!(!desk.path("batch/graders").exists());
    desk.refuses("init batch", "a task of your own");
    let repeat = "robojudge judge batch/solutions/overflows.cpp --test s2-";
    desk.run("judge batch/solutions/overflows.cpp --task batch")
        .shows(1, &["task batch, ", "30/100", repeat, " --task batch"]);
}

#[test]
fn every_command_works_on_the_task_and_nothing_of_the_built_in_one_is_left() {
    let desk = doubling("validator = \"validator\"\ninput = \"in.txt\"\noutput = \"out.txt\"");
    desk.script("validator", "read n; [ $n -le 100 ] || { echo too large >&2; exit 1; }");
    desk.run("generate").shows(0, &["Wrote 3 tests"]);
    assert_eq!(
        (desk.read("testdata/c.in"), desk.read("testdata/c.out")),
        ("30\n".into(), "60\n".into())
    );
    desk.run("generate --check").shows(0, &["regenerate as the manifest lists them"]);
    desk.write("big.in", "101\n");
    let invalid = "big.in: invalid: the validator validator rejects it: too large";
    desk.run("validate testdata big.in").shows(1, &["a.in: valid, subtasks 1, 2 (N = 1)", invalid]);
    desk.run("validate testdata/c.in --subtask 1")
        .shows(1, &["subtask 1 needs N <= 10, but N = 30"]);
    desk.write("saved.in", "\u{feff}21\r\n");
    assert_eq!(desk.stdout("solve saved.in"), "42\n");
    desk.refuses("solve big.in", "too large");

    desk.script("files", "read n < in.txt; echo $((n < 9 ? 2 * n : 0)) > out.txt");
    desk.run("judge files --output r.json")
        .shows(1, &["30/100", "expected 60, got 0", "input     30"]);
    let result = desk.json("report r.json");
    assert_eq!(
        (&result["task"], &result["seed"], &result["limits"]["time_ms"]),
        (&"double".into(), &1.into(), &2000.into())
    );
    for format in ["text", "html", "csv", "junit"] {
        let report = desk.stdout(&format!("report r.json --format {format}"));
        assert!(
            report.contains("expected 60, got 0") && !report.to_lowercase().contains("robots"),
            "{report}"
        );
    }
    assert_eq!(verdicts(&desk, "files --tests testdata"), "AC WA");
    assert_eq!(verdicts(&desk, "reference --time-limit 100x"), "AC AC");
    desk.write("testdata/c.out", "61\n");
    desk.refuses(
        "judge files --tests testdata",
        "c.out: this answer to test c is wrong by the reference's",
    );
    desk.write("generators/tests.toml", "tests.t.random = { weak = 1, small = 1, toys = 1 }");
    desk.refuses("generate", "`random` is a family of the built-in task");
    std::fs::remove_dir_all(desk.path("generators")).unwrap();
    desk.refuses("judge files", "no recipe here names a test");
}

#[test]
fn a_subtask_can_ask_the_validator_and_a_test_outside_all_is_pointed_out() {
    let desk = doubling("validator = \"validator\"");
    desk.script(
        "validator",
        "read n; [ \"$1\" != --odd ] || [ $((n % 2)) = 1 ] || { echo even; exit 43; }; exit 42",
    );
    desk.write("judge.toml", desk.read("judge.toml") + "validator_args = [\"--odd\"]\n");
    let outcome = desk.run("judge reference --format json");
    assert_eq!(column(&outcome.judged()["submissions"][0]["tests"], "subtasks"), "[1,2] [1]");
    assert!(outcome.stderr.contains("in no subtask, so they are not judged: c"), "{outcome:?}");
    desk.write("two.in", "2\n");
    desk.run("validate two.in --subtask 2")
        .shows(1, &["not in subtask 2: the validator validator rejects it: even"]);
}

#[test]
fn a_mistake_in_the_settings_says_what_was_meant() {
    let desk = doubling("");
    let (settings, recipe) = (desk.read("judge.toml"), "generators/tests.toml");
    for (from, to, message) in [
        (
            "\"reference\"",
            "\"refrence\"",
            "line 3: there is no file refrence; did you mean reference?",
        ),
        ("\"reference\"", "'a\\b'", "write / between folders"),
        ("[task]", "", "`name` is in the wrong place; it belongs under [task]"),
        ("10^1", "10, 1 <= N <= 5", "give each constraint a string of its own"),
        ("1 <= N", "1 <= M", "line 9: the task has no variable M; its variables are N"),
        ("variables = [\"N\"]", "", "like variables = [\"N\"]"),
        (
            "points = 70",
            "points = 70\nvalidator = \"v\"",
            "`validator` is in the wrong place; it belongs under [task]",
        ),
        ("points = 70", "points = 70\nvalidator_args = [\"x\"]", "names no `validator`"),
    ] {
        desk.write("judge.toml", settings.replace(from, to));
        desk.refuses("generate", message);
    }
    desk.write("judge.toml", settings);
    desk.write("generators/gen.py", "");
    for (line, message) in [
        (
            "subtask = 1",
            "line 2: `subtask` is in the wrong place; it belongs at the top of the recipe",
        ),
        ("[tests.t]\nfile = \"x\"\nround = 2", "line 4: `round` is in the wrong place"),
        ("found = \"x.in\"", "line 2: to take a file, write found.file = \"x.in\""),
        ("t = [\"gen\", \"1\"]", "write t.program = [\"gen\", \"1\"]"),
        (
            "t.program = [\"python3\", \"gen.py\"]",
            "begin with the source itself, like [\"gen.py\", ...]",
        ),
        ("t.program = \"gen 1\"", "as a list, like"),
        ("t.program = [\"gen\", 0.5]", "in quotes"),
        ("t.program = [\"gen 1\"]", "each word a string of its own"),
        (
            "t.program = [\"gen\", \"many\"]",
            "the variable N is \"many\", which is not a whole number",
        ),
    ] {
        desk.write(recipe, format!("[tests]\n{line}\n"));
        desk.refuses("generate", message);
    }
    desk.refuses("generate --task generators", "this is not a task");
    desk.write(recipe, "tests.t.program = [\"gen\", 7]");
    desk.write("judge.toml", config("[limits]\ntime = 1000"));
    assert!(desk.run("judge reference").exits(0).stderr.contains("for milliseconds, write"));
    std::fs::rename(desk.path("judge.toml"), desk.path("judge.toml.txt")).unwrap();
    assert!(desk.run("validate reference").exits(1).stderr.contains("rename it to judge.toml"));
}
