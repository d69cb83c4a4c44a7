//! `robojudge doctor`.

use crate::support::{Desk, Outcome};

/// The line of the report about `subject`, with single spaces.
fn line(outcome: &Outcome, subject: &str) -> String {
    let lines = outcome.stdout.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let found = lines.into_iter().find(|words| words.get(1) == Some(&subject));
    found.unwrap_or_else(|| panic!("no {subject} in {outcome:?}")).join(" ")
}

#[test]
fn it_reports_layers_toolchains_the_cache_and_noise() {
    let desk = Desk::new();
    let table = r#"
        languages.absent = { run = "no-such-tool {source}", install = "ask for it" }
        languages.crashing = { run = "sh {source}", trivial = "echo broken >&2; exit 9" }
    "#;
    desk.write("judge.toml", table);
    let outcome = desk.run("doctor");
    outcome.shows(0, &["9 runs of one loop took", "broken"]);
    for (subject, start) in [
        ("Landlock", "ok Landlock version "),
        ("seccomp", "ok seccomp"),
        ("ptrace", "ok ptrace"),
        ("rust", "ok rust rustc 1."),
        ("absent", "!! absent no-such-tool is not installed (to install it: ask for it)"),
        ("crashing", "!! crashing /"),
        ("size", "ok size 0.0 MiB of at most 2G"),
    ] {
        assert!(line(&outcome, subject).starts_with(start), "{}", outcome.stdout);
    }
    assert!(line(&outcome, "folder").ends_with("/cache"));
}

#[test]
fn a_missing_layer_and_a_low_stack_are_named() {
    let desk = Desk::new();
    let mut command = desk.program("sh");
    // With no toolchain on the PATH, it spends no time on trying them.
    command.args([
        "-c",
        "ulimit -s 8192 && PATH=/nowhere exec \"$0\" doctor",
        crate::support::BINARY,
    ]);
    let outcome = Outcome::from(command.env("ROBOJUDGE_LANDLOCK", "0").output().unwrap());
    outcome.shows(1, &["Landlock is missing: it needs Linux 5.13", "only with --no-sandbox"]);
    assert!(line(&outcome, "stack").starts_with("!! stack held to 8M of 256M"));
}
