//! Making a suite stronger with the submissions that it lets through.
//!
//! Each submission is searched for an input that breaks a subtask which it still passes. Every
//! find is tried on all the others, and the fewest finds that do as much become a recipe.

mod recipe;
mod unchecked;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::{Duration, Instant};

pub use recipe::{RecipeFile, default_file};
pub use unchecked::unchecked_subtasks;

use crate::config::{Combining, Subtask};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::judge::{Evaluation, Machine};
use crate::language::{Build, Builder, Choice, Runnable, Source};
use crate::report::wording;
use crate::results::{Points, Submission, SubtaskResult, Verdict};
use crate::stress::{Counterexample, Guide, Search, Shrunk, Start, Subject, Tester};
use crate::task::Jury;
use crate::text::printable_line;

/// How long each find is shrunk at most.
const SHRINK_TIME: Duration = Duration::from_secs(10);

pub struct Hardener<'a> {
    pub jury: &'a Jury,
    pub builder: &'a Builder,
    pub choice: &'a Choice,
    pub starts: &'a [Start<'a>],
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
    pub input: Input,
    /// Like `N = 3`.
    pub sizes: String,
    /// The name of the listed test that it was made from, if there is one.
    pub like: Option<String>,
    /// With the score from 0 to 1 that is left.
    pub losses: BTreeMap<Loss, f64>,
}

/// Whether a program passes every test of a subtask that is worth something.
fn has_points_to_lose(subtask: &SubtaskResult) -> bool {
    subtask.verdict == Verdict::Accepted && subtask.score > Points::ZERO
}

impl Survivor {
    fn passes(&self, id: u32) -> bool {
        self.result.subtasks.iter().any(|it| it.id == id && has_points_to_lose(it))
    }
}

impl Hardener<'_> {
    /// `None` for a submission that has nothing left to lose.
    pub fn survivor(&self, path: &Path, result: Submission) -> Result<Option<Survivor>> {
        if !result.subtasks.iter().any(has_points_to_lose) {
            return Ok(None);
        }
        let source = self.builder.inspect(path, self.choice)?;
        Ok(match self.builder.build(&source)? {
            Build::Ready(runnable) => Some(Survivor { result, source, runnable }),
            Build::Failed(_) => None,
        })
    }

    /// Searches each survivor in turn, and tells `progress` its index. An interrupt ends the
    /// search and keeps what was found. Also returns how many cases were tried.
    pub fn search(
        &self,
        survivors: &[Survivor],
        progress: impl Fn(usize),
    ) -> Result<(Vec<Find>, u64)> {
        let (mut finds, mut searched, mut cases) = (Vec::new(), BTreeSet::new(), 0);
        for (index, survivor) in survivors.iter().enumerate() {
            progress(index);
            // A copy of a program that was searched has lost all that it is going to.
            if searched.insert(&survivor.result.build.fingerprint) {
                match self.search_one(index, survivors, &mut finds, &mut cases) {
                    Err(Error::Interrupted) => break,
                    other => other?,
                }
            }
        }
        Ok((fewest(finds), cases))
    }

    fn search_one(
        &self,
        index: usize,
        survivors: &[Survivor],
        finds: &mut Vec<Find>,
        cases: &mut u64,
    ) -> Result<()> {
        let survivor = &survivors[index];
        let guide = &Guide::new(self.builder, &survivor.source);
        let (mut left, mut seed) = (self.time, self.seed);
        while !left.is_zero() {
            let is_lost =
                |id| finds.iter().any(|find: &Find| find.losses.contains_key(&(index, id)));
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
            let search = Search {
                seed,
                time: left,
                jobs: self.jobs,
                guide,
                starts: self.starts,
                progress: &|_| {},
            };
            let searched = subject.search(&search)?;
            *cases += searched.cases;
            let Some(mut found) = searched.found else { break };
            (left, seed) = (left.saturating_sub(start.elapsed()), seed.wrapping_add(1));
            crate::interrupt::check()?;
            if !is_firm(&found.evaluation) {
                continue;
            }
            let shrunk = Tester::new(&subject)?.shrink(&mut found, SHRINK_TIME)?;
            // A test that a program fails only now and then would make its score a matter of luck.
            if !matches!(shrunk, Shrunk::Intermittent { .. }) {
                let losses = self.losses(&found, survivors)?;
                finds.push(Find {
                    sizes: found.sizes(&self.jury.task),
                    like: found.like.listed_name(),
                    input: found.input,
                    losses,
                });
            }
        }
        crate::interrupt::check()
    }

    /// What the survivors would lose if this input were a test.
    fn losses(
        &self,
        found: &Counterexample,
        survivors: &[Survivor],
    ) -> Result<BTreeMap<Loss, f64>> {
        let holding =
            self.subtasks.iter().filter(|subtask| found.facts.subtasks.contains(&subtask.id));
        let mut losses = BTreeMap::new();
        for (index, survivor) in survivors.iter().enumerate() {
            let at_stake = holding.clone().filter(|subtask| survivor.passes(subtask.id));
            let at_stake: Vec<_> = at_stake.map(|subtask| (index, subtask.id)).collect();
            let subject = self.subject(&survivor.runnable, &[]);
            if !at_stake.is_empty()
                && let Some(failure) = Tester::new(&subject)?.failure(&found.input, &found.like)?
            {
                losses.extend(at_stake.into_iter().map(|loss| (loss, failure.grade.score)));
            }
        }
        Ok(losses)
    }

    fn subject<'s>(&'s self, runnable: &'s Runnable, subtasks: &'s [Subtask]) -> Subject<'s> {
        Subject { runnable, jury: self.jury, machine: self.machine, subtasks }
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
        let gain = |find: &Find| find.losses.keys().filter(|loss| !caused.contains(*loss)).count();
        finds.retain(|find| gain(find) > 0);
        finds.sort_by_key(|find| (gain(find), std::cmp::Reverse(find.input.size())));
        let Some(best) = finds.pop() else { return chosen };
        caused.extend(best.losses.keys().copied());
        chosen.push(best);
    }
}

/// A printable line for each program whose score falls.
pub fn falls(finds: &[Find], survivors: &[Survivor], subtasks: &[Subtask]) -> Vec<String> {
    let fall = |(index, Survivor { result, .. }): (usize, &Survivor)| {
        let share = |id| {
            finds.iter().filter_map(|find| find.losses.get(&(index, id)).copied()).reduce(f64::min)
        };
        let lost: Vec<_> =
            result.subtasks.iter().map(|it| it.id).filter(|&id| share(id).is_some()).collect();
        let left: Points =
            result.subtasks.iter().map(|it| it.score.times(share(it.id).unwrap_or(1.0))).sum();
        let (name, ids) = (printable_line(&result.name), wording::subtasks(&lost));
        // Where each test has its own part of the points, the new score depends on all of them.
        let is_shared = |it: &Subtask| it.combining == Combining::Mean && lost.contains(&it.id);
        (!lost.is_empty()).then(|| match subtasks.iter().any(is_shared) {
            true => format!("{name} falls from {}: it loses points in {ids}", result.score),
            false => format!("{name} falls from {} to {left}: it loses {ids}", result.score),
        })
    };
    survivors.iter().enumerate().filter_map(fall).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::robots::{Instance, Toy};

    #[test]
    fn a_find_is_kept_only_if_it_catches_something_that_the_others_do_not() {
        let find = |toys, losses: &[Loss]| Find {
            sizes: String::new(),
            like: None,
            input: Instance::new(vec![2], Vec::new(), vec![Toy { weight: 1, size: 1 }; toys])
                .unwrap()
                .into(),
            losses: losses.iter().map(|&loss| (loss, 0.0)).collect(),
        };
        let finds = vec![
            find(1, &[(0, 5)]),
            find(9, &[(0, 4), (0, 5), (1, 5)]),
            find(7, &[(2, 5)]),
            find(3, &[(2, 5)]),
            find(2, &[]),
        ];
        let kept: Vec<_> = fewest(finds).iter().map(|find| find.input.scale()).collect();
        assert_eq!(kept, [9, 3]);
    }
}
