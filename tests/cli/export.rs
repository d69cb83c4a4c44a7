//! `robojudge export`. `.ci/export` holds the packages against the targets' own tools.

mod folder;
mod programs;

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Desk, has};

/// With tests of the subtasks 1 to 5, 1 and 3 to 5, 2 to 5, 3 to 5 (the samples), and 4 and 5.
fn desk() -> Desk {
    let desk = Desk::with_samples();
    desk.write("tests/both.in", "2 0 2\n5 5\n\n1 1\n1 1\n");
    desk.write("tests/pair.in", "1 1 2\n5\n1\n1 1\n1 1\n");
    desk.write("tests/weak.in", "1 0 3\n5\n\n1 1\n1 1\n1 1\n");
    desk.write("tests/wide.in", format!("0 1 51\n\n5\n{}", "1 1\n".repeat(51)));
    desk
}

/// All that is under a folder, apart from folders, by paths from there.
fn files(desk: &Desk, folder: &str) -> Vec<String> {
    let root = desk.path(folder);
    let entries = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().map(Result::unwrap);
    let entries = entries.filter(|entry| !entry.file_type().is_dir());
    entries.map(|entry| entry.path().strip_prefix(&root).unwrap().display().to_string()).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

const OWN_SUBTASKS: &str = r#"
limits = { time = "1500ms", memory = "64.5M", output = "1500K" }
subtasks = [
  { id = 7, points = 0, constraints = ["T = 2"] },
  { id = 8, points = 1, constraints = ["T >= 3", "A + B < 2"] },
  { id = 9, points = 30, constraints = ["T > 1000"] },
  { id = 10, points = 60 },
]
"#;

#[test]
fn cms_gets_each_test_once_and_overlapping_groups() {
    let desk = desk();
    let wrote = "Wrote 6 tests in 5 subtasks for 100 points to out";
    desk.run("export cms out --tests tests").shows(0, &[wrote, "cmsImportTask -L italy_yaml out"]);
    let names = "000 both\n001 pair\n002 weak\n003 sample2\n004 sample1\n005 wide\n";
    assert_eq!(desk.read("out/tests.txt"), names);
    assert_eq!(files(&desk, "out/input").len(), 6);
    assert_eq!(desk.read("out/input/input4.txt"), desk.read("tests/sample1.in"));
    let answers = (0..6).map(|index| desk.read(&format!("out/output/output{index}.txt")));
    assert_eq!(answers.collect::<String>(), "1\n2\n3\n-1\n3\n51\n");
    let groups = r#"
  - [14, "^(000|001)$"]
  - [14, "^(000|002)$"]
  - [25, "^(000|001|002|003|004)$"]
  - [37, "^(000|001|002|003|004|005)$"]
  - [10, "^(000|001|002|003|004|005)$"]
"#;
    let limits = "time_limit: 4\nmemory_limit: 256\ninfile: \"\"\noutfile: \"\"\n";
    assert_has(
        &desk.read("out/task.yaml"),
        &[groups, limits, "n_input: 6\n", "feedback_level: full\n"],
    );
    assert!(!desk.path("out/sol/grader.cpp").exists());
}

#[test]
fn kattis_stores_an_input_once_and_links_to_it_from_other_subtasks() {
    let desk = desk();
    desk.write("tests/twin.in", desk.read("tests/weak.in"));
    desk.stdout("export kattis robots --tests tests");
    let inputs = files(&desk, "robots/data").into_iter().filter(|name| name.ends_with(".in"));
    let (mut stored, mut listed) = (BTreeSet::new(), Vec::new());
    for name in inputs {
        let path = format!("robots/data/{name}");
        match fs::read_link(desk.path(&path)) {
            Ok(link) => assert!(link.is_relative()),
            Err(_) => assert!(stored.insert(desk.read(&path)), "{name} is stored twice"),
        }
        assert_eq!(desk.read(&path.replace(".in", ".ans")), desk.stdout(&format!("solve {path}")));
        listed.extend(name.strip_prefix("secret/subtask2/").map(str::to_owned));
    }
    assert_eq!(stored.len(), 6);
    assert_eq!(listed, ["1-both.in", "3-twin.in", "4-weak.in"]);
    assert_eq!(
        desk.read("robots/data/secret/subtask4/testdata.yaml"),
        "on_reject: break\ngrader_flags: min\nrange: 0 37\naccept_score: 37\n\
         input_validator_flags: subtask4\n"
    );
}

#[test]
fn a_dmoj_batch_depends_on_those_that_it_includes_and_is_never_empty() {
    let desk = desk();
    desk.stdout("export dmoj out --tests tests");
    let init = desk.read("out/init.yml");
    let batch = |text: &str| {
        let names = text.split("in: tests/").skip(1).map(|rest| &rest[2..rest.find('.').unwrap()]);
        let head: Vec<_> = text.lines().take(2).map(str::trim).collect();
        format!("{} {}", head.join(" "), names.collect::<Vec<_>>().join(" "))
    };
    assert_eq!(
        init.split("- points: ").skip(1).map(batch).collect::<Vec<_>>(),
        [
            "14 dependencies: [] both pair",
            "14 dependencies: [] both weak",
            "25 dependencies: [1, 2] sample2 sample1",
            "37 dependencies: [1, 2, 3] wide",
            "10 dependencies: [1, 2, 3, 4] both",
        ]
    );
    assert_eq!(desk.read("out/tests/6-wide.out"), "51\n");
    assert!(!init.contains("signature_grader"));
}

#[test]
fn the_configured_subtasks_and_limits_reach_every_package() {
    let desk = desk();
    desk.write("judge.toml", OWN_SUBTASKS);
    let outcome = desk.run("export kattis robots --tests tests");
    outcome.shows(0, &["3 subtasks for 61 points", "verifyproblem -t 1.5 robots"]);
    let warnings = ["subtask 9, so it is not exported", "order: 7, 8, 10", "rounded up to 65M"];
    assert_has(&outcome.stderr, &warnings);
    assert_has(&desk.read("robots/problem.yaml"), &["memory: 65\n", "output: 2\n"]);
    assert_has(&desk.read("robots/data/testdata.yaml"), &["range: 0 61\n"]);
    assert_eq!(desk.read("robots/.timelimit"), "1.5\n");
    assert_has(
        &desk.read("robots/problem_statement/problem.en.tex"),
        &[r"Subtask 2 (1 point): $T \ge 3$ and $A + B \le 1$.", r"T \le 1{,}000{,}000$"],
    );
    // What the built-in partial solutions earn on these subtasks is unknown.
    assert!(!desk.path("robots/submissions/partially_accepted").exists());

    desk.stdout("export cms cms --tests tests --time-limit 2s --memory-limit 1G");
    assert_has(&desk.read("cms/task.yaml"), &["time_limit: 2\nmemory_limit: 1024\n"]);
}

#[test]
fn a_subtask_worth_nothing_comes_last_for_dmoj_which_would_skip_the_rest() {
    let desk = desk();
    desk.write("judge.toml", OWN_SUBTASKS);
    desk.run("export dmoj out --tests tests").shows(0, &["1.5 s, 66560 KB"]);
    let init = desk.read("out/init.yml");
    let points: Vec<_> =
        init.lines().filter_map(|line| line.strip_prefix("  - points: ")).collect();
    assert_eq!(points, ["1", "60", "0"]);
    assert_has(&init, &["output_limit_length: 1536000\n"]);
    let statement = desk.read("out/statement.md");
    assert_has(&statement, &["Subtask 3 (0 points): ~T = 2~.", "1.5 s. Memory limit: 65 MiB"]);
    assert_has(&statement, &[&format!("```\n{}```", desk.read("tests/sample1.in"))]);
}

#[test]
fn the_pdf_says_everything_within_its_margins_however_many_subtasks_there_are() {
    if !has("pdftotext") {
        return;
    }
    let desk = desk();
    let constraints = ["\"A + B + T <= 1000000\""; 9].join(", ");
    let subtask =
        |id| format!("[[subtasks]]\nid = {id}\npoints = 2\nconstraints = [{constraints}]\n");
    desk.write("judge.toml", (1..=50).map(subtask).collect::<String>());
    desk.stdout("export cms out --tests tests --interface function");
    // Only what lies at least 50 points from the edges of A4.
    let crop = "-x 50 -y 50 -W 495 -H 742 -raw out/statement/statement.pdf -";
    let output = desk.program("pdftotext").args(crop.split(' ')).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let text: String = String::from_utf8(output.stdout).unwrap().split_whitespace().collect();
    assert_eq!(text.matches("A+B+T≤1,000,000").count(), 450);
    assert_has(&text, &["Subtask50(2points)", "intputaway(intA,", "unitrobots", "fromIOI2013."]);
}

#[test]
fn any_test_name_becomes_a_plain_file_name() {
    let desk = Desk::with_samples();
    for name in ["a b/c: {d}, #e", "é", "ü", "-x\ny", &"n".repeat(250)] {
        desk.write(&format!("tests/{name}.in"), "1 0 1\n5\n\n1 1\n");
    }
    desk.stdout("export dmoj out --tests tests");
    let inputs: Vec<_> = files(&desk, "out/tests").into_iter().step_by(2).take(5).collect();
    let long = format!("3-{}.in", "n".repeat(60));
    assert_eq!(inputs, ["1-x-y.in", "2-a-b-c-d-e.in", &long, "4-unnamed.in", "5-unnamed.in"]);
    desk.stdout("export cms cms --tests tests");
    assert_eq!(desk.read("cms/tests.txt").lines().count(), 7);
}

#[test]
fn the_recipes_are_exported_with_no_tool_on_the_path() {
    let desk = Desk::new();
    let recipe = "[tests]\npair.pattern = { weak = [3], small = [2], toys = [[1, 1], [2, 3]] }";
    desk.write("generators/own.toml", recipe);
    for target in ["cms", "kattis", "dmoj"] {
        let mut command = desk.command(&format!("export {target} {target} --subtask 1,3"));
        let outcome: crate::support::Outcome = command.env("PATH", "").output().unwrap().into();
        outcome.shows(0, &["Wrote 1 test in 2 subtasks for 39 points"]);
    }
}

#[test]
fn a_call_that_cannot_work_writes_nothing() {
    let desk = desk();
    desk.refuses("export kattis My-Robots --tests tests", "only a-z and 0-9");
    desk.refuses("export cms out --tests tests --subtask 9", "there is no subtask 9");
    desk.refuses("export cms out --tests nowhere", "nowhere");
    desk.refuses("export domjudge out", "cms, kattis, dmoj");
    desk.refuses("export cms tests/pair.in --tests tests", "cannot write tests/pair.in");
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
}
