//! The programs in a package: the validator, the graders and the example solutions.

use std::fs::{self, File};

use super::{OWN_SUBTASKS, assert_has, desk, files};
use crate::support::{Desk, Outcome, has, shipped};

#[track_caller]
fn compile(desk: &Desk, command: &str) {
    let words: Vec<_> = command.split(' ').collect();
    Outcome::from(desk.program(words[0]).args(&words[1..]).output().unwrap()).shows(0, &[]);
}

/// Runs what was compiled to `program`.
fn feed(desk: &Desk, arguments: &[&str], input: &str) -> Outcome {
    desk.write("input", input);
    let input = File::open(desk.path("input")).unwrap();
    desk.program(desk.path("program")).args(arguments).stdin(input).output().unwrap().into()
}

#[test]
fn the_validator_holds_inputs_to_the_layout_the_bounds_and_the_configured_subtasks() {
    if !has("g++") {
        return;
    }
    let desk = desk();
    desk.write("judge.toml", OWN_SUBTASKS);
    desk.stdout("export kattis robots --tests tests");
    compile(&desk, "g++ -o program robots/input_validators/validate.cpp");
    let sized = |weak: usize, small: usize, toys: usize| {
        let limits = |count| vec!["2000000000"; count].join(" ");
        let lines = "1 1\n".repeat(toys);
        format!("{weak} {small} {toys}\n{}\n{}\n{lines}", limits(weak), limits(small))
    };
    for (input, codes) in [
        (sized(1, 0, 2), [42, 43, 42]),
        (sized(0, 1, 3), [43, 42, 42]),
        (sized(1, 1, 3), [43, 43, 42]),
        (sized(50_000, 50_000, 1_000_000), [43, 43, 42]),
    ] {
        let got =
            ["subtask1", "subtask2", "subtask3"].map(|name| feed(&desk, &[name], &input).code);
        assert_eq!(got, codes, "{}", &input[..6]);
    }
    let good = "1 0 1\n5\n\n1 7\n";
    assert_eq!([feed(&desk, &[], good).code, feed(&desk, &["subtask4"], good).code], [42, 1]);
    let sizes = [(0, 0, 1), (1, 0, 0), (50_001, 0, 1), (0, 50_001, 1), (1, 0, 1_000_001)];
    let values =
        ["0", "07", "+7", "-7", "2000000001", "18446744073709551623", "7 ", " 7", "7\n", ""];
    let mut bad = Vec::from(sizes.map(|(weak, small, toys)| sized(weak, small, toys)));
    bad.extend(values.map(|value| good.replace('7', value)));
    bad.extend([good.replace('\n', "\r\n"), good.replace("\n\n", "\n"), good.trim().into()]);
    for input in bad {
        assert_eq!(feed(&desk, &[], &input).code, 43, "{:?}", &input[..input.len().min(40)]);
    }
}

#[test]
fn the_graders_build_with_a_function_as_the_targets_build_them() {
    let desk = desk();
    for target in ["cms", "kattis", "dmoj"] {
        desk.stdout(&format!("export {target} {target} --tests tests --interface function"));
    }
    assert_has(
        &desk.read("dmoj/init.yml"),
        &["signature_grader: {entry: grader.c, header: robots.h}"],
    );
    desk.write("robots.c", fs::read(shipped("tests/languages/right/function.c")).unwrap());
    desk.write(
        "cms/sol/robots.pas",
        fs::read(shipped("tests/languages/right/function.pas")).unwrap(),
    );
    for command in [
        "gcc -std=c99 -Werror=implicit-function-declaration -Idmoj dmoj/grader.c robots.c",
        "gcc -Ikattis/include/c kattis/include/c/grader.c robots.c",
        "g++ -Icms/sol cms/sol/grader.cpp cms/sol/right/putaway.cpp",
        "g++ -Ikattis/include/cpp kattis/include/cpp/grader.cpp kattis/submissions/accepted/putaway.cpp",
        "fpc -O2 -FE. cms/sol/grader.pas",
    ] {
        if has(&command[..3]) {
            compile(&desk, &format!("{command} -oprogram"));
            for (test, answer) in [("sample1", "3\n"), ("sample2", "-1\n"), ("wide", "51\n")] {
                let outcome = feed(&desk, &[], &desk.read(&format!("tests/{test}.in")));
                assert_eq!((outcome.code, outcome.stdout.as_str()), (0, answer), "{command}");
            }
            fs::remove_file(desk.path("program")).unwrap();
        }
    }
}

#[test]
fn a_partial_solution_is_an_example_only_if_it_earns_some_of_the_points() {
    let desk = desk();
    let is_example = |subtasks: &str| {
        desk.stdout(&format!("export kattis robots --tests tests --subtask {subtasks}"));
        assert!(desk.path("robots/submissions/accepted/textbook.cpp").exists());
        desk.path("robots/submissions/partially_accepted/weak-only.cpp").exists()
    };
    assert_eq!(["1,2", "1,3", "2"].map(is_example), [true, false, false]);
}

#[test]
fn the_users_own_solutions_replace_the_built_in_ones_of_their_interface() {
    let desk = desk();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    desk.write("solutions/right/my best.CC", utf16("\u{feff}// no putaway é\r\nint main() {}"));
    desk.write("solutions/right/my-best.cpp", "int main() {}");
    desk.write("solutions/right/mine.py", "print(3)");
    desk.write("solutions/partial/unmarked.c", "int main() {}");
    let function = "int putaway(int A, int B, int T, int *X, int *Y, int *W, int *S) { return 1; }";
    desk.write("solutions/partial/grader.c", format!("// expect: AC WA WA WA WA\n{function}"));

    let outcome = desk.run("export kattis robots --tests tests").exits(0);
    assert_has(
        &outcome.stderr,
        &["mine.py is left out", "unmarked.c is left out: it has no comment"],
    );
    assert_eq!(
        files(&desk, "robots/submissions"),
        ["accepted/my-best.cpp", "accepted/my-best_.cpp"]
    );
    assert_eq!(
        desk.read("robots/submissions/accepted/my-best.cpp"),
        "// no putaway é\nint main() {}\n"
    );
    desk.stdout("export kattis robots --tests tests --interface function");
    assert_eq!(
        files(&desk, "robots/submissions"),
        ["accepted/putaway.cpp", "partially_accepted/grader_.c"]
    );
}
