//! `robojudge report`, on variations of a stored result.

mod baseline;
mod browser;
mod formats;
mod loading;
mod merging;

use std::fs;

use serde_json::{Value, json};

use crate::support::{Desk, Outcome, skip};

/// A result with every field and every verdict of format 1. It stands for the files that users
/// keep, so it is never regenerated.
const STORED: &str = include_str!("fixtures/format-1.json");

/// Text that is markup, a formula or a command to one reader or another.
const HOSTILE: &str = "=1+1;@A1,\"'><script>alert(1)</script><img src=x>]]>&amp;{{7*7}}\0\x1b[2J\u{9b}\r\u{202e}\u{ffff}é";
/// The same as a report shows it.
const HOSTILE_SHOWN: &str = r#"=1+1;@A1,"'><script>alert(1)</script><img src=x>]]>&amp;{{7*7}}\u{0}\u{1b}[2J\u{9b}\r\u{202e}\u{ffff}é"#;

/// The stored result as a finished run on one machine.
fn class() -> Value {
    let mut result: Value = serde_json::from_str(STORED).unwrap();
    result.as_object_mut().unwrap().retain(|key, _| key != "shard" && key != "pending");
    result
}

/// [`class`] with only the submissions at these places, and their exhibits.
fn some_of_class(places: &[usize]) -> Value {
    let mut result = class();
    result["submissions"] = places.iter().map(|&at| result["submissions"][at].clone()).collect();
    let submissions = result["submissions"].as_array().unwrap().iter();
    let tests = submissions.flat_map(|submission| submission["tests"].as_array().unwrap());
    let shown = tests.filter(|test| test["evidence"].is_object());
    let shown: Vec<_> = shown.map(|test| test["name"].clone()).collect();
    result["exhibits"].as_object_mut().unwrap().retain(|name, _| shown.contains(&json!(name)));
    result
}

/// [`class`] with [`HOSTILE`] in front of every text in it.
fn hostile_class() -> Value {
    fn spoil(value: &mut Value) {
        match value {
            Value::String(text) if !text.is_empty() => text.insert_str(0, HOSTILE),
            Value::Array(items) => items.iter_mut().for_each(spoil),
            Value::Object(fields) => {
                let texts = fields.iter_mut().filter(|(key, _)| *key != "verdict");
                texts.for_each(|(_, field)| spoil(field));
            }
            _ => {}
        }
    }
    let mut result = class();
    result["pending"] = json!(["late.cpp"]);
    spoil(&mut result);
    let exhibits = result["exhibits"].as_object().unwrap().clone().into_iter();
    result["exhibits"] = exhibits.map(|(name, each)| (format!("{HOSTILE}{name}"), each)).collect();
    result
}

fn desk_with(files: &[(&str, &Value)]) -> Desk {
    let desk = Desk::new();
    files.iter().for_each(|(name, result)| desk.write(name, result.to_string()));
    desk
}
