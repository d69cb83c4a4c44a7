//! The files that programs open: their input for writing too, and files that they cannot have.

use super::{accepts, desk, expect, judge};
use crate::support::{Desk, column, has};

const BOTH_MODES: [&str; 2] = ["", "--no-sandbox"];

#[test]
fn the_input_may_be_opened_for_reading_and_writing() {
    let cpp = "#include <fstream>\n#include <cstdio>\nint main() { std::fstream in(\"robots.in\");
               int a = 0; in >> a; printf(\"%d\", a); }";
    let pascal = "var f: file; c: char;
                  begin assign(f, 'robots.in'); reset(f, 1); blockread(f, c, 1); write(c) end.";
    let java = "class A { public static void main(String[] a) throws Exception {
                System.out.print((char) new java.io.RandomAccessFile(\"robots.in\", \"rw\").read()); } }";
    let csharp = "using System.IO; class A { static void Main() {
                  System.Console.Write((char) File.Open(\"robots.in\", FileMode.Open).ReadByte()); } }";
    let python = "import os\nprint(open(os.path.abspath('robots.in'), 'r+').read(1))";
    let desk = desk();
    for (tool, name, source) in [
        ("g++", "a.cpp", cpp),
        ("fpc", "a.pas", pascal),
        ("javac", "a.java", java),
        ("mcs", "a.cs", csharp),
        ("python3", "a.py", python),
    ] {
        if has(tool) {
            accepts(&desk, name, source, "");
        }
    }
}

#[test]
fn a_write_to_the_input_reaches_no_other_run_and_only_a_writer_gets_a_copy() {
    let desk = desk();
    desk.script("class/1-spoil", "echo 7 1<> robots.in; read a < robots.in; [ $a = 7 ] && echo 3");
    desk.script("class/2-empty", "(: > robots.in); echo 3");
    for mode in BOTH_MODES {
        // Without the sandbox, every run gets a copy.
        let is_link = if mode.is_empty() { "[ -L robots.in ]" } else { "[ ! -L robots.in ]" };
        desk.script("class/3-read", &format!("read a rest < robots.in; {is_link} && echo $a"));
        let result = desk.json(&format!("judge class --tests tests --subtask 5 --jobs 1 {mode}"));
        assert_eq!(column(&result["submissions"], "score"), "10 10 10", "{result:#}");
    }
}

fn failed_open(desk: &Desk, name: &str, verdict: &str) -> Option<String> {
    let result = judge(desk, name);
    expect(&result, verdict, &[]);
    result["tests"][0]["failed_open"].as_str().map(Into::into)
}

#[test]
fn a_failure_names_the_file_that_the_program_could_not_open() {
    let missing = "it tried to open input.txt, which does not exist";
    let c = |rest| {
        format!(
            "#include <stdio.h>\nint main() {{ int a = 0; freopen(\"input.txt\", \"r\", stdin); {rest} }}"
        )
    };
    let java = "class A { public static void main(String[] a) throws Exception { new java.io.FileReader(\"input.txt\"); } }";
    let desk = desk();
    for (tool, name, source) in [
        ("gcc", "wrong.c", &*c("printf(\"%d\", a);")),
        ("gcc", "endless.c", &c("while (scanf(\"%d\", &a) != 1) {}")),
        ("fpc", "a.pas", "begin assign(input, 'input.txt'); reset(input) end."),
        ("javac", "a.java", java),
        (
            "python3",
            "a.py",
            "import os\nopen(os.path.join(os.path.dirname(__file__), 'input.txt'))",
        ),
    ] {
        if has(tool) {
            desk.write(name, source);
            let limit = if name == "endless.c" { "200ms" } else { "30s" };
            for mode in BOTH_MODES {
                let call = format!("judge {name} --tests tests --time-limit {limit} {mode}");
                desk.run(&call).shows(1, &[missing]);
            }
        }
    }
    desk.script("script", "cat input.txt");
    for format in ["csv", "junit", "html"] {
        desk.run(&format!("judge script --tests tests --format {format}")).shows(1, &[missing]);
    }
    desk.run("stress script --tests tests --test one").shows(1, &[missing]);

    desk.write("private/mine.txt", "3");
    let path = desk.path("private/mine.txt").display().to_string();
    desk.script("closed", &format!("cat {path}"));
    let closed = format!("it tried to open {path}, which is closed to it");
    assert_eq!(failed_open(&desk, "closed", "RE"), Some(closed));
    desk.script("lenient", "cat input.txt; echo 3");
    assert_eq!(failed_open(&desk, "lenient", "AC"), None);
}

#[test]
fn the_files_that_a_runtime_looks_for_are_not_held_against_the_program() {
    let java = "class A { public static void main(String[] a) { System.out.print(4); } }";
    let desk = desk();
    for (tool, name, source) in [
        (
            "gcc",
            "a.c",
            "#include <stdio.h>\n#include <time.h>\nint main() { tzset(); puts(\"4\"); }",
        ),
        ("javac", "a.java", java),
        ("python3", "a.py", "import heapq, bisect, random\nprint(4)"),
        ("ruby", "a.rb", "require 'set'; puts 4"),
        ("php", "a.php", "<?php echo 4;"),
        ("perl", "a.pl", "use strict; print 4;"),
        ("guile", "a.scm", "(display 4)"),
        ("ghc", "a.hs", "main = print 4"),
        ("mcs", "a.cs", "class A { static void Main() { System.Console.Write(4); } }"),
        ("go", "a.go", "package main\nimport \"fmt\"\nfunc main() { fmt.Print(4) }"),
    ] {
        if has(tool) {
            desk.write(name, source);
            assert_eq!(failed_open(&desk, name, "WA"), None, "{name}");
        }
    }
}
