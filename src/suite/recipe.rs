//! Recipes: the TOML files in `generators/` that say which tests there are.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::described;
use super::recipe_file::{RecipeFile, Written};
use crate::error::{Error, Result};
use crate::rng::Rng;
use crate::task::{GENERATORS, Generator, Part, RecipeLine, Round, Series, Task, TestSpec};
use crate::text::names::{extension, is_plain};
use crate::text::{self, file as text_file};

/// A recipe file that has been read.
struct Parsed {
    path: PathBuf,
    text: String,
    is_shipped: bool,
    file: RecipeFile,
}

impl Parsed {
    fn new(path: PathBuf, text: String, is_shipped: bool) -> Result<Self> {
        Ok(Self { file: RecipeFile::parse(&text, &path)?, path, text, is_shipped })
    }

    fn read(path: &Path) -> Result<Self> {
        Self::new(path.into(), text_file::read(path)?, false)
    }

    /// Whether `--with NAME` means this recipe: by its name alone, or by its path.
    fn is_called(&self, name: &str) -> bool {
        self.path.file_stem().is_some_and(|stem| stem == name) || self.path == Path::new(name)
    }
}

/// The folder of the user's own recipes, if the task reads one.
pub fn folder(task: &Task) -> Option<PathBuf> {
    Some(task.root().join(GENERATORS)).filter(|folder| !task.has_fixed_tests() && folder.is_dir())
}

/// Adds the tests of the recipes in force to the listed `tests`. The user's recipes replace the
/// shipped ones, unless all of them are `extra`. The task's `with` names the optional ones.
pub fn add_tests(mut tests: Vec<TestSpec>, task: &Task) -> Result<Vec<TestSpec>> {
    let (config, folder, shipped) =
        (&task.config, folder(task), (task.shipped)(GENERATORS.as_ref()));
    let mut files = folder.as_deref().map(read_folder).transpose()?.unwrap_or_default();
    if folder.is_none() || !files.is_empty() && files.iter().all(|parsed| parsed.file.extra) {
        for (path, bytes) in &shipped {
            files.push(Parsed::new(path.clone(), text::decode(bytes).into_owned(), true)?);
        }
    }
    let asks_for_described = config.with.iter().any(|name| name == described::NAME)
        && !files.iter().any(|parsed| parsed.is_called(described::NAME));
    if let Some(model) = task.model.described()
        && (asks_for_described || model.has_suite && !task.has_fixed_tests())
    {
        if let Some(cause) = task.why_flags_are_assumed() {
            let cause =
                format!("{cause}, so it is not known how a described test is to be checked");
            return Err(Error::Unusable(cause));
        }
        tests.extend(described::tests(model, task, asks_for_described));
    }
    for name in &config.with {
        let is_described = name == described::NAME && task.model.described().is_some();
        if is_described || files.iter().any(|parsed| parsed.is_called(name)) {
            continue;
        } else if !is_recipe(name.as_ref()) {
            let cause = format!("there is no recipe {GENERATORS}/{name}.toml to add to the suite");
            return Err(Error::Unusable(cause));
        }
        files.push(Parsed::read(name.as_ref())?);
    }
    for parsed in files {
        if config.with.iter().any(|name| parsed.is_called(name)) {
            add_recipe(&mut tests, parsed, Round::First, task)?;
        } else if !parsed.file.optional {
            let round = parsed.file.round;
            add_recipe(&mut tests, parsed, round, task)?;
        }
    }
    check_names(&tests)?;
    let advice = match shipped[..] {
        _ if !tests.is_empty() => return Ok(tests),
        [] => "write one like tests.toml, describe the input under [input], or give --tests DIR",
        _ => "remove the folder to use the built-in recipes",
    };
    let cause = format!("no recipe here names a test; {advice}");
    Err(Error::in_file(&config.root().join(GENERATORS), cause))
}

fn add_recipe(tests: &mut Vec<TestSpec>, parsed: Parsed, round: Round, task: &Task) -> Result<()> {
    let (config, Parsed { path, text, is_shipped, file }) = (&task.config, parsed);
    let place = |offset| format!("{}: line {}", path.display(), text_file::line_at(&text, offset));
    // The shipped tests serve any other division into subtasks as well.
    let subtask = match file.subtask {
        Some(id) if !is_shipped || !config.has_own_subtasks => config
            .select(&[*id.get_ref()])
            .map_err(|error| error.about(place(id.span().start)))?
            .pop(),
        _ => None,
    };
    let here = path.parent().unwrap_or(Path::new(""));
    for (name, written) in file.tests {
        let place = place(name.span().start);
        let mistake = |cause| Error::Unusable(format!("{place}: test {}: {cause}", name.as_ref()));
        let like = match (&written.like, task.why_flags_are_assumed()) {
            (Some(name), _) => {
                let listed = tests.iter().find(|test| test.line.is_none() && test.name == *name);
                let listed =
                    listed.ok_or_else(|| mistake(format!("the task lists no test {name:?}")))?;
                TestSpec { answer: None, ..listed.clone() }
            }
            (None, Some(cause)) => return Err(mistake(format!("{cause}; name one as `like`"))),
            (None, None) => task.own_input(&[]),
        };
        let (kind, is_seeded, part) = match written.source {
            Written::Family(family) if task.model.is_built_in() => {
                (family.name(), !family.is_written_out(), Part::Family(family.into(), 0))
            }
            Written::Family(family) => {
                let cause = "is a family of the built-in task; use `program` or `file`";
                return Err(mistake(format!("`{}` {cause}", family.name())));
            }
            Written::Program(command) => {
                let generator = Generator::new(command, here, task).map_err(mistake)?;
                ("program", true, Part::Seeded(generator.into(), 0))
            }
            Written::Described(constraints) => {
                let lack = || mistake("`described` needs an [input] table in judge.toml".into());
                let subtask = subtask.as_ref().map(|subtask| subtask.id);
                let sampler =
                    task.model.described().ok_or_else(lack)?.sampler_with(subtask, &constraints);
                let series = Series::new(
                    sampler.map_err(mistake)?.into(),
                    subtask,
                    &described::SIZES_IN_RECIPES,
                );
                (described::NAME, true, Part::Described(series.into(), 0))
            }
            Written::File(file) => match file.strip_prefix("..").map(task.shipped).as_deref() {
                Ok([(_, bytes)]) if is_shipped => ("file", false, Part::Bytes(bytes)),
                _ => ("file", false, Part::File(here.join(file))),
            },
        };
        let line = Arc::new(RecipeLine {
            place,
            name: name.into_inner(),
            file_name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            kind,
            subtask: subtask.clone(),
            like: written.like,
            count: written.count.unwrap_or(1),
            is_shipped,
        });
        for index in 0..line.count {
            let name = match written.count {
                Some(_) => format!("{}-{}", line.name, index + 1),
                None => line.name.clone(),
            };
            let input = vec![match part.clone() {
                Part::Family(family, _) => Part::Family(family, index),
                Part::Described(series, _) => Part::Described(series, index),
                // The seed is below 2^31, so that any language reads it into a plain integer.
                Part::Seeded(generator, _) => {
                    Part::Seeded(generator, Rng::new(config.seed, &name).below(1 << 31))
                }
                same => same,
            }];
            tests.push(TestSpec {
                name,
                round,
                input,
                is_seeded,
                line: Some(line.clone()),
                ..like.clone()
            });
        }
    }
    Ok(())
}

/// A recipe's names become file names, also on file systems that ignore case.
fn check_names(tests: &[TestSpec]) -> Result<()> {
    let mut seen = HashMap::new();
    for test in tests {
        let (name, place) = (&test.name, test.line.as_ref().map(|line| line.place.as_str()));
        let cause = match seen.insert(name.to_ascii_lowercase(), place) {
            _ if place.is_none() => continue,
            _ if !is_plain(name) || name.len() > 100 => {
                "a name is up to 100 ASCII letters, digits, - and _, and starts with a letter or digit".into()
            }
            Some(Some(first)) => format!("this name is already used at {first}"),
            Some(None) => "one of the task's own tests has this name".into(),
            None => continue,
        };
        return Err(test.blame(Error::Unusable(cause)));
    }
    Ok(())
}

fn is_recipe(path: &Path) -> bool {
    extension(path).eq_ignore_ascii_case("toml")
}

fn read_folder(folder: &Path) -> Result<Vec<Parsed>> {
    let listing = std::fs::read_dir(folder).map_err(|cause| Error::in_file(folder, cause))?;
    let visible =
        listing.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).filter(|it| is_recipe(it)).collect();
    paths.sort();
    paths.iter().map(|path| Parsed::read(path)).collect()
}
