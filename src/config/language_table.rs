//! The `[languages]` table as a whole: what each language inherits, and what must hold among them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Table, Value};

use super::language::{EXECUTABLE, Extension, Language};
use crate::error::{Error, Result};
use crate::text::{self, file as text_file};

/// The keys that say which sources a language is for, and so are not inherited.
const OWN_KEYS: [&str; 3] = ["extensions", "takes", "fallback"];

/// Takes out of a user's settings the values that they have from an earlier release's `init`.
pub fn drop_superseded(settings: &mut Table) -> Result<()> {
    let Some(Value::Table(languages)) = settings.get_mut("languages") else { return Ok(()) };
    let superseded: BTreeMap<String, Vec<Table>> =
        text_file::parse_toml(include_str!("superseded.toml"), Path::new("superseded.toml"))?;
    for (name, releases) in superseded {
        if let Some(Value::Table(own)) = languages.get_mut(&name) {
            own.retain(|key, value| !releases.iter().any(|old| old.get(key) == Some(&*value)));
        }
    }
    Ok(())
}

/// Completes each language from the one that it is `like`, and checks them against each other.
/// `source` is the user's file, in which a mistake gets the line of its table.
pub fn settle(merged: &mut Table, source: &str, file: &Path) -> Result<()> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Written {
        languages: BTreeMap<Spanned<String>, IgnoredAny>,
    }
    let written = text_file::parse_toml::<Written>(source, file)?.languages;
    let mistake = |names: &[&String], cause: String| {
        let tables = written.keys().filter(|key| names.contains(&key.as_ref()));
        let line =
            text_file::line_at(source, tables.map(|key| key.span().start).max().unwrap_or(0));
        Error::in_file(file, format!("line {line}: {cause}"))
    };
    let Some(Value::Table(tables)) = merged.get_mut("languages") else { return Ok(()) };
    let originals = tables.clone();
    let mut owners = BTreeMap::new();
    for (name, table) in tables.iter_mut() {
        let wrong = |cause: &str| mistake(&[name], format!("the language {name} {cause}"));
        inherit(table, &originals).map_err(|cause| wrong(&cause))?;
        let language: Language =
            table.clone().try_into().map_err(|cause| wrong(&format!("is unusable: {cause}")))?;
        if name == EXECUTABLE {
            return Err(wrong("needs another name: that one stands for ready-made programs"));
        }
        if language.compile.is_empty() && language.run.is_none() {
            return Err(match meant(name, &originals)[..] {
                [] => wrong("needs `compile` or `run`"),
                ref names => mistake(
                    &[name],
                    format!(
                        "there is no language {name}; did you mean {}? A new one needs `compile` or `run`",
                        names.join(" or ")
                    ),
                ),
            });
        }
        if language.uses("standard") && language.standards.is_empty() {
            return Err(wrong("has {standard} in a command, and so needs `standards`"));
        }
        if let Some(other) = language.fallback.filter(|other| !originals.contains_key(other)) {
            return Err(wrong(&format!("falls back on `{other}`, which is no language")));
        }
        for Extension(extension) in language.extensions {
            if let Some(rival) = owners.insert(extension.clone(), name).filter(|&old| old != name) {
                let cause = format!(
                    "both {rival} and {name} claim .{extension}; take it out of one's `extensions`"
                );
                return Err(mistake(&[rival, name], cause));
            }
        }
    }
    Ok(())
}

/// The languages that a `name` which is none may stand for.
fn meant<'a>(name: &str, all: &'a Table) -> Vec<&'a str> {
    let plain = name.to_lowercase().replace('#', "sharp");
    let others: Vec<_> = all.keys().map(String::as_str).filter(|other| *other != name).collect();
    let is_meant = |other: &&str| {
        let extensions = all[*other].get("extensions").and_then(Value::as_array);
        let unversioned =
            |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        unversioned(other) == unversioned(&plain)
            || extensions.is_some_and(|all| all.contains(&plain.as_str().into()))
    };
    let found: Vec<_> = others.iter().copied().filter(is_meant).collect();
    if found.is_empty() { Vec::from_iter(text::nearest(&plain, &others)) } else { found }
}

fn inherit(heir: &mut Value, all: &Table) -> Result<(), String> {
    let Value::Table(heir) = heir else { return Ok(()) };
    let mut like = heir.get("like").cloned();
    for _ in 0..=all.len() {
        let Some(Value::String(name)) = like else { return Ok(()) };
        let Some(Value::Table(lender)) = all.get(&name) else {
            return Err(format!("is like `{name}`, which is no language"));
        };
        // Compilers go by the extension, so a source gets the one that its commands expect.
        let command = if lender.contains_key("compile") { "compile" } else { "run" };
        let names_itself = first_extension(heir).is_some() && heir.contains_key(command);
        for (key, value) in lender.iter().filter(|(key, _)| !OWN_KEYS.contains(&key.as_str())) {
            heir.entry(key).or_insert_with(|| value.clone());
        }
        if let Some(Extension(extension)) = first_extension(lender).filter(|_| !names_itself) {
            heir.entry("file").or_insert(format!("submission.{extension}").into());
        }
        like = lender.get("like").cloned();
    }
    Err("is `like` languages that lead in a circle".into())
}

fn first_extension(language: &Table) -> Option<Extension> {
    language.get("extensions")?.get(0)?.clone().try_into().ok()
}
