//! From a path to a [`Source`], and from that to a [`Runnable`] in the cache.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use walkdir::WalkDir;

use super::compile::{self, compile};
use super::identify::{self, Kind};
use super::locate::Tool;
use super::recipe::{PROGRAM, Recipe};
use super::script::Shebang;
use super::toolchain::{self, Toolchain};
use crate::config::language::EXECUTABLE;
use crate::config::{Config, Language};
use crate::error::{Error, Result};
use crate::names::name_of;
use crate::results::BuildRecord;
use crate::sandbox::{Ending, Program, Request, Role, Sandbox};
use crate::store::{Cache, Entry, Key, hash_bytes};

/// An entry holds the folder that the compiler writes in and, out of its reach, its message.
const BUILT: &str = "built";
const REJECTION: &str = "rejection";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Interface {
    /// The program reads the test and prints the answer
    Stdin,
    /// The source defines putaway, and a grader calls it
    Function,
}

/// What the user has said about their submissions; the rest is detected.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub language: Option<String>,
    pub interface: Option<Interface>,
}

/// A submission that has been read, with all that is needed to build it.
pub struct Source {
    file_name: String,
    hash: String,
    key: Key,
    recipe: Recipe,
}

pub enum Build {
    Ready(Runnable),
    /// A compile error, with the compiler's message.
    Failed(String),
}

pub struct Runnable {
    pub program: Program,
    pub time_multiplier: f64,
    out_of_memory: Vec<String>,
    _entry: Entry,
}

pub struct Workshop<'a> {
    config: &'a Config,
    cache: &'a Cache,
    sandbox: &'a Sandbox,
    toolchains: BTreeMap<&'a str, OnceLock<Result<Arc<Toolchain>>>>,
    /// For each language, whether its trivial program compiles.
    health: BTreeMap<&'a str, OnceLock<Result<()>>>,
    /// By what a `#!` line calls them.
    interpreters: Mutex<BTreeMap<String, Result<Tool, String>>>,
    surroundings: OnceLock<String>,
}

impl Source {
    pub fn record(&self) -> BuildRecord {
        let Recipe { name, language, interface, .. } = &self.recipe;
        let time_multiplier = language.time_multiplier.map(|factor| factor.0);
        let run = self.recipe.run(Path::new("/"));
        let running = format!("{name} {run:?} {time_multiplier:?} {:?}", language.out_of_memory);
        BuildRecord {
            hash: self.hash.clone(),
            language: name.clone(),
            interface: format!("{interface:?}").to_lowercase(),
            main_set_aside: self.recipe.main_set_aside,
            compiler: self.recipe.describe(),
            fingerprint: self.key.clone().add(running).hex(),
            time_multiplier: time_multiplier.filter(|&factor| factor != 1.0),
        }
    }
}

impl Runnable {
    /// Whether the program's runtime says that it gave up for want of memory.
    pub fn ran_out_of_memory(&self, stderr: &[u8]) -> bool {
        let said = String::from_utf8_lossy(stderr);
        self.out_of_memory.iter().any(|sign| said.contains(sign))
    }
}

impl<'a> Workshop<'a> {
    pub fn new(config: &'a Config, cache: &'a Cache, sandbox: &'a Sandbox) -> Self {
        let names = || config.languages.keys().map(String::as_str);
        Self {
            config,
            cache,
            sandbox,
            toolchains: names().map(|name| (name, OnceLock::new())).collect(),
            health: names().map(|name| (name, OnceLock::new())).collect(),
            interpreters: Mutex::default(),
            surroundings: OnceLock::new(),
        }
    }

    /// Reads a file and decides its language and interface, without compiling it.
    pub fn inspect(&self, path: &Path, choice: &Choice) -> Result<Source> {
        let bytes = identify::read(path)?;
        let hash = hash_bytes(&bytes);
        let recipe = match identify::kind(self.config, path, &bytes, choice.language.as_deref())? {
            Kind::Source(name) => self.recipe(name)?.with_source(&bytes, choice.interface),
            Kind::Binary => {
                self.ready_made(bytes, None).map_err(|cause| Error::in_file(path, cause))?
            }
            Kind::Script => Shebang::parse(&bytes)
                .and_then(|line| self.ready_made(bytes, Some(line)))
                .map_err(|cause| Error::in_file(path, cause))?,
        };
        if choice.interface.is_some_and(|wanted| wanted != recipe.interface) {
            let cause = "only C, C++ and Pascal sources have the function interface; \
                         leave out --interface";
            return Err(Error::in_file(path, cause));
        }
        let file_name = name_of(path.file_name().unwrap_or_default().as_ref());
        Ok(Source { file_name, hash, key: self.key(&recipe), recipe })
    }

    /// Compiles a source, unless the cache has the result.
    pub fn build(&self, source: &Source) -> Result<Build> {
        let recipe = &source.recipe;
        let entry = self.cache.entry("program", &source.key, |folder| {
            let Some(message) = self.compile_in(folder, recipe)? else { return Ok(()) };
            if let Some(health) = self.health.get(recipe.name.as_str()) {
                health.get_or_init(|| self.trivial(&recipe.name).map(drop)).clone()?;
            }
            let _ = fs::remove_dir_all(folder.join(BUILT));
            fs::write(folder.join(REJECTION), message)
                .map_err(|cause| Error::storage(folder, cause))
        })?;
        let rejection = entry.path().join(REJECTION);
        if !rejection.exists() {
            return Ok(Build::Ready(Self::runnable(recipe, entry)));
        }
        let said =
            fs::read_to_string(&rejection).map_err(|cause| Error::storage(&rejection, cause))?;
        let said = said.replace(recipe.source_name(), &source.file_name);
        Ok(Build::Failed(recipe.advice.iter().fold(said, |said, advice| said + "\n" + advice)))
    }

    /// Compiles and runs a language's trivial program, and returns the toolchain's version.
    pub fn examine(&self, name: &str) -> Result<String> {
        let recipe = self.recipe(name)?;
        if let Some(runnable) = self.trivial(name)? {
            self.expect_success(&recipe, runnable.program, Role::Contestant)?;
        }
        Ok(recipe.toolchain.version.clone())
    }

    fn runnable(recipe: &Recipe, entry: Entry) -> Runnable {
        Runnable {
            program: recipe.run(&entry.path().join(BUILT)),
            time_multiplier: recipe.language.time_multiplier.map_or(1.0, |factor| factor.0),
            out_of_memory: recipe.language.out_of_memory.clone(),
            _entry: entry,
        }
    }

    fn compile_in(&self, entry: &Path, recipe: &Recipe) -> Result<Option<String>> {
        let folder = entry.join(BUILT);
        fs::create_dir(&folder).map_err(|cause| Error::storage(&folder, cause))?;
        compile(recipe, &folder, self.config, self.sandbox)
    }

    /// Never from the cache: the question is whether the toolchain works now.
    fn trivial(&self, name: &str) -> Result<Option<Runnable>> {
        let recipe = self.recipe(name)?;
        let Some(program) = recipe.language.trivial.clone() else { return Ok(None) };
        let recipe = recipe.with_source(program.as_bytes(), None);
        let entry = self.cache.temporary()?;
        if let Some(said) = self.compile_in(&entry.path(), &recipe)? {
            let cause = format!("its toolchain fails even on a trivial program\n{said}");
            return Err(toolchain::fault(name, &recipe.language, &cause));
        }
        Ok(Some(Self::runnable(&recipe, entry)))
    }

    /// An empty recipe for a language of the table.
    fn recipe(&self, name: &str) -> Result<Recipe> {
        let language = &self.config.languages[name];
        let recipe =
            |toolchain| Recipe::new(name, language.clone(), toolchain, self.config.limits.memory);
        let locate = || {
            let mut toolchain = Toolchain::locate(name, language)?;
            if let Some(command) = &language.version {
                let recipe = recipe(Arc::new(toolchain.clone()));
                toolchain.version =
                    self.expect_success(&recipe, recipe.step(command), Role::Compiler)?;
            }
            Ok(Arc::new(toolchain))
        };
        self.toolchains[name].get_or_init(locate).clone().map(recipe)
    }

    /// Runs something that cannot fail if the toolchain is sound, and returns what it printed.
    fn expect_success(&self, recipe: &Recipe, program: Program, role: Role) -> Result<String> {
        let fault = |cause: String| toolchain::fault(&recipe.name, &recipe.language, &cause);
        let started = Path::new(&program.argv[0]).display().to_string();
        let limits = toolchain::TRIAL_LIMITS;
        let outcome =
            self.sandbox.runner(role).run(&Request { program, limits, ..Request::default() });
        match outcome {
            Ok(outcome) if outcome.ending == Ending::Exited(0) => Ok(compile::message(&outcome)),
            Ok(outcome) => {
                Err(fault(format!("{started} {}\n{}", outcome.ending, compile::message(&outcome))))
            }
            Err(Error::Internal(cause)) => Err(fault(cause)),
            Err(other) => Err(other),
        }
    }

    /// A binary or a script. It may wrap any runtime, so it gets the settings files of all.
    fn ready_made(&self, bytes: Vec<u8>, line: Option<Shebang>) -> Result<Recipe, String> {
        let (mut tools, mut launcher) = (BTreeMap::new(), Vec::new());
        if let Some(line) = line {
            let mut known = self.interpreters.lock().unwrap_or_else(PoisonError::into_inner);
            let found = known.entry(line.interpreter.clone());
            let tool = found.or_insert_with(|| line.locate(self.sandbox)).clone()?;
            launcher.push(tool.path.clone().into());
            launcher.extend(line.arguments.into_iter().map(Into::into));
            tools.insert(line.interpreter, tool);
        }
        let all = || self.config.languages.values();
        let reads = all().flat_map(|language| language.reads.clone());
        let reads: Vec<_> = reads.filter(|pattern| !pattern.starts_with('{')).collect();
        let out_of_memory = all().flat_map(|language| language.out_of_memory.clone()).collect();
        let language = Language { out_of_memory, ..Language::default() };
        let toolchain = Arc::new(Toolchain::of(tools, &reads));
        let recipe = Recipe::new(EXECUTABLE, language, toolchain, self.config.limits.memory);
        Ok(Recipe { files: vec![(PROGRAM.into(), bytes)], launcher, ..recipe })
    }

    fn key(&self, recipe: &Recipe) -> Key {
        let mut key = recipe.key();
        if !recipe.language.compile.is_empty() {
            key.add(self.surroundings.get_or_init(|| self.survey()));
        }
        key
    }

    /// What a compiler is subject to, and the state of the user's files that it may include.
    fn survey(&self) -> String {
        let mut key = Key::default();
        key.add(format!("{:?} {}", self.config.compile_limits, self.sandbox.containment.sandbox));
        key.add(crate::sandbox::inherited_limits().concat());
        for allowed in &self.sandbox.allowed {
            let files = WalkDir::new(allowed).sort_by_file_name().into_iter();
            for file in files.filter_entry(|file| file.path() != self.cache.root()).flatten() {
                if let Some(about) = fs::metadata(file.path()).ok().filter(fs::Metadata::is_file) {
                    key.add(format!(
                        "{:?} {} {:?}",
                        file.path(),
                        about.len(),
                        about.modified().ok()
                    ));
                }
            }
        }
        key.hex()
    }
}
