//! What the searches for headers, modules and data files share: the names in a source, and the
//! files near it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::encoding::normalise;
use super::identify::MAX_SOURCE_SIZE;
use crate::store::Boundary;

/// Later files are left for the compiler to miss.
pub const MAX_FILES: usize = 200;

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The texts that may be string literals in a line. A quote may be escaped or stand in another kind
/// of quotes, so this gives whatever lies between two of the same kind.
pub fn quoted(line: &str) -> impl Iterator<Item = &str> {
    ['"', '\''].into_iter().flat_map(|quote| {
        let inside = line.split_once(quote).and_then(|(_, rest)| rest.rsplit_once(quote));
        inside.into_iter().flat_map(move |(inside, _)| inside.split(quote))
    })
}

/// The names in a folder, sorted.
pub fn names_in(folder: &Path) -> Vec<String> {
    let listing = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let names = listing.filter_map(|entry| entry.file_name().into_string().ok());
    Vec::from_iter(names.collect::<BTreeSet<_>>())
}

/// A source file of the task's, unless it is too large or lies outside the `boundary`.
pub fn read(path: &Path, bom: bool, boundary: Option<&Boundary>) -> Option<Vec<u8>> {
    if boundary.is_some_and(|boundary| !boundary.holds(path)) {
        return None;
    }
    path.metadata()
        .ok()
        .filter(|about| about.is_file() && about.len() <= MAX_SOURCE_SIZE.bytes())?;
    Some(normalise(&fs::read(path).ok()?, bom))
}
