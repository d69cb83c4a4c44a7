//! Writing a suite into a folder of the user's without harming anything else in it.
//!
//! A file is ours only if the manifest lists it with the content that it has. Tests are made in
//! a hidden folder and moved into place at the end, so a failure changes nothing.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::cached::write;
use super::{Manifest, Plan};
use crate::error::{Error, Result};
use crate::store::{Staging, hash_bytes, hash_file, write_atomically};

/// Generates into `folder`. Returns the manifest, and notices about files that were left alone.
pub fn publish(plan: &Plan, folder: &Path) -> Result<(Manifest, Vec<String>)> {
    let staging = Staging::open(folder)?;
    let old = Manifest::load(folder)?.as_ref().map(Manifest::files).unwrap_or_default();
    stage_and_move(plan, folder, staging.path(), &old)
}

fn stage_and_move(
    plan: &Plan,
    folder: &Path,
    staging: &Path,
    old: &BTreeMap<String, String>,
) -> Result<(Manifest, Vec<String>)> {
    let manifest = plan.make(|listing, bytes| {
        write(&staging.join(format!("{}.in", listing.name)), bytes)?;
        write(&staging.join(format!("{}.out", listing.name)), listing.answer_file().as_bytes())
    })?;
    let new = manifest.files();
    let (mut moves, mut notices) = (Vec::new(), Vec::new());
    for (name, hash) in &new {
        let path = folder.join(name);
        match (hash_file(&path)?, old.get(name)) {
            (Some(present), _) if present == *hash => continue,
            (Some(_), None) => {
                return Err(Error::in_file(
                    &path,
                    "robojudge did not write this file and will not replace it; move it, or choose another --out",
                ));
            }
            (Some(present), Some(listed)) if present != *listed => {
                let aside = free_name(folder, name);
                notices.push(format!(
                    "{} was changed by hand; that version is now {}",
                    path.display(),
                    aside.display()
                ));
                moves.push((path.clone(), aside));
            }
            _ => {}
        }
        moves.push((staging.join(name), path));
    }
    let ingredients: Vec<_> =
        plan.recipes.ingredients().iter().filter_map(|path| path.canonicalize().ok()).collect();
    for (name, listed) in old.iter().filter(|(name, _)| !new.contains_key(*name)) {
        let path = folder.join(name);
        let in_use = path.canonicalize().is_ok_and(|real| ingredients.contains(&real));
        match hash_file(&path)? {
            Some(present) if present == *listed && !in_use => {
                moves.push((path, staging.join(name)))
            }
            Some(_) => notices.push(format!(
                "{} is no longer a test, but was changed or is used by a recipe, so it stays",
                path.display()
            )),
            None => {}
        }
    }
    for (from, to) in moves {
        fs::rename(from, &to).map_err(|cause| Error::writing(&to, cause))?;
    }
    write_atomically(&folder.join(Manifest::FILE_NAME), |out| {
        out.write_all(manifest.to_json().as_bytes())
    })?;
    Ok((manifest, notices))
}

fn free_name(folder: &Path, name: &str) -> PathBuf {
    let mut path = folder.join(format!("{name}.edited"));
    while path.symlink_metadata().is_ok() {
        path.as_mut_os_string().push("~");
    }
    path
}

impl Manifest {
    /// The names and hashes of the suite's files.
    fn files(&self) -> BTreeMap<String, String> {
        let both = self.tests.iter().flat_map(|test| {
            [
                (format!("{}.in", test.name), test.hash.clone()),
                (format!("{}.out", test.name), hash_bytes(test.answer_file().as_bytes())),
            ]
        });
        both.collect()
    }

    /// A line for each file in `folder` that is not as listed. A folder that holds none of them,
    /// like a fresh checkout's, has nothing to compare.
    pub fn damage_in(&self, folder: &Path) -> Result<Vec<String>> {
        let files = self.files();
        let mut lines = Vec::new();
        if files.keys().any(|name| folder.join(name).exists()) {
            for (name, listed) in files {
                let path = folder.join(name);
                match hash_file(&path)? {
                    None => lines.push(format!("{} is missing", path.display())),
                    Some(present) if present != listed => {
                        lines.push(format!("{} differs from the manifest", path.display()))
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(lines)
    }
}
