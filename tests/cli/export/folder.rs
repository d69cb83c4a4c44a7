//! What an export does to the folder that it writes into.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Stdio;

use super::{assert_has, desk, files};
use crate::support::{Desk, wait_until};

/// Every file and link under `folder`, with what it holds.
fn contents(desk: &Desk, folder: &str) -> Vec<(String, Option<std::path::PathBuf>, Vec<u8>)> {
    let content = |name: String| {
        let path = desk.path(&format!("{folder}/{name}"));
        (name, fs::read_link(&path).ok(), fs::read(&path).unwrap())
    };
    files(desk, folder).into_iter().map(content).collect()
}

#[test]
fn exporting_again_gives_what_a_fresh_folder_would_get() {
    let desk = desk();
    for (index, call) in [
        "kattis --interface function",
        "kattis --subtask 2,5",
        "kattis",
        "cms --interface function",
        "cms --subtask 1",
        "dmoj",
    ]
    .into_iter()
    .enumerate()
    {
        let (target, options) = call.split_once(' ').unwrap_or((call, ""));
        let fresh = format!("fresh{index}");
        for folder in ["again", &fresh] {
            desk.stdout(&format!("export {target} {folder} --tests tests {options}"));
        }
        assert!(contents(&desk, "again") == contents(&desk, &fresh), "{call}");
        let entries = |folder| walkdir::WalkDir::new(desk.path(folder)).into_iter().count();
        assert_eq!(entries("again"), entries(&fresh), "{call} left an empty folder");
    }
}

#[test]
fn a_file_of_the_users_is_never_replaced_and_stops_the_export_before_any_change() {
    let desk = desk();
    desk.write("out/task.yaml", "mine");
    desk.refuses("export cms out --tests tests", "out/task.yaml: robojudge did not write this");
    assert_eq!(files(&desk, "out"), ["task.yaml"]);
    assert_eq!(desk.read("out/task.yaml"), "mine");

    fs::remove_file(desk.path("out/task.yaml")).unwrap();
    symlink("nowhere", desk.path("out/tests.txt")).unwrap();
    desk.refuses("export cms out --tests tests", "out/tests.txt: robojudge did not write this");
    fs::remove_file(desk.path("out/tests.txt")).unwrap();
    symlink("../tests", desk.path("out/input")).unwrap();
    desk.refuses("export cms out --tests tests", "out/input: robojudge did not write this");
    fs::remove_file(desk.path("out/input")).unwrap();
    desk.stdout("export cms out --tests tests");
}

#[test]
fn a_file_of_the_users_is_never_removed_even_if_the_package_had_the_same() {
    let desk = desk();
    desk.write("out/att/sample1.in", desk.read("tests/sample1.in"));
    desk.write("out/input/notes", "mine");
    desk.stdout("export cms out --tests tests");
    desk.stdout("export dmoj out --tests tests");
    assert_eq!(files(&desk, "out/att"), ["sample1.in"]);
    assert_eq!(files(&desk, "out/input"), ["notes"]);
}

#[test]
fn a_file_changed_by_hand_is_set_aside_whether_it_is_still_needed_or_not() {
    let desk = desk();
    desk.stdout("export cms out --tests tests --interface function");
    desk.write("out/sol/grader.cpp", "my grader");
    for version in ["first", "second"] {
        desk.write("out/task.yaml", version);
        let outcome = desk.run("export cms out --tests tests");
        outcome.shows(0, &[]);
        assert_has(&outcome.stderr, &["out/task.yaml was changed by hand"]);
    }
    let kept = ["sol/grader.cpp", "task.yaml", "task.yaml.2"];
    assert_eq!(
        kept.map(|name| desk.read(&format!("out/edited/{name}"))),
        ["my grader", "first", "second"]
    );
    assert!(!desk.path("out/sol/grader.cpp").exists());
    assert_has(&desk.read("out/task.yaml"), &["GroupMin"]);

    desk.stdout("export kattis out --tests tests");
    desk.write("out/.timelimit", "9");
    // As an editor on Windows would save it.
    let record = desk.read("out/robojudge-export.json").replace('\n', "\r\n");
    desk.write("out/robojudge-export.json", format!("\u{feff}{record}"));
    desk.stdout("export kattis out --tests tests");
    assert_eq!([desk.read("out/.timelimit"), desk.read("out/edited/timelimit")], ["4\n", "9"]);
}

#[test]
fn a_record_cannot_reach_outside_the_folder() {
    let desk = desk();
    desk.stdout("export cms out --tests tests");
    let record = desk.read("out/robojudge-export.json");
    desk.write("task.yaml", desk.read("out/task.yaml"));
    symlink("..", desk.path("out/up")).unwrap();
    let list_as = |name: &str| {
        let record = record.replace("\"task.yaml\"", &format!("{name:?}"));
        desk.write("out/robojudge-export.json", record);
    };
    for name in ["../task.yaml", desk.path("task.yaml").to_str().unwrap()] {
        list_as(name);
        desk.refuses("export dmoj out --tests tests", "is not a path in the package");
    }
    list_as("up/task.yaml");
    desk.stdout("export dmoj out --tests tests");
    assert!(desk.path("task.yaml").exists());

    desk.write("out/robojudge-export.json", "{\n[");
    desk.refuses("export dmoj out --tests tests", "robojudge-export.json: not the record");
}

#[test]
fn an_export_that_is_killed_while_it_moves_files_does_not_block_another() {
    let desk = desk();
    for test in 1..=1000 {
        desk.write(&format!("many/{test}.in"), format!("1 0 1\n{test}\n\n1 1\n"));
    }
    let mut export = desk.command("export cms out --tests many");
    let mut child = export.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until("a test is in place", || desk.path("out/input/input0.txt").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    for folder in ["out", "fresh"] {
        desk.stdout(&format!("export cms {folder} --tests tests"));
    }
    assert!(contents(&desk, "out") == contents(&desk, "fresh"));
}
