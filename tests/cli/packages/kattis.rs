//! Kattis's format.

use super::{CRASHES, RIGHT, SMALL, add, add_test, judged, link, package, subtasks};
use crate::support::{Desk, column, has};

const FILES: [&str; 2] = ["in", "ans"];

/// Two groups of 30 and 70 points. The second has a link to the test of the first.
fn scoring(problem: &str) -> Desk {
    let desk = package(&[
        ("problem.yaml", &format!("type: scoring\n{problem}")),
        (".timelimit", "5\n"),
        ("data/testdata.yaml", "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100"),
        ("data/secret/testdata.yaml", "grader_flags: first_error accept_if_any_accepted"),
        (
            "data/secret/g2/testdata.yaml",
            "on_reject: break\ngrader_flags: min\naccept_score: 30\ninput_validator_flags: 9",
        ),
        (
            "data/secret/g10/testdata.yaml",
            "on_reject: break\ngrader_flags: min\naccept_score: 70\ninput_validator_flags: 99",
        ),
    ]);
    for (name, n) in
        [("sample/1", 1), ("secret/g2/a", 2), ("secret/g10/b", 30), ("secret/g10/c", 4)]
    {
        add_test(&desk, &format!("data/{name}.{{}}"), FILES, n);
    }
    FILES
        .iter()
        .for_each(|it| link(&desk, &format!("p/data/secret/g10/a.{it}"), &format!("../g2/a.{it}")));
    desk
}

#[test]
fn groups_become_subtasks_a_shared_test_runs_once_and_a_rejection_ends_its_group() {
    let desk = scoring("");
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:WA:0");
    let tests = &judged(&desk, "small")["tests"];
    assert_eq!(column(tests, "name"), "sample/1 secret/g10/a secret/g10/b secret/g10/c");
    assert_eq!(column(tests, "verdict"), "AC AC WA SKIPPED");
    assert_eq!(subtasks(&desk, "small --subtask 1"), "1:AC:30");
    // As Git leaves a link on Windows.
    std::fs::remove_file(desk.path("p/data/secret/g10/a.in")).unwrap();
    add(&desk, &[("data/secret/g10/a.in", "../g2/a.in")]);
    assert_eq!(judged(&desk, "right")["score"], 100);
}

#[test]
fn the_default_grader_s_flags_give_the_scores_that_kattis_gives() {
    let (secret, large) = ("data/secret/testdata.yaml", "data/secret/g10/testdata.yaml");
    for (file, settings, expected) in [
        (large, "grader_flags: always_accept\naccept_score: 10", "0:AC:0 1:AC:30 2:PARTIAL:20"),
        (large, "grader_flags: avg\naccept_score: 60", "0:AC:0 1:AC:30 2:PARTIAL:40"),
        (
            large,
            "grader_flags: max accept_if_any_accepted\naccept_score: 7.5",
            "0:AC:0 1:AC:30 2:AC:7.5",
        ),
        // A submission that is rejected as a whole has no score.
        (secret, "grader_flags: sum", "0:AC:0 1:AC:0 2:WA:0"),
        // `g10` comes first by name.
        (secret, "on_reject: break\ngrader_flags: always_accept", "0:AC:0 1:SKIPPED:0 2:WA:0"),
        (secret, "grader_flags: max always_accept", "0:AC:0 1:PARTIAL:30"),
    ] {
        let desk = scoring("");
        add(&desk, &[(file, settings)]);
        assert_eq!(subtasks(&desk, "small"), expected, "{settings}");
    }
}

#[test]
fn check_reads_the_folders_and_the_expected_grades_and_runs_the_input_validators() {
    let desk = scoring("");
    add(
        &desk,
        &[
            ("input_validators/bound.sh", "#!/bin/sh\nread n; [ $n -le ${1:-99} ] && exit 42\n"),
            ("submissions/accepted/a.sh", RIGHT),
            ("submissions/accepted/a.kt", "fun main() {}"),
            ("submissions/partially_accepted/b.sh", &format!("{SMALL}# @EXPECTED_GRADES@ AC WA\n")),
            ("submissions/run_time_error/c.sh", CRASHES),
        ],
    );
    desk.run("check --task p").shows(
        0,
        &["(Kattis package)", "a.kt: no language has the extension .kt\n", "All as expected: 3"],
    );
    desk.run("check p/submissions/accepted --task p").shows(0, &["All as expected: 1"]);
    add(
        &desk,
        &[
            (
                "submissions/partially_accepted/b.sh",
                &format!("{SMALL}# @EXPECTED_GRADES@ AC TLE\n"),
            ),
            ("submissions/partially_accepted/full.sh", RIGHT),
            ("submissions/accepted/small.sh", SMALL),
            ("submissions/wrong_answer/crash.sh", CRASHES),
            ("submissions/wrong_answer/earns.sh", SMALL),
        ],
    );
    add_test(&desk, "data/secret/g2/z.{}", FILES, 9);
    add(
        &desk,
        &[(
            "data/secret/g2/testdata.yaml",
            "grader_flags: min\naccept_score: 30\ninput_validator_flags: 8",
        )],
    );
    desk.run("check --task p").shows(
        1,
        &["secret/g2/z: the validator", "b.sh, subtask 2: expected TLE", "As expected: 2 of 7"],
    );
}

#[test]
fn a_pass_fail_problem_has_kattis_s_comparison_and_a_limit_from_its_accepted_submissions() {
    let desk = package(&[
        ("problem.yaml", "\u{feff}name: x\r\nlimits:\r\n  memory: 300\r\n  time_multiplier: 2\r\n"),
        ("data/secret/1.in", "1\n"),
        ("data/secret/1.ans", "Two\n2.0\n"),
        ("submissions/accepted/a.sh", "#!/bin/sh\necho TWO 2.0\n"),
    ]);
    let result = desk.json("judge p/submissions/accepted/a.sh --task p");
    assert_eq!(result["submissions"][0]["score"], 100);
    assert_eq!(
        (&result["limits"]["time_ms"], &result["limits"]["memory_kib"]),
        (&1000.into(), &307_200.into())
    );
    assert_eq!(result["relative_limit"]["solution"], "accepted/a.sh");
    desk.script("near", "echo Two 2.001");
    assert_eq!(subtasks(&desk, "near"), "1:WA:0");
    add(&desk, &[("data/testdata.yaml", "output_validator_flags: float_tolerance 1e-2")]);
    assert_eq!(subtasks(&desk, "near"), "1:AC:100");
    add(&desk, &[("submissions/accepted/a.sh", CRASHES)]);
    desk.refuses("judge near --task p", "give --time-limit");
    assert_eq!(subtasks(&desk, "near --time-limit 5s"), "1:AC:100");
}

#[test]
fn a_validator_s_scores_go_through_the_package_s_own_grader() {
    let desk = scoring("validation: custom score\nvalidator_flags: 1000");
    add(
        &desk,
        &[
            ("output_validators/v/build", "#!/bin/sh\ncp source made; chmod +x made\n"),
            ("output_validators/v/run", "#!/bin/sh\nexec \"$(dirname \"$0\")/made\" \"$@\"\n"),
            (
                "output_validators/v/source",
                "#!/bin/sh\nread got; read answer < $2\n\
                 [ $got = $answer ] && echo $4 > $3/score.txt || echo $(($4 / 2)) > $3/score.txt; exit 42\n",
            ),
            (
                "graders/rescale.sh",
                "#!/bin/sh\nlow=1000\nwhile read v s; do [ $s -lt $low ] && low=$s; done\necho AC $(($1 * low / 1000))\n",
            ),
            ("data/secret/g2/testdata.yaml", "grading: custom\ngrader_flags: 30\nrange: 0 30"),
            ("data/secret/g10/testdata.yaml", "grading: custom\ngrader_flags: 70\nrange: 0 70"),
        ],
    );
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:PARTIAL:35");
    desk.run("judge small --task p")
        .shows(1, &["Subtask 2: all its tests pass, but the validator scores secret/g10/b as 500"]);
    let unscored = scoring("validation: custom score");
    add(&unscored, &[("output_validators/v.sh", "#!/bin/sh\r\nexit 42\r\n")]);
    unscored.run("judge small --task p").shows(3, &["wrote no score.txt"]);
    for (grader, cause) in
        [("echo AC 71", "outside 0 to 30"), ("echo fine", "not a verdict and a score")]
    {
        add(&desk, &[("graders/rescale.sh", &format!("#!/bin/sh\n{grader}\n"))]);
        desk.run("judge small --task p").shows(3, &["JE", cause]);
    }
}

#[test]
fn an_interactive_validator_gets_its_flags() {
    let desk = scoring("validation: custom interactive\nvalidator_flags: 2");
    let validator = "#!/bin/sh\nread n < $1; echo $n; read got; [ \"$got\" = $(($4 * n)) ] && exit 42; exit 43\n";
    add(&desk, &[("output_validators/talk.sh", validator)]);
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:WA:0");
}

#[test]
fn included_code_is_built_with_a_submission_of_its_language_and_a_folder_is_one_program() {
    if !(has("gcc") && has("python3")) {
        return;
    }
    let desk = scoring("");
    add(
        &desk,
        &[
            (
                "include/c/driver.c",
                "#include <stdio.h>\nint twice(int);\nint main() { int n; scanf(\"%d\", &n); printf(\"%d\", twice(n)); }",
            ),
            ("include/python3/main.py", "import mine\nprint(mine.twice(int(input())))"),
            (
                "submissions/accepted/two/a.c",
                "#include \"b.h\"\nint twice(int n) { return add(n, n); }",
            ),
            ("submissions/accepted/two/b.h", "int add(int, int);"),
            ("submissions/accepted/two/b.c", "int add(int a, int b) { return a + b; }"),
            ("submissions/accepted/mine.py", "def twice(n): return 2 * n"),
            ("submissions/accepted/alone.sh", RIGHT),
        ],
    );
    desk.run("check --task p").shows(0, &["All as expected: 3"]);
}

#[test]
fn what_would_be_scored_wrongly_is_refused_by_name() {
    for (file, content, refusal) in [
        (
            "problem.yaml",
            "type: scoring\ngrading:\n  objective: min",
            "a score to minimise is not supported",
        ),
        ("problem.yaml", "type: [multi-pass]", "multi-pass"),
        ("problem.yaml", "type: Scoring", "\"Scoring\" is no word"),
        ("data/testdata.yaml", "on_reject: stop", "p/data/testdata.yaml: `on_reject`"),
        ("problem.yaml", "type: submit-answer", "output-only"),
        ("problem.yaml", "validation: custom", "none is here"),
        ("problem.yaml", "validator_flags: float", "no flag \"float\""),
        ("problem.yaml", "name: x\nlimits:\n  memory: lots", "line 3"),
        ("output_validators/a.py", "", "does not say `validation: custom`"),
        ("data/secret/g3/testdata.yaml", "", "g3: there is no test here"),
        ("data/secret/testdata.yaml", "", "`ignore_sample` holds here too"),
        ("data/secret/g2/a.ans", "../g0/a.ans", "a link as text"),
        ("data/secret/test_group.yaml", "", "version 2025-09"),
        ("data/secret/g2/lone.in", "1", "g2/lone.in: this test has no .ans"),
        ("data/secret/g2/lone.ans", "1", "g2/lone.in: there is no such file"),
        ("data/secret/g2/a.in", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ] {
        let desk = scoring("");
        add(&desk, &[(file, content)]);
        desk.refuses("judge right --task p", refusal);
    }
    let desk = scoring("validation: custom score");
    add(&desk, &[("output_validators/a.sh", CRASHES), ("data/testdata.yaml", "")]);
    desk.refuses("judge right --task p", "a score without an upper bound");
}
