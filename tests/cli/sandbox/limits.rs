//! Measuring and killing.

use super::*;
use crate::support::has;

#[test]
fn the_traps_of_measuring_are_avoided_with_and_without_the_sandbox() {
    if !has("gcc") {
        return;
    }
    let desk = Desk::new();
    let acts = Acts::lay_out(&desk, include_str!("../../misbehaving/traps.c"));
    // The judge grows by reading this, which must not show in a program's memory.
    desk.write(
        "tests/maximal.in",
        format!("1 0 1000000\n1000000000\n\n{}", "999999999 2000000000\n".repeat(1_000_000)),
    );
    for options in ["", "--no-sandbox"] {
        let tests = acts
            .check(&desk.run(&format!("judge acts.c --tests tests --all --format json {options}")));
        let mib = |name: &str| tests[name]["memory_kib"].as_f64().unwrap() / 1024.0;
        for frugal in ["do_nothing", "maximal", "fill_the_page_cache", "reserve_address_space"] {
            assert!(mib(frugal) < 4.0, "{}", tests[frugal]);
        }
        assert!((194.0..206.0).contains(&mib("touch_200_mib")), "{}", tests["touch_200_mib"]);
        assert_eq!(tests["crash"]["detail"], "killed by SIGSEGV");
        assert_eq!(tests["answer_and_exit_with_3"]["detail"], "exited with status 3");
    }
}

/// The result of the one test, whose answer is 3.
fn judge(desk: &Desk, submission: &str, options: &str) -> Value {
    desk.json(&format!("judge {submission} --tests tests --test sample1 {options}"))["submissions"]
        [0]["tests"][0]
        .clone()
}

#[test]
fn a_sleeper_is_stopped_by_the_wall_limit() {
    let desk = Desk::with_samples();
    for body in ["sleep 60; echo 3", "kill -STOP $$; echo 3"] {
        desk.script("s", body);
        let test = judge(&desk, "s", "--time-limit 100ms");
        assert!(test["verdict"] == "TLE" && test["wall_ms"].as_f64() >= Some(1200.0), "{test}");
        assert!(test["detail"].as_str().unwrap().contains("wall-clock"), "{test}");
    }
}

#[test]
fn the_time_of_a_wrapped_program_counts_and_it_is_killed_too() {
    let desk = Desk::with_samples();
    desk.script("s", "(i=0; while [ $i -lt 50000000 ]; do i=$((i+1)); done); echo 3");
    for options in ["", "--no-sandbox"] {
        let test = judge(&desk, "s", &format!("--time-limit 200ms {options}"));
        assert!(test["verdict"] == "TLE" && test["time_ms"].as_f64() > Some(200.0), "{test}");
    }
}

#[test]
fn hard_limits_that_programs_inherit_are_warned_about() {
    let desk = Desk::with_samples();
    desk.script("s", "echo 3");
    let script = "ulimit -s 8192; ulimit -t 100; exec \"$0\" judge s --tests tests --test sample1";
    let outcome = Outcome::from(
        desk.program("sh").args(["-c", script, crate::support::BINARY]).output().unwrap(),
    );
    assert!(outcome.stderr.contains("CPU time (ulimit -Ht)"), "{outcome:?}");
    assert!(
        outcome.code == 0 && outcome.stderr.contains("the stack (ulimit -Hs) is 8M"),
        "{outcome:?}"
    );
}

#[test]
fn long_output_arrives_whole() {
    let desk = Desk::with_samples();
    for (ending, verdict) in [("echo 3", "AC"), ("echo 33", "WA")] {
        for target in ["", "> robots.out"] {
            desk.script("s", &format!("{{ printf '%100000s'; {ending}; }} {target}"));
            assert_eq!(judge(&desk, "s", "")["verdict"], verdict);
        }
    }
}
