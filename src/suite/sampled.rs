//! Making one described test: drawing candidates, and choosing among them by their answers.
//!
//! Most random inputs of many tasks have one and the same answer, such as -1, and those tests catch
//! little. So a *pilot* of small inputs first shows which answers are common, and each test then
//! prefers a candidate whose answer is not. Every test is still made by itself, from the seed and its
//! name, so making only some of the tests gives the same bytes as making them all.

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
/// How many candidates a test is chosen from at most, if they are small and if they are not.
const MAX_CANDIDATES: [usize; 2] = [10, 4];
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
        let (name, number) = (self.spec.line.as_ref().map_or("", |line| &line.name), index >> u32::from(*has_pairs));
        let turn = Turn { seed: Key::default().add(seed.to_le_bytes()).add(name).number(), number: number as usize };
        let (size, rng) = (sizes[turn.number % sizes.len()], &mut Rng::new(seed, &format!("{name} {number}")));
        if !has_pairs {
            return Ok(self.with_rare_answer(size, turn, rng)?.input);
        } else if let Some(twin) = crate::lock::lock(&self.series.twins).remove(&index) {
            return Ok(Input::text(twin));
        }
        let first = self.with_rare_answer(size, turn, rng)?;
        let [mut own, mut twin] = self.pair_near(first, size, rng)?.map(|candidate| candidate.input);
        if index % 2 == 1 {
            std::mem::swap(&mut own, &mut twin);
        }
        crate::lock::lock(&self.series.twins).insert(index ^ 1, twin.bytes().into_owned());
        Ok(own)
    }

    /// In a dialogue, and without a reference, there are no answers to go by.
    pub(super) fn has_answers(&self) -> bool {
        self.jury.task.interactor.is_none() && self.jury.task.program(Job::Reference).is_some()
    }

    fn with_rare_answer(&self, size: SizeClass, turn: Turn, rng: &mut Rng) -> Result<Candidate> {
        let has_validator = !self.jury.task.validators_of(self.spec).is_empty();
        let is_extreme = matches!(size, SizeClass::Least | SizeClass::Greatest | SizeClass::Colliding);
        if is_extreme || !self.has_answers() && !has_validator {
            return Ok(self.draw(size, Some(turn), rng)?.0);
        }
        let pilot = self.series.pilot.get_or_init(|| self.pilot()).as_ref().map_err(Error::clone)?;
        // Each kind of answer is as likely to be aimed at as any other. A rarer one does as well.
        let mut counts: Vec<_> = pilot.answers.values().copied().collect();
        counts.sort_unstable();
        let wanted = counts.get(rng.index(counts.len())).map_or(u32::MAX, |&count| count.max(2) * 3 / 2);
        let (mut best, mut drawn) = (None::<(u32, Candidate)>, 0);
        loop {
            // The second candidate keeps the shapes that this test was dealt.
            let (candidate, _) = self.draw(size, Some(turn).filter(|_| drawn < 2), rng)?;
            let count = match self.has_answers() && counts.last() > Some(&wanted) {
                true => pilot.answers.get(&self.kind_of_answer(&candidate)?).copied().unwrap_or(0),
                false => 0,
            };
            drawn += 1;
            let is_last = drawn >= MAX_CANDIDATES[usize::from(candidate.values.count() > SMALL_COUNT)];
            let rarest = best.take().filter(|(rarest, _)| *rarest <= count).unwrap_or((count, candidate));
            if rarest.0 <= wanted || is_last {
                return Ok(rarest.1);
            }
            best = Some(rarest);
        }
    }

    fn pilot(&self) -> Result<Pilot> {
        let rng = &mut Rng::new(self.jury.task.config.seed, "pilot");
        let (mut answers, mut rejections, mut drawn, mut values) = (HashMap::new(), Vec::new(), 0, 0);
        while drawn < PILOT_INPUTS && values < PILOT_INPUTS * SMALL_COUNT {
            let (candidate, rejected) = self.draw(PILOT_SIZES[drawn % PILOT_SIZES.len()], None, rng)?;
            if self.has_answers() {
                *answers.entry(self.kind_of_answer(&candidate)?).or_default() += 1;
            }
            rejections.extend(rejected);
            (drawn, values) = (drawn + 1, values + candidate.values.count());
        }
        let complaint = rejections.first().filter(|_| rejections.len() > drawn).map(|example| {
            format!(
                "{} of {} described inputs{} were rejected, so the tests are slow to make and few of them \
                 may be large; state more of the rules as constraints. For example, {example}",
                rejections.len(),
                rejections.len() + drawn,
                self.series.subtask.map(|id| format!(" for subtask {id}")).unwrap_or_default(),
            )
        });
        Ok(Pilot { answers, complaint })
    }

    pub(super) fn answer(&self, candidate: &Candidate) -> Result<Vec<u8>> {
        self.jury.answer(&candidate.input, self.spec, self.reuse).map_err(|error| {
            let text = String::from_utf8_lossy(&candidate.input.bytes()).into_owned();
            match error {
                Error::TaskProgram(cause) => {
                    let start = crate::text::lines::first_lines(&text, 10).join("\n    ");
                    Error::TaskProgram(format!("{cause}\nThe input, which meets the description, begins:\n    {start}"))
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
        Ok(Key::default().add(if tokens.all(|token| token == first) { first } else { &answer }).number())
    }

    /// An input that the task's own validators accept too, and what they said against those before it.
    pub(super) fn draw(&self, wanted: SizeClass, turn: Option<Turn>, rng: &mut Rng) -> Result<(Candidate, Vec<String>)> {
        let mut rejections = Vec::new();
        for attempt in 0..MAX_REJECTIONS {
            let size = match wanted {
                _ if attempt == 0 => wanted,
                SizeClass::Least => SizeClass::UpTo(2 + attempt / 20),
                SizeClass::UpTo(cap) => SizeClass::UpTo((cap >> (attempt / 15)).max(cap.min(5))),
                SizeClass::Lopsided if attempt < 24 => wanted,
                _ if attempt < 24 => SizeClass::Largest,
                _ => SizeClass::UpTo((4096 >> (attempt / 10)).max(5)),
            };
            let values = self.series.sampler.sample(size, turn.filter(|_| attempt == 0), rng);
            match self.accepted(values.map_err(Error::Unusable)?)? {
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
