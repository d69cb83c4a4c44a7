//! What is shown while a command runs: on a terminal, at Ctrl-C, and in watch mode.

use std::fs::{self, File};
use std::io::Read;
use std::process::Child;
use std::sync::{Arc, Mutex};

use rustix::process::Signal;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::judge::RIGHT;
use crate::support::{Desk, signal, wait_until};

/// A call whose output goes to a terminal.
struct Screen {
    child: Child,
    shown: Arc<Mutex<Vec<u8>>>,
}

impl Screen {
    fn start(desk: &Desk, call: &str, columns: u16) -> Self {
        let master =
            pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&master).unwrap();
        tcsetwinsize(&master, Winsize { ws_row: 40, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let screen = File::from(pty::ioctl_tiocgptpeer(&master, flags).unwrap());
        let mut command = desk.command(call);
        command.env("TERM", "xterm").stdout(screen.try_clone().unwrap()).stderr(screen);
        let (child, shown) = (command.spawn().unwrap(), Arc::<Mutex<Vec<u8>>>::default());
        let (mut master, copy, mut piece) = (File::from(master), shown.clone(), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(length @ 1..) = master.read(&mut piece) {
                copy.lock().unwrap().extend(&piece[..length]);
            }
        });
        Self { child, shown }
    }

    /// Waits for a `text`, and returns what has come since the last one, up to its end.
    #[track_caller]
    fn until(&self, text: &str) -> String {
        let mut passed = String::new();
        wait_until(text, || {
            let mut shown = self.shown.lock().unwrap();
            let found = shown.windows(text.len()).position(|window| window == text.as_bytes());
            found
                .inspect(|at| {
                    passed = String::from_utf8(shown.drain(..at + text.len()).collect()).unwrap()
                })
                .is_some()
        });
        console::strip_ansi_codes(&passed).into()
    }

    fn interrupt(&mut self) {
        signal(&self.child, Signal::INT);
        assert_eq!(self.child.wait().unwrap().code(), Some(130));
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[test]
fn every_phase_is_named_and_the_report_fits_the_width() {
    let desk = Desk::with_samples();
    desk.write("a.c", "#include <stdio.h>\nint main() { puts(\"2\"); }");
    let call = "judge a.c --tests tests --test sample1 --memory-limit 200M --time-limit 3s";
    let screen = Screen::start(&desk, call, 50);
    for phase in ["compiling", "judging", "Subtask"] {
        screen.until(phase);
    }
    assert!(screen.until("expected 3").lines().all(|line| line.chars().count() <= 50));
    let report = screen.until("score.");
    assert!(report.lines().all(|line| line.chars().count() <= 50), "{report}");
    let words =
        |text: &str| text.replace(" \\\r\n", " ").split_whitespace().collect::<Vec<_>>().join(" ");
    let piped = desk.run(call).exits(1).stdout;
    assert!(piped.lines().any(|line| line.len() > 80) && words(&piped).ends_with(&words(&report)));
}

#[test]
fn a_compile_error_is_shown_before_the_other_standards_are_tried() {
    let desk = Desk::with_samples();
    desk.write("a.c", "int main() { oops }");
    let screen = Screen::start(&desk, "judge a.c --tests tests", 100);
    screen.until("a.c:1:14: error");
    screen.until("Subtask");
}

#[test]
fn a_failure_is_shown_at_once_and_ctrl_c_shows_what_is_known() {
    let desk = Desk::with_samples();
    desk.script("s", "read a rest; [ $a = 3 ] && sleep 300; echo 7");
    let mut screen =
        Screen::start(&desk, "judge s --tests tests --all --jobs 1 --time-limit 200s", 100);
    screen.until("on sample2 (subtasks 3, 4, 5): expected -1, got 7");
    screen.interrupt();
    let report = screen.until("interrupted");
    assert!(
        ["0/2", "WA on sample2", "not a score"].iter().all(|it| report.contains(it)),
        "{report}"
    );
}

#[test]
fn watch_judges_at_each_save_with_last_time_s_failures_first() {
    let desk = Desk::with_samples();
    let log = desk.path("log").display().to_string();
    let save = |body: &str| {
        desk.write("log", "");
        desk.script("s.new", &format!("head -c 1 robots.in >> {log}; {body}"));
        fs::rename(desk.path("s.new"), desk.path("s")).unwrap();
    };
    save("echo -1");
    let call = "judge s --tests tests --watch --jobs 1 --no-sandbox --time-limit 200s";
    let mut screen = Screen::start(&desk, call, 100);
    assert!(screen.until("watching").contains("WA on sample1"));
    assert!(desk.read("log").starts_with("23"));

    save(RIGHT);
    let second = screen.until("watching");
    assert!(second.contains("AC on sample1, which failed last time") && second.contains("72/72"));
    assert_eq!(desk.read("log"), "32");

    save("sleep 300");
    wait_until("it hangs", || !desk.read("log").is_empty());
    save(RIGHT);
    let third = screen.until("watching");
    assert!(third.contains("72/72") && !third.contains("failed last time"), "{third}");

    // Saved in place, and unusable for a while.
    desk.write("s", "no program");
    screen.until("judging again");
    screen.until("watching");
    desk.script("s", "echo 3");
    screen.until("on sample2");
    screen.interrupt();
}
