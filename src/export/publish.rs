//! Writing a package into a folder of the user's without harming anything else in it.
//!
//! A file is ours only if the record lists it with the content that it has. New files are made in
//! a hidden folder first. While they move into place the record lists both their old and their
//! new content, so an export that is killed there leaves nothing that the next takes for foreign.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::package::{Content, Package};
use crate::error::{Error, Result};
use crate::store::{Staging, hash_file, write_atomically};
use crate::{interrupt, text_file};

/// Not hidden, because `verifyproblem` rejects a hidden file.
const RECORD: &str = "robojudge-export.json";
const FORMAT: u32 = 1;
/// Where a file that was changed by hand goes. Left beside the new one, it could be taken for a
/// test, a grader or an attachment.
const EDITED: &str = "edited";

/// What was written into a folder. This is a stored format.
#[derive(Deserialize, Serialize)]
struct Record {
    format: u32,
    /// By path, the fingerprints of which any one makes the file ours.
    files: BTreeMap<String, BTreeSet<String>>,
}

#[derive(Default)]
struct Changes<'a> {
    set_aside: Vec<&'a str>,
    remove: Vec<&'a str>,
    write: Vec<(&'a str, &'a Content)>,
    /// The package's files, apart from those that the user already had.
    ours: BTreeMap<String, BTreeSet<String>>,
}

/// Returns a notice for each file that was set aside.
pub fn publish(package: &Package, folder: &Path) -> Result<Vec<String>> {
    let staging = Staging::open(folder)?;
    let old = Record::load(folder)?;
    let changes = Changes::find(package, folder, &old)?;
    let staged = |index: usize| staging.path().join(index.to_string());
    for (index, (_, content)) in changes.write.iter().enumerate() {
        interrupt::check()?;
        stage(content, &staged(index))?;
    }
    interrupt::check()?;

    let mut both = old.files.clone();
    for (name, fingerprints) in &changes.ours {
        both.entry(name.clone()).or_default().extend(fingerprints.iter().cloned());
    }
    Record::save(both, &staging, folder)?;
    let notices = changes.set_aside.iter().map(|name| set_aside(folder, name));
    let notices = notices.collect::<Result<_>>()?;
    for name in &changes.remove {
        let path = folder.join(name);
        fs::remove_file(&path).map_err(|cause| Error::writing(&path, cause))?;
    }
    for (index, (name, _)) in changes.write.iter().enumerate() {
        move_to(&staged(index), &folder.join(name))?;
    }
    // A target takes an empty folder for a group without tests. Removing a full one just fails.
    for name in old.files.keys().filter(|name| !package.0.contains_key(*name)) {
        if obstacle(folder, name).is_none() {
            folders_above(name).for_each(|above| drop(fs::remove_dir(folder.join(above))));
        }
    }
    Record::save(changes.ours, &staging, folder)?;
    Ok(notices)
}

impl<'a> Changes<'a> {
    fn find(package: &'a Package, folder: &Path, old: &'a Record) -> Result<Self> {
        let foreign = |path: &Path| {
            let cause = "robojudge did not write this and will not replace it; \
                         move it, or export into another folder";
            Error::in_file(path, cause)
        };
        let mut changes = Self::default();
        for (name, content) in &package.0 {
            interrupt::check()?;
            if let Some(path) = obstacle(folder, name) {
                return Err(foreign(&path));
            }
            let (path, wanted) = (folder.join(name), content.fingerprint());
            match (fingerprint(&path)?, old.files.get(name)) {
                // It serves, but stays the user's, so no later export may remove it.
                (Some(present), None) if present == wanted => continue,
                (Some(_), None) => return Err(foreign(&path)),
                (Some(present), _) if present == wanted => {}
                (Some(present), Some(listed)) if !listed.contains(&present) => {
                    changes.set_aside.push(name);
                    changes.write.push((name, content));
                }
                _ => changes.write.push((name, content)),
            }
            changes.ours.insert(name.clone(), [wanted].into());
        }
        let stale = old.files.iter().filter(|(name, _)| !package.0.contains_key(*name));
        for (name, listed) in stale.filter(|(name, _)| obstacle(folder, name).is_none()) {
            match fingerprint(&folder.join(name))? {
                Some(present) if listed.contains(&present) => changes.remove.push(name),
                Some(_) => changes.set_aside.push(name),
                None => {}
            }
        }
        Ok(changes)
    }
}

impl Record {
    fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(RECORD);
        if path.symlink_metadata().is_err() {
            return Ok(Self { format: FORMAT, files: BTreeMap::new() });
        }
        let unusable = |cause: String| {
            Error::in_file(&path, format!("{cause}; restore it, or export into another folder"))
        };
        let record: Self = serde_json::from_str(&text_file::read(&path)?)
            .map_err(|cause| unusable(format!("not the record of an export: {cause}")))?;
        if record.format != FORMAT {
            let cause = format!("this has format {}; it needs a newer robojudge", record.format);
            return Err(Error::in_file(&path, cause));
        }
        let escapes = |name: &&String| name.split('/').any(|part| matches!(part, "" | "." | ".."));
        match record.files.keys().find(escapes) {
            Some(name) => Err(unusable(format!("{name:?} is not a path in the package"))),
            None => Ok(record),
        }
    }

    fn save(
        files: BTreeMap<String, BTreeSet<String>>,
        staging: &Staging,
        folder: &Path,
    ) -> Result<()> {
        // By way of the staging folder, so that a kill leaves no temporary file in the package.
        let staged = staging.path().join(RECORD);
        write_atomically(&staged, |out| {
            serde_json::to_writer_pretty(&mut *out, &Self { format: FORMAT, files })?;
            writeln!(out)
        })?;
        move_to(&staged, &folder.join(RECORD))
    }
}

fn stage(content: &Content, path: &Path) -> Result<()> {
    match content {
        Content::Bytes(bytes) => fs::write(path, bytes),
        Content::Link(text) => std::os::unix::fs::symlink(text, path),
        // Not `fs::copy`, which would hand on the permissions of the cache.
        Content::Copy { source, .. } => {
            let mut source =
                fs::File::open(source).map_err(|cause| Error::storage(source, cause))?;
            fs::File::create(path).and_then(|mut copy| io::copy(&mut source, &mut copy)).map(drop)
        }
    }
    .map_err(|cause| Error::writing(path, cause))
}

fn set_aside(folder: &Path, name: &str) -> Result<String> {
    // Kattis tolerates `.timelimit` only at the top.
    let (path, first) = (folder.join(name), folder.join(EDITED).join(name.trim_start_matches('.')));
    let mut aside = first.clone();
    for copy in 2.. {
        if aside.symlink_metadata().is_err() {
            break;
        }
        aside = first.clone();
        aside.as_mut_os_string().push(format!(".{copy}"));
    }
    move_to(&path, &aside)?;
    Ok(format!("{} was changed by hand; that version is now {}", path.display(), aside.display()))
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
