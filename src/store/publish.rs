//! Writing a set of files into a folder of the user's without harming anything else in it.
//!
//! The caller keeps a record of what it wrote. A file is ours only if that record lists it with
//! the content that it has. New files are made in a hidden folder and moved into place at the end,
//! so a failure changes nothing. While they move, the record must list both their old and their
//! new content, so that a kill leaves nothing that the next run takes for the user's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::{Staging, hash_bytes, hash_file, is_same_file};
use crate::error::{Error, Result};
use crate::interrupt;

/// By path in the folder, the fingerprints of which any one makes the file ours.
pub type Owned = BTreeMap<String, BTreeSet<String>>;

pub enum Content {
    Bytes(Vec<u8>),
    Executable(Vec<u8>),
    /// A file that may be too large to hold. One in the staging folder is moved, not copied.
    File {
        source: PathBuf,
        hash: String,
    },
    /// A symbolic link, with this text.
    Link(String),
}

/// What is to be written, and how the user's own files are treated.
pub struct Publication<'a> {
    pub folder: &'a Path,
    pub staging: &'a Staging,
    /// By their paths in the folder.
    pub files: &'a BTreeMap<String, Content>,
    pub owned: &'a Owned,
    /// Files that the new ones were made from. They are neither replaced nor removed.
    pub sources: &'a [PathBuf],
    /// The name under which a file that was changed by hand is kept, given its own name and how
    /// many such names are already taken.
    pub aside: fn(&str, usize) -> String,
    /// Whether a changed file that is no longer needed is moved there too, or stays in place.
    pub moves_stale: bool,
    /// What the user can do about a file that is in the way, other than move it.
    pub advice: &'a str,
}

#[derive(Default)]
pub struct Changes<'a> {
    set_aside: Vec<&'a str>,
    /// Each name, with the staged file that takes its place.
    write: Vec<(&'a str, PathBuf)>,
    pub remove: Vec<&'a str>,
    /// The new files, apart from those that the user already had.
    pub ours: Owned,
    /// About files that were changed by hand.
    pub notices: Vec<String>,
}

impl<'a> Publication<'a> {
    /// Decides what to do and stages the new files. The folder is not changed yet.
    pub fn prepare(&self) -> Result<Changes<'a>> {
        let Self { folder, files, owned, .. } = *self;
        let is_source = |path: &Path| self.sources.iter().any(|source| is_same_file(source, path));
        let foreign = |path: &Path| {
            let cause = "robojudge did not write this file and will not replace it";
            Error::in_file(path, format!("{cause}; move it, or {}", self.advice))
        };
        let mut changes = Changes::default();
        for (index, (name, content)) in files.iter().enumerate() {
            interrupt::check()?;
            if let Some(path) = obstacle(folder, name) {
                return Err(foreign(&path));
            }
            let (path, wanted) = (folder.join(name), content.fingerprint());
            if is_source(&path) {
                let cause = "a recipe reads this file, so no test may take its name";
                return Err(Error::in_file(&path, cause));
            }
            match (fingerprint(&path)?, owned.get(name)) {
                // It serves, but stays the user's.
                (Some(present), None) if present == wanted => continue,
                // So does a link of the user's to the same content.
                (Some(present), listed)
                    if !listed.is_some_and(|listed| listed.contains(&present))
                        && path.is_symlink()
                        && path.is_file()
                        && hash_file(&path)?.as_ref() == Some(&wanted) =>
                {
                    continue;
                }
                (Some(_), None) => return Err(foreign(&path)),
                (Some(present), _) if present == wanted => {}
                (present, listed) => {
                    if present.zip(listed).is_some_and(|(now, listed)| !listed.contains(&now)) {
                        changes.set_aside.push(name);
                    }
                    changes.write.push((name, self.stage(content, index)?));
                }
            }
            changes.ours.insert(name.clone(), [wanted].into());
        }
        for (name, listed) in self.stale() {
            let path = folder.join(name);
            let why = match fingerprint(&path)? {
                None => continue,
                Some(_) if is_source(&path) => "a recipe reads it",
                Some(present) if listed.contains(&present) => {
                    changes.remove.push(name);
                    continue;
                }
                Some(_) if self.moves_stale => {
                    changes.set_aside.push(name);
                    continue;
                }
                Some(_) => "it was changed by hand",
            };
            changes
                .notices
                .push(format!("{} is no longer a test, but stays: {why}", path.display()));
        }
        interrupt::check().map(|()| changes)
    }

    pub fn apply(&self, changes: &mut Changes) -> Result<()> {
        let folder = self.folder;
        for name in &changes.set_aside {
            let mut names = (0..).map(|taken| folder.join((self.aside)(name, taken)));
            let aside = names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
            let path = folder.join(name);
            move_to(&path, &aside)?;
            let (path, aside) = (path.display(), aside.display());
            changes
                .notices
                .push(format!("{path} was changed by hand; that version is now {aside}"));
        }
        for name in &changes.remove {
            let path = folder.join(name);
            fs::remove_file(&path).map_err(|cause| Error::writing(&path, cause))?;
        }
        for (name, staged) in &changes.write {
            move_to(staged, &folder.join(name))?;
        }
        // Another judge takes an empty folder for a group without tests. Removing a full one fails.
        for (name, _) in self.stale() {
            folders_above(name).for_each(|above| drop(fs::remove_dir(folder.join(above))));
        }
        Ok(())
    }

    /// Writes the caller's record by way of the staging folder, so that a kill leaves no
    /// temporary file among the user's.
    pub fn record(&self, name: &str, text: &[u8]) -> Result<()> {
        let staged = self.staging.path().join("record");
        super::write_atomically(&staged, |out| out.write_all(text))?;
        move_to(&staged, &self.folder.join(name))
    }

    /// The files that were ours and are no longer needed.
    fn stale(&self) -> impl Iterator<Item = (&'a String, &'a BTreeSet<String>)> {
        self.owned.iter().filter(|(name, _)| {
            !self.files.contains_key(*name) && obstacle(self.folder, name).is_none()
        })
    }

    fn stage(&self, content: &Content, index: usize) -> Result<PathBuf> {
        let path = self.staging.path().join(index.to_string());
        let create = |mode| File::options().write(true).create_new(true).mode(mode).open(&path);
        match content {
            Content::Bytes(bytes) => create(0o666).and_then(|mut file| file.write_all(bytes)),
            Content::Executable(bytes) => create(0o777).and_then(|mut file| file.write_all(bytes)),
            Content::Link(text) => std::os::unix::fs::symlink(text, &path),
            Content::File { source, .. } if source.starts_with(self.staging.path()) => {
                return Ok(source.clone());
            }
            // Not `fs::copy`, which would hand on the permissions of the cache.
            Content::File { source, .. } => {
                let mut source =
                    File::open(source).map_err(|cause| Error::storage(source, cause))?;
                create(0o666).and_then(|mut copy| io::copy(&mut source, &mut copy)).map(drop)
            }
        }
        .map_err(|cause| Error::writing(&path, cause))?;
        Ok(path)
    }
}

impl Content {
    /// What tells this content from any other: a file's hash, or a link's text.
    fn fingerprint(&self) -> String {
        match self {
            Self::Bytes(bytes) | Self::Executable(bytes) => hash_bytes(bytes),
            Self::File { hash, .. } => hash.clone(),
            Self::Link(text) => format!("link to {text}"),
        }
    }
}

fn move_to(from: &Path, to: &Path) -> Result<()> {
    let folder_made = to.parent().map_or(Ok(()), fs::create_dir_all);
    folder_made.and_then(|()| fs::rename(from, to)).map_err(|cause| Error::writing(to, cause))
}

/// Innermost first.
fn folders_above(name: &str) -> impl Iterator<Item = &str> {
    name.rmatch_indices('/').map(|(at, _)| &name[..at])
}

/// A file or a link where `name` needs a folder. Through a link we would write elsewhere.
fn obstacle(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut above = folders_above(name).map(|above| folder.join(above));
    above.find(|path| path.symlink_metadata().is_ok_and(|about| !about.is_dir()))
}

/// As [`Content::fingerprint`]; `None` if there is nothing at `path`.
fn fingerprint(path: &Path) -> Result<Option<String>> {
    let unreadable = |cause| Error::in_file(path, cause);
    match path.symlink_metadata() {
        Ok(about) if about.is_file() => hash_file(path),
        Ok(about) if about.is_symlink() => {
            let text = fs::read_link(path).map_err(unreadable)?;
            Ok(Some(Content::Link(text.to_string_lossy().into_owned()).fingerprint()))
        }
        Ok(_) => Ok(Some("not a file".into())),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(unreadable(cause)),
    }
}
