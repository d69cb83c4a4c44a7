//! Right programs with the habits of other judges, other years and other toolchains.

use serde_json::Value;

use super::{accepts, desk, executable, expect, judge};
use crate::support::{Desk, has};

/// Accepts each source whose tool is installed, and returns the results.
fn accepts_all(desk: &Desk, sources: &[(&str, &str, &str)]) -> Vec<Value> {
    let installed = sources.iter().filter(|(tool, ..)| has(tool));
    installed.map(|(_, name, source)| accepts(desk, name, source, "")).collect()
}

#[test]
fn every_language_can_tell_that_it_is_judged_online() {
    let c = "#if !defined ONLINE_JUDGE || !defined EVAL\n#include \"debug.h\"\n#endif
             int main() { __builtin_puts(\"3\"); }";
    let haskell = "{-# LANGUAGE CPP #-}\n#ifdef ONLINE_JUDGE\nmain = print 3\n#endif\n";
    let java = "class A { public static void main(String[] a) {
                System.out.println(System.getProperty(\"ONLINE_JUDGE\") != null ? 3 : 0); } }";
    let csharp =
        "class A { static void Main() {\n#if ONLINE_JUDGE\nSystem.Console.Write(3);\n#endif\n} }";
    let rust = "#[cfg(ONLINE_JUDGE)] fn main() { env!(\"ONLINE_JUDGE\"); print!(\"3\") }";
    let assembly = "%ifdef ONLINE_JUDGE\nextern putchar\nglobal main\n\
                    main: push rax\nmov edi, '3'\ncall putchar\npop rax\nxor eax, eax\nret\n%endif";
    let desk = desk();
    accepts_all(
        &desk,
        &[
            ("gcc", "a.c", c),
            ("g++", "a.cpp", c),
            ("fpc", "a.pas", "begin {$ifdef ONLINE_JUDGE} writeln(3) {$endif} end."),
            ("javac", "a.java", java),
            ("mcs", "a.cs", csharp),
            ("ghc", "a.hs", haskell),
            ("rustc", "a.rs", rust),
            ("nasm", "a.asm", assembly),
            ("php", "a.php", "<?php if (get_cfg_var('ONLINE_JUDGE')) echo 3;"),
            ("python3", "a.py", "import os\nif os.getenv('ONLINE_JUDGE'): print(3)"),
        ],
    );
    if has("g++") {
        accepts(&desk, "a.cpp", c, "--language cpp03");
        accepts(&desk, "a.cpp", c, "--language cpp11");
    }
}

#[test]
fn a_source_is_built_with_the_newest_standard_that_takes_it() {
    let print = "__builtin_puts(\"3\");";
    let size = format!(
        "#include <iostream>\nusing namespace std;\nint size[3];\nint main() {{ size[0]++; {print} }}"
    );
    let gets = format!("#include <cstdio>\nint main() {{ char line[99]; gets(line); {print} }}");
    let keyword = format!("int main() {{ int constexpr = 1; {print} }}");
    let function = "#include <vector>\nusing namespace std;\nint data;
                    int putaway(int, int, int, int[], int[], int[], int[]) { return data + 3; }";
    let inline = format!(
        "inline int f(int n) {{ return n; }} int (*volatile g)(int) = f;\nint main() {{ {print} return g(0); }}"
    );
    let java =
        "class A { public static void main(String[] a) { int _ = 3; System.out.print(_); } }";
    let desk = desk();
    for (tool, name, source, standard) in [
        ("g++", "size.cpp", &*size, "-std=gnu++14"),
        ("g++", "gets.cpp", &gets, "-std=gnu++11"),
        ("g++", "keyword.cpp", &keyword, "-std=gnu++03"),
        ("g++", "function.cpp", function, "-std=gnu++14"),
        ("gcc", "inline.c", &inline, "-std=gnu11 -fpermissive -fgnu89-inline"),
        (
            "gcc",
            "word.c",
            "int main() { int restrict = 0; __builtin_puts(\"3\"); return restrict; }",
            "-std=gnu89",
        ),
        (
            "fpc",
            "a.pas",
            "function f: longint; begin result := 3 end; begin write(f) end.",
            "-Mobjfpc",
        ),
        ("javac", "a.java", java, "--release 8"),
        ("rustc", "a.rs", "fn main() { let async = 3; print!(\"{}\", async) }", "--edition 2015"),
        ("ghc", "a.hs", "f (n + 1) = n\nmain = print (f 4)", "-XHaskell98"),
    ] {
        if has(tool) {
            let result = accepts(&desk, name, source, "");
            assert_eq!(result["fallback"]["to"], standard, "{result:#}");
            assert!(result["compiler"].as_str().unwrap().contains(standard), "{result:#}");
        }
    }
    if !has("g++") {
        return;
    }
    for format in ["text", "csv", "junit", "html"] {
        let call = format!("judge size.cpp --tests tests --format {format}");
        desk.run(&call).shows(0, &["-std=gnu++14"]);
    }
    expect(&judge(&desk, "keyword.cpp --language cpp11"), "CE", &["keyword.cpp:1"]);
    assert_eq!(
        accepts(&desk, "new.cpp", format!("int main() {{ {print} }}"), "").get("fallback"),
        None
    );
    desk.write("typo.cpp", "auto f(auto x) { return x; }\nint main() { typo; }");
    let refused = judge(&desk, "typo.cpp");
    expect(&refused, "CE", &["typo.cpp:2"]);
    assert!(!refused["detail"].as_str().unwrap().contains("typo.cpp:1"), "{refused:#}");
}

#[test]
fn c_from_before_prototypes_is_built_by_a_compiler_that_refuses_it_by_default() {
    if !has("gcc") {
        return;
    }
    let desk = desk();
    // What GCC 14 does by itself, whichever version is installed.
    let strict = "case \"$*\" in *-fpermissive*) ;; *) set -- -Werror=implicit \"$@\" ;; esac";
    desk.script("bin/gcc", &format!("{strict}\nexec /usr/bin/gcc \"$@\""));
    desk.write("a.c", "main() { for (int i = 3; i < 4; i++) printf(\"%d\", i); }");
    let result = super::judge_with_path(&desk, "bin", "a.c");
    expect(&result, "AC", &[]);
    assert_eq!(result["fallback"]["to"], "-std=gnu11 -fpermissive");
    accepts(&desk, "void.c", "#include <stdio.h>\nvoid main() { printf(\"%d\", 3); }", "");
}

#[test]
fn a_source_that_only_the_fallback_language_takes_is_judged_in_it_if_that_makes_sense() {
    let desk = desk();
    desk.write("tests/two.in", "1 0 30\n9\n\n".to_owned() + &"1 1\n".repeat(30));
    let table = r#"
        languages.old = { run = "sh {source}" }
        languages.new = { extensions = ["sh"], compile = ["grep -q modern {source}"], run = "sh {source}", fallback = "old" }
    "#;
    desk.write("judge.toml", table);
    desk.write("half.sh", "echo 3");
    let half = judge(&desk, "half.sh");
    expect(&half, "WA", &[]);
    assert_eq!((&half["language"], &half["fallback"]["from"]), (&"old".into(), &"new".into()));
    assert!(half["tests"][1]["evidence"]["repeat"].as_str().unwrap().ends_with("--language old"));
    expect(&judge(&desk, "half.sh --language new"), "CE", &[]);
    desk.write("typo.sh", "echo 0");
    expect(&judge(&desk, "typo.sh"), "CE", &["--language old shows why"]);
    desk.write("judge.toml", table.replacen("sh {source}", "no-such-tool {source}", 1));
    expect(&judge(&desk, "half.sh"), "CE", &[]);
}

#[test]
fn a_global_may_have_the_name_of_a_library_function() {
    let streams = "#include <iostream>\nint read, write, poll;\nint main() {
                   std::ios::sync_with_stdio(false); std::cin >> read; write = read; std::cout << write; }";
    let function = "#include <iostream>\nint write;\nint putaway(int A, int, int, int[], int[], int[], int[]) {
                    std::ios::sync_with_stdio(false); std::cerr << write++ << std::endl; return A; }";
    let c = "int printf(const char *, ...); int free[9], malloc;\nint main() { printf(\"%d\", free[1] + 3); }";
    let desk = desk();
    accepts_all(&desk, &[("g++", "a.cpp", streams), ("g++", "b.cpp", function), ("gcc", "a.c", c)]);
    if has("g++") {
        let plain = accepts(
            &desk,
            "plain.cpp",
            streams.replace("read", "r").replace("write", "w").replace("poll", "p"),
            "",
        );
        assert!(plain["compiler"].as_str().unwrap().contains(" -static "), "{plain:#}");
    }
}

#[test]
fn of_two_java_mains_the_one_named_like_the_file_is_started() {
    if !has("javac") {
        return;
    }
    let class = |name, answer| {
        format!(
            "class {name} {{ public static void main(String[] a) {{ System.out.print({answer}); }} }}"
        )
    };
    let desk = desk();
    let source = class("First", 3) + &class("Second", 4);
    accepts(&desk, "First.java", &source, "");
    desk.write("Second.java", &source);
    expect(&judge(&desk, "Second.java"), "WA", &[]);
}

#[test]
fn short_java_mains_are_taken_as_the_installed_jdk_takes_them() {
    if !has("javac") {
        return;
    }
    let desk = desk();
    let main = "void main() { System.out.print(3); }";
    for (name, source) in [("Compact", main.to_owned()), ("A", format!("class A {{ {main} }}"))] {
        desk.write(&format!("{name}.java"), source);
        let direct = desk.program("java").arg(format!("{name}.java")).output().unwrap();
        let (verdict, parts) = match direct.status.success() {
            true => ("AC", &[][..]),
            false => ("CE", &["before JDK 25"][..]),
        };
        expect(&judge(&desk, &format!("{name}.java")), verdict, parts);
    }
}

#[test]
fn a_crash_in_a_thread_counts_unless_the_output_is_right() {
    let java = |body: &str| {
        format!(
            "class A {{ static int deep(int n) {{ return n == 0 ? new long[1 << 27].length : deep(n - 1); }}
             public static void main(String[] a) {{ new Thread(() -> {{ {body} }}).start(); }} }}"
        )
    };
    let python = |body: &str| {
        format!("import threading\ndef f(): {body}\nthreading.Thread(target=f).start()")
    };
    let desk = desk();
    for (tool, name, source, verdict) in [
        // The trace is far longer than the part of stderr that is kept.
        ("javac", "a.java", java("deep(2000);"), "MLE"),
        ("javac", "b.java", java("System.out.print(a[0]);"), "RE"),
        ("javac", "c.java", java("System.out.print(3); deep(0);"), "AC"),
        ("python3", "a.py", python("[0] * 2 ** 58"), "MLE"),
        ("python3", "b.py", python("print(4); 1 / 0"), "RE"),
        ("python3", "c.py", python("print(3); 1 / 0"), "AC"),
        ("python3", "d.py", python("import sys; sys.stderr.write('\\nMemoryError'); print(4)"), "WA"),
        ("ruby", "a.rb", "t = Thread.new { raise 'no' }; sleep 0.01 while t.alive?".into(), "RE"),
        ("perl", "a.pl", "use threads; threads->create(sub { die })->join;".into(), "RE"),
        ("rustc", "a.rs", "fn main() { let _ = std::thread::spawn(|| panic!()).join(); }".into(), "RE"),
        ("guile", "a.scm", "(use-modules (ice-9 threads)) (join-thread (call-with-new-thread (lambda () (car 1))))".into(), "RE"),
    ] {
        if has(tool) {
            desk.write(name, source);
            expect(&judge(&desk, name), verdict, &[]);
        }
    }
}

#[test]
fn a_traceback_bears_the_submission_s_own_name() {
    let desk = desk();
    for (tool, name, source, place) in [
        ("python3", "my try.py", "\n1 / 0", "File \"my try.py\", line 2"),
        ("ruby", "mine.rb", "\nraise", "mine.rb:2"),
        ("go", "mine.go", "package main\nfunc main() { panic(1) }", "\tmine.go:2"),
        ("gcc", "mine.c", "#include <assert.h>\nint main() { assert(0); }", "mine.c:2"),
    ] {
        if has(tool) {
            desk.write(name, source);
            let result = judge(&desk, &format!("'{name}'"));
            let stderr = result["tests"][0]["evidence"]["stderr"].as_str().unwrap();
            assert!(stderr.contains(place) && !stderr.contains("/cache/"), "{stderr}");
        }
    }
}

#[test]
fn what_runtimes_ask_of_the_system_as_they_start_is_answered() {
    let auxv =
        "#include <errno.h>\n#include <stdio.h>\n#include <sys/prctl.h>\nint main() { char v[999];
                /* A kernel before 6.4 does not know PR_GET_AUXV, and says so. */
                if (prctl(0x41555856, v, sizeof v, 0L, 0L) > 0 || errno == EINVAL) puts(\"3\"); }";
    let desk = desk();
    accepts_all(
        &desk,
        &[
            ("gcc", "a.c", auxv),
            ("python3", "a.py", "import getpass\nif getpass.getuser(): print(3)"),
        ],
    );
    if has("node") {
        executable(&desk, "solve", "#!/usr/bin/env node\nconsole.log(3)");
        expect(&judge(&desk, "solve"), "AC", &[]);
    }
}
