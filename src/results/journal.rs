//! Reading a journal: JSON lines, each a whole [`Results`] with some of a run's submissions.

use std::collections::HashMap;
use std::io::BufRead;
use std::path::Path;

use super::Results;
use super::load::{check_format, format_of, open};
use crate::error::{Error, Result};

pub fn is_journal(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("journal"))
}

/// Every whole line, oldest first. A line that a kill or a full disk tore is passed over.
pub fn journal_lines(path: &Path) -> Result<Vec<Results>> {
    let unreadable = |cause| Error::in_file(path, cause);
    let mut lines = Vec::new();
    for line in open(path).map_err(unreadable)?.split(b'\n') {
        let line = line.map_err(unreadable)?;
        let results = serde_json::from_slice::<Results>(&line).ok();
        let format = results.as_ref().map(|results| results.format);
        if let Some(format) = format.or_else(|| format_of(&line[..])) {
            check_format(format, path)?;
        }
        lines.extend(results);
    }
    Ok(lines)
}

/// The journal's latest run, as far as it got.
pub(super) fn load(path: &Path) -> Result<Results> {
    fold(journal_lines(path)?)
        .ok_or_else(|| Error::in_file(path, "this journal has no whole line of a result"))
}

fn same_run(a: &Results, b: &Results) -> bool {
    let shards = |results: &Results| results.shard.as_ref().map(|shard| shard.count);
    a.same_suite(b) && a.limits == b.limits && a.all == b.all && shards(a) == shards(b)
}

fn fold(mut lines: Vec<Results>) -> Option<Results> {
    let mut run = lines.pop()?;
    lines.retain(|line| same_run(line, &run));
    lines.push(run.clone());
    run.submissions.clear();

    let mut places = HashMap::new();
    let mut planned = Vec::new();
    for line in lines {
        if !line.submissions.is_empty() {
            run.weaken_containment(line.containment);
        }
        for submission in line.submissions {
            let next = run.submissions.len();
            match *places.entry(submission.name.clone()).or_insert(next) {
                place if place == next => run.submissions.push(submission),
                place => run.submissions[place] = submission,
            }
        }
        run.exhibits.extend(line.exhibits);
        if !line.pending.is_empty() {
            planned = line.pending;
        }
    }

    // Lines come in the order in which submissions finished, which differs from run to run.
    let order: HashMap<_, _> = planned.iter().zip(0..).collect();
    run.submissions.sort_by_key(|submission| order.get(&submission.name).copied());
    run.pending = planned;
    run.pending.retain(|name| !places.contains_key(name));
    run.drop_unused_exhibits();
    Some(run)
}
