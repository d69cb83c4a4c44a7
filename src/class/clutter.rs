//! What lies in a hand-in without being a solution.
//!
//! Some things are certainly not one. Others are only in *doubt*: a `gen.py` is passed over beside a
//! `robots.py`, but is judged if the student has nothing else.

use std::path::Path;

use super::naming::words;
use crate::language::{self, Graders, MAX_SOURCE_SIZE, NamedFile};
use crate::task::Task;
use crate::text::names::is_leftover;
use crate::text::{decode, with_plain_lines};

pub const HIDDEN: &str = "it is hidden";
pub const LEFTOVER: &str = "an editor or a compiler left it";
const ENVIRONMENT: &str = "it is part of an environment";
const BUILD: &str = "a build made it";
const TOOL: &str = "its name is that of a generator, a test or another tool";

/// The first or the last word of a tool's name.
#[rustfmt::skip]
const TOOLS: &[&str] = &[
    "gen", "generate", "generator", "grader", "stub", "checker", "validator", "interactor",
    "stress", "tester", "conftest", "setup", "init", "assemblyinfo",
];
/// The same for a script in no language of the table. A source may well be called `test.cpp`.
const SCRIPTS: &[&str] =
    &["run", "build", "compile", "make", "configure", "test", "check", "gradlew", "mvnw"];

/// Why a folder is not even looked into. `holder` is the name of the one above it, and `has` tells
/// what else that holds.
///
/// An environment or a build is often made in the very folder that the solution lies in, so only
/// the folders that the tool itself has made are left out.
pub fn folder(name: &str, holder: &str, has: impl Fn(&str) -> bool) -> Option<&'static str> {
    let is_environment = matches!(holder, "venv") || has("pyvenv.cfg") || has("conda-meta");
    match &*name.to_ascii_lowercase() {
        "__macosx" | "__pycache__" => Some(LEFTOVER),
        "node_modules" | "site-packages" | "dist-packages" => Some(ENVIRONMENT),
        "bin" | "scripts" | "lib" | "lib64" | "libs" | "library" | "dlls" | "include" | "share"
        | "etc" | "tools" | "conda-meta"
            if is_environment =>
        {
            Some(ENVIRONMENT)
        }
        "cmakefiles" => Some(BUILD),
        "_deps" if has("CMakeCache.txt") => Some(BUILD),
        name if name.ends_with(".dsym") => Some(BUILD),
        _ => None,
    }
}

/// The doubt that a folder inside a student's own casts on the programs in it.
pub fn doubt_of_folder(name: &str) -> Option<&'static str> {
    match &*name.to_ascii_lowercase() {
        "venv" | "env" | "virtualenv" => Some(ENVIRONMENT),
        "build" | "target" | "obj" | "dist" => Some(BUILD),
        name if name.starts_with("cmake-build-") => Some(BUILD),
        "tests" | "generators" => Some("it lies among tests"),
        name if is_leftover(name) => Some("it lies in a backup"),
        _ => None,
    }
}

/// The doubt that a program's own name casts on it.
pub fn doubt_of_file(name: &str, is_source: bool, task: &Task) -> Option<&'static str> {
    let words = words(name.split('.').next().unwrap_or_default());
    let ends = [words.first(), words.last()].into_iter().flatten();
    let has = |list: &[&str]| ends.clone().any(|word| list.contains(&word.as_str()));
    let is_unit_test = has(&["test", "tests"]) && words.contains(&task.name);
    if matches!(name, "a.out" | "a.exe") {
        Some(LEFTOVER)
    } else if is_named_like_a_grader(name, task) {
        Some("the task's grader has this name")
    } else if words == self::words(&task.name) {
        None
    } else if has(TOOLS) || is_unit_test || !is_source && has(SCRIPTS) || name == "build.rs" {
        Some(TOOL)
    } else {
        None
    }
}

/// Whether a name is nothing but a tool's or a build product's, and so is no student's.
pub fn is_only_a_tool(name: &str) -> bool {
    let is_known = |word: &String| TOOLS.contains(&&**word) || SCRIPTS.contains(&&**word);
    matches!(name, "a.out" | "a.exe")
        || words(name.split('.').next().unwrap_or_default()).iter().all(is_known)
}

/// Whether the source at `path`, which its student called `name`, was handed out with the task.
pub fn is_handed_out(name: &str, path: &Path, task: &Task) -> bool {
    let files: Vec<&NamedFile> = match &task.graders {
        Graders::None | Graders::Optional(_) => Vec::new(),
        Graders::Files(graders) => graders.files.iter().collect(),
        Graders::Included(by_language) => by_language.values().flatten().collect(),
    };
    let is_small = || path.metadata().is_ok_and(|about| about.len() <= MAX_SOURCE_SIZE.bytes());
    let read = || is_small().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
    match &task.graders {
        // The contest's own grader is not at hand to compare with.
        Graders::Optional(function) if name.to_lowercase().starts_with("grader.") => {
            let text = decode(&read()).into_owned();
            !language::scan_c(&text, &[], Some(&function.signature)).defines_function
        }
        _ => {
            let mut namesakes = files.into_iter().filter(|(own, _)| own == name);
            namesakes.any(|(_, own)| with_plain_lines(own.clone()) == with_plain_lines(read()))
        }
    }
}

/// Whether the task has a grader of this name, which a student may have changed.
fn is_named_like_a_grader(name: &str, task: &Task) -> bool {
    let Graders::Files(graders) = &task.graders else { return false };
    name.split('.').next() != Some(&graders.module) && graders.files.iter().any(|it| it.0 == name)
}
