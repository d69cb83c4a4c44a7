//! The search for a failing input, which `stress` and `harden` share.
//!
//! It opens with a fixed list of small inputs, so that an ordinary fault gives the same
//! counterexample every time. After that, half of the inputs are fresh ones from the `mixed`
//! family, of every size, and half are variations of those in the `pool`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::pool::Origin;
use super::stage::{MAX_MUTATED_SIZE, Stage};
use super::{Counterexample, Subject, Tester};
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::language::{Builder, Runnable, Source, branches};
use crate::rng::Rng;
use crate::task::robots::{Instance, Proved};

/// The opening goes through the stages of up to this many toys, with so many cases each.
const OPENING_TOYS: u32 = 50;
const OPENING_CASES: u64 = 200;
/// The opening ends at this share of the time, however slow the program.
const OPENING_SHARE: f64 = 0.4;
/// Above this many toys, the instrumented build would be too slow to be worth it.
const MAX_GUIDED_TOYS: u32 = 150_000;
/// After so many failures that only the instrumented build has, it is given up.
const MAX_FALSE_ALARMS: u32 = 20;

pub struct Search<'a> {
    pub seed: u64,
    pub time: Duration,
    pub jobs: usize,
    pub guide: &'a Guide<'a>,
    /// Gets the number of cases so far.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// The program with coverage instrumentation. It is built once, when a search is past its opening.
pub struct Guide<'a> {
    builder: &'a Builder<'a>,
    source: &'a Source,
    built: OnceLock<Option<Box<Runnable>>>,
}

impl<'a> Guide<'a> {
    pub fn new(builder: &'a Builder<'a>, source: &'a Source) -> Self {
        Self { builder, source, built: OnceLock::new() }
    }

    fn build(&self) -> Option<&Runnable> {
        self.built.get_or_init(|| self.builder.instrumented(self.source)).as_deref()
    }
}

pub struct Searched {
    pub cases: u64,
    pub most_toys: u32,
    pub elapsed: Duration,
    pub found: Option<Counterexample>,
}

struct State<'a> {
    stages: Vec<Stage<'a>>,
    /// The number of the next case.
    next: u64,
    cases: u64,
    most_toys: u32,
    false_alarms: u32,
    /// Whether some worker has begun to build the guide.
    is_instrumenting: bool,
    is_over: bool,
}

struct Workers<'a> {
    subject: &'a Subject<'a>,
    search: &'a Search<'a>,
    start: Instant,
    state: Mutex<State<'a>>,
    guide: OnceLock<&'a Runnable>,
}

impl Subject<'_> {
    /// An interrupt ends the search like the deadline.
    pub fn search(&self, search: &Search) -> Result<Searched> {
        let whole_task = [Subtask { id: 0, points: 0, constraints: Vec::new() }];
        let stages = Stage::all(if self.subtasks.is_empty() { &whole_task } else { self.subtasks });
        let state = State {
            stages,
            next: 0,
            cases: 0,
            most_toys: 0,
            false_alarms: 0,
            is_instrumenting: false,
            is_over: false,
        };
        let workers = Workers {
            subject: self,
            search,
            start: Instant::now(),
            state: Mutex::new(state),
            guide: OnceLock::new(),
        };
        let work = || {
            let result = workers.work();
            workers.state().is_over = true;
            result
        };
        let mut failures = Vec::new();
        std::thread::scope(|scope| {
            for worker in (0..search.jobs).map(|_| scope.spawn(work)).collect::<Vec<_>>() {
                match worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                    Ok(failure) => failures.extend(failure),
                    Err(Error::Interrupted) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        })?;
        // The earliest, so that the number of workers does not change what the opening finds.
        let found = failures.into_iter().min_by_key(|(number, _)| *number).map(|(_, found)| found);
        let State { cases, most_toys, .. } = *workers.state();
        Ok(Searched { cases, most_toys, elapsed: workers.start.elapsed(), found })
    }
}

impl<'a> Workers<'a> {
    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns a counterexample with the number of its case.
    fn work(&self) -> Result<Option<(u64, Counterexample)>> {
        let mut tester = Tester::new(self.subject)?;
        loop {
            let began = Instant::now();
            let share = self.start.elapsed().div_duration_f64(self.search.time);
            let mut state = self.state();
            if state.is_over || share >= 1.0 {
                return Ok(None);
            }
            let opening = state.opening_stage().filter(|_| share < OPENING_SHARE);
            if opening.is_none() && !std::mem::replace(&mut state.is_instrumenting, true) {
                drop(state);
                self.search.guide.build().map(|guide| self.guide.set(guide));
                continue;
            }
            let number = state.next;
            state.next += 1;
            let rng = &mut Rng::new(self.search.seed, &format!("search {number}"));
            let behind =
                (0..state.stages.len()).min_by_key(|&index| state.stages[index].progress());
            let Some(index) = opening.or(behind) else { return Ok(None) };
            let is_trusted = state.false_alarms < MAX_FALSE_ALARMS;
            let stage = &mut state.stages[index];
            let varies = opening.is_none() && rng.chance(1, 2);
            let parent = varies.then(|| stage.pool.choose(rng)).flatten();
            let (maker, is_first) = (stage.maker(), stage.spent.is_zero() && opening.is_none());
            // Charged in advance, so that the workers do not all start on one large input.
            stage.spent += Duration::from_micros(stage.most_toys().into()) / 4;
            drop(state);

            let (point, instance) = maker.case(parent.as_deref(), is_first, rng)?;
            // A fault of undefined behaviour may show only in the ordinary build, which gets its turns.
            let is_guided = is_trusted
                && instance.sizes().toys <= MAX_GUIDED_TOYS
                && (varies || rng.chance(2, 3));
            let guide = self.guide.get().filter(|_| is_guided);
            let mut traits = features(&instance)?;
            let mut is_suspect = true;
            if let Some(guide) = guide {
                let evaluation = tester.run(guide, &instance)?;
                traits.extend(branches(&evaluation.outcome.stderr).into_iter().map(u64::from));
                is_suspect = evaluation.verdict.is_failure();
            }
            let failure = if is_suspect { tester.failure(&instance)? } else { None };

            let mut state = self.state();
            state.cases += 1;
            state.most_toys = state.most_toys.max(instance.sizes().toys);
            state.false_alarms += u32::from(guide.is_some() && is_suspect);
            (self.search.progress)(state.cases);
            if let Some(evaluation) = failure {
                return Ok(Some((number, Counterexample { instance, evaluation })));
            }
            let stage = &mut state.stages[index];
            stage.spent += began.elapsed();
            let instance =
                Some(instance).filter(|instance| instance.sizes().size() <= MAX_MUTATED_SIZE);
            stage.pool.record(Origin { point, instance }, traits, rng);
        }
    }
}

impl State<'_> {
    /// The stage of the next case, while the opening lasts.
    fn opening_stage(&self) -> Option<usize> {
        let small = self.stages.partition_point(|stage| stage.most_toys() <= OPENING_TOYS) as u64;
        // In turn, so that a slow program meets them all.
        (self.next < small * OPENING_CASES).then(|| (self.next % small) as usize)
    }
}

/// A trait for each pair of an input's features, if it is small enough to measure in passing.
fn features(instance: &Instance) -> Result<Vec<u64>> {
    if instance.sizes().size() > MAX_MUTATED_SIZE {
        return Ok(Vec::new());
    }
    let hasher = BuildHasherDefault::<DefaultHasher>::new();
    Ok(Proved::new(instance)?.feature_pairs().iter().map(|pair| hasher.hash_one(pair)).collect())
}
