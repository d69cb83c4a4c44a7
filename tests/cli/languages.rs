//! Submissions in every language and form, judged inside the sandbox.

mod compiling;
mod every;
mod files;
mod forms;
mod function;
mod honest;
mod precompiled;
mod programs;
mod table;
mod toolchains;

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use crate::support::{Desk, shipped};

/// A desk whose only test is the first sample, with the answer 3.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("tests/one.in", fs::read(shipped("testdata/samples/sample1.in")).unwrap());
    desk
}

fn fixture(name: &str) -> String {
    fs::read_to_string(shipped(&format!("tests/languages/{name}"))).unwrap()
}

fn executable(desk: &Desk, name: &str, content: impl AsRef<[u8]>) {
    desk.write(name, content);
    fs::set_permissions(desk.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

/// The result of the one submission that `arguments` name. Time is not what these tests are about.
#[track_caller]
fn judge(desk: &Desk, arguments: &str) -> Value {
    let call = format!("judge --tests tests --time-limit 30s --format json {arguments}");
    desk.run(&call).judged()["submissions"][0].take()
}

/// Checks the verdict of the subtask that holds every test, and that `detail` has each of `parts`.
#[track_caller]
fn expect(result: &Value, verdict: &str, parts: &[&str]) {
    let subtasks = result["subtasks"].as_array().unwrap();
    assert_eq!(subtasks.last().unwrap()["verdict"], verdict, "{result:#}");
    for part in parts {
        assert!(result["detail"].as_str().unwrap().contains(part), "no {part:?} in {result:#}");
    }
}

#[track_caller]
fn accepts(desk: &Desk, name: &str, content: impl AsRef<[u8]>, options: &str) -> Value {
    desk.write(name, content);
    let result = judge(desk, &format!("{options} -- {}", shlex::try_quote(name).unwrap()));
    expect(&result, "AC", &[]);
    result
}

/// Judges with `folder` of the desk first on the PATH, and with the desk as the home folder.
fn judge_with_path(desk: &Desk, folder: &str, arguments: &str) -> Value {
    let path = format!("{}:/usr/bin:/bin", desk.path(folder).display());
    let mut command = desk.command(&format!("judge --tests tests --format json {arguments}"));
    let output = command.env("PATH", path).env("HOME", desk.path("")).output().unwrap();
    crate::support::Outcome::from(output).judged()["submissions"][0].take()
}
