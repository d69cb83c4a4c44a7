//! One recipe file as it is written. docs/configuration.md describes each key.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use toml::{Spanned, Value};

use crate::error::Result;
use crate::input::Family;
use crate::task::Round;
use crate::text::file as text_file;
use crate::text::units::grouped;

/// The most tests that one line may make.
const MAX_COUNT: u32 = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecipeFile {
    pub subtask: Option<Spanned<u32>>,
    #[serde(default)]
    pub optional: bool,
    /// Whether it is only an addition, and so no reason to leave out the built-in recipes.
    #[serde(default)]
    pub extra: bool,
    #[serde(default)]
    pub round: Round,
    #[serde(default)]
    pub tests: BTreeMap<Spanned<String>, Line>,
}

/// The keys that hold for a whole recipe.
const SETTINGS: [&str; 4] = ["subtask", "optional", "extra", "round"];
const SETTINGS_HOME: &str = "at the top of the recipe, above [tests]";

impl RecipeFile {
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Loose {
            tests: BTreeMap<Spanned<String>, Value>,
        }
        text_file::parse_toml_with_hints(text, path, &[(&SETTINGS, SETTINGS_HOME)]).map_err(
            |error| {
                let tests = toml::from_str::<Loose>(text).into_iter().flat_map(|loose| loose.tests);
                let slip = |(name, value): (Spanned<String>, Value)| {
                    let cause = match (name.as_ref(), value) {
                        (_, Value::Table(_)) => return None,
                        (name, value @ Value::String(_)) => {
                            format!("to take a file, write {name}.file = {value}")
                        }
                        (name, value @ Value::Array(_)) => {
                            format!("to run a program, write {name}.program = {value}")
                        }
                        (name, _) if SETTINGS.contains(&name.as_str()) => {
                            format!("`{name}` is in the wrong place; it belongs {SETTINGS_HOME}")
                        }
                        _ => return None,
                    };
                    Some(text_file::at_line(text, path, name.span().start, cause))
                };
                tests.filter_map(slip).next().unwrap_or(error).into()
            },
        )
    }
}

/// What stands under one name in `[tests]`.
pub struct Line {
    pub source: Written,
    /// Makes so many tests, `NAME-1` and on.
    pub count: Option<u32>,
    /// The listed test whose subtasks, validators and checker arguments its tests take over.
    pub like: Option<String>,
}

pub enum Written {
    Family(Family),
    File(PathBuf),
    Program(Vec<String>),
    /// Constraints on top of those of the task's `[input]`.
    Described(Vec<String>),
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
enum Key {
    Family(String),
    File,
    Program,
    Described,
    Count,
    Like,
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        match key.as_str() {
            "file" => Ok(Self::File),
            "program" => Ok(Self::Program),
            "described" => Ok(Self::Described),
            "count" => Ok(Self::Count),
            "like" => Ok(Self::Like),
            _ => Family::NAMES
                .into_iter()
                .find(|name| *name == key)
                .map(|name| Self::Family(name.into()))
                .ok_or_else(|| {
                    format!("unknown variant `{key}`, expected `count` or one of {}", kinds())
                }),
        }
    }
}

/// A whole number needs no quotes.
fn command(written: Value) -> Result<Vec<String>, &'static str> {
    let word = |word| match word {
        Value::String(word) => Ok(word),
        Value::Integer(number) => Ok(number.to_string()),
        _ => Err("put this argument of the program in quotes"),
    };
    match written {
        Value::Array(words) => words.into_iter().map(word).collect(),
        _ => Err("give the program and its arguments as a list, like [\"gen.py\", \"10\"]"),
    }
}

fn kinds() -> String {
    format!(
        "`program`, `file`, `described` and the built-in task's `{}`",
        Family::NAMES.join("`, `")
    )
}

impl<'de> Deserialize<'de> for Line {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(LineVisitor)
    }
}

/// Written out, because serde cannot derive "exactly one of these keys, and perhaps that one".
struct LineVisitor;

impl<'de> Visitor<'de> for LineVisitor {
    type Value = Line;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(
            "a kind of test after the name, like NAME.file = \"x.in\" or NAME.program = [\"gen.py\"]",
        )
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Line, M::Error> {
        let (mut sources, mut count, mut like) = (Vec::new(), None, None);
        while let Some(key) = map.next_key()? {
            sources.push(match key {
                Key::Family(name) => Written::Family(Family::read(&name, &mut map)?),
                Key::File => Written::File(map.next_value()?),
                Key::Program => {
                    Written::Program(command(map.next_value()?).map_err(de::Error::custom)?)
                }
                Key::Described => Written::Described(map.next_value()?),
                Key::Count => {
                    count = Some(map.next_value()?);
                    continue;
                }
                Key::Like => {
                    like = Some(map.next_value()?);
                    continue;
                }
            });
        }
        let (Some(source), true) = (sources.pop(), sources.is_empty()) else {
            return Err(de::Error::custom(format!("a test needs exactly one of {}", kinds())));
        };
        match (count, source) {
            (Some(count), _) if !(1..=MAX_COUNT).contains(&count) => {
                Err(de::Error::custom(format!("count must be from 1 to {}", grouped(MAX_COUNT))))
            }
            (Some(_), Written::File(_)) => {
                Err(de::Error::custom("a file is the same with every seed, so it takes no count"))
            }
            (count, source) => Ok(Line { source, count, like }),
        }
    }
}
