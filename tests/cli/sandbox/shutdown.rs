//! However the judge ends, its programs end with it.

use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use super::*;
use crate::support::{has, signal, wait_until};

#[test]
fn no_process_outlives_the_judge_and_the_next_run_works() {
    if !has("gcc") {
        return;
    }
    let desk = Desk::with_samples();
    desk.write("stubborn.c", "#include <signal.h>\n#include <unistd.h>\nint main() { signal(SIGTERM, SIG_IGN); if (!fork()) setsid(); sleep(300); }");
    desk.script("right", "echo 3");
    let cache = desk.root().join("cache");
    for (sent, with_supervisor) in
        [(Signal::INT, false), (Signal::TERM, false), (Signal::KILL, false), (Signal::KILL, true)]
    {
        let mut command =
            desk.command("judge stubborn.c --tests tests --test sample1 --time-limit 200s");
        let mut judge = command.stderr(Stdio::null()).spawn().unwrap();
        wait_until("both processes run", || processes_from(&cache) == 2);
        if with_supervisor {
            // Stopped first, so that neither can clean up after the other.
            signal(&judge, Signal::STOP);
            for thread in fs::read_dir(format!("/proc/{}/task", judge.id())).unwrap().flatten() {
                for child in
                    fs::read_to_string(thread.path().join("children")).unwrap().split_whitespace()
                {
                    kill_process(Pid::from_raw(child.parse().unwrap()).unwrap(), Signal::KILL)
                        .unwrap();
                }
            }
        }
        signal(&judge, sent);
        let status = judge.wait().unwrap();
        if sent != Signal::KILL {
            assert_eq!((status.code(), processes_from(&cache)), (Some(130), 0));
        }
        wait_until("both are gone", || processes_from(&cache) == 0);
        wait_until("their folder is gone", || {
            with_supervisor || is_empty(&desk.root().join("tmp"))
        });
        desk.stdout("judge right --tests tests --test sample1");
    }
}
