//! What kind of thing a submitted file is.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::elf;
use crate::config::language::EXECUTABLE;
use crate::config::{Config, Language};
use crate::error::{Error, Result};
use crate::text;
use crate::text::file::start_of;
use crate::text::names::{extension, shell_path};
use crate::text::units::Size;

const MAX_PROGRAM_SIZE: Size = Size::from_kib(512 * 1024);
pub const MAX_SOURCE_SIZE: Size = Size::from_kib(4 * 1024);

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
    // Opening a pipe would wait for a writer.
    path.is_file() && start_of(path, START_LENGTH).is_ok_and(|it| Start::of(&it) != Start::Other)
}

/// What the first [`START_LENGTH`] bytes of a file show it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// For any system.
    Binary,
    Script,
    Other,
}

pub const START_LENGTH: u64 = 64;

impl Start {
    pub fn of(start: &[u8]) -> Self {
        if start.starts_with(elf::MAGIC) || elf::foreign_system(start).is_some() {
            Self::Binary
        } else if text::decode(start).starts_with("#!") {
            Self::Script
        } else {
            Self::Other
        }
    }
}

/// `robots.cpp` for `robots.cpp.txt`, as Notepad saves it, and for `robots.cpp-1.txt`, as Canvas
/// calls that when it is handed in again. Any other name stays as it is.
pub fn without_txt(config: &Config, path: &Path) -> PathBuf {
    let inner = path.with_extension("");
    let inner = inner.with_extension(extension(&inner).split('-').next().unwrap_or_default());
    let is_hidden = extension(path).eq_ignore_ascii_case("txt")
        && by_extension(config, path).is_none()
        && by_extension(config, &inner).is_some();
    if is_hidden { inner } else { path.into() }
}

/// Reads a submission and says what it is. `chosen` is the user's `--language`.
pub fn read<'a>(
    config: &'a Config,
    path: &Path,
    chosen: Option<&str>,
) -> Result<(Kind<'a>, Vec<u8>)> {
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
    let unusable = |cause: String| Error::in_file(path, cause);
    // The start tells which limit holds, so a file past its limit is never read to the end.
    let mut file = File::open(path).map_err(|cause| Error::in_file(path, cause))?;
    let mut bytes = Vec::new();
    let start = file.by_ref().take(MAX_SOURCE_SIZE.bytes()).read_to_end(&mut bytes);
    start.map_err(|cause| Error::in_file(path, cause))?;
    let kind = kind(config, path, &bytes, chosen)?;
    let (what, limit) = match kind {
        Kind::Source(_) => ("a source file", MAX_SOURCE_SIZE),
        Kind::Binary | Kind::Script => ("a program", MAX_PROGRAM_SIZE),
    };
    if about.len() > limit.bytes() {
        return Err(unusable(format!("{what} may not exceed {limit}")));
    }
    file.read_to_end(&mut bytes).map_err(|cause| Error::in_file(path, cause))?;
    if matches!(kind, Kind::Binary) {
        elf::check(&bytes).map_err(unusable)?;
    }
    Ok((kind, bytes))
}

pub fn check_executable(path: &Path) -> Result<()> {
    if fs::metadata(path).is_ok_and(|about| about.permissions().mode() & 0o111 == 0) {
        let fix = format!("chmod +x {}", shell_path(path));
        return Err(Error::in_file(path, format!("this file is not executable; run: {fix}")));
    }
    Ok(())
}

/// A binary is a binary whatever its name or `--language` says.
fn kind<'a>(
    config: &'a Config,
    path: &Path,
    bytes: &[u8],
    chosen: Option<&str>,
) -> Result<Kind<'a>> {
    let unusable = |cause: String| Error::in_file(path, cause);
    let language = match chosen {
        Some(name) => self::chosen(config, name)?,
        None => {
            let path = &without_txt(config, path);
            by_content(config, path, bytes).or_else(|| by_extension(config, path))
        }
    };
    if let Some(what) = elf::foreign_system(bytes) {
        return Err(unusable(format!("this is {what}, which Linux cannot run; {}", elf::REMEDY)));
    }
    match language {
        _ if bytes.starts_with(elf::MAGIC) => Ok(Kind::Binary),
        Some((name, _)) => Ok(Kind::Source(name)),
        None if bytes.starts_with(b"#!") => Ok(Kind::Script),
        None => Err(unusable(why_unknown(config, path, bytes))),
    }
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

pub fn by_extension<'a>(config: &'a Config, path: &Path) -> Option<(&'a String, &'a Language)> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    let mut languages = config.languages.iter();
    languages.find(|(_, language)| language.extensions.iter().any(|own| own.0 == extension))
}

pub fn by_content<'a>(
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
