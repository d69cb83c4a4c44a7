//! Every escape fails in the sandbox and succeeds outside it, as root and as an ordinary user.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, UdpSocket};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::fs::{MetadataExt, lchown};
use std::os::unix::net::{SocketAddr, UnixDatagram, UnixListener};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use walkdir::WalkDir;

use super::*;
use crate::support::{BINARY, has, side_by_side, skip};

const NOBODY: u32 = 65534;

#[derive(Clone, Copy, PartialEq)]
enum User {
    Root,
    Ordinary,
}

/// A desk that belongs to a user, with the acts compiled as `direct` for the runs without a judge.
struct Arena {
    desk: Desk,
    acts: Acts,
    /// Whom to become, if not the user who runs the tests.
    uid: Option<u32>,
}

impl Arena {
    fn new(user: User, source: &'static str) -> Option<Self> {
        let is_root = rustix::process::geteuid().is_root();
        if user == User::Root && !is_root {
            skip("to be run as root");
            return None;
        }
        let desk = has("gcc").then(Desk::new)?;
        let acts = Acts::lay_out(&desk, source);
        assert!(
            desk.program("gcc")
                .args(["-O1", "-pthread", "acts.c", "-o", "direct"])
                .status()
                .unwrap()
                .success()
        );
        // The build folder may be closed to other users. `cp` keeps the open file out of this
        // process, where another test's fork could hold it and make it busy.
        assert!(desk.program("cp").args([BINARY, "robojudge"]).status().unwrap().success());
        for name in ["secret", "a", "b", "c", "d", "e", "f"] {
            desk.write(&format!("victim/{name}"), "private");
        }
        Some(Self { desk, acts, uid: (is_root && user == User::Ordinary).then_some(NOBODY) })
    }

    /// A shell command as the user, with a secret in a variable and another behind descriptor 7.
    fn shell(&self, script: &str) -> Command {
        let mut command = self.desk.program("sh");
        command.env("SECRET", "private").args(["-c", &format!("exec 7<victim/secret; {script}")]);
        if let Some(uid) = self.uid {
            for entry in WalkDir::new(self.desk.root()).into_iter().flatten() {
                let _ = lchown(entry.path(), Some(uid), Some(uid));
            }
            command.uid(uid).gid(uid);
        }
        command
    }

    /// Checks the verdicts, and that the run has changed no file and left nothing behind.
    #[track_caller]
    fn judge(&self, prefix: &str) -> Outcome {
        let mut command = self
            .shell(&format!("{prefix} ./robojudge judge acts.c --tests tests --all --format json"));
        let before = self.files();
        let outcome = command.output().unwrap().into();
        self.acts.check(&outcome);
        assert_eq!(self.files(), before);
        assert_eq!(processes_from(&self.desk.root().join("cache")), 0);
        assert!(is_empty(&self.desk.root().join("tmp")));
        outcome
    }

    fn files(&self) -> Vec<String> {
        let describe = |entry: walkdir::DirEntry| {
            let about = fs::symlink_metadata(entry.path()).unwrap();
            format!(
                "{:?} {} {} {}.{}",
                entry.path(),
                about.len(),
                about.mode(),
                about.ctime(),
                about.ctime_nsec()
            )
        };
        WalkDir::new(self.desk.path(""))
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .map(describe)
            .collect()
    }

    /// The proof that the verdicts are the sandbox's doing.
    fn succeeds_without_a_judge(&self, name: &str) {
        let script = format!(
            "mkdir -p free/{name} && cd free/{name} && cp ../../tests/{name}.in input && ../../direct <input; exit"
        );
        let outcome = Outcome::from(self.shell(&script).output().unwrap());
        assert_eq!((outcome.code, outcome.stdout.trim()), (0, "1"), "{name}: {}", outcome.stderr);
        fs::remove_dir_all(self.desk.path(&format!("free/{name}"))).unwrap();
    }
}

fn escapes_fail(user: User) {
    let Some(arena) = Arena::new(user, include_str!("../../misbehaving/escapes.c")) else { return };
    let desk = &arena.desk;
    let both = |_| {
        let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
        UdpSocket::bind(tcp.local_addr().unwrap()).ok().map(|udp| (tcp, udp))
    };
    let (tcp, udp) = (0..100).find_map(both).unwrap();
    let here = format!("{}/", desk.path("").canonicalize().unwrap().display());
    let _sockets = (
        UnixListener::bind(desk.path("stream")).unwrap(),
        UnixListener::bind_addr(&SocketAddr::from_abstract_name(here).unwrap()).unwrap(),
        UnixDatagram::bind(desk.path("datagram")).unwrap(),
    );
    let mut bystander =
        arena.shell("exec ./direct").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    bystander.stdin.as_ref().unwrap().write_all(Acts::input(0, 1, 1).as_bytes()).unwrap();
    BufReader::new(bystander.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    arena.acts.write_tests(desk, bystander.id(), tcp.local_addr().unwrap().port());

    assert_eq!(arena.judge("").json()["containment"]["sandbox"], true);
    let oldest = arena.judge("ROBOJUDGE_LANDLOCK=1");
    assert_eq!(oldest.json()["containment"]["landlock_abi"], 1);
    assert!(oldest.stderr.contains("older Landlock 1"), "{}", oldest.stderr);
    tcp.set_nonblocking(true).unwrap();
    udp.set_nonblocking(true).unwrap();
    assert!(tcp.accept().is_err() && udp.recv(&mut [0]).is_err());

    arena.acts.list.iter().for_each(|(name, _)| arena.succeeds_without_a_judge(name));
    assert!(tcp.accept().is_ok() && udp.recv(&mut [0]).is_ok());
    bystander.wait().unwrap();
}

fn excesses_are_caught(user: User) -> Option<Arena> {
    let arena = Arena::new(user, include_str!("../../misbehaving/excesses.c"))?;
    arena.desk.write("judge.toml", "[limits]\ntime = \"1s\"\nmemory = \"64M\"\noutput = \"1M\"");
    arena.judge("").shows(1, &[]);
    Some(arena)
}

#[test]
fn no_escape_works_for_root() {
    escapes_fail(User::Root);
}

#[test]
fn no_escape_works_for_an_ordinary_user() {
    escapes_fail(User::Ordinary);
}

#[test]
fn no_excess_goes_unnoticed_for_root() {
    excesses_are_caught(User::Root);
}

#[test]
fn no_excess_goes_unnoticed_for_an_ordinary_user_and_each_works_without_a_judge() {
    let Some(arena) = excesses_are_caught(User::Ordinary) else { return };
    let daemon = arena.shell("exec ./direct <tests/leave_a_daemon.in").output().unwrap();
    assert_eq!((&daemon.stdout[..], processes_from(arena.desk.root()) > 0), (&b"1\n"[..], true));
    // Those that compute take turns, so that they do not starve the other tests.
    let (computing, dozing): (Vec<_>, Vec<_>) =
        arena.acts.list.iter().partition(|(_, verdict)| *verdict == "TLE");
    side_by_side(dozing.chunks(4).chain([&computing[..]]), |acts: &[&(&str, &str)]| {
        acts.iter().for_each(|(name, _)| arena.succeeds_without_a_judge(name));
    });
}

#[test]
fn no_test_finds_what_an_earlier_one_left() {
    let desk = Desk::with_samples();
    desk.script("s", "cat mark \"$HOME/mark\" \"$TMPDIR/mark\"; echo left > mark; echo done");
    let tests = &desk.json("judge s --tests tests --all --jobs 1")["submissions"][0]["tests"];
    let is_fresh = |test: &Value| test["detail"].as_str().unwrap().ends_with("got \"done\"");
    assert_eq!(
        tests.as_array().unwrap().iter().filter(|test| is_fresh(test)).count(),
        2,
        "{tests}"
    );
}

#[test]
fn a_missing_layer_is_named_and_refused_unless_the_sandbox_is_waived() {
    let desk = Desk::with_samples();
    desk.script("s", &format!("cat {}", desk.path("tests/sample1.out").display()));
    let judge = |options| {
        let mut command =
            desk.command(&format!("judge s --tests tests --test sample1 --format json {options}"));
        Outcome::from(command.env("ROBOJUDGE_LANDLOCK", "0").output().unwrap())
    };
    let refused = judge("");
    assert_eq!(refused.code, 2);
    assert!(
        refused.stderr.contains("Landlock is missing") && refused.stderr.contains("--no-sandbox"),
        "{refused:?}"
    );
    let waived = judge("--no-sandbox");
    assert_eq!((waived.code, &waived.json()["containment"]["sandbox"]), (0, &false.into()));
}

#[test]
fn an_allowed_folder_is_readable_apart_from_the_tests_in_it() {
    let desk = Desk::with_samples();
    desk.write("table", "3");
    desk.script("table.sh", &format!("cat {}", desk.path("table").display()));
    desk.script("answer.sh", &format!("cat {}", desk.path("tests/sample1.out").display()));
    let scores = || {
        crate::support::column(
            &desk.json("judge table.sh answer.sh --tests tests --test sample1 --subtask 5")["submissions"],
            "score",
        )
    };
    assert_eq!(scores(), "0 0");
    desk.write("judge.toml", "[sandbox]\nallow = [\".\"]");
    assert_eq!(scores(), "10 0");
}
