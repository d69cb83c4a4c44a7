//! `--resume`: filling a new ledger with what still holds of the last run.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Ledger;
use crate::error::{Error, Result};
use crate::report::{Format, wording};
use crate::results::{Earlier, Submission};
use crate::text::names::{identity, name_of};
use crate::text::units::counted;

impl Ledger<'_> {
    /// Takes over each earlier result whose submission still has the same `fingerprint`, and
    /// those of the submissions that `arguments` do not concern. Says what it did to `note`.
    pub fn resume(
        &mut self,
        arguments: &[PathBuf],
        fingerprint: impl Fn(&Path) -> Option<String>,
        note: impl Fn(String),
    ) -> Result<()> {
        let (Some(recorder), Some(output)) = (&self.recorder, self.output) else { return Ok(()) };
        let mut earlier = recorder.earlier(&self.heading, output.format == Format::Json)?;
        let others = self.others(&earlier, arguments, &note)?;
        if !others.is_empty() {
            self.make_room(&earlier.roster, &others);
        }
        for name in self.results.pending.clone() {
            let Some(old) = earlier.results.remove(&identity(&name)) else { continue };
            let is_current = |path: &PathBuf| {
                !old.has_judge_error() && fingerprint(path).as_ref() == Some(&old.build.fingerprint)
            };
            if self.paths.get(&name).is_none_or(is_current) {
                self.insert(Submission { name, ..old })?;
            }
        }
        let kept = counted(self.results.submissions.len(), "result");
        note(match (earlier.changes.first(), others.len()) {
            (Some(change), _) => format!("keeping {kept} from the earlier run: {change}"),
            (None, 0) => format!("keeping {kept} from the earlier run"),
            (None, count) => {
                format!("keeping {kept} from the earlier run, with {count} not named this time")
            }
        });
        Ok(())
    }

    /// The submissions of the earlier run that this one neither judges nor finds to be gone.
    fn others(
        &self,
        earlier: &Earlier,
        arguments: &[PathBuf],
        note: impl Fn(String),
    ) -> Result<Vec<String>> {
        // Under another division, a shard's submissions are for other shards to judge.
        if earlier.was_shard && self.heading.shard.is_some() {
            return Ok(Vec::new());
        }
        let own: HashSet<_> = self.paths.keys().map(|name| identity(name)).collect();
        let searched: Vec<_> = arguments.iter().map(|path| identity(&name_of(path))).collect();
        let is_gone = |name: &String| {
            let file = Path::new(name);
            let was_sought = searched.iter().any(|at| Path::new(&identity(name)).starts_with(at));
            !file.exists() && (was_sought || file.with_file_name(".").exists())
        };
        let unnamed = earlier.roster.iter().filter(|name| !own.contains(&identity(name)));
        let (gone, others): (Vec<_>, Vec<_>) = unnamed.cloned().partition(is_gone);
        let obstacle = self.heading.shard.as_ref().map(|_| "this run is a shard");
        if let Some(obstacle) = earlier.changes.first().map(String::as_str).or(obstacle)
            && let Some(file) = self.output
            && !others.is_empty()
        {
            let cause = format!(
                "it also holds {}, which would be lost, since {obstacle}; \
                 choose another --output, or leave out --resume to replace it",
                wording::some_of(&others, 3)
            );
            return Err(Error::in_file(file.path, cause));
        }
        if !gone.is_empty() {
            note(format!("dropping what is gone: {}", wording::some_of(&gone, 5)));
        }
        Ok(others)
    }

    /// Lists the `others` too, with all in the order of the earlier `roster` and new ones last.
    fn make_room(&mut self, roster: &[String], others: &[String]) {
        let order: HashMap<_, _> = roster.iter().map(|name| identity(name)).zip(0..).collect();
        let names = &mut self.results.pending;
        names.extend_from_slice(others);
        names.sort_by_cached_key(|name| order.get(&identity(name)).copied().unwrap_or(usize::MAX));
        self.places = names.iter().cloned().zip(0..).collect();
    }
}
