//! From a path to a [`Source`]: its language, its interface, and the files that it is built with.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::file_name;
use super::identify::{self, Kind};
use super::plan::{BuildPlan, PROGRAM};
use super::script::Shebang;
use super::source::Saved;
use super::toolchain::Toolchain;
use super::{Builder, Choice, Graders, Interface, Purpose, Source, read_folder};
use crate::config::Language;
use crate::config::language::{EXECUTABLE, Syntax};
use crate::error::{Error, Result};
use crate::lock::lock;
use crate::store::hash_bytes;
use crate::text;

impl Builder {
    /// Reads a submission and decides its language and interface, without compiling it.
    pub fn inspect(&self, path: &Path, choice: &Choice) -> Result<Source> {
        let is_reference = path.canonicalize().is_ok_and(|real| self.own_solutions.contains(&real));
        let purpose = if is_reference { Purpose::JudgedReference } else { Purpose::Submission };
        self.inspect_for(purpose, path, choice)
    }

    pub fn inspect_for(&self, purpose: Purpose, path: &Path, choice: &Choice) -> Result<Source> {
        let package = self.boundary.as_ref().filter(|boundary| boundary.holds(path));
        match package {
            Some(boundary) if path.is_dir() => {
                let mut plan = self.plan_of_folder(path, read_folder(path, boundary)?)?;
                if purpose != Purpose::Tool {
                    plan = plan.with_included("", &self.graders, None);
                }
                if purpose != Purpose::Submission {
                    plan.memory = self.config.task_limits.memory;
                }
                return Ok(self.source(
                    plan.source_name().to_owned().as_ref(),
                    plan.key().hex(),
                    plan,
                ));
            }
            None if self.boundary.is_some() && purpose != Purpose::Submission => {
                return Err(Error::in_file(path, "this is no file of the package"));
            }
            _ => {}
        }
        let (kind, mut bytes) = identify::read(&self.config, path, choice.language.as_deref())?;
        // Archives lose a file's mode and Windows adds CRs, and a package is not the user's to mend.
        if package.is_none() && !matches!(kind, Kind::Source(_)) {
            identify::check_executable(path)?;
        } else if matches!(kind, Kind::Script)
            && bytes.split(|&it| it == b'\n').take(1).any(|line| line.ends_with(b"\r"))
        {
            bytes = text::with_plain_lines(bytes);
        }
        let source = if let Kind::Source(name) = kind {
            let saved = Saved { path: path.into(), bytes, purpose, interface: choice.interface };
            let source = self.source_in(name, &saved)?;
            let is_reference = matches!(purpose, Purpose::Reference | Purpose::JudgedReference);
            let plan = &source.plan;
            let fallback = match &plan.language.fallback {
                Some(language) if choice.language.is_none() => Some((language.clone(), saved)),
                // A reference that does not compile with the grader may be a complete program.
                _ if is_reference && choice.interface.is_none() && self.may_be_whole(plan) => {
                    Some((name.into(), Saved { interface: Some(Interface::Stdin), ..saved }))
                }
                _ => None,
            };
            Source { fallback, ..source }
        } else {
            let hash = hash_bytes(&bytes);
            let line = matches!(kind, Kind::Script).then(|| Shebang::parse(&bytes)).transpose();
            let plan = line.and_then(|line| self.ready_made(bytes, line));
            let mut plan = plan.map_err(|cause| Error::in_file(path, cause))?;
            self.add_data_files(&mut plan, path, purpose);
            self.source(path, hash, plan)
        };
        let needs_grader =
            matches!(self.graders, Graders::Files(_)) && purpose == Purpose::Submission;
        let wanted = choice.interface.or(needs_grader.then_some(Interface::Function));
        if wanted.is_some_and(|wanted| wanted != source.plan.interface) {
            return Err(Error::in_file(path, self.why_no_grader()));
        }
        Ok(source)
    }

    /// Whether a failure to compile with the task's grader can show a source to be a whole program.
    fn may_be_whole(&self, plan: &BuildPlan) -> bool {
        matches!(self.graders, Graders::Files(_))
            && !plan.graders.is_empty()
            && !plan.is_interpreted()
            && plan.language.syntax != Some(Syntax::C)
    }

    /// A package's own tool gives its programs no such files. Nor does the reference get any, since
    /// many solutions read a test from a file if they find one.
    fn add_data_files(&self, plan: &mut BuildPlan, path: &Path, purpose: Purpose) {
        if purpose == Purpose::Tool && self.boundary.is_none() {
            plan.add_data_files([&path.with_file_name("."), self.config.root()]);
        }
    }

    fn why_no_grader(&self) -> String {
        match &self.graders {
            Graders::None => "this task has no graders; leave out --interface".into(),
            Graders::Included(_) => {
                "this task includes no code for this language; leave out --interface".into()
            }
            Graders::Optional(_) => {
                "only C, C++ and Pascal sources have the function interface; leave out --interface"
                    .into()
            }
            Graders::Files(graders) => {
                let names = Vec::from_iter(graders.languages(&self.config)).join(", ");
                format!(
                    "this task has graders only for sources in {names}; --interface stdin runs a \
                     program without one"
                )
            }
        }
    }

    pub(super) fn source_in(&self, language: &str, saved: &Saved) -> Result<Source> {
        let Saved { path, bytes, purpose, interface } = saved;
        let mut plan = self.plan(language)?;
        let (mut graders, mut interface) = (&self.graders, *interface);
        match purpose {
            Purpose::Submission => {}
            Purpose::Tool => graders = &Graders::None,
            // In a task with graders, the reference may still read the input by itself.
            _ if plan.is_whole_program(&text::decode(bytes), graders) => {
                interface = interface.or(Some(Interface::Stdin));
                plan.is_guessed_whole = plan.is_interpreted();
            }
            _ => {}
        }
        if matches!(purpose, Purpose::Reference | Purpose::Tool) {
            plan.memory = self.config.task_limits.memory;
        }
        plan = plan.with_source(&file_name(path), bytes, graders, interface);
        let is_own = |real: PathBuf| self.own_solutions.iter().any(|own| real.starts_with(own));
        // A package's solutions lie side by side, and one is no module of another.
        let may_include = self.boundary.is_none() || plan.language.syntax == Some(Syntax::C);
        if *purpose != Purpose::Submission || may_include && path.canonicalize().is_ok_and(is_own) {
            match plan.language.syntax {
                Some(Syntax::C) => self.add_headers(&mut plan, path)?,
                _ => self.add_modules(&mut plan, path)?,
            }
            self.add_data_files(&mut plan, path, *purpose);
        }
        Ok(self.source(path, hash_bytes(bytes), plan))
    }

    /// A binary or a script. It may wrap any runtime, so it gets the settings files of all.
    fn ready_made(&self, bytes: Vec<u8>, line: Option<Shebang>) -> Result<BuildPlan, String> {
        let (mut tools, mut launcher) = (BTreeMap::new(), Vec::new());
        if let Some(line) = line {
            let mut known = lock(&self.interpreters);
            let found = known.entry(line.interpreter.clone());
            let tool = found.or_insert_with(|| line.locate(&self.sandbox)).clone()?;
            launcher.push(tool.path.clone().into());
            launcher.extend(line.arguments.into_iter().map(Into::into));
            tools.insert(line.interpreter, tool);
        }
        let all = || self.config.languages.values();
        let reads = all().flat_map(|language| language.reads.clone());
        let reads: Vec<_> = reads.filter(|pattern| !pattern.starts_with('{')).collect();
        let signs = |of: fn(&Language) -> &Vec<String>| {
            Vec::from_iter(all().flat_map(of).cloned().collect::<BTreeSet<_>>())
        };
        let language = Language {
            out_of_memory: signs(|language| &language.out_of_memory),
            uncaught_exception: signs(|language| &language.uncaught_exception),
            ..Language::default()
        };
        let toolchain = Arc::new(Toolchain::of(tools, &reads));
        let plan = BuildPlan::new(EXECUTABLE, language, toolchain, self.config.limits.memory);
        Ok(BuildPlan { files: vec![(PROGRAM.into(), bytes)], launcher, ..plan })
    }
}
