//! Close calls, suspended runs and time limits that are relative to the intended solution.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::deadline::family;
use crate::support::{Desk, Outcome, has, wait_until};

const ONE_TEST: &str = "--tests tests --test sample1";

/// A right program that stops by its own CPU clock: after `millis[0]` in its first run, and so on.
/// It counts its runs in the file `runs`, and so needs `--no-sandbox`.
fn burner(desk: &Desk, name: &str, millis: &[u32]) {
    let list = millis.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
    let source = format!(
        "#include <stdio.h>\n#include <time.h>\nint main() {{ long ms[] = {{{list}}};
         FILE *runs = fopen({:?}, \"a\"); fputc('x', runs); long n = ftell(runs); fclose(runs);
         while (clock() < ms[(n - 1) % {}] * 1000); puts(\"3\"); }}",
        desk.path("runs"),
        millis.len()
    );
    desk.write(name, source);
    desk.write("runs", "");
}

/// `src/judge/evaluation/tests.rs` has the other cases, on a fake runner that takes no time.
#[test]
fn a_program_just_over_the_limit_is_run_again_before_it_gets_tle() {
    if !has("gcc") {
        return;
    }
    let desk = Desk::with_samples();
    // A failure is started once more, to see which files it cannot open.
    for (millis, verdict, runs, close) in
        [(&[1100, 100][..], "AC", 2, false), (&[1100], "TLE", 5, true)]
    {
        burner(&desk, "a.c", millis);
        let result = desk.json(&format!("judge a.c {ONE_TEST} --time-limit 1s --no-sandbox"));
        let test = &result["submissions"][0]["tests"][0];
        let found = (test["verdict"].as_str(), test["close"] == true);
        assert_eq!(found, (Some(verdict), close), "{millis:?}: {test}");
        assert_eq!((desk.read("runs").len(), &test["repeated"]), (runs, &true.into()), "{test}");
    }
}

#[test]
fn every_format_marks_a_close_call_on_either_side_with_its_time() {
    let desk = Desk::new();
    let submission = |name, verdict, time_ms: f64, close| {
        serde_json::json!({ "name": name, "score": 0, "max_score": 1,
            "subtasks": [{ "id": 1, "score": 0, "max_score": 1, "verdict": verdict }],
            "tests": [{ "name": "t", "subtasks": [1], "verdict": verdict, "time_ms": time_ms,
                "wall_ms": 1.0, "memory_kib": 1, "detail": "", "close": close }] })
    };
    let result = serde_json::json!({ "format": 1, "seed": 1,
        "limits": { "time_ms": 4000, "memory_kib": 1024 },
        "submissions": [submission("under", "AC", 3812.0, true), submission("over", "TLE", 4004.0, true),
            submission("fast", "AC", 10.0, false), submission("endless", "TLE", 5209.0, false)] });
    desk.write("r.json", result.to_string());
    let (under, over) = ("needed 3,812 ms, 95% of the time limit", "needed 4,004 ms, 101% of");
    for format in ["text", "csv", "junit", "html"] {
        let report = |choice: &str| desk.run(&format!("report r.json --format {format} {choice}"));
        report("").shows(0, &[under, over]);
        report("--submission under").shows(0, &[under]);
        report("--submission over").shows(0, &[over]);
        assert!(
            !report("--submission fast --submission endless").exits(0).stdout.contains("needed")
        );
    }
}

#[test]
fn a_run_that_was_suspended_with_the_judge_is_repeated() {
    let desk = Desk::with_samples();
    // The first run would never end, like one whose time went by while it stood still.
    let mark = desk.path("mark").display().to_string();
    desk.script("s", &format!("[ -e {mark} ] || {{ : > {mark}; exec sleep 100; }}; echo 3"));
    let call = format!("judge s {ONE_TEST} --time-limit 2s --no-sandbox --format json");
    let judge = desk.command(&call).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until("it runs", || desk.path("mark").exists());
    let all = family(Pid::from_child(&judge));
    let send = |signal| {
        all.iter().for_each(|&pid| kill_process(pid, signal).unwrap());
    };
    send(Signal::STOP);
    std::thread::sleep(Duration::from_secs(1));
    send(Signal::CONT);
    let result = Outcome::from(judge.wait_with_output().unwrap()).judged();
    let test = &result["submissions"][0]["tests"][0];
    assert!(test["verdict"] == "AC" && test["repeated"] == true, "{test}");
}

#[test]
fn a_relative_time_limit_is_measured_once_on_the_intended_solution_and_recorded() {
    if !has("g++") {
        return;
    }
    let desk = Desk::with_samples();
    desk.script("s", "echo 3");
    let judge = |options: &str| desk.json(&format!("judge s --tests tests {options}"));
    let limit = |result: &Value| result["limits"]["time_ms"].as_f64().unwrap();
    assert_eq!(limit(&judge("--time-limit 0.5x")), 100.0, "the built-in one needs a millisecond");

    let intended = "#include <cstdio>\n#include <ctime>\nint main() { int a; scanf(\"%d\", &a);
                    while (clock() < (a == 2 ? 200000 : 50000)); puts(a == 2 ? \"-1\" : \"3\"); }";
    desk.write("solutions/right/textbook.cpp", intended);
    let first = judge("--time-limit 3x --test sample1");
    let origin = &first["relative_limit"];
    let needed = origin["time_ms"].as_f64().unwrap();
    assert_eq!((&origin["factor"], &origin["test"]), (&3.0.into(), &"sample2".into()));
    assert!(needed > 80.0 && limit(&first) == (3.0 * needed).ceil(), "{first:#}");
    assert_eq!(limit(&judge("--time-limit 1.5X")), (1.5 * needed).ceil());
    let shown = desk.run("judge s --tests tests --time-limit 3x");
    shown.shows(1, &["(3 × the ", "of textbook.cpp on sample2)", "--time-limit 3x"]);

    desk.write("solutions/right/textbook.cpp", "int main() {}");
    desk.refuses("judge s --tests tests --time-limit 3x", "because it gets WA on sample2");
    desk.refuses("judge s --tests tests --time-limit 0x", "not between 0.1x and 100x");
}
