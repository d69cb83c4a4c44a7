//! Paths as text: as names in results and messages, and as words of a shell command.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::Write;
use std::path::{Component, Path};

use crate::text::{is_active, printable_line};

/// Empty if the name has none.
pub fn extension(path: &(impl AsRef<Path> + ?Sized)) -> &str {
    path.as_ref().extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

/// Whether a name of a task or a test is safe in any file name and command: ASCII letters, digits,
/// `-` and `_`, with a letter or a digit first.
pub fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric)
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
}

/// Whether every part of the path is a name, so that it has no root, no `..` and no leading `.`.
pub fn leads_only_down(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_)))
}

pub fn is_header(path: &(impl AsRef<Path> + ?Sized)) -> bool {
    matches!(extension(path), "h" | "hh" | "hpp" | "inc")
}

/// The path as given. A byte that is not UTF-8 is spelled like `\xC8`, so that two students whose
/// folders came out of a Windows archive do not end up with one name.
pub fn name_of(path: &Path) -> String {
    let mut name = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        name += chunk.valid();
        for byte in chunk.invalid() {
            let _ = write!(name, "\\x{byte:02X}");
        }
    }
    name
}

/// The last part of a name.
pub fn file_name(name: &str) -> &str {
    name.trim_end_matches('/').rsplit('/').next().unwrap_or_default()
}

/// All but the last part of a name.
pub fn folder_of(name: &str) -> &str {
    name.trim_end_matches('/').rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// [`name_of`], fit for a terminal.
pub fn shown(path: &Path) -> String {
    printable_line(&name_of(path))
}

/// What two names of one submission share: `./class//ada.c` is `class/ada.c`.
pub fn identity(name: &str) -> String {
    let parts: Vec<_> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    format!("{}{}", if name.starts_with('/') { "/" } else { "" }, parts.join("/"))
}

/// One word of a command that the user may paste into a shell.
pub fn shell_word(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref();
    if let Some(text) = word.to_str().filter(|text| !text.contains(is_active)) {
        return shlex::try_quote(text).map_or_else(|_| text.into(), Cow::into_owned);
    }
    // `$'..'` is the only quoting in which any byte can be written as text.
    let escaped = word.as_encoded_bytes().iter().map(|&byte| match byte {
        b' '..=b'~' if !b"'\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("$'{}'", escaped.collect::<String>())
}

/// A path as a [`shell_word`] that no program mistakes for an option.
pub fn shell_path(path: &Path) -> String {
    match path.as_os_str().as_encoded_bytes() {
        [b'-', ..] => shell_word(Path::new(".").join(path)),
        _ => shell_word(path),
    }
}

/// Whether an editor, a compiler or an archiver has left a file or folder of this name.
pub fn is_leftover(name: &str) -> bool {
    #[rustfmt::skip]
    const ENDINGS: &[&str] = &[
        "~", "#", ".bak", ".orig", ".old", ".swp", ".swo", ".save", ".tmp", ".o", ".so", "__macosx",
        "__pycache__",
    ];
    let name = name.to_ascii_lowercase();
    ENDINGS.iter().any(|ending| name.ends_with(ending))
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn a_shell_reads_a_quoted_word_back_unchanged() {
        let words = ["plain.cpp", "a b", "it's", "$(id)", "é\x1b[1m'\\", "a\nb", ""];
        for word in words.map(str::as_bytes).into_iter().chain([&b"\xc8\xe2.c"[..]]) {
            let quoted = shell_word(OsStr::from_bytes(word));
            assert_eq!(printable_line(&quoted), quoted);
            let script = format!("printf %s {quoted}");
            let echoed = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(echoed.stdout, word);
        }
        assert_eq!(shell_path(Path::new("-x.c")), "./-x.c");
    }

    #[test]
    fn only_dots_and_doubled_slashes_make_no_difference_to_a_name() {
        assert_eq!(
            ["./a//b/./c", "/a/b", "../a", ".a"].map(identity),
            ["a/b/c", "/a/b", "../a", ".a"]
        );
    }
}
