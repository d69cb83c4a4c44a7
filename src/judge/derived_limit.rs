//! A Kattis package's time limit: a multiple of the slowest run of its accepted submissions.

use std::path::PathBuf;

use super::Judge;
use super::relative_limit::{MAX_TIME, MIN_LIMIT, TIMING_FILE};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::results::{RelativeLimit, Submission, Verdict};
use crate::store;
use crate::task::TimeRule;
use crate::text::units::Time;

pub struct DerivedLimit {
    pub limit: Time,
    pub origin: RelativeLimit,
    /// The names of the accepted submissions that cannot be run here, and so had no say.
    pub left_out: Vec<String>,
    /// The submissions that were judged just now, and that would get the same under the limit.
    pub results: Vec<(PathBuf, Submission)>,
}

impl Judge<'_> {
    /// The time is cached, so that every run on this machine has the same limit. `progress` is
    /// given the number of submissions to time.
    pub fn derived_limit(&self, rule: TimeRule, progress: impl Fn(usize)) -> Result<DerivedLimit> {
        let mut key = self.machine.key();
        key.add(self.suite.hash()).add_value(&self.limits.memory.bytes());
        let (mut names, mut paths, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        let declared = self.jury.task.package.iter().flat_map(|package| &package.solutions);
        for solution in declared.filter(|it| it.sets_time_limit) {
            if solution.obstacle.is_none()
                && let Ok(source) = self.builder.inspect(&solution.path, self.choice)
            {
                key.add(source.record().fingerprint);
                names.push(&solution.name);
                paths.push(solution.path.clone());
            } else {
                left_out.push(solution.name.clone());
            }
        }
        let mut judged = Vec::new();
        let entry = self.builder.cache.entry("timing", &key, |folder| {
            let judge = Judge { limits: &Limits { time: MAX_TIME, ..*self.limits }, ..*self };
            judged = judge.results(&paths, progress)?;
            store::write_json(&folder.join(TIMING_FILE), &slowest(&judged, &names)?)
        })?;
        let slowest: RelativeLimit = store::read_json(&entry.path().join(TIMING_FILE))?;
        let step = rule.resolution.millis();
        let steps = (slowest.time_ms * rule.factor / step as f64).ceil().max(1.0);
        let limit = Time::from_millis(steps as u64 * step).max(MIN_LIMIT);
        let is_in_time = |result: &Submission| {
            result.tests.iter().all(|test| test.time_ms <= limit.millis() as f64)
        };
        let results = paths.into_iter().zip(judged).filter(|(_, result)| is_in_time(result));
        Ok(DerivedLimit {
            limit,
            left_out,
            origin: RelativeLimit { factor: rule.factor, ..slowest },
            results: results.collect(),
        })
    }
}

/// The slowest run that was accepted.
fn slowest(judged: &[Submission], names: &[&String]) -> Result<RelativeLimit> {
    let mut judged = names.iter().zip(judged);
    let runs = judged.clone().flat_map(|(name, it)| it.tests.iter().map(move |test| (*name, test)));
    if let Some((name, failed)) = judged.find(|(_, result)| result.has_judge_error()) {
        let cause = &failed.detail;
        return Err(Error::Internal(format!("cannot time {name} for the time limit: {cause}")));
    }
    let runs = runs.filter(|(_, test)| test.verdict == Verdict::Accepted);
    let Some((name, test)) = runs.max_by(|a, b| a.1.time_ms.total_cmp(&b.1.time_ms)) else {
        return Err(Error::Unusable(
            "the time limit comes from submissions/accepted, but none there passes a test on this \
             machine; give --time-limit"
                .into(),
        ));
    };
    let (solution, time_ms) = (name.clone(), test.time_ms);
    Ok(RelativeLimit { factor: 1.0, solution, test: test.name.clone(), time_ms })
}
