//! A package's files, by their paths from its root. Nothing outside it can be reached from here.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::de::DeserializeOwned;
use serde_saphyr::DuplicateKeyPolicy;

use crate::config::Config;
use crate::error::{Error, Result};
use crate::language::{self, GraderFiles, Graders};
use crate::store::Boundary;
use crate::task::{Declared, Expectation};
use crate::text::names::{extension, is_header, is_plain, name_of};
use crate::text::units::grouped;
use crate::text::{clip, file as text_file};

/// Links to folders can make a small package endless.
const MAX_LISTED: usize = 200_000;
const MAX_DEPTH: usize = 32;
/// A longer file is not a link that Git has written out as text.
const MAX_LINK_LENGTH: u64 = 255;

#[derive(Clone)]
pub struct Folder {
    root: PathBuf,
    /// What the user knows the root as.
    shown: PathBuf,
    pub boundary: Boundary,
    listed: Arc<AtomicUsize>,
}

impl Folder {
    pub fn open(root: PathBuf, shown: &Path) -> Result<Self> {
        let folder = root.canonicalize().map_err(|cause| Error::in_file(shown, cause))?;
        let boundary = Boundary { folder, library: None };
        Ok(Self { root, shown: shown.into(), boundary, listed: Arc::default() })
    }

    /// The folder with this `name` as the root.
    pub fn inside(&self, name: &str) -> Result<Self> {
        let inner = Self::open(self.entry(name)?, &self.shown.join(name))?;
        self.count(self.shown.components().count())?;
        Ok(Self { listed: self.listed.clone(), ..inner })
    }

    pub fn name(&self) -> String {
        let real = self.shown.canonicalize().ok().filter(|real| real.is_dir());
        let name = real.as_deref().map_or(self.shown.file_stem(), Path::file_name);
        name_of(name.unwrap_or_default().as_ref())
    }

    /// Not yet held against the boundary.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).symlink_metadata().is_ok()
    }

    pub fn is_folder(&self, name: &str) -> bool {
        self.path(name).is_dir()
    }

    pub fn error(&self, name: &str, cause: impl Display) -> Error {
        let name = name.trim_start_matches('/');
        Error::in_file(
            &if name.is_empty() { self.shown.clone() } else { self.shown.join(name) },
            cause,
        )
    }

    /// For a `feature` that the file with this name asks for.
    pub fn refusal(&self, name: &str, feature: &str) -> Error {
        self.error(name, format!("{feature} is not supported"))
    }

    /// A file or a folder.
    pub fn entry(&self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        let leaves = || name.starts_with('/') || name.split('/').any(|part| part == "..");
        let cause = match path.read_link() {
            _ if self.boundary.holds(&path) => return Ok(path),
            Ok(target) => {
                format!("this link leads to {}, which is not in the package", name_of(&target))
            }
            Err(_) if path.exists() || leaves() => "this lies outside the package".into(),
            Err(_) => "there is no such file".into(),
        };
        Err(self.error(name, cause))
    }

    pub fn file(&self, name: &str) -> Result<PathBuf> {
        let mut path = self.entry(name)?;
        // Where Git cannot make links, it writes a link's target into a file.
        for _ in 0..MAX_DEPTH {
            let about = path.metadata().ok().filter(fs::Metadata::is_file);
            let about = about.ok_or_else(|| self.error(name, "this is not a file"))?;
            let text = (about.len() <= MAX_LINK_LENGTH).then(|| fs::read_to_string(&path).ok());
            let target = text.flatten().filter(|text| {
                text.starts_with("../")
                    && !text.contains(char::is_whitespace)
                    && !extension(text).is_empty()
                    && extension(text) == extension(name)
            });
            match target.map(|target| path.with_file_name(target)) {
                Some(target) if self.boundary.holds(&target) => path = target,
                Some(_) => {
                    return Err(self.error(
                        name,
                        "this is a link as text, and leads to no file of the package",
                    ));
                }
                None => break,
            }
        }
        Ok(path)
    }

    pub fn optional(&self, name: &str) -> Result<Option<PathBuf>> {
        self.has(name).then(|| self.file(name)).transpose()
    }

    /// The names in a folder but hidden ones, in order. Empty if there is no such folder.
    pub fn list(&self, name: &str) -> Result<Vec<String>> {
        if !self.is_folder(name) {
            return Ok(Vec::new());
        } else if name.split('/').count() > MAX_DEPTH {
            return Err(self.error(name, format!("folders may not lie more than {MAX_DEPTH} deep")));
        }
        let mut names = Vec::new();
        for entry in fs::read_dir(self.entry(name)?).map_err(|cause| self.error(name, cause))? {
            self.count(1)?;
            // No format's own files have a name that is not UTF-8, but a test may.
            let found = entry.map_err(|cause| self.error(name, cause))?.file_name();
            match found.into_string() {
                Ok(found) if found.starts_with('.') || found == "__MACOSX" => {}
                Ok(found) => names.push(found),
                Err(found) => {
                    let found = name_of(found.as_ref());
                    return Err(
                        self.error(name, format!("the name {found} is not UTF-8; rename it"))
                    );
                }
            }
        }
        names.sort();
        Ok(names)
    }

    fn count(&self, more: usize) -> Result<()> {
        if self.listed.fetch_add(more, Ordering::Relaxed) >= MAX_LISTED {
            return Err(self.error(
                "",
                format!("a package may not have more than {} files", grouped(MAX_LISTED)),
            ));
        }
        Ok(())
    }

    /// The paths from the root of all that is in a folder.
    pub fn children(&self, name: &str) -> Result<Vec<String>> {
        let from_root =
            |child: String| if name.is_empty() { child } else { format!("{name}/{child}") };
        Ok(self.list(name)?.into_iter().map(from_root).collect())
    }

    /// The paths from the root of all files under a folder.
    pub fn walk(&self, name: &str) -> Result<Vec<String>> {
        let mut files = Vec::new();
        for child in self.children(name)? {
            match self.is_folder(&child) {
                true => files.extend(self.walk(&child)?),
                false => files.push(child),
            }
        }
        Ok(files)
    }

    pub fn text(&self, name: &str) -> Result<String> {
        text_file::read(&self.file(name)?).map_err(|error| self.error(name, error.cause))
    }

    pub fn json<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        serde_json::from_str(&self.text(name)?).map_err(|cause| self.error(name, cause))
    }

    /// A file that is missing or empty gives the default.
    pub fn yaml<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T> {
        if !self.has(name) {
            return Ok(T::default());
        }
        // The other judges read it with PyYAML, in which the last of two keys counts.
        let options = serde_saphyr::options! { duplicate_keys: DuplicateKeyPolicy::LastWins, with_snippet: false };
        let parsed = serde_saphyr::from_str_with_options::<Option<T>>(&self.text(name)?, options);
        parsed
            .map(Option::unwrap_or_default)
            .map_err(|cause| self.error(name, clip(&cause.to_string(), 300)))
    }

    /// The program at one of these paths with any extension. A source is preferred, as an
    /// executable may be stale or for another machine.
    pub fn program(&self, stems: &[&str], config: &Config) -> Result<Option<PathBuf>> {
        let mut found = Vec::new();
        for stem in stems {
            let files = self.children(stem.rsplit_once('/').map_or("", |(holder, _)| holder))?;
            let is_named = |file: &String| Path::new(file).with_extension("") == Path::new(stem);
            found.extend(files.into_iter().filter(is_named));
        }
        let rank = |file: &String| match language::by_extension(config, file.as_ref()) {
            Some((name, _)) => Some(usize::from(name != "cpp")),
            None if matches!(extension(file), "" | "sh") => Some(2),
            None if is_header(file) || matches!(extension(file), "txt" | "md" | "o" | "pyc") => {
                None
            }
            // Passing over it would judge without it, so it is left to fail when it is needed.
            None => Some(3),
        };
        let programs = found.iter().filter(|file| rank(file).is_some() && !self.is_folder(file));
        programs.min_by_key(|file| rank(file)).map(|file| self.file(file)).transpose()
    }

    /// Of the `files`, the sources with one of the `stems` and all headers. The graders know the
    /// submission by the name of the `task`.
    pub fn graders(
        &self,
        files: &[String],
        stems: &[&str],
        task: &str,
        config: &Config,
    ) -> Result<Graders> {
        let is_grader = |file: &&String| {
            let stem = Path::new(file).file_stem().unwrap_or_default();
            language::by_extension(config, file.as_ref()).is_some()
                && stems.iter().any(|it| *it == stem)
        };
        let Some(first) = files.iter().find(is_grader) else { return Ok(Graders::None) };
        let is_library = |file: &str| is_header(file) || file.ends_with("lib.pas");
        let mut named = Vec::new();
        for file in files.iter().filter(|file| is_grader(file) || is_library(file)) {
            let path = self.file(file)?;
            GraderFiles::check_room(&named, &path).map_err(|cause| self.error(file, cause))?;
            let name = file.rsplit('/').next().unwrap_or(file).to_owned();
            named.push((name, fs::read(path).map_err(|cause| self.error(file, cause))?));
        }
        let module = if is_plain(task) { task.replace('-', "_") } else { "submission".into() };
        let folder = self.path(first).with_file_name("");
        Ok(Graders::Files(Arc::new(GraderFiles { module, folder, files: named })))
    }

    /// The solution with this `name` under the folder `holder`. That it is missing keeps nobody
    /// from judging their own.
    pub fn solution(&self, holder: &str, name: &str, expectation: Expectation) -> Declared {
        let place = format!("{holder}/{name}");
        let path = if self.is_folder(&place) { self.entry(&place) } else { self.file(&place) };
        let obstacle = path.is_err().then_some("it is missing, or lies outside the package");
        let path = path.unwrap_or_else(|_| self.path(&place));
        Declared {
            name: name.into(),
            path,
            expectation: Some(expectation),
            sets_time_limit: false,
            obstacle,
        }
    }
}
