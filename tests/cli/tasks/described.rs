//! A task whose `[input]` gives its validator, its tests and its search.

use std::collections::BTreeSet;
use std::process::Stdio;

use serde_json::Value;

use super::verdicts;
use crate::support::{Desk, Outcome, has};

const SETTINGS: &str = r#"[task]
name = "fits"
reference = "reference"

[input]
format = """
N K
A[N]
"""
constraints = ["1 <= N <= 300", "1 <= A, K <= 10^6"]

[[subtasks]]
id = 1
points = 30
constraints = ["N <= 9", "sorted(A)"]

[[subtasks]]
id = 2
points = 70
"#;

/// The task: is the sum of A at most K? The programs differ in how they `compare`.
fn summing(desk: &Desk, name: &str, compare: &str) {
    let add = "read n k; read all; s=0; for a in $all; do s=$((s + a)); done";
    desk.script(name, &format!("{add}; [ $s {compare} $k ] && echo YES || echo NO"));
}

fn fitting() -> Desk {
    let desk = Desk::new();
    desk.write("judge.toml", SETTINGS);
    summing(&desk, "reference", "-le");
    desk
}

fn manifest(desk: &Desk, folder: &str) -> Vec<Value> {
    let manifest: Value =
        serde_json::from_str(&desk.read(&format!("{folder}/manifest.json"))).unwrap();
    manifest["tests"].as_array().unwrap().clone()
}

#[test]
fn the_description_alone_validates_and_finds_the_subtasks() {
    let desk = fitting();
    for (name, text) in [("both", "2 5\n1 2\n"), ("second", "2 5\n2 1\n"), ("none", "2 5\n1 0\n")] {
        desk.write(name, text);
    }
    desk.run("validate both second none").shows(
        1,
        &[
            "both: valid, subtasks 1, 2 (N = 2, K = 5)",
            "second: valid, subtasks 2 (",
            "none: invalid: line 2 breaks `1 <= A, K <= 10^6`: A[2] = 0",
        ],
    );
    let refusal = "it is not in subtask 1: line 2 breaks `sorted(A)`: A[2] = 1, after A[1] = 2";
    desk.run("validate second --subtask 1").shows(1, &[refusal]);
    desk.write("typed", "\u{feff}2  5 \r\n\r\n2 3");
    assert_eq!(desk.stdout("solve typed"), "YES\n");
}

#[test]
fn the_suite_has_varied_answers_and_pairs_and_catches_an_off_by_one() {
    let desk = fitting();
    desk.stdout("generate --with described");
    let answer = |name: &str| desk.read(&format!("testdata/{name}.out"));
    let tests = manifest(&desk, "testdata");
    let names = || tests.iter().map(|test| test["name"].as_str().unwrap());
    for kind in ["s2-small", "s2-largest"] {
        let yeses = names().filter(|it| it.starts_with(kind)).map(|it| answer(it) == "YES\n");
        let (yes, all) = (yeses.clone().filter(|&it| it).count(), yeses.count());
        assert!(yes * 5 >= all && yes * 5 <= all * 4, "{kind}: {yes} of {all}");
    }
    let pairs = (1..=30)
        .filter(|it| answer(&format!("s2-pair-{it}a")) != answer(&format!("s2-pair-{it}b")));
    assert!(pairs.count() >= 24);
    summing(&desk, "strict", "-lt");
    assert_eq!(verdicts(&desk, "strict"), "WA WA");
    assert_eq!(verdicts(&desk, "reference --quick"), "AC AC");
}

/// The hash is a promise to every task with `sampler = 1`.
#[test]
fn the_tests_are_the_same_in_every_release_however_they_are_made() {
    let desk = fitting();
    desk.stdout("generate --with described");
    let hashes: String =
        manifest(&desk, "testdata").iter().map(|it| it["hash"].as_str().unwrap()).collect();
    assert_eq!(&blake3::hash(hashes.as_bytes()).to_hex()[..16], "56513f185cbb5f0a");
    desk.stdout("cache clear");
    desk.stdout("run reference --test s2-pair-7b --save alone.in --jobs 1");
    assert_eq!(desk.read("alone.in"), desk.read("testdata/s2-pair-7b.in"));
    desk.stdout("generate --seed 2 --out other");
    assert_ne!(desk.read("other/s2-small-1.in"), desk.read("testdata/s2-small-1.in"));
    desk.write("judge.toml", SETTINGS.replace("[input]", "[input]\nsampler = 99"));
    desk.refuses("generate", "line 6: this robojudge has the versions up to 1 of the sampler");
}

#[test]
fn a_recipe_asks_for_described_tests_and_check_says_what_they_lack() {
    let desk = fitting();
    desk.write("judge.toml", SETTINGS.replace("[input]", "[input]\nsuite = false"));
    let recipe = "subtask = 1\n[tests]\nfew = { count = 8, described = [\"N = 6\", \"constant(A)\", \"K < 99\"] }";
    desk.write("generators/tests.toml", recipe);
    desk.stdout("generate");
    let sizes = manifest(&desk, "testdata").into_iter().map(|it| it["sizes"]["N"].to_string());
    assert_eq!(BTreeSet::from_iter(sizes), ["6".to_owned()].into());
    let report = desk.run("check reference").stdout;
    for gap in [
        "subtask 1: N = 1; ",
        "K = 10^6; N = 9\n",
        "N = 300",
        "Shapes that no test has",
        "A distinct",
    ] {
        assert!(report.contains(gap), "{gap}: {report}");
    }
    assert!(!report.contains("A all equal"), "{report}");
    desk.write("generators/tests.toml", recipe.replace("N = 6", "N = 60"));
    desk.refuses("generate", "line 3: test few: no input can meet `N = 60` together with `N <= 9`");
}

#[test]
fn a_mistake_in_the_description_is_named_with_its_line() {
    let desk = fitting();
    for (from, to, message) in [
        (
            "A[N]",
            "A[M]",
            "judge.toml: line 8: in the length `M`: the format has no value M; it has N, K",
        ),
        (
            "sorted(A)",
            "sorted(B)",
            "line 15: in the constraint `sorted(B)`: the format has no value B",
        ),
        ("N <= 9", "N > 300", "line 15: no input can meet `N > 300` together with `1 <= N <= 300`"),
        ("1 <= A, K <= 10^6", "1 <= A <= K", "K needs an upper bound"),
        ("[input]", "variables = [\"N\"]\n[input]", "line 5: [input] names every value already"),
        ("[task]\nname = \"fits\"\nreference = \"reference\"", "", "add a [task]"),
    ] {
        desk.write("judge.toml", SETTINGS.replace(from, to).replace('\n', "\r\n"));
        desk.refuses("generate", message);
    }
}

#[test]
fn a_validator_beside_the_description_is_obeyed_and_pointed_out_if_it_rejects_most() {
    let desk = fitting();
    desk.write("judge.toml", SETTINGS.replace("[input]", "validator = \"validator\"\n[input]"));
    desk.script("validator", "read n k; [ $((k % 3)) = 0 ] || { echo K is not round; exit 1; }");
    let outcome = desk.run("generate").exits(0);
    assert!(outcome.stderr.contains("described inputs for subtask 1 were rejected"), "{outcome:?}");
    assert!(
        manifest(&desk, "testdata").iter().all(|it| it["sizes"]["K"].as_i64().unwrap() % 3 == 0)
    );
    desk.script("validator", "echo never; exit 1");
    desk.refuses("generate", "all of 150 described inputs were rejected");
}

#[test]
fn the_search_finds_equal_values_and_the_slowest_input() {
    let desk = fitting();
    let ties =
        "read n k; read a b c d rest; [ \"$d\" = $a ] && [ $b = $a ] && [ $c = $a ] && exit 3";
    desk.script("wrong", &format!("{ties}; s=0; for x in $a $b $c $d $rest; do s=$((s + x)); done; [ $s -le $k ] && echo YES || echo NO"));
    desk.run("stress wrong --for 4m").shows(1, &["Shrunk to N = 4, K = 1", "\n    1 1 1 1\n"]);
    desk.run("stress reference --for 3s --slowest slow.in")
        .shows(0, &["no failure", "The slowest input (N = "]);
    desk.run("validate slow.in").shows(0, &["valid"]);
}

#[test]
fn a_package_with_a_description_is_checked_and_searched() {
    let desk = fitting();
    desk.write("package/problem.yaml", "");
    for (name, input, answer) in [("1", "2 5\n1 2\n", "YES\n"), ("2", "1 0\n7\n", "NO\n")] {
        desk.write(&format!("package/data/secret/{name}.in"), input);
        desk.write(&format!("package/data/secret/{name}.ans"), answer);
    }
    let reference = "#include <stdio.h>\nint main() { long n, k, a; scanf(\"%ld %ld\", &n, &k); \
                     while (n--) scanf(\"%ld\", &a), k -= a; puts(k < 0 ? \"NO\" : \"YES\"); }";
    desk.write("package/submissions/accepted/right.c", reference);
    desk.write(
        "input.toml",
        &SETTINGS[SETTINGS.find("[input]").unwrap()..SETTINGS.find("[[").unwrap()],
    );
    summing(&desk, "strict", "-lt");
    let package = "--task package --config input.toml --time-limit 5s";
    let invalid = "secret/2: line 1 breaks `1 <= A, K <= 10^6`: K = 0";
    desk.run(&format!("check {package}")).shows(1, &[invalid, "N = 300", "A ascending"]);
    assert_eq!(verdicts(&desk, &format!("strict {package}")), "AC");
    assert_eq!(verdicts(&desk, &format!("strict {package} --with described")), "WA");
    // The sum has to stay equal to K, so the values can only come down together.
    let found = desk.run(&format!("stress strict {package} --for 4m")).exits(1);
    let shrunk = ["Shrunk to N = 1, K = 1;", "Shrunk to N = 2, K = 2;"];
    assert!(shrunk.iter().any(|it| found.stdout.contains(it)), "{found:?}");
}

#[test]
fn new_drafts_a_description_that_its_tests_meet() {
    let desk = Desk::new();
    desk.write("tests/1.in", "4\r\n1 2\r\n3 2\r\n4 1\r\n");
    desk.write("tests/1.out", "3\n");
    desk.write("tests/2.in", "2\n1 2\n");
    desk.run("new tree --from tests").shows(0, &["name your solution as `reference`"]);
    let settings = desk.read("tree/judge.toml");
    assert!(
        settings.contains("N\nrepeat N - 1:\n    U V\n") && settings.contains("\"tree(N, U, V)\""),
        "{settings}"
    );
    desk.run("validate tree/generators --task tree").shows(0, &["2 valid"]);
    desk.refuses("generate --task tree", "[task] names no `reference`");
    desk.write("tests/3.in", "what\nis this\n");
    desk.refuses(
        "new other --from tests",
        "tests: no format was found that fits all of these inputs",
    );
}

#[test]
fn stray_blank_lines_do_not_change_a_draft() {
    let desk = Desk::new();
    for (name, text) in [("trailing", "3 7\n1 2 3\n\n\n"), ("spaces", "3 7\n  \n1 2 3\n")] {
        desk.write("pasted.in", text);
        desk.stdout(&format!("new {name} --from pasted.in"));
        let settings = desk.read(&format!("{name}/judge.toml"));
        assert!(settings.contains("\nN K\nA[N]\n"), "{settings}");
        desk.run(&format!("validate {name}/generators --task {name}")).shows(0, &["1 valid"]);
    }
}

#[test]
fn the_exports_have_a_validator_that_runs_by_itself() {
    if !has("python3") {
        return;
    }
    let desk = fitting();
    let validators = [
        ("kattis", "input_validators/described/run", [42, 43]),
        ("cms", "validate.py", [0, 1]),
        ("dmoj", "validate.py", [0, 1]),
    ];
    desk.write("unsorted", "2 5\n2 1\n");
    for (target, validator, statuses) in validators {
        desk.stdout(&format!("export {target} {target}"));
        let status = |flag| {
            let mut command = desk.program(desk.path(&format!("{target}/{validator}")));
            let stdin = Stdio::from(std::fs::File::open(desk.path("unsorted")).unwrap());
            Outcome::from(command.arg(flag).stdin(stdin).output().unwrap()).code
        };
        assert_eq!([status("subtask2"), status("subtask1")], statuses);
    }
}
