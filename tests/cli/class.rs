//! `judge` on many submissions: folders, resuming and shards.

mod archives;
mod clutter;
mod downloads;
mod feedback;
mod grades;

use std::ffi::OsStr;
use std::fs;
use std::io::{Cursor, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::judge::RIGHT;
use crate::support::{BINARY, Desk, Outcome, column, signal, wait_until};

/// Scripts that get 72 and 0 on the samples.
const GOOD: &str = "#!/bin/sh\nread a rest; [ $a = 3 ] && echo 3 || echo -1\n";
const BAD: &str = "#!/bin/sh\necho 0\n";
/// The same in C.
const GOOD_C: &str =
    "#include <stdio.h>\nint main() { puts(getchar() == '3' ? \"3\" : \"-1\"); }\n";
const BAD_C: &str = "int main() {}\n";

pub fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A desk with the samples and these files, all executable.
fn desk_with(files: &[(&str, impl AsRef<[u8]>)]) -> Desk {
    let desk = Desk::with_samples();
    for (name, content) in files {
        desk.script(name, "");
        desk.write(name, content);
    }
    desk
}

/// Like `ada:72 bo:0`.
fn grades(result: &Value) -> String {
    let students = result["students"].as_array().unwrap().iter();
    let grade = |it: &Value| format!("{}:{}", it["name"].as_str().unwrap(), it["score"]);
    Vec::from_iter(students.map(grade)).join(" ")
}

#[track_caller]
fn note_on<'a>(result: &'a Value, name: &str) -> &'a str {
    let mut students = result["students"].as_array().unwrap().iter();
    students.find(|student| student["name"] == name).unwrap()["note"].as_str().unwrap()
}

#[test]
fn a_class_is_ranked_whatever_lies_in_its_folders() {
    let desk = Desk::with_samples();
    for name in ["ada/robots", "bo/deep/robots", "bo/robots~", "bo/.hidden"] {
        desk.script(&format!("class/{name}"), RIGHT);
    }
    desk.script("class/cy/robots", "echo 3");
    desk.write("class/cy/notes.txt", "to do");
    desk.write("class/di/robots.exe", b"MZ\x90\0\x03\0\0\0");
    std::os::unix::fs::symlink("../ada/robots", desk.path("class/di/copy")).unwrap();
    desk.write("class/ed/robots.docx", "int main() {}");
    let outcome = desk.run("judge class ./class/ada/robots absent.c --tests tests --output r.json");
    outcome.shows(2, &["class/ada/robots", "No submission was found in class/ed."]);
    desk.run("report r.json --format csv").shows(0, &[",class/ed,", "no submission"]);
    desk.run("report r.json --submission bo").shows(0, &["class/bo/deep/robots (", "72/72"]);
    for name in ["robots~", ".hidden", "notes.txt", "copy", "absent.c"] {
        assert!(outcome.stderr.contains(name), "{outcome:?}");
    }
    let result: Value = serde_json::from_str(&desk.read("r.json")).unwrap();
    assert_eq!(
        column(&result["submissions"], "name"),
        "class/ada/robots class/bo/deep/robots class/cy/robots class/di/robots.exe"
    );
    assert_eq!(column(&result["submissions"], "score"), "72 72 0 0");
    assert_eq!(result["submissions"][3]["subtasks"][0]["verdict"], "CE");
    assert!(!desk.path("r.json.journal").exists());
}

#[test]
fn names_that_are_not_utf_8_stay_apart() {
    let desk = Desk::with_samples();
    let rename = |from: &str, to: &[u8]| {
        fs::rename(desk.path(from), desk.path("").join(OsStr::from_bytes(to))).unwrap();
    };
    desk.script("class/a", RIGHT);
    desk.script("class/b", "echo 3");
    rename("class/a", b"class/\xc8");
    rename("class/b", b"class/\xce");
    for (sample, byte) in [("sample1", 0xc8), ("sample2", 0xce)] {
        for extension in [".in", ".out"] {
            let name = [b"tests/", &[byte][..], extension.as_bytes()].concat();
            rename(&format!("tests/{sample}{extension}"), &name);
        }
    }
    for _ in 0..2 {
        desk.run("judge class --tests tests --output r.json --resume").shows(1, &[]);
        let all = &desk.json("report r.json")["submissions"];
        assert_eq!([column(all, "name"), column(all, "score")], [r"class/\xC8 class/\xCE", "72 0"]);
        let repeat = all[1]["tests"][0]["evidence"]["repeat"].as_str().unwrap();
        let script = repeat.replacen("robojudge", "\"$0\"", 1);
        Outcome::from(desk.program("bash").args(["-c", &script, BINARY]).output().unwrap())
            .shows(1, &[r"WA on \xCE"]);
    }
    desk.script(r"class/\xC8", "echo 3");
    assert!(
        desk.run("judge class --tests tests").exits(2).stderr.contains("two files would have this")
    );
}

/// Submissions that note each of their runs in `log`, for which they need `--no-sandbox`.
fn logging(desk: &Desk, name: &str, then: &str) {
    desk.script(
        &format!("class/{name}"),
        &format!("printf {name} >> {}; {then}; echo 3", desk.path("log").display()),
    );
}

const CALL: &str =
    "judge class --tests tests --test sample1 --jobs 1 --no-sandbox --time-limit 200s";

/// Who is run by a call.
#[track_caller]
fn runs(desk: &Desk, call: &str) -> String {
    desk.write("log", "");
    desk.stdout(call);
    desk.read("log")
}

#[test]
fn resuming_judges_only_what_is_missing_or_changed() {
    for output in ["r.json", "r.html"] {
        let desk = Desk::with_samples();
        let call = &format!("{CALL} --output {output} --resume");
        ["a", "b"].iter().for_each(|name| logging(&desk, name, ":"));
        assert_eq!([runs(&desk, call), runs(&desk, call)], ["ab", ""]);
        logging(&desk, "b", "true");
        logging(&desk, "c", ":");
        assert_eq!(runs(&desk, call), "bc");
        assert_eq!(runs(&desk, &call.replace("200s", "100s")), "abc");
        desk.write("tests/sample1.in", "1 0 3  2  1 1  1 1  1 1");
        assert_eq!(runs(&desk, &call.replace("200s", "100s")), "abc");
    }
}

#[test]
fn resuming_with_part_of_a_class_keeps_the_rest_or_refuses() {
    for (output, stored) in [("r.json", "r.json"), ("r.html", "r.html.journal")] {
        let desk = Desk::with_samples();
        let whole = &format!("{CALL} --output {output} --resume");
        let part = &whole.replace("class", "class/b");
        let names = || column(&desk.json(&format!("report {stored}"))["submissions"], "name");
        ["a", "b", "c"].iter().for_each(|name| logging(&desk, name, ":"));
        assert_eq!(runs(&desk, whole), "abc");
        logging(&desk, "b", "true");
        assert_eq!(runs(&desk, part), "b");
        desk.refuses(&part.replace("200s", "100s"), "class/a, class/c, which would be lost");
        desk.refuses(&format!("{whole} --shard 1/999"), "this run is a shard");
        assert_eq!(names(), "class/a class/b class/c");
        fs::remove_file(desk.path("class/a")).unwrap();
        assert_eq!(runs(&desk, &whole.replace("class", "./class")), "");
        assert_eq!(names(), "./class/b ./class/c");
    }
}

#[test]
fn resuming_knows_a_class_by_any_spelling_and_from_any_folder() {
    let desk = Desk::with_samples();
    ["a", "b"].iter().for_each(|name| logging(&desk, name, ":"));
    std::os::unix::fs::symlink("class", desk.path("link")).unwrap();
    let call = format!("{CALL} --output r.json --resume");
    assert_eq!(runs(&desk, &call), "ab");
    for spelling in [desk.path("class").to_str().unwrap(), "link/", "tests/../class", "class"] {
        assert_eq!(runs(&desk, &call.replace("class", spelling)), "", "{spelling}");
        assert_eq!(grades(&desk.json("report r.json")), "a:72 b:72");
    }
    let inside =
        call.replace("class", ".").replace("r.json", "../r.json").replace(" tests", " ../tests");
    let resumed = desk.command(&inside).current_dir(desk.path("class")).output().unwrap();
    assert!(resumed.status.success() && desk.read("log").is_empty(), "{resumed:?}");
    // The next run could not have guessed that folder.
    assert_eq!(runs(&desk, &call.replace("class", "class/b")), "");
    assert_eq!(grades(&desk.json("report r.json")), "a:72 b:72");
}

#[test]
fn resuming_on_one_student_keeps_the_others_and_the_absent() {
    for (output, stored) in [("r.json", "r.json"), ("r.csv", "r.csv.journal")] {
        let desk = desk_with(&[
            ("class/ada/greedy", BAD),
            ("class/ada/heap", BAD),
            ("class/bo/robots", GOOD),
            ("class/cy/essay.pdf", ""),
            ("class/di/essay.pdf", ""),
        ]);
        let resume = |part: &str| {
            desk.run(&format!("judge {part} --tests tests --output {output} --resume"))
                .shows(1, &[]);
            desk.json(&format!("report {stored}"))
        };
        assert_eq!(grades(&resume("class")), "ada:0 bo:72 cy:0 di:0");
        desk.write("class/ada/heap", GOOD);
        for part in ["class/ada", "class/ada/heap", desk.path("class/ada").to_str().unwrap()] {
            let result = resume(part);
            assert_eq!(grades(&result), "ada:72 bo:72 cy:0 di:0");
            assert_eq!(result["absent"], serde_json::json!(["class/cy", "class/di"]));
            assert_eq!(result["students"][0]["submissions"].as_array().unwrap().len(), 2);
        }
        for name in ["class/cy/mine", "class/ed/first", "class/ed/second"] {
            desk.script(name, RIGHT);
        }
        resume("class/di");
        resume("class/cy");
        let result = resume("class/ed");
        assert_eq!(grades(&result), "ada:72 bo:72 cy:72 di:0 ed:72");
        assert_eq!(result["absent"], serde_json::json!(["class/di"]));
    }
}

#[test]
fn finished_submissions_survive_an_interrupt_or_a_kill_and_an_earlier_result_stays_whole() {
    for (sent, earlier) in
        [(Signal::INT, false), (Signal::KILL, false), (Signal::INT, true), (Signal::KILL, true)]
    {
        let desk = Desk::with_samples();
        let call = &format!("{CALL} --output r.json");
        if earlier {
            logging(&desk, "a", "true");
            desk.stdout(call);
        }
        let before = earlier.then(|| desk.read("r.json"));
        logging(&desk, "a", ":");
        logging(&desk, "b", "sleep 300");
        let mut judge =
            desk.command(call).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        // Until the file exists, `report` refuses it.
        let saved = |file| {
            let outcome = desk.run(&format!("report {file} --format json"));
            outcome.code == 0 && outcome.json()["submissions"][0].is_object()
        };
        wait_until("the first is saved", || saved("r.json.journal") && saved("r.json"));
        signal(&judge, sent);
        assert_eq!(judge.wait().unwrap().code(), (sent == Signal::INT).then_some(130));
        match before {
            Some(before) => assert_eq!(desk.read("r.json"), before),
            None => assert_eq!(desk.json("report r.json")["pending"][0], "class/b"),
        }
        logging(&desk, "b", ":");
        assert_eq!(runs(&desk, &format!("{call} --resume")), "b");
    }
}

#[test]
fn a_full_disk_stops_the_run_and_loses_no_saved_submission() {
    let desk = Desk::with_samples();
    let names: Vec<_> = ('a'..='t').map(String::from).collect();
    names.iter().for_each(|name| logging(&desk, name, ":"));
    // No file may grow past 4 KiB.
    let script = format!("ulimit -f 8; exec \"$0\" {CALL} --output r.json");
    let outcome = Outcome::from(desk.program("sh").args(["-c", &script, BINARY]).output().unwrap());
    assert!(outcome.code == 3 && outcome.stderr.contains("cannot write r.json"), "{outcome:?}");
    let rest = runs(&desk, &format!("{CALL} --output r.json --resume"));
    assert!(rest.len() < 19 && names.concat().ends_with(&rest), "{rest}");
    assert_eq!(desk.json("report r.json")["submissions"].as_array().unwrap().len(), 20);
}

#[test]
fn shards_merge_into_what_one_run_gives() {
    let desk = Desk::with_samples();
    for student in 0..9 {
        desk.script(&format!("class/{student}"), if student % 2 == 0 { RIGHT } else { "echo 3" });
    }
    let without_measurements = |mut result: Value| {
        for submission in result["submissions"].as_array_mut().unwrap() {
            for test in submission["tests"].as_array_mut().unwrap() {
                ["time_ms", "wall_ms", "memory_kib"]
                    .iter()
                    .for_each(|field| test[field] = Value::Null);
            }
        }
        result
    };
    let shares = [1, 2, 3].map(|shard| {
        desk.run(&format!("judge class --tests tests --shard {shard}/3 --output {shard}.json"))
            .shows(1, &[]);
        column(&desk.json(&format!("report {shard}.json"))["submissions"], "name")
            .replace("class/", "")
    });
    assert_eq!(shares, ["0 1 2 3 4", "5 8", "6 7"], "a name must keep its shard in every release");
    assert_eq!(
        without_measurements(desk.json("report 3.json 1.json 2.json")),
        without_measurements(desk.json("judge class --tests tests"))
    );
}
