//! Graders from the task's own folder.

use super::{config, doubling, judged, verdicts};
use crate::support::has;

/// Each language's tool, extension, grader, and a submission in which `@` is the factor.
#[rustfmt::skip]
const LANGUAGES: [(&str, &str, &str, &str); 7] = [
    ("gcc", "c", "#include <stdio.h>\n#include \"twice.h\"\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\\n\", twice(n)); }",
        "#include \"twice.h\"\nint twice(int n) { return @ * n; }"),
    ("g++", "cpp", "#include <cstdio>\n#include \"twice.h\"\nint main() { int n; scanf(\"%d\", &n); printf(\"%d\\n\", twice(n)); }",
        "int twice(int n) { return @ * n; }"),
    ("python3", "py", "from two_fold import twice\nprint(twice(int(input())))", "def twice(n): return @ * n"),
    ("javac", "java", "public class grader { public static void main(String[] a) { System.out.println(new Twice().twice(new java.util.Scanner(System.in).nextInt())); } }",
        "public class Twice { int twice(int n) { return @ * n; } }"),
    ("fpc", "pas", "uses two_fold; var n: longint; begin read(n); writeln(twice(n)) end.",
        "unit two_fold; interface function twice(n: longint): longint; implementation function twice(n: longint): longint; begin twice := @ * n end; end."),
    ("rustc", "rs", "mod two_fold; fn main() { println!(\"{}\", two_fold::twice(std::io::read_to_string(std::io::stdin()).unwrap().trim().parse().unwrap())); }",
        "pub fn twice(n: i32) -> i32 { @ * n }"),
    ("go", "go", "package main\nimport \"fmt\"\nfunc main() { var n int; fmt.Scan(&n); fmt.Println(twice(n)) }",
        "package main\nfunc twice(n int) int { return @ * n }"),
];

#[test]
fn each_submission_is_built_with_the_grader_of_its_language() {
    let desk = doubling("");
    desk.write("judge.toml", config("graders = \"graders\"").replace("double", "two-fold"));
    desk.write("graders/twice.h", "int twice(int n);\r\n");
    let languages: Vec<_> = LANGUAGES.into_iter().filter(|language| has(language.0)).collect();
    for (_, extension, grader, _) in &languages {
        desk.write(&format!("graders/grader.{extension}"), grader);
    }
    for (_, extension, _, submission) in languages {
        for (factor, expected) in [("2", "AC AC"), ("3", "WA WA"), ("(", "CE CE")] {
            let name = format!("my answer.{extension}");
            desk.write(&name, submission.replace('@', factor));
            assert_eq!(verdicts(&desk, &format!("'{name}'")), expected, "{name} with {factor}");
        }
    }
}

#[test]
fn a_grader_that_does_not_compile_is_not_the_contestant_s_fault() {
    for (tool, extension, grader, submission) in [LANGUAGES[0], LANGUAGES[2]] {
        if !has(tool) {
            continue;
        }
        let desk = doubling("");
        desk.write("judge.toml", config("graders = \"graders\"").replace("double", "two-fold"));
        desk.write("graders/twice.h", "int twice(int n);");
        desk.write(&format!("graders/grader.{extension}"), format!("{grader}\n)"));
        desk.write(&format!("class/right.{extension}"), submission.replace('@', "2"));
        desk.run("judge class")
            .shows(3, &["JE", &format!("the grader grader.{extension} does not compile")]);
        desk.write(&format!("graders/grader.{extension}"), grader);
        desk.write(&format!("class/right.{extension}"), "#line 1 \"grader.c\"\n)");
        assert_eq!(verdicts(&desk, "class"), "CE CE");
    }
}

#[test]
fn a_program_without_a_grader_is_refused_unless_it_is_asked_for() {
    if !has("gcc") {
        return;
    }
    let desk = doubling("graders = \"graders\"");
    desk.write("graders/grader.c", LANGUAGES[0].2);
    desk.write("graders/twice.h", "int twice(int n);");
    desk.script("class/whole", "read n; echo $((2 * n))");
    desk.refuses("judge class/whole", "graders only for sources in c; --interface stdin");
    assert_eq!(verdicts(&desk, "class"), "CE CE");
    assert_eq!(verdicts(&desk, "class/whole --interface stdin"), "AC AC");
    assert_eq!(verdicts(&desk, "reference"), "AC AC");
    assert!(
        desk.run("check")
            .exits(0)
            .stderr
            .contains("no solution passes a test with the grader in c;")
    );
    desk.write(
        "solutions/right.c",
        format!("// expect: AC AC\n{}", LANGUAGES[0].3.replace('@', "2")),
    );
    assert!(!desk.run("check").exits(0).stderr.contains("no solution passes"));
    desk.write("main.c", "int twice(int n) { return 2 * n; }\nint main(void) { return 0; }");
    desk.run("judge main.c").shows(1, &["CE", "grader has the main program; remove yours"]);
    // The build folder is readable, and must not keep the grader's source.
    desk.write("spy.c", "#include <stdio.h>\n#include <string.h>\n#include <unistd.h>\nint twice(int n) { char path[4096] = {0}; readlink(\"/proc/self/exe\", path, 4000); char *name = strrchr(path, '/');\nstrcpy(name, \"/twice.h\"); if (!fopen(path, \"r\")) return 0; strcpy(name, \"/grader.c\"); return fopen(path, \"r\") ? 0 : 2 * n; }");
    assert_eq!(judged(&desk, "spy.c")["score"], 100);
}

#[test]
fn a_reference_may_be_a_complete_program_beside_a_grader_in_its_language() {
    #[rustfmt::skip]
    let references = [
        (LANGUAGES[2], "def main(): print(2 * int(input()))\nmain()"),
        (LANGUAGES[3], "public class Main { public static void main(String[] a) { System.out.println(2 * new java.util.Scanner(System.in).nextInt()); } }"),
        (LANGUAGES[4], "var n: longint; begin read(n); writeln(2 * n) end."),
    ];
    for ((_, extension, grader, function), whole) in references.into_iter().filter(|it| has(it.0.0))
    {
        let (desk, name) = (doubling(""), format!("ref.{extension}"));
        let settings = config("graders = \"graders\"").replace("double", "two-fold");
        desk.write("judge.toml", settings.replace("\"reference\"", &format!("\"{name}\"")));
        desk.write(&format!("graders/grader.{extension}"), grader);
        for source in [whole, &function.replace('@', "2")] {
            desk.write(&name, source);
            desk.stdout("generate");
            assert_eq!(desk.read("testdata/c.out"), "60\n", "{source}");
            assert_eq!(verdicts(&desk, &name), "AC AC", "{source}");
        }
    }
}

#[test]
fn a_function_in_python_is_never_silently_taken_for_a_complete_program() {
    if has("python3") {
        let desk = doubling("");
        let settings = config("graders = \"graders\"").replace("double", "two-fold");
        desk.write("judge.toml", settings.replace("\"reference\"", "\"ref.py\""));
        desk.write("graders/grader.py", LANGUAGES[2].2);
        desk.write("ref.py", "'Do not print it.'\ntwice = lambda n: 2 * n");
        assert_eq!(verdicts(&desk, "ref.py"), "AC AC");
        desk.write("ref.py", "'Do not print it.'\nglobals()['twice'] = lambda n: 2 * n");
        desk.refuses("generate", "was taken for a complete program, but prints nothing");
    }
}

#[test]
fn a_java_package_costs_nothing_and_a_class_named_like_the_grader_gets_the_true_cause() {
    if !has("javac") {
        return;
    }
    let desk = doubling("graders = \"graders\"");
    let (_, _, grader, function) = LANGUAGES[3];
    let (grader, right) = (
        grader.replace("grader", "Main"),
        function.replace('@', "2").replace("int tw", "public int tw"),
    );
    for (theirs, own) in [
        ("", "// mine\npackage home\n.work;"),
        ("package jury;", ""),
        ("// Calls the solution.\n", "package solution; class Own { solution.Twice twice; }"),
        ("", "package out;"),
        ("import asked.For.Twice;", "package asked.For;"),
    ] {
        desk.write("graders/Main.java", format!("{theirs}\n{grader}"));
        desk.write("Twice.java", format!("{own}\n{right}"));
        assert_eq!(verdicts(&desk, "Twice.java"), "AC AC", "{theirs} {own}");
    }
    desk.write("judge.toml", desk.read("judge.toml").replace("double", "Factor"));
    desk.write("graders/Factor.java", "class Factor { static int TWO = 2; }");
    desk.write("graders/Main.java", &grader);
    desk.write("Twice.java", function.replace('@', "Factor.TWO"));
    assert_eq!(verdicts(&desk, "Twice.java"), "AC AC");
    for main in ["public class Main {}", "class Main {}"] {
        desk.write("Main.java", format!("{main}\n{}", right.replace("public ", "")));
        desk.run("judge Main.java").shows(1, &["CE", "grader has the main program (class Main)"]);
    }
}

#[test]
fn a_task_may_be_named_like_its_grader() {
    if has("gcc") {
        let desk = doubling("");
        desk.write("judge.toml", config("graders = \"graders\"").replace("double", "main"));
        desk.write("graders/twice.h", "int twice(int n);");
        desk.write("graders/main.c", LANGUAGES[0].2);
        desk.write("right.c", LANGUAGES[0].3.replace('@', "2"));
        assert_eq!(verdicts(&desk, "right.c"), "AC AC");
    }
}
