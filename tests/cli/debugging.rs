//! What helps a student to understand a verdict: causes, `run`, and runs on a part of the tests.

use std::fs::File;

use serde_json::Value;

use crate::judge::RIGHT;
use crate::support::{Desk, Outcome, has};

/// Crashes on the second sample, and on the first gives a wrong answer by an overflow.
const FAULTY: &str = "#include <stdio.h>
int main(void) {
    volatile int *volatile nowhere = 0, first = getchar(), large = 2147483647;
    if (first == '2') *nowhere = 1;
    printf(\"%d\\n\", large + first);
}";

fn diagnoses(result: &Value, submission: usize) -> Vec<&str> {
    let tests = result["submissions"][submission]["tests"].as_array().unwrap().iter();
    tests.filter_map(|test| test["evidence"]["diagnosis"].as_str()).collect()
}

#[test]
fn a_lone_crash_gets_its_line_and_with_debug_so_do_wrong_answers_and_a_class() {
    let desk = Desk::with_samples();
    ["class/ada.c", "class/bo.c"].iter().for_each(|name| desk.write(name, FAULTY));
    desk.run("judge class/ada.c --tests tests").shows(
        1,
        &["RE on sample2", "killed by SIGSEGV", "ada.c:4: store to null pointer", "4 | if (first"],
    );
    let wrong = "judge class/ada.c --tests tests --test sample1";
    assert_eq!(diagnoses(&desk.json(wrong), 0), [""; 0]);
    let debugged = desk.json(&format!("{wrong} --debug"));
    assert!(diagnoses(&debugged, 0)[0].starts_with("ada.c:5: signed integer overflow"));
    assert_eq!(debugged["submissions"][0]["tests"][0]["verdict"], "WA");

    assert_eq!(diagnoses(&desk.json("judge class --tests tests"), 0), [""; 0]);
    let class = desk.json("judge class --tests tests --debug");
    assert!(diagnoses(&class, 1)[0].starts_with("bo.c:4: "), "{class}");
}

#[test]
fn each_kind_of_fault_is_named_with_the_line_of_the_submission() {
    if !has("g++") {
        return;
    }
    let faults = [
        ("v[k + 99] = 1;", "an index outside a vector"),
        ("int *volatile p = table; p[k + 9] = 1;", "outside a global array, near 'table'"),
        ("k = v.at(k + 9);", "nothing catches the exception 'std::out_of_range'"),
        ("assert(k < 0);", "assertion `k < 0' failed"),
        ("k = 7 / (k - 4);", "division by zero"),
        ("int *p = &v[0]; v.resize(999); k = *p;", "memory that was freed"),
        ("k *= 1000000007; k = v[k % 2 + 99];", "an index outside a vector"),
        ("freopen(\"log\", \"w\", stderr); fclose(stderr); k *= 1000000007;", "integer overflow"),
        ("", "find no fault"),
    ];
    let cases =
        faults.iter().zip(0..).map(|((code, _), k)| format!("if (k == {k}) {{ {code} }}\n"));
    let head = "#include <cassert>\n#include <cstdio>\n#include <vector>\nint table[9];\n\
                int main() { int k = getchar() - 48; std::vector<int> v(3);\n";
    let desk = Desk::new();
    desk.write("a.cpp", format!("{head}{}printf(\"%d\", k); }}", String::from_iter(cases)));
    for (k, (code, cause)) in faults.into_iter().enumerate() {
        desk.write("k.in", k.to_string());
        let place = if code.is_empty() { "cause".into() } else { format!("a.cpp:{}: ", k + 6) };
        desk.run("run a.cpp k.in --debug").shows(2, &[&place, cause]);
    }
}

#[test]
fn run_shows_the_output_beside_the_answer_for_a_file_a_pipe_or_a_test() {
    let desk = Desk::with_samples();
    desk.script("s", "head -n 1 >&2; echo 3");
    desk.write("my.in", "\u{feff}1 0 2\r\n5\r\n1 1   2 2");
    let parts =
        ["stdout    3", "stderr    1 0 2", "answer    2", "time", "memory", "WA: expected 2"];
    desk.run("run s my.in").shows(1, &parts);
    let piped = desk.command("run s").stdin(File::open(desk.path("my.in")).unwrap()).output();
    Outcome::from(piped.unwrap()).shows(1, &parts);
    desk.run("run s --tests tests --test '*1'").shows(0, &["sample1 (A = 3, B = 2, T = 10)", "AC"]);
    desk.refuses("run s --tests tests --test 'sample*'", "fits 2 tests; name one");
    desk.refuses("run s my.in --save x.in", "cannot be used with");
    desk.refuses("judge s my.in", "robojudge run s my.in");

    desk.write("bad.in", "1 0 2\n5\n");
    let outcome = desk.run("run s bad.in");
    outcome.shows(2, &["stdout    3"]);
    assert!(outcome.stderr.contains("not valid") && !outcome.stdout.contains("verdict"));
}

#[test]
fn a_large_failing_test_shows_its_sizes_and_the_command_that_saves_it() {
    let desk = Desk::new();
    desk.write("generators/r.toml", "tests.big.random = { weak = 9, small = 9, toys = 5000 }");
    desk.script("s", "echo 0");
    let outcome = desk.run("judge s --seed 5");
    outcome.shows(1, &["input     A = 9, B = 9, T = 5,000; "]);
    let command =
        outcome.stdout.lines().find_map(|line| line.strip_prefix("  save      robojudge "));
    desk.run(command.unwrap()).shows(1, &["WA"]);
    desk.stdout("generate --seed 5");
    assert_eq!(desk.read("big.in"), desk.read("testdata/big.in"));
    desk.run("validate big.in testdata s").shows(1, &["\n3 inputs: 2 valid, 1 invalid.\n"]);
}

#[test]
fn a_run_on_some_tests_shows_no_score() {
    let desk = Desk::with_samples();
    desk.script("class/a", RIGHT);
    desk.script("class/b", "echo 3");
    for (call, status, passed) in
        [("class/a --test sample1", 0, "1/1"), ("class --test 'sam*' --all", 1, "1/2")]
    {
        for format in ["text", "html"] {
            let shown = desk
                .run(&format!("judge {call} --tests tests --format {format}"))
                .exits(status)
                .stdout;
            assert!(shown.contains("this is not a score") && shown.contains(passed), "{shown}");
            assert!(
                !["72/", " 72 ", ">72<", "/ 72"].iter().any(|it| shown.contains(it)),
                "{shown}"
            );
        }
    }
    assert_eq!(
        desk.json("judge class/a --tests tests --test sample1")["submissions"][0]["score"],
        72
    );
    desk.run("judge class/a --tests tests --subtask 3")
        .shows(0, &["leave out subtasks 1, 2, 4, 5"]);
    desk.refuses("judge class/a --tests tests --test 'x*'", "no test named \"x*\"");
}
