//! Every command on a package: with its validators, its checker's flags and its model solution.

use std::fs;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::{RIGHT, SMALL, add, add_test, package, subtasks, zip};
use crate::support::{Desk, column, has};

const YAML: &str = "name: double\ntime_limit: 5\nmemory_limit: 256\ninfile: \"\"\noutfile: \"\"\n";
/// Is wrong from 20 on, but not on the test with 50.
const LUCKY: &str = "read n; echo $((n < 20 || n == 50 ? 2 * n : 0))";

/// A CMS task with the tests 1, 2 and 50. Its first subtask is for numbers below 10.
fn cms() -> Desk {
    let validator = "#!/bin/sh\nread n < $1; [ $n -ge 1 ] && [ $n -le 99 ] || { echo no such number; exit 1; }\n\
                     [ $2 = 2 ] || [ $n -lt 10 ]\n";
    package(&[
        ("task.yaml", YAML),
        ("gen/GEN", "#ST: 30\n1\n2\n#ST: 70\n50\n"),
        ("gen/generator.sh", "#!/bin/sh\necho $1\n"),
        ("gen/validator.sh", validator),
        ("sol/solution.sh", RIGHT),
    ])
}

/// A Kattis problem whose outputs may be off by one.
fn kattis() -> Desk {
    let desk = package(&[
        ("problem.yaml", "validator_flags: float_absolute_tolerance 1"),
        (".timelimit", "5"),
        (
            "input_validators/v.sh",
            "#!/bin/sh\nread n; [ $n -ge 1 ] && [ $n -le 99 ] && exit 42; exit 43\n",
        ),
        ("submissions/accepted/a.sh", RIGHT),
    ]);
    add_test(&desk, "data/sample/1.{}", ["in", "ans"], 1);
    add_test(&desk, "data/secret/1.{}", ["in", "ans"], 50);
    desk.script("near", "read n; echo $((2 * n + 1))");
    desk
}

fn files_of(desk: &Desk) -> Vec<(PathBuf, Option<Vec<u8>>)> {
    let entries = WalkDir::new(desk.path("p")).sort_by_file_name().into_iter().flatten();
    entries.map(|entry| (entry.path().into(), fs::read(entry.path()).ok())).collect()
}

#[test]
fn generate_validate_solve_and_run_use_its_programs_and_leave_it_as_it_is() {
    let desk = cms();
    let before = files_of(&desk);
    zip(&desk, |_, _| {});
    desk.write("7.in", "7\n");
    desk.write("100.in", "100\n");
    for task in ["--task p", "--task p.zip"] {
        desk.run(&format!("generate {task}")).shows(0, &["Wrote 3 tests (0.0 kB) to testdata"]);
        assert_eq!(
            [desk.read("testdata/002.in"), desk.read("testdata/002.out")],
            ["50\n", "100\n"]
        );
        desk.run(&format!("generate --check {task}"))
            .shows(0, &["regenerate as the manifest lists"]);
        desk.run(&format!("validate testdata 100.in {task}")).shows(
            1,
            &[
                "000.in: valid, subtasks 1, 2",
                "002.in: valid, subtasks 2\n",
                "rejects it: no such number",
            ],
        );
        assert_eq!(desk.stdout(&format!("solve 7.in {task}")), "14\n");
        desk.refuses(&format!("solve 100.in {task}"), "no such number");
        desk.run(&format!("run small 7.in {task}")).shows(0, &["AC"]);
        desk.run(&format!("run small testdata/002.in {task}")).shows(1, &["expected 100, got 0"]);
        assert_eq!(desk.run(&format!("run small 100.in {task}")).code, 2);
    }
    for call in [
        "generate --out p/new",
        "export cms p/new",
        "harden small --out p/new.toml",
        "stress small --out p/new.in",
    ] {
        desk.refuses(&format!("{call} --task p"), "nothing is written into a package");
    }
    let inside = desk.command("generate --task .").current_dir(desk.path("p")).output().unwrap();
    assert_eq!(inside.status.code(), Some(2));
    assert_eq!(files_of(&desk), before);
    desk.write("judge.toml", "");
    desk.refuses("generate --task p", "choose a place with --out");
}

#[test]
fn an_input_of_one_s_own_is_checked_with_the_package_s_flags() {
    let desk = kattis();
    desk.write("7.in", "7\n");
    desk.run("run near 7.in --task p").shows(0, &["AC"]);
    desk.run("stress near --task p --for 1s").shows(0, &["no failure"]);
    desk.run("stress small --task p").shows(1, &["it fails is secret/1", "Input\n    10\n"]);
    desk.stdout("generate --task p --out made");
    assert_eq!(desk.read("made/secret-1.out"), "100\n");
}

#[test]
fn a_published_test_of_a_hundred_thousand_numbers_is_shrunk_by_the_command_that_is_printed() {
    if !has("awk") {
        return;
    }
    let sum = |more: &str| {
        format!(
            "#!/bin/sh\nawk 'NR == 2 {{ for (i = 1; i <= NF; i++) s += $i{more} }} END {{ print s }}'\n"
        )
    };
    let validator = "#!/bin/sh\nawk 'NR == 1 { n = $1 } NR == 2 { m = NF } END { exit NR == 2 && n == m && n > 0 ? 42 : 43 }'\n";
    let mut numbers = vec!["1"; 100_000];
    numbers[61_234] = "-5";
    let desk = package(&[
        ("problem.yaml", ""),
        (".timelimit", "20"),
        ("input_validators/v.sh", validator),
        ("submissions/accepted/a.sh", &sum("")),
        ("data/secret/big.in", &format!("100000\n{}\n", numbers.join(" "))),
        ("data/secret/big.ans", "99994\n"),
    ]);
    desk.script("absolute", &sum(" < 0 ? -$i : $i"));
    let command = "stress absolute --test secret/big --task p";
    desk.run("judge absolute --task p").shows(1, &[&format!("robojudge {command}\n")]);
    desk.run(&format!("{command} --shrink-for 90s --out small.in"))
        .shows(1, &["Saved to small.in."]);
    assert_eq!(desk.read("small.in"), "1\n-1\n");
}

#[test]
fn harden_varies_its_tests_and_the_finds_are_judged_with_them() {
    for (desk, kept, lost) in
        [(cms(), "1:AC:30 2:AC:70", "1:AC:30 2:WA:0"), (kattis(), "1:AC:100", "1:WA:0")]
    {
        desk.script("lucky", LUCKY);
        assert_eq!(subtasks(&desk, "lucky"), kept);
        desk.run("harden lucky --task p --for 60s")
            .shows(1, &["lucky falls from 100", "add --with hardened.toml"]);
        assert_eq!(subtasks(&desk, "lucky --with hardened.toml"), lost);
        assert_eq!(subtasks(&desk, "right --with hardened.toml"), kept);
        desk.run("judge lucky --task p --with hardened.toml --test 'found-*'").shows(1, &["WA"]);
    }
}

#[test]
fn what_a_package_cannot_do_is_refused_with_the_reason_and_no_failing_command_is_printed() {
    let desk = package(&[]);
    add_test(&desk, "1.{}", ["in", "out"], 50);
    desk.refuses("solve p/1.in --task p", "this package has no model solution");
    desk.refuses("validate p/1.in --task p", "this package has no validator");
    desk.refuses(
        "harden right --task p",
        "cannot be varied instead, as this package has no validator",
    );
    desk.run("stress small --task p --test 1")
        .shows(1, &["It cannot be shrunk", "Expected\n    100"]);
    let outcome = desk.run("run small p/1.in --task p");
    assert!(
        outcome.code == 0 && outcome.stderr.contains("no verdict, as this package has no model"),
        "{outcome:?}"
    );
    let outcome = desk.run("judge small --task p");
    assert!(outcome.code == 1 && !outcome.stdout.contains("robojudge stress"), "{outcome:?}");
}

#[test]
fn an_accepted_submission_gives_no_answers_if_the_checker_wants_something_else_in_their_place() {
    let desk = kattis();
    let checker = "#!/bin/sh\nread word n < $2; read got; [ \"$word $n\" = \"is $got\" ] && exit 42; exit 43\n";
    add(
        &desk,
        &[
            ("problem.yaml", "validation: custom"),
            ("output_validators/c.sh", checker),
            ("data/sample/1.ans", "is 2\n"),
            ("data/secret/1.ans", "is 100\n"),
        ],
    );
    assert_eq!(subtasks(&desk, "right"), "1:AC:100");
    let outcome = desk.run("run right p/data/secret/1.in --task p");
    assert!(
        outcome.code == 2
            && outcome.stderr.contains("gives the reference's own answer the score 0"),
        "{outcome:?}"
    );
    let outcome = desk.run("stress right --task p --for 1s");
    assert!(outcome.code == 2 && outcome.stderr.contains("no case was tried"), "{outcome:?}");
}

#[test]
fn only_the_tests_that_are_asked_for_are_made() {
    let desk = cms();
    add(&desk, &[("gen/generator.sh", "#!/bin/sh\n[ $1 != 50 ] && echo $1\n")]);
    assert_eq!(subtasks(&desk, "small --subtask 1"), "1:AC:30");
    desk.run("judge small --task p --test 001").shows(0, &[]);
    desk.run("run small --task p --test 000").shows(0, &["AC"]);
    desk.run("generate --task p --subtask 1").shows(0, &["Wrote 2 tests"]);
    desk.refuses("judge small --task p", "test 002: with `50`: the generator");
}

#[test]
fn an_export_gives_the_scores_that_the_package_does() {
    if !has("python3") {
        return;
    }
    let each_test = cms();
    add(&each_test, &[("gen/GEN", "1\n2\n3\n")]);
    each_test.run("export cms cms --task p").shows(0, &["3 tests in 3 subtasks for 100 points"]);
    for (desk, program, score) in [
        (cms(), "small", "30"),
        (each_test, "right", "100"),
        (kattis(), "near", "100"),
        (kattis(), "small", "0"),
    ] {
        for (target, task) in [("", "p"), ("cms", "cms"), ("kattis", "kattis")] {
            if !target.is_empty() {
                desk.stdout(&format!("export {target} {task} --task p"));
            }
            let result = desk.json(&format!("judge {program} --task {task}"));
            assert_eq!(column(&result["submissions"], "score"), score, "{task}");
        }
        desk.run("check --task kattis").shows(0, &[]);
    }
}

#[test]
fn what_another_judge_would_score_differently_is_not_exported() {
    let desk = kattis();
    add(&desk, &[("data/secret/testdata.yaml", "output_validator_flags: case_sensitive")]);
    desk.refuses("export cms out --task p", "checked with different flags");
    add(&desk, &[("problem.yaml", "type: scoring"), ("data/secret/testdata.yaml", "")]);
    desk.refuses("export cms out --task p", "its groups do more than");
    let desk = cms();
    add(&desk, &[("task.yaml", "time_limit: 5\nmemory_limit: 256\n")]);
    desk.refuses("export dmoj out --task p", "use the file input.txt");
    add(
        &desk,
        &[("sol/solution.sh", &SMALL.replace("read n;", "exec < input.txt > output.txt; read n;"))],
    );
    desk.stdout("export cms out --task p");
    assert!(desk.read("out/task.yaml").contains("infile: \"input.txt\"\noutfile: \"output.txt\""));
}

#[test]
fn a_first_check_speaks_of_no_earlier_runs() {
    let desk = cms();
    add(&desk, &[("gen/GEN", "1\n1\n1\n")]);
    assert!(!desk.stdout("check --task p --jobs 1").contains("Reused"));
    assert!(desk.stdout("check --task p --jobs 1").contains("Reused 3 runs"));
    let desk = kattis();
    fs::remove_file(desk.path("p/.timelimit")).unwrap();
    assert!(!desk.stdout("check --task p").contains("Reused"));
}

#[test]
fn a_find_is_judged_with_the_flags_of_its_own_test_and_other_inputs_say_what_is_assumed() {
    let desk = kattis();
    add(
        &desk,
        &[
            ("problem.yaml", ""),
            ("data/secret/testdata.yaml", "output_validator_flags: float_absolute_tolerance 1"),
        ],
    );
    add_test(&desk, "data/secret/z/1.{}", ["in", "ans"], 2);
    add(&desk, &[("data/secret/z/testdata.yaml", "output_validator_flags: case_sensitive")]);
    desk.script("loose", "read n; echo $((2 * n + (n > 5)))");
    desk.write("7.in", "7\n");
    let warning = "different flags; this input is checked as secret/z/1 is";
    assert!(desk.run("run loose 7.in --task p").exits(1).stderr.contains(warning));
    desk.write("more.toml", "tests.seven.file = \"7.in\"");
    desk.refuses("judge loose --task p --with more.toml", "name one as `like`");
    for (like, scores) in [("secret/1", "1:AC:100"), ("secret/z/1", "1:WA:0")] {
        desk.write("more.toml", format!("tests.seven = {{ file = \"7.in\", like = \"{like}\" }}"));
        assert_eq!(subtasks(&desk, "loose --with more.toml"), scores);
    }
}

#[test]
fn harden_leaves_alone_a_subtask_whose_constraints_no_validator_checks() {
    let desk = cms();
    add(&desk, &[("gen/validator.sh", "#!/bin/sh\nread n; [ $n -ge 1 ] && [ $n -le 99 ]\n")]);
    let cause = "no test is varied for subtask 1";
    desk.refuses("harden small --task p --subtask 1", cause);
    desk.script("lucky", "read n; echo $((n < 10 || n == 50 ? 2 * n : 0))");
    assert!(desk.run("harden lucky --task p --for 60s").exits(1).stderr.contains(cause));
    assert_eq!(subtasks(&desk, "lucky --with hardened.toml"), "1:AC:30 2:WA:0");
}

#[test]
fn an_added_test_costs_its_subtask_even_after_a_failure_in_a_group_that_adds_up() {
    let desk = kattis();
    add(
        &desk,
        &[
            ("problem.yaml", "type: scoring"),
            ("data/testdata.yaml", "grader_flags: ignore_sample\non_reject: continue"),
        ],
    );
    add(
        &desk,
        &[("data/secret/testdata.yaml", "grader_flags: accept_if_any_accepted\naccept_score: 50")],
    );
    add_test(&desk, "data/secret/2.{}", ["in", "ans"], 2);
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:PARTIAL:50");
    desk.write("30.in", "30\n");
    desk.write("more.toml", "tests.added = { file = \"30.in\", like = \"secret/1\" }");
    assert_eq!(subtasks(&desk, "small --with more.toml"), "0:AC:0 1:WA:0");
    assert_eq!(subtasks(&desk, "right --with more.toml"), "0:AC:0 1:AC:100");
}
