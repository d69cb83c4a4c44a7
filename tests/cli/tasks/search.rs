//! `stress` and `harden` on a task of one's own.

use super::{config, doubling, verdicts};
use crate::support::{Desk, has};

#[test]
fn a_hundred_thousand_numbers_shrink_to_a_handful() {
    if !has("g++") {
        return;
    }
    let desk = Desk::new().sharing_cache();
    desk.stdout("new .");
    let outcome =
        desk.run("stress solutions/overflows.cpp --test s2-longest --shrink-for 4m --out small.in");
    outcome.shows(
        1,
        &["It fails on an input with N = 100,000.", "nothing smaller was found", "Expected"],
    );
    let numbers: Vec<i64> =
        desk.read("small.in").split_whitespace().map(|it| it.parse().unwrap()).collect();
    assert!(numbers[0] <= 6 && numbers[1..].iter().sum::<i64>() > i32::MAX.into(), "{numbers:?}");
    desk.run("validate small.in").shows(0, &["valid"]);
}

/// Its generator gives any number below 1,000, and `wrong` fails from 100 on with a last digit of 7.
fn seeded(more: &str) -> Desk {
    let desk = doubling(more);
    desk.script("generators/any", "echo $((1 + $1 % 999))");
    desk.write("generators/more.toml", "tests.any.program = [\"any\"]");
    desk.script("validator", "read n && [ $n -ge 1 ] && ! read more");
    desk.script("wrong", "read n; echo $((n >= 100 && n % 10 == 7 ? 0 : 2 * n))");
    desk
}

#[test]
fn fresh_seeds_find_what_the_suite_misses_and_harden_adds_it() {
    let desk = seeded("validator = \"validator\"");
    assert_eq!(verdicts(&desk, "wrong"), "AC AC");
    desk.run("stress wrong --for 4m").shows(1, &["Shrunk to N = ", "7; nothing smaller"]);
    desk.run("harden wrong --for 4m --subtask 2")
        .shows(1, &["wrong falls from 70 to 0: it loses subtask 2"]);
    assert_eq!(verdicts(&desk, "wrong"), "AC WA");
}

#[test]
fn a_search_says_what_it_lacks() {
    let desk = seeded("");
    desk.run("stress wrong --for 4m")
        .shows(1, &["It cannot be shrunk, as [task] names no `validator`."]);
    // These generators ignore the seed, so the search ends by itself.
    desk.run("stress wrong --for 4m --subtask 1").shows(0, &["Tried 2 cases", "no failure"]);
    desk.write("judge.toml", config(""));
    desk.write("generators/tests.toml", "tests.t.file = \"t.in\"");
    desk.write("generators/more.toml", "");
    desk.write("generators/t.in", "1");
    desk.refuses("stress wrong", "a search needs a generator");
}
