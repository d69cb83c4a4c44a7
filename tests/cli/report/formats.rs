use std::process::Stdio;

use super::*;

const FORMATS: [&str; 5] = ["text", "json", "csv", "junit", "html"];

#[test]
fn the_ranking_shares_ranks_and_says_what_is_missing() {
    let desk = desk_with(&[]);
    desk.write("r.json", STORED);
    insta::assert_snapshot!(desk.stdout("report r.json"));
}

#[test]
fn one_submission_is_explained_failure_by_failure() {
    let desk = desk_with(&[("r.json", &class())]);
    let names = ["./class/greedy.cpp", "slow.py", "chatty.cpp", "typo.cpp", "unlucky.cpp"];
    let reports = names.map(|name| desk.stdout(&format!("report r.json --submission {name}")));
    insta::assert_snapshot!(reports.join("\n========\n"));
    desk.refuses("report r.json --submission eap.cpp", "no submission eap.cpp");
}

#[test]
fn the_format_follows_the_flag_then_the_extension() {
    let desk = desk_with(&[("r.json", &class())]);
    for (name, format) in ["a.log", "a.JSON", "a.csv", "a.xml", "a.Htm"].into_iter().zip(FORMATS) {
        assert_eq!(desk.stdout(&format!("report r.json -o {name}")), "");
        assert_eq!(
            desk.read(name),
            desk.stdout(&format!("report r.json --format {format}")),
            "{name}"
        );
    }
    desk.stdout("report r.json -o b.html --format csv");
    assert_eq!(desk.read("b.html"), desk.read("a.csv"));
}

#[test]
fn colour_changes_no_text_and_stays_out_of_files() {
    let desk = desk_with(&[("r.json", &class())]);
    let forced = |arguments: &str| {
        let output = desk.command(arguments).env("CLICOLOR_FORCE", "1").output().unwrap();
        Outcome::from(output).exits(0).stdout
    };
    for choice in ["", "--submission chatty.cpp", "--submission slow.py"] {
        let arguments = &format!("report r.json {choice}");
        let coloured = forced(arguments);
        assert!(coloured.contains("\x1b["));
        assert_eq!(console::strip_ansi_codes(&coloured), desk.stdout(arguments));
    }
    forced("report r.json -o r.txt");
    assert_eq!(desk.read("r.txt"), desk.stdout("report r.json"));
}

#[test]
fn no_format_passes_on_a_control_character() {
    let hostile = hostile_class();
    let mut worse = hostile.clone();
    worse["submissions"][1]["tests"][0]["verdict"] = json!("WA");
    worse["submissions"][2]["name"] = json!(HOSTILE);
    worse["suite"]["hash"] = json!("other");
    let desk = desk_with(&[("r.json", &hostile), ("worse.json", &worse)]);
    let mut calls = FORMATS.map(|format| format!("r.json --format {format}")).to_vec();
    for name in ["greedy.cpp", "slow.py", "chatty.cpp", "typo.cpp", "unlucky.cpp"] {
        calls.push(format!("r.json --submission {name}"));
    }
    calls.extend(["--baseline r.json worse.json", "r.json worse.json"].map(String::from));
    for call in calls {
        let status = match call.as_str() {
            "--baseline r.json worse.json" => 1,
            "r.json worse.json" => 2,
            _ => 0,
        };
        let outcome = desk.run(&format!("report {call}")).exits(status);
        let said = (outcome.stdout + &outcome.stderr).replace("\r\n", "\n");
        assert!(said.contains("alert(1)"), "{call}");
        assert!(!said.contains(['\0', '\x1b', '\u{9b}', '\r', '\u{202e}', '\u{ffff}']), "{call}");
    }
    assert_eq!(desk.json("report r.json"), hostile);
}

#[test]
fn a_run_with_no_submission_yet_has_a_report_in_every_format() {
    let mut result = some_of_class(&[]);
    result["pending"] = json!(["late.cpp"]);
    let desk = desk_with(&[("r.json", &result)]);
    for format in FORMATS {
        assert!(
            desk.stdout(&format!("report r.json --format {format}")).contains("late.cpp"),
            "{format}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is_one() {
    let desk = desk_with(&[("r.json", &some_of_class(&[0; 300]))]);
    for format in FORMATS {
        let run = |stdout: Stdio| {
            desk.command(&format!("report r.json --format {format}"))
                .stdout(stdout)
                .output()
                .unwrap()
        };
        let (_, unread) = std::io::pipe().unwrap();
        let closed = run(unread.into());
        assert_eq!((closed.status.code(), &closed.stderr[..]), (Some(0), &b""[..]), "{format}");
        let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        assert_eq!(run(full.into()).status.code(), Some(3), "{format}");
    }
}

#[test]
fn csv_has_a_row_for_each_submission() {
    let desk = desk_with(&[]);
    desk.write("r.json", STORED);
    let sheet = desk.stdout("report r.json --format csv");
    assert_eq!(sheet.matches("\r\n").count(), 9);
    insta::assert_snapshot!(sheet.strip_prefix('\u{feff}').unwrap().replace("\r\n", "\n"));
}

#[test]
fn no_cell_is_a_formula_whether_commas_or_semicolons_split_the_row() {
    let mut result = hostile_class();
    for (place, name) in ["+a", "-a", " @a", "a;\"=b"].into_iter().enumerate() {
        result["submissions"][place + 2]["name"] = json!(name);
    }
    let sheet = desk_with(&[("r.json", &result)]).stdout("report r.json --format csv");
    let rows = |delimiter| {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(delimiter).flexible(true).from_reader(sheet.as_bytes());
        reader.into_records().map(Result::unwrap).collect::<Vec<_>>()
    };
    for row in rows(b',').iter().chain(&rows(b';')) {
        assert!(!row.iter().any(|cell| cell.trim().starts_with(['=', '+', '-', '@'])), "{row:?}");
    }
    assert_eq!(rows(b',')[0][1], format!("'{}class/heap.cpp", HOSTILE_SHOWN.replace(";@", ";'@")));
}

#[test]
fn junit_is_well_formed_and_counts_its_cases() {
    let xml = desk_with(&[("r.json", &hostile_class())]).stdout("report r.json --format junit");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let root = document.root_element();
    let suites: Vec<_> = root.children().filter(|node| node.is_element()).collect();
    let tags = [
        ("tests", "testcase"),
        ("failures", "failure"),
        ("errors", "error"),
        ("skipped", "skipped"),
    ];
    let counts = |group: &roxmltree::Node| {
        tags.map(|(attribute, tag)| {
            let count = group.descendants().filter(|node| node.has_tag_name(tag)).count();
            assert_eq!(group.attribute(attribute), Some(count.to_string().as_str()));
            count
        })
    };
    assert_eq!(counts(&root), [45, 7, 2, 18]);
    // A compile error, a judge's error and a pending submission must each show up in CI.
    assert_eq!(
        suites.iter().map(counts).collect::<Vec<_>>(),
        [
            [6, 2, 0, 2],
            [6, 0, 0, 0],
            [6, 1, 0, 0],
            [7, 1, 0, 6],
            [6, 2, 0, 4],
            [6, 1, 0, 0],
            [7, 0, 1, 6],
            [1, 0, 1, 0]
        ]
    );
    assert_eq!(suites[0].attribute("name").unwrap(), format!("{HOSTILE_SHOWN}class/greedy.cpp"));
    let failure = root.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.attribute("type"), Some("WA"));
    assert!(failure.text().unwrap().contains(&format!("got:\n  {HOSTILE_SHOWN}4\n")));
}

#[test]
fn junit_gives_each_failure_its_own_cause_and_each_submission_its_own_class() {
    let desk = Desk::with_samples();
    for (name, body) in [("high.sh", "echo 4"), ("low.sh", "echo 2"), ("crash.sh", "exit 7")] {
        desk.script(&format!("class/ada.l/{name}"), body);
    }
    let xml = desk.run("judge ./class --tests tests --test sample1 --format junit").exits(1).stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let body = |class: &str| {
        let mut cases = document.descendants();
        let case = cases.find(|node| node.attribute("classname") == Some(class)).expect(&xml);
        case.first_element_child().unwrap().text().unwrap()
    };
    let [high, low, crash] =
        ["high", "low", "crash"].map(|name| body(&format!("class.ada_l.{name}_sh")));
    assert!(high.contains("expected 3, got 4\n") && high.contains("can be done in 3"), "{high}");
    assert!(low.contains("clears at most") && !high.contains("clears at most"), "{low}{high}");
    assert!(crash.contains("exited with status 7") && !crash.contains("why:"), "{crash}");
}
