//! What is passed over in a hand-in, and what never is.

use std::fs;

use super::{BAD, BAD_C, GOOD, GOOD_C, desk_with, grades, note_on};
use crate::support::{column, has};

#[test]
fn environments_builds_tools_and_stale_binaries_are_passed_over_with_a_notice() {
    let binary = fs::read("/bin/true").unwrap();
    let binary = &binary[..];
    let text = |text: &'static str| text.as_bytes();
    let clutter = [
        ("class/ada/a.out", binary),
        ("class/ada/robots", binary),
        ("class/robots", binary),
        ("class/ada/grader.cpp", text("int putaway(); int main() {}")),
        ("class/ada/gen.py", text("print(1)")),
        ("class/ada/test_robots.py", text("")),
        ("class/ada/run.sh", text(BAD)),
        ("class/ada/robots.c.txt", text("an old report")),
        ("class/ada/backup.old/robots.c", text(BAD_C)),
        ("class/ada/cmake-build-debug/robots", binary),
    ];
    let desk = desk_with(&clutter);
    for (name, content) in [
        ("class/ada/robots.c", GOOD_C),
        ("class/ada/build/CMakeFiles/3.25/CompilerIdC/CMakeCCompilerId.c", BAD_C),
        ("class/ada/venv/lib/python3.11/site-packages/pip/main.py", ""),
        ("class/ada/venv/bin/activate_this.py", ""),
        // Her environment is her folder itself.
        ("class/bo/pyvenv.cfg", ""),
        ("class/bo/bin/pip", BAD),
        ("class/bo/robots.c", GOOD_C),
        // Nothing else of his is there.
        ("class/cy/setup.py", ""),
        ("class/cy/venv/robots.c", GOOD_C),
        ("class/di/grader.c", BAD_C),
        ("class/ed/brute.c", BAD_C),
        ("class/ed/robots_grader.c", GOOD_C),
        ("class/fay.c", GOOD_C),
    ] {
        desk.write(name, content);
    }
    let outcome = desk.run("judge class --tests tests --format json");
    let result = outcome.judged();
    let judged = "class/ada/robots.c class/bo/robots.c class/cy/venv/robots.c \
                  class/ed/brute.c class/ed/robots_grader.c class/fay.c";
    assert_eq!(column(&result["submissions"], "name"), judged);
    assert_eq!(note_on(&result, "di"), "nothing to judge: grader.c: it came with the task");
    for name in clutter.map(|it| it.0).into_iter().chain(["class/ada/venv/lib", "class/bo/bin"]) {
        assert!(outcome.stderr.contains(&format!("passing over {name}: ")), "{name}: {outcome:?}");
    }

    let named = desk.run("judge class class/ada/a.out --exclude a.out --tests tests --format json");
    assert_eq!(named.judged()["students"][0]["submissions"].as_array().unwrap().len(), 2);
    assert!(!named.stderr.contains("passing over class/ada/a.out"), "{named:?}");
}

#[test]
fn exclude_passes_over_more_and_only_an_exact_name_removes_a_row() {
    let desk = desk_with(&[
        ("class/ada/robots", BAD),
        ("class/ada/brute-1", GOOD),
        ("class/bo_1_2_brute", GOOD),
        ("class/coach/robots", GOOD),
    ]);
    let outcome = desk.run(
        "judge class --tests tests --format json --exclude 'brute*' --exclude coach/ --exclude x",
    );
    assert_eq!(grades(&outcome.judged()), "ada:0 bo:0");
    assert!(note_on(&outcome.json(), "bo").contains("it fits --exclude brute*"));
    assert!(outcome.stderr.contains("--exclude x fits nothing"), "{outcome:?}");
    desk.refuses("judge class --exclude '['", "unclosed character class");
}

#[test]
fn a_task_s_own_graders_are_no_submissions() {
    if !has("g++") || !has("python3") {
        return;
    }
    let desk = desk_with(&[("class/cy/notes", "")]);
    desk.stdout("new task --kind function");
    desk.write("class/ada/mine.cpp", desk.read("task/solutions/reference.cpp"));
    desk.write("class/ada/grader.cpp", desk.read("task/graders/grader.cpp") + "// changed");
    desk.write("class/bo/grader.py", desk.read("task/graders/grader.py").replace('\n', "\r\n"));
    let result = desk.json("judge class --task task");
    assert_eq!(column(&result["submissions"], "name"), "class/ada/mine.cpp");
    assert_eq!(grades(&result), "ada:100 bo:0 cy:0");
}
