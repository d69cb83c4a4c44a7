//! What kind of thing a submitted file is.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::elf;
use crate::config::language::EXECUTABLE;
use crate::config::{Config, Language};
use crate::error::{Error, Result};
use crate::names::shell_path;
use crate::text;
use crate::units::Size;

const LARGEST_PROGRAM: Size = Size::from_kib(512 * 1024);
const LARGEST_SOURCE: Size = Size::from_kib(4 * 1024);

pub enum Kind<'a> {
    Binary,
    Script,
    /// With the name of its language.
    Source(&'a str),
}

/// Whether a file in a folder of submissions is meant as one, usable or not, as against notes.
pub fn is_submission(config: &Config, path: &Path) -> bool {
    if by_extension(config, path).is_some() {
        return !path.is_dir();
    }
    let mut start = Vec::new();
    // Opening a pipe would wait for a writer.
    path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && (start.starts_with(elf::MAGIC)
            || text::decode(&start).starts_with("#!")
            || elf::foreign_system(&start).is_some())
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let about = fs::metadata(path).map_err(|cause| match cause.kind() {
        std::io::ErrorKind::NotFound if path.is_symlink() => {
            Error::in_file(path, "this link leads to no file")
        }
        std::io::ErrorKind::NotFound => Error::in_file(path, "there is no such file"),
        _ => Error::in_file(path, cause),
    })?;
    if !about.is_file() {
        let what = if about.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(Error::in_file(path, format!("this is {what}; name a program or its source")));
    }
    if about.len() > LARGEST_PROGRAM.bytes() {
        return Err(Error::in_file(path, format!("a program may not exceed {LARGEST_PROGRAM}")));
    }
    fs::read(path).map_err(|cause| Error::in_file(path, cause))
}

/// `chosen` is the user's `--language`. A binary is a binary whatever its name or that says.
pub fn kind<'a>(
    config: &'a Config,
    path: &Path,
    bytes: &[u8],
    chosen: Option<&str>,
) -> Result<Kind<'a>> {
    let unusable = |cause: String| Error::in_file(path, cause);
    let language = match chosen {
        Some(name) => self::chosen(config, name)?,
        None => by_content(config, path, bytes).or_else(|| by_extension(config, path)),
    };
    if let Some(what) = elf::foreign_system(bytes) {
        return Err(unusable(format!("this is {what}, which Linux cannot run; {}", elf::REMEDY)));
    }
    let kind = if bytes.starts_with(elf::MAGIC) {
        elf::check(bytes).map_err(unusable)?;
        Kind::Binary
    } else if let Some((name, _)) = language {
        if bytes.len() as u64 > LARGEST_SOURCE.bytes() {
            return Err(unusable(format!("a source file may not exceed {LARGEST_SOURCE}")));
        }
        return Ok(Kind::Source(name));
    } else if bytes.starts_with(b"#!") {
        Kind::Script
    } else {
        return Err(unusable(why_unknown(config, path, bytes)));
    };
    if fs::metadata(path).is_ok_and(|about| about.permissions().mode() & 0o111 == 0) {
        let fix = format!("chmod +x {}", shell_path(path));
        return Err(unusable(format!("this file is not executable; run: {fix}")));
    }
    Ok(kind)
}

/// The language that `--language NAME` means; none for a ready-made program.
pub fn chosen<'a>(config: &'a Config, name: &str) -> Result<Option<(&'a String, &'a Language)>> {
    (name != EXECUTABLE).then(|| named(config, name)).transpose()
}

fn named<'a>(config: &'a Config, name: &str) -> Result<(&'a String, &'a Language)> {
    config.languages.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let all = names(config);
        Error::Unusable(format!("there is no language {name}; the languages are {all}"))
    })
}

fn names(config: &Config) -> String {
    config.languages.keys().map(String::as_str).collect::<Vec<_>>().join(", ")
}

fn by_extension<'a>(config: &'a Config, path: &Path) -> Option<(&'a String, &'a Language)> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    let mut languages = config.languages.iter();
    languages.find(|(_, language)| language.extensions.iter().any(|own| own.0 == extension))
}

fn by_content<'a>(
    config: &'a Config,
    path: &Path,
    bytes: &[u8],
) -> Option<(&'a String, &'a Language)> {
    let extension = path.extension()?.to_str()?;
    config.languages.iter().find(|(_, language)| {
        let mut clues = language.takes.get(extension).into_iter().flatten();
        clues.any(|clue| text::decode(bytes).contains(clue))
    })
}

fn why_unknown(config: &Config, path: &Path, bytes: &[u8]) -> String {
    if text::decode(&bytes[..bytes.len().min(8)]).starts_with("#!") {
        return "a BOM or UTF-16 hides its #! line; save it as UTF-8 without a BOM".into();
    }
    match bytes {
        [] => "this file is empty".into(),
        [0xca, 0xfe, 0xba, 0xbe, ..] => "this is a compiled Java class; hand in its source".into(),
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
            "this is an archive; unpack it and name the source file".into()
        }
        _ => {
            let lack = match path.extension() {
                Some(extension) => {
                    format!("no language has the extension .{}", extension.display())
                }
                None => "it has no extension".into(),
            };
            format!(
                "{lack}, and it is neither a program nor a #! script; rename it, or give \
                 --language with one of {}",
                names(config)
            )
        }
    }
}
