//! Making one described test: drawing candidates, and choosing among them by their answers.
//!
//! Most random inputs of many tasks have one and the same answer, such as -1, and those tests catch
//! little. So a *pilot* of small inputs first shows which answers are common, and each test then
//! prefers a candidate whose answer is not. Every test is still made by itself, from the seed and its
//! name, so making only some of the tests gives the same bytes as making them all.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::description::values::Values;
use crate::input::sampler::{SizeClass, Turn};
use crate::rng::Rng;
use crate::store::Key;
use crate::task::{Job, Jury, Pilot, Reuse, Series, TestSpec};

const PILOT_SIZES: [SizeClass; 4] =
    [SizeClass::UpTo(8), SizeClass::UpTo(20), SizeClass::UpTo(100), SizeClass::UpTo(1000)];
const PILOT_INPUTS: usize = 32;
/// An answer is rare if the pilot has seen it at most so often.
const RARE_COUNT: u32 = 2;
/// How many candidates a test is chosen from at most, if they are small and if they are not.
const MAX_CANDIDATES: [usize; 2] = [12, 6];
/// How often the pilot pulls a lever at most.
const LEVER_TRIALS: usize = 100;
/// Up to this many values, a candidate is small.
const SMALL_COUNT: usize = 20_000;
/// How many inputs in a row the task's own validator may reject. The later ones are ever smaller.
const MAX_REJECTIONS: u32 = 150;

/// Makes inputs for one series.
pub struct Drawing<'a> {
    pub jury: &'a Jury,
    pub series: &'a Series,
    pub spec: &'a TestSpec,
    pub reuse: Reuse<'a>,
}

/// A valid input, both as values and as text.
pub struct Candidate {
    pub values: Values,
    pub input: Input,
}

impl Drawing<'_> {
    /// The input with this `index` in the series.
    pub fn input(&self, index: u32) -> Result<Input> {
        let (Series { sizes, has_pairs, .. }, seed) = (self.series, self.jury.task.config.seed);
        let (name, number) =
            (self.spec.line.as_ref().map_or("", |line| &line.name), index >> u32::from(*has_pairs));
        let turn = Turn {
            seed: Key::default().add(seed.to_le_bytes()).add(name).number(),
            number: number as usize,
        };
        let (size, rng) =
            (sizes[turn.number % sizes.len()], &mut Rng::new(seed, &format!("{name} {number}")));
        if !has_pairs {
            return Ok(self.with_rare_answer(size, turn, rng)?.input);
        } else if let Some(twin) = crate::lock::lock(&self.series.twins).remove(&index) {
            return Ok(Input::text(twin));
        }
        let first = self.with_rare_answer(size, turn, rng)?;
        let [mut own, mut twin] =
            self.pair_near(first, size, rng)?.map(|candidate| candidate.input);
        if index % 2 == 1 {
            std::mem::swap(&mut own, &mut twin);
        }
        crate::lock::lock(&self.series.twins).insert(index ^ 1, twin.into_bytes());
        Ok(own)
    }

    /// In a dialogue, and without a reference, there are no answers to go by.
    pub(super) fn has_answers(&self) -> bool {
        self.jury.task.interactor.is_none() && self.jury.task.program(Job::Reference).is_some()
    }

    fn with_rare_answer(&self, size: SizeClass, turn: Turn, rng: &mut Rng) -> Result<Candidate> {
        let has_validator = !self.jury.task.validators_of(self.spec).is_empty();
        let is_extreme =
            matches!(size, SizeClass::Least | SizeClass::Greatest | SizeClass::Colliding);
        if is_extreme || !self.has_answers() && !has_validator {
            return Ok(self.draw(size, Some(turn), rng)?.0);
        }
        let pilot =
            self.series.pilot.get_or_init(|| self.pilot()).as_ref().map_err(Error::clone)?;
        // Each kind of answer is as likely to be aimed at as any other, and a rare one always does.
        let mut kinds = Vec::from_iter(pilot.answers.iter().map(|(&kind, &count)| (count, kind)));
        kinds.sort_unstable();
        // If the pilot saw only one kind, half of the tests look for another.
        let aim = kinds.get(rng.index(kinds.len().max(2))).map(|&(_, kind)| kind);
        let count_of = |candidate: &Candidate| {
            if kinds.last().is_none_or(|it| it.0 <= RARE_COUNT) {
                return Ok(0);
            }
            let kind = self.kind_of_answer(candidate)?;
            Ok::<_, Error>(
                pilot.answers.get(&kind).copied().filter(|_| Some(kind) != aim).unwrap_or(0),
            )
        };
        let first = self.draw(size, Some(turn), rng)?.0;
        let tries = MAX_CANDIDATES[usize::from(first.values.count() > SMALL_COUNT)];
        let (mut count, mut best) = (count_of(&first)?, first);
        let mut latest = None;
        for attempt in 1..tries {
            if count <= RARE_COUNT {
                break;
            }
            // A lever keeps the shapes that this test was dealt, and so does the second draw.
            let pulled = match attempt % 3 {
                1 | 2 if !pilot.levers.is_empty() => {
                    self.pull(latest.as_ref().unwrap_or(&best), rng.pick(&pilot.levers))?
                }
                _ => None,
            };
            let candidate = pulled.map_or_else(
                || self.draw(size, Some(turn).filter(|_| attempt < 4), rng).map(|it| it.0),
                Ok,
            )?;
            match count_of(&candidate)? {
                rarer if rarer < count => (count, best, latest) = (rarer, candidate, None),
                _ => latest = Some(candidate),
            }
        }
        Ok(best)
    }

    fn pilot(&self) -> Result<Pilot> {
        let rng = &mut Rng::new(self.jury.task.config.seed, "pilot");
        let (mut answers, mut rejections, mut samples) =
            (HashMap::<u64, u32>::new(), Vec::new(), Vec::new());
        let (mut drawn, mut values) = (0, 0);
        while drawn < PILOT_INPUTS && values < PILOT_INPUTS * SMALL_COUNT {
            let (candidate, rejected) =
                self.draw(PILOT_SIZES[drawn % PILOT_SIZES.len()], None, rng)?;
            rejections.extend(rejected);
            (drawn, values) = (drawn + 1, values + candidate.values.count());
            if self.has_answers() {
                let kind = self.kind_of_answer(&candidate)?;
                *answers.entry(kind).or_default() += 1;
                samples.push((kind, candidate));
            }
        }
        // Levers are tried on the largest of the inputs that have the commonest answer.
        let count_of = |kind: &u64| answers.get(kind).copied().unwrap_or(0);
        samples.retain(|(kind, _)| count_of(kind) as usize * 5 > drawn.max(10));
        samples
            .sort_by_key(|(kind, candidate)| Reverse((count_of(kind), candidate.values.count())));
        let (all_levers, mut levers) = (self.all_levers(), Vec::new());
        for (kind, candidate) in samples.iter().take(LEVER_TRIALS / all_levers.len().max(8)) {
            for &lever in &all_levers {
                if let Some(pulled) = self.pull(candidate, lever)?
                    && count_of(&self.kind_of_answer(&pulled)?) < count_of(kind)
                {
                    // Moving one value leaves more of an input's shape than moving them all.
                    levers.extend(std::iter::repeat_n(lever, if lever.moves_all { 1 } else { 4 }));
                }
            }
        }
        let complaint = rejections.first().filter(|_| rejections.len() > drawn).map(|example| {
            format!(
                "{} of {} described inputs{} were rejected, so the tests are slow to make and few of them \
                 may be large; state more of the rules as constraints. For example, {example}",
                rejections.len(),
                rejections.len() + drawn,
                self.series.for_subtask(),
            )
        });
        Ok(Pilot { answers, levers, complaint })
    }

    pub(super) fn answer(&self, candidate: &Candidate) -> Result<Vec<u8>> {
        self.jury.answer(&candidate.input, self.spec, self.reuse).map_err(|error| {
            let text = String::from_utf8_lossy(&candidate.input.bytes()).into_owned();
            match error {
                Error::TaskProgram(cause) => {
                    let start = crate::text::lines::first_lines(&text, 10).join("\n    ");
                    Error::TaskProgram(format!(
                        "{cause}\nThe input, which meets the description, begins:\n    {start}"
                    ))
                }
                other => other,
            }
        })
    }

    /// Answers that are all one token, like `NO` to every query, are of one kind however long they are.
    fn kind_of_answer(&self, candidate: &Candidate) -> Result<u64> {
        let answer = self.answer(candidate)?;
        let mut tokens = answer.split(u8::is_ascii_whitespace).filter(|token| !token.is_empty());
        let first = tokens.next().unwrap_or_default();
        Ok(Key::default()
            .add(if tokens.all(|token| token == first) { first } else { &answer })
            .number())
    }

    /// An input that the task's own validators accept too, and what they said against those before it.
    pub(super) fn draw(
        &self,
        wanted: SizeClass,
        turn: Option<Turn>,
        rng: &mut Rng,
    ) -> Result<(Candidate, Vec<String>)> {
        let mut rejections = Vec::new();
        for attempt in 0..MAX_REJECTIONS {
            let size = match wanted {
                _ if attempt == 0 => wanted,
                SizeClass::Least => SizeClass::UpTo(2 + attempt / 20),
                SizeClass::UpTo(cap) | SizeClass::Uneven(cap) => {
                    SizeClass::UpTo((cap >> (attempt / 15)).max(cap.min(5)))
                }
                SizeClass::Lopsided if attempt < 24 => wanted,
                _ if attempt < 24 => SizeClass::Largest,
                _ => SizeClass::UpTo((4096 >> (attempt / 10)).max(5)),
            };
            let sampled =
                self.series.sampler.sample_or_smaller(size, turn.filter(|_| attempt == 0), rng);
            let (values, obstacle) = sampled.map_err(Error::Unusable)?;
            if let Some(obstacle) = obstacle {
                self.series.shortfall.get_or_init(|| {
                    format!(
                        "some large tests{} are smaller than they should be, because no attempt at full size met \
                         the constraints{obstacle}. Add a generator for large tests",
                        self.series.for_subtask()
                    )
                });
            }
            match self.accepted(values)? {
                Ok(candidate) => return Ok((candidate, rejections)),
                Err(said) => rejections.push(said),
            }
        }
        Err(Error::Unusable(format!(
            "all of {MAX_REJECTIONS} described inputs were rejected. State more of the rules as constraints, \
             or set `suite = false` under [input] and use a generator. For example, {}",
            rejections.pop().unwrap_or_default()
        )))
    }

    /// The `values`, which meet the description, unless one of the task's own validators objects.
    pub(super) fn accepted(&self, values: Values) -> Result<Result<Candidate, String>> {
        let input = Input::text(self.series.sampler.format().write(&values));
        let validators = &self.jury.task.validators;
        let own = self.series.subtask.map_or(&[][..], |id| validators.of_subtask(id));
        let stdin = crate::task::Stdin::Input(&input);
        let said = match self.jury.objection(&validators.of_task, stdin, &[], self.reuse)? {
            None => self.jury.objection(own, stdin, &validators.of_task, self.reuse)?,
            said => said,
        };
        Ok(said.map_or(Ok(Candidate { values, input }), Err))
    }
}
