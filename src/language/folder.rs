//! Programs of several files, as Kattis has them: a folder of sources, a folder with `build` and
//! `run` scripts, and a submission with the package's included code. Their files keep their names.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use walkdir::WalkDir;

use super::identify::by_content;
use super::layout::stem;
use super::plan::BuildPlan;
use super::scan::java;
use super::toolchain::Toolchain;
use super::{Builder, Graders, Interface, NamedFile, by_extension, encoding};
use crate::config::Language;
use crate::config::language::{Command, EXECUTABLE, Syntax};
use crate::error::{Error, Result};
use crate::store::Boundary;
use crate::text::names::{extension, is_plain, name_of};
use crate::text::units::Size;

const MAX_FILES: usize = 1000;
const MAX_SIZE: Size = Size::from_kib(64 * 1024);

/// A shell starts the scripts, so that they need no `#!` line.
const BUILD: &str = "sh -c ./build";
const RUN: &str = r#"sh -c 'exec "$0" "$@"' {folder}/run"#;

/// All files under a folder but hidden ones, in the order of their names.
pub fn read_folder(folder: &Path, boundary: &Boundary) -> Result<Vec<NamedFile>> {
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let (mut files, mut bytes) = (Vec::new(), 0);
    for entry in walk.filter_entry(|it| !it.file_name().as_encoded_bytes().starts_with(b".")) {
        let path = entry.map_err(|cause| Error::walking(folder, &cause))?.into_path();
        if !boundary.holds(&path) {
            return Err(Error::in_file(&path, "this link leads to no file of the package"));
        }
        let Some(about) = path.metadata().ok().filter(fs::Metadata::is_file) else { continue };
        bytes += about.len();
        if files.len() == MAX_FILES || bytes > MAX_SIZE.bytes() {
            let cause = format!("a program may not exceed {MAX_FILES} files or {MAX_SIZE}");
            return Err(Error::in_file(folder, cause));
        }
        let content = fs::read(&path).map_err(|cause| Error::in_file(&path, cause))?;
        files.push((name_of(path.strip_prefix(folder).unwrap_or(&path)), content));
    }
    Ok(files)
}

impl Builder {
    /// `files` are those of the folder at `path`.
    pub(super) fn plan_of_folder(&self, path: &Path, files: Vec<NamedFile>) -> Result<BuildPlan> {
        if files.iter().any(|(name, _)| is_script(name)) {
            return self.scripted(files);
        }
        let shown =
            |(name, bytes): &NamedFile| Some(by_content(&self.config, name.as_ref(), bytes)?.0);
        let language = |(name, _): &NamedFile| Some(by_extension(&self.config, name.as_ref())?.0);
        let languages: Vec<_> = files.iter().filter_map(language).collect();
        let count = |name: &&String| languages.iter().filter(|other| *other == name).count();
        match files.iter().find_map(shown).or(languages.iter().copied().max_by_key(count)) {
            Some(name) => Ok(self.plan(name)?.with_files(files)),
            None => Err(Error::in_file(path, "this folder has no source in a known language")),
        }
    }

    /// The scripts get the toolchains whose programs they name.
    fn scripted(&self, mut files: Vec<NamedFile>) -> Result<BuildPlan> {
        let mut words = BTreeSet::new();
        for (_, script) in files.iter_mut().filter(|(name, _)| is_script(name)) {
            if script.starts_with(b"#!") {
                *script = crate::text::with_plain_lines(std::mem::take(script));
            }
            let is_gap = |c: char| !c.is_alphanumeric() && c != '+';
            words.extend(String::from_utf8_lossy(script).split(is_gap).map(String::from));
        }
        let command = |text: &str| Command::try_from(text.to_owned()).map_err(Error::Internal);
        let build = files.iter().any(|(name, _)| name == "build").then(|| command(BUILD));
        let (compile, run) = (Vec::from_iter(build.transpose()?), Some(command(RUN)?));
        let language = Language { compile, run, ..Language::default() };
        let mut toolchain = Toolchain::locate(EXECUTABLE, &language, Path::new(""))?;
        for (name, other) in &self.config.languages {
            let mut tools = other.compile.iter().chain(&other.run).filter_map(Command::tool);
            if tools.any(|tool| words.contains(tool))
                && let Ok(plan) = self.plan(name)
            {
                toolchain.tools.extend(plan.toolchain.tools.clone());
                toolchain.readable.extend(plan.toolchain.readable.clone());
            }
        }
        files.sort_by_key(|(name, _)| name != "run");
        let memory = self.config.limits.memory;
        let plan = BuildPlan::new(EXECUTABLE, language, Arc::new(toolchain), memory);
        Ok(BuildPlan { files, is_scripted: true, ..plan })
    }
}

fn is_script(name: &str) -> bool {
    matches!(name, "build" | "run")
}

fn is_called_main(name: &str) -> bool {
    stem(name.rsplit('/').next().unwrap_or(name)).eq_ignore_ascii_case("main")
}

impl BuildPlan {
    fn with_files(mut self, mut files: Vec<NamedFile>) -> Self {
        // A language may take another's extension, as Python 2 does.
        let is_taken = |name: &str| self.language.takes.contains_key(extension(name));
        files.sort_by_cached_key(|file| {
            (
                !self.is_source(&file.0) && !is_taken(&file.0),
                !is_called_main(&file.0),
                self.main_class(file).is_none(),
            )
        });
        self.main = files.first().and_then(|file| self.main_class(file));
        self.add_files(&files);
        self
    }

    /// Adds Kattis's included code, if the `graders` have some for this language.
    pub(super) fn with_included(
        mut self,
        real_name: &str,
        graders: &Graders,
        interface: Option<Interface>,
    ) -> Self {
        let Graders::Included(by_language) = graders else { return self };
        let Some(files) = by_language.get(&self.name) else { return self };
        if interface == Some(Interface::Stdin) {
            return self;
        }
        // A driver imports the submission by the name that the statement asks for.
        let is_free = files.iter().all(|(name, _)| name != real_name);
        if self.is_interpreted() && is_free && is_plain(stem(real_name)) {
            self.files[0].0 = real_name.into();
        }
        let mut sources: Vec<_> = files.iter().filter(|(name, _)| self.is_source(name)).collect();
        sources.sort_by_key(|(name, _)| !is_called_main(name));
        let main = sources.first().filter(|(name, _)| is_called_main(name)).copied();
        self.main = main.and_then(|file| self.main_class(file)).or(self.main.take());
        if main.is_some() || !self.is_interpreted() && !sources.is_empty() {
            self.graders = sources.iter().map(|(name, _)| name.clone()).collect();
            self.interface = Interface::Function;
        }
        self.add_files(files);
        if let Some((main, _)) = main.filter(|_| self.language.finds_modules) {
            self.inputs = vec![main.clone()];
        }
        self
    }

    /// Each replaces any file of its name. A compiler that does not find modules is given all sources.
    fn add_files(&mut self, files: &[NamedFile]) {
        for (name, saved) in files {
            let is_source = self.is_source(name);
            let content = is_source.then(|| encoding::normalise(saved, self.language.bom));
            let content = content.unwrap_or_else(|| saved.clone());
            match self.files.iter_mut().find(|(taken, _)| taken == name) {
                Some(file) => file.1 = content,
                None => self.files.push((name.clone(), content)),
            }
            if is_source && !self.is_interpreted() && !self.language.finds_modules {
                for input in [self.source_name().to_owned(), name.clone()] {
                    if !self.inputs.contains(&input) {
                        self.inputs.push(input);
                    }
                }
            }
        }
    }

    /// The class to start, if this is a Java source that has one.
    pub(super) fn main_class(&self, (name, saved): &NamedFile) -> Option<String> {
        let is_java = self.language.syntax == Some(Syntax::Java) && self.is_source(name);
        is_java.then(|| java::scan(&String::from_utf8_lossy(saved)).main(stem(name), false))?
    }
}
