//! The files that one of a task's own programs takes from beside it: headers and modules.
//!
//! They are copied into the build folder, so a program is rebuilt just when one of them changes.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::encoding::normalise;
use super::graders::NamedFile;
use super::identify::MAX_SOURCE_SIZE;
use super::plan::BuildPlan;
use crate::config::language::Syntax;
use crate::store::Boundary;

/// Later files are left for the compiler to miss.
const MAX_FILES: usize = 200;
/// A line with one of these words may name a module.
const IMPORTING: &[&str] = &[
    "import",
    "from",
    "require",
    "require_relative",
    "require_once",
    "include",
    "load",
    "use",
    "uses",
    "mod",
];

impl BuildPlan {
    /// Adds what the source at `path` includes. Headers are also looked for in `root`; a
    /// package's are taken from inside its `boundary` alone.
    pub fn with_includes(mut self, path: &Path, root: &Path, boundary: Option<&Boundary>) -> Self {
        let root = boundary.map_or(root, |boundary| &boundary.folder);
        if self.language.syntax == Some(Syntax::C) {
            let mut headers = Headers { root, boundary, names: HashMap::new(), files: Vec::new() };
            self.files[0].1 = headers.redirect(&self.files[0].1, path);
            self.files.extend(headers.files);
        } else {
            self.add_modules(path, boundary);
        }
        self
    }

    /// Takes each source beside `path` that is mentioned in an import, and so on in turn.
    fn add_modules(&mut self, path: &Path, boundary: Option<&Boundary>) {
        let listing = fs::read_dir(path.with_file_name(".")).into_iter().flatten().flatten();
        let names = listing.filter_map(|entry| entry.file_name().into_string().ok());
        let is_other = |name: &String| path.file_name() != Some(name.as_ref());
        let mut names: Vec<_> =
            names.filter(|name| self.is_source(name) && is_other(name)).collect();
        names.retain(|name| self.files.iter().all(|(taken, _)| taken != name));
        names.sort();
        let mut pending = vec![self.files[0].1.clone()];
        while let Some(source) = pending.pop().filter(|_| self.files.len() < MAX_FILES) {
            let source = String::from_utf8_lossy(&source).into_owned();
            // Java needs no import for a class of the same package.
            let is_import = |line: &&str| {
                self.language.syntax == Some(Syntax::Java)
                    || words(line).any(|word| IMPORTING.contains(&word))
            };
            let mentioned: Vec<_> = source.lines().filter(is_import).flat_map(words).collect();
            let is_mentioned = |name: &mut String| {
                name.split('.').next().is_some_and(|stem| mentioned.contains(&stem))
            };
            for name in names.extract_if(.., is_mentioned).collect::<Vec<_>>() {
                if let Some(content) =
                    read(&path.with_file_name(&name), self.language.bom, boundary)
                {
                    pending.push(content.clone());
                    self.files.push((name, content));
                }
            }
        }
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_')
}

/// The headers found so far. All go into one folder, under names that hide no system header.
struct Headers<'a> {
    root: &'a Path,
    boundary: Option<&'a Boundary>,
    names: HashMap<PathBuf, String>,
    files: Vec<NamedFile>,
}

impl Headers<'_> {
    /// The `source` of the file at `path`, with each `#include` of a header of the task's pointing
    /// at its copy.
    fn redirect(&mut self, source: &[u8], path: &Path) -> Vec<u8> {
        let mut text = Vec::new();
        for line in source.split_inclusive(|&byte| byte == b'\n') {
            let directive = str::from_utf8(line).ok().and_then(included);
            match directive.and_then(|(name, rest)| Some((self.copy(name, path)?, rest))) {
                Some((copy, rest)) => text.extend(format!("#include \"{copy}\"{rest}").bytes()),
                None => text.extend(line),
            }
        }
        text
    }

    fn copy(&mut self, name: &str, includer: &Path) -> Option<String> {
        let places =
            [includer.with_file_name("."), self.root.into()].map(|folder| folder.join(name));
        let path =
            places.into_iter().find(|path| path.is_file() && !Path::new(name).is_absolute())?;
        let real = path.canonicalize().ok()?;
        if let Some(copy) = self.names.get(&real) {
            return Some(copy.clone());
        }
        let content = read(&path, false, self.boundary).filter(|_| self.names.len() < MAX_FILES)?;
        // A compiled program beside the source may well be called `map` or `random`.
        if content.contains(&0) {
            return None;
        }
        let copy = format!("{}-{}", self.names.len() + 1, path.file_name()?.to_str()?);
        self.names.insert(real, copy.clone());
        let content = self.redirect(&content, &path);
        self.files.push((copy.clone(), content));
        Some(copy)
    }
}

/// For an `#include` line: the header's name, and what follows it.
pub fn included(line: &str) -> Option<(&str, &str)> {
    let operand = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    let operand = operand.trim_start();
    match operand.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"'),
        // The standard C++ headers have no extension, and are never the task's.
        None => operand.strip_prefix('<')?.split_once('>').filter(|(name, _)| name.contains('.')),
    }
}

fn read(path: &Path, bom: bool, boundary: Option<&Boundary>) -> Option<Vec<u8>> {
    if boundary.is_some_and(|boundary| !boundary.holds(path)) {
        return None;
    }
    path.metadata()
        .ok()
        .filter(|about| about.is_file() && about.len() <= MAX_SOURCE_SIZE.bytes())?;
    Some(normalise(&fs::read(path).ok()?, bom))
}
