//! A folder to run the binary in, and ways to look at what it did.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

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

/// An empty current folder, with a cache and a temporary directory of its own beside it.
pub struct Desk(TempDir);

#[derive(Debug)]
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
        let desk = Self(TempDir::new().unwrap());
        for folder in ["here", "cache", "tmp"] {
            fs::create_dir(desk.root().join(folder)).unwrap();
        }
        desk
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
        self.0.path()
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

    /// Any program, in this desk's surroundings.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_remove("CLICOLOR_FORCE");
        command
            .env("ROBOJUDGE_CACHE", self.root().join("cache"))
            .env("TMPDIR", self.root().join("tmp"));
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
        let outcome = self.run(arguments);
        outcome.shows(0, &[]);
        outcome.stdout
    }

    /// The JSON result of a call, whatever its scores.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json")).json()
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
