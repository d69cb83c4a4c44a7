//! The `[task]` table, as it is written. docs/tasks.md describes each key.

use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use toml::Spanned;

use super::formula::is_name;
use super::language::FileName;
use crate::text::names::is_plain;

/// The most processes that a contestant may have in a dialogue.
pub const MAX_PROCESSES: usize = 16;
pub const MAX_NAME_LENGTH: usize = 60;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TaskTable {
    pub name: Name,
    pub reference: Option<Spanned<PathBuf>>,
    pub validator: Option<Spanned<PathBuf>>,
    #[serde(default)]
    pub variables: Vec<Spanned<Variable>>,
    pub checker: Option<Spanned<CheckerTable>>,
    pub interactor: Option<Spanned<InteractorTable>>,
    pub graders: Option<Spanned<PathBuf>>,
    pub input: Option<FileName>,
    pub output: Option<Spanned<FileName>>,
    pub statement: Option<Spanned<PathBuf>>,
}

/// How a checker or an interactor is called, and how it gives its verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    Cms,
    Testlib,
    Kattis,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cms => "cms",
            Self::Testlib => "testlib",
            Self::Kattis => "kattis",
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Keys")]
pub enum CheckerTable {
    Tolerance(f64),
    Program(PathBuf, Protocol),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Keys")]
pub struct InteractorTable {
    pub program: PathBuf,
    pub protocol: Protocol,
    pub processes: usize,
    pub fifos: bool,
    /// Whether no setting says which of its two FIFOs it writes to, so that a trial run has to.
    pub has_unknown_fifo_order: bool,
}

/// Becomes part of file names, and of other judges' settings.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(pub String);

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Variable(pub String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if !is_plain(&name) || name.len() > MAX_NAME_LENGTH {
            return Err(format!(
                "a task's name is up to {MAX_NAME_LENGTH} ASCII letters, digits, - and _, like \"max-sum\""
            ));
        }
        Ok(Self(name))
    }
}

impl TryFrom<String> for Variable {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if !is_name(&name) {
            return Err(format!(
                "{name:?} is not a name like \"N\"; give each variable a string of its own"
            ));
        }
        Ok(Self(name))
    }
}

/// The keys of `checker` and `interactor`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, remote = "Self")]
struct Keys {
    program: Option<PathBuf>,
    protocol: Option<Protocol>,
    tolerance: Option<f64>,
    processes: Option<usize>,
    fifos: Option<bool>,
}

/// Written out to give a bare path the error that it deserves.
impl<'de> Deserialize<'de> for Keys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Table;
        impl<'de> Visitor<'de> for Table {
            type Value = Keys;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a table like { program = \"checker.cpp\", protocol = \"testlib\" }")
            }

            fn visit_str<E: de::Error>(self, path: &str) -> Result<Keys, E> {
                Err(E::custom(format!(
                    "write {{ program = {path:?}, protocol = ... }}, {PROTOCOLS}"
                )))
            }

            fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<Keys, M::Error> {
                Keys::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Table)
    }
}

const PROTOCOLS: &str = "where the protocol is \"cms\", \"testlib\" or \"kattis\"";

impl Keys {
    fn program(self) -> Result<(PathBuf, Protocol), String> {
        let missing = || format!("this needs both `program` and `protocol`, {PROTOCOLS}");
        self.program.zip(self.protocol).ok_or_else(missing)
    }
}

impl TryFrom<Keys> for CheckerTable {
    type Error = String;

    fn try_from(keys: Keys) -> Result<Self, String> {
        if keys.processes.is_some() || keys.fifos.is_some() {
            return Err("`processes` and `fifos` are for an interactor".into());
        }
        match keys.tolerance {
            None => keys.program().map(|(program, protocol)| Self::Program(program, protocol)),
            Some(_) if keys.program.is_some() || keys.protocol.is_some() => {
                Err("a checker is either a `program` or a `tolerance`".into())
            }
            Some(tolerance @ 0.0..1.0) => Ok(Self::Tolerance(tolerance)),
            Some(_) => Err("a tolerance is at least 0 and below 1, like 1e-6".into()),
        }
    }
}

impl TryFrom<Keys> for InteractorTable {
    type Error = String;

    fn try_from(keys: Keys) -> Result<Self, String> {
        if keys.tolerance.is_some() {
            return Err("`tolerance` is for a checker".into());
        }
        let (processes, fifos) = (keys.processes.unwrap_or(1), keys.fifos.unwrap_or(false));
        let (program, protocol) = keys.program()?;
        if !(1..=MAX_PROCESSES).contains(&processes) {
            return Err(format!("`processes` is from 1 to {MAX_PROCESSES}"));
        }
        if processes > 1 && protocol != Protocol::Cms {
            return Err(
                "only an interactor with the cms protocol can talk to several processes".into()
            );
        }
        Ok(Self { program, protocol, processes, fifos, has_unknown_fifo_order: false })
    }
}
