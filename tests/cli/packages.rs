//! Other systems' packages, in small ones of our own. The task is to double a number.

mod cms;
mod commands;
mod exports;
mod kattis;
mod plain;
mod strangers;
mod tps;

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;

use serde_json::Value;
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{Desk, column};

const RIGHT: &str = "#!/bin/sh\nread n; echo $((2 * n))\n";
/// Is right below 10.
const SMALL: &str = "#!/bin/sh\nread n; echo $((n < 10 ? 2 * n : 0))\n";
const CRASHES: &str = "#!/bin/sh\nexit 1\n";

/// A desk with these files in the folder `p`, and the submissions `right` and `small` beside it.
fn package(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    add(&desk, files);
    desk.script("right", RIGHT);
    desk.script("small", SMALL);
    desk
}

fn add(desk: &Desk, files: &[(&str, &str)]) {
    files.iter().for_each(|(name, content)| desk.write(&format!("p/{name}"), content));
}

/// Writes the input `n` and its answer, under `name` with `{}` replaced by each of the `words`.
fn add_test(desk: &Desk, name: &str, words: [&str; 2], n: u32) {
    for (word, number) in words.into_iter().zip([n, 2 * n]) {
        desk.write(&format!("p/{}", name.replace("{}", word)), format!("{number}\n"));
    }
}

fn link(desk: &Desk, name: &str, target: &str) {
    let path = desk.path(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let _ = fs::remove_file(&path);
    symlink(target, path).unwrap();
}

/// Writes `p.zip` with the folder `p` in it, and whatever `more` adds.
fn zip(desk: &Desk, more: impl FnOnce(&mut ZipWriter<fs::File>, SimpleFileOptions)) {
    let mut archive = ZipWriter::new(fs::File::create(desk.path("p.zip")).unwrap());
    let options = SimpleFileOptions::default();
    for entry in WalkDir::new(desk.path("p")).into_iter().flatten() {
        let name = entry.path().strip_prefix(desk.path("")).unwrap().to_str().unwrap();
        if let Ok(target) = entry.path().read_link() {
            archive.add_symlink(name, target.to_str().unwrap(), options).unwrap();
        } else if entry.file_type().is_file() {
            archive.start_file(name, options).unwrap();
            archive.write_all(&fs::read(entry.path()).unwrap()).unwrap();
        }
    }
    more(&mut archive, options);
    archive.finish().unwrap();
}

/// The result of one submission on the package `p`.
#[track_caller]
fn judged(desk: &Desk, call: &str) -> Value {
    desk.json(&format!("judge {call} --task p"))["submissions"][0].take()
}

/// Like `0:AC:0 1:WA:0`: the id, verdict and score of each subtask.
#[track_caller]
fn subtasks(desk: &Desk, call: &str) -> String {
    let result = judged(desk, call);
    let [ids, verdicts, scores] =
        ["id", "verdict", "score"].map(|it| column(&result["subtasks"], it));
    let rows = ids.split(' ').zip(verdicts.split(' ')).zip(scores.split(' '));
    Vec::from_iter(rows.map(|((id, verdict), score)| format!("{id}:{verdict}:{score}"))).join(" ")
}
