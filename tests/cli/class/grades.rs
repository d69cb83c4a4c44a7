//! One grade for each student, the same code in two hand-ins, and finding a student.

use std::fs::File;
use std::time::{Duration, SystemTime};

use super::{BAD, GOOD, GOOD_C, desk_with, grades, note_on};
use crate::support::{Desk, Outcome, column, shipped};

/// Ada's two versions pass one subtask each, and the better one is the older.
fn versions() -> Desk {
    let desk = desk_with(&[
        ("class/ada/v1", "#!/bin/sh\necho -1"),
        ("class/ada/v2", "#!/bin/sh\necho 3"),
        ("class/bo/robots", GOOD),
        ("class/cy/robots", BAD),
        ("class/di/essay.pdf", ""),
    ]);
    let subtask = |id, points, toys| {
        format!("[[subtasks]]\nid = {id}\npoints = {points}\nconstraints = [\"T = {toys}\"]\n")
    };
    desk.write("judge.toml", subtask(1, 60, 10) + &subtask(2, 40, 3));
    let old = SystemTime::now() - Duration::from_secs(3600);
    File::open(desk.path("class/ada/v2")).unwrap().set_modified(old).unwrap();
    desk.run("judge class --tests tests --output r.json").shows(1, &["--by student gives"]);
    desk
}

#[test]
fn the_best_the_latest_or_the_best_in_each_subtask_counts() {
    let desk = versions();
    for (count, score, counted) in [
        ("", 60, &["class/ada/v2"][..]),
        ("--count latest", 40, &["class/ada/v1"]),
        ("--count subtask", 100, &["class/ada/v2", "class/ada/v1"]),
    ] {
        for call in ["report r.json", "judge class --tests tests"] {
            let result = desk.json(&format!("{call} {count}"));
            assert_eq!(grades(&result), format!("ada:{score} bo:100 cy:0 di:0"));
            assert_eq!(result["students"][0]["counted"], serde_json::json!(counted));
            assert_eq!(column(&result["submissions"], "student"), "ada ada bo cy");
        }
    }
    desk.script("class/ada/v2", "echo 3");
    desk.script("class/ada/v1", "echo -1");
    let now = SystemTime::now();
    for version in ["class/ada/v1", "class/ada/v2"] {
        File::open(desk.path(version)).unwrap().set_modified(now).unwrap();
    }
    let result = desk.json("judge class --tests tests --count latest");
    assert!(note_on(&result, "ada").contains("the dates do not tell which is the latest; v2"));
}

#[test]
fn neither_resuming_nor_a_newer_helper_changes_which_is_the_latest() {
    let desk = versions();
    desk.script("class/ada/brute", "echo 0");
    desk.run("judge class --tests tests --count latest --output r.json").shows(1, &[]);
    desk.run("judge class/ada/v2 --tests tests --output r.json --resume").shows(1, &[]);
    assert_eq!(grades(&desk.json("report r.json")), "ada:40 bo:100 cy:0 di:0");
}

#[test]
fn by_student_every_format_has_one_row_for_each_and_statistics_over_them() {
    let desk = versions();
    let text = desk.run("report r.json --by student");
    text.shows(
        0,
        &["4 students", "Median 30, mean 40", "v2 (of 2)", "di: nothing to judge: essay.pdf"],
    );
    let sheet = desk.stdout("report r.json --by student --format csv");
    let rows: Vec<_> =
        sheet.lines().map(|row| Vec::from_iter(row.split(',').take(7)).join(",")).collect();
    let expected =
        ["1,bo,,100,100,60,40", "2,ada,,60,100,60,0", "3,cy,,0,100,0,0", "3,di,,0,100,0,0"];
    assert_eq!(rows[1..], expected);
    let page = desk.stdout("report r.json --by student --format html");
    assert!(page.contains("<h1>4 students</h1>") && page.contains("<b>30</b>"));
    assert_eq!(page.matches("<td class=\"rank\">").count(), 4);

    let plain = desk.stdout("report r.json --format csv");
    assert_eq!(plain.lines().count(), 6);
    assert!(
        plain.contains(",close_call,fallback,student,id\r\n")
            && plain.contains(",no submission,,,di,")
    );
}

#[test]
fn a_grade_that_may_yet_change_says_so() {
    let desk = versions();
    let mut provisional = 0;
    for shard in [1, 2, 3] {
        let call = format!("judge class --tests tests --shard {shard}/3 --output {shard}.json");
        let outcome = desk.run(&call);
        let part = desk.json(&format!("report {shard}.json"));
        // The exit status must be the one for the shard's own verdicts.
        Outcome { stdout: part.to_string(), ..outcome }.judged();
        let judged = column(&part["submissions"], "name");
        for student in part["students"].as_array().unwrap() {
            let mut own = student["submissions"].as_array().unwrap().iter();
            let is_whole = own.all(|name| judged.contains(name.as_str().unwrap()));
            provisional += usize::from(!is_whole);
            assert_eq!(student["provisional"] == true, !is_whole);
            assert_eq!(student["note"].as_str().unwrap().contains("not judged yet"), !is_whole);
        }
    }
    assert!(provisional > 0, "no shard has only a part of a student's submissions");
    let merged = desk.json("report 1.json 2.json 3.json");
    assert_eq!(merged["students"], desk.json("report r.json")["students"]);
}

#[test]
fn a_result_from_before_there_were_students_gets_them_from_its_names() {
    let desk = Desk::new();
    let old = shipped("tests/cli/fixtures/format-1.json");
    assert!(desk.json(&format!("report {old}"))["students"].is_null());
    let expected = "heap:100 greedy:14 slow:90 table:90 typo:0 chatty:0 unlucky:0 late:0 other:0";
    let sorted =
        |grades: &str| std::collections::BTreeSet::from_iter(grades.split(' ').map(String::from));
    assert_eq!(
        sorted(&grades(&desk.json(&format!("report {old} --by student")))),
        sorted(expected)
    );
}

#[test]
fn the_same_code_is_pointed_out_and_an_identical_file_is_run_once() {
    let restyled = format!("/* mine */\r\n{}", GOOD_C.replace("{ ", "{ // start\r\n\t"));
    let broken = "int main() { oops }";
    let desk = desk_with(&[
        ("class/ada.c", GOOD_C),
        ("class/bo.c", &restyled),
        ("class/cy.c", &GOOD_C.replace("main()", "main(void)")),
        ("class/cy_v2.c", &GOOD_C.replace("main()", "main(void) ")),
        ("class/di.c", broken),
        ("class/ed.c", broken),
    ]);
    let result = desk.json("judge class --tests tests");
    let groups = serde_json::json!([["class/ada.c", "class/bo.c"], ["class/di.c", "class/ed.c"]]);
    assert_eq!(result["same_code"], groups);
    assert_eq!(grades(&result), "ada:72 bo:72 cy:72 di:0 ed:0");
    for (index, own, other) in [(4, "di.c:1:", "ed.c"), (5, "ed.c:1:", "di.c")] {
        let message = result["submissions"][index]["detail"].as_str().unwrap();
        assert!(message.contains(own) && !message.contains(other), "{message}");
    }
    desk.run("judge class --tests tests --by student --format csv").shows(1, &[",,bo,\r\n"]);

    let logs = format!("printf x >> {}; echo 3", desk.path("log").display());
    ["twins/a", "twins/b", "twins/c"].iter().for_each(|name| desk.script(name, &logs));
    let result =
        desk.json("judge twins --tests tests --test sample1 --no-sandbox --time-limit 200s");
    assert_eq!([grades(&result), desk.read("log")], ["a:72 b:72 c:72", "x"]);
}

#[test]
fn a_student_is_found_by_any_reasonable_spelling() {
    let desk = desk_with(&[
        ("class/Zoe\u{308} Mu\u{308}ller_11_assignsubmission_file/robots", GOOD),
        ("class/kingada_12_20_robots", BAD),
        ("class/kingbo_13_21_robots", BAD),
        ("class/ngcy_14_22_essay.pdf", ""),
    ]);
    desk.run("judge class --tests tests --output r.json").shows(1, &[]);
    for (expected, spellings) in [
        ("Zoë Müller:72", &["Zoë Müller", "Mu\u{308}ller", "mueller, zoe", "ZOE", "11"][..]),
        ("kingada:0", &["Ada King", "King, Ada", "ada", "kingada_12_20_robots"]),
        ("ngcy:0", &["Cy Ng"]),
    ] {
        for spelling in spellings {
            let result = desk.json(&format!("report r.json --submission '{spelling}'"));
            assert_eq!(grades(&result), expected, "{spelling}");
        }
    }
    desk.run("report r.json --submission 'Cy Ng'").shows(0, &["nothing to judge"]);
    desk.refuses("report r.json --submission king", "could be kingada, kingbo");
    desk.refuses("report r.json --submission Miller", "the nearest is Zoë Müller");
}

#[test]
fn a_format_that_cannot_be_written_gets_a_warning_with_those_that_can() {
    let desk = versions();
    for call in ["report r.json --output g.xlsx", "report r.json --output g.PDF --format html"] {
        let said = desk.run(call).exits(0).stderr;
        assert!(said.starts_with("warning: ") && said.contains("CSV (.csv)"), "{said}");
    }
}
