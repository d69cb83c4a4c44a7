//! A checker's crash is told from its verdict, whatever the contestant prints, here and in exports.

use super::export::scores;
use super::{doubling, verdicts};
use crate::support::{Desk, has, side_by_side};

/// Each checker quotes a wrong output on lines of its own, and crashes on the output `boom`.
#[rustfmt::skip]
const QUOTERS: [(&str, &str, &str); 9] = [
    ("gcc", "c", r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(int n, char **v) { char o[999] = "", a[99] = ""; fread(o, 1, 998, fopen(v[2], "r")); fread(a, 1, 98, fopen(v[3], "r"));
if (!strcmp(o, "boom\n")) abort(); if (!strcmp(o, a)) return 0; fprintf(stderr, "program: 7\n%s", o); return 1; }"#),
    ("python3", "py", r#"import sys, traceback
o, a = (open(name).read() for name in sys.argv[2:4])
assert o != "boom\n"
try:
    sys.exit(int(o) != int(a))
except ValueError:
    traceback.print_exc()
    sys.exit("program: 7\n" + o.replace("Exception in thread", ""))"#),
    ("javac", "java", r#"import java.nio.file.*;
public class check { public static void main(String[] v) throws Exception { String o = new String(Files.readAllBytes(Paths.get(v[1]))), a = new String(Files.readAllBytes(Paths.get(v[2])));
if (o.equals("boom\n")) throw new Error(); if (!o.equals(a)) { System.err.print("program: 7\n" + o); System.exit(1); } } }"#),
    ("ghc", "hs", r#"import System.Environment; import System.Exit
main = do { (_:p:q:_) <- getArgs; o <- readFile p; a <- readFile q; if o == "boom\n" then error "no" else if o == a then return () else die ("program: 7\n" ++ o) }"#),
    ("ruby", "rb", r#"o, a = File.read(ARGV[1]), File.read(ARGV[2])
raise "no" if o == "boom\n"
begin; Integer(o); rescue => e; warn e.backtrace[0]; end
abort "program: 7\n#{o}" if o != a"#),
    ("perl", "pl", r#"local $/; open(O, $ARGV[1]); open(A, $ARGV[2]); ($o, $a) = (<O>, <A>);
open(X, "missing") or die "no" if $o eq "boom\n"; warn "looked"; exit 0 if $o eq $a; print STDERR "program: 7\n$o"; exit 1"#),
    ("fpc", "pas", r#"var f: text; o, a: string; begin assign(f, paramstr(3)); reset(f); readln(f, a); assign(f, paramstr(2)); reset(f); readln(f, o);
if o = 'boom' then begin assign(f, 'missing'); reset(f) end; if o = a then halt(0); while not eof(f) do begin readln(f, o); writeln(stderr, o) end; halt(1) end."#),
    ("go", "go", r#"package main
import ("os"; "time")
func main() { o, _ := os.ReadFile(os.Args[2]); a, _ := os.ReadFile(os.Args[3])
if string(o) == "boom\n" { go func() { panic(1) }(); time.Sleep(time.Minute) }; if string(o) != string(a) { os.Stderr.Write(o); os.Exit(1) } }"#),
    ("sh", "sh", "#!/bin/sh\ngrep -q boom $2 && kill -ABRT $$; cmp -s $2 $3 && exit; echo program: 7 >&2; tr -s ' ' < $2 >&2; exit 1"),
];

const REPORTS: &str = "Traceback (most recent call last):\nException in thread \"main\" x\n\
    goroutine 1 [running]:\nhaskell-runtime: no\nsubmission.rb:1:in `x'\nBacktrace:\n\
    Runtime error 2\nat submission.pl line 1.\nx (NameError)\n\tat x\nthread panicked at x\npartially correct (5)\npoints 1\n";

fn with_checker(name: &str, source: &str) -> Desk {
    let desk = doubling(&format!("checker = {{ program = \"{name}\", protocol = \"testlib\" }}"));
    let desk = desk.sharing_cache();
    desk.script(name, "");
    desk.write(name, source);
    desk
}

#[test]
fn a_quoted_crash_report_is_a_wrong_answer_and_a_real_crash_is_not() {
    side_by_side(QUOTERS.into_iter().filter(|it| has(it.0)), |(tool, extension, source)| {
        let desk = with_checker(&format!("check.{extension}"), source);
        desk.script("forger", &format!("cat <<'END'\n{REPORTS}END"));
        desk.script("wrong", "echo 7");
        desk.script("boom", "echo boom");
        let all = ["reference", "forger", "wrong", "boom"].map(|name| verdicts(&desk, name));
        assert_eq!(all, ["AC AC", "WA WA", "WA WA", "JE JE"], "{tool}");
        if matches!(tool, "gcc" | "python3" | "sh") && has("python3") {
            desk.stdout("export cms cms");
            assert_eq!(
                [REPORTS, "4\n"].map(|it| scores(&desk, it, false)[0]),
                [0.0, 1.0],
                "{tool}"
            );
            desk.write("out", "boom\n");
            let crash =
                desk.program(desk.path("cms/check/checker")).args(["in", "ans", "out"]).output();
            assert!(!crash.unwrap().status.success(), "{tool}");
        }
    });
}

#[test]
fn a_report_that_the_checker_decodes_from_the_output_is_no_crash_either() {
    if has("python3") {
        let source = "import sys\nsys.exit(bytes.fromhex(open(sys.argv[2]).read()).decode())";
        let desk = with_checker("check.py", source);
        let hex: String = REPORTS.bytes().take(62).map(|byte| format!("{byte:02x}")).collect();
        desk.script("forger", &format!("echo {hex}"));
        assert_eq!(verdicts(&desk, "forger"), "WA WA");
    }
}

#[test]
fn a_quoted_score_and_rounding_noise_change_nothing_here_or_in_an_export() {
    let source = "#!/bin/sh\nread s < $2; grep -q '  ' $2 && yes log | head -n 9000 >&2; echo points $s found: >&2; tail -n +2 $2 >&2; exit 7";
    let desk = with_checker("check", source);
    let has_python = has("python3");
    if has_python {
        desk.stdout("export cms cms");
    }
    for (output, score, verdict) in [
        ("0.5\npoints 1\n", 0.5, "PARTIAL"),
        ("0.5\npoints 0.5\npoints 1\n", 0.5, "PARTIAL"),
        ("0.5\n%40000s\npoints 1\n", 0.5, "PARTIAL"),
        ("1.0000000000000002\n", 1.0, "AC"),
        ("0.9999999999999999\n", 1.0, "AC"),
        ("-1e-17\n", 0.0, "WA"),
    ] {
        let output = &output.replace("%40000s", &" ".repeat(40_000));
        desk.script("program", &format!("printf -- '{output}'"));
        assert_eq!(verdicts(&desk, "program"), format!("{verdict} {verdict}"), "{output}");
        assert!(!has_python || scores(&desk, output, false) == [score], "{output}");
    }
}

#[test]
fn an_interactor_may_quote_the_contestant_too() {
    let desk = doubling("interactor = { program = \"judge\", protocol = \"testlib\" }");
    desk.script(
        "judge",
        "cat $1; read x; [ $x -gt 0 ] 2> /dev/null && exit; echo \"$x\" >&2; exit 1",
    );
    desk.script("forger", "echo 'Traceback (most recent call last):'");
    assert_eq!(verdicts(&desk, "forger"), "WA WA");
}
