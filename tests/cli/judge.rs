//! `judge` on one submission.

use std::process::Stdio;

use crate::support::{Desk, Outcome, column, has, shipped};

/// Knows the answers to the two samples.
pub const RIGHT: &str = "read a rest; [ $a = 3 ] && echo 3 || echo -1";

#[test]
fn the_shipped_solutions_get_their_scores_on_the_default_suite() {
    if !has("g++") {
        return;
    }
    let names = [
        "partial/weak-only.cpp",
        "partial/up-to-subtask-3.cpp",
        "partial/up-to-subtask-4.cpp",
        "right/union-find.c",
    ];
    let desk = Desk::new();
    // Two runs at once, which must share the cache; with time to spare on a busy machine.
    let runs = [&names[..3], &names[3..]].map(|names| {
        let mut command = desk.command("judge --format json --time-limit 60s");
        command
            .args(names.iter().map(|name| shipped(&format!("solutions/{name}"))))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    });
    let scores = runs.map(|run| {
        column(&Outcome::from(run.wait_with_output().unwrap()).judged()["submissions"], "score")
    });
    assert_eq!(scores, ["14 39 76", "100"]);
}

#[test]
fn the_rust_solution_needs_nothing_but_rust() {
    let desk = Desk::with_samples();
    desk.write("textbook.rs", std::fs::read(shipped("solutions/right/textbook.rs")).unwrap());
    desk.run("judge textbook.rs --tests tests").shows(0, &["72/72"]);
}

#[test]
fn the_json_result_has_the_fields_of_the_contract() {
    let desk = Desk::with_samples();
    desk.script("right", RIGHT);
    let outcome = desk.run("judge ./right --tests tests --subtask 3 --seed 5 --time-limit 2s --memory-limit 64M --format json");
    let result = outcome.json();
    assert_eq!((outcome.code, &result["format"], &result["seed"]), (0, &1.into(), &5.into()));
    assert_eq!(
        (&result["limits"]["time_ms"], &result["limits"]["memory_kib"]),
        (&2000.into(), &65_536.into())
    );
    let submission = &result["submissions"][0];
    assert_eq!(
        ["name", "score", "max_score"].map(|field| column(&result["submissions"], field)),
        ["./right", "25", "25"]
    );
    assert_eq!(
        submission["subtasks"],
        serde_json::json!([{ "id": 3, "score": 25, "max_score": 25, "verdict": "AC" }])
    );
    assert_eq!(
        ["name", "subtasks"].map(|field| column(&submission["tests"], field)),
        ["sample2 sample1", "[3,4,5] [3,4,5]"]
    );
    assert!(
        ["time_ms", "wall_ms", "memory_kib"]
            .iter()
            .all(|field| submission["tests"][0][field].as_f64() > Some(0.0))
    );
}

#[test]
fn a_failure_is_shown_with_commands_that_work_as_printed() {
    let desk = Desk::with_samples();
    desk.script("-my sol's", r"printf '\033[2Jhello\n' >&2; echo 3");
    let outcome = desk.run(r#"judge --tests tests --time-limit 3s -- "-my sol's""#);
    outcome.shows(
        1,
        &["sample2", "expected -1, got 3", "\\u{1b}[2Jhello", "5 3", "No robot can carry toy 1"],
    );
    assert!(!outcome.stdout.contains('\x1b'));
    let printed = |command: &str| {
        let line = outcome
            .stdout
            .lines()
            .find_map(|line| line.split_once(&format!("robojudge {command} ")))
            .unwrap()
            .1;
        desk.run(&format!("{command} {line}"))
    };
    printed("judge").shows(1, &["1 test ", "expected -1, got 3", "limits 3 s"]);
    printed("stress").shows(1, &["T = 1;"]);
}

#[test]
fn later_tests_are_skipped_unless_all_are_asked_for_whatever_the_jobs() {
    let desk = Desk::with_samples();
    desk.script("s", "read a rest; [ $a = 3 ] && exit 1; sleep 0.2; echo 0");
    for (options, verdicts) in
        [("--jobs 1", "WA SKIPPED"), ("--jobs 2", "WA SKIPPED"), ("--jobs 2 --all", "WA RE")]
    {
        let submission = &desk.json(&format!("judge s --tests tests {options}"))["submissions"][0];
        assert_eq!(
            (column(&submission["tests"], "verdict"), column(&submission["subtasks"], "verdict")),
            (verdicts.into(), "WA WA WA".into())
        );
    }
}

#[test]
fn other_peoples_tests_are_found_under_every_naming_and_handed_over_in_plain_form() {
    let desk = Desk::new();
    let input = "1 0 1\r\n5\r\n\r\n4 4";
    let pairs = [
        ("a.in", "a.out"),
        ("b.in", "b.ans"),
        ("deep/er/c.IN", "deep/er/c.SOL"),
        ("d.in", "d.a"),
        ("input0.txt", "output0.txt"),
        ("Input/input1.txt", "Output/output1.txt"),
        ("inputs/e.in", "outputs/e.out"),
    ];
    for (name, answer) in pairs {
        desk.write(&format!("tests/{name}"), input);
        desk.write(&format!("tests/{answer}"), "\u{feff}1\r\n");
    }
    desk.write(
        "tests/unanswered.in",
        format!("\u{feff}{input}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    desk.write("tests/._a.in", "resource fork");
    desk.write("tests/stray.out", "7");
    desk.script("strict", r#"[ "$(cat)" = "$(printf '1 0 1\n5\n\n4 4')" ] && echo 1"#);
    let outcome = desk.run("judge strict --tests tests --format json");
    assert_eq!(
        column(&outcome.json()["submissions"][0]["tests"], "name"),
        "Input/input1 a b d deep/er/c input0 inputs/e unanswered"
    );
    assert!(
        outcome.code == 0 && outcome.stderr.contains("subtask 1, so it is not judged"),
        "{outcome:?}"
    );
    assert!(outcome.stderr.contains("not checked: tests/stray.out\n"), "{outcome:?}");

    pairs.iter().for_each(|(_, answer)| desk.write(&format!("tests/{answer}"), "2\n"));
    for (_, answer) in pairs {
        desk.refuses("judge strict --tests tests", &format!("{answer}: the answer of test"));
    }
}

#[test]
fn an_unusable_call_is_refused_with_its_cause() {
    let desk = Desk::with_samples();
    desk.script("s", RIGHT);
    desk.write("empty/notes.txt", "");
    for (call, message) in [
        ("absent.cpp", "absent.cpp: No such file"),
        ("empty", "no submission"),
        ("s --tests empty", "no tests here"),
        ("s --tests tests --subtask 1", "no test meets"),
        ("s --tests tests --test other", "no test named \"other\""),
        ("s --tests tests --test sampel1", "the nearest is \"sample1\""),
        ("s --time-limit fast", "not a time"),
        ("s --language cobol", "no language cobol"),
        ("s --shard 0/2", "counting from 1"),
        ("s --resume", "--output"),
        ("s --output s", "this is a submission"),
    ] {
        desk.refuses(&format!("judge {call}"), message);
    }
}

#[test]
fn no_output_replaces_a_source_a_configuration_or_a_test() {
    let desk = Desk::with_samples();
    desk.script("s", "echo 0");
    let recipe = "tests.t.file = \"../found.in\"";
    let files =
        [("a.cpp", "//"), ("judge.toml", "#"), ("generators/r.toml", recipe), ("found.in", "1")];
    files.iter().for_each(|(name, content)| desk.write(name, content));
    desk.run("judge s --tests tests --output r.json").shows(1, &[]);
    for (name, content) in files {
        for call in ["judge s --tests tests --output", "report r.json --output", "stress s --out"] {
            desk.refuses(&format!("{call} {name}"), "so it stays");
        }
        assert_eq!(desk.read(name), content);
    }
    desk.refuses("judge s --tests tests --output tests/sample1.out", "part of a test");
    assert_eq!(desk.stdout("report r.json --format json --output -"), desk.read("r.json"));
}

#[test]
fn a_wrong_answer_is_argued_against_from_its_own_side() {
    let desk = Desk::with_samples();
    for (body, why) in [
        ("echo 2", "In 2 minutes that clears at most"),
        ("echo 4", "It can be done in 3 minutes"),
        ("echo -1", "It can be done in 3 minutes"),
        ("exit 1", ""),
    ] {
        desk.script("s", body);
        let said = desk.run("judge s --tests tests --test sample1").exits(1).stdout;
        let line = said.lines().find(|line| line.starts_with("  why"));
        assert!(
            line.map_or(why.is_empty(), |line| !why.is_empty() && line.contains(why)),
            "{said}"
        );
    }
}

#[test]
fn the_nearest_configuration_above_overrides_what_it_names() {
    let desk = Desk::with_samples();
    desk.script("deep/s", RIGHT);
    let config = "\u{feff}limits.time = \"7s\"\r\n[[subtasks]]\r\nid = 9\r\npoints = 3\r\nconstraints = [\"T > 5\"]\r\n";
    desk.write("judge.toml", config.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let outcome = Outcome::from(
        desk.command("judge s --tests ../tests").current_dir(desk.path("deep")).output().unwrap(),
    );
    outcome.shows(0, &["1 test ", "7 s, 256 MiB", "3/3"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with_samples();
    desk.script("s", RIGHT);
    for call in [
        "judge s --tests tests --subtask 5",
        "validate tests",
        "solve tests/sample1.in",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::from(desk.command(call).stdout(writer).output().unwrap());
        assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""), "{call}");
    }
}

#[test]
fn the_cache_keeps_to_its_size_and_one_command_clears_it() {
    let desk = Desk::new();
    desk.write("generators/r.toml", "tests.t.planted = { weak = 1000, answer = 40 }");
    desk.script("s", "echo 40");
    desk.write("judge.toml", "cache.size = \"2M\"");
    (1..=5).for_each(|seed| drop(desk.stdout(&format!("judge s --seed {seed}"))));
    desk.run("cache").shows(0, &["cache: 2 MiB of at most 2M"]);
    desk.run("cache clear").shows(0, &["cache: 0 MiB"]);
}
