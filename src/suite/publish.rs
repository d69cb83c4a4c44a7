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

/// The new manifest while files are moved. If a kill leaves it there, it vouches for them.
const NEXT: &str = ".robojudge-next.json";

/// By name, the hashes of which any one makes a file ours.
type Owned = BTreeMap<String, Vec<String>>;

pub struct Published {
    pub manifest: Manifest,
    /// How many tests of an earlier suite were removed.
    pub stale: usize,
    /// About files that were left alone.
    pub notices: Vec<String>,
}

/// Generates into `folder`.
pub fn publish(plan: &Plan, folder: &Path) -> Result<Published> {
    let staging = Staging::open(folder)?;
    let (next, last) = (folder.join(NEXT), folder.join(Manifest::FILE_NAME));
    let mut owned = Owned::new();
    for manifest in [Manifest::load(&last)?, Manifest::load(&next)?].iter().flatten() {
        manifest
            .files()
            .into_iter()
            .for_each(|(name, hash)| owned.entry(name).or_default().push(hash));
    }
    let manifest = plan.make(|listing, bytes| {
        write(&staging.path().join(format!("{}.in", listing.name)), bytes)?;
        write(
            &staging.path().join(format!("{}.out", listing.name)),
            listing.answer_file().as_bytes(),
        )
    })?;
    let ingredients: Vec<_> =
        plan.recipes.ingredients().iter().filter_map(|path| path.canonicalize().ok()).collect();
    let Moves { renames, stale, notices } =
        Moves::find(&manifest.files(), &owned, &ingredients, folder, staging.path())?;
    write_atomically(&next, |out| out.write_all(manifest.to_json().as_bytes()))?;
    for (from, to) in renames.into_iter().chain([(next, last)]) {
        fs::rename(from, &to).map_err(|cause| Error::writing(&to, cause))?;
    }
    Ok(Published { manifest, stale, notices })
}

#[derive(Default)]
struct Moves {
    renames: Vec<(PathBuf, PathBuf)>,
    stale: usize,
    notices: Vec<String>,
}

impl Moves {
    /// A stale file is removed by moving it into `staging`.
    fn find(
        new: &BTreeMap<String, String>,
        owned: &Owned,
        ingredients: &[PathBuf],
        folder: &Path,
        staging: &Path,
    ) -> Result<Self> {
        let is_ingredient =
            |path: &Path| path.canonicalize().is_ok_and(|real| ingredients.contains(&real));
        let mut moves = Self::default();
        for (name, hash) in new {
            let path = folder.join(name);
            if is_ingredient(&path) {
                return Err(Error::in_file(
                    &path,
                    "a recipe reads this file, so no test may take its name",
                ));
            }
            match (hash_file(&path)?, owned.get(name)) {
                (Some(present), _) if present == *hash => continue,
                (Some(_), None) => {
                    let cause = "robojudge did not write this file and will not replace it; \
                                 move it, or choose another --out";
                    return Err(Error::in_file(&path, cause));
                }
                (Some(present), Some(listed)) if !listed.contains(&present) => {
                    let aside = free_name(folder, name);
                    moves.notices.push(format!(
                        "{} was changed by hand; that version is now {}",
                        path.display(),
                        aside.display()
                    ));
                    moves.renames.push((path.clone(), aside));
                }
                _ => {}
            }
            moves.renames.push((staging.join(name), path));
        }
        for (name, listed) in owned.iter().filter(|(name, _)| !new.contains_key(*name)) {
            let path = folder.join(name);
            let why = match hash_file(&path)? {
                None => continue,
                Some(_) if is_ingredient(&path) => "a recipe reads it",
                Some(present) if !listed.contains(&present) => "it was changed by hand",
                Some(_) => {
                    moves.stale += usize::from(name.ends_with(".in"));
                    moves.renames.push((path, staging.join(name)));
                    continue;
                }
            };
            moves.notices.push(format!("{} is no longer a test, but stays: {why}", path.display()));
        }
        Ok(moves)
    }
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
