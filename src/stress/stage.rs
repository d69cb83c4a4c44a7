//! The kinds of input that a search divides its time among.

use std::sync::Arc;
use std::time::Duration;

use super::Subject;
use super::pool::Pool;
use crate::error::{Error, Result};
use crate::grouping::group_by_key;
use crate::input::{Sample, Supply};
use crate::suite::Test;
use crate::task::Jury;

/// A supply's stages up to this scale are small.
const SMALL_SCALE: u64 = 50;
/// For tests: the largest size of each class, and the share of the time that it gets.
const CLASSES: [(u64, f64); 4] = [(25, 30.0), (250, 30.0), (10_000, 20.0), (u64::MAX, 20.0)];
/// A generator is left after so many useless inputs in a row: old ones, invalid ones, or ones
/// outside the subtasks.
const MAX_MISSES: u32 = 20;
/// The same for made-up inputs, of which the task's own validator may reject many.
const MAX_VARIATION_MISSES: u32 = 200;

/// A test that a search makes more of: by giving its generator other seeds, or else by varying it.
pub struct Start<'a> {
    pub test: &'a Test,
    /// The subtasks that its inputs have been seen to be in.
    subtasks: Vec<u32>,
}

impl<'a> Start<'a> {
    /// The smallest test of each generator's line; if there is none, every test that can be varied.
    /// They come smallest first.
    pub fn all(mut tests: Vec<&'a Test>, jury: &Jury) -> Result<Vec<Self>> {
        tests.sort_by_key(|test| test.size);
        if tests.iter().any(|test| test.spec.generator().is_some()) {
            tests.retain(|test| test.spec.generator().is_some());
        } else {
            let obstacle = |test: &Test| jury.task.why_no_new_inputs(&test.spec);
            let cause = tests.last().and_then(|test| obstacle(test)).unwrap_or_default();
            tests.retain(|test| obstacle(test).is_none());
            if tests.is_empty() {
                return Err(Error::Unusable(format!(
                    "a search needs a generator that takes a seed, and these subtasks have none. \
                     Their tests cannot be varied instead, as {cause}"
                )));
            }
            tests.iter().try_for_each(|test| jury.prepare_for(&test.spec))?;
        }
        let lines = group_by_key(tests, |&test| Some(&test.spec.line.as_ref()?.name));
        let start = |tests: Vec<&'a Test>| Self {
            test: tests[0],
            subtasks: tests.iter().flat_map(|test| test.subtasks.clone()).collect(),
        };
        Ok(lines.into_iter().map(start).collect())
    }

    fn class(&self) -> usize {
        CLASSES.partition_point(|&(most, _)| most < self.test.size)
    }
}

#[derive(Clone)]
pub enum Maker<'a> {
    Supply(Supply),
    Test(&'a Test),
}

pub struct Stage<'a> {
    pub maker: Maker<'a>,
    /// Whether the search opens with it.
    pub is_small: bool,
    share: f64,
    /// About how long one case takes at least.
    pub cost: Duration,
    pub spent: Duration,
    pub misses: u32,
    pub pool: Pool<Sample>,
    /// The input on which the program was slowest so far, with that time, if the stage seeks such.
    pub slowest: Option<(Duration, Arc<Sample>)>,
    /// The last valid variation of its test, which the next one may go on from.
    pub latest: Option<Arc<[u8]>>,
}

impl<'a> Stage<'a> {
    /// Smallest first.
    pub fn all(subject: &Subject, starts: &[Start<'a>]) -> Vec<Self> {
        let stage = |maker, is_small, share, size| Self {
            maker,
            is_small,
            share,
            cost: Duration::from_micros(size) / 4,
            spent: Duration::ZERO,
            misses: 0,
            pool: Pool::new(),
            slowest: None,
            latest: None,
        };
        let of_supply = |supply: Supply| {
            let (scale, share) = (supply.scale(), supply.share().into());
            stage(Maker::Supply(supply), scale <= SMALL_SCALE, share, scale)
        };
        let starts: Vec<_> = starts.iter().filter(|start| subject.wants(&start.subtasks)).collect();
        let of_start = |start: &&Start<'a>| {
            let peers = starts.iter().filter(|other| other.class() == start.class()).count();
            let is_small = start.class() <= starts[0].class().max(1);
            let share = CLASSES[start.class()].1 / peers as f64;
            stage(Maker::Test(start.test), is_small, share, start.test.size)
        };
        let supplies = subject.jury.task.model.supplies(subject.subtasks);
        let mut stages: Vec<_> =
            supplies.into_iter().map(of_supply).chain(starts.iter().map(of_start)).collect();
        stages.sort_by_key(|stage| !stage.is_small);
        stages
    }

    pub fn is_exhausted(&self) -> bool {
        let is_varied = !matches!(self.maker, Maker::Test(test) if test.spec.generator().is_some());
        self.misses >= if is_varied { MAX_VARIATION_MISSES } else { MAX_MISSES }
    }

    /// The stage that is furthest behind its share of the time has the lowest.
    pub fn progress(&self) -> Duration {
        self.spent.div_f64(self.share)
    }
}
