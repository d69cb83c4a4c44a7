//! Making a suite stronger with the submissions that it lets through.
//!
//! Each submission is searched for an input that breaks a subtask which it still passes. Every
//! find is tried on all the others, and the fewest finds that do as much become a recipe.

mod recipe;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

pub use recipe::{DEFAULT_FILE, RecipeFile};

use crate::config::{Limits, Subtask};
use crate::error::{Error, Result};
use crate::judge::{Evaluation, Machine};
use crate::language::{Build, Builder, Choice, Runnable, Source};
use crate::results::{Submission, Verdict};
use crate::sandbox::Sandbox;
use crate::store::Cache;
use crate::stress::{Guide, Search, Shrunk, Subject, Tester};
use crate::task::robots::Instance;

/// How long each find is shrunk at most.
const SHRINK_TIME: Duration = Duration::from_secs(10);

pub struct Hardener<'a> {
    pub builder: &'a Builder<'a>,
    pub choice: &'a Choice,
    pub limits: &'a Limits,
    pub sandbox: &'a Sandbox,
    pub cache: &'a Cache,
    pub machine: &'a Machine,
    pub subtasks: &'a [Subtask],
    pub seed: u64,
    /// How long each submission is searched.
    pub time: Duration,
    pub jobs: usize,
}

/// A submission that has been judged and passes some subtask.
pub struct Survivor {
    pub result: Submission,
    source: Source,
    runnable: Box<Runnable>,
}

/// A survivor by its index, and the id of a subtask that it loses.
pub type Loss = (usize, u32);

pub struct Find {
    pub instance: Instance,
    pub losses: BTreeSet<Loss>,
}

impl Survivor {
    fn passes(&self, id: u32) -> bool {
        let mut subtasks = self.result.subtasks.iter();
        subtasks.any(|subtask| subtask.id == id && subtask.verdict == Verdict::Accepted)
    }
}

impl Hardener<'_> {
    /// `None` for a submission that has nothing left to lose.
    pub fn survivor(&self, path: &Path, result: Submission) -> Result<Option<Survivor>> {
        if result.subtasks.iter().all(|subtask| subtask.verdict != Verdict::Accepted) {
            return Ok(None);
        }
        let source = self.builder.inspect(path, self.choice)?;
        Ok(match self.builder.build(&source)? {
            Build::Ready(runnable) => Some(Survivor { result, source, runnable }),
            Build::Failed(_) => None,
        })
    }

    /// Searches each survivor in turn, and tells `progress` its index. An interrupt ends the
    /// search and keeps what was found.
    pub fn search(&self, survivors: &[Survivor], progress: impl Fn(usize)) -> Result<Vec<Find>> {
        let (mut finds, mut searched) = (Vec::new(), BTreeSet::new());
        for (index, survivor) in survivors.iter().enumerate() {
            progress(index);
            // A copy of a program that was searched has lost all that it is going to.
            if searched.insert(&survivor.result.build.fingerprint) {
                match self.search_one(index, survivors, &mut finds) {
                    Err(Error::Interrupted) => break,
                    other => other?,
                }
            }
        }
        Ok(fewest(finds))
    }

    fn search_one(
        &self,
        index: usize,
        survivors: &[Survivor],
        finds: &mut Vec<Find>,
    ) -> Result<()> {
        let survivor = &survivors[index];
        let guide = &Guide::new(self.builder, &survivor.source);
        let (mut left, mut seed) = (self.time, self.seed);
        while !left.is_zero() {
            let is_lost = |id| finds.iter().any(|find: &Find| find.losses.contains(&(index, id)));
            let open = self
                .subtasks
                .iter()
                .filter(|subtask| survivor.passes(subtask.id) && !is_lost(subtask.id));
            let open: Vec<_> = open.cloned().collect();
            if open.is_empty() {
                break;
            }
            let subject = self.subject(&survivor.runnable, &open);
            let start = Instant::now();
            let search = Search { seed, time: left, jobs: self.jobs, guide, progress: &|_| {} };
            let found = subject.search(&search)?.found;
            (left, seed) = (left.saturating_sub(start.elapsed()), seed.wrapping_add(1));
            crate::interrupt::check()?;
            let Some(mut found) = found.filter(|found| is_firm(&found.evaluation)) else {
                continue;
            };
            let shrunk = Tester::new(&subject)?.shrink(&mut found, SHRINK_TIME)?;
            // A test that a program fails only now and then would make its score a matter of luck.
            if !matches!(shrunk, Shrunk::Intermittent { .. }) {
                let losses = self.losses(&found.instance, survivors)?;
                finds.push(Find { instance: found.instance, losses });
            }
        }
        Ok(())
    }

    /// What the survivors would lose if this input were a test.
    fn losses(&self, instance: &Instance, survivors: &[Survivor]) -> Result<BTreeSet<Loss>> {
        let holding = self.subtasks.iter().filter(|subtask| subtask.admits(instance.sizes()));
        let mut losses = BTreeSet::new();
        for (index, survivor) in survivors.iter().enumerate() {
            let at_stake = holding.clone().filter(|subtask| survivor.passes(subtask.id));
            let at_stake: Vec<_> = at_stake.map(|subtask| (index, subtask.id)).collect();
            let subject = self.subject(&survivor.runnable, &[]);
            if !at_stake.is_empty() && Tester::new(&subject)?.failure(instance)?.is_some() {
                losses.extend(at_stake);
            }
        }
        Ok(losses)
    }

    fn subject<'s>(&'s self, runnable: &'s Runnable, subtasks: &'s [Subtask]) -> Subject<'s> {
        let Self { limits, sandbox, cache, machine, .. } = *self;
        Subject { runnable, limits, sandbox, cache, machine, subtasks }
    }
}

/// A close call on time could go the other way when the class is graded again.
fn is_firm(failure: &Evaluation) -> bool {
    !failure.close
}

/// Chooses finds that cause all the losses: each time the one with the most new ones, and of
/// those the smallest.
fn fewest(mut finds: Vec<Find>) -> Vec<Find> {
    let (mut chosen, mut caused) = (Vec::new(), BTreeSet::new());
    loop {
        let gain = |find: &Find| find.losses.difference(&caused).count();
        finds.retain(|find| gain(find) > 0);
        finds.sort_by_key(|find| (gain(find), std::cmp::Reverse(find.instance.sizes().size())));
        let Some(best) = finds.pop() else { return chosen };
        caused.extend(best.losses.iter().copied());
        chosen.push(best);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::robots::Toy;

    #[test]
    fn a_find_is_kept_only_if_it_catches_something_that_the_others_do_not() {
        let find = |toys, losses: &[Loss]| Find {
            instance: Instance::new(vec![2], Vec::new(), vec![Toy { weight: 1, size: 1 }; toys])
                .unwrap(),
            losses: losses.iter().copied().collect(),
        };
        let finds = vec![
            find(1, &[(0, 5)]),
            find(9, &[(0, 4), (0, 5), (1, 5)]),
            find(7, &[(2, 5)]),
            find(3, &[(2, 5)]),
            find(2, &[]),
        ];
        let kept: Vec<_> = fewest(finds).iter().map(|find| find.instance.sizes().toys).collect();
        assert_eq!(kept, [9, 3]);
    }
}
