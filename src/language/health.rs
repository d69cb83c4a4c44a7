//! Telling a fault of the toolchain's or of a grader's from one of the submission's.

use std::path::Path;

use super::plan::BuildPlan;
use super::{Build, Builder, Choice, Graders, Purpose, Runnable, compile, toolchain};
use crate::config::language::Syntax;
use crate::error::{Error, Result};
use crate::sandbox::{ExecutionStatus, Program, Request, Role};
use crate::text::first_error;

impl Builder {
    /// Compiles and runs a language's trivial program, and returns the toolchain's version.
    pub fn examine(&self, name: &str) -> Result<String> {
        let plan = self.plan(name)?;
        if let Some(runnable) = self.trivial(name)? {
            self.expect_success(&plan, runnable.program, Role::Contestant)?;
        }
        Ok(plan.toolchain.version.clone())
    }

    /// Fails if a language's interpreter or virtual machine cannot run even a trivial program.
    pub fn check_runtime(&self, name: &str) -> Result<()> {
        match self.runtimes.get(name).filter(|_| self.config.languages[name].run.is_some()) {
            Some(known) => known.get_or_init(|| self.examine(name).map(drop)).clone(),
            None => Ok(()),
        }
    }

    /// Never from the cache: the question is whether the toolchain works now.
    pub(super) fn trivial(&self, name: &str) -> Result<Option<Box<Runnable>>> {
        let language = &self.config.languages[name];
        let Some(program) = &language.trivial else { return Ok(None) };
        let plan = self.plan_alone(name, program)?;
        let source = self.source("trivial".as_ref(), String::new(), plan);
        let entry = self.cache.temporary()?;
        match source.built(self.compile_in(&entry.path(), &source.plan, &|_| {})?, entry) {
            Build::Ready(runnable) => Ok(Some(runnable)),
            Build::Failed(said) => {
                let cause = format!("its toolchain fails even on a trivial program\n{said}");
                Err(toolchain::fault(name, language, &cause))
            }
        }
    }

    /// Runs something that cannot fail if the toolchain is sound, and returns what it printed.
    pub(super) fn expect_success(
        &self,
        plan: &BuildPlan,
        program: Program,
        role: Role,
    ) -> Result<String> {
        let fault = |cause: String| toolchain::fault(&plan.name, &plan.language, &cause);
        let started = Path::new(&program.argv[0]).display().to_string();
        let limits = toolchain::PROBE_LIMITS;
        let outcome =
            self.sandbox.runner(role).run(&Request { program, limits, ..Request::default() });
        match outcome {
            Ok(outcome) if outcome.status == ExecutionStatus::Exited(0) => {
                Ok(compile::message(&outcome))
            }
            Ok(outcome) => {
                Err(fault(format!("{started} {}\n{}", outcome.status, compile::message(&outcome))))
            }
            Err(Error::Internal(cause)) => Err(fault(cause)),
            Err(other) => Err(other),
        }
    }

    /// Fails if a grader of this `plan` would not compile with any submission. That can be told for
    /// C and C++, which compile each file alone, and for interpreters, which check its syntax.
    pub(super) fn check_graders(&self, plan: &BuildPlan, build: &Build) -> Result<()> {
        let (Graders::Files(graders), [_, ..]) = (&self.graders, &plan.graders[..]) else {
            return Ok(());
        };
        let fault = |name: &str, said: &str| {
            let cause = format!("the grader {name} does not compile:\n{said}");
            Err(Error::Toolchain { language: plan.name.clone(), cause })
        };
        if plan.is_interpreted() {
            for name in &plan.graders {
                let alone =
                    self.inspect_for(Purpose::Tool, &graders.folder.join(name), &Choice::default());
                // An empty module is refused as a program, but is a sound part of one.
                if let Ok(alone) = alone
                    && let Build::Failed(said) = self.build(&alone)?
                {
                    return fault(name, &said);
                }
            }
        }
        // A linker's error has no line number, and is for want of the submission's function.
        let blamed = |build: &Build| {
            let Build::Failed(said) = build else { return None };
            let error = first_error(said);
            let (name, rest) = error.split_once(':')?;
            let is_grader = plan.graders.iter().any(|grader| grader == name);
            (is_grader && rest.starts_with(|c: char| c.is_ascii_digit()))
                .then(|| (name.to_owned(), said.clone()))
        };
        if plan.language.syntax == Some(Syntax::C) && blamed(build).is_some() {
            // A submission can name any file in its errors, so it is tried again without one.
            let empty = self.plan(&plan.name)?.with_source("", b"", &self.graders, None);
            let build = self.build_cached(&self.source("".as_ref(), String::new(), empty))?;
            return blamed(&build).map_or(Ok(()), |(name, said)| fault(&name, &said));
        }
        Ok(())
    }
}
