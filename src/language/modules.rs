//! The modules that one of a task's own programs imports, in languages other than C and C++.
//!
//! They are copied into the build folder, beside the source. An import is recognised by its words
//! alone, so a file may be copied that is not needed, which does no harm.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::nearby::{MAX_FILES, names_in, quoted, read, words};
use super::plan::BuildPlan;
use super::scan::java;
use super::{Build, Builder};
use crate::config::language::Syntax;
use crate::error::Result;
use crate::sandbox::Role;
use crate::text::names::{extension, is_leftover, is_plain, name_of};

/// A line with one of these words may name a module.
#[rustfmt::skip]
const IMPORTING: &[&str] = &[
    "import", "from", "require", "require_relative", "require_once", "include", "load", "use",
    "uses", "mod",
];

/// Whether a line has a statement that imports, as against a comment that only has such a word.
fn is_import(line: &str) -> bool {
    let code = line.split('#').next().unwrap_or_default();
    let begins_import = |statement: &str| {
        let statement = statement.trim_start().trim_start_matches("pub ");
        words(statement)
            .next()
            .is_some_and(|it| IMPORTING.contains(&it) && statement.starts_with(it))
    };
    code.split([':', ';']).any(begins_import) || code.contains("import_module(")
}

impl Builder {
    /// Adds to the `plan` each module that the source at `path` imports, and so on in turn.
    pub(super) fn add_modules(&self, plan: &mut BuildPlan, path: &Path) -> Result<()> {
        let (beside, boundary) = (path.with_file_name("."), self.boundary.as_ref());
        let mut neighbours = names_in(&beside);
        neighbours.retain(|name| plan.is_source(name) && path.file_name() != Some(name.as_ref()));
        let (mut pending, mut looked_up) = (vec![plan.files[0].1.clone()], BTreeSet::new());
        // The folders that a Python program adds to the places where modules are looked for.
        let mut search_path = BTreeSet::new();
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
            for line in source.lines().filter(|line| line.contains("sys.path")) {
                let names = quoted(line).flat_map(|path| path.split('/'));
                search_path.extend(names.filter(|name| is_plain(name)).map(String::from));
            }
            // Other places are searched only for what is surely an import, and not a comment.
            for module in source.lines().filter(|line| is_import(line)).flat_map(words) {
                if looked_up.insert(module.to_owned()) {
                    found.extend(self.find_module(plan, module, &beside, &search_path)?);
                }
            }
            for (path, name) in found {
                let is_new = plan.files.iter().all(|(taken, _)| *taken != name);
                if let (true, ..MAX_FILES) = (is_new, plan.files.len())
                    && let Some(content) = read(&path, plan.language.bom, boundary)
                {
                    if plan.is_source(&name) {
                        pending.push(content.clone());
                        plan.files.push((in_own_package(name, &content), content));
                    } else if let Ok(data) = fs::read(&path) {
                        plan.files.push((name, data));
                    }
                }
            }
        }
        Ok(())
    }

    /// The files of a `module` that is a folder `beside` the source, or else is in the task's
    /// folder or in one on the `search_path`: each path with its name in the build folder.
    fn find_module(
        &self,
        plan: &BuildPlan,
        module: &str,
        beside: &Path,
        search_path: &BTreeSet<String>,
    ) -> Result<Vec<(PathBuf, String)>> {
        let file = format!("{module}.{}", extension(plan.source_name()));
        let sources = |base: &Path, name: &str| -> Vec<_> {
            let walk = WalkDir::new(base.join(name)).sort_by_file_name().into_iter().flatten();
            let named = walk.filter_map(|entry| {
                let name = name_of(entry.path().strip_prefix(base).ok()?);
                let is_own = |part: &str| !part.starts_with('.') && !is_leftover(part);
                (name.split('/').all(is_own) && entry.path().is_file())
                    .then(|| (entry.into_path(), name))
            });
            let mut files: Vec<_> = named.take(MAX_FILES).collect();
            // Only a package of Python's has its data with it. Any other folder may just share a name.
            if !base.join(name).join("__init__.py").is_file() {
                files.retain(|(_, name)| plan.is_source(name));
            }
            files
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
        let added = search_path.iter().flat_map(|name| [beside.join(name), root.join(name)]);
        let in_folder = |base: PathBuf| [sources(&base, &file), sources(&base, module)].concat();
        let mut places = added.chain([root.into()]).map(in_folder);
        let far = places.find(|files| !files.is_empty()).unwrap_or_default();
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
        let plan = self.plan_alone(language, &probe)?;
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

/// The Java compiler looks for a class in the folder of its package.
fn in_own_package(name: String, content: &[u8]) -> String {
    if extension(&name) != "java" || name.contains('/') {
        return name;
    }
    let package = java::scan(&String::from_utf8_lossy(content)).package;
    let is_name = package.split_terminator('.').all(|part| words(part).eq([part]));
    if is_name { package.replace('.', "/") + &name } else { name }
}
