//! A built program, and what its runs say in the terms of its source and its language.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::elf;
use super::plan::{BuildPlan, Variant, with_real_headers};
use crate::results::BuildRecord;
use crate::sandbox::{ALIAS, FailedOpen, Outcome, Program};
use crate::store::Entry;

/// Where runtimes look for settings and libraries of their own, and often in vain.
const SYSTEM: &[&str] =
    &["/bin", "/dev", "/etc", "/lib", "/lib64", "/nix", "/proc", "/run", "/sys", "/usr", "/var"];

pub struct Runnable {
    pub program: Program,
    pub record: BuildRecord,
    /// If it was built in its language's `fallback`, the first attempt and the compiler's message.
    pub rejection: Option<(BuildRecord, String)>,
    out_of_memory: Vec<String>,
    uncaught_exception: Vec<String>,
    /// The submission's own file name, and the one that it has in `folder`.
    real_name: String,
    source_name: String,
    real_headers: Vec<(String, String)>,
    /// Where it was built.
    pub folder: PathBuf,
    _entry: Entry,
}

impl Runnable {
    pub(super) fn new(
        plan: &BuildPlan,
        variant: Variant,
        record: BuildRecord,
        real_name: &str,
        folder: PathBuf,
        entry: Entry,
    ) -> Self {
        Self {
            program: plan.run(&folder, variant),
            record,
            rejection: None,
            out_of_memory: plan.language.out_of_memory.clone(),
            uncaught_exception: plan.language.uncaught_exception.clone(),
            real_name: real_name.into(),
            source_name: plan.source_name().into(),
            real_headers: plan.real_names.clone(),
            folder,
            _entry: entry,
        }
    }

    /// The program as one file, if it needs no interpreter or virtual machine.
    pub fn executable(&self) -> Option<&Path> {
        match &self.program.argv[..] {
            [only] => Some(only.as_ref()),
            _ => None,
        }
    }

    pub fn time_multiplier(&self) -> f64 {
        self.record.time_multiplier.unwrap_or(1.0)
    }

    /// Whether the program's runtime says that it gave up for want of memory.
    pub fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        seen(outcome, &self.out_of_memory).is_some()
    }

    /// What its runtime said of an exception that nothing caught, in one line.
    pub fn uncaught_exception(&self, outcome: &Outcome) -> Option<String> {
        let line = seen(outcome, &self.uncaught_exception)?.trim_start().lines().next()?;
        Some(self.with_real_names(line.trim_end().trim_end_matches(':')))
    }

    /// The texts on stderr that show that one of its threads has crashed.
    pub fn thread_reports(&self) -> &[String] {
        &self.uncaught_exception
    }

    /// Those of its language's signs of a crashed thread that the run has shown.
    pub fn thread_crashes(&self, outcome: &Outcome) -> impl Iterator<Item = &str> {
        let is_seen = |sign: &&String| seen(outcome, std::slice::from_ref(sign)).is_some();
        self.uncaught_exception.iter().filter(is_seen).map(String::as_str)
    }

    /// The path of its folder as the running program sees it, with a slash at the end.
    fn seen_folder(&self) -> String {
        let folder = if self.program.aliased.is_some() { Path::new(ALIAS) } else { &self.folder };
        format!("{}/", folder.display())
    }

    /// Whether the `text` has the path of one of the program's files.
    pub fn names_own_file(&self, text: &str) -> bool {
        text.contains(&self.seen_folder())
    }

    /// A message of the program's, with the submission's name in place of the copy's.
    pub fn with_real_names(&self, text: &str) -> String {
        let (folder, text) =
            (self.seen_folder(), with_real_headers(text.into(), &self.real_headers));
        if self.source_name.contains('.') {
            text.replace(&folder, "").replace(&self.source_name, &self.real_name)
        } else {
            // Without its folder, a name like `program` is an ordinary word.
            text.replace(&format!("{folder}{}", self.source_name), &self.real_name)
                .replace(&folder, "")
        }
    }

    /// The last file that the program itself, as against its runtime, could not open.
    pub fn failed_open<'a>(&self, outcome: &'a Outcome) -> Option<&'a FailedOpen> {
        let failures = outcome.failed_opens.as_ref().filter(|failures| !failures.is_empty())?;
        let source = fs::read(self.folder.join(&self.source_name)).unwrap_or_default();
        failures.iter().rev().find(|failure| self.is_own(failure, &source, &outcome.stderr))
    }

    /// Runtimes try many files of their own in vain. Among theirs, only a mention in the source
    /// or in an error message shows that the program cares.
    fn is_own(&self, failure: &FailedOpen, source: &[u8], stderr: &[u8]) -> bool {
        let path = Path::new(&failure.path);
        let has = |text: &[u8], part: &OsStr| {
            !part.is_empty() && memchr::memmem::find(text, part.as_encoded_bytes()).is_some()
        };
        let toolchain = self.program.readable.iter().filter(|&folder| *folder != self.folder);
        let mut theirs = toolchain.map(Path::new).chain(SYSTEM.iter().map(Path::new));
        let is_theirs =
            theirs.any(|folder| path.starts_with(folder)) && !path.starts_with(&self.folder);
        let is_hidden = path.components().any(|part| match part {
            Component::Normal(name) => name.as_encoded_bytes().starts_with(b"."),
            _ => false,
        });
        let name = path.file_name().unwrap_or_default();
        if name.as_encoded_bytes().starts_with(b"<") {
            // Python looks for `<string>` and its like when it prints a traceback.
            false
        } else if is_theirs {
            // A binary holds all the paths that its C library knows.
            has(stderr, &failure.path)
                || has(source, &failure.path) && !source.starts_with(elf::MAGIC)
        } else {
            has(source, name) || !is_hidden && (path.is_relative() || failure.creates)
        }
    }
}

/// The start of the first of these `signs` that the run showed.
fn seen<'a>(outcome: &'a Outcome, signs: &[String]) -> Option<&'a str> {
    let mut excerpts = outcome.signs_seen.iter().map(String::as_str);
    excerpts.find(|excerpt| signs.iter().any(|sign| excerpt.starts_with(sign)))
}
