//! `generate` and `init`.

use std::fs;

use serde_json::Value;

use crate::support::{Desk, column, shipped};

const RECIPE: &str = "subtask = 3\n[tests]\n\
    one.planted = { weak = 3, small = 2, answer = 4 }\n\
    two.random = { weak = 5, small = 0, toys = 9 }\n";

fn with_recipe(recipe: &str) -> Desk {
    let desk = Desk::new();
    desk.write("generators/mine.toml", recipe);
    desk
}

fn listing(desk: &Desk, folder: &str) -> String {
    let mut names: Vec<_> = fs::read_dir(desk.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names.join(" ")
}

/// The committed hashes are the golden ones: a family that changes its bytes fails here.
#[test]
fn the_default_suite_regenerates_as_committed_within_its_budget() {
    Desk::new().run("generate --check").shows(0, &["regenerate"]);
    let manifest: Value =
        serde_json::from_slice(&fs::read(shipped("testdata/manifest.json")).unwrap()).unwrap();
    let tests = manifest["tests"].as_array().unwrap();
    assert!(
        tests.len() <= 200
            && tests.iter().map(|test| test["bytes"].as_u64().unwrap()).sum::<u64>() <= 400_000_000
    );
    assert!(
        [-1, 1, 1_000_000].iter().all(|answer| tests.iter().any(|test| test["answer"] == *answer))
    );
}

/// No manifest of it is committed, so one hash stands for every name, input and answer.
#[test]
fn the_second_round_keeps_its_bytes() {
    let desk = Desk::new().sharing_cache();
    let suite = &desk.json("judge /bin/false")["suite"];
    assert_eq!(suite["hash"], "f0deaeac0bcaea8c946a8e501818c9d63fd4d0aea0c0eda6ac755d42e63fee6a");
}

/// The fixture stands for what users keep, so it is never regenerated.
#[test]
fn a_stored_recipe_and_manifest_still_give_the_same_bytes() {
    let desk = with_recipe(include_str!("fixtures/recipe-1.toml"));
    desk.write("testdata/manifest.json", include_str!("fixtures/manifest-1.json"));
    desk.run("generate --check").shows(0, &["from seed 18446744073709551615"]);
}

#[test]
fn a_test_depends_on_the_seed_and_its_name_alone() {
    let desk = with_recipe(RECIPE);
    desk.stdout("generate --out a --jobs 1");
    desk.write(
        "generators/more.toml",
        "tests.another.planted = { weak = 3, small = 2, answer = 4 }",
    );
    desk.stdout("generate --out b --jobs 4");
    desk.stdout("generate --out c --seed 1");
    assert_eq!(desk.read("a/one.in"), desk.read("b/one.in"));
    assert_ne!(desk.read("b/one.in"), desk.read("b/another.in"));
    assert_ne!(desk.read("b/one.in"), desk.read("c/one.in"));
    assert_eq!(desk.read("c/one.out"), "4\n");
    desk.stdout("validate c --subtask 3");
}

#[test]
fn generating_again_removes_stale_tests_and_nothing_of_the_users() {
    let desk = with_recipe(RECIPE);
    desk.stdout("generate");
    desk.write("testdata/mine.in", "mine");
    desk.stdout("generate --subtask 2");
    assert_eq!(listing(&desk, "testdata"), "manifest.json mine.in two.in two.out");
    desk.stdout("generate --check");

    desk.write("testdata/one.in", "mine too");
    desk.refuses("generate --seed 9", "one.in: robojudge did not write this file");
    assert_eq!(listing(&desk, "testdata"), "manifest.json mine.in one.in two.in two.out");
    desk.stdout("generate --check");

    desk.write("testdata/two.in", "edited");
    desk.run("generate --check").shows(1, &["two.in differs"]);
    assert!(desk.run("generate --subtask 2").exits(0).stderr.contains("changed by hand"));
    assert_eq!(desk.read("testdata/two.in.edited"), "edited");
    desk.stdout("generate --check");
}

#[test]
fn a_run_that_was_killed_while_moving_files_does_not_block_the_next() {
    let desk = with_recipe(RECIPE);
    desk.stdout("generate");
    fs::rename(desk.path("testdata/manifest.json"), desk.path("testdata/.robojudge-next.json"))
        .unwrap();
    assert_eq!(
        desk.run("generate --seed 9 --subtask 2").exits(0).stderr,
        "note: removed 1 test of an earlier suite\n"
    );
    assert_eq!(listing(&desk, "testdata"), "manifest.json two.in two.out");
}

#[test]
fn a_file_that_a_recipe_reads_never_becomes_a_test_to_remove() {
    let desk = with_recipe("tests.found.file = \"../testdata/found.in\"");
    desk.write("testdata/found.in", "1 0 1\n5\n\n4 4\n");
    desk.refuses("generate", "found.in: a recipe reads this file");
}

#[test]
fn a_check_names_the_test_whose_recipe_changed() {
    let desk = with_recipe(RECIPE);
    desk.stdout("generate");
    desk.write(
        "generators/mine.toml",
        RECIPE.replace("answer = 4", "answer = 5").replace("two", "three"),
    );
    desk.run("generate --check")
        .shows(1, &["one comes out with other bytes", "two is listed", "three is made"]);
}

#[test]
fn a_recipe_can_name_a_file_or_a_program_that_is_handed_a_seed() {
    let desk =
        with_recipe("[tests]\nkept.file = \"kept.txt\"\nmade.program = [\"make.sh\", \"7\"]");
    desk.write("generators/kept.txt", "\u{feff}1 0 1\r\n5\r\n4 4");
    desk.script("generators/make.sh", "echo 0 1 1  $1  $(($2 % 1000000 + 1)) 7");
    desk.stdout("generate");
    desk.stdout("generate --check");
    desk.stdout("generate --seed 1 --out other");
    assert_eq!(desk.read("testdata/kept.in"), "1 0 1\n5\n\n4 4\n");
    assert_eq!(desk.read("testdata/made.out"), "-1\n");
    assert_ne!(desk.read("testdata/made.in"), desk.read("other/made.in"));

    // The cached suite follows every change of an ingredient.
    desk.script("one", "echo 1");
    let verdicts = || column(&desk.json("judge one --all")["submissions"][0]["tests"], "verdict");
    assert_eq!(verdicts(), "AC WA");
    desk.script("generators/make.sh", "echo 0 1 1  9  1 1");
    desk.write("generators/kept.txt", "1 0 1  5  5 5");
    assert_eq!(verdicts(), "WA AC");

    desk.script("generators/make.sh", "echo broken >&2; exit 4");
    desk.refuses("generate", "exited with status 4\nbroken");
}

#[test]
fn a_mistake_in_a_recipe_is_named_with_its_line() {
    for (from, to, message) in [
        ("answer = 4", "anser = 4", "mine.toml: line 3: unknown field `anser`"),
        ("one.planted", "one.plantd", "mine.toml: line 3: unknown variant `plantd`"),
        (
            "toys = 9",
            "toys = 51",
            "mine.toml: line 4: test two: subtask 3 needs T <= 50, but T = 51",
        ),
        ("two.", "\"../two\".", "line 4: test ../two: a name is"),
        ("two.", "ONE.", "this name is already used"),
        ("subtask = 3", "subtask = 9", "line 1: there is no subtask 9"),
    ] {
        with_recipe(&RECIPE.replace(from, to)).refuses("generate", message);
    }
}

#[test]
fn an_optional_recipe_counts_only_when_asked_for() {
    let desk = with_recipe(RECIPE);
    desk.write(
        "generators/extra.toml",
        "optional = true\ntests.three.pattern = { weak = [2], toys = [[1, 1]] }",
    );
    desk.run("generate").shows(0, &["2 tests"]);
    desk.run("generate --with extra").shows(0, &["3 tests"]);
    desk.refuses("generate --with other", "no recipe generators/other.toml");
}

#[test]
fn init_writes_a_working_copy_and_overwrites_nothing() {
    let desk = Desk::new();
    desk.write("contest/judge.toml", "# mine\n");
    assert!(desk.run("init contest").exits(0).stderr.contains("judge.toml exists"));
    assert_eq!(desk.read("contest/judge.toml"), "# mine\n");
    assert_eq!(listing(&desk, "contest"), "generators judge.toml solutions testdata");
    desk.stdout("generate --config contest/judge.toml --subtask 3 --check");
}
