//! When a program cannot be linked statically, and what is done instead.
//!
//! In a static link, the program's globals share their names with the libraries' functions. After
//! `int read;`, the C++ library's call of `read` jumps into that variable, and `int free;` does
//! not link at all. Such a program is linked again, dynamically and with its names hidden from
//! the libraries. That changes nothing in the code that the compiler makes of it.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use super::toolchain::Toolchain;
use crate::config::Language;
use crate::config::language::Syntax;

const STATIC: &str = "-static";
const MAP_FILE: &str = "robojudge.map";
/// What linkers say when a static library is not installed, when a name is defined twice, and
/// when they cannot write the table.
const OBSTACLES: &[&str] = &[
    "cannot find -l",
    "unable to find library -l",
    "multiple definition of",
    "duplicate symbol",
    "--cref",
];

/// Says whether a command links statically. For C and C++, it is then made to write the table
/// that [`must_be_dynamic`] reads.
pub fn ask_for_map(argv: &mut Vec<OsString>, language: &Language) -> bool {
    let is_static = argv.iter().any(|word| word == STATIC);
    if is_static && language.syntax == Some(Syntax::C) {
        argv.push(format!("-Wl,--cref,-Map={MAP_FILE}").into());
    }
    is_static
}

/// After a static link in `folder`, of which the compiler has `said` this.
pub fn must_be_dynamic(folder: &Path, said: &str) -> bool {
    let path = folder.join(MAP_FILE);
    let is_file = fs::symlink_metadata(&path).is_ok_and(|about| about.is_file());
    let map = is_file.then(|| fs::read(&path).ok()).flatten().unwrap_or_default();
    let _ = fs::remove_file(path);
    OBSTACLES.iter().any(|sign| said.contains(sign))
        || displaced_name(&String::from_utf8_lossy(&map)).is_some()
}

pub fn make_dynamic(argv: &mut Vec<OsString>, language: &Language, toolchain: &Toolchain) {
    let Some(at) = argv.iter().position(|word| word == STATIC) else { return };
    argv.remove(at);
    if language.syntax == Some(Syntax::C) {
        argv.insert(at, "-fvisibility=hidden".into());
        // A compiler outside the system's folders brings a C++ library that the loader cannot find.
        let prefixes = toolchain.tools.values().filter_map(|tool| tool.prefix());
        for prefix in prefixes.filter(|&prefix| prefix != Path::new("/usr")) {
            argv.push(format!("-Wl,-rpath,{0}/lib64:{0}/lib", prefix.display()).into());
        }
    }
}

/// A name that the program defines and a library uses, by the linker's cross-reference table.
/// That has a line `NAME FILE` for each definition, then an indented line for each file that uses it.
pub fn displaced_name(map: &str) -> Option<&str> {
    let is_library = |file: &str| file.contains(".a(");
    // Names with a leading underscore are the implementation's, and C++ names have `::` or `(`.
    let is_plain = |name: &str| {
        name != "main"
            && name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let mut own = None;
    for line in map.rsplit_once("Cross Reference Table")?.1.lines() {
        match line.split_once("  ") {
            Some(("", user)) if own.is_some() && is_library(user) => return own,
            Some(("", _)) => {}
            Some((name, file)) => own = (is_plain(name) && !is_library(file)).then_some(name),
            None => own = None,
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_name_of_the_program_s_that_a_library_uses_is_a_clash() {
        for (name, definer, user, clashes) in [
            ("read", "cc1.o", "/lib/libstdc++.a(basic_file.o)", true),
            ("read", "/lib/libc.a(read.o)", "/lib/libstdc++.a(basic_file.o)", false),
            ("read", "/lib/libc.a(read.o)", "cc1.o", false),
            ("putaway", "cc1.o", "cc2.o", false),
            ("main", "cc1.o", "/lib/libc.a(start.o)", false),
            ("_init", "/lib/crti.o", "/lib/libc.a(start.o)", false),
            ("operator new(unsigned long)", "cc1.o", "/lib/libstdc++.a(new_opv.o)", false),
        ] {
            let map = format!(
                "Cross Reference Table\n\nSymbol    File\nalone    cc1.o\n{name}    {definer}\n    {user}\n"
            );
            assert_eq!(displaced_name(&map), clashes.then_some(name), "{map}");
        }
    }
}
