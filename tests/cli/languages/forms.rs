//! Sources as people save and name them.

use super::{accepts, desk, expect, judge};
use crate::support::has;

/// `%` stands for text that is not ASCII.
const SOURCES: &[(&str, &str, &str)] = &[
    ("gcc", "c", "// %\n#define THREE \\\n\"3\"\nint main() { __builtin_puts(THREE); }\n"),
    ("fpc", "pas", "{ % }\nbegin writeln(3) end.\n"),
    ("python3", "py", "#!/usr/bin/python3\n# %\nprint(3)\n"),
    ("perl", "pl", "#!/usr/bin/perl\n# %\nprint 3;\n"),
    ("php", "php", "<?php // %\necho 3;\n"),
    ("rustc", "rs", "// %\nfn main() { print!(\"3\") }\n"),
    (
        "javac",
        "java",
        "// %\npublic class Any {\npublic static void main(String[] a) { System.out.print(3); } }\n",
    ),
];

#[test]
fn crlf_a_bom_utf16_and_legacy_comments_are_read() {
    let desk = desk();
    for (_, extension, source) in SOURCES.iter().filter(|(tool, ..)| has(tool)) {
        let windows = source.replace('\n', "\r\n");
        let marked = format!("\u{feff}{}", windows.replace('%', "решение"));
        let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
        let legacy = |comment: &[u8]| {
            windows.split('%').map(str::as_bytes).collect::<Vec<_>>().join(comment)
        };
        for saved in [
            marked.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            legacy(b"\xf0\xe5\xf8\x85\x81\x98 \x95\\"),
        ] {
            accepts(&desk, &format!("a.{extension}"), saved, "");
        }
    }
}

#[test]
fn a_file_may_have_any_name() {
    let desk = desk();
    for (_, extension, source) in SOURCES.iter().filter(|(tool, ..)| has(tool)) {
        for stem in ["my folder/day 2 (final)", "-o", "Ünal/решение", "@$(x);'"] {
            accepts(&desk, &format!("{stem}.{}", extension.to_uppercase()), source, "");
        }
    }
}

#[test]
fn a_capital_c_is_c_or_cpp_by_its_content() {
    if has("g++") {
        let desk = desk();
        let c = "int main() { char *new = \"3\"; __builtin_puts(new); }";
        assert_eq!(accepts(&desk, "A.C", c, "")["language"], "c");
        let cpp = "#include <cstdio>\nint main() { std::puts(\"3\"); }";
        assert_eq!(accepts(&desk, "B.C", cpp, "")["language"], "cpp");
    }
}

#[test]
fn java_may_have_any_package_and_class() {
    if !has("javac") {
        return;
    }
    let desk = desk();
    let main = "public static void main(String[] a) { System.out.println(3); }";
    for source in [
        format!("package a.b; class Helper {{}} public class Игрушки {{ {main} }}"),
        format!("public class Outer {{ static class Inner {{ {main} }} }}"),
    ] {
        accepts(&desk, "robots.java", source, "");
    }
    desk.write("none.java", "class A {}");
    expect(&judge(&desk, "none.java"), "CE", &["none.java: it compiles, but has no main program"]);
}

#[test]
fn a_program_may_use_robots_in_and_robots_out() {
    let desk = desk();
    let c = "#include <stdio.h>\nint main() { int a; freopen(\"robots.in\", \"r\", stdin);
             freopen(\"robots.out\", \"w\", stdout); scanf(\"%d\", &a); printf(\"%d\", a); }";
    let pascal = "var a: longint; begin assign(input, 'robots.in'); reset(input);
                  assign(output, 'robots.out'); rewrite(output); read(a); writeln(a); close(output) end.";
    let java = "import java.io.*; class A { public static void main(String[] a) throws Exception {
                try (PrintWriter out = new PrintWriter(\"robots.out\")) {
                out.println(new java.util.Scanner(new File(\"robots.in\")).nextInt()); } } }";
    for (tool, name, source) in
        [("gcc", "a.c", c), ("fpc", "a.pas", pascal), ("javac", "a.java", java)]
    {
        if has(tool) {
            accepts(&desk, name, source, "");
        }
    }
}
