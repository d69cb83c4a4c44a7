//! Writing a package into a folder of the user's, with a record of the files that are ours.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Package;
use crate::error::{Error, Result};
use crate::store::{Owned, Publication, Staging};
use crate::text::file as text_file;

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
    files: Owned,
}

/// Returns a notice for each file that was set aside.
pub fn publish(package: &Package, folder: &Path) -> Result<Vec<String>> {
    let staging = &Staging::open(folder)?;
    let owned = &Record::load(folder)?.files;
    let publication = Publication {
        folder,
        staging,
        files: &package.0,
        owned,
        sources: &[],
        aside,
        moves_stale: true,
        advice: "export into another folder",
    };
    let mut changes = publication.prepare()?;
    let mut both = owned.clone();
    for (name, fingerprints) in &changes.ours {
        both.entry(name.clone()).or_default().extend(fingerprints.iter().cloned());
    }
    Record::save(both, &publication)?;
    publication.apply(&mut changes)?;
    Record::save(changes.ours, &publication)?;
    Ok(changes.notices)
}

fn aside(name: &str, taken: usize) -> String {
    // Kattis tolerates `.timelimit` only at the top.
    let first = format!("{EDITED}/{}", name.trim_start_matches('.'));
    if taken == 0 { first } else { format!("{first}.{}", taken + 1) }
}

impl Record {
    fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(RECORD);
        if path.symlink_metadata().is_err() {
            return Ok(Self { format: FORMAT, files: Owned::new() });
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

    fn save(files: Owned, publication: &Publication) -> Result<()> {
        let json = serde_json::to_string_pretty(&Self { format: FORMAT, files })
            .map_err(|cause| Error::storage(Path::new(RECORD), cause))?;
        publication.record(RECORD, format!("{json}\n").as_bytes())
    }
}
