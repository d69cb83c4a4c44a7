//! Recipes: the TOML files in `generators/` that say which tests there are.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use walkdir::WalkDir;

use super::generator::Generator;
use super::read_instance;
use crate::config::{Config, Subtask, shipped};
use crate::error::{Error, Result};
use crate::robots::{Dice, Family, Instance, Layout, Pattern, Planted, Random};
use crate::store::Key;
use crate::text;
use crate::text_file;

const FOLDER: &str = "generators";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecipeFile {
    subtask: Option<Spanned<u32>>,
    #[serde(default)]
    optional: bool,
    #[serde(default)]
    tests: BTreeMap<Spanned<String>, Written>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Written {
    Pattern(Pattern),
    Planted(Planted),
    Random(Random),
    File(PathBuf),
    Program(Vec<String>),
}

enum Source {
    Family(Family),
    Shipped(&'static [u8]),
    File(PathBuf),
    Program(Generator),
}

/// How one test is made.
pub struct Recipe {
    pub name: String,
    /// The name of the recipe's file, and the kind of source, for the manifest.
    pub file_name: String,
    pub kind: &'static str,
    /// The subtask whose constraints the test must meet.
    subtask: Option<Subtask>,
    /// The file and line, for errors.
    place: String,
    source: Source,
}

pub struct Recipes {
    pub all: Vec<Recipe>,
    /// The user's folder; without one, the shipped recipes are used.
    folder: Option<PathBuf>,
    texts: Key,
}

impl Recipes {
    /// The folder of the user's own recipes, if there is one.
    pub fn folder(config: &Config) -> Option<PathBuf> {
        Some(config.root().join(FOLDER)).filter(|folder| folder.is_dir())
    }

    /// Reads the recipes in force, with the optional ones that `config.with` names.
    pub fn load(config: &Config) -> Result<Self> {
        let folder = Self::folder(config);
        let files = match &folder {
            Some(folder) => read_folder(folder)?,
            None => shipped::files(FOLDER)
                .into_iter()
                .map(|(path, bytes)| (path, text::decode(bytes).into_owned()))
                .collect(),
        };
        let stem =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if let Some(name) =
            config.with.iter().find(|name| files.iter().all(|(path, _)| stem(path) != **name))
        {
            return Err(Error::Unusable(format!(
                "there is no recipe {FOLDER}/{name}.toml to add to the suite"
            )));
        }
        let mut recipes = Self { all: Vec::new(), folder, texts: Key::default() };
        for (path, source) in &files {
            let file: RecipeFile = text_file::parse_toml(source, path)?;
            if !file.optional || config.with.contains(&stem(path)) {
                recipes.texts.add(stem(path)).add(source);
                recipes.add(file, path, source, config)?;
            }
        }
        recipes.check_names()?;
        Ok(recipes)
    }

    fn add(&mut self, file: RecipeFile, path: &Path, source: &str, config: &Config) -> Result<()> {
        let place =
            |offset| format!("{}: line {}", path.display(), text_file::line_at(source, offset));
        // The shipped tests serve any other division into subtasks as well.
        let subtask =
            match file.subtask.filter(|_| self.folder.is_some() || !config.has_own_subtasks) {
                Some(id) => {
                    let unknown =
                        |cause| Error::Unusable(format!("{}: {cause}", place(id.span().start)));
                    config.select(&[*id.get_ref()]).map_err(unknown)?.pop()
                }
                None => None,
            };
        let here = path.parent().unwrap_or(Path::new(""));
        for (name, written) in file.tests {
            let (kind, source) = match written {
                Written::Pattern(family) => ("pattern", Source::Family(Family::Pattern(family))),
                Written::Planted(family) => ("planted", Source::Family(Family::Planted(family))),
                Written::Random(family) => ("random", Source::Family(Family::Random(family))),
                Written::Program(command) => {
                    ("program", Source::Program(Generator::new(command, here, config)))
                }
                Written::File(file) => ("file", self.file_source(here, &file)),
            };
            self.all.push(Recipe {
                place: place(name.span().start),
                name: name.into_inner(),
                file_name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                kind,
                subtask: subtask.clone(),
                source,
            });
        }
        Ok(())
    }

    fn file_source(&self, here: &Path, file: &Path) -> Source {
        let shipped =
            file.strip_prefix("..").ok().and_then(|from_root| shipped::files(from_root).pop());
        match shipped {
            Some((_, bytes)) if self.folder.is_none() => Source::Shipped(bytes),
            _ => Source::File(here.join(file)),
        }
    }

    /// Names become file names, also on file systems that ignore case.
    fn check_names(&self) -> Result<()> {
        let mut seen = HashMap::new();
        for recipe in &self.all {
            let name = &recipe.name;
            let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
            if !plain || name.len() > 100 || !name.starts_with(char::is_alphanumeric) {
                return Err(recipe.error("a name is up to 100 ASCII letters, digits, - and _, and starts with a letter or digit"));
            }
            if let Some(first) = seen.insert(name.to_ascii_lowercase(), &recipe.place) {
                return Err(recipe.error(format!("this name is already used at {first}")));
            }
        }
        match (&self.folder, self.all.is_empty()) {
            (Some(folder), true) => Err(Error::in_file(
                folder,
                "no recipe here names a test; remove the folder to use the built-in recipes",
            )),
            _ => Ok(()),
        }
    }

    /// The files outside the recipes that tests are made from. A generator may read any file
    /// beside it, so with one in use the whole folder counts.
    pub fn ingredients(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for recipe in &self.all {
            match &recipe.source {
                Source::File(path) => files.push(path.clone()),
                Source::Program(generator) => files.extend(generator.named_files()),
                Source::Family(_) | Source::Shipped(_) => {}
            }
        }
        if self.all.iter().any(|recipe| matches!(recipe.source, Source::Program(_))) {
            let walk = self
                .folder
                .iter()
                .flat_map(|folder| WalkDir::new(folder).follow_links(true))
                .flatten();
            files.extend(walk.map(|entry| entry.into_path()).filter(|path| path.is_file()));
        }
        files.sort();
        files.dedup();
        files
    }

    /// A hash of the recipes and their ingredients. One that cannot be read is reported when
    /// its test is made.
    pub fn key(&self) -> Key {
        let mut key = self.texts.clone();
        for path in self.ingredients() {
            key.add(
                path.is_file().then(|| std::fs::read(&path).ok()).flatten().unwrap_or_default(),
            );
        }
        key
    }
}

fn read_folder(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    let listing = std::fs::read_dir(folder).map_err(|cause| Error::in_file(folder, cause))?;
    let visible =
        listing.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    });
    paths.sort();
    paths.into_iter().map(|path| text_file::read(&path).map(|source| (path, source))).collect()
}

impl Recipe {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::Unusable(format!("{}: test {}: {cause}", self.place, self.name))
    }

    /// The test's instance, which meets the recipe's subtask.
    pub fn instance(&self, seed: u64) -> Result<Instance> {
        let mut dice = Dice::new(seed, &self.name);
        let made = match &self.source {
            Source::Family(family) => family.generate(&mut dice).map_err(Error::Unusable),
            Source::Shipped(bytes) => {
                Instance::read(*bytes).map_err(|cause| Error::Unusable(cause.to_string()))
            }
            Source::File(path) => read_instance(path, Layout::Any),
            // Below 2^31, so that any language reads it into a plain integer.
            Source::Program(generator) => generator.run(dice.below(1 << 31)),
        };
        let instance = made.map_err(|error| match error {
            Error::Unusable(cause) => self.error(cause),
            other => other,
        })?;
        match self.subtask.as_ref().filter(|subtask| !subtask.admits(instance.sizes())) {
            Some(subtask) => Err(self.error(subtask.objection(instance.sizes()))),
            None => Ok(instance),
        }
    }
}
