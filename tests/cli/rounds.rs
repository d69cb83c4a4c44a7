//! The second round of tests, and `harden`.

use serde_json::json;

use crate::stress::cases_tried;
use crate::support::{BINARY, Desk, column, has};

/// In the first round the answer is 1; in the second it is 1 in subtask 2 and then 2.
fn two_rounds() -> Desk {
    let desk = Desk::new();
    desk.write("generators/first.toml", "tests.easy.planted = { weak = 3, answer = 1 }");
    let second = "round = 2\n[tests]\n\
        weak = { count = 20, planted = { weak = 4, answer = 1 } }\n\
        both.planted = { weak = 3, small = 2, answer = 2 }\nboth.count = 10";
    desk.write("generators/more.toml", second);
    desk.script("one", "echo 1");
    desk
}

#[test]
fn a_subtask_that_survives_the_first_round_goes_on_and_only_failures_are_listed() {
    let desk = two_rounds();
    desk.script("none", "echo 0");
    for options in ["--jobs 1", "--jobs 3", "--all"] {
        let result = desk.json(&format!("judge one none {options}"));
        assert_eq!(
            (&result["suite"]["tests"], &result["suite"]["second_round"]),
            (&json!(1), &json!(30))
        );
        let [one, none] = [0, 1].map(|index| &result["submissions"][index]);
        assert_eq!(column(&one["subtasks"], "verdict"), "AC WA WA WA");
        assert_eq!(
            [column(&one["tests"], "name"), column(&none["tests"], "name")],
            ["easy both-1", "easy"]
        );
        let passed = [one, &one["subtasks"][0], none].map(|whose| &whose["second_round"]["passed"]);
        assert_eq!(passed, [20, 20, 0]);
    }
    desk.run("judge one --quick").shows(0, &["1 test from"]);
    desk.run("judge one --format csv").shows(1, &[",21,31,"]);
    desk.run("judge one --format html").shows(1, &["second round: 20 more passed, 9 skipped"]);
    desk.run("judge one --format junit").shows(1, &["name=\"both-1\"", "name=\"second round\""]);
}

#[test]
fn a_failure_of_the_second_round_is_explained_repeated_and_shrunk_like_any_other() {
    let desk = two_rounds();
    let commands = ["robojudge judge one --test both-1", "robojudge stress one --test both-1"];
    let judged = desk.run("judge one");
    judged.shows(1, &["1 + 30 tests", "21/31", "WA on both-1", "clears at most"]);
    judged.shows(1, &commands);
    desk.run("judge one --test both-1").shows(1, &["expected 2, got 1"]);
    assert_eq!(
        column(&desk.json("judge one --test weak-7")["submissions"][0]["tests"], "verdict"),
        "AC"
    );
    desk.run("stress one --test both-1").shows(1, &["Shrunk to"]);

    desk.run("judge one --quick --output r.json").shows(0, &[]);
    desk.run("judge one --output r.json --resume").shows(1, &["WA on both-1"]);
}

#[test]
fn the_second_round_is_generated_and_exported_only_on_request() {
    let desk = two_rounds();
    desk.run("generate").shows(0, &["Wrote 1 test "]);
    desk.run("export dmoj out").shows(0, &["Wrote 1 test "]);
    desk.run("export dmoj out --with more").shows(0, &["Wrote 31 tests"]);
    desk.run("generate --with more").shows(0, &["Wrote 31 tests"]);
    desk.stdout("generate --check");
    assert_ne!(desk.read("testdata/weak-1.in"), desk.read("testdata/weak-20.in"));
}

#[test]
fn a_higher_count_keeps_the_tests_that_there_were() {
    let desk = Desk::new();
    let line = |count| {
        format!("tests.t = {{ count = {count}, mixed = {{ toys = [9, 50], robots = [1, 9] }} }}")
    };
    for (count, folder) in [(3, "few"), (30, "many")] {
        desk.write("generators/r.toml", line(count));
        desk.stdout(&format!("generate --out {folder}"));
    }
    assert_eq!(desk.read("few/t-3.in"), desk.read("many/t-3.in"));
    for (recipe, message) in [
        (line(0), "line 1: count must be from 1 to 100,000"),
        (line(2) + "\ntests.t-2.file = \"x\"", "this name is already used"),
        ("tests.t.count = 2".into(), "needs exactly one of"),
        ("tests.t = { count = 2, file = \"x\" }".into(), "takes no count"),
        ("tests.t = \"x.in\"".into(), "write t.file = \"x.in\""),
        ("round = 3".into(), "line 1: the round is 1 or 2"),
    ] {
        desk.write("generators/r.toml", recipe);
        desk.refuses("generate", message);
    }
}

#[test]
fn check_lists_the_combinations_that_a_suite_lacks() {
    let desk = Desk::new();
    desk.script("solutions/any", "# expect: WA WA WA WA WA\necho 0");
    let lacking = |line: &str| {
        desk.write("generators/r.toml", format!("tests.t = {line}"));
        let said = desk.stdout("check --subtask 3");
        let count = said.split("no test has\n  subtask 3: ").nth(1).unwrap_or("0 ");
        (count.split(' ').next().unwrap().parse::<usize>().unwrap(), said.clone())
    };
    let (plain, said) = lacking("{ count = 300, random = { weak = 10, small = 10, toys = 50 } }");
    assert!(
        said.contains(", with no minute to spare") || said.contains(", with one toy too many"),
        "{said}"
    );
    let (mixed, _) = lacking("{ count = 300, mixed = { toys = [1, 50], robots = [1, 50] } }");
    assert!(plain > 200 && mixed * 5 < plain, "{plain} {mixed}");
}

/// Right, unless there are so many toys and no weak robot.
fn wrong_at(desk: &Desk, name: &str, toys: u32) {
    let fault = format!("[ $a = 0 ] && [ $t = {toys} ] && echo 0");
    desk.script(name, &format!("read a b t < robots.in; {fault} || exec {BINARY} solve"));
}

#[test]
fn harden_adds_what_it_finds_to_the_built_in_suite_and_keeps_what_it_found_before() {
    let desk = Desk::new().sharing_cache();
    let options = "--quick --subtask 1,3 --no-sandbox";
    let harden = |what: &str| desk.run(&format!("harden {what} {options}"));
    // Two numbers of toys that the first round happens to lack without a weak robot.
    let hard_to_see = |toys| {
        wrong_at(&desk, "probe", toys);
        desk.json(&format!("judge probe {options}"))["submissions"][0]["score"] == 39
    };
    let mut unseen = (3..16).filter(|&toys| hard_to_see(toys));
    let (first, second) = (unseen.next().unwrap(), unseen.next().unwrap());
    wrong_at(&desk, "class/ada", first);
    wrong_at(&desk, "class/copy", first);
    wrong_at(&desk, "late", second);
    let before = desk.json(&format!("judge class {options}"));

    let found = desk.run("harden class --quick --subtask 3 --no-sandbox --for 4m");
    found.shows(
        1,
        &[
            "class/ada falls from 25 to 0",
            "class/copy falls",
            "Added 1 test to generators/hardened.toml",
        ],
    );
    desk.run("harden late --quick --subtask 3 --no-sandbox --for 4m").shows(1, &["Added 1 test"]);
    let after = desk.json(&format!("judge class late {options}"));
    assert_eq!(column(&after["submissions"], "score"), "14 14 14");
    assert_eq!(after["suite"]["tests"], before["suite"]["tests"].as_u64().unwrap() + 2);

    let recipe = desk.read("generators/hardened.toml");
    harden("class --for 200ms").shows(0, &["Nothing was found for the 2 programs"]);
    desk.script("hopeless", "echo 0");
    harden("hopeless").shows(0, &["no program passed a subtask"]);
    assert_eq!(desk.read("generators/hardened.toml"), recipe);
    desk.write("generators/mine.toml", "tests.t.random = { weak = 1, small = 1, toys = 2 }");
    desk.refuses("harden late --out generators/mine.toml", "not a recipe that harden wrote");
    desk.refuses("harden late --out late", "ends in .toml");
}

#[test]
fn a_large_find_is_kept_in_a_file_beside_the_recipe() {
    let desk = Desk::new();
    desk.write("generators/r.toml", "tests.t.random = { weak = 1, small = 1, toys = 2 }");
    desk.script("s", &format!("read a b t < robots.in; [ $t -lt 120 ] && exec {BINARY} solve"));
    desk.run("harden s --subtask 4 --no-sandbox --for 4m").shows(1, &["T = 120)"]);
    assert!(desk.read("generators/hardened.toml").contains("file = \"found-"));
    desk.run("judge s --subtask 4 --no-sandbox").shows(1, &["2 tests", "RE on found-"]);
}

#[test]
fn the_search_follows_a_c_program_s_branches_to_a_fault_that_chance_would_not_reach() {
    if !has("gcc") {
        return;
    }
    // Twelve conditions in a row, each of which holds for about a third of the inputs.
    let steps: String = (0..12)
        .map(|toy| format!("if (w[{toy}] % 3 != {}) return; depth++; ", toy * toy % 7 % 3))
        .collect();
    let source = format!(
        "#include <stdio.h>\nvolatile int depth; int a, b, t, x[50], y[50], w[50], s[50];
         void look(void) {{ {steps} puts(\"wrong\"); }}
         int main() {{ int i, j, k, best = 1; scanf(\"%d %d %d\", &a, &b, &t);
         for (i = 0; i < a; i++) scanf(\"%d\", x + i);
         for (i = 0; i < b; i++) scanf(\"%d\", y + i);
         for (i = 0; i < t; i++) scanf(\"%d %d\", w + i, s + i);
         look();
         for (i = 0; i < t; i++) for (j = 0; j < t; j++) {{ int toys = 0, robots = 0;
             for (k = 0; k < t; k++) toys += w[k] >= w[i] & s[k] >= s[j];
             for (k = 0; k < 50; k++) robots += (x[k] > w[i]) + (y[k] > s[j]);
             if (toys && !robots) return puts(\"-1\") < 0;
             while (toys > best * robots) best++; }}
         printf(\"%d\", best); }}"
    );
    let desk = Desk::new();
    desk.write("a.c", source);
    let outcome = desk.run("stress a.c --subtask 3 --for 4m --shrink-for 1ms");
    outcome.shows(1, &["wrong"]);
    let cases = cases_tried(&outcome);
    assert!(cases < 200_000, "blind sampling needs a million: {cases}");
}
