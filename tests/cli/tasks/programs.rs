//! How a task's programs are built, cached and contained.

use super::{config, doubling, judged, verdicts};
use crate::support::{Desk, column, has};

#[test]
fn an_edit_redoes_only_what_depends_on_it() {
    let desk = doubling("validator = \"validator\"");
    // Outside the sandbox, each program can note that it has run.
    let log = desk.path("log").display().to_string();
    let write =
        |name: &str, body: &str| desk.script(name, &format!("echo {name} >> {log}; {body}"));
    let runs = || {
        desk.write("log", "");
        desk.stdout("generate --no-sandbox");
        ["generators/gen", "validator", "reference"]
            .map(|name| desk.read("log").matches(name).count())
    };
    write("generators/gen", "echo $1");
    write("validator", "true");
    write("reference", "read n; echo $((2 * n))");
    assert_eq!([runs(), runs()], [[3, 3, 3], [0, 0, 0]]);
    write("validator", "exit 42");
    assert_eq!(runs(), [0, 3, 0]);
    write("reference", "read n; echo $((3 * n))");
    assert_eq!((runs(), desk.read("testdata/c.out")), ([0, 0, 3], "90\n".into()));
    write("generators/gen", "echo $(($1 == 2 ? 5 : $1))");
    assert_eq!(runs(), [3, 1, 1]);
    desk.write("generators/more.toml", "tests.d.program = [\"gen\", \"7\"]");
    assert_eq!(runs(), [1, 1, 1]);
}

#[test]
fn programs_take_headers_modules_and_named_files_from_beside_them() {
    if !(has("g++") && has("python3")) {
        return;
    }
    let desk = doubling("");
    desk.write("judge.toml", config("").replace("\"reference\"", "\"solutions/reference.cpp\""));
    desk.write("solutions/reference.cpp", "#include <cmath>\n#include <cstdio>\n#include \"../lib/math.h\"\nint main() { int n; scanf(\"%d\", &n); printf(\"%d\\n\", n * FACTOR); }");
    desk.write(
        "lib/math.h",
        "\u{feff}#pragma once\r\n#include <factor.h>\r\n#include \"math.h\"\r\n",
    );
    desk.write("factor.h", "#define FACTOR 2\n");
    desk.write(
        "generators/gen.py",
        "import sys\nfrom helper import OFFSET\nprint(int(open(sys.argv[1]).read()) + OFFSET)",
    );
    desk.write("generators/helper.py", "OFFSET = 1");
    desk.write("base.txt", "4");
    desk.write("generators/tests.toml", "tests.t.program = [\"gen.py\", \"../base.txt\"]");
    let answer = || {
        desk.stdout("generate");
        desk.read("testdata/t.out")
    };
    assert_eq!(answer(), "10\n");
    for (file, content, expected) in [
        ("factor.h", "#define FACTOR 3", "15\n"),
        ("generators/helper.py", "OFFSET = 2", "18\n"),
        ("base.txt", "5", "21\n"),
    ] {
        desk.write(file, content);
        assert_eq!(answer(), expected, "{file}");
    }
    assert_eq!(verdicts(&desk, "solutions/reference.cpp"), "AC AC");
    desk.write("class/copy.cpp", desk.read("solutions/reference.cpp"));
    assert_eq!(verdicts(&desk, "class/copy.cpp"), "CE CE");
}

#[test]
fn a_program_of_the_task_that_fails_is_named() {
    let failures = [
        ("echo oops >&2; kill -SEGV $$", "was killed by SIGSEGV\n    oops"),
        ("while :; do :; done", "ran out of time (500ms, the `time` under [task_limits])"),
        ("yes", "printed more than the output limit"),
    ];
    for (program, job) in
        [("generators/gen", "generator"), ("validator", "validator"), ("reference", "reference")]
    {
        for (body, cause) in failures {
            let desk = doubling(
                "validator = \"validator\"\n[limits]\ntime = \"50ms\"\n[task_limits]\ntime = \"500ms\"\noutput = \"64K\"",
            );
            desk.script("validator", "true");
            desk.script(program, body);
            desk.refuses(
                "generate",
                &format!("tests.toml: line 2: test a: the {job} {program} {cause}"),
            );
        }
    }
    let desk = doubling("[limits]\noutput = \"1K\"");
    desk.script("reference", "seq 1000");
    desk.refuses("generate", "prints more than contestants may");
    if has("gcc") {
        desk.write(
            "judge.toml",
            config("checker = { program = \"checker.c\", protocol = \"cms\" }"),
        );
        desk.write("checker.c", "int main() { nonsense }");
        desk.refuses("judge reference", "the checker checker.c does not compile:\nchecker.c");
    }
}

/// Prints the answer only if it can read a file of the task's or of the cache's.
fn spy(desk: &Desk, places: &str) {
    let body =
        format!("for f in {places}; do read x < $f && {{ read n; echo $((2 * n)); exit; }}; done");
    desk.script("class/spy", &body);
}

#[test]
fn a_submission_reads_neither_answers_nor_programs_even_where_the_folder_is_allowed() {
    let desk = doubling("validator = \"validator\"\n[sandbox]\nallow = [\"..\", \".\"]");
    desk.script("validator", "true");
    desk.stdout("generate");
    assert_eq!(verdicts(&desk, "reference"), "AC AC");
    let cached = walkdir::WalkDir::new(desk.root().join("cache")).into_iter().flatten();
    let answers: Vec<_> = cached
        .map(|entry| entry.into_path())
        .filter(|path| std::fs::read(path).is_ok_and(|it| it == b"60\n"))
        .collect();
    assert!(!answers.is_empty());
    let own = ["reference", "validator", "generators/gen", "testdata/c.out", "judge.toml"]
        .map(|name| desk.path(name));
    let places: Vec<_> =
        own.iter().chain(&answers).map(|path| path.display().to_string()).collect();
    spy(&desk, &places.join(" "));
    assert_eq!(judged(&desk, "class/spy")["score"], 0);
    assert_eq!(judged(&desk, "class/spy --no-sandbox")["score"], 100);
}

#[test]
fn the_task_s_programs_are_contained_too() {
    let desk = doubling("");
    desk.write("private.txt", "7\n");
    desk.script("generators/gen", &format!("cat {}", desk.path("private.txt").display()));
    desk.refuses("generate", "Permission denied");
    desk.stdout("generate --no-sandbox");
    assert_eq!(desk.read("testdata/a.in"), "7\n");
}

#[test]
fn a_crash_in_a_thread_of_the_task_s_program_is_no_success() {
    if !has("python3") {
        return;
    }
    let crashing = "import threading\nprint(4)\nthreading.Thread(target=lambda: 1 // 0).start()";
    for (key, value, status, message) in [
        ("reference", "\"p.py\"", 2, "the reference p.py crashed"),
        ("validator", "\"p.py\"", 2, "p.py rejects it: ZeroDivisionError"),
        (
            "checker",
            "{ program = \"p.py\", protocol = \"testlib\" }",
            3,
            "the checker p.py crashed",
        ),
    ] {
        let desk = doubling("");
        let settings = config(&format!("{key} = {value}"));
        let is_reference = usize::from(key == "reference");
        desk.write("judge.toml", settings.replacen("reference = \"reference\"", "", is_reference));
        desk.write("p.py", crashing);
        let outcome = desk.run("judge reference");
        outcome.shows(status, &[]);
        assert!((outcome.stdout + &outcome.stderr).contains(message), "{key}");
    }
    let desk = doubling("");
    desk.write("generators/p.py", crashing);
    desk.write("generators/tests.toml", "tests.t.program = [\"p.py\"]");
    desk.refuses("generate", "the generator generators/p.py crashed");
}

#[test]
fn a_validator_s_slip_takes_no_test_out_of_a_subtask() {
    if !has("python3") {
        return;
    }
    let desk = doubling("validator = \"v.py\"");
    desk.write("judge.toml", desk.read("judge.toml") + "validator_args = [\"--odd\"]\n");
    let when_even =
        |then| format!("import sys\nif sys.argv[1:] and int(input()) % 2 == 0:\n    {then}");
    for meant in ["assert False", "raise ValueError('even')", "sys.exit('even')"] {
        desk.write("v.py", when_even(meant));
        assert_eq!(column(&judged(&desk, "reference")["tests"], "subtasks"), "[1,2] [1]");
    }
    desk.write("v.py", when_even("[][0]"));
    desk.refuses("generate", "the validator v.py crashed with `--odd`");
    desk.write("v.py", "misspelt");
    desk.refuses("generate", "the validator v.py crashed\n");
}

#[test]
fn tests_may_share_their_answer_and_a_header_is_no_place_for_a_result() {
    let desk = doubling("");
    desk.script("reference", "seq 3000");
    let answer: String = (1..=3000).map(|number| format!("{number}\n")).collect();
    for number in 0..100 {
        desk.write(&format!("given/{number}.in"), format!("{number}\n"));
        desk.write(&format!("given/{number}.out"), &answer);
    }
    assert_eq!(verdicts(&desk, "reference --tests given"), "AC AC");
    desk.write("testlib.h", "// mine");
    desk.refuses("judge reference --output testlib.h", "so it stays");
}
