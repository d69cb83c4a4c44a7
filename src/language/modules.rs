//! The modules that one of a task's own programs imports, in languages other than C and C++.
//!
//! They are copied into the build folder, beside the source. An import is recognised by its words
//! alone, so a file may be copied that is not needed, which does no harm.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::includes::{MAX_FILES, read};
use super::plan::BuildPlan;
use super::{Build, Builder, Graders};
use crate::config::language::Syntax;
use crate::error::Result;
use crate::sandbox::Role;
use crate::text::names::{extension, name_of};

/// A line with one of these words may name a module.
#[rustfmt::skip]
const IMPORTING: &[&str] = &[
    "import", "from", "require", "require_relative", "require_once", "include", "load", "use",
    "uses", "mod",
];

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The names in a folder, sorted.
pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let listing = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let names = listing.filter_map(|entry| entry.file_name().into_string().ok());
    Vec::from_iter(names.collect::<BTreeSet<_>>())
}

impl Builder {
    /// Adds to the `plan` each module that the source at `path` imports, and so on in turn.
    pub(super) fn add_modules(&self, plan: &mut BuildPlan, path: &Path) -> Result<()> {
        let (beside, boundary) = (path.with_file_name("."), self.boundary.as_ref());
        let mut neighbours = names_in(&beside);
        neighbours.retain(|name| plan.is_source(name) && path.file_name() != Some(name.as_ref()));
        let (mut pending, mut looked_up) = (vec![plan.files[0].1.clone()], BTreeSet::new());
        while let Some(source) = pending.pop() {
            let source = String::from_utf8_lossy(&source).into_owned();
            // Java needs no import for a class of the same package.
            let may_import = |line: &&str| {
                plan.language.syntax == Some(Syntax::Java)
                    || words(line).any(|word| IMPORTING.contains(&word))
            };
            let mentioned: Vec<_> = source.lines().filter(may_import).flat_map(words).collect();
            let is_mentioned = |name: &mut String| {
                name.split('.').next().is_some_and(|stem| mentioned.contains(&stem))
            };
            let taken = neighbours.extract_if(.., is_mentioned);
            let mut found: Vec<_> = taken.map(|name| (beside.join(&name), name)).collect();
            // Other places are searched only for what is surely an import, and not a comment.
            let is_import = |line: &&str| {
                let line = line.trim_start().trim_start_matches("pub ");
                words(line).next().is_some_and(|it| IMPORTING.contains(&it) && line.starts_with(it))
            };
            for module in source.lines().filter(is_import).flat_map(words) {
                if looked_up.insert(module.to_owned()) {
                    found.extend(self.find_module(plan, module, &beside)?);
                }
            }
            for (path, name) in found {
                let is_new = plan.files.iter().all(|(taken, _)| *taken != name);
                if let (true, ..MAX_FILES) = (is_new, plan.files.len())
                    && let Some(content) = read(&path, plan.language.bom, boundary)
                {
                    pending.push(content.clone());
                    plan.files.push((name, content));
                }
            }
        }
        Ok(())
    }

    /// The files of a `module` that is a folder `beside` the source, or else is in the task's
    /// folder: each path with its name in the build folder.
    fn find_module(
        &self,
        plan: &BuildPlan,
        module: &str,
        beside: &Path,
    ) -> Result<Vec<(PathBuf, String)>> {
        let file = format!("{module}.{}", extension(plan.source_name()));
        let sources = |base: &Path, name: &str| -> Vec<_> {
            let walk = WalkDir::new(base.join(name)).sort_by_file_name().into_iter().flatten();
            let named = walk.filter_map(|entry| {
                let name = name_of(entry.path().strip_prefix(base).ok()?);
                plan.is_source(&name).then(|| (entry.into_path(), name))
            });
            named.take(MAX_FILES).collect()
        };
        let is_allowed = self.boundary.as_ref().is_none_or(|it| it.holds(&beside.join(module)));
        let near = if is_allowed { sources(beside, module) } else { Vec::new() };
        if !near.is_empty()
            || beside.join(&file).exists()
            || self.boundary.is_some()
            || !plan.is_interpreted()
        {
            return Ok(near);
        }
        let root = self.config.root();
        let far = [sources(root, &file), sources(root, module)].concat();
        // Only Python prefers a file beside the source to one of its own library.
        let would_hide = !far.is_empty()
            && file.ends_with(".py")
            && self.has_python_module(&plan.name, module)?;
        Ok(if would_hide { Vec::new() } else { far })
    }

    fn has_python_module(&self, language: &str, module: &str) -> Result<bool> {
        let probe = format!(
            "try:\n    __import__('{module}')\n    print('found')\nexcept ImportError:\n    pass\n"
        );
        let plan = self.plan(language)?.with_source("", probe.as_bytes(), &Graders::None, None);
        let source = self.source("".as_ref(), String::new(), plan);
        if let Some(said) = self.cache.read_step(&source.key) {
            return Ok(!said.is_empty());
        }
        let Build::Ready(probe) = self.build_cached(&source)? else { return Ok(false) };
        let said = self.expect_success(&source.plan, probe.program.clone(), Role::Jury)?;
        self.cache.write_step(&source.key, said.as_bytes());
        Ok(!said.is_empty())
    }
}
