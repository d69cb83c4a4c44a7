//! The programs that `check` and `harden` work on: those named, or else `solutions/`.

use std::path::PathBuf;

use super::session::Session;
use super::terminal;
use crate::class::Roster;
use crate::config::shipped;
use crate::error::{Error, Result};
use crate::judge::{Event, Judge};
use crate::results::Submission;
use crate::store::Entry;
use crate::text::names::name_of;
use crate::text::printable_line;

pub const FOLDER: &str = "solutions";

pub struct Solutions {
    pub paths: Vec<PathBuf>,
    /// The default folder, which is left out of names.
    folder: PathBuf,
    /// Holds the built-in solutions, if those are the ones.
    pub built_in: Option<Entry>,
}

impl Solutions {
    pub fn gather(named: &[PathBuf], session: &Session) -> Result<Self> {
        let (mut folder, mut built_in) = (session.config.root().join(FOLDER), None);
        if named.is_empty() && !folder.is_dir() {
            let unpacked = built_in.insert(session.cache.temporary()?).path();
            shipped::unpack(FOLDER, &unpacked)?;
            folder = unpacked.join(FOLDER);
        }
        let places = if named.is_empty() { std::slice::from_ref(&folder) } else { named };
        let Roster { paths, problems, .. } = Roster::gather(places, &session.config);
        let none = paths.is_empty().then(|| "no solution was found".into());
        match problems.into_iter().chain(none).next() {
            Some(problem) => Err(Error::Unusable(problem)),
            None => Ok(Self { paths, folder, built_in }),
        }
    }

    /// The result of each, in order, under a short name that is fit to print.
    pub fn judge(&self, judge: &Judge, label: &'static str) -> Result<Vec<Submission>> {
        let (bar, mut results) = (terminal::progress(label, self.paths.len()), Vec::new());
        judge.run(&self.paths, |event| {
            if let Event::Finished(index, mut result) = event {
                let path = &self.paths[index];
                result.name =
                    printable_line(&name_of(path.strip_prefix(&self.folder).unwrap_or(path)));
                results.push((index, *result));
                bar.inc(1);
            }
            Ok(())
        })?;
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
