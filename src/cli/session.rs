//! What every command that runs programs sets up first.

use std::cell::Cell;
use std::path::PathBuf;

use super::arguments::{RunArgs, SuiteArgs};
use super::terminal;
use crate::config::{Config, Subtask};
use crate::error::Result;
use crate::interrupt;
use crate::judge::{Judge, Machine};
use crate::language::{Builder, Choice};
use crate::results::RelativeLimit;
use crate::sandbox::{self, Containment, Sandbox};
use crate::store::Cache;
use crate::suite::{Round, Suite};
use crate::text::units::{Factor, TimeLimit};

pub struct Session {
    /// With the command line's overrides.
    pub config: Config,
    pub cache: Cache,
    pub sandbox: Sandbox,
    pub machine: Machine,
    pub jobs: usize,
    /// Where the time limit in `config` came from, if it was measured.
    pub relative_limit: Option<RelativeLimit>,
    /// The first round, if that measurement has already loaded it.
    loaded: Cell<Option<Suite>>,
}

impl Session {
    /// No program may read the `private` files, wherever they lie.
    pub fn start(
        mut config: Config,
        suite: &SuiteArgs,
        run: &RunArgs,
        private: &[PathBuf],
    ) -> Result<Self> {
        interrupt::defer();
        suite.recipes.apply(&mut config);
        run.apply(&mut config);
        let containment = Containment::choose(!run.no_sandbox)?;
        containment
            .caveat()
            .into_iter()
            .chain(sandbox::inherited_limits())
            .for_each(terminal::warn);
        if let Some(stack) = sandbox::stack_shortfall(config.limits.memory) {
            terminal::warn(format_args!(
                "the hard limit on the stack (ulimit -Hs) is {stack}, so deep recursion may crash below the memory limit"
            ));
        }
        let cache = Cache::open()?;
        let own = [
            cache.root().to_owned(),
            config.root().join("testdata"),
            config.root().join("solutions"),
        ];
        // The judge's own binary can solve the task.
        let solver = std::env::current_exe().ok();
        let hidden =
            private.iter().chain(&suite.tests).chain(&own).cloned().chain(solver).collect();
        let sandbox = Sandbox { containment, allowed: config.sandbox.allow.clone(), hidden };
        let mut session = Self {
            machine: Machine::open(&cache)?,
            config,
            cache,
            sandbox,
            jobs: run.jobs.get(),
            relative_limit: None,
            loaded: Cell::default(),
        };
        if let Some(TimeLimit::Relative(factor)) = run.time_limit {
            session.measure_time_limit(factor, suite)?;
        }
        Ok(session)
    }

    /// On the whole first round, so that choosing some tests does not change their limit.
    fn measure_time_limit(&mut self, factor: Factor, args: &SuiteArgs) -> Result<()> {
        let suite = args.load(&self.config, &self.cache, self.jobs)?;
        let progress = terminal::counter("timing the intended solution");
        let (limit, origin) = self
            .judge(&suite, &self.builder(), &Choice::default(), 1)
            .relative_limit(factor, self.config.root(), &self.cache, || {
                progress(suite.tests.len())
            })?;
        (self.config.limits.time, self.relative_limit) = (limit, Some(origin));
        self.loaded.set(Some(suite));
        Ok(())
    }

    pub fn judge<'a>(
        &'a self,
        suite: &'a Suite,
        builder: &'a Builder<'a>,
        choice: &'a Choice,
        max_fail: usize,
    ) -> Judge<'a> {
        let Self { sandbox, machine, config, jobs, .. } = self;
        let limits = &config.limits;
        Judge { suite, builder, sandbox, machine, limits, choice, max_fail, jobs: *jobs }
    }

    pub fn builder(&self) -> Builder<'_> {
        Builder::new(&self.config, &self.cache, &self.sandbox)
    }

    /// The tests of the `wanted` subtasks up to the `last` round; of those, only the ones in
    /// `names` if there are any.
    pub fn suite(
        &self,
        args: &SuiteArgs,
        last: Round,
        wanted: &[Subtask],
        names: &[String],
    ) -> Result<Suite> {
        let load = || args.load(&self.config, &self.cache, self.jobs);
        let mut suite = self.loaded.take().map_or_else(load, Ok)?;
        let is_known = |name: &String| suite.test(name).is_some();
        if last == Round::Second && (names.is_empty() || !names.iter().all(is_known)) {
            args.add_second_round(&mut suite, &self.config, &self.cache, self.jobs)?;
        }
        for id in suite.narrow(wanted, names)?.into_iter().filter(|_| names.is_empty()) {
            terminal::warn(format_args!(
                "no test meets the constraints of subtask {id}, so it is not judged"
            ));
        }
        Ok(suite)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.cache.trim(self.config.cache.size);
    }
}
