//! What a resumed run takes over from the runs before it.

use std::collections::{HashMap, HashSet};

use super::merge::differences;
use super::{Results, Submission};
use crate::text::names::identity;

#[derive(Default)]
pub struct Earlier {
    /// By identity, the latest result of each submission that was judged as it would be now.
    pub results: HashMap<String, Submission>,
    /// The submissions of the last run, judged or not, in its order.
    pub roster: Vec<String>,
    pub was_shard: bool,
    /// Why the last run's results do not hold now.
    pub changes: Vec<String>,
}

impl Earlier {
    /// `runs` are the output and the journal's lines, oldest first.
    pub fn new(runs: Vec<Results>, now: &Results) -> Self {
        // A run's first line lists all its submissions; each later one has one that finished.
        let opening = runs.iter().rposition(|run| !run.pending.is_empty()).unwrap_or(0);
        let mut earlier = Self::default();
        if let Some(run) = runs.get(opening) {
            let names = run.submissions.iter().map(|one| &one.name).chain(&run.pending);
            let mut seen = HashSet::new();
            earlier.roster = names.filter(|name| seen.insert(identity(name))).cloned().collect();
            (earlier.was_shard, earlier.changes) = (run.shard.is_some(), changes(run, now));
        }
        let alike = runs.into_iter().filter(|run| changes(run, now).is_empty());
        let submissions = alike.flat_map(|run| run.submissions);
        earlier.results = submissions.map(|one| (identity(&one.name), one)).collect();
        earlier
    }
}

fn changes(then: &Results, now: &Results) -> Vec<String> {
    let flags = [
        ("--all", then.all != now.all),
        ("--no-sandbox", then.containment.sandbox != now.containment.sandbox),
    ];
    let flags = flags.into_iter().filter(|(_, differs)| *differs);
    let flags = flags.map(|(flag, _)| format!("only one of the runs has {flag}"));
    differences(then, now).into_iter().chain(flags).collect()
}
