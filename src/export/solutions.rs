//! The example solutions of a package: right ones, and ones that earn some of its points.
//!
//! C and C++ are taken: every target has them with either interface, and Kattis derives its time
//! limit from the slowest right solution. A task without shipped examples may have solutions only
//! in Python, so there that is taken too.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::package::plain_name;
use crate::config::{Config, Subtask};
use crate::error::Result;
use crate::language::{Graders, NamedFile, included, scan_c};
use crate::results::Verdict;
use crate::task::{Declared, Expectation, ExportKit, SOLUTIONS, Task, programs_in};
use crate::text::{self, file as text_file};

const EXTENSIONS: [&str; 5] = ["c", "cpp", "cc", "cxx", "c++"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Right,
    Partial,
}

pub struct Solution {
    pub kind: Kind,
    pub file_name: String,
    pub source: String,
}

#[derive(Clone)]
struct Candidate {
    path: PathBuf,
    source: String,
}

impl Kind {
    /// Kattis rejects a package whose partial solution earns nothing.
    fn of(expectation: &Expectation, exported: &[Subtask]) -> Option<Self> {
        let all = || {
            exported.iter().map(|subtask| (subtask.points.get() > 0.0, expectation.of(subtask.id)))
        };
        let worthy = || all().filter(|&(is_worthy, _)| is_worthy).map(|(_, verdicts)| verdicts);
        let earns =
            worthy().any(|verdicts| matches!(verdicts, [Verdict::Accepted | Verdict::Partial]));
        let loses =
            |verdicts: &[Verdict]| !verdicts.is_empty() && !verdicts.contains(&Verdict::Accepted);
        if earns && worthy().any(loses) {
            return Some(Self::Partial);
        }
        let passes = |(is_worthy, verdicts): (bool, &[Verdict])| {
            verdicts == [Verdict::Accepted] || verdicts.is_empty() && !is_worthy
        };
        all().all(passes).then_some(Self::Right)
    }

    pub fn folder(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Partial => "partial",
        }
    }
}

/// Those that fit the package's `graders`, or its lack of them.
pub fn gather(
    task: &Task,
    exported: &[Subtask],
    graders: &[NamedFile],
    notices: &mut Vec<String>,
) -> Result<Vec<Solution>> {
    let chosen = match task.kit {
        Some(kit) => with_examples(kit, task, exported, !graders.is_empty(), notices)?,
        None => as_expected(task, exported, graders, notices)?,
    };
    let mut taken = HashSet::new();
    let solution = |(kind, it): (Kind, Candidate)| Solution {
        kind,
        file_name: it.file_name(&mut taken),
        source: it.source,
    };
    Ok(chosen.into_iter().map(solution).collect())
}

/// For each kind, the user's solutions with this interface, or else the shipped ones.
fn with_examples(
    kit: &ExportKit,
    task: &Task,
    exported: &[Subtask],
    has_grader: bool,
    notices: &mut Vec<String>,
) -> Result<Vec<(Kind, Candidate)>> {
    let (config, shipped) = (&task.config, Config::shipped()?);
    let signature =
        if let Graders::Optional(it) = task.graders { Some(&it.signature) } else { None };
    let is_divided_as_shipped =
        config.subtasks.iter().map(Subtask::rules).eq(shipped.subtasks.iter().map(Subtask::rules));
    let fits = |it: &&Candidate| {
        it.macros().is_some_and(|macros| {
            scan_c(&it.source, macros, signature).defines_function == has_grader
        })
    };
    let mut chosen = Vec::new();
    for kind in [Kind::Right, Kind::Partial] {
        let examples = (kit.examples)(kind.folder()).into_iter();
        let examples: Vec<_> =
            examples.map(|(path, bytes)| Candidate::new(path, &text::decode(bytes))).collect();
        let mut own = Vec::new();
        for path in listed(&config.root().join(SOLUTIONS).join(kind.folder()), config)? {
            if matches!(extension(&path), Some("c" | "cpp")) {
                own.push(Candidate::read(path)?);
            } else if examples.iter().all(|one| one.path.file_name() != path.file_name()) {
                notices.push(format!("{} is left out: it is not in C or C++", path.display()));
            }
        }
        let source = if own.iter().any(|it| fits(&it)) { &own } else { &examples };
        for candidate in source.iter().filter(fits) {
            // A shipped solution's verdicts say nothing about subtasks of the user's own.
            let is_known = is_divided_as_shipped || !candidate.is_among(&examples);
            if kind == Kind::Right
                || is_known && candidate.declared_kind(config, exported, notices) == Some(kind)
            {
                chosen.push((kind, candidate.clone()));
            }
        }
    }
    Ok(chosen)
}

/// The reference, and each solution by what is expected of it.
fn as_expected(
    task: &Task,
    exported: &[Subtask],
    graders: &[NamedFile],
    notices: &mut Vec<String>,
) -> Result<Vec<(Kind, Candidate)>> {
    let (mut solutions, mut chosen) = (task.solutions()?, Vec::new());
    solutions.retain(|solution| solution.obstacle.is_none() && solution.path.is_file());
    solutions.sort_by_key(|solution| !task.is_reference(&solution.path));
    for Declared { path, expectation, .. } in solutions {
        let candidate = Candidate::read(path)?;
        let kind = match expectation {
            _ if task.is_reference(&candidate.path) => Some(Kind::Right),
            Some(expectation) => Kind::of(&expectation, exported),
            None => candidate.declared_kind(&task.config, exported, notices),
        };
        match (kind, candidate.obstacle(graders)) {
            (None, _) => {}
            (Some(_), Some(why)) => {
                notices.push(format!("{} is left out: {why}", candidate.path.display()))
            }
            (Some(kind), None) => chosen.push((kind, candidate)),
        }
    }
    Ok(chosen)
}

fn listed(folder: &Path, config: &Config) -> Result<Vec<PathBuf>> {
    let places = Vec::from_iter(folder.is_dir().then(|| folder.to_owned()));
    programs_in(&places, config)
}

/// `c`, `cpp` or `py`, which every target knows.
fn extension(path: &Path) -> Option<&'static str> {
    let written = path.extension()?.to_str()?;
    if written == "py" {
        return Some("py");
    }
    let known = EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(written));
    known.then_some(if written == "c" { "c" } else { "cpp" })
}

impl Candidate {
    /// With Unix line ends, as Kattis asks of every text file.
    fn new(path: PathBuf, source: &str) -> Self {
        let source = source.replace("\r\n", "\n").replace('\r', "\n");
        Self { path, source: format!("{}\n", source.trim_end()) }
    }

    fn read(path: PathBuf) -> Result<Self> {
        let source = text_file::read(&path)?;
        Ok(Self::new(path, &source))
    }

    /// What its compiler defines; `None` for another language than C and C++.
    fn macros(&self) -> Option<&'static [&'static str]> {
        match extension(&self.path)? {
            "c" => Some(&[]),
            "cpp" => Some(&["__cplusplus"]),
            _ => None,
        }
    }

    /// By its `expect:` comment.
    fn declared_kind(
        &self,
        config: &Config,
        exported: &[Subtask],
        notices: &mut Vec<String>,
    ) -> Option<Kind> {
        let written = Expectation::parse(&self.source, &config.subtasks);
        let expectation = written
            .and_then(|written| written.ok_or_else(|| Expectation::lack(&config.subtasks)))
            .map_err(|cause| notices.push(format!("{} is left out: {cause}", self.path.display())))
            .ok()?;
        Kind::of(&expectation, exported)
    }

    /// Why the target could not build it.
    fn obstacle(&self, graders: &[NamedFile]) -> Option<&'static str> {
        let has = |name: &str| graders.iter().any(|(own, _)| own == name);
        let Some(extension) = extension(&self.path) else {
            return Some("it is not in C, C++ or Python");
        };
        let mut headers = self.source.lines().filter_map(included);
        let has_main = self.macros().map(|macros| scan_c(&self.source, macros, None).has_main);
        if headers.any(|(name, _)| !has(name) && self.path.with_file_name(name).exists()) {
            Some("it includes a header beside it")
        } else if !graders.is_empty() && !has(&format!("grader.{extension}")) {
            Some("the package has no grader for its language")
        } else {
            (has_main == Some(!graders.is_empty())).then_some("it has the other interface")
        }
    }

    fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| other.source == self.source)
    }

    fn file_name(&self, taken: &mut HashSet<String>) -> String {
        let mut stem = plain_name(&self.path.file_stem().unwrap_or_default().to_string_lossy());
        let extension = extension(&self.path).unwrap_or_default();
        // Kattis would copy the grader over a solution of the same name.
        while stem == "grader" || !taken.insert(format!("{stem}.{extension}")) {
            stem.push('_');
        }
        format!("{stem}.{extension}")
    }
}
