//! Each language of the table: a real solution, a compile error, and its runtime's limits.

use std::io::Write;
use std::path::Path;

use super::{accepts, desk, expect, fixture, judge};
use crate::support::{Desk, has, shipped};

/// The samples, each kind of robot alone, limits that only just fail, and the largest values.
pub fn varied() -> Desk {
    let desk = Desk::with_samples();
    desk.write("tests/weak.in", "2 0 2\n5 9\n\n5 1\n8 1\n");
    desk.write("tests/small.in", "0 2 3\n\n2000000000 2\n2000000000 1\n1 1999999999\n7 2\n");
    desk.write("tests/tie.in", "1 1 2\n4\n4\n3 3\n4 4\n");
    let spread = |count: u32, step: u32| (1..=count).map(move |at| 1 + at * step % 1009);
    let line = |step| spread(40, step).map(|limit| limit.to_string()).collect::<Vec<_>>().join(" ");
    let toys =
        spread(3000, 389).zip(spread(3000, 127)).map(|(w, s)| format!("{w} {}\n", s / 2 + 1));
    desk.write(
        "tests/many.in",
        format!("40 40 3000\n{}\n{}\n{}", line(71), line(233), toys.collect::<String>()),
    );
    desk
}

/// `broken` has its mistake on line 2, which the compiler writes as `place`.
fn works(language: &str, file: &str, broken: &str, place: &str) {
    let desk = varied();
    let result =
        accepts(&desk, file, fixture(&format!("right/{file}")), &format!("--language {language}"));
    assert_eq!(
        (result["score"].as_u64(), result["interface"].as_str()),
        (Some(100), Some("stdin"))
    );

    let name = Path::new("my try").with_extension(Path::new(file).extension().unwrap());
    let name = name.to_str().unwrap();
    desk.write(name, broken);
    expect(
        &judge(&desk, &format!("'{name}' --language {language}")),
        "CE",
        &[&format!("{name}{place}")],
    );
}

macro_rules! languages {
    ($($test:ident: $language:literal $tool:literal $file:literal $broken:literal $place:literal;)*) => {
        $(#[test]
        fn $test() {
            if has($tool) {
                works($language, $file, $broken, $place);
            }
        })*
        const TRIED: &[&str] = &[$($language,)* "python2"];
    };
}

languages! {
    c_is_judged: "c" "gcc" "robots.c" "\nint x = ;" ":2";
    cpp_is_judged: "cpp" "g++" "robots.cpp" "\nint x = ;" ":2";
    cpp03_is_judged: "cpp03" "g++" "robots.cpp" "\nauto x = 1; int main() {}" ":2";
    cpp11_is_judged: "cpp11" "g++" "robots.cpp" "\nauto f() { return 1; } int main() {}" ":2";
    pascal_is_judged: "pascal" "fpc" "robots.pas" "begin\nx := 1 end." "(2,";
    java_is_judged: "java" "javac" "robots.java" "public class A {\nint x = ; }" ":2";
    python3_is_judged: "python3" "python3" "robots.py" "\nprint 3" "\", line 2";
    haskell_is_judged: "haskell" "ghc" "robots.hs" "\nmain = x" ":2";
    assembly_is_judged: "asm" "nasm" "robots.asm" "\nmov x, y, z" ":2";
    ruby_is_judged: "ruby" "ruby" "robots.rb" "\nx = )" ":2";
    php_is_judged: "php" "php" "robots.php" "<?php\n$x = ;" " on line 2";
    scheme_is_judged: "scheme" "guile" "robots.scm" "\n(let)" ":2";
    ocaml_is_judged: "ocaml" "ocamlopt" "robots.ml" "\nlet x = y" "\", line 2";
    perl_is_judged: "perl" "perl" "robots.pl" "\n$x = ;" " line 2";
    csharp_is_judged: "csharp" "mcs" "robots.cs" "class A {\nint x = ; }" "(2,";
    rust_is_judged: "rust" "rustc" "robots.rs" "\nfn main() { x }" ":2";
    go_is_judged: "go" "go" "robots.go" "package main\nfunc main() { x }" ":2";
}

/// Debian 12 has no package of it, so this alone may be skipped under CI.
#[test]
fn python2_is_judged() {
    let desk = desk();
    desk.write("old.py", b"#!/usr/bin/env python2\n# caf\xe9\nprint 3\n");
    let result = judge(&desk, "old.py");
    if result["detail"].as_str().unwrap().contains("python2 is not installed") {
        let _ = writeln!(std::io::stderr(), "SKIPPED python2_is_judged: it needs python2");
        return;
    }
    expect(&result, "AC", &[]);
    works("python2", "robots.py", "\nx = )", "\", line 2");
}

#[test]
fn no_language_of_the_table_goes_untried() {
    let table: toml::Table =
        std::fs::read_to_string(shipped("judge.toml")).unwrap().parse().unwrap();
    for name in table["languages"].as_table().unwrap().keys() {
        assert!(TRIED.contains(&name.as_str()), "{name}");
    }
}

#[test]
fn recursion_may_go_deep_and_garbage_does_not_count() {
    let desk = desk();
    for (tool, file) in [
        ("javac", "deep/deep.java"),
        ("mcs", "deep/deep.cs"),
        ("go", "deep/deep.go"),
        ("ghc", "deep/deep.hs"),
        ("ocamlopt", "deep/deep.ml"),
        ("fpc", "deep/deep.pas"),
        ("ruby", "deep/deep.rb"),
        ("guile", "deep/deep.scm"),
        ("javac", "garbage/pieces.java"),
        ("javac", "garbage/array.java"),
        ("mcs", "garbage/pieces.cs"),
        ("go", "garbage/pieces.go"),
        ("ghc", "garbage/pieces.hs"),
    ] {
        if has(tool) {
            accepts(&desk, file, fixture(file), "");
        }
    }
}

#[test]
fn a_runtime_that_gives_up_for_want_of_memory_gets_mle() {
    let desk = desk();
    let java =
        "class A { public static void main(String[] a) { System.out.println(new int[1 << 27]); } }";
    for (tool, file, source) in [
        ("javac", "a.java", java),
        ("python3", "a.py", "print(len([0] * 2 ** 58))"),
        (
            "g++",
            "a.cpp",
            "#include <vector>\nint main() { return std::vector<char>(1L << 60)[7]; }",
        ),
        ("rustc", "a.rs", "fn main() { println!(\"{:?}\", vec![1u8; 1 << 60]); }"),
    ] {
        if has(tool) {
            desk.write(file, source);
            expect(&judge(&desk, file), "MLE", &[]);
        }
    }
}

#[test]
fn assembly_may_start_without_the_c_library() {
    let source = "global _start\n_start: push 0x0a33\nmov eax, 1\nmov edi, 1\nmov rsi, rsp\n\
                  mov edx, 2\nsyscall\nmov eax, 60\nxor edi, edi\nsyscall\n";
    if has("nasm") {
        accepts(&desk(), "bare.asm", source, "");
    }
}
