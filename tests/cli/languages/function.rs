//! The IOI function interface.

use super::every::varied;
use super::{accepts, desk, expect, fixture, judge};
use crate::support::has;

const HEAD: &str = "int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[])";
/// 3 on the first sample, if every array has arrived.
const BODY: &str = "{ return A + B + T + X[2] + Y[1] + W[9] + S[9] - 43; }";
const PASCAL: &str =
    "function putaway(A, B, T: LongInt; var X, Y, W, S: array of LongInt): LongInt;";

fn judged_by(interface: &str, name: &str, sources: &[&str]) {
    let desk = desk();
    for source in sources {
        let source = source.replace("HEAD", HEAD).replace("BODY", BODY).replace("PASCAL", PASCAL);
        assert_eq!(accepts(&desk, name, &source, "")["interface"], interface, "{source}");
    }
}

#[test]
fn a_real_solution_scores_in_full_through_each_grader() {
    let desk = varied();
    for (tool, file) in [("gcc", "function.c"), ("fpc", "function.pas")] {
        if has(tool) {
            let result = accepts(&desk, file, fixture(&format!("right/{file}")), "");
            assert_eq!(
                (result["score"].as_u64(), result["interface"].as_str()),
                (Some(100), Some("function"))
            );
        }
    }
}

#[test]
fn the_graders_hold_the_largest_test_in_little_memory() {
    let desk = desk();
    let limits = "2000000000 ".repeat(50_000);
    let toys = "1999999999 1999999998\n".repeat(1_000_000);
    desk.write(
        "tests/full.in",
        format!("50000 50000 1000000\n{0}\n{0}\n{toys}", limits.trim_end()),
    );
    for (tool, file) in [("gcc", "function.c"), ("fpc", "function.pas")] {
        if has(tool) {
            accepts(&desk, file, fixture(&format!("right/{file}")), "--memory-limit 16M");
        }
    }
}

#[test]
fn c_and_cpp_may_spell_the_function_in_any_way() {
    let sources = [
        "HEAD BODY",
        "#include \"robots.h\"\nHEAD BODY // and no final line break",
        "#include <robots.h>\nint putaway(int A, int B, int T, int *X, int *Y, int *W, int *S) BODY",
        "#include \"grader.h\"\nstatic HEAD BODY",
        "#include \"robots.h\"\ninline __attribute__((noinline)) HEAD BODY",
        "#include \"robots.h\"\nint putaway(int A, int B, int T, const int *X, const int Y[], int *W, int *S) BODY",
        "#define int long long\n#include \"robots.h\"\n\
         signed putaway(signed A, signed B, signed T, signed *X, signed *Y, signed *W, signed *S) BODY",
        "HEAD BODY\n#define X first\n#define main other",
        "int x, w, buffer, next, read, write, open, scanf, printf, read_number; HEAD BODY",
    ];
    for (tool, name) in [("gcc", "a.c"), ("g++", "a.cpp")] {
        if has(tool) {
            judged_by("function", name, &sources);
        }
    }
    if has("g++") {
        let sources = ["extern \"C\" HEAD BODY", "#include \"robots.h\"\nnamespace { HEAD BODY }"];
        judged_by("function", "a.cpp", &sources);
        accepts(&desk(), "a.cpp", format!("{HEAD} {BODY}"), "--language cpp03");
    }
}

#[test]
fn a_leftover_main_is_set_aside_in_any_form() {
    let sources = [
        "HEAD BODY int main() { __builtin_puts(\"7\"); }",
        "HEAD BODY main() { __builtin_trap(); }",
        "HEAD BODY void main(void) { return; }",
        "HEAD BODY int gone(void); signed main(int count, char **words) { return gone(); }",
        "#include \"robots.h\"\nint main() { return putaway(0, 0, 0, 0, 0, 0, 0); } HEAD BODY",
    ];
    for (tool, name) in [("gcc", "a.c"), ("g++", "a.cpp")] {
        if has(tool) {
            judged_by("function", name, &sources);
        }
    }
}

#[test]
fn a_source_that_only_mentions_the_function_reads_stdin() {
    if has("g++") {
        let source = "#include \"robots.h\"\n// HEAD BODY\nconst char *s = \"HEAD BODY\"; HEAD;\n\
                      int putaway(int a) { return a; } int main() { __builtin_printf(\"%d\", putaway(3)); }";
        judged_by("stdin", "a.cpp", &[source]);
    }
}

#[test]
fn a_function_with_the_wrong_signature_is_told_the_right_one() {
    if has("gcc") {
        let desk = desk();
        desk.write("a.c", "int putaway(int A, int B, int T) { return 3; }");
        expect(&judge(&desk, "a.c"), "CE", &["main", HEAD]);
    }
}

#[test]
fn pascal_may_be_a_unit_or_a_program_and_may_reuse_the_library_s_names() {
    let body = "PASCAL begin putaway := System.Length(X) + Y[1] + W[9] + S[9] - 22 end;";
    let names = "var writeln, assign, halt, slice, input, filemode, weak: byte;";
    if has("fpc") {
        let sources = [
            &format!(
                "{{$R+}}{{$Q+}} Unit Robots; interface {names} PASCAL implementation {body} end."
            ),
            &format!(
                "{{$mode delphi}} program robots; {names} {body} begin System.writeln(7) end."
            ),
        ];
        judged_by("function", "a.pas", &sources.map(String::as_str));
        judged_by("stdin", "a.pas", &["{ PASCAL } begin writeln(3) end."]);
    }
}

#[test]
fn the_interface_can_be_chosen() {
    if !has("gcc") {
        return;
    }
    let desk = desk();
    let both = format!("{HEAD} {{ return 7; }} int main() {{ __builtin_puts(\"3\"); }}");
    assert_eq!(accepts(&desk, "both.c", both, "--interface stdin")["interface"], "stdin");
    expect(&judge(&desk, "both.c"), "WA", &[]);
    let hidden =
        format!("#define DEFINE(name) {} {BODY}\nDEFINE(putaway)", HEAD.replace("putaway", "name"));
    accepts(&desk, "hidden.c", hidden, "--interface function");
    desk.write("none.c", "int main() {}");
    expect(&judge(&desk, "none.c --interface function"), "CE", &["putaway"]);
    desk.script("a.sh", "echo 3");
    desk.refuses("judge a.sh --tests tests --interface function", "only C, C++ and Pascal");
}

#[test]
fn a_mistake_in_a_function_is_shown_at_its_own_line() {
    let desk = desk();
    for (tool, name, source, place) in [
        ("g++", "typo.cpp", format!("{HEAD} {{\n\nreturn Z; }}"), "typo.cpp:3"),
        ("g++", "brace.cpp", format!("{HEAD} {{\nreturn 3;"), "brace.cpp:2"),
        (
            "fpc",
            "typo.pas",
            format!("unit robots; interface {PASCAL} implementation {PASCAL}\nbegin z end; end."),
            "typo.pas(2,",
        ),
    ] {
        if has(tool) {
            desk.write(name, source);
            let result = judge(&desk, name);
            expect(&result, "CE", &[place]);
            assert!(!result["detail"].as_str().unwrap().contains("robojudge_"), "{result:#}");
        }
    }
}

#[test]
fn a_failure_says_so_if_a_main_program_was_not_run() {
    if !has("gcc") {
        return;
    }
    let desk = desk();
    for (rest, is_told) in [("{ return 0; } int main() {}", true), ("{ return 0; }", false)] {
        desk.write("a.c", format!("{HEAD} {rest}"));
        desk.write("b.c", format!("{HEAD} {BODY} int main() {{}}"));
        for files in ["a.c", "a.c b.c"] {
            let said = desk.run(&format!("judge {files} --tests tests")).exits(1).stdout;
            assert_eq!(said.matches("--interface stdin").count(), usize::from(is_told), "{said}");
        }
    }
}
