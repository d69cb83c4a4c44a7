//! The headers that one of a task's own C or C++ programs takes from the task's folder.
//!
//! They are copied into the build folder, so a program is rebuilt just when one of them changes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::graders::NamedFile;
use super::nearby::{MAX_FILES, quoted, read};
use super::plan::BuildPlan;
use super::{Build, Builder};
use crate::error::Result;
use crate::text::names::{is_header, leads_only_down, name_of};

impl Builder {
    /// Adds to the `plan` the headers that its source, which lies at `path`, includes.
    pub(super) fn add_headers(&self, plan: &mut BuildPlan, path: &Path) -> Result<()> {
        let (names, files, real_names) = Default::default();
        let mut headers = Headers { builder: self, language: &plan.name, names, files, real_names };
        plan.files[0].1 = headers.redirect(&plan.files[0].1, path)?;
        plan.real_names = headers.real_names;
        // A header of the graders' is there already.
        headers.files.retain(|(name, _)| plan.files.iter().all(|(taken, _)| taken != name));
        plan.files.extend(headers.files);
        Ok(())
    }

    /// Whether the compiler finds `<name>` by itself.
    fn has_system_header(&self, language: &str, name: &str) -> Result<bool> {
        let probe = format!(
            "#if __has_include(<{name}>)\n#error\n#endif\nint main(void) {{ return 0; }}\n"
        );
        let plan = self.plan_alone(language, &probe)?;
        let build = self.build_cached(&self.source("".as_ref(), String::new(), plan))?;
        Ok(matches!(build, Build::Failed(_)))
    }
}

/// The headers found so far. All go into one folder, under names that hide no system header.
struct Headers<'a> {
    builder: &'a Builder,
    language: &'a str,
    /// The name of each header's copy, by its path without links.
    names: HashMap<PathBuf, String>,
    files: Vec<NamedFile>,
    real_names: Vec<(String, String)>,
}

impl Headers<'_> {
    /// The `source` of the file at `path`, with each `#include` of a header of the task's pointing
    /// at its copy.
    fn redirect(&mut self, source: &[u8], path: &Path) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        for line in source.split_inclusive(|&byte| byte == b'\n') {
            let Some((name, rest)) = str::from_utf8(line).ok().and_then(included) else {
                self.forward_named(&String::from_utf8_lossy(line), path)?;
                text.extend(line);
                continue;
            };
            let is_quoted = line[..line.len() - rest.len()].ends_with(b"\"");
            match self.copy(name, is_quoted, path)? {
                Some(copy) => text.extend(format!("#include \"{copy}\"{rest}").bytes()),
                None => text.extend(line),
            }
        }
        Ok(text)
    }

    /// A header may be named in a way that cannot be rewritten, as in a macro or in
    /// `__has_include`. A file under its own name then leads to its copy.
    fn forward_named(&mut self, line: &str, includer: &Path) -> Result<()> {
        let directive = line.split_once("*/").map_or(line, |(_, rest)| rest).trim_start();
        if !directive.starts_with('#') {
            return Ok(());
        }
        for name in quoted(directive).filter(is_header) {
            if leads_only_down(Path::new(name))
                && !includer.ends_with(name)
                && self.files.iter().all(|(taken, _)| taken != name)
                && let Some(copy) = self.copy(name, true, includer)?
            {
                self.files.push((name.into(), format!("#include \"{copy}\"\n").into()));
            }
        }
        Ok(())
    }

    /// Looks beside the `includer` and then in the task's folder. A package's headers are taken
    /// from inside the package alone.
    fn copy(&mut self, name: &str, is_quoted: bool, includer: &Path) -> Result<Option<String>> {
        let (builder, boundary) = (self.builder, self.builder.boundary.as_ref());
        let root = boundary.map_or(builder.config.root(), |boundary| &boundary.folder);
        let places = [includer.with_file_name("."), root.into()].map(|folder| folder.join(name));
        let found = places.into_iter().find(|it| it.is_file() && !Path::new(name).is_absolute());
        let Some((Ok(real), path)) = found.map(|path| (path.canonicalize(), path)) else {
            return Ok(None);
        };
        if !is_quoted && builder.has_system_header(self.language, name)? {
            return Ok(None);
        } else if let Some(copy) = self.names.get(&real) {
            return Ok(Some(copy.clone()));
        }
        // A compiled program beside the source may well be called `map` or `random`.
        let content = read(&path, false, boundary).filter(|content| !content.contains(&0));
        let (Some(content), Some(file_name), ..MAX_FILES) =
            (content, path.file_name(), self.names.len())
        else {
            return Ok(None);
        };
        let copy = format!("{}-{}", self.names.len() + 1, name_of(file_name.as_ref()));
        let from_root = root
            .join(".")
            .canonicalize()
            .ok()
            .and_then(|root| Some(name_of(real.strip_prefix(root).ok()?)));
        self.real_names.push((copy.clone(), from_root.unwrap_or(name.into())));
        self.names.insert(real, copy.clone());
        let content = self.redirect(&content, &path)?;
        self.files.push((copy.clone(), content));
        Ok(Some(copy))
    }
}

/// For an `#include` line: the header's name, and what follows it.
pub fn included(line: &str) -> Option<(&str, &str)> {
    let operand = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    let operand = operand.trim_start();
    match operand.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"'),
        // The standard C++ headers have no extension, and are never the task's.
        None => operand.strip_prefix('<')?.split_once('>').filter(|(name, _)| name.contains('.')),
    }
}
