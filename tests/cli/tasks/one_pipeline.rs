//! What has to hold for a task of one's own just as it does for the built-in task and for packages.

use std::process::Stdio;

use rustix::process::Signal;

use super::{config, doubling, judged, verdicts};
use crate::support::{Desk, Outcome, column, has, signal, wait_until};

/// Interrupts the `call` once one of its programs has made the file `mark`.
fn interrupted(desk: &Desk, call: &str) -> Outcome {
    let mut command = desk.command(&format!("{call} --no-sandbox --time-limit 60s"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until("a program makes its mark", || desk.path("mark").exists());
    signal(&child, Signal::INT);
    child.wait_with_output().unwrap().into()
}

#[test]
fn an_interrupt_while_shrinking_saves_the_best_input_so_far() {
    let desk = doubling("validator = \"validator\"");
    desk.script("validator", "read n; [ $n -ge 1 ]");
    let mark = desk.path("mark").display().to_string();
    // It passes below 5, and stalls on the second smaller input that it fails on.
    let stall = format!(
        "[ $n = 90000 ] || {{ [ -e {mark}1 ] && touch {mark} && sleep 50; touch {mark}1; }}"
    );
    desk.script(
        "wrong",
        &format!("read n; [ 0$n -lt 5 ] && echo $((2 * n)) && exit; {stall}; echo 0"),
    );
    desk.write("large.in", "90000\n");
    let outcome = interrupted(&desk, "stress wrong --input large.in --out best.in");
    let best: u32 = desk.read("best.in").trim().parse().unwrap();
    assert!((5..90_000).contains(&best), "{best}");
    outcome.shows(130, &["before the interrupt", &format!("Expected\n    {}\n", 2 * best)]);
}

#[test]
fn an_interrupted_check_shows_the_finished_rows() {
    let desk = doubling("");
    desk.script("solutions/stalls", &format!("touch {}; sleep 50", desk.path("mark").display()));
    let outcome = interrupted(&desk, "check --jobs 1");
    outcome.shows(130, &["reference", "AC"]);
    assert!(
        !outcome.stdout.contains("stalls") && !outcome.stdout.contains("expected"),
        "{outcome:?}"
    );
}

#[test]
fn a_folder_of_tests_may_be_named_as_plain_tests_are() {
    for [input, answer] in [["01", "01.a"], ["double.in.1a", "double.out.1a"]] {
        let desk = doubling("");
        desk.write(&format!("given/{input}"), "4\n");
        desk.write(&format!("given/{answer}"), "8\n");
        assert_eq!(verdicts(&desk, "reference --tests given"), "AC AC");
        desk.run("validate given").shows(0, &["1 input: 1 valid"]);
        desk.write(&format!("given/{answer}"), "9\n");
        desk.refuses("judge reference --tests given", "is wrong by the reference's");
    }
    let desk = doubling("");
    for (name, content) in [("x.in", "4\n"), ("x.in.2", "a backup"), ("7", "a note")] {
        desk.write(&format!("given/{name}"), content);
    }
    desk.run("validate given").shows(0, &["1 input: 1 valid"]);
}

#[test]
fn a_run_that_fails_by_itself_gets_the_same_verdict_on_an_invalid_input() {
    if !has("python3") {
        return;
    }
    let desk = doubling("");
    desk.write("greedy.py", "raise MemoryError\n");
    desk.write("valid.in", "1\n");
    desk.write("invalid.in", "one\n");
    desk.run("run greedy.py valid.in").shows(1, &["MLE"]);
    desk.run("run greedy.py invalid.in").shows(2, &["MLE"]);
}

#[test]
fn a_relative_time_limit_is_measured_on_the_second_round_too() {
    for first_round in ["", "tests.a.program = [\"gen\", \"1\"]"] {
        let desk = doubling("");
        let work = "i=0; while [ $n = 30 ] && [ $i -lt 50000 ]; do i=$((i + 1)); done";
        desk.script("reference", &format!("read n; {work}; echo $((2 * n))"));
        desk.write("generators/tests.toml", first_round);
        desk.write("generators/late.toml", "round = 2\ntests.slow.program = [\"gen\", \"30\"]");
        let result = desk.json("judge reference --time-limit 20x --subtask 2");
        assert_eq!(result["relative_limit"]["test"], "slow");
        assert_eq!(column(&result["submissions"], "score"), "70");
    }
}

#[test]
fn no_command_to_shrink_is_printed_without_a_reference() {
    let desk = doubling("");
    desk.script("validator", "true");
    desk.script("wrong", "echo 0");
    desk.write("given/1.in", "4\n");
    desk.write("given/1.out", "8\n");
    let shrink = || judged(&desk, "wrong --tests given")["tests"][0]["evidence"]["shrink"].clone();
    let settings = config("validator = \"validator\"");
    desk.write("judge.toml", &settings);
    assert_eq!(shrink(), "robojudge stress wrong --test 1 --tests given");
    desk.run("stress wrong --test 1 --tests given").shows(1, &["Shrunk to"]);
    desk.write("judge.toml", settings.replace("reference = \"reference\"", ""));
    assert_eq!(shrink(), "");
    desk.run("stress wrong --test 1 --tests given").shows(1, &["as [task] names no `reference`"]);
}

#[test]
fn write_records_the_verdicts_of_the_whole_suite_even_if_the_check_is_quick() {
    let desk = doubling("");
    desk.write("generators/late.toml", "round = 2\ntests.late.program = [\"gen\", \"40\"]");
    desk.script("solutions/almost", "read n; echo $((n == 40 ? 0 : 2 * n))");
    desk.stdout("check --quick --write");
    assert_eq!(desk.read("solutions/almost.expect"), "expect: AC WA\n");
    desk.run("check").shows(0, &["All as expected: 2 solutions."]);
}

#[test]
fn the_last_line_agrees_with_the_exit_status() {
    let desk = doubling("");
    desk.script("reference", "read n; echo $((n / 10))");
    let outcome = desk.run("check");
    outcome.shows(1, &[]);
    assert!(
        outcome.stdout.ends_with("\nAs expected: 1 of 1 solution. The task has 1 mistake.\n"),
        "{outcome:?}"
    );

    // The recipe's own seed gives a valid input, and every other seed an invalid one.
    desk.write("judge.toml", config("validator = \"validator\""));
    desk.script("validator", "true");
    desk.script("generators/any", "echo $1");
    desk.write("generators/tests.toml", "tests.any.program = [\"any\"]");
    desk.stdout("generate");
    // The validator is slow, so that a run beside it would be over first.
    let valid = desk.read("testdata/any.in");
    desk.script("validator", &format!("read n; sleep 0.05; [ $n = {} ]", valid.trim()));
    desk.refuses("stress reference --for 60s", "no case was tried");
    desk.refuses("harden reference --for 60s", "no case was tried");
}

#[test]
fn an_edit_to_the_files_of_a_wrapper_is_noticed_by_every_cache() {
    let desk = doubling("");
    desk.write("judge.toml", config("") + "[sandbox]\nallow = [\"../lib\"]\n");
    let wrap = |name: &str| format!("# expect: AC AC\n. {}/lib/{name}", desk.root().display());
    desk.script("generators/gen", &wrap("gen"));
    desk.script("solutions/wrapper", &wrap("real"));
    desk.write("../lib/gen", "echo $1");
    desk.write("../lib/real", "read n; echo $((2 * n))");
    desk.stdout("check");
    desk.stdout("judge solutions/wrapper --output r.json");
    desk.write("../lib/real", "read n; echo $((3 * n))");
    desk.run("check").shows(1, &["wrapper, subtask 1: expected AC, but got WA"]);
    desk.run("judge solutions/wrapper --output r.json --resume").shows(1, &["0/100"]);
    desk.write("../lib/gen", "echo $(($1 + 1))");
    desk.stdout("generate");
    assert_eq!(desk.read("testdata/a.in"), "2\n");
}

#[test]
fn a_test_that_is_named_is_the_only_one_that_is_made() {
    let desk = doubling("");
    desk.script("generators/gen", "[ $1 != 30 ] && echo $1");
    desk.run("judge reference --test a").shows(0, &[]);
    desk.refuses("judge reference", "test c: the generator");
}

#[test]
fn a_result_says_how_a_crash_ended_and_a_page_quotes_only_what_the_judge_said() {
    let desk = doubling("");
    desk.script("class/ada/killed", "kill -SEGV $$");
    desk.script("class/bob/exits", "exit 3");
    desk.run("judge class --output r.json").shows(1, &[]);
    let mut result: serde_json::Value = serde_json::from_str(&desk.read("r.json")).unwrap();
    let ending = |index: usize| result["submissions"][index]["tests"][0]["ending"].clone();
    assert_eq!([ending(0), ending(1)], ["signal", "exit"]);

    // A result from before that field has only its sentences.
    for (index, detail) in ["killed by SIGSEGV", "a thread crashed: secret"].into_iter().enumerate()
    {
        let test = result["submissions"][index]["tests"][0].as_object_mut().unwrap();
        test.remove("ending");
        test["detail"] = detail.into();
    }
    desk.write("old.json", result.to_string());
    desk.stdout("report old.json --feedback pages");
    assert!(desk.read("pages/ada.html").contains("killed by SIGSEGV"));
    assert!(!desk.read("pages/bob.html").contains("crashed: secret"));
}
