//! TPS in source form and as it is exported.

use super::{RIGHT, SMALL, add, add_test, judged, link, package, subtasks, zip};
use crate::support::{Desk, column, has};

const SUBTASKS: &str = r#"{
    "subtask_sensitive_validators": ["validator.sh {subtask}"],
    "subtasks": {
        "samples": {"index": 0, "score": 0}, "small": {"index": 1, "score": 30}, "full": {"index": 2, "score": 70}
    }
}"#;
const DATA: &str = "@subtask samples\nmanual 1.in\n# a comment\n@testset tiny\n@include samples\ngen '3'\n\
                    @subtask small\n@include tiny\n@subtask full\n@include small\ngen 40\n";
const GRADER: &str = "#include <stdio.h>\n#include \"double.h\"\n\
                      int main() { int n; scanf(\"secret %d\", &n); printf(\"%d\\n\", twice(n)); }";
/// An output that is one too large gets 0.61111.
const CHECKER: &str = "#include <stdio.h>\n#include \"testlib.h\"\n\
                       int main(int, char **v) { int d = number(v[3]) - number(v[2]); puts(d == 0 ? \"1\" : d == 1 ? \"0.611111\" : \"0\"); }";
const LIBRARY: &str =
    "int number(char *file) { int n = 0; fscanf(fopen(file, \"r\"), \"%d\", &n); return n; }";

fn problem(more: &str) -> String {
    format!(r#"{{"name": "double", "time_limit": 5, "memory_limit": 256, {more}}}"#)
}

/// Without a grader or a checker, so that scripts will do.
fn scripted() -> Desk {
    package(&[
        ("problem.json", &problem(r#""type": "Batch", "has_grader": false, "has_checker": false"#)),
        ("subtasks.json", SUBTASKS),
        ("gen/data", DATA),
        ("gen/gen", "#!/bin/sh\necho $1\n"),
        ("gen/manual/1.in", "1\n"),
        ("validator/validator.sh", "#!/bin/sh\nread n; [ $1 = full ] || [ $n -lt 10 ]\n"),
        ("solution/model.sh", RIGHT),
        ("solution/small.sh", SMALL),
        (
            "solutions.json",
            r#"{"model.sh": {"verdict": "model_solution"},
                "small.sh": {"verdict": "correct", "except": {"full": "incorrect"}}}"#,
        ),
    ])
}

#[test]
fn tests_are_generated_from_gen_data_and_held_against_solutions_json() {
    let desk = scripted();
    let result = judged(&desk, "small");
    assert_eq!(column(&result["tests"], "name"), "0-01 2-01 tiny-01");
    assert_eq!(column(&result["tests"], "subtasks"), "[0,1,2] [2] [1,2]");
    assert_eq!(result["score"], 30);
    desk.run("check --task p")
        .shows(0, &["task double (TPS package), 3 tests; 5 s, 256 MiB", "All as expected: 2"]);

    add(&desk, &[("gen/data", &DATA.replace("'3'", "12"))]);
    desk.run("check --task p").shows(
        1,
        &[
            "tiny-01: the validator p/validator/validator.sh with `small` rejects it",
            "small.sh, subtask 1: expected AC, but got WA",
        ],
    );
    add(
        &desk,
        &[
            ("gen/data", "@subtask full\ngen 1 #.# 1\n"),
            ("gen/gen", "#!/bin/sh\necho $((4 * $#))\n"),
        ],
    );
    assert_eq!(subtasks(&desk, "small"), "2:WA:0");
    add(&desk, &[("gen/data", "@subtask full\n@include later\n")]);
    desk.refuses("check --task p", "p/gen/data: line 2: there is no such set yet");
}

#[test]
fn tests_that_are_present_are_taken_as_they_are_and_a_change_to_one_is_seen() {
    let desk = scripted();
    add(&desk, &[("tests/mapping", "samples a\r\nsmall a\r\nfull b\r\n")]);
    add_test(&desk, "tests/a.{}", ["in", "out"], 20);
    add_test(&desk, "tests/b.{}", ["in", "out"], 2);
    assert_eq!(subtasks(&desk, "small"), "0:WA:0 1:WA:0 2:AC:70");
    add_test(&desk, "tests/b.{}", ["in", "out"], 22);
    assert_eq!(subtasks(&desk, "small"), "0:WA:0 1:WA:0 2:WA:0");
}

#[test]
fn a_task_laid_out_as_the_ioi_s_has_its_grader_header_script_and_linked_library() {
    if !(has("g++") && has("python3")) {
        return;
    }
    let desk = scripted();
    std::fs::remove_file(desk.path("p/gen/data")).unwrap();
    add(
        &desk,
        &[
            ("problem.json", &problem(r#""type": "Batch""#)),
            ("subtasks.json", &SUBTASKS.replace("70", "90")),
            ("gen/data.py", &format!("print({DATA:?})")),
            ("gen/input.header", "secret\n"),
            ("grader/cpp/grader.cpp", GRADER),
            ("grader/cpp/double.h", "int twice(int);"),
            ("checker/checker.cpp", CHECKER),
            ("solution/model.cpp", "#include \"double.h\"\nint twice(int n) { return 2 * n; }"),
            ("solutions.json", r#"{"model.cpp": {"verdict": "model_solution"}}"#),
        ],
    );
    desk.write("tps/problem-assets/testlib.h", LIBRARY);
    link(&desk, "p/checker/testlib.h", "../../tps/problem-assets/testlib.h");
    desk.write("near.cpp", "int twice(int n) { return 2 * n + (n > 9); }");
    desk.refuses("judge near.cpp --task p", "testlib.h");
    desk.write("tps/tps.sh", "");
    assert_eq!(subtasks(&desk, "near.cpp"), "0:AC:0 1:AC:30 2:PARTIAL:55");
}

#[test]
fn a_manager_gives_the_score_or_prints_for_the_checker() {
    if !has("g++") {
        return;
    }
    let manager = |report: &str| {
        format!(
            "#include <stdio.h>\nint main(int, char **v) {{ FILE *to = fopen(v[2], \"w\"), *from = fopen(v[1], \"r\");\n\
             int n, got = 0; scanf(\"%d\", &n); fprintf(to, \"%d\\n\", n); fflush(to); fscanf(from, \"%d\", &got);\n\
             printf(\"%d\\n\", {report}); }}"
        )
    };
    let desk = scripted();
    let kind = r#""type": "Communication", "has_grader": false"#;
    add(
        &desk,
        &[("problem.json", &problem(kind)), ("grader/manager.cpp", &manager("got == 2 * n"))],
    );
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:WA:0");
    add(
        &desk,
        &[
            ("problem.json", &problem(&format!(r#"{kind}, "has_checker": true"#))),
            ("grader/manager.cpp", &manager("got + 100")),
            ("checker/checker.cpp", CHECKER),
            ("checker/testlib.h", LIBRARY),
        ],
    );
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:WA:0");
    desk.run("check --task p").shows(0, &["All as expected: 2"]);
    // The same from before there was `has_checker`.
    add(&desk, &[("problem.json", &problem(kind)), ("scripts/internal/problem_data.sh", "")]);
    assert_eq!(subtasks(&desk, "small"), "0:AC:0 1:AC:30 2:WA:0");
}

#[test]
fn an_exported_zip_is_read_and_its_verdict_folders_hold_for_some_subtask() {
    let problem = r#"{"code": "double", "task_type": "Batch", "time_limit": 4.5, "memory_limit": 268435456,
                      "task_type_params": "{\"task_type_parameters_Batch_compilation\": \"alone\"}"}"#;
    let desk = package(&[
        ("problem.json", problem),
        ("subtasks/00-samples.json", r#"{"score": 0, "testcases": ["0-01"]}"#),
        ("subtasks/01-small.json", r#"{"score": 12.5, "testcases": ["0-01"]}"#),
        ("subtasks/02-full.json", r#"{"score": 87.5, "testcases": ["0-01", "2-01"]}"#),
        ("solutions/model_solution/a.sh", RIGHT),
        ("solutions/correct/b.sh", SMALL),
        ("solutions/incorrect/c.sh", SMALL),
        ("solutions/time_limit/d.sh", SMALL),
    ]);
    add_test(&desk, "tests/0-01.{}", ["in", "out"], 1);
    add_test(&desk, "tests/2-01.{}", ["in", "out"], 50);
    zip(&desk, |_, _| {});
    desk.run("check --task p.zip").shows(
        1,
        &[
            "(exported TPS package), 2 tests; 4.5 s, 256 MiB",
            "time_limit/d.sh: expected TLE in some subtask",
            "As expected: 3 of 4",
        ],
    );
    let result = desk.json("judge small --task p.zip");
    assert_eq!(
        (&result["task_format"], &result["task_file"]),
        (&"tps-export".into(), &"p.zip".into())
    );
    assert_eq!(result["submissions"][0]["score"], 12.5);
    for (kind, refusal) in
        [("OutputOnly", "an output-only task is not"), ("TwoSteps", "type TwoSteps is not")]
    {
        add(&desk, &[("problem.json", &problem.replace("\"Batch\"", &format!("{kind:?}")))]);
        desk.refuses("judge small --task p", refusal);
    }
}
