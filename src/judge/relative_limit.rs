//! `--time-limit 3x`: a time limit as a multiple of what the intended solution needs here.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Event, Judge};
use crate::config::{Limits, shipped};
use crate::error::{Error, Result};
use crate::language::{Build, Source};
use crate::results::{RelativeLimit, Verdict};
use crate::sandbox::Role;
use crate::store::{self, Cache};
use crate::text::units::{Factor, Size, Time};

/// The intended solution, and the same in Rust for a machine without a C++ compiler.
const INTENDED: [&str; 2] = ["solutions/right/textbook.cpp", "solutions/right/textbook.rs"];
/// Below this, a limit would judge how fast a process starts.
const MIN_LIMIT: Time = Time::from_millis(100);
/// How many of the tests that seemed slowest are timed again alone.
const CANDIDATES: usize = 3;
const TIMING_FILE: &str = "timing.json";

/// What the intended solution runs under. The user's limits may be too tight for it, on purpose.
const LIMITS: Limits = Limits {
    time: Time::from_millis(60_000),
    memory: Size::from_kib(2 << 20),
    output: Size::from_kib(64 << 10),
};

#[derive(Deserialize, Serialize)]
struct Slowest {
    test: String,
    time: Duration,
}

impl Judge<'_> {
    /// The limit that is `factor` times the intended solution's slowest test. A copy of that
    /// solution under `root` takes the place of the built-in one. `progress` is told of each test.
    ///
    /// The time is cached, so that repeating one test or resuming gives the very same limit.
    pub fn relative_limit(
        &self,
        factor: Factor,
        root: &Path,
        cache: &Cache,
        progress: impl Fn(),
    ) -> Result<(Time, RelativeLimit)> {
        let unpacked = cache.temporary()?;
        let find = |name: &'static str| {
            let mut path = root.join(name);
            if !path.is_file() {
                shipped::unpack(name, &unpacked.path())?;
                path = unpacked.path().join(name);
            }
            Ok((name, self.builder.inspect(&path, self.choice)?, path))
        };
        let (name, source, path) =
            find(INTENDED[0]).or_else(|error: Error| find(INTENDED[1]).map_err(|_| error))?;

        let mut key = self.machine.key();
        key.add(self.suite.hash()).add(source.record().fingerprint);
        let entry = cache.entry("timing", &key, |folder| {
            let judge = Judge { limits: &LIMITS, ..*self };
            store::write_json(
                &folder.join(TIMING_FILE),
                &judge.slowest(name, &source, path, progress)?,
            )
        })?;
        let Slowest { test, time } = store::read_json(&entry.path().join(TIMING_FILE))?;
        let time_ms = (time.as_secs_f64() * 1e4).round() / 10.0;
        let limit = Time::from_millis((time_ms * factor.get()).ceil() as u64).max(MIN_LIMIT);
        Ok((limit, RelativeLimit { factor: factor.get(), solution: name.into(), test, time_ms }))
    }

    fn slowest(
        &self,
        name: &str,
        source: &Source,
        path: PathBuf,
        progress: impl Fn(),
    ) -> Result<Slowest> {
        let unusable = |cause: String| {
            Error::Unusable(format!("{name} cannot set the time limit, because {cause}"))
        };
        let runnable = match self.builder.build(source)? {
            Build::Ready(runnable) => runnable,
            Build::Failed(said) => return Err(unusable(format!("it does not compile:\n{said}"))),
        };
        let mut results = Vec::new();
        self.run(&[path], |event| {
            match event {
                Event::Advanced => progress(),
                Event::Finished(_, submission) => results = submission.tests,
            }
            Ok(())
        })?;
        if let Some(failed) = results.iter().find(|result| result.verdict != Verdict::Accepted) {
            let (verdict, test, detail) = (failed.verdict, &failed.name, &failed.detail);
            return Err(match verdict {
                Verdict::JudgeError => Error::Internal(detail.clone()),
                _ => unusable(format!("it gets {verdict} on {test}: {detail}")),
            });
        }

        let mut timed: Vec<_> = self.suite.tests.iter().zip(&results).collect();
        timed.sort_by(|a, b| b.1.time_ms.total_cmp(&a.1.time_ms));
        let mut runner = self.sandbox.runner(Role::Contestant);
        let mut slowest = Slowest { test: String::new(), time: Duration::ZERO };
        for (test, result) in timed.into_iter().take(CANDIDATES) {
            let about = Duration::from_secs_f64(result.time_ms / 1e3);
            let time = self.evaluator(&runnable, test).time_alone(&mut runner, about)?;
            if time > slowest.time {
                slowest = Slowest { test: test.name.clone(), time };
            }
        }
        Ok(slowest)
    }
}
