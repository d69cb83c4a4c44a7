//! A package is a stranger's: it reaches nothing outside itself, and nothing is written into it.

use std::io::Write;

use walkdir::WalkDir;

use super::{RIGHT, add, add_test, link, package, subtasks, zip};
use crate::support::{Desk, has};

/// A Kattis package, with a secret of the user's beside it.
fn stranger() -> Desk {
    let desk =
        package(&[("problem.yaml", ""), (".timelimit", "5"), ("submissions/accepted/a.sh", RIGHT)]);
    add_test(&desk, "data/secret/1.{}", ["in", "ans"], 1);
    desk.write("private/secret.h", "#error hunter2\n");
    desk
}

#[track_caller]
fn keeps_the_secret(desk: &Desk, call: &str, code: i32, message: &str) {
    let outcome = desk.run(call);
    let said = outcome.stdout + &outcome.stderr;
    assert!(outcome.code == code && said.contains(message) && !said.contains("hunter2"), "{said}");
}

#[test]
fn no_link_of_a_folder_or_a_zip_leads_out_of_it() {
    for (name, target) in [
        ("data/secret/1.ans", "private/secret.h"),
        ("problem.yaml", "private/secret.h"),
        ("data/secret/more", "private"),
        ("include/cpp/a.h", "private/secret.h"),
    ] {
        let desk = stranger();
        link(&desk, &format!("p/{name}"), desk.path(target).to_str().unwrap());
        zip(&desk, |_, _| {});
        for task in ["p", "p.zip"] {
            keeps_the_secret(
                &desk,
                &format!("judge small --task {task}"),
                2,
                &format!("p/{name}: this link leads"),
            );
        }
    }
    let desk = stranger();
    link(&desk, "p/submissions/accepted/b.cpp", "../../../private/secret.h");
    keeps_the_secret(&desk, "check --task p", 0, "b.cpp: it is missing, or lies outside");
    link(&desk, "p/data/secret/again", ".");
    desk.refuses("check --task p", "more than 32 deep");
}

#[test]
fn no_setting_and_no_include_leads_out_of_it() {
    let desk = stranger();
    add(
        &desk,
        &[
            ("task.yaml", "time_limit: 1\nmemory_limit: 64"),
            ("gen/GEN", "#COPY: ../private/secret.h"),
        ],
    );
    keeps_the_secret(&desk, "judge small --task p", 2, "this lies outside the package");
    if has("g++") {
        let desk = stranger();
        add(&desk, &[("submissions/accepted/b.cpp", "#include \"../../../private/secret.h\"\n")]);
        keeps_the_secret(&desk, "check --task p", 1, "No such file");
    }
}

#[test]
fn its_programs_run_in_the_sandbox_whatever_a_judge_toml_in_it_says() {
    let desk = stranger();
    let (secret, mark) = (desk.path("private/secret.h"), desk.path("p/mark"));
    let prying =
        format!("#!/bin/sh\ncat {} >&2; touch {}; exit 1\n", secret.display(), mark.display());
    add(
        &desk,
        &[
            ("judge.toml", "[sandbox]\nallow = [\"..\"]"),
            ("input_validators/a.sh", &prying),
            ("input_validators/b/build", &prying),
            ("submissions/run_time_error/\u{1b}[31m.sh", &prying),
        ],
    );
    let listing = || {
        Vec::from_iter(WalkDir::new(desk.path("p")).into_iter().flatten().map(|it| it.into_path()))
    };
    let before = listing();
    keeps_the_secret(&desk, "check --task p", 1, "its judge.toml is not read");
    desk.run("check --task p").shows(1, &["Permission denied", "run_time_error/\\u{1b}[31m.sh"]);
    desk.refuses("check --task p --write", "nothing is written into a package");
    desk.refuses("judge right --task p --output p/problem.yaml", "part of the package");
    assert_eq!(listing(), before);
    desk.script("peeks", &format!("cat {}", desk.path("p/data/secret/1.ans").display()));
    assert_eq!(subtasks(&desk, "peeks"), "1:RE:0");
}

#[test]
fn an_archive_cannot_write_outside_its_folder() {
    let desk = stranger();
    let outside = desk.path("private/new");
    for name in ["../new", "p\\..\\..\\new", outside.to_str().unwrap()] {
        zip(&desk, |archive, options| archive.start_file(name, options).unwrap());
        desk.refuses("check --task p.zip", "would lie outside it");
    }
    zip(&desk, |archive, options| {
        archive.add_symlink("p/door", desk.path("private").to_str().unwrap(), options).unwrap();
        archive.start_file("p/door/new", options).unwrap();
    });
    desk.refuses("check --task p.zip", "p.zip: cannot unpack p/door");
    assert!(!outside.exists());
}

#[test]
fn an_archive_that_is_too_large_or_lies_about_its_size_is_refused() {
    let desk = stranger();
    zip(&desk, |archive, options| {
        let options = options.compression_method(zip::CompressionMethod::Stored);
        (0..100_000).for_each(|index| archive.start_file(index.to_string(), options).unwrap());
    });
    desk.refuses("check --task p.zip", "more than 100,000 entries");
    for (size, refusal) in
        [(u32::MAX - 1, "may not unpack to more than 4G"), (1, "cannot unpack p/big")]
    {
        zip(&desk, |archive, options| {
            archive.start_file("p/big", options).unwrap();
            archive.write_all(&[0; 100_000]).unwrap();
        });
        // The size stands 24 bytes into the last record of the archive's directory.
        let mut bytes = std::fs::read(desk.path("p.zip")).unwrap();
        let at = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap() + 24;
        bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
        desk.write("p.zip", &bytes);
        desk.refuses("check --task p.zip", refusal);
        desk.write("p.zip", &bytes[..at]);
        desk.refuses("check --task p.zip", "this zip file cannot be read");
    }
}
