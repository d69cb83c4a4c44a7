//! The search for a failing input, which `stress` and `harden` share.
//!
//! It opens with a fixed list of small inputs, so that an ordinary fault gives the same
//! counterexample every time. After that it takes inputs of every size. A task's generators are
//! given fresh seeds, and a task without any has its tests varied. Where robojudge knows the
//! input, it makes inputs itself, and half of them are variations of those in the `pool`. Among the
//! large inputs of a description it varies the slowest one instead, and so climbs towards a timeout.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use super::stage::{Maker, Stage, Start};
use super::tester::Probe;
use super::{Counterexample, Subject, Tester};
use crate::error::{Error, Result};
use crate::input::{Input, Sample, Supply, draft};
use crate::language::{Builder, Runnable, Source, branches};
use crate::lock::lock;
use crate::rng::Rng;
use crate::store::Key;
use crate::suite::Test;
use crate::task::{Reuse, TestSpec};

/// The opening goes through the small stages, with so many cases each.
const OPENING_CASES: u64 = 200;
/// The opening ends at this share of the time, however slow the program.
const OPENING_SHARE: f64 = 0.4;
/// Above this [`Input::scale`], the instrumented build would be too slow to be worth it.
const MAX_GUIDED_SCALE: u64 = 150_000;
/// After so many failures that only the instrumented build has, it is given up.
const MAX_FALSE_ALARMS: u32 = 20;

pub struct Search<'a> {
    pub seed: u64,
    pub time: Duration,
    pub jobs: usize,
    pub guide: &'a Guide<'a>,
    pub starts: &'a [Start<'a>],
    /// Gets the number of cases so far.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// The program with coverage instrumentation. It is built once, when a search is past its opening.
pub struct Guide<'a> {
    builder: &'a Builder,
    source: &'a Source,
    built: OnceLock<Option<Box<Runnable>>>,
}

impl<'a> Guide<'a> {
    pub fn new(builder: &'a Builder, source: &'a Source) -> Self {
        Self { builder, source, built: OnceLock::new() }
    }

    fn build(&self) -> Option<&Runnable> {
        self.built.get_or_init(|| self.builder.instrumented(self.source)).as_deref()
    }
}

pub struct Searched {
    pub cases: u64,
    /// The largest [`Input::scale`].
    pub largest: u64,
    /// The first input of a generator that was not valid, and why.
    pub invalid: Option<String>,
    /// The input on which the program was slowest, with that time, if the search has sought one.
    pub slowest: Option<(Duration, Input)>,
    pub elapsed: Duration,
    pub found: Option<Counterexample>,
}

struct State<'a> {
    stages: Vec<Stage<'a>>,
    /// The number of the next case.
    next: u64,
    cases: u64,
    largest: u64,
    invalid: Option<String>,
    slowest: Option<(Duration, Input)>,
    /// The hashes of the inputs that were made from tests.
    seen: HashSet<u64>,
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
    own_input: Arc<TestSpec>,
}

impl Subject<'_> {
    /// An interrupt ends the search like the deadline.
    pub fn search(&self, search: &Search) -> Result<Searched> {
        let state = State {
            stages: Stage::all(self, search.starts),
            next: 0,
            cases: 0,
            largest: 0,
            invalid: None,
            slowest: None,
            seen: HashSet::new(),
            false_alarms: 0,
            // Branches guide only the variations that a supply makes.
            is_instrumenting: !self.jury.task.model.knows_structure(),
            is_over: false,
        };
        let workers = Workers {
            subject: self,
            search,
            start: Instant::now(),
            state: Mutex::new(state),
            guide: OnceLock::new(),
            own_input: self.own_input(),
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
        let State { cases, largest, ref mut invalid, ref mut slowest, .. } = *workers.state();
        Ok(Searched {
            cases,
            largest,
            invalid: invalid.take(),
            slowest: slowest.take(),
            elapsed: workers.start.elapsed(),
            found,
        })
    }
}

impl<'a> Workers<'a> {
    fn state(&self) -> MutexGuard<'_, State<'a>> {
        lock(&self.state)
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
            let usable =
                (0..state.stages.len()).filter(|&index| !state.stages[index].is_exhausted());
            let behind = usable.min_by_key(|&index| state.stages[index].progress());
            let Some(index) = opening.or(behind) else { return Ok(None) };
            let is_trusted = state.false_alarms < MAX_FALSE_ALARMS;
            let stage = &mut state.stages[index];
            if stage.is_exhausted() {
                continue;
            }
            let varies = opening.is_none() && rng.chance(1, 2);
            let slowest = stage.slowest.as_ref().map(|(_, sample)| sample.clone());
            let parent = varies.then(|| slowest.or_else(|| stage.pool.choose(rng))).flatten();
            let (maker, latest) = (stage.maker.clone(), stage.latest.clone());
            let is_first = stage.spent.is_zero() && opening.is_none();
            // Charged in advance, so that the workers do not all start on one large input.
            stage.spent += stage.cost;
            drop(state);
            let (probe, input, like, lesson) = match maker {
                Maker::Test(test) => {
                    let (probe, input) = self.try_like(&mut tester, test, latest, rng)?;
                    (probe, input, &test.spec, None)
                }
                Maker::Supply(ref supply) => {
                    let (sample, input) = supply.case(parent.as_deref(), is_first, rng)?;
                    // A fault of undefined behaviour may show only in the ordinary build, which gets its turns.
                    let is_guided = is_trusted
                        && !supply.seeks_slow_inputs()
                        && input.scale() <= MAX_GUIDED_SCALE
                        && (varies || rng.chance(2, 3));
                    let has_features = matches!(&sample, Sample::Robots(it) if it.is_small());
                    let mut traits = if has_features { features(&input)? } else { Vec::new() };
                    let probe = self.try_sample(&mut tester, &input, is_guided, &mut traits)?;
                    (probe, input, &self.own_input, Some((sample, traits)))
                }
            };

            let mut state = self.state();
            let is_miss = matches!(probe, Probe::Invalid(_) | Probe::Outside);
            if !is_miss {
                state.cases += 1;
                state.largest = state.largest.max(input.scale());
                (self.search.progress)(state.cases);
            }
            let time = match probe {
                Probe::Fails(facts, evaluation) => {
                    let (like, evaluation) = (like.clone(), *evaluation);
                    return Ok(Some((number, Counterexample { input, like, facts, evaluation })));
                }
                Probe::Invalid(cause) => {
                    state.invalid.get_or_insert(cause);
                    None
                }
                Probe::Outside => None,
                Probe::Passes(time) => Some(time),
            };
            let stage = &mut state.stages[index];
            stage.spent += began.elapsed();
            stage.misses = if is_miss { stage.misses + 1 } else { 0 };
            let seeks_slow = matches!(&maker, Maker::Supply(it) if Supply::seeks_slow_inputs(it));
            match (lesson, time) {
                (_, None) => {}
                (Some((sample, _)), Some(time)) if seeks_slow => {
                    if stage.slowest.as_ref().is_none_or(|(most, _)| time > *most) {
                        stage.slowest = Some((time, sample.into()));
                    }
                    if state.slowest.as_ref().is_none_or(|(most, _)| time > *most) {
                        state.slowest = Some((time, input));
                    }
                }
                (Some((sample, traits)), _) => stage.pool.record(sample, traits, rng),
                (None, _) if like.generator().is_some() => {}
                (None, _) => stage.latest = Some(input.bytes().into()),
            }
        }
    }

    /// A run that passes ends the validator early, so an invalid input could count as a case. An
    /// input that `is_doubtful` is therefore validated beforehand. So is the first case, so that a
    /// search which has had only invalid inputs cannot report a success.
    fn probe(
        &self,
        tester: &mut Tester,
        input: &Input,
        like: &TestSpec,
        is_doubtful: bool,
    ) -> Result<Probe> {
        let subject = self.subject;
        if is_doubtful || self.state().cases == 0 {
            match subject.jury.examine(input, like, Reuse::Fresh)? {
                Err(cause) => return Ok(Probe::Invalid(cause)),
                Ok(facts) if !subject.wants(&facts.subtasks) => return Ok(Probe::Outside),
                Ok(_) => {}
            }
        }
        tester.probe(
            input,
            like,
            |facts| subject.wants(&facts.subtasks),
            |run| run.verdict.is_failure(),
        )
    }

    /// Adds the branches that the program took to the `traits`. Only the ordinary build can fail.
    fn try_sample(
        &self,
        tester: &mut Tester,
        input: &Input,
        is_guided: bool,
        traits: &mut Vec<u64>,
    ) -> Result<Probe> {
        // The task's own programs need not cope with an input that its validator rejects.
        let (jury, like) = (self.subject.jury, &self.own_input);
        if !jury.task.validators_of(like).is_empty() {
            match jury.examine(input, like, Reuse::Fresh)? {
                Ok(facts) if self.subject.wants(&facts.subtasks) => {}
                _ => return Ok(Probe::Outside),
            }
        }
        if let Some(guide) = self.guide.get().filter(|_| is_guided) {
            let evaluation = tester.run(guide, input, like, Reuse::Fresh)?;
            traits.extend(branches(&evaluation.outcome.stderr).into_iter().map(u64::from));
            if !evaluation.verdict.is_failure() {
                return Ok(Probe::Passes(Duration::ZERO));
            }
            self.state().false_alarms += 1;
        }
        self.probe(tester, input, like, false)
    }

    /// Tries an input like this `test`: from its generator with a fresh seed, or else a variation
    /// of it or of its `latest` variation. An input that was tried before counts as outside.
    fn try_like(
        &self,
        tester: &mut Tester,
        test: &Test,
        latest: Option<Arc<[u8]>>,
        rng: &mut Rng,
    ) -> Result<(Probe, Input)> {
        let (jury, spec) = (self.subject.jury, &test.spec);
        let is_new =
            |input: &Input| self.state().seen.insert(Key::default().add(input.bytes()).number());
        let (Some((generator, _)), Some(line)) = (spec.generator(), &spec.line) else {
            let input = Input::text(match latest {
                Some(latest) if rng.chance(1, 2) => draft::variation(&latest, rng),
                _ => draft::variation(&test.read(jury)?.bytes(), rng),
            });
            if !is_new(&input) {
                return Ok((Probe::Outside, input));
            }
            // An input that is made up here need not be valid, and the task's own programs need
            // not cope with it.
            return match self.probe(tester, &input, spec, true) {
                Ok(Probe::Invalid(_)) | Err(Error::TaskProgram(_)) => Ok((Probe::Outside, input)),
                probe => Ok((probe?, input)),
            };
        };
        let seed = rng.below(1 << 31);
        let command = format!("{}: `{}`", line.name, generator.words(seed).join(" "));
        let input =
            generator.run(jury, seed, Reuse::Fresh).map_err(|error| error.about(&command))?;
        if !is_new(&input) {
            return Ok((Probe::Outside, input));
        }
        let probe =
            match self.probe(tester, &input, spec, false).map_err(|error| error.about(&command))? {
                Probe::Invalid(cause) => {
                    Probe::Invalid(format!("{command} gave an invalid input: {cause}"))
                }
                other => other,
            };
        Ok((probe, input))
    }
}

impl State<'_> {
    /// The stage of the next case, while the opening lasts.
    fn opening_stage(&self) -> Option<usize> {
        let small = self.stages.partition_point(|stage| stage.is_small) as u64;
        // In turn, so that a slow program meets them all.
        (self.next < small * OPENING_CASES).then(|| (self.next % small) as usize)
    }
}

/// A trait for each pair of an input's features.
fn features(input: &Input) -> Result<Vec<u64>> {
    let hasher = BuildHasherDefault::<DefaultHasher>::new();
    Ok(input.feature_pairs()?.iter().map(|pair| hasher.hash_one(pair)).collect())
}
