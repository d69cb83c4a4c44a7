//! One recipe file as it is written. docs/configuration.md describes each key.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use toml::Spanned;

use super::Round;
use crate::task::robots::Family;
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

/// What stands under one name in `[tests]`.
pub struct Line {
    pub source: Written,
    /// Makes so many tests, `NAME-1` and on.
    pub count: Option<u32>,
}

pub enum Written {
    Family(Family),
    File(PathBuf),
    Program(Vec<String>),
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Key {
    Mixed,
    Pattern,
    Planted,
    Random,
    File,
    Program,
    Count,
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
            "a kind of test after the name, like NAME.file = \"x.in\" or NAME.planted = { ... }",
        )
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Line, M::Error> {
        let (mut sources, mut count) = (Vec::new(), None);
        while let Some(key) = map.next_key()? {
            sources.push(match key {
                Key::Mixed => Written::Family(Family::Mixed(map.next_value()?)),
                Key::Pattern => Written::Family(Family::Pattern(map.next_value()?)),
                Key::Planted => Written::Family(Family::Planted(map.next_value()?)),
                Key::Random => Written::Family(Family::Random(map.next_value()?)),
                Key::File => Written::File(map.next_value()?),
                Key::Program => Written::Program(map.next_value()?),
                Key::Count => {
                    count = Some(map.next_value()?);
                    continue;
                }
            });
        }
        let (Some(source), true) = (sources.pop(), sources.is_empty()) else {
            let cause =
                "a test needs exactly one of mixed, pattern, planted, random, file and program";
            return Err(de::Error::custom(cause));
        };
        match (count, source) {
            (Some(count), _) if !(1..=MAX_COUNT).contains(&count) => {
                Err(de::Error::custom(format!("count must be from 1 to {}", grouped(MAX_COUNT))))
            }
            (Some(_), Written::File(_)) => {
                Err(de::Error::custom("a file is the same with every seed, so it takes no count"))
            }
            (count, source) => Ok(Line { source, count }),
        }
    }
}
