//! One pool of workers for all submissions.
//!
//! A worker compiles a submission of its own and runs its tests in order, so no run is wasted on
//! a subtask that is about to fail. When no submission is left to start, workers help each other.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};
use std::time::Duration;

use super::conclusion::submission;
use super::run_cache::{RunCache, Runs};
use super::scorecard::Scorecard;
use super::{Debugging, Evaluator, Machine, twins};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::language::{Build, Builder, Choice, Runnable, Source};
use crate::lock::lock;
use crate::results::{BuildRecord, Submission, TestResult, Verdict};
use crate::sandbox::{Role, Runner};
use crate::suite::{Suite, Test};
use crate::task::Jury;
use crate::text::names::{file_name, name_of};

/// How many of a submission's failures are run again with sanitizers.
const MAX_DIAGNOSED: usize = 3;
const IDLE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub suite: &'a Suite,
    pub jury: &'a Jury,
    pub builder: &'a Builder,
    pub machine: &'a Machine,
    pub limits: &'a Limits,
    pub choice: &'a Choice,
    /// A test is skipped once each of its subtasks has this many failures.
    pub max_fail: usize,
    pub jobs: usize,
    pub debugging: Debugging,
    /// The names of the tests to run before the others. The result does not depend on that.
    pub first: &'a [String],
    /// If there is one, its results stand in for runs.
    pub run_cache: Option<&'a RunCache>,
}

pub enum Event {
    /// Nothing has happened for a moment.
    Idle,
    /// The first error of a lone submission that does not compile, while other ways are tried.
    Refused(String),
    /// Some submission is compiled, and its tests begin.
    Built,
    /// One more test of some submission was run or skipped. A lone submission's result comes along.
    Advanced(Option<Box<TestResult>>),
    /// A failure is being run again with sanitizers.
    Diagnosing,
    /// The submission with this index is done.
    Finished(usize, Box<Submission>),
}

type Events = mpsc::Sender<Event>;

/// A submission that is being run.
struct Job<'a> {
    /// The index of this submission's group of identical files.
    index: usize,
    source: Source,
    runnable: Box<Runnable>,
    runs: Option<Runs<'a>>,
    progress: Mutex<Progress<'a>>,
}

struct Progress<'a> {
    /// Taken by the worker that settles the last test.
    card: Option<Scorecard<'a>>,
    next: usize,
    settled: usize,
}

struct Queue<J> {
    /// The indices of the submissions that no worker has started.
    waiting: Range<usize>,
    compiling: usize,
    /// Submissions that may still have a test to hand out.
    running: Vec<Arc<J>>,
}

/// Decides which submission each worker turns to next. `J` is a [`Job`], or a fake one in the tests.
struct Scheduler<J> {
    queue: Mutex<Queue<J>>,
    compiled: Condvar,
}

struct Pool<'a> {
    judge: &'a Judge<'a>,
    paths: &'a [PathBuf],
    /// The indices of the paths, with identical files together. The first of each group is run.
    groups: &'a [Vec<usize>],
    /// The indices of the tests, in the order to run them in.
    order: Vec<usize>,
    scheduler: Scheduler<Job<'a>>,
    stopped: AtomicBool,
}

impl Judge<'_> {
    /// Judges every path and tells `observe` on the calling thread. A submission that cannot be
    /// used gets a verdict; only an interrupt or an error of `observe` stops the rest.
    pub fn run(
        &self,
        paths: &[PathBuf],
        mut observe: impl FnMut(Event) -> Result<()>,
    ) -> Result<()> {
        let groups = &twins::groups(paths, self.builder, self.choice);
        let mut tell = |event| match event {
            Event::Finished(group, shared) => groups[group].iter().try_for_each(|&index| {
                observe(Event::Finished(index, twins::result_of(&paths[index], &shared).into()))
            }),
            _ => observe(event),
        };
        self.builder.expect_sources(groups.len());
        let mut order: Vec<_> = (0..self.suite.tests.len()).collect();
        order.sort_by_key(|&index| !self.first.contains(&self.suite.tests[index].name));
        let pool = Pool {
            judge: self,
            paths,
            groups,
            order,
            scheduler: Scheduler::new(groups.len()),
            stopped: false.into(),
        };
        let (events, inbox) = mpsc::channel();
        std::thread::scope(|scope| {
            for _ in 0..self.jobs.min(groups.len() * self.suite.tests.len()) {
                let (pool, events) = (&pool, events.clone());
                scope.spawn(move || pool.work(&events));
            }
            drop(events);
            let next = || match inbox.recv_timeout(IDLE) {
                Err(mpsc::RecvTimeoutError::Timeout) => Some(Event::Idle),
                received => received.ok(),
            };
            std::iter::from_fn(next)
                .try_for_each(&mut tell)
                .inspect_err(|_| pool.stopped.store(true, Ordering::Relaxed))
        })?;
        interrupt::check()
    }

    /// The results that were finished, by the index of their path, and the error that kept any
    /// others from finishing. `progress` is told of each test, with the number of all.
    pub fn results(
        &self,
        paths: &[PathBuf],
        progress: impl Fn(usize),
    ) -> (BTreeMap<usize, Submission>, Result<()>) {
        let mut results = BTreeMap::new();
        let ended = self.run(paths, |event| {
            match event {
                Event::Advanced(_) => progress(paths.len() * self.suite.tests.len()),
                Event::Finished(index, result) => drop(results.insert(index, *result)),
                _ => {}
            }
            Ok(())
        });
        (results, ended)
    }

    pub(super) fn evaluator<'t>(&'t self, runnable: &'t Runnable, test: &'t Test) -> Evaluator<'t> {
        Evaluator {
            runnable,
            limits: self.limits,
            input: &test.input,
            answer: &test.answer,
            jury: self.jury,
            machine: self.machine,
        }
    }
}

impl<J> Scheduler<J> {
    fn new(submissions: usize) -> Self {
        let queue = Queue { waiting: 0..submissions, compiling: 0, running: Vec::new() };
        Self { queue: Mutex::new(queue), compiled: Condvar::new() }
    }

    /// One worker's whole life. `run_tests` returns when the job has no test left to hand out.
    fn work(
        &self,
        is_stopped: impl Fn() -> bool,
        prepare: impl Fn(usize) -> Option<J>,
        mut run_tests: impl FnMut(&J),
    ) {
        let mut queue = lock(&self.queue);
        while !is_stopped() {
            let job = if let Some(index) = queue.waiting.next() {
                queue.compiling += 1;
                drop(queue);
                let job = prepare(index).map(Arc::new);
                queue = lock(&self.queue);
                queue.compiling -= 1;
                queue.running.extend(job.clone());
                self.compiled.notify_all();
                job
            } else if queue.running.is_empty() && queue.compiling > 0 {
                queue = self.compiled.wait(queue).unwrap_or_else(PoisonError::into_inner);
                None
            } else if let Some(job) = queue.running.last() {
                Some(job.clone())
            } else {
                return;
            };
            if let Some(job) = job {
                drop(queue);
                run_tests(&job);
                queue = lock(&self.queue);
                queue.running.retain(|other| !Arc::ptr_eq(other, &job));
            }
        }
    }
}

impl<'a> Pool<'a> {
    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed) || interrupt::requested()
    }

    fn work(&self, events: &Events) {
        let mut runner = self.judge.builder.sandbox.runner(Role::Contestant);
        self.scheduler.work(
            || self.is_stopped(),
            |index| self.prepare(index, events),
            |job| self.run_tests(job, &mut runner, events),
        );
    }

    /// Compiles a submission, or else finishes it at once.
    fn prepare(&self, index: usize, events: &Events) -> Option<Job<'a>> {
        let (judge, group) = (self.judge, &self.groups[index]);
        let path = &self.paths[group[0]];
        let _shared = judge.machine.shared();
        let mut record = BuildRecord::default();
        let built = judge.builder.inspect(path, judge.choice).and_then(|mut source| {
            record = source.record();
            if group.len() > 1 {
                source.file_name = twins::STAND_IN.into();
            }
            let tell = |error: String| {
                if self.paths.len() == 1 {
                    let _ = events.send(Event::Refused(error));
                }
            };
            Ok((judge.builder.build_and_tell(&source, &tell)?, source))
        });
        let unrun = match built {
            Ok((Build::Ready(runnable), source)) => {
                let name = file_name(&name_of(path)).to_owned();
                let runs = judge.run_cache.map(|cache| cache.runs_of(&source, name));
                let mut card = judge.scorecard();
                // Known failures spare the tests behind them from the start.
                for (index, test) in judge.suite.tests.iter().enumerate() {
                    runs.iter()
                        .filter_map(|runs| runs.get(test))
                        .for_each(|it| card.record(index, it));
                }
                let progress = Mutex::new(Progress { card: Some(card), next: 0, settled: 0 });
                let _ = events.send(Event::Built);
                return Some(Job { index, source, runnable, runs, progress });
            }
            Ok((Build::Failed(message), _)) => (Verdict::CompileError, message),
            // A file that cannot even be read says nothing about the contestant's work.
            Err(error @ Error::File { .. }) if std::fs::File::open(path).is_ok() => {
                (Verdict::CompileError, error.to_string())
            }
            Err(Error::Interrupted) => return None,
            Err(error) => (Verdict::JudgeError, error.to_string()),
        };
        let _ = events.send(Event::Finished(
            index,
            submission(self.judge.jury, record, judge.scorecard(), Some(unrun)),
        ));
        None
    }

    /// Takes the job's tests one by one until none is left to hand out.
    fn run_tests(&self, job: &Job, runner: &mut Runner, events: &Events) {
        loop {
            let next = {
                let mut progress = lock(&job.progress);
                progress.next += 1;
                progress.next - 1
            };
            let Some(&index) = self.order.get(next) else { return };
            let result = self.run_test(job, index, runner);
            if self.is_stopped() {
                return;
            }
            let test = &self.judge.suite.tests[index];
            let told = result.as_ref().filter(|_| self.paths.len() == 1).map(|result| {
                let (name, subtasks) = (test.name.clone(), test.subtasks.clone());
                Box::new(TestResult { name, subtasks, ..result.clone() })
            });
            let mut progress = lock(&job.progress);
            if let Some(card) = &mut progress.card {
                card.record(index, result.unwrap_or_default());
            }
            progress.settled += 1;
            let done = progress.settled == self.order.len();
            let card = progress.card.take_if(|_| done);
            let _ = events.send(Event::Advanced(told));
            drop(progress);
            let result = card.map(|card| self.judge.conclude(&job.runnable, card));
            if let Some(mut result) = result.filter(|_| !self.is_stopped()) {
                self.record_dialogues(job, &mut result);
                self.diagnose(job, &mut result, runner, events);
                let _ = events.send(Event::Finished(job.index, result));
            }
        }
    }

    /// `None` if the result is not wanted.
    fn run_test(&self, job: &Job, index: usize, runner: &mut Runner) -> Option<TestResult> {
        let test = &self.judge.suite.tests[index];
        let wanted = || {
            !self.is_stopped()
                && lock(&job.progress).card.as_ref().is_some_and(|card| card.wants(index))
        };
        if !wanted() {
            return None;
        } else if let Some(runs) = &job.runs
            && let Some(known) = runs.get(test)
        {
            runs.count_reuse(test);
            return Some(known);
        }
        let evaluator = self.judge.evaluator(&job.runnable, test);
        let evaluation = evaluator.run(runner, wanted).transpose()?;
        let result = evaluation.and_then(|mut evaluation| {
            if evaluation.verdict.is_failure() {
                evaluator.name_failed_open(runner, &mut evaluation, wanted)?;
            }
            evaluation.into_result(&test.answer)
        });
        let result = result.unwrap_or_else(|cause| TestResult {
            verdict: Verdict::JudgeError,
            detail: cause.to_string(),
            ..TestResult::default()
        });
        job.runs.iter().for_each(|runs| runs.keep(test, &result));
        Some(result)
    }

    /// Adds a transcript to the failures that a report shows. `check`, which is the one user of a
    /// run cache, shows none.
    fn record_dialogues(&self, job: &Job, result: &mut Submission) {
        let Judge { suite, run_cache: None, .. } = self.judge else { return };
        for TestResult { name, verdict, detail, evidence, .. } in &mut result.tests {
            if let Some(evidence) = evidence
                && let Some(test) = suite.test(name)
            {
                let evaluator = self.judge.evaluator(&job.runnable, test);
                if let Err(cause) =
                    evaluator.record_dialogue(&mut evidence.transcript, (*verdict, detail))
                {
                    evidence.transcript = format!("(The dialogue could not be recorded: {cause})");
                }
            }
        }
    }

    /// Adds the causes to the failures that have decided a subtask.
    fn diagnose(&self, job: &Job, result: &mut Submission, runner: &mut Runner, events: &Events) {
        let Judge { suite, debugging, .. } = self.judge;
        let failures = result.tests.iter_mut().filter(|test| debugging.covers(test));
        for failure in failures.filter(|test| test.evidence.is_some()).take(MAX_DIAGNOSED) {
            let _ = events.send(Event::Diagnosing);
            if let (Some(test), Some(evidence)) = (suite.test(&failure.name), &mut failure.evidence)
            {
                evidence.diagnosis =
                    self.judge.evaluator(&job.runnable, test).diagnose(&job.source, runner);
            }
        }
    }
}
