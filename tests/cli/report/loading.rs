use super::*;

#[test]
fn a_stored_result_of_format_1_opens_whole() {
    fn assert_holds(read: &Value, stored: &Value, place: &str) {
        match stored {
            Value::Object(fields) => {
                for (key, field) in fields {
                    assert_holds(&read[key], field, &format!("{place}.{key}"));
                }
            }
            Value::Array(items) => {
                assert_eq!(read.as_array().map(Vec::len), Some(items.len()), "{place}");
                for (at, item) in items.iter().enumerate() {
                    assert_holds(&read[at], item, &format!("{place}[{at}]"));
                }
            }
            _ => assert_eq!(read, stored, "{place}"),
        }
    }
    let desk = desk_with(&[]);
    desk.write("old.json", STORED);
    assert_holds(&desk.json("report old.json"), &serde_json::from_str(STORED).unwrap(), "");
}

#[test]
fn a_result_with_only_the_required_fields_opens_in_every_format() {
    let minimal = json!({ "format": 1, "seed": 2013,
        "limits": { "time_ms": 4000, "memory_kib": 262144 },
        "submissions": [{ "name": "greedy.cpp", "score": 14, "max_score": 100,
            "subtasks": [{ "id": 1, "score": 14, "max_score": 14, "verdict": "AC" }],
            "tests": [{ "name": "pair-tie", "subtasks": [1, 3, 4, 5], "verdict": "AC",
                "time_ms": 0.9, "wall_ms": 1.3, "memory_kib": 1400, "detail": "" }] }] });
    let desk = desk_with(&[("r.json", &minimal)]);
    for format in ["text", "json", "csv", "junit", "html"] {
        assert!(desk.stdout(&format!("report r.json --format {format}")).contains("greedy.cpp"));
    }
    let text = desk.stdout("report r.json");
    assert!(text.contains("Only one test was judged, pair-tie"), "{text}");
    assert!(!text.contains("no sandbox"), "the result does not say so: {text}");
}

#[test]
fn a_result_opens_as_windows_saves_it() {
    let text = STORED.replace("greedy", "grëedy").replace('\n', "\r\n");
    let desk = desk_with(&[]);
    desk.write("plain.json", &text);
    let plain = desk.json("report plain.json");
    assert_eq!(plain["submissions"][0]["name"], "class/grëedy.cpp");
    for text in [format!("\u{feff}{text}"), text] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            desk.write("saved.json", bytes);
            assert_eq!(desk.json("report saved.json"), plain);
        }
    }
}

#[test]
fn a_file_that_is_no_result_is_refused_with_its_cause() {
    let desk = desk_with(&[]);
    for (content, message) in [
        ("", "r.json: the file is empty"),
        (&STORED[..STORED.len() / 2], "the file was cut short"),
        ("rank,submission\n", "r.json: line 1, column 1: not JSON"),
        (r#"{"name": "left-pad"}"#, "not a result of robojudge (missing field `format`)"),
        (r#"{"limits": [], "format": 2}"#, "has format 2"),
        (&STORED.replace(r#""format": 1"#, r#""format": 2"#), "use a newer robojudge"),
        (&STORED.replace(r#""OLE""#, r#""PE""#), r#""PE" is not a verdict"#),
    ] {
        desk.write("r.json", content);
        desk.refuses("report r.json", message);
    }
    desk.write("r.json", b"{\"version\": \"caf\xe9\"}");
    desk.refuses("report r.json", "not valid UTF-8");
    desk.refuses("report absent.json", "absent.json: No such file");
    desk.refuses("report .", ".: Is a directory");
}

#[test]
fn a_journal_gives_its_latest_run_as_far_as_it_got() {
    let mut under_other_limits = some_of_class(&[2]);
    under_other_limits["limits"]["time_ms"] = json!(1000);
    let mut start = some_of_class(&[]);
    start["pending"] = json!(["class/greedy.cpp", "class/heap.cpp", "class/slow.py"]);
    let mut superseded = some_of_class(&[4]);
    superseded["submissions"][0]["name"] = json!("class/heap.cpp");
    let torn = some_of_class(&[2]).to_string();
    let torn = &torn[..torn.len() - 1];
    let (greedy, heap) = (some_of_class(&[0]), some_of_class(&[1]));

    let desk = desk_with(&[]);
    let lines = format!("{under_other_limits}\n{start}\n{superseded}\n{torn}\n{heap}\n{greedy}\n");
    desk.write("r.journal", [lines.as_bytes(), torn.as_bytes(), b"\xc3"].concat());
    let mut expected = some_of_class(&[0, 1]);
    expected["pending"] = json!(["class/slow.py"]);
    assert_eq!(desk.json("report r.journal"), expected);

    desk.write("r.journal", torn);
    desk.refuses("report r.journal", "no whole line");
    desk.write("r.journal", format!("{heap}\n{{\"format\": 2}}\n"));
    desk.refuses("report r.journal", "has format 2");
}

#[test]
fn a_report_never_takes_the_place_of_its_input() {
    let desk = desk_with(&[("r.json", &class()), ("old.json", &class()), ("r.journal", &class())]);
    std::os::unix::fs::symlink("r.json", desk.path("link.html")).unwrap();
    for arguments in [
        "r.json -o ./r.json --format html",
        "r.json -o link.html",
        "r.json -o r.json --submission heap.cpp",
        "r.json --baseline old.json -o old.json --format text",
        "r.journal -o r.journal --format json",
    ] {
        desk.refuses(&format!("report {arguments}"), "would overwrite");
    }
    for name in ["r.json", "old.json", "r.journal"] {
        assert_eq!(desk.read(name), class().to_string());
    }
    desk.stdout("report r.json -o r.json");
    assert_eq!(desk.json("report r.json"), class());
}

#[test]
fn a_huge_file_that_is_no_journal_is_refused_unread_and_a_long_true_one_opens() {
    let desk = desk_with(&[]);
    let line = some_of_class(&[0]).to_string();
    for (start, place) in [
        (String::new(), "line 1"),
        (r#"{"format": 1, "version": ""#.to_owned() + &"x".repeat(2 << 20), "line 1"),
        (format!("{line}\n{}", "{\"level\": \"info\"}\n".repeat(20_000)), "line 2"),
    ] {
        // A terabyte that takes no room, and that no test could read to its end.
        desk.write("r.journal", start);
        let file = fs::File::options().write(true).open(desk.path("r.journal")).unwrap();
        file.set_len(1 << 40).unwrap();
        desk.refuses("report r.journal", &format!("r.journal: {place}: not a journal"));
    }

    let mut long = some_of_class(&[1; 2000]);
    for (place, submission) in long["submissions"].as_array_mut().unwrap().iter_mut().enumerate() {
        submission["name"] = json!(place.to_string());
    }
    let long = long.to_string();
    assert!(long.len() > 2_000_000);
    let zeros = "\0".repeat(3 << 20);
    desk.write("r.journal", format!("{}\n{zeros}\n{long}", &long[..long.len() - 9]));
    assert_eq!(desk.json("report r.journal")["submissions"].as_array().unwrap().len(), 2000);
}
