//! Other systems' packages, read as they lie into the same [`Task`] that a `judge.toml` gives.
//!
//! There is a reader for each format. A reader only reads, and only through a [`Folder`], which
//! keeps it inside the package. What it does not support, it refuses by name. A new format needs
//! its reader and a line in [`FORMATS`], and nothing else.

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

use crate::config::language::FileName;
use crate::config::task::{InteractorTable, MAX_PROCESSES, Protocol};
use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::results::{Points, Verdict};
use crate::sandbox::FileNames;
use crate::store::{self, Cache};
use crate::task::{Origin, Scoring, Task, Tests, Validators};
use crate::text::names::{extension, name_of};
use folder::Folder;

struct Format {
    /// The name by which a result records it. This may never change.
    name: &'static str,
    title: &'static str,
    /// A package with one of these files is in this format.
    marks: &'static [&'static str],
    /// Fills in a task, which so far has only the name of its folder.
    read: fn(&mut Folder, &mut Task) -> Result<()>,
}

/// In the order in which they are looked for. The last is for a folder without any mark.
#[rustfmt::skip]
static FORMATS: [Format; 5] = [
    Format { name: "tps", title: "TPS package", marks: &["subtasks.json"], read: tps::read },
    Format { name: "tps-export", title: "exported TPS package", marks: &["problem.json"], read: tps_export::read },
    Format { name: "cms", title: "CMS italy_yaml package", marks: &["task.yaml", "task.yaml.orig"], read: cms::read },
    Format { name: "kattis", title: "Kattis package", marks: &["problem.yaml", "data/secret"], read: kattis::read },
    Format { name: "plain", title: "plain tests", marks: &[], read: plain::read },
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

fn format_of(folder: &Path) -> Option<&'static Format> {
    let is_there = |mark: &&str| folder.join(mark).symlink_metadata().is_ok();
    FORMATS.iter().find(|format| format.marks.iter().any(is_there))
}

/// What a report calls the format with this `name`, which may be from a later release.
pub fn title_of(name: &str) -> &'static str {
    FORMATS.iter().find(|format| format.name == name).map_or("package", |format| format.title)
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
    let mut task = Task {
        tests: Tests::Listed(Vec::new()),
        validators: Validators { accepting: &[0], ..Validators::default() },
        declared: Some(Vec::new()),
        // CMS rounds, and checkers count on that when they print 0.6111 for 55 points of 90.
        scoring: Scoring::PerSubtask { rounds: true },
        origin: Origin {
            path: Some(path.into()),
            format: Some(format.name),
            unpacked,
            ..Origin::default()
        },
        ..Task::new(folder.name(), config)
    };
    (format.read)(&mut folder, &mut task).map_err(|error| task.origin.rename(error))?;
    if matches!(&task.tests, Tests::Listed(tests) if tests.is_empty()) {
        return Err(folder.error("", format!("this {} has no test", format.title)));
    }
    if folder.has(config::FILE_NAME) {
        task.notices.push(format!(
            "{} is a {}, so its judge.toml is not read; if that is your own, give it as --task",
            name_of(path),
            format.title
        ));
    }
    settle_validators(&mut task);
    describe_input(&mut task)?;
    let solutions = task.declared.iter().flatten();
    task.origin.own_solutions = solutions.filter_map(|it| Some(it.path.parent()?.into())).collect();
    task.origin.private = vec![path.into(), folder.boundary.folder.clone()];
    task.origin.boundary = Some(folder.boundary);
    Ok(task)
}

/// Most formats name validators only for their tests. Any other input is in a subtask if it gets
/// past those of the subtask's typical test. A validator that all subtasks share is run only once.
fn settle_validators(task: &mut Task) {
    for id in task.config.subtasks.iter().map(|subtask| subtask.id) {
        let calls = task.typical_test(id).map(|test| test.validators.clone());
        task.validators.of_subtasks.entry(id).or_insert(calls.unwrap_or_default());
    }
    let Validators { of_task, of_subtasks, .. } = &mut task.validators;
    *of_task = of_subtasks.values().next().cloned().unwrap_or_default();
    of_task.retain(|call| of_subtasks.values().all(|calls| calls.contains(call)));
    of_subtasks.values_mut().for_each(|calls| calls.retain(|call| !of_task.contains(call)));
}

/// Gives the package the `[input]` of the user's file. A subtask whose constraints that file does not
/// give gets no new inputs, since they could take points from a program that is right for it.
fn describe_input(task: &mut Task) -> Result<()> {
    let (config, mut open) = (&task.config, Vec::new());
    for listed in config.listed_subtasks.iter().filter(|_| config.input.is_some()) {
        let (id, at) = (*listed.id.as_ref(), listed.id.span().start);
        let points = config.select(&[id]).map_err(|cause| config.mistake(at, cause))?[0].points;
        if listed.points.as_ref().is_some_and(|own| Points::from(*own.as_ref()) != points) {
            let cause =
                format!("the package gives subtask {id} {points} points; leave out `points` here");
            return Err(config.mistake(at, cause));
        }
        open.push(id);
    }
    let scored = config.subtasks.iter().filter(|subtask| subtask.points > Points::ZERO);
    let unlisted: Vec<_> = scored.clone().map(|it| it.id).filter(|id| !open.contains(id)).collect();
    if scored.count() == 1 {
        open.extend(unlisted);
    } else if config.input.is_some() && !unlisted.is_empty() {
        let ids: Vec<_> = unlisted.iter().map(u32::to_string).collect();
        task.notices.push(format!(
            "no new input is made for these subtasks, because no [[subtasks]] entry gives their constraints: {}",
            ids.join(", ")
        ));
    }
    task.describe_input(&open)
}

/// Fails for a folder that is more than plain tests.
fn plain_or_not(folder: &Folder) -> Result<&'static Format> {
    let files = folder.walk("")?;
    let marked = |mark: &str| {
        let holders = files.iter().filter_map(|file| file.strip_suffix(mark));
        Vec::from_iter(holders.filter(|holder| holder.is_empty() || holder.ends_with('/')))
    };
    let mut tasks: Vec<_> =
        FORMATS.iter().flat_map(|format| format.marks).flat_map(|mark| marked(mark)).collect();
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
    Ok(&FORMATS[FORMATS.len() - 1])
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
    task.interactor = Some(InteractorTable {
        program,
        protocol: Protocol::Cms,
        processes,
        fifos,
        has_unknown_fifo_order: true,
    });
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
