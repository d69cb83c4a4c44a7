//! A time limit that is measured: a multiple of what the task's own solutions need on this machine.

use std::path::PathBuf;
use std::time::Duration;

use super::Judge;
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::language::Build;
use crate::results::{RelativeLimit, Submission, Verdict};
use crate::sandbox::Role;
use crate::store;
use crate::task::{Declared, Solutions, TimeRule};
use crate::text::units::{Size, Time};

/// How many of the runs that seemed slowest are timed again alone.
const CANDIDATES: usize = 3;
const TIMING_FILE: &str = "timing.json";
/// How long a solution may run while it is timed.
const MAX_TIME: Time = Time::from_millis(60_000);
/// What the intended solution has at least. The user's limits may be too tight for it, on purpose.
const AMPLE_MEMORY: Size = Size::from_kib(2 << 20);
const AMPLE_OUTPUT: Size = Size::from_kib(64 << 10);

pub struct MeasuredLimit {
    pub limit: Time,
    pub origin: RelativeLimit,
    /// The names of the solutions that cannot be run here, and so had no say.
    pub left_out: Vec<String>,
    /// The solutions that were judged just now, and that would get the same under the limit.
    pub results: Vec<(PathBuf, Submission)>,
}

impl Judge<'_> {
    /// Times the solutions that the task lists for this, or else its intended solution, which then
    /// has to pass every test. The suite must have one round. `progress` is told of each run.
    ///
    /// The time is cached, so that repeating one test or resuming gives the very same limit.
    pub fn measure_limit(&self, rule: TimeRule, progress: impl Fn(usize)) -> Result<MeasuredLimit> {
        let Solutions { runnable: mut solutions, left_out, .. } = self.jury.timed_solutions()?;
        let mut limits = Limits { time: MAX_TIME, ..*self.limits };
        let is_intended = solutions.is_empty() && left_out.is_empty();
        if is_intended {
            solutions.push(self.jury.intended_solution()?);
            (limits.memory, limits.output) = (AMPLE_MEMORY, limits.output.max(AMPLE_OUTPUT));
        }
        let judge = Judge { limits: &limits, ..*self };
        // A limit that is rounded up this far gains nothing from a more careful measurement.
        let is_precise = rule.resolution < RelativeLimit::LEAST;
        let mut key = judge.conditions()?;
        key.add(self.suite.hash()).add_value(&is_precise);
        for solution in &solutions {
            key.add(self.builder.inspect(&solution.path, self.choice)?.record().fingerprint);
        }
        let paths: Vec<_> = solutions.iter().map(|solution| solution.path.clone()).collect();
        let mut results = Vec::new();
        let entry = self.builder.cache.entry("timing", &key, |folder| {
            let (finished, ended) = judge.results(&paths, progress);
            results = ended.map(|()| finished.into_values().collect())?;
            for (solution, result) in solutions.iter().zip(&results) {
                check_result(&solution.name, result, is_intended)?;
            }
            let slowest = judge.slowest(&solutions, &results, is_precise)?;
            store::write_json(&folder.join(TIMING_FILE), &slowest)
        })?;
        let slowest: RelativeLimit = store::read_json(&entry.path().join(TIMING_FILE))?;
        let step = rule.resolution.millis();
        let steps = (slowest.time_ms * rule.factor / step as f64).ceil().max(1.0);
        let limit = Time::from_millis(steps as u64 * step).max(RelativeLimit::LEAST);
        let holds = |result: &Submission| {
            !is_intended && result.tests.iter().all(|test| test.time_ms <= limit.millis() as f64)
        };
        Ok(MeasuredLimit {
            limit,
            origin: RelativeLimit { factor: rule.factor, ..slowest },
            left_out: left_out.into_iter().map(|(name, _)| name).collect(),
            results: paths.into_iter().zip(results).filter(|(_, result)| holds(result)).collect(),
        })
    }

    /// The slowest accepted run among the `results`.
    fn slowest(
        &self,
        solutions: &[Declared],
        results: &[Submission],
        is_precise: bool,
    ) -> Result<RelativeLimit> {
        let mut runs = Vec::new();
        for (solution, result) in solutions.iter().zip(results) {
            let tests = self.suite.tests.iter().zip(&result.tests);
            let accepted = tests.filter(|(_, run)| run.verdict == Verdict::Accepted);
            runs.extend(accepted.map(|(test, run)| (solution, test, run.time_ms)));
        }
        runs.sort_by(|a, b| b.2.total_cmp(&a.2));
        runs.truncate(CANDIDATES);
        let mut runner = self.builder.sandbox.runner(Role::Contestant);
        for (solution, test, time_ms) in &mut runs {
            if is_precise
                && let Build::Ready(runnable) =
                    self.builder.build(&self.builder.inspect(&solution.path, self.choice)?)?
            {
                let about = Duration::from_secs_f64(*time_ms / 1e3);
                let time = self.evaluator(&runnable, test).time_alone(&mut runner, about)?;
                *time_ms = (time.as_secs_f64() * 1e4).round() / 10.0;
            }
        }
        let slowest = runs.into_iter().max_by(|a, b| a.2.total_cmp(&b.2));
        let cause = "the time limit comes from the accepted solutions, but none of them passes a \
                     test on this machine; give --time-limit";
        let (solution, test, time_ms) = slowest.ok_or_else(|| Error::Unusable(cause.into()))?;
        let (solution, test) = (solution.name.clone(), test.name.clone());
        Ok(RelativeLimit { factor: 1.0, solution, test, time_ms })
    }
}

/// Fails if the judge failed on the solution with this `name`, or if it `must_pass` and did not.
fn check_result(name: &str, result: &Submission, must_pass: bool) -> Result<()> {
    let detail = &result.detail;
    if result.has_judge_error() {
        return Err(Error::Internal(format!("cannot time {name} for the time limit: {detail}")));
    }
    let cause = match result.tests.iter().find(|test| test.verdict.is_failure()) {
        _ if !must_pass => return Ok(()),
        Some(test) => format!("it gets {} on {}: {}", test.verdict, test.name, test.detail),
        None if result.subtasks.iter().any(|it| it.verdict == Verdict::CompileError) => {
            format!("it does not compile:\n{detail}")
        }
        None => return Ok(()),
    };
    Err(Error::TaskProgram(format!("{name} cannot set the time limit, because {cause}")))
}
