//! The recipe that `harden` writes. It only ever grows: tests found earlier stay.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::Find;
use crate::error::{Error, Result};
use crate::store::{hash_bytes, write_atomically};
use crate::task::Task;
use crate::text::file as text_file;
use crate::text::printable_line;

const HEADING: &str = "\
# Inputs that `robojudge harden` found. Each breaks a program that passed the other tests.

# These are added to the suite, and do not take the place of the built-in recipes.
extra = true
";

/// The recipe's path from the task's folder. A task with fixed tests reads no `generators/`.
pub fn default_file(task: &Task) -> &'static str {
    if task.has_fixed_tests() { "hardened.toml" } else { "generators/hardened.toml" }
}

pub struct RecipeFile {
    path: PathBuf,
    text: String,
}

impl RecipeFile {
    /// Fails if `path` is a file that is not such a recipe.
    pub fn open(path: &Path) -> Result<Self> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            return Err(Error::in_file(path, "the name of a recipe ends in .toml"));
        }
        if path.symlink_metadata().is_err() {
            return Ok(Self { path: path.into(), text: HEADING.into() });
        }
        let text = text_file::read(path)?;
        let settings: Table = text_file::parse_toml(&text, path)?;
        let is_ours = settings.get("extra") == Some(&Value::Boolean(true))
            && settings.keys().all(|key| key == "extra" || key == "tests");
        if !is_ours {
            let cause = "this is not a recipe that harden wrote, so it stays; choose another --out";
            return Err(Error::in_file(path, cause));
        }
        Ok(Self { path: path.into(), text })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds a test under a `comment`, and returns its name.
    pub fn add(&mut self, Find { input, like, .. }: &Find, comment: &str) -> Result<String> {
        let mut name = input.found_name();
        // One input may be found from two tests, and is then a test in the subtasks of each.
        name.extend(like.iter().map(|like| format!("-{}", &hash_bytes(like.as_bytes())[..4])));
        let mut source = match input.as_recipe() {
            Some(source) => source,
            None => {
                let file = format!("{name}.in");
                write_atomically(&self.path.with_file_name(&file), |out| {
                    out.write_all(&input.bytes())
                })?;
                format!("file = \"{file}\"")
            }
        };
        if let Some(like) = like {
            let _ = write!(source, "\nlike = {}", Value::from(like.as_str()));
        }
        if !self.text.contains(&name) {
            let _ =
                write!(self.text, "\n# {}\n[tests.{name}]\n{source}\n", printable_line(comment));
        }
        Ok(name)
    }

    pub fn save(&self) -> Result<()> {
        text_file::parse_toml::<Table>(&self.text, &self.path)?;
        write_atomically(&self.path, |out| out.write_all(self.text.as_bytes()))
    }
}
