//! From a path to a [`Source`], and from that to a [`Runnable`] in the cache.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use walkdir::WalkDir;

use super::compile::{BUILT, COMPILER_CACHE, Compiled, Compiler, PREBUILD_LIMITS};
use super::identify::{self, Kind};
use super::locate::Tool;
use super::plan::{BuildPlan, PROGRAM, Variant};
use super::precompiled::Precompiled;
use super::script::Shebang;
use super::source::Saved;
use super::toolchain::Toolchain;
use super::{Build, Choice, Graders, Interface, Purpose, Runnable, Source, read_folder};
use crate::config::language::{EXECUTABLE, Syntax};
use crate::config::{Config, Language};
use crate::error::{Error, Result};
use crate::lock::lock;
use crate::results::Fallback;
use crate::sandbox::{Role, Sandbox};
use crate::store::{self, Boundary, Cache, Entry, Key, hash_bytes};
use crate::text::names::name_of;
use crate::text::{self, first_error};

/// How the compiling went. It lies in the entry, out of the compiler's reach.
const OUTCOME: &str = "compiled.json";

pub struct Builder {
    pub(super) config: Config,
    pub cache: Cache,
    pub sandbox: Sandbox,
    pub(super) graders: Graders,
    /// The task's own solutions, in or under these paths, may include the files beside them.
    /// A file among these paths is the reference.
    own_solutions: Vec<PathBuf>,
    /// For another system's package, what its programs may be made of.
    pub boundary: Option<Boundary>,
    toolchains: BTreeMap<String, OnceLock<Result<Arc<Toolchain>>>>,
    /// For each language, whether its trivial program compiles.
    health: BTreeMap<String, OnceLock<Result<()>>>,
    /// For each language, whether its trivial program also runs.
    pub(super) runtimes: BTreeMap<String, OnceLock<Result<()>>>,
    /// By what a `#!` line calls them.
    interpreters: Mutex<BTreeMap<String, Result<Tool, String>>>,
    surroundings: OnceLock<String>,
    pub(super) precompiled: Precompiled,
}

impl Builder {
    pub fn new(
        config: &Config,
        cache: Cache,
        sandbox: Sandbox,
        graders: Graders,
        own_solutions: &[PathBuf],
    ) -> Self {
        let names = || config.languages.keys().cloned();
        Self {
            config: config.clone(),
            cache,
            sandbox,
            graders,
            own_solutions: own_solutions
                .iter()
                .filter_map(|path| path.canonicalize().ok())
                .collect(),
            boundary: None,
            toolchains: names().map(|name| (name, OnceLock::new())).collect(),
            health: names().map(|name| (name, OnceLock::new())).collect(),
            runtimes: names().map(|name| (name, OnceLock::new())).collect(),
            interpreters: Mutex::default(),
            surroundings: OnceLock::new(),
            precompiled: Precompiled::default(),
        }
    }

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

    /// Compiles a source, unless the cache has the result.
    pub fn build(&self, source: &Source) -> Result<Build> {
        self.build_and_tell(source, &drop)
    }

    /// Trying every standard takes seconds, so `tell` gets the first error before that.
    pub fn build_and_tell(&self, source: &Source, tell: &dyn Fn(String)) -> Result<Build> {
        let build = self.build_once(source, tell)?;
        self.check_graders(&source.plan, &build)?;
        let (said, (name, saved)) = match (build, &source.fallback) {
            (Build::Failed(said), Some(fallback)) => (said, fallback),
            (build, _) => return Ok(build),
        };
        let second = self.source_in(name, saved);
        let file_name = source.file_name.clone();
        match second.and_then(|second| self.build_cached(&Source { file_name, ..second })) {
            Ok(Build::Ready(mut runnable)) => {
                let (from, to) = (source.plan.name.clone(), name.clone());
                runnable.record.fingerprint = source.record().fingerprint;
                if from != to {
                    runnable.record.fallback =
                        Some(Fallback { from, to, cause: first_error(&said) });
                    runnable.rejection = Some((source.record(), said));
                }
                Ok(Build::Ready(runnable))
            }
            Err(Error::Interrupted) => Err(Error::Interrupted),
            // The other language need not be installed.
            Ok(Build::Failed(_)) | Err(_) => Ok(Build::Failed(said)),
        }
    }

    /// The program with coverage instrumentation, if its language and its compiler have that.
    pub fn instrumented(&self, source: &Source) -> Option<Box<Runnable>> {
        let plan = source.plan.instrumented()?;
        match self.build_cached(&self.source(source.file_name.as_ref(), source.hash.clone(), plan))
        {
            Ok(Build::Ready(runnable)) => Some(runnable),
            _ => None,
        }
    }

    fn source_in(&self, language: &str, saved: &Saved) -> Result<Source> {
        let Saved { path, bytes, purpose, interface } = saved;
        let mut plan = self.plan(language)?;
        let (mut graders, mut interface) = (&self.graders, *interface);
        match purpose {
            Purpose::Submission => {}
            Purpose::Tool => graders = &Graders::None,
            // In a task with graders, the reference may still read the input by itself.
            _ if plan.is_whole_program(&text::decode(bytes), graders) => {
                interface = interface.or(Some(Interface::Stdin))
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

    pub(super) fn source(&self, path: &Path, hash: String, plan: BuildPlan) -> Source {
        Source { file_name: file_name(path), hash, key: self.key(&plan), plan, fallback: None }
    }

    pub(super) fn build_cached(&self, source: &Source) -> Result<Build> {
        self.build_once(source, &drop)
    }

    fn build_once(&self, source: &Source, tell: &dyn Fn(String)) -> Result<Build> {
        let plan = &source.plan;
        if let Some(objection) = &plan.objection {
            return Ok(Build::Failed(format!("{}: error: {objection}", source.file_name)));
        }
        let refused =
            |said: &str| tell(first_error(said).replace(plan.source_name(), &source.file_name));
        let entry = self.cache.entry("program", &source.key, |folder| {
            let compiled = self.compile_in(folder, plan, &refused)?;
            if compiled.variant.is_none() {
                if let Some(health) = self.health.get(plan.name.as_str()) {
                    health.get_or_init(|| self.trivial(&plan.name).map(drop)).clone()?;
                }
                let _ = fs::remove_dir_all(folder.join(BUILT));
            }
            store::write_json(&folder.join(OUTCOME), &compiled)
        })?;
        Ok(source.built(store::read_json(&entry.path().join(OUTCOME))?, entry))
    }

    pub(super) fn compile_in(
        &self,
        entry: &Path,
        plan: &BuildPlan,
        refused: &dyn Fn(&str),
    ) -> Result<Compiled> {
        let shared = self.prebuilt(plan)?;
        let prebuilt = shared.as_ref().map(|entry| entry.path().join(COMPILER_CACHE));
        let (folder, limits) = (&entry.join(BUILT), &self.config.compile_limits);
        let prebuilt = prebuilt.as_deref().filter(|cache| cache.is_dir());
        let compiler = Compiler { plan, folder, limits, sandbox: &self.sandbox, prebuilt, refused };
        let early = self.short_cut(plan).and_then(|it| compiler.try_first(&it.plan).transpose());
        let compiled = early.unwrap_or_else(|| compiler.compile());
        // It is far larger than the program.
        let _ = fs::remove_dir_all(folder.join(COMPILER_CACHE));
        compiled
    }

    /// The entry with the compiler's cache after the language's `prebuild`, if it has one. No
    /// submission has a part in making it. If that program is refused, it holds what got done.
    fn prebuilt(&self, of: &BuildPlan) -> Result<Option<Entry>> {
        let Some(program) = &of.language.prebuild else { return Ok(None) };
        let plan = &self.plan(&of.name)?.with_source("", program.as_bytes(), &Graders::None, None);
        let fill = |entry: &Path| {
            let (folder, limits) = (&entry.join(BUILT), &PREBUILD_LIMITS);
            Compiler {
                plan,
                folder,
                limits,
                sandbox: &self.sandbox,
                prebuilt: None,
                refused: &|_| {},
            }
            .compile()?;
            let _ = fs::rename(folder.join(COMPILER_CACHE), entry.join(COMPILER_CACHE));
            fs::remove_dir_all(folder).map_err(|cause| Error::storage(folder, cause))
        };
        let mut key = plan.key();
        key.add([u8::from(self.sandbox.containment.sandbox)]);
        self.cache.entry("prebuilt", &key, fill).map(Some)
    }

    /// An empty plan for a language of the table.
    pub(super) fn plan(&self, name: &str) -> Result<BuildPlan> {
        let language = &self.config.languages[name];
        let plan = |toolchain| {
            BuildPlan::new(name, language.clone(), toolchain, self.config.limits.memory)
        };
        let locate = || {
            let mut toolchain = Toolchain::locate(name, language, self.config.root())?;
            if let Some(command) = &language.version {
                let plan = plan(Arc::new(toolchain.clone()));
                let step = plan.step(command, Variant::default());
                toolchain.version = self.expect_success(&plan, step, Role::Compiler)?;
            }
            Ok(Arc::new(toolchain))
        };
        self.toolchains[name].get_or_init(locate).clone().map(plan)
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

    pub(super) fn key(&self, plan: &BuildPlan) -> Key {
        let mut key = plan.key();
        // A script or an executable may be a wrapper around the files under `allow`.
        if !plan.language.compile.is_empty() || !self.sandbox.allowed.is_empty() {
            key.add(self.surroundings.get_or_init(|| self.survey()));
        }
        key
    }

    /// What a compiler is subject to, and the state of the user's files that any program may read.
    fn survey(&self) -> String {
        let mut key = Key::default();
        key.add_value(&(self.config.compile_limits.for_run(), self.sandbox.containment.sandbox));
        key.add(crate::sandbox::inherited_limits().concat());
        for allowed in &self.sandbox.allowed {
            let files = WalkDir::new(allowed).sort_by_file_name().into_iter();
            for file in files
                .filter_entry(|file| file.path() != self.cache.root())
                .flatten()
                .filter(|file| file.path().is_file())
            {
                key.add_value(&file.path().as_os_str()).add_file_state(file.path());
            }
        }
        key.hex()
    }
}

fn file_name(path: &Path) -> String {
    name_of(path.file_name().unwrap_or_default().as_ref())
}
