//! What changed between an earlier result and a later one.

use std::collections::HashMap;

use super::merge::differences;
use super::{Results, Submission, Verdict};
use crate::text::names::identity;

/// Two runs of one program can differ in time by a third on a busy machine, and short runs by far
/// more. So a test counts as slower only if its time exceeds the old time multiplied by this
/// factor, plus the margin below.
const SLOWDOWN_FACTOR: f64 = 1.5;
const SLOWDOWN_MARGIN_MS: f64 = 100.0;

pub struct Comparison<'a> {
    /// The ways in which the two runs' conditions differ. Any of them may explain a change that the
    /// submission did not cause.
    pub caveats: Vec<String>,
    /// How many submissions are in both results.
    pub compared: usize,
    pub changed: Vec<Changed<'a>>,
    pub added: Vec<&'a str>,
    pub removed: Vec<&'a str>,
    /// The baseline's submissions that the later run has not judged yet, or leaves to another
    /// shard.
    pub pending: Vec<&'a str>,
}

pub struct Changed<'a> {
    pub old: &'a Submission,
    pub new: &'a Submission,
    pub subtasks: Vec<Change<u32, Verdict>>,
    pub tests: Vec<Change<&'a str, Verdict>>,
    /// The tests that were accepted both times but got clearly slower, with their times in
    /// milliseconds.
    pub slowdowns: Vec<Change<&'a str, f64>>,
}

pub struct Change<K, V> {
    pub of: K,
    pub old: V,
    pub new: V,
}

impl<K> Change<K, Verdict> {
    /// Returns the change if the verdicts differ. A test or subtask that was skipped in either run
    /// has no verdict to compare, so it never counts as changed.
    fn between(of: K, old: Verdict, new: Verdict) -> Option<Self> {
        (old != new && ![old, new].contains(&Verdict::Skipped)).then_some(Self { of, old, new })
    }

    pub fn is_regression(&self) -> bool {
        self.old == Verdict::Accepted
    }
}

impl Changed<'_> {
    pub fn is_regression(&self) -> bool {
        (self.new.score < self.old.score && self.new.max_score == self.old.max_score)
            || self.subtasks.iter().any(Change::is_regression)
            || self.tests.iter().any(Change::is_regression)
            || !self.slowdowns.is_empty()
    }
}

impl Comparison<'_> {
    pub fn regressions(&self) -> usize {
        self.changed.iter().filter(|changed| changed.is_regression()).count()
    }
}

/// Submissions and tests are matched by name. If each result has only one submission, the two are
/// compared as versions of one program, whatever their names.
pub fn compare<'a>(old: &'a Results, new: &'a Results) -> Comparison<'a> {
    let is_lone =
        |run: &Results| run.submissions.len() == 1 && run.pending.is_empty() && run.shard.is_none();
    let are_lone = is_lone(old) && is_lone(new);
    let key = |name: &String| if are_lone { String::new() } else { identity(name) };
    let mut unmatched: HashMap<_, _> =
        old.submissions.iter().map(|one| (key(&one.name), one)).collect();
    let mut caveats = differences(old, new);
    // Tests of the same name have the same input even if other tests were added to the suite, but
    // not if the seed or the tests' folder has changed.
    let same_inputs =
        old.same_suite(new) || (old.seed == new.seed && old.suite.folder == new.suite.folder);
    if !same_inputs {
        caveats.push("times are not compared, as the inputs differ".into());
    }

    let (mut changed, mut added) = (Vec::new(), Vec::new());
    for later in &new.submissions {
        match unmatched.remove(&key(&later.name)) {
            Some(earlier) => changed.extend(changes(earlier, later, same_inputs)),
            None => added.push(later.name.as_str()),
        }
    }
    let planned = new.pending.iter().chain(new.shard.iter().flat_map(|shard| &shard.roster));
    let pending = planned.filter(|name| unmatched.remove(&key(name)).is_some());
    let pending = pending.map(String::as_str).collect();
    let removed = old.submissions.iter().filter(|one| unmatched.contains_key(&key(&one.name)));
    let removed = removed.map(|one| one.name.as_str()).collect();
    let compared = new.submissions.len() - added.len();
    Comparison { caveats, compared, changed, added, removed, pending }
}

fn changes<'a>(old: &'a Submission, new: &'a Submission, timed: bool) -> Option<Changed<'a>> {
    let subtasks = new.subtasks.iter().filter_map(|later| {
        let earlier = old.subtasks.iter().find(|earlier| earlier.id == later.id)?;
        Change::between(later.id, earlier.verdict, later.verdict)
    });
    let subtasks: Vec<_> = subtasks.collect();

    let earlier_tests: HashMap<_, _> = old.tests.iter().map(|test| (&test.name, test)).collect();
    let (mut tests, mut slowdowns) = (Vec::new(), Vec::new());
    for later in &new.tests {
        let Some(earlier) = earlier_tests.get(&later.name) else { continue };
        let name = later.name.as_str();
        tests.extend(Change::between(name, earlier.verdict, later.verdict));
        if timed
            && [earlier.verdict, later.verdict] == [Verdict::Accepted; 2]
            && later.time_ms > SLOWDOWN_FACTOR * earlier.time_ms + SLOWDOWN_MARGIN_MS
        {
            slowdowns.push(Change { of: name, old: earlier.time_ms, new: later.time_ms });
        }
    }
    let same =
        old.score == new.score && subtasks.is_empty() && tests.is_empty() && slowdowns.is_empty();
    (!same).then_some(Changed { old, new, subtasks, tests, slowdowns })
}
