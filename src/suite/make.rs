//! From the specifications of tests to inputs with their answers, in parallel.

use std::path::Path;
use std::sync::Arc;

use super::manifest::Listing;
use super::sampled::Drawing;
use super::{Progress, in_parallel};
use crate::error::{Error, Result};
use crate::input::{Input, Layout};
use crate::rng::Rng;
use crate::task::{Answer, Call, Facts, Job, Jury, Part, Reuse, Stdin, TestSpec};
use crate::text::file::read_test;
use crate::text::names::name_of;
use crate::text::{self, with_plain_lines};

/// How many unusable tests one error names.
const MAX_FAULTS: usize = 10;

/// How tests are made.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub jury: &'a Jury,
    /// If not empty, only the tests of these subtasks are kept.
    pub only_subtasks: &'a [u32],
    pub reuse: Reuse<'a>,
    pub jobs: usize,
    pub progress: Progress<'a>,
}

impl Plan<'_> {
    /// Makes the tests in order, and hands each to `keep` with its input and its answer.
    pub fn make(
        &self,
        specs: &[Arc<TestSpec>],
        keep: impl Fn(&Listing, &[u8], &[u8]) -> Result<()> + Sync,
    ) -> Result<Vec<Listing>> {
        let Self { jury, jobs, progress, only_subtasks, .. } = *self;
        let is_wanted =
            |spec: &&Arc<TestSpec>| only_subtasks.is_empty() || !spec.is_outside(only_subtasks);
        let specs: Vec<_> = specs.iter().filter(is_wanted).collect();
        // The programs are built side by side, and not one after another as a test needs them.
        let programs = jury.programs_to_build(specs.iter().flat_map(|spec| self.calls_for(spec)));
        if !programs.is_empty() {
            in_parallel(&programs, jury, jobs, &|_| {}, |(job, path)| jury.build(*job, path))?;
        }
        // Faulty files are all named at once. After a program's failure, the next run is likely to
        // fail as well, and may be slow to do so.
        let made =
            in_parallel(&specs, jury, jobs, progress, |spec| match self.make_one(spec, &keep) {
                Err(fault @ Error::File { .. }) => Ok(Err(fault.to_string())),
                made => made.map(Ok),
            })?;
        let faults: Vec<_> = made.iter().filter_map(|made| made.as_ref().err().cloned()).collect();
        if !faults.is_empty() {
            return Err(Error::Unusable(
                text::first_few(faults, MAX_FAULTS, "more test").join("\n"),
            ));
        }
        Ok(made.into_iter().flatten().flatten().collect())
    }

    /// Every call that making this test may take.
    pub(super) fn calls_for(&self, spec: &TestSpec) -> Vec<Call> {
        let generators = spec.input.iter().filter_map(|part| match part {
            Part::Run(call) => Some(call.clone()),
            Part::Seeded(generator, seed) => generator.call(*seed),
            _ => None,
        });
        let mut calls: Vec<_> = generators.collect();
        if spec.is_examined {
            calls.extend(self.jury.task.validators_of(spec).into_iter().cloned());
        }
        if self.asks_for_answer(spec) {
            calls.extend(self.jury.call_of(Job::Reference));
        }
        if !spec.claimed_answers.is_empty() {
            calls.extend(self.jury.call_of(Job::Checker));
        }
        calls
    }

    /// Without a checker no answer is read, and playing the reference only examines the test.
    fn asks_for_answer(&self, spec: &TestSpec) -> bool {
        spec.answer.is_none() && (spec.is_examined || self.jury.task.checker.is_some())
    }

    /// `None` if the test turns out to be in none of the subtasks that are kept.
    fn make_one(
        &self,
        spec: &TestSpec,
        keep: impl Fn(&Listing, &[u8], &[u8]) -> Result<()>,
    ) -> Result<Option<Listing>> {
        let (jury, task) = (self.jury, &self.jury.task);
        // An error about a file names the file, which is enough unless a recipe has chosen it.
        let blame = |error| match (&error, &spec.line) {
            (Error::File { .. }, None) => task.origin.rename(error),
            _ => spec.blame(error),
        };
        let input = self.input_of(spec).map_err(blame)?;
        let facts = match spec.is_examined {
            true => self.examine(spec, &input).map_err(blame)?,
            false => Facts { subtasks: spec.subtasks.clone(), ..Facts::default() },
        };
        let is_kept = |id| self.only_subtasks.contains(id);
        if !self.only_subtasks.is_empty() && !facts.subtasks.iter().any(is_kept) {
            return Ok(None);
        }
        // What is solved is the very bytes that are kept. A described input is those bytes already.
        let (input, written) = match spec.series() {
            Some(_) => (input, None),
            None => {
                let bytes = input.into_bytes();
                (self.read_again(spec, &bytes).map_err(blame)?, Some(bytes))
            }
        };
        let answer = match &spec.answer {
            Some(path) => self.read(spec, path),
            None if self.asks_for_answer(spec) => jury.answer(&input, spec, self.reuse),
            None => Ok(Vec::new()),
        };
        let answer = answer.map_err(blame)?;
        for file in &spec.claimed_answers {
            self.check_claim(spec, file, &input, &answer).map_err(blame)?;
        }
        let bytes = written.unwrap_or_else(move || input.into_bytes());
        let listing = Listing::new(spec, facts, &bytes, &answer, task);
        keep(&listing, &bytes, &answer).map(|()| Some(listing))
    }

    fn read_again(&self, spec: &TestSpec, bytes: &[u8]) -> Result<Input> {
        self.jury.task.read(bytes, Layout::Exact).map_err(|cause| match spec.is_examined {
            true => Error::Internal(format!(
                "test {} came out invalid ({cause}); this is a bug in robojudge",
                spec.name
            )),
            false => Error::Unusable(cause),
        })
    }

    fn input_of(&self, spec: &TestSpec) -> Result<Input> {
        let (jury, task, mut bytes) = (self.jury, &self.jury.task, Vec::new());
        for part in &spec.input {
            bytes.extend(match part {
                // Each of these is always a whole input.
                Part::Seeded(generator, seed) => return generator.run(jury, *seed, self.reuse),
                Part::Family(family, index) => {
                    let (seed, line) =
                        (task.config.seed, spec.line.as_ref().map_or("", |it| &it.name));
                    let made = family.generate_in_line(
                        seed,
                        line,
                        *index,
                        &mut Rng::new(seed, &spec.name),
                    );
                    return made.map(Input::from).map_err(Error::Unusable);
                }
                Part::Described(series, index) => {
                    return Drawing { jury, series, spec, reuse: self.reuse }.input(*index);
                }
                Part::Bytes(bytes) => {
                    return task.read(*bytes, Layout::Any).map_err(Error::Unusable);
                }
                Part::File(path) if spec.is_examined => return jury.read_file(path, Layout::Any),
                Part::File(path) => self.read(spec, path)?,
                Part::Run(call) => jury
                    .printed_by(call, Stdin::Nothing, self.reuse)
                    .map_err(|error| error.about(format!("with `{}`", call.arguments.join(" "))))?,
            });
        }
        Ok(Input::text(bytes))
    }

    /// The file of an examined test may be as any editor has saved it. Any other keeps its bytes,
    /// unless Windows has plainly had a hand in them.
    fn read(&self, spec: &TestSpec, path: &Path) -> Result<Vec<u8>> {
        let bytes = read_test(path, self.jury.task.config.task_limits.output)?;
        let is_converted = spec.is_examined || text::is_from_windows(&bytes);
        Ok(if is_converted { with_plain_lines(bytes) } else { bytes })
    }

    /// Fails unless the input is valid, and meets the subtask that its recipe is for.
    fn examine(&self, spec: &TestSpec, input: &Input) -> Result<Facts> {
        let invalid = |cause| match (&spec.line, spec.file(), spec.generator()) {
            (None, Some(path), _) => Error::in_file(path, cause),
            (_, Some(path), _) => {
                Error::Unusable(format!("{} is not valid: {cause}", name_of(path)))
            }
            (.., Some((generator, seed))) => Error::Unusable(format!(
                "the output of `{}` is not valid: {cause}",
                generator.words(seed).join(" ")
            )),
            _ => Error::Unusable(format!("it is not valid: {cause}")),
        };
        let facts = self.jury.examine(input, spec, self.reuse)?.map_err(invalid)?;
        let required = spec.line.as_ref().and_then(|line| line.subtask.as_ref());
        match required.and_then(|subtask| self.jury.task.why_outside(subtask, &facts)) {
            Some(cause) => Err(Error::Unusable(cause)),
            None => Ok(facts),
        }
    }

    /// Fails if the answer in `file` would not be accepted as an output.
    fn check_claim(
        &self,
        spec: &TestSpec,
        file: &Path,
        input: &Input,
        answer: &[u8],
    ) -> Result<()> {
        let (jury, name, claim) = (self.jury, &spec.name, self.read(spec, file)?);
        // Only a checker that is a program reads the input.
        let path = if jury.call_of(Job::Checker).is_some() { jury.file_of(input)? } else { file };
        let grade = jury.check(path, &Answer::new(answer.into(), spec), &claim)?;
        if grade.score == 1.0 {
            return Ok(());
        }
        let claim = text::clip(String::from_utf8_lossy(&claim).trim(), 40);
        let why = input.why_not(&claim)?.map_or_else(|| input.preview().map(|it| it.reason), Ok)?;
        let cause = if why.is_empty() {
            format!("this answer to test {name} is wrong by the reference's: {}", grade.message)
        } else {
            let answer = String::from_utf8_lossy(answer);
            format!("the answer of test {name} is {}, not {claim:?}. {why}", answer.trim())
        };
        Err(Error::in_file(file, cause))
    }
}
