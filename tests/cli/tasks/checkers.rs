//! Checkers in each convention, tolerances, partial scores and long outputs.

use super::{config, doubling, judged, verdicts};
use crate::support::{Desk, column};

/// Each accepts the answer, gives a half for one more and a quarter for two more, and rejects the rest.
pub const CHECKERS: [(&str, &str); 3] = [
    (
        "cms",
        "read a < $2; read o < $3; case $o in $a) s=1;; $((a + 1))) s=0.5;; $((a + 2))) s=0.25;; *) s=0;; esac; echo $s; echo off by some >&2",
    ),
    (
        "testlib",
        "read a < $3; read o < $2; case $o in $a) exit 0;; $((a + 1))) s=0.5;; $((a + 2))) s=0.25;; *) echo off by some >&2; exit 1;; esac; echo points $s off by some >&2; exit 7",
    ),
    (
        "kattis",
        "read a < $2; read o; echo off by some > $3/judgemessage.txt; case $o in $a) ;; $((a + 1))) echo 0.5 > $3/score.txt;; $((a + 2))) echo 0.25 > $3/score.txt;; *) exit 43;; esac; exit 42",
    ),
];

pub fn with_checker(protocol: &str, body: &str) -> Desk {
    let desk = doubling(&format!(
        "checker = {{ program = \"checker\", protocol = \"{protocol}\" }}\n[limits]\ntime = \"200ms\"\n[task_limits]\ntime = \"1s\""
    ));
    desk.script("checker", body);
    desk
}

#[test]
fn each_protocol_gives_full_partial_and_no_points() {
    for (protocol, body) in CHECKERS {
        let desk = with_checker(protocol, body);
        desk.script("partial", "read n; echo $((2 * n + (n > 1) + (n > 9)))");
        desk.script("wrong", "read n; echo $((n == 1 ? 3 : 0))");
        assert_eq!(judged(&desk, "reference")["score"], 100);
        let partial = judged(&desk, "partial");
        assert_eq!(column(&partial["tests"], "score"), "1 0.5 0.25");
        assert_eq!(column(&partial["tests"], "verdict"), "AC PARTIAL PARTIAL");
        assert_eq!(
            (column(&partial["subtasks"], "score"), &partial["score"]),
            ("15 17.5".into(), &32.5.into())
        );
        desk.run("judge wrong").shows(1, &["WA on b (subtasks 1, 2): off by some", " 0/100"]);
        desk.run("judge partial wrong -o r.json").shows(1, &["partial      32.5   15  17.5"]);
        desk.run("report r.json --format csv")
            .shows(0, &["1,partial,32.5,100,PARTIAL,15,17.5,PARTIAL,PARTIAL"]);
        desk.run("report r.json --format html")
            .shows(0, &["<b>32.5</b>", "lowest score in subtask 2"]);
    }
}

#[test]
fn a_checker_that_fails_gives_je_and_never_a_verdict() {
    for (protocol, body, cause) in [
        ("cms", "echo 1.5", "gave the score 1.5, which is not from 0 to 1"),
        ("cms", "echo 0; kill -SEGV $$", "was killed by SIGSEGV"),
        ("testlib", "while :; do :; done", "ran out of time"),
        ("testlib", "sleep 30", "hit the wall-clock limit"),
        ("testlib", "exit 3", "reported a failure"),
        ("kattis", "exit 0", "exited with status 0; in the kattis protocol"),
    ] {
        let desk = with_checker(protocol, body);
        desk.run("judge reference")
            .shows(3, &["JE: the judge failed", &format!("the checker checker {cause}")]);
        desk.script("crashes", "exit 1");
        assert_eq!(verdicts(&desk, "crashes"), "RE RE");
    }
}

#[test]
fn a_checker_cannot_make_the_judge_read_a_file_for_it() {
    let desk = with_checker("kattis", "");
    desk.write("private.txt", "my secret");
    desk.script(
        "checker",
        &format!(
            "ln -s {} judgemessage.txt || exit 1; exit 43",
            desk.path("private.txt").display()
        ),
    );
    let outcome = desk.run("judge reference");
    outcome.shows(1, &["WA on a", "does not accept the reference's answer either"]);
    assert!(!outcome.stdout.contains("my secret"));
}

#[test]
fn another_checker_makes_another_suite_and_a_tolerance_forgives_only_so_much() {
    let desk = doubling("checker = { tolerance = 1e-3 }");
    desk.script("near", "read n; echo $((2 * n)).01");
    let result = desk.json("judge near --all");
    assert_eq!(column(&result["submissions"][0]["tests"], "verdict"), "WA WA AC");
    desk.write("judge.toml", config("checker = { tolerance = 1e-2 }"));
    assert_eq!(verdicts(&desk, "near"), "AC AC");
    assert_ne!(desk.json("judge near")["suite"]["hash"], result["suite"]["hash"]);
}

#[test]
fn the_first_difference_in_tens_of_megabytes_is_shown() {
    let desk = doubling("output = \"out.txt\"\n[limits]\ntime = \"30s\"");
    desk.write("generators/tests.toml", "tests.big.program = [\"gen\", \"4\"]");
    desk.script("reference", "seq 1000000 5000000");
    desk.script("class/right", "seq 1000000 5000000 > out.txt");
    desk.script("class/wrong", "seq 1000000 4500000; echo 4500001 x; seq 4500002 5000000");
    assert_eq!(verdicts(&desk, "class/right"), "AC AC");
    let difference = "line 3,500,002, token 2: expected the end of the line, got x";
    desk.run("judge class/wrong -o r.json").shows(1, &[difference, "+ 4500001·x"]);
    assert!(desk.read("r.json").len() < 5000);
}

#[test]
fn a_long_log_hides_no_verdict() {
    for (protocol, body) in [
        ("testlib", "yes 1 looked at | head -n 9000 >&2; echo points 0.25 why >&2; exit 7"),
        ("cms", "echo 0.25; echo why >&2; yes looked at | head -n 9000 >&2"),
    ] {
        with_checker(protocol, body).run("judge reference").shows(1, &["25/100", "why"]);
    }
}
