//! What every command that runs programs sets up first.

use std::path::PathBuf;

use super::arguments::{RunArgs, SuiteArgs};
use super::terminal;
use crate::config::{Config, Subtask};
use crate::error::Result;
use crate::interrupt;
use crate::language::Workshop;
use crate::sandbox::{self, Containment, Sandbox};
use crate::store::Cache;
use crate::suite::Suite;

pub struct Session {
    /// With the command line's overrides.
    pub config: Config,
    pub cache: Cache,
    pub sandbox: Sandbox,
    pub jobs: usize,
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
        Ok(Self { config, cache, sandbox, jobs: run.jobs.get() })
    }

    pub fn workshop(&self) -> Workshop<'_> {
        Workshop::new(&self.config, &self.cache, &self.sandbox)
    }

    /// The tests of the `wanted` subtasks; of those, only the ones in `names` if there are any.
    pub fn suite(&self, args: &SuiteArgs, wanted: &[Subtask], names: &[String]) -> Result<Suite> {
        let mut suite = args.load(&self.config, &self.cache, self.jobs)?;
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
