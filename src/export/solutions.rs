//! The example solutions of a package: right ones, and ones that earn some of its points.
//!
//! Only C and C++ are taken. Every target has them with either interface, and Kattis derives its
//! time limit from the slowest right solution.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::package::plain_name;
use crate::check::Expectation;
use crate::class::Roster;
use crate::config::{Config, Subtask, shipped};
use crate::error::{Error, Result};
use crate::language::{Interface, scan_c};
use crate::results::Verdict;
use crate::text;
use crate::text::file as text_file;

const FOLDER: &str = "solutions";
const EXTENSIONS: [&str; 5] = ["c", "cpp", "cc", "cxx", "c++"];

/// Built-in examples for the function interface.
static FUNCTIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/export/solutions");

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

struct Candidate {
    path: PathBuf,
    source: String,
}

impl Kind {
    pub fn folder(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Partial => "partial",
        }
    }
}

/// For each kind, the user's solutions with this interface, or else the built-in ones.
pub fn gather(
    config: &Config,
    exported: &[Subtask],
    interface: Interface,
    notices: &mut Vec<String>,
) -> Result<Vec<Solution>> {
    let (mut solutions, mut taken) = (Vec::new(), HashSet::new());
    let is_divided_as_shipped = divisions(&config.subtasks) == shipped_divisions()?;
    for kind in [Kind::Right, Kind::Partial] {
        let built_in = built_in(kind);
        let mut candidates = own(kind, config, &built_in, notices)?;
        candidates.retain(|candidate| candidate.interface() == Some(interface));
        let mut candidates: Vec<_> = candidates.iter().collect();
        if candidates.is_empty() {
            candidates.extend(built_in.iter().filter(|one| one.interface() == Some(interface)));
        }
        for candidate in candidates {
            if kind == Kind::Partial {
                // A built-in solution's verdicts say nothing about subtasks of the user's own.
                if candidate.is_among(&built_in) && !is_divided_as_shipped {
                    continue;
                }
                match Expectation::parse(&candidate.source, &config.subtasks) {
                    Ok(expectation) if earns_part(&expectation, exported) => {}
                    Ok(_) => continue,
                    Err(cause) => {
                        notices.push(format!("{} is left out: {cause}", candidate.path.display()));
                        continue;
                    }
                }
            }
            let file_name = candidate.file_name(&mut taken);
            solutions.push(Solution { kind, file_name, source: candidate.source.clone() });
        }
    }
    Ok(solutions)
}

/// Kattis rejects a package whose partial solution earns nothing.
fn earns_part(expectation: &Expectation, subtasks: &[Subtask]) -> bool {
    let worthy = || subtasks.iter().filter(|subtask| subtask.points > 0);
    worthy().any(|subtask| expectation.of(subtask.id) == [Verdict::Accepted])
        && worthy().any(|subtask| !expectation.of(subtask.id).contains(&Verdict::Accepted))
}

fn divisions(subtasks: &[Subtask]) -> Vec<Vec<String>> {
    let constraints =
        |subtask: &Subtask| subtask.constraints.iter().map(|c| c.to_string()).collect();
    subtasks.iter().map(constraints).collect()
}

fn shipped_divisions() -> Result<Vec<Vec<String>>> {
    Ok(divisions(&Config::shipped()?.subtasks))
}

fn built_in(kind: Kind) -> Vec<Candidate> {
    let functions = FUNCTIONS.get_dir(kind.folder()).into_iter().flat_map(Dir::files);
    let functions = functions.map(|file| (file.path().to_owned(), file.contents()));
    let files = shipped::files(Path::new(FOLDER).join(kind.folder())).into_iter().chain(functions);
    files.map(|(path, bytes)| Candidate::new(path, &text::decode(bytes))).collect()
}

fn own(
    kind: Kind,
    config: &Config,
    built_in: &[Candidate],
    notices: &mut Vec<String>,
) -> Result<Vec<Candidate>> {
    let folder = config.root().join(FOLDER).join(kind.folder());
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let Roster { paths, problems, .. } = Roster::gather(&[folder], config);
    if let Some(problem) = problems.into_iter().next() {
        return Err(Error::Unusable(problem));
    }
    let mut candidates = Vec::new();
    for path in paths {
        if extension(&path).is_some() {
            let source = text_file::read(&path)?;
            candidates.push(Candidate::new(path, &source));
        } else if built_in.iter().all(|one| one.path.file_name() != path.file_name()) {
            notices.push(format!("{} is left out: it is not in C or C++", path.display()));
        }
    }
    Ok(candidates)
}

/// `c` or `cpp`, which every target knows.
fn extension(path: &Path) -> Option<&'static str> {
    let written = path.extension()?.to_str()?;
    let known = EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(written));
    known.then_some(if written == "c" { "c" } else { "cpp" })
}

impl Candidate {
    /// With Unix line ends, as Kattis asks of every text file.
    fn new(path: PathBuf, source: &str) -> Self {
        let source = source.replace("\r\n", "\n").replace('\r', "\n");
        Self { path, source: format!("{}\n", source.trim_end()) }
    }

    /// `None` for another language than C and C++.
    fn interface(&self) -> Option<Interface> {
        let macros: &[_] = if extension(&self.path)? == "c" { &[] } else { &["__cplusplus"] };
        let is_function = scan_c(&self.source, macros).defines_putaway;
        Some(if is_function { Interface::Function } else { Interface::Stdin })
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
