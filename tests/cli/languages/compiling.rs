//! The compiler in its sandbox, whose fault a failure is, and the cache.

use std::fs;

use super::{accepts, desk, expect, judge, judge_with_path};
use crate::support::{Desk, has};

/// A language whose compiler is a script that runs `before`, then makes its source the program.
fn toy(before: &str) -> Desk {
    let desk = desk();
    let table =
        "[languages.toy]\nextensions = [\"toy\"]\ncompile = [\"toyc {source} {program} -static\"]
                 run = \"sh {program}\"\ntrivial = \"true\"\ninstall = \"ask for toyc\"\n";
    desk.write("judge.toml", table);
    compiler(&desk, before);
    desk.write("a.toy", "echo 3");
    desk
}

fn compiler(desk: &Desk, before: &str) {
    desk.script("bin/toyc", &format!("{before}\ncat \"$1\" > \"$2\""));
}

fn programs(desk: &Desk) -> usize {
    let entries = fs::read_dir(desk.root().join("cache/entries-v1")).unwrap().flatten();
    entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("program-")).count()
}

#[test]
fn a_source_is_compiled_again_only_when_something_that_matters_has_changed() {
    let desk = toy("");
    let log = desk.path("log");
    compiler(&desk, &format!("echo >> {}", log.display()));
    let calls = |arguments: &str| {
        expect(&judge_with_path(&desk, "bin", &format!("--no-sandbox {arguments}")), "AC", &[]);
        desk.read("log").len()
    };
    assert_eq!(calls("a.toy"), 1);
    desk.write("twin.toy", "echo 3");
    assert_eq!(calls("twin.toy --memory-limit 100M"), 1);
    desk.write("a.toy", "echo  3");
    assert_eq!(calls("a.toy"), 2);
    compiler(&desk, &format!("echo >> {} # upgraded", log.display()));
    assert_eq!(calls("a.toy"), 3);
    desk.write("judge.toml", desk.read("judge.toml").replace("-static", "-O3"));
    assert_eq!(calls("a.toy"), 4);
}

#[test]
fn a_cached_error_bears_each_student_s_own_file_name() {
    let desk = toy("grep -q true $1 || { echo \"$PWD/$1:1: no\" >&2; exit 1; }");
    desk.write("b.toy", "echo 3");
    for name in ["a.toy", "b.toy"] {
        assert_eq!(judge_with_path(&desk, "bin", name)["detail"], format!("{name}:1: no"));
    }
    assert_eq!(programs(&desk), 1);
}

#[test]
fn a_fault_of_the_machine_is_the_judge_s_error_and_is_not_remembered() {
    for (before, cause) in [
        (
            "echo 'cannot find cc1' >&2; exit 1",
            "even on a trivial program (to install it: ask for toyc)\ncannot find cc1",
        ),
        ("grep -q true $1 || { echo 'ld: No space left on device'; exit 1; }", "no space left"),
        ("grep -q true $1 || kill -KILL $$", "killed by SIGKILL"),
    ] {
        let desk = toy(before);
        expect(&judge_with_path(&desk, "bin", "a.toy"), "JE", &[cause]);
        assert_eq!(programs(&desk), 0);
    }
    let desk = toy("");
    expect(&judge(&desk, "a.toy"), "JE", &["toyc is not installed (to install it: ask for toyc)"]);
    assert_eq!(desk.run("judge a.toy --tests tests").code, 3);
}

#[test]
fn a_source_cannot_pose_as_a_full_disk() {
    if has("gcc") {
        let desk = desk();
        for source in
            ["#error No space left on device", "#pragma message(\"Input/output \" \"error\")\n?"]
        {
            desk.write("a.c", source);
            expect(&judge(&desk, "a.c"), "CE", &["a.c:1"]);
        }
    }
}

#[test]
fn a_compiler_that_hits_its_limits_is_a_compile_error() {
    for (limit, greed, cause) in [
        ("time = \"1s\"", "while :; do :; done", "the compiler ran out of time (its limit is 1s)"),
        (
            "memory = \"20M\"",
            "x=$(yes | head -c 100000000)",
            "ran out of memory (its limit is 20M)",
        ),
    ] {
        let desk = toy(&format!("grep -q true $1 || {greed}"));
        desk.write("judge.toml", format!("{}[compile_limits]\n{limit}", desk.read("judge.toml")));
        expect(&judge_with_path(&desk, "bin", "a.toy"), "CE", &[cause]);
    }
}

#[test]
fn without_static_libraries_a_program_is_linked_dynamically() {
    let desk = toy("[ \"$3\" ] && echo 'ld: cannot find -lc' >&2 && exit 1");
    expect(&judge_with_path(&desk, "bin", "a.toy"), "AC", &[]);
}

#[test]
fn a_source_can_include_an_outside_file_only_if_that_is_allowed() {
    let desk = desk();
    desk.write("private/answer", "\"3\"");
    let path = desk.path("private/answer").display().to_string();
    for (tool, name, source) in [
        ("gcc", "a.c", format!("int main() {{ __builtin_puts(\n#include \"{path}\"\n); }}")),
        ("rustc", "a.rs", format!("fn main() {{ print!(\"{{}}\", include!(\"{path}\")) }}")),
    ] {
        if has(tool) {
            accepts(&desk, name, source, "--no-sandbox");
            expect(&judge(&desk, name), "CE", &["Permission denied"]);
        }
    }
    desk.write("judge.toml", "[sandbox]\nallow = [\"private\"]");
    expect(&judge(&desk, "a.rs"), "AC", &[]);
    desk.write("private/answer", "\"44\"");
    expect(&judge(&desk, "a.rs"), "WA", &[]);
}

#[test]
fn a_program_reads_its_own_copy_and_not_the_rest_of_the_cache() {
    let desk = desk();
    desk.script("other", "echo 3 # secret");
    expect(&judge(&desk, "other"), "AC", &[]);
    let cache = desk.root().join("cache");
    desk.script("nosy", &format!("grep -rh 'secre[t]' {} | sh", cache.display()));
    expect(&judge(&desk, "nosy"), "WA", &[]);
    expect(&judge(&desk, "nosy --no-sandbox"), "AC", &[]);
}
