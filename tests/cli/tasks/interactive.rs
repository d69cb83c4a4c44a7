//! Dialogues: every order in which the two sides can answer, fail and fall silent.

use super::{judged, verdicts};
use crate::support::{Desk, column, has, side_by_side};

/// How an interactor of each protocol opens its streams, accepts and rejects.
const PROTOCOLS: [(&str, &str); 3] = [
    ("testlib", "read n < $1; ok() { exit 0; }; no() { echo bad reply >&2; exit 1; }"),
    (
        "kattis",
        "read n < $1; ok() { exit 42; }; no() { echo bad reply > $3judgemessage.txt; exit 43; }",
    ),
    (
        "cms",
        "read n; exec 3>&1 >$2 <$1; ok() { echo 1 >&3; exit; }; no() { echo 0 >&3; echo bad reply >&2; exit; }",
    ),
];

const FAIR: &str = "echo $n; read x && [ \"$x\" = 10 ] && ok; no";
const RIGHT: &str = "read n; echo $((2 * n))";
const SPIN: &str = "while :; do :; done";

/// The task has one test, with the input 5, and no reference.
fn desk(interactor: &str) -> Desk {
    let desk = Desk::new();
    let limits = "[limits]\ntime = \"300ms\"\noutput = \"2M\"\n[task_limits]\ntime = \"2s\"";
    desk.write(
        "judge.toml",
        format!("[task]\nname = \"talk\"\ninteractor = {{ {interactor} }}\n{limits}"),
    );
    desk.write("generators/t.toml", "tests.t.file = \"t.in\"");
    desk.write("generators/t.in", "5\n");
    desk
}

/// Each case is an interactor, a contestant, the verdict, and a part of its cause.
fn play((protocol, prelude): (&str, &str), cases: &[(&str, &str, &str, &str)]) {
    let desk = desk(&format!("program = \"judge\", protocol = \"{protocol}\""));
    for (interactor, contestant, verdict, cause) in cases {
        desk.script("judge", &format!("{prelude}\n{interactor}"));
        desk.script("program", contestant);
        let test = &judged(&desk, "program")["tests"][0];
        let is_expected =
            test["verdict"] == *verdict && test["detail"].as_str().unwrap().contains(cause);
        assert!(
            is_expected,
            "{protocol}: `{interactor}` with `{contestant}` is not {verdict}: {test}"
        );
    }
}

#[test]
fn whichever_side_ends_first_decides_in_every_protocol() {
    let cases = [
        (FAIR, RIGHT, "AC", ""),
        (FAIR, "read n; echo 10; cat", "AC", ""),
        (FAIR, "echo 10; yes | head -c 3000000", "AC", ""),
        // The interactor rejects first.
        (FAIR, "echo 9", "WA", "bad reply"),
        (FAIR, "echo 9; exit 1", "WA", "bad reply"),
        (FAIR, "echo 9; read n; read more || kill -SEGV $$", "WA", "bad reply"),
        (FAIR, "echo 9; sleep 60", "WA", "bad reply"),
        (
            "echo $n; read x; echo -1; sleep 0.01; exec >&-; cat > /dev/null; no",
            "read n; echo 9; read x; read x",
            "WA",
            "bad reply",
        ),
        // The contestant ends first.
        (FAIR, "exit 0", "WA", "bad reply"),
        // Writes of this size fill only half of each page of a pipe.
        (
            "dd if=/dev/zero bs=2100 count=400; head -c 840000 > /dev/null; ok",
            "dd if=/dev/zero bs=2100 count=400; cat > /dev/null",
            "AC",
            "",
        ),
        // Closing a second descriptor of its output does not end the interactor's input.
        (FAIR, "read n; : > /dev/stdout; sleep 0.2; echo 10", "AC", ""),
        // Each side may get a megabyte ahead of the other.
        (
            "yes | head -c 900000; head -c 900000 > /dev/null; ok",
            "yes | head -c 900000; cat > /dev/null",
            "AC",
            "",
        ),
        (FAIR, "exec >&-; read n; read more; exit 0", "WA", "bad reply"),
        (FAIR, "read n; exit 3", "RE", "status 3"),
        (FAIR, "printf 1; kill -SEGV $$", "RE", "SIGSEGV"),
        (FAIR, "exec >&-; sleep 0.2; exit 3", "RE", "status 3"),
        ("echo $n; read x || kill -SEGV $$", "exit 3", "RE", "status 3"),
        ("echo $n; until read x; do :; done", "exit 3", "RE", "status 3"),
        ("yes | head -c 3000000; read x; no", "exit 3", "RE", "status 3"),
        (FAIR, SPIN, "TLE", "CPU time"),
        // The interactor accepts, and then the contestant fails.
        (FAIR, "echo 10; cat; exit 3", "RE", "status 3"),
        (FAIR, "echo 10; while :; do :; done", "TLE", "CPU time"),
        // The interactor fails under more than the output limit.
        ("head -c 3000000 > /dev/null; kill -SEGV $$", "yes", "OLE", "printed more than 2M"),
        // The interactor fails first.
        ("kill -SEGV $$", "read n || exit 3", "JE", "the interactor judge was killed by SIGSEGV"),
        ("echo $n; read x; exit 99", "read n; echo 10; sleep 60", "JE", "status 99"),
        ("echo $n; read x || kill -SEGV $$", "exit 0", "JE", "SIGSEGV"),
    ];
    PROTOCOLS.into_iter().for_each(|protocol| play(protocol, &cases));
}

#[test]
fn the_side_that_hangs_is_blamed() {
    let cases = [
        (FAIR, "read n; read more", "TLE", "both waited"),
        (FAIR, "read n; printf 10; read more", "TLE", "both waited"),
        (FAIR, "sleep 60", "TLE", "both waited"),
        ("echo $n; until read x; do :; done", "sleep 60", "TLE", "both waited"),
        ("yes | head -c 3000000; read x; no", "sleep 60", "TLE", "stopped reading"),
        (FAIR, "echo 10; sleep 60", "TLE", "asleep"),
        ("sleep 60", RIGHT, "JE", "the interactor judge hit the wall-clock limit"),
        ("echo $n; read x; sleep 60", RIGHT, "JE", "the interactor judge hit the wall-clock limit"),
        (SPIN, RIGHT, "JE", "the interactor judge ran out of time"),
        // A slow interactor costs the contestant nothing, but an endless dialogue is the contestant's.
        ("sleep 0.5; echo $n; read x; ok", RIGHT, "AC", ""),
        (
            "while sleep 0.3; do echo; read x; done",
            "while read x; do echo; done",
            "JE",
            "wall-clock",
        ),
        ("echo $n; read x || { sleep 0.6; no; }", "read n; read more", "TLE", "both waited"),
        (
            "for i in 1 2 3; do sleep 0.8; echo; read x; done; ok",
            "while read x; do echo; done",
            "AC",
            "",
        ),
        (
            "while read x; do i=0; while [ $i -lt 9000 ]; do i=$((i + 1)); done; echo; done",
            "while echo; do read x; done",
            "TLE",
            "kept the dialogue going",
        ),
    ];
    side_by_side([PROTOCOLS[0], PROTOCOLS[2]], |protocol| play(protocol, &cases));
}

#[test]
fn the_side_that_forgets_to_flush_is_blamed_and_the_dialogue_is_shown() {
    if !(has("gcc") && has("python3")) {
        return;
    }
    let in_c = |flush| {
        format!(
            "#include <stdio.h>\nint main() {{ int x = 0; puts(\"5\"); fflush(stdout); scanf(\"%d\", &x); puts(\"6\"); {flush} return scanf(\"%d\", &x) != 1; }}"
        )
    };
    let in_python = |flush| {
        format!(
            "import sys\nr, w = open(sys.argv[1]), open(sys.argv[2], 'w')\nprint(5, file=w, flush=True)\nr.readline()\nprint(6, file=w, flush={flush})\nprint(len(r.readline()) // 3)"
        )
    };
    let contestant = |flush| {
        format!(
            "#include <stdio.h>\nint main() {{ int x; while (scanf(\"%d\", &x) == 1) {{ printf(\"%d\\n\", 2 * x); {flush} }} }}"
        )
    };
    for (name, protocol, good, bad) in [
        ("judge.c", "testlib", in_c("fflush(stdout);"), in_c("")),
        ("judge.py", "cms", in_python("True"), in_python("False")),
    ] {
        let desk = desk(&format!("program = \"{name}\", protocol = \"{protocol}\""));
        desk.write("flushes.c", contestant("fflush(stdout);"));
        desk.write("forgets.c", contestant(""));
        desk.write(name, good);
        assert_eq!(verdicts(&desk, "flushes.c"), "AC");
        desk.run("judge forgets.c")
            .shows(1, &["TLE", "is its output flushed", "dialogue  judge:   5\n  input"]);
        desk.write(name, bad);
        desk.run("judge flushes.c")
            .shows(3, &[&format!("the interactor {name} did not flush its output")]);
        assert_eq!(verdicts(&desk, "forgets.c"), "TLE");
    }
}

#[test]
fn several_processes_know_their_index_and_share_the_time() {
    // The manager opens its FIFOs in another order than the processes do.
    let manager = "read n; exec 6>$4 5<$3 3<$1 4>$2; echo $n >&4; read a <&3; echo $a >&6; read b <&5; [ \"$b\" = 16 ] && echo 1 || echo 0";
    for (fifos, streams) in [(false, "i=$1"), (true, "exec >$2 <$1; i=$3")] {
        let desk = desk(&format!(
            "program = \"judge\", protocol = \"cms\", processes = 2, fifos = {fifos}"
        ));
        desk.script("judge", manager);
        let with = |body: &str| {
            desk.script("program", &format!("{streams}; read n; {body}"));
            desk.run("judge program")
        };
        with("echo $((i == 0 ? 3 * n : n + 1))").shows(0, &["100/100"]);
        with("echo $n").shows(1, &["WA", "program 0:  5\n            judge to 1: 5"]);
        with("[ $i = 0 ] || exit 3; echo 15").shows(1, &["RE", "status 3"]);
        with("[ $i = 1 ] || exit 3; echo 16").shows(1, &["RE", "status 3"]);
        // Each stops by its own CPU time, at three quarters of the limit.
        let busy = "while read t rest < /proc/$$/schedstat && [ $t -lt 750000000 ]; do :; done";
        desk.script("program", &format!("{streams}; read n; {busy}; echo $((15 + i))"));
        if !fifos {
            assert_eq!(verdicts(&desk, "program --time-limit 1s"), "TLE");
        }
    }
}

#[test]
fn the_reference_must_pass_and_a_checker_may_follow_the_interactor() {
    let desk = desk("program = \"judge\", protocol = \"testlib\"");
    let more = "[task]\nreference = \"reference\"\nchecker = { tolerance = 0.1 }";
    desk.write("judge.toml", desk.read("judge.toml").replace("[task]", more));
    desk.script("judge", "cat $1; read x || exit 1; echo $x > $2");
    desk.script("reference", "exit 0");
    desk.refuses("generate", "the reference reference gets the score 0 from the interactor");
    desk.script("reference", RIGHT);
    desk.script("class/far", "echo 12");
    desk.script("class/near", "echo 10.5");
    desk.script(
        "class/peeks",
        "read n < input.txt || read n < correct_output.txt || exit 1; echo 10",
    );
    assert_eq!(column(&desk.json("judge class")["submissions"], "score"), "0 100 0");
    desk.refuses("solve generators/t.in", "interactive");
    desk.refuses("export cms out", "an interactive task cannot be exported");
}

#[test]
fn only_a_failure_is_run_again_and_a_repeat_that_differs_says_so() {
    let desk = desk("program = \"judge\", protocol = \"testlib\"");
    desk.script("judge", &format!("{}\n{FAIR}", PROTOCOLS[0].1));
    let log = desk.path("log").display().to_string();
    let judge = |reply: &str| {
        desk.write("log", "");
        // A direct connection is one FIFO, whose name has no extension.
        desk.script(
            "program",
            &format!("readlink /proc/$$/fd/0 | sed 's,.*/,,' >> {log}; read n; echo {reply}"),
        );
        desk.run("judge program --no-sandbox")
    };
    judge("10").shows(0, &[]);
    assert_eq!(desk.read("log"), "down\n");
    judge("9").shows(1, &["dialogue  judge:   5\n            program: 9"]);
    assert_eq!(desk.read("log"), "down\ndown.r\n");
    judge(&format!("$((8 + $(wc -l < {log})))"))
        .shows(1, &["WA", "a second run, which ended differently"]);
}

#[test]
fn a_fifo_that_is_closed_unused_ends_the_other_side_s_input() {
    let desk = desk("program = \"judge\", protocol = \"cms\", fifos = true");
    desk.script("judge", "sleep 0.2; : > $2; read x < $1; [ \"$x\" = end ] && echo 1 || echo 0");
    desk.script("program", "read x < $1 || echo end > $2");
    assert_eq!(verdicts(&desk, "program"), "AC");
}

#[test]
fn an_interactor_that_waits_in_select_or_looks_now_and_then_is_not_blamed_for_silence() {
    if !has("python3") {
        return;
    }
    let waits = [
        "select.select([0], [], [])",
        "p = select.poll(); p.register(0, select.POLLIN); p.poll()",
        "p = select.epoll(); p.register(0, select.EPOLLIN); p.poll()",
        "while not select.select([0], [], [], 0)[0]: time.sleep(0.05)",
    ];
    side_by_side(waits, |wait| {
        let desk = desk("program = \"judge.py\", protocol = \"testlib\"");
        desk.write("judge.py", format!("import select, time\n{wait}\nraise SystemExit(1)"));
        desk.script("program", "read x");
        desk.run("judge program").shows(1, &["TLE", "both waited"]);
    });
}

#[test]
fn the_processes_of_a_dialogue_cannot_signal_through_file_locks() {
    if !has("python3") {
        return;
    }
    let desk = desk("program = \"judge\", protocol = \"cms\", processes = 2");
    desk.write(
        "judge.toml",
        desk.read("judge.toml").replace("300ms", "5s").replace("2s", "30s")
            + "\n[sandbox]\nallow = [\"../open\"]",
    );
    desk.write("../open/file", "");
    // Process 0 takes its locks, and only then is process 1 asked whether it can see them.
    desk.script(
        "judge",
        "exec 3<$1 4>$2 5<$3 6>$4; read x <&3; echo >&6; read x <&5; echo $x >&2; echo 0",
    );
    desk.write(
        "program.py",
        format!(
            r#"import fcntl, struct, sys
file = open({:?})
lock = lambda kind: struct.pack("hhqqi4x", kind, 0, 0, 0, 0)
if sys.argv[1] == "0":
    fcntl.flock(file, fcntl.LOCK_EX)
    fcntl.lockf(file, fcntl.LOCK_SH)
    print(flush=True)
    sys.stdin.read()
    sys.exit()
input()
seen = int(fcntl.fcntl(file, fcntl.F_GETLK, lock(fcntl.F_WRLCK))[0] != fcntl.F_UNLCK)
try:
    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
except OSError:
    seen += 1
print(seen, "locks seen")
"#,
            desk.root().join("open/file")
        ),
    );
    desk.run("judge program.py").shows(1, &["): 0 locks seen"]);
    desk.run("judge program.py --no-sandbox").shows(1, &["): 2 locks seen"]);
}

#[test]
fn an_interactor_may_sleep_while_another_of_its_threads_reads() {
    if !has("python3") {
        return;
    }
    side_by_side([(1, 4.0), (20, 0.15)], |(turns, seconds)| {
        let desk = desk("program = \"judge.py\", protocol = \"testlib\"");
        desk.write("judge.toml", desk.read("judge.toml").replace("2s", "60s"));
        let source = format!(
            "import os, threading\nthreading.Thread(target=lambda: os.read(0, 1), daemon=True).start()\n\
             for _ in range({turns}):\n    threading.Event().wait({seconds})\n    print(flush=True)"
        );
        desk.write("judge.py", source);
        desk.script("program", "cat > /dev/null");
        assert_eq!(verdicts(&desk, "program"), "AC", "{turns}");
    });
}
