//! `check` on a task's validator, checker and interactor, and its remarks.

use super::checkers::{CHECKERS, with_checker};
use super::{config, doubling};
use crate::support::{Desk, side_by_side};

const STRICT: &str = "x=$(cat; echo .); n=${x%?.}; case $n in ''|*[!0-9]*|????*) exit 1;; esac";

#[test]
fn a_validator_that_takes_or_crashes_on_damaged_inputs_is_found() {
    let desk = doubling("validator = \"validator\"");
    desk.script("validator", STRICT);
    let report = desk.stdout("check");
    assert!(
        report.contains("Mistakes in the task: none") && !report.contains("Remarks"),
        "{report}"
    );
    for (body, status, finding) in [
        ("true", 1, "accepts damaged copies of a: binary data; a word in place of the first"),
        ("read n; [ $n -lt 99 ]", 1, "copies of a: a line of words after the end"),
        (
            &STRICT.replace("|????*", ""),
            0,
            "Remarks\n  the validator validator accepts damaged copies of a: 30 digits",
        ),
        (
            &STRICT.replace("$n in", "$n in .) kill -SEGV $$;;"),
            1,
            "given an empty input for a, the validator validator was killed",
        ),
    ] {
        desk.script("validator", body);
        desk.run("check").shows(status, &[finding]);
    }
}

/// The contestant asks `? 1`, is told the number, and answers `! TWICE`.
fn interactive(interactor: &str) -> Desk {
    let limits = "[limits]\ntime = \"200ms\"\n[task_limits]\ntime = \"1s\"";
    let desk = doubling(&format!(
        "interactor = {{ program = \"judge\", protocol = \"testlib\" }}\n{limits}"
    ));
    desk.script("reference", "echo '? 1'; read n; echo \"! $((2 * n))\"");
    desk.script("judge", &format!("read n < $1; {interactor}"));
    desk
}

#[test]
fn an_interactor_that_fails_on_garbage_silence_or_an_early_exit_is_found() {
    let sound =
        "read q; [ \"$q\" = '? 1' ] || exit 1; echo $n; read a; [ \"$a\" = \"! $((2 * n))\" ]";
    let cases = [
        (sound.to_owned(), "Mistakes in the task: none"),
        (
            sound.replace("read q;", "read q; [ \"$q\" = '? one two' ] && kill -SEGV $$;"),
            "given `? one two` on a, the interactor judge was killed by SIGSEGV",
        ),
        (
            sound.replace("read q;", "until read q; do :; done;"),
            "given a program that exits at once on a, the interactor judge ran out of time",
        ),
        (
            sound.replace("read a;", "read a || exit 0;"),
            "the interactor judge accepts a program that exits halfway through",
        ),
        (
            sound.replace("read a;", "read a; case $a in *-*) exit 99;; esac;"),
            "given a negative last number on a, the interactor judge exited with status 99",
        ),
        (
            sound.replace("read q;", "read q; [ \"$q\" = '? 0' ] && exit 99;"),
            "given 0 as the first number on a",
        ),
        ("echo $n".into(), "the interactor judge accepts a program that stays silent"),
    ];
    side_by_side(cases, |(interactor, finding)| {
        interactive(&interactor).run("check").shows((interactor != sound).into(), &[finding]);
    });
    let desk = interactive(sound);
    desk.write("checks/valid_output/b.out", "? 1\n! 4\n");
    desk.write("checks/invalid_output/b.out", "? 1\n! 5\n");
    desk.run("check").shows(0, &["as listed in checks/: 2 files"]);
}

#[test]
fn listed_inputs_and_outputs_are_held_to_their_folders() {
    let desk = doubling("validator = \"validator\"\nchecker = { tolerance = 0.1 }");
    desk.script("validator", STRICT);
    for (name, content) in [
        ("invalid_input/large.in", "1000\n"),
        ("invalid_input/subtask1/eleven.in", "11\r\n"),
        ("invalid_input/README.md", "7\n"),
        ("valid_output/b.near.out", "\u{feff}4.1\r\n"),
        ("valid_output/own.in", "50\n"),
        ("valid_output/own.out", "101\n"),
        ("invalid_output/c.out", "70\n"),
    ] {
        desk.write(&format!("checks/{name}"), content);
    }
    desk.run("check").shows(0, &["as listed in checks/: 5 files"]);
    desk.run("check --subtask 1").shows(0, &["as listed in checks/: 4 files"]);
    for (name, content, finding) in [
        (
            "invalid_input/fine.in",
            "11",
            "fine.in should be rejected, but is accepted for subtask 2",
        ),
        ("invalid_input/subtask9/x.in", "1", "is for subtask 9, which the task does not have"),
        ("valid_output/a.out", "3", "a.out should be accepted, but gets the score 0: "),
        ("invalid_output/a.out", "2", "a.out should be rejected, but gets the score 1"),
        ("invalid_output/lost.out", "2", "has no lost.in beside it, and no test is called lost"),
        ("valid_output/c.ans", "60", "c.ans is not tried, as it goes with no output like c.out"),
        ("invalid_inputs/x.in", "1", "invalid_inputs is not read; did you mean invalid_input?"),
    ] {
        desk.write(&format!("checks/{name}"), content);
        desk.run("check").shows(1, &[finding]);
    }
}

#[test]
fn a_checker_for_another_protocol_is_recognised() {
    for (real, body) in CHECKERS {
        for (declared, _) in CHECKERS {
            let report = with_checker(declared, body).run("check").stdout;
            let suspicion = format!("behaves like one for the {real} protocol");
            assert_eq!(report.contains(&suspicion), real != declared, "{declared}: {report}");
            assert!(real != declared || !report.contains("behaves like"), "{report}");
        }
    }
}

#[test]
fn an_empty_test_a_nan_and_odd_points_get_remarks() {
    let desk = doubling("");
    desk.write(
        "judge.toml",
        "[task]\nname = \"t\"\nreference = \"reference\"\n[[subtasks]]\nid = 1\npoints = 90",
    );
    desk.script("reference", "read n; case $n in 2) echo 1 -nan;; 30) ;; *) echo banana$n;; esac");
    desk.write("generators/more.toml", "tests.void.program = [\"gen\", \"\"]");
    desk.run("check").shows(
        0,
        &[
            "these tests are empty: void\n",
            "the answer to these tests is empty: c\n",
            "has `nan` or `inf` in it: b\n",
            "add up to 90, not to 100",
        ],
    );
}

#[test]
fn mistyped_validator_arguments_are_pointed_out_with_what_the_validator_said() {
    let desk = doubling("");
    desk.write("judge.toml", config("validator = \"validator\"") + "validator_args = [\"--od\"]\n");
    desk.script("validator", &format!("{STRICT}; [ $# = 0 ] && exit; printf 'usage: v\\n  [--odd]\\nunknown: %s\\n' $1 >&2; exit 2"));
    let said = "usage: v … unknown: --od";
    assert!(desk.run("judge reference").exits(0).stderr.contains(said));
    desk.run("check").shows(1, &["subtask 2 has no test: with `--od`", said]);
    desk.refuses("judge reference --subtask 2", said);
    assert!(desk.run("export cms out").exits(0).stderr.contains(said));
    assert!(desk.run("generate").exits(0).stderr.contains("subtask 2 has no test"));
    desk.script("validator", STRICT);
    desk.run("check").shows(0, &["with `--od`, the validator turns no test away"]);
}

#[test]
fn a_seed_that_may_land_in_the_wrong_place_is_pointed_out() {
    let desk = doubling("");
    for (last, warning) in [
        ("\"--size\"", Some("line 1: test t: the seed is added after `--size`")),
        ("\"{SEED}\"", Some("`{SEED}` is passed as it is")),
        ("\"--seed\"", None),
        ("\"-5\"", None),
        ("\"--size=5\"", None),
        ("\"{seed}\", \"--sorted\"", None),
    ] {
        desk.write("generators/tests.toml", format!("tests.t.program = [\"gen\", \"5\", {last}]"));
        let said = desk.run("generate").exits(0).stderr;
        assert!(warning.map_or(said.is_empty(), |text| said.contains(text)), "{last}: {said}");
    }
}
