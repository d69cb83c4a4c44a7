//! Ready-made programs and scripts, and the files that only look like them.

use std::fs;

use super::{accepts, desk, executable, expect, judge, judge_with_path};
use crate::support::{BINARY, Desk, has, skip};

fn make(desk: &Desk, command: &str) -> bool {
    let words = shlex::split(command).unwrap();
    desk.program(&words[0]).args(&words[1..]).output().unwrap().status.success()
}

const THREADS: &str = "#include <cstdio>\n#include <thread>\n\
                       int main() { int *n = new int(0); std::thread([n] { *n = 3; }).join(); std::printf(\"%d\", *n); }";

#[test]
fn threads_and_sanitizer_builds_run() {
    if !has("g++") {
        return;
    }
    let desk = desk();
    accepts(&desk, "a.cpp", THREADS, "");
    if !make(&desk, "g++ -fsanitize=address,undefined -pthread -o checked a.cpp") {
        return skip("the sanitizers' libraries");
    }
    let result = judge(&desk, "checked");
    expect(&result, "AC", &[]);
    assert_eq!(result["language"], "executable");
}

#[test]
fn a_shell_script_may_start_a_jvm() {
    if !has("javac") {
        return;
    }
    let desk = desk();
    desk.write("A.java", "class A { public static void main(String[] a) { System.out.println(new java.util.Scanner(System.in).nextInt()); } }");
    assert!(make(&desk, "javac -d classes A.java"));
    desk.write("judge.toml", "[sandbox]\nallow = [\"classes\"]");
    for start in ["exec ", ""] {
        desk.script(
            "run",
            &format!("{start}java -cp '{}' A\nexit $?", desk.path("classes").display()),
        );
        expect(&judge(&desk, "run"), "AC", &[]);
    }
}

#[test]
fn a_script_finds_its_interpreter_through_env() {
    if has("python3") {
        let desk = desk();
        for line in ["#!/usr/bin/env python3", "#! /usr/bin/env -S python3 -u"] {
            executable(&desk, "solve", format!("{line}\nimport decimal, random\nprint(3)\n"));
            expect(&judge(&desk, "solve"), "AC", &[]);
        }
    }
}

#[test]
fn an_interpreter_behind_a_shim_gets_its_own_folders_and_no_more() {
    let desk = desk();
    let at = |name: &str| desk.path(name).display().to_string();
    desk.script(".toyenv/shims/toy", "exit 1");
    desk.script(".toyenv/bin/toyenv", &format!("echo {}", at(".toyenv/versions/1.9/bin/toy")));
    desk.script("bin/toy", "exec /bin/sh \"$@\"");
    for (version, answer) in [("1.9", "3"), ("1.10", "4")] {
        desk.script(&format!(".toyenv/versions/{version}/bin/toy"), "exec /bin/sh \"$@\"");
        desk.write(&format!(".toyenv/versions/{version}/lib/data"), answer);
    }
    let reading = |folder, file: &str, options| {
        executable(&desk, "solve", format!("#!/usr/bin/env toy\ncat {}\n", at(file)));
        judge_with_path(&desk, folder, &format!("solve {options}"))
    };
    expect(&reading(".toyenv/shims", ".toyenv/versions/1.9/lib/data", ""), "AC", &[]);
    for (folder, file) in
        [(".toyenv/shims", ".toyenv/versions/1.9/credentials"), ("bin", "lib/notes")]
    {
        desk.write(file, "3");
        expect(&reading(folder, file, ""), "RE", &[]);
        expect(&reading(folder, file, "--no-sandbox"), "AC", &[]);
    }
    // With no version selected, the newest is used.
    desk.script(".toyenv/bin/toyenv", "exit 1");
    expect(&reading(".toyenv/shims", ".toyenv/versions/1.10/lib/data", ""), "WA", &[]);
}

#[test]
fn a_script_cannot_name_a_classmate_s_program_as_its_interpreter() {
    let desk = desk();
    desk.script("other/solve", "echo 3");
    executable(&desk, "copycat", format!("#!{}\n", desk.path("other/solve").display()));
    desk.refuses("judge copycat --tests tests", "not on the PATH");
    expect(&judge(&desk, "copycat --no-sandbox"), "AC", &[]);
}

#[test]
fn a_script_cannot_name_the_judge_as_its_interpreter() {
    let desk = desk();
    fs::create_dir(desk.path("bin")).unwrap();
    std::os::unix::fs::symlink(BINARY, desk.path("bin/robojudge")).unwrap();
    executable(&desk, "lazy", "#!/usr/bin/env -S robojudge solve\n");
    desk.script("honest", "echo 3");
    expect(&judge_with_path(&desk, "bin", "lazy honest"), "CE", &["which programs may not use"]);
}

#[test]
fn a_file_that_cannot_run_gets_its_cause_and_a_fix() {
    let desk = desk();
    let binary = fs::read("/bin/sh").unwrap();
    let patched = |at: usize, byte: u8| [&binary[..at], &[byte], &binary[at + 1..]].concat();
    let loader = binary.windows(4).position(|bytes| bytes == b"/ld-").unwrap();
    for (name, content, message) in [
        (
            "a.exe",
            &b"MZ\x90\0\x03\0"[..],
            "a Windows program (.exe), which Linux cannot run; hand in the source",
        ),
        ("renamed.cpp", b"MZ\x90\0\x03\0", "a Windows program"),
        ("mac", b"\xcf\xfa\xed\xfe\x0c\0\0\x01", "a macOS program"),
        ("A.class", b"\xca\xfe\xba\xbe\0\0\0\x3d", "a compiled Java class"),
        ("a.zip", b"PK\x03\x04", "an archive; unpack it"),
        ("old", &patched(4, 1), "a 32-bit program"),
        ("riscv", &patched(18, 243), "is for riscv64"),
        ("a.o", &patched(16, 1), "an object file"),
        ("half", &binary[..binary.len() / 2], "cut short"),
        ("stub", &binary[..9], "cut short"),
        ("musl", &patched(loader + 1, b'x'), "needs the loader"),
        ("crlf", b"#!/bin/sh\r\necho 3\r\n", "Windows line break (CRLF)"),
        ("bom", b"\xef\xbb\xbf#!/bin/sh\n", "without a BOM"),
        ("lost", b"#!/no/such/shell\n", "/no/such/shell, which is not installed"),
        ("lost-env", b"#!/usr/bin/env no-such-shell\n", "no-such-shell, which is not installed"),
        ("bare", b"#!\n", "must name an interpreter"),
        ("empty", b"", "is empty"),
        ("a.txt", b"int main() {}", "no language has the extension .txt"),
    ] {
        executable(&desk, name, content);
        desk.refuses(&format!("judge {name} --tests tests"), message);
    }
    desk.write("plain", &binary);
    desk.write("my script", "#!/bin/sh\necho 3\n");
    desk.refuses("judge plain --tests tests", "not executable; run: chmod +x plain");
    desk.refuses("judge 'my script' --tests tests", "chmod +x 'my script'");
    desk.refuses("judge absent.cpp --tests tests", "absent.cpp: ");
    desk.refuses("judge /dev/null --tests tests", "a pipe or a device");
    desk.refuses("judge a.txt --tests tests --language cobol", "there is no language");
}

#[test]
fn in_a_folder_programs_are_told_from_notes() {
    let desk = desk();
    desk.write("class/a.RS", "fn main() { print!(\"3\") }");
    desk.write("class/b.exe", b"MZ\x90\0");
    desk.script("class/c", "echo 3");
    desk.write("class/notes.txt", "MZ is away today");
    let results = desk.json("judge class --tests tests");
    assert_eq!(
        crate::support::column(&results["submissions"], "name"),
        "class/a.RS class/b.exe class/c"
    );
}

#[test]
fn a_huge_file_is_told_the_limit_for_its_kind() {
    let desk = desk();
    for (name, start, options, message) in [
        ("a.cpp", &b"int main() {}"[..], "", "a source file may not exceed 4M"),
        ("a.py", b"#!/usr/bin/env python3\n", "", "a source file may not exceed 4M"),
        ("a", b"int main() {}", "--language c", "a source file may not exceed 4M"),
        ("binary.cpp", b"\x7fELF", "", "a program may not exceed 512M"),
        ("script", b"#!/bin/sh\n", "", "a program may not exceed 512M"),
    ] {
        executable(&desk, name, start);
        fs::File::options().write(true).open(desk.path(name)).unwrap().set_len(1 << 40).unwrap();
        desk.refuses(&format!("judge {name} --tests tests {options}"), message);
    }
}
