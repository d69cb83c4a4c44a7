//! From a [`Source`] to a [`Runnable`] in the cache.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use walkdir::WalkDir;

use super::compile::{BUILT, COMPILER_CACHE, Compiled, Compiler, PREBUILD_LIMITS};
use super::locate::Tool;
use super::plan::{BuildPlan, Variant};
use super::precompiled::Precompiled;
use super::toolchain::Toolchain;
use super::{Build, Graders, Runnable, Source};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::results::Fallback;
use crate::sandbox::{Role, Sandbox};
use crate::store::{self, Boundary, Cache, Entry, Key};
use crate::text::first_error;
use crate::text::names::name_of;

/// How the compiling went. It lies in the entry, out of the compiler's reach.
const OUTCOME: &str = "compiled.json";

pub struct Builder {
    pub(super) config: Config,
    pub cache: Cache,
    pub sandbox: Sandbox,
    pub(super) graders: Graders,
    /// The task's own solutions, in or under these paths, may include the files beside them.
    /// A file among these paths is the reference.
    pub(super) own_solutions: Vec<PathBuf>,
    /// For another system's package, what its programs may be made of.
    pub boundary: Option<Boundary>,
    toolchains: BTreeMap<String, OnceLock<Result<Arc<Toolchain>>>>,
    /// For each language, whether its trivial program compiles.
    health: BTreeMap<String, OnceLock<Result<()>>>,
    /// For each language, whether its trivial program also runs.
    pub(super) runtimes: BTreeMap<String, OnceLock<Result<()>>>,
    /// By what a `#!` line calls them.
    pub(super) interpreters: Mutex<BTreeMap<String, Result<Tool, String>>>,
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

    /// The plan for a program of robojudge's own, which is built without the task's graders.
    pub(super) fn plan_alone(&self, language: &str, program: &str) -> Result<BuildPlan> {
        Ok(self.plan(language)?.with_source("", program.as_bytes(), &Graders::None, None))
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
        let plan = &self.plan_alone(&of.name, program)?;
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

pub(super) fn file_name(path: &Path) -> String {
    name_of(path.file_name().unwrap_or_default().as_ref())
}
