//! A folder to run the binary in, and ways to look at what it did.

use std::fs;
use std::io::{PipeWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::deadline::{DEADLINE, Watchdog};

pub const BINARY: &str = env!("CARGO_BIN_EXE_robojudge");

/// Says that a test cannot run here. Under CI, everything must be there.
#[track_caller]
pub fn skip(missing: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI must have {missing}");
    // Written past the harness, which hides what a passing test prints.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let _ = writeln!(std::io::stderr(), "SKIPPED {test}: it needs {missing}");
}

/// Whether `tool` is on the PATH. If not, the test is [`skip`]ped.
#[track_caller]
pub fn has(tool: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .any(|folder| folder.join(tool).is_file());
    if !found {
        skip(tool);
    }
    found
}

/// A file of the repository.
pub fn shipped(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Polls until `condition` holds. The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn signal(child: &Child, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}

/// A cache that starts empty in each run of the tests, so nothing in it is from an older build.
fn shared_cache() -> &'static Path {
    static SHARED: OnceLock<(PathBuf, PipeWriter)> = OnceLock::new();
    let make = || {
        // A static is never dropped, so a shell removes the folder once this process has ended
        // and thereby closed the pipe.
        let (folder, (reader, writer)) = (TempDir::new().unwrap().keep(), std::io::pipe().unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", "exec 3<&0; (cat <&3; rm -rf \"$0\") > /dev/null 2>&1 &"]);
        assert!(shell.arg(&folder).stdin(reader).status().unwrap().success());
        (folder.join("cache"), writer)
    };
    &SHARED.get_or_init(make).0
}

/// Does `work` for all `items` at once, for cases that spend their time asleep.
pub fn side_by_side<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for item in items {
            scope.spawn(|| work(item));
        }
    });
}

/// An empty current folder, with a cache and a temporary directory of its own beside it.
pub struct Desk {
    /// Comes first, so that a failed test's commands are killed before their folder is removed.
    watchdog: Watchdog,
    root: TempDir,
    cache: PathBuf,
}

#[derive(Debug)]
#[must_use = "a test must check the exit status, for example with `shows`"]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code().unwrap_or_else(|| panic!("{output:?}")),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }

    /// The JSON result of `judge`, after checking that the exit status is the one for its verdicts.
    #[track_caller]
    pub fn judged(&self) -> Value {
        let result = self.json();
        let rows = |list: &Value| list.as_array().cloned().unwrap_or_default();
        let verdicts = |of: &str| -> Vec<Value> {
            let parts = rows(&result["submissions"]).into_iter().flat_map(|each| rows(&each[of]));
            parts.map(|part| part["verdict"].clone()).collect()
        };
        let (subtasks, tests) = (verdicts("subtasks"), verdicts("tests"));
        let has_failed = subtasks.iter().chain(&tests).any(|verdict| verdict == "JE");
        let falls_short =
            subtasks.iter().any(|verdict| verdict != "AC") || !rows(&result["absent"]).is_empty();
        self.shows(if has_failed { 3 } else { falls_short.into() }, &[]);
        result
    }

    /// Checks the exit status, and returns the outcome for a closer look.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        self.shows(code, &[]);
        self
    }

    /// Checks the exit status, and that stdout has each of `parts`.
    #[track_caller]
    pub fn shows(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stdout.contains(part), "no {part:?} in:\n{}{}", self.stdout, self.stderr);
        }
    }
}

impl Desk {
    pub fn new() -> Self {
        let root = TempDir::new().unwrap();
        let cache = root.path().join("cache");
        let desk = Self { watchdog: Watchdog::start(DEADLINE), root, cache };
        for folder in ["here", "cache", "tmp"] {
            fs::create_dir(desk.root().join(folder)).unwrap();
        }
        desk
    }

    /// Uses the cache that all such desks share, so that the default suite and common programs are
    /// made once. A test must then neither clear the cache nor depend on what is in it.
    pub fn sharing_cache(mut self) -> Self {
        self.cache = shared_cache().into();
        self
    }

    /// With the statement's two samples, whose answers are 3 and -1, in `tests/`.
    pub fn with_samples() -> Self {
        let desk = Self::new();
        for name in ["sample1.in", "sample1.out", "sample2.in", "sample2.out"] {
            desk.write(
                &format!("tests/{name}"),
                fs::read(shipped(&format!("testdata/samples/{name}"))).unwrap(),
            );
        }
        desk
    }

    /// The folder above the current one.
    pub fn root(&self) -> &Path {
        self.root.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join("here").join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes an executable `sh` script.
    pub fn script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, in this desk's surroundings. It is killed if it runs past the [`DEADLINE`].
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        self.watchdog.reset();
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_remove("CLICOLOR_FORCE");
        command.env("ROBOJUDGE_CACHE", &self.cache).env("TMPDIR", self.root().join("tmp"));
        command
    }

    /// The binary, with `arguments` split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// The output of a call that must succeed.
    #[track_caller]
    pub fn stdout(&self, arguments: &str) -> String {
        self.run(arguments).exits(0).stdout
    }

    /// The JSON result of a call, whatever its scores. `judge` must exit with the status for its
    /// verdicts, and any other command must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let outcome = self.run(&format!("{arguments} --format json"));
        if arguments.starts_with("judge ") { outcome.judged() } else { outcome.exits(0).json() }
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, message: &str) {
        let outcome = self.run(arguments);
        assert_eq!((outcome.code, outcome.stdout.as_str()), (2, ""), "{outcome:?}");
        assert!(outcome.stderr.contains(message), "{outcome:?}");
    }
}

/// One field of each object in a JSON array, as text, joined by spaces.
pub fn column(rows: &Value, field: &str) -> String {
    let text =
        |row: &Value| row[field].as_str().map_or_else(|| row[field].to_string(), str::to_owned);
    rows.as_array().unwrap().iter().map(text).collect::<Vec<_>>().join(" ")
}
