//! A program that has been read, and what became of it when it was built.

use std::path::{Path, PathBuf};

use super::Runnable;
use super::compile::{BUILT, Compiled};
use super::graders::NamedFile;
use super::plan::{BuildPlan, Variant, with_real_headers};
use crate::results::{BuildRecord, Fallback};
use crate::store::{Entry, Key};
use crate::text::first_error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Interface {
    /// The program reads the test and prints the answer
    #[default]
    Stdin,
    /// The source defines the task's function, and a grader calls it
    Function,
}

impl Interface {
    /// As on the command line and in a result.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stdin => "stdin",
            Self::Function => "function",
        }
    }
}

/// What the user has said about their submissions; the rest is detected.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub language: Option<String>,
    pub interface: Option<Interface>,
}

/// What a program is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Submission,
    /// It is built with the task's graders if it can be, and has the memory of a task's program.
    Reference,
    /// The reference as a submission: built alike, but with a contestant's memory.
    JudgedReference,
    /// A generator, a validator, a checker or an interactor.
    Tool,
}

/// A program that has been read, with all that is needed to build it.
pub struct Source {
    /// What messages call it.
    pub file_name: String,
    pub(super) hash: String,
    pub(super) key: Key,
    pub(super) plan: BuildPlan,
    /// The language to try next, and what to build in it.
    pub(super) fallback: Option<(String, Saved)>,
}

/// A source file as it was saved, and what is asked of it.
pub(super) struct Saved {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub purpose: Purpose,
    pub interface: Option<Interface>,
}

pub enum Build {
    Ready(Box<Runnable>),
    /// A compile error, with the compiler's message.
    Failed(String),
}

impl Source {
    /// How it is to be built, if the first attempt succeeds.
    pub fn record(&self) -> BuildRecord {
        let BuildPlan { name, language, interface, .. } = &self.plan;
        let time_multiplier = language.time_multiplier.map(|factor| factor.0);
        let run = self.plan.run(Path::new("/"), Variant::default());
        BuildRecord {
            hash: self.hash.clone(),
            language: name.clone(),
            interface: interface.name().into(),
            main_set_aside: self.plan.main_set_aside,
            compiler: self.plan.describe(Variant::default()),
            fallback: None,
            fingerprint: self.key.clone().add_value(&(name, run, time_multiplier)).hex(),
            time_multiplier: time_multiplier.filter(|&factor| factor != 1.0),
        }
    }

    /// The source under the name that it is compiled by, then its headers and graders.
    pub fn files(&self) -> &[NamedFile] {
        &self.plan.files
    }

    /// The names of those of its files that it reads as it runs.
    pub fn data_files(&self) -> &[String] {
        &self.plan.data
    }

    /// The name of the task's grader that starts it, if one does.
    pub fn grader(&self) -> Option<&str> {
        self.plan.graders.first().map(String::as_str)
    }

    /// Whether it is a reference that only its words have shown to be a complete program.
    pub fn is_guessed_whole(&self) -> bool {
        self.plan.is_guessed_whole
    }

    /// Whether it is a folder that is built and started by scripts of its own.
    pub fn has_own_scripts(&self) -> bool {
        self.plan.is_scripted
    }

    /// What became of it in the cache `entry`.
    pub(super) fn built(&self, compiled: Compiled, entry: Entry) -> Build {
        let plan = &self.plan;
        let said = compiled.rejection.replace(plan.source_name(), &self.file_name);
        let said = with_real_headers(said, &plan.real_names);
        let Some(variant) = compiled.variant else {
            return Build::Failed(plan.advice.iter().fold(said, |said, more| said + "\n" + more));
        };
        let standard = |variant| match plan.standard(variant) {
            [] => "the compiler's default".into(),
            options => options.join(" "),
        };
        let fallback = (variant.standard > 0).then(|| Fallback {
            from: standard(Variant::default()),
            to: standard(variant),
            cause: first_error(&said),
        });
        let record = BuildRecord { compiler: plan.describe(variant), fallback, ..self.record() };
        let folder = entry.path().join(BUILT);
        Build::Ready(Runnable::new(plan, variant, record, &self.file_name, folder, entry).into())
    }
}
