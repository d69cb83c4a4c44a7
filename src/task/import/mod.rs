//! Other systems' packages, read as they lie into the same [`Task`] that a `judge.toml` gives.
//!
//! There is a reader for each format. A reader only reads, and only through a [`Folder`], which
//! keeps it inside the package. What it does not support, it refuses by name.

mod cms;
pub mod cms_gen;
mod folder;
mod kattis;
mod kattis_data;
mod kattis_files;
pub mod plain;
mod tps;
pub mod tps_data;
mod tps_export;

use std::path::{Path, PathBuf};

use super::package::Tests;
use super::protocol::Scale;
use super::{Checker, Comparison, Package, Task};
use crate::config::language::FileName;
use crate::config::task::{InteractorTable, MAX_PROCESSES, Protocol};
use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::language::Graders;
use crate::results::{PackageFormat, Points, Verdict};
use crate::sandbox::FileNames;
use crate::store::{self, Cache};
use crate::text::names::{extension, name_of};
use folder::Folder;

/// The files that show a format, in the order in which they are looked for.
const MARKS: [(&str, PackageFormat); 6] = [
    ("subtasks.json", PackageFormat::Tps),
    ("problem.json", PackageFormat::TpsExport),
    ("task.yaml", PackageFormat::Cms),
    ("task.yaml.orig", PackageFormat::Cms),
    ("problem.yaml", PackageFormat::Kattis),
    ("data/secret", PackageFormat::Kattis),
];

/// Read as plain tests, these would lose their checkers, limits or points.
const FOREIGN_MARKS: [(&str, &str); 7] = [
    ("gen/GEN", "a CMS task without a task.yaml of its own"),
    ("problem.xml", "Polygon's format"),
    ("init.yml", "DMOJ's format"),
    ("task.toml", "task-maker's TOML format"),
    ("problem.conf", "UOJ's format"),
    ("config.yml", "a config.yml, as in Sinol's format,"),
    (config::FILE_NAME, "a judge.toml in an archive or a subfolder"),
];

/// The verdicts that earn nothing.
const FAILURES: [Verdict; 5] = [
    Verdict::WrongAnswer,
    Verdict::TimeLimit,
    Verdict::MemoryLimit,
    Verdict::OutputLimit,
    Verdict::RuntimeError,
];
/// Other judges limit the address space, so a program that wants too much memory crashes there.
const CRASHES: [Verdict; 2] = [Verdict::RuntimeError, Verdict::MemoryLimit];

/// Whether `--task` names something else than a `judge.toml` or a folder with one. A judge.toml
/// can lift the sandbox, so one that lies in a package does not count.
pub fn is_package(path: &Path) -> bool {
    match path.is_dir() {
        true => format_of(path).is_some() || !path.join(config::FILE_NAME).exists(),
        false => path.exists() && extension(path) != "toml",
    }
}

fn format_of(folder: &Path) -> Option<PackageFormat> {
    let is_there = |mark: &str| folder.join(mark).symlink_metadata().is_ok();
    MARKS.iter().find(|(mark, _)| is_there(mark)).map(|(_, format)| *format)
}

/// `config` is from [`Config::for_package`].
pub fn read(path: &Path, config: Config) -> Result<Task> {
    let unpacked = match path.is_dir() {
        true => None,
        false if store::is_zip(path) => Some(store::unpacked(path, &Cache::open()?)?),
        false => {
            let cause =
                "this is not a task: a task is a folder or a zip file; unpack any other archive";
            return Err(Error::in_file(path, cause));
        }
    };
    let mut folder = Folder::open(unpacked.as_ref().map_or(path.into(), |it| it.path()), path)?;
    // An archive often has everything in one folder.
    while format_of(&folder.path("")).is_none() {
        let names = folder.list("")?;
        let is_whole = |name: &&String| {
            names.len() == 1 || unpacked.is_some() && format_of(&folder.path(name)).is_some()
        };
        match names.iter().filter(is_whole).collect::<Vec<_>>()[..] {
            [only] if folder.is_folder(only) => folder = folder.inside(only)?,
            _ => break,
        }
    }
    let format = format_of(&folder.path("")).map_or_else(|| plain_or_not(&folder), Ok)?;
    if format == PackageFormat::Tps && unpacked.is_none() {
        folder.boundary.library = tps::shared_headers(&folder.boundary.folder);
    }
    let mut task = Task {
        name: folder.name(),
        config,
        variables: Vec::new(),
        built_in: None,
        reference: None,
        validator: None,
        checker: Some(Checker::Compare(Comparison::WhiteDiff)),
        interactor: None,
        graders: Graders::None,
        file_names: FileNames::default(),
        statement: None,
        package: None,
    };
    let mut package = Package {
        format,
        path: path.into(),
        boundary: folder.boundary.clone(),
        tests: Tests::Listed(Vec::new()),
        solutions: Vec::new(),
        groups: None,
        is_pass_fail: false,
        scale: Scale::Share,
        time_rule: None,
        notices: Vec::new(),
        unused_validators: Vec::new(),
        unpacked,
    };
    let reader = match format {
        PackageFormat::Tps => tps::read,
        PackageFormat::TpsExport => tps_export::read,
        PackageFormat::Kattis => kattis::read,
        PackageFormat::Cms => cms::read,
        PackageFormat::Plain | PackageFormat::Other => plain::read,
    };
    reader(&folder, &mut task, &mut package).map_err(|error| match error {
        Error::Unusable(cause) => Error::Unusable(package.with_real_names(&cause)),
        other => other,
    })?;
    if matches!(&package.tests, Tests::Listed(tests) if tests.is_empty()) {
        return Err(folder.error("", format!("this {} has no test", format.title())));
    }
    if folder.has(config::FILE_NAME) {
        package.notices.push(format!(
            "{} is a {}, so its judge.toml is not read; if that is your own, give it as --task",
            name_of(path),
            format.title()
        ));
    }
    Ok(Task { package: Some(package), ..task })
}

/// Fails for a folder that is more than plain tests.
fn plain_or_not(folder: &Folder) -> Result<PackageFormat> {
    let files = folder.walk("")?;
    let marked = |mark: &str| {
        let holders = files.iter().filter_map(|file| file.strip_suffix(mark));
        Vec::from_iter(holders.filter(|holder| holder.is_empty() || holder.ends_with('/')))
    };
    let mut tasks: Vec<_> = MARKS.iter().flat_map(|(mark, _)| marked(mark)).collect();
    tasks.sort_unstable();
    tasks.dedup();
    if let Some(first) = tasks.first() {
        let cause = format!(
            "this holds whole packages; name the (unpacked) folder of one, such as {first}"
        );
        return Err(folder.error("", cause));
    }
    for (mark, what) in FOREIGN_MARKS {
        if let Some(holder) = marked(mark).first() {
            return Err(folder.refusal(&format!("{holder}{mark}"), what));
        }
    }
    Ok(PackageFormat::Plain)
}

/// So many `points` as the file `place` gives.
fn points(folder: &Folder, place: &str, points: f64) -> Result<Points> {
    Points::try_from(points).map_err(|cause| folder.error(place, cause))
}

/// Sets the limits that the file `place` gives, in seconds and MiB.
fn set_limits(
    folder: &Folder,
    place: &str,
    task: &mut Task,
    seconds: Option<f64>,
    mebibytes: f64,
) -> Result<()> {
    let (limits, wrong) = (&mut task.config.limits, |cause| folder.error(place, cause));
    if let Some(seconds) = seconds {
        limits.time = format!("{seconds}s").parse().map_err(wrong)?;
    }
    limits.memory = format!("{}K", (mebibytes * 1024.0).round()).parse().map_err(wrong)?;
    Ok(())
}

/// Refuses a number of `processes`, from the file `place`, that a dialogue cannot have.
fn check_processes(folder: &Folder, place: &str, processes: usize) -> Result<()> {
    if !(1..=MAX_PROCESSES).contains(&processes) {
        return Err(folder.refusal(place, &format!("a dialogue with {processes} processes")));
    }
    Ok(())
}

/// Makes it a dialogue with a manager as CMS has them.
fn set_dialogue(task: &mut Task, program: PathBuf, processes: usize, fifos: bool) {
    task.interactor = Some(InteractorTable { program, protocol: Protocol::Cms, processes, fifos });
    task.checker = None;
}

/// The files that `place` has in place of the standard streams. An empty name is none.
fn required_files(folder: &Folder, place: &str, [input, output]: [String; 2]) -> Result<FileNames> {
    let checked = |name: String| {
        let name = (!name.is_empty()).then(|| FileName::try_from(name)).transpose();
        name.map(|name| name.map(|it| it.0)).map_err(|cause| folder.error(place, cause))
    };
    Ok(FileNames { input: checked(input)?, output: checked(output)?, required: true })
}

/// A key without a value is empty text, and so is not the same as no key.
fn text_or_nothing<'de, D: serde::Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    <Option<String> as serde::Deserialize>::deserialize(value)
        .map(|text| Some(text.unwrap_or_default()))
}

/// A validator that is missing keeps nobody from judging, and is only added to the `unused`.
fn usable<T>(validator: Result<T>, unused: &mut Vec<String>) -> Option<T> {
    let note = |error: Error| {
        let cause = error.to_string();
        unused.extend((!unused.contains(&cause)).then_some(cause));
    };
    validator.map_err(note).ok()
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

/// A key that puts `group2` before `group10`.
fn natural(name: &str) -> Vec<(usize, Vec<u8>)> {
    let pieces = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |piece: &[u8]| {
        let zeros = piece.iter().take_while(|&&byte| byte == b'0').count();
        let digits = if piece[0].is_ascii_digit() { piece.len() - zeros } else { usize::MAX };
        (digits, piece[zeros..].to_vec())
    };
    pieces.map(key).collect()
}
