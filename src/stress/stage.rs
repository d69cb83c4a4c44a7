//! The kinds of input that a search divides its time among.

use std::collections::HashMap;
use std::time::Duration;

use super::Subject;
use super::pool::Pool;
use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::suite::{Recipes, Suite};
use crate::task::{Generator, Origin, Sampler};

/// The built-in task's stages up to this scale are small.
const SMALL_SCALE: u64 = 50;
/// For generators: the largest size of each class, and the share of the time that it gets.
const CLASSES: [(u64, f64); 4] = [(25, 30.0), (250, 30.0), (10_000, 20.0), (u64::MAX, 20.0)];
/// A generator is left after so many useless inputs in a row: old ones, invalid ones, or ones
/// outside the subtasks.
const MAX_MISSES: u32 = 20;

/// A line of a recipe whose generator can be given other seeds, and what its tests are like.
pub struct Reseedable<'a> {
    name: &'a str,
    generator: &'a Generator,
    size: u64,
    subtasks: Vec<u32>,
}

impl<'a> Reseedable<'a> {
    /// The lines that have a test in the `suite`, smallest first.
    pub fn all(recipes: &'a Recipes, suite: &Suite) -> Result<Vec<Self>> {
        let by_name: HashMap<_, _> =
            recipes.all.iter().map(|recipe| (&recipe.name, recipe)).collect();
        let mut lines: Vec<Self> = Vec::new();
        for test in &suite.tests {
            let line =
                by_name.get(&test.name).and_then(|it| Some((it.line_name(), it.generator()?)));
            let Some((name, generator)) = line else { continue };
            match lines.iter_mut().find(|line| line.name == name) {
                Some(line) => line.subtasks.extend(&test.subtasks),
                None => lines.push(Self {
                    name,
                    generator,
                    size: test.size,
                    subtasks: test.subtasks.clone(),
                }),
            }
        }
        if lines.is_empty() {
            let cause =
                "a search needs a generator, and no recipe has a `program` for these subtasks";
            return Err(Error::Unusable(cause.into()));
        }
        lines.sort_by_key(|line| line.size);
        Ok(lines)
    }

    fn class(&self) -> usize {
        CLASSES.partition_point(|&(most, _)| most < self.size)
    }
}

#[derive(Clone)]
pub enum Maker<'a> {
    Sampler(Sampler),
    /// With the name of its line.
    Generator(&'a str, &'a Generator),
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
    pub pool: Pool<Origin>,
}

impl<'a> Stage<'a> {
    /// Smallest first.
    pub fn all(subject: &Subject, generators: &[Reseedable<'a>]) -> Vec<Self> {
        let stage = |maker, is_small, share, size| Self {
            maker,
            is_small,
            share,
            cost: Duration::from_micros(size) / 4,
            spent: Duration::ZERO,
            misses: 0,
            pool: Pool::new(),
        };
        if let Some(built_in) = subject.jury.task.built_in {
            let whole_task = [Subtask::default()];
            let samplers = built_in.samplers(if subject.subtasks.is_empty() {
                &whole_task
            } else {
                subject.subtasks
            });
            let of_sampler = |sampler: Sampler| {
                let (scale, share) = (sampler.scale(), sampler.share.into());
                stage(Maker::Sampler(sampler), scale <= SMALL_SCALE, share, scale)
            };
            return samplers.into_iter().map(of_sampler).collect();
        }
        let lines: Vec<_> =
            generators.iter().filter(|line| subject.wants(&line.subtasks)).collect();
        let of_line = |line: &&Reseedable<'a>| {
            let peers = lines.iter().filter(|other| other.class() == line.class()).count();
            let is_small = line.class() <= lines[0].class().max(1);
            stage(
                Maker::Generator(line.name, line.generator),
                is_small,
                CLASSES[line.class()].1 / peers as f64,
                line.size,
            )
        };
        lines.iter().map(of_line).collect()
    }

    pub fn is_exhausted(&self) -> bool {
        self.misses >= MAX_MISSES
    }

    /// The stage that is furthest behind its share of the time has the lowest.
    pub fn progress(&self) -> Duration {
        self.spent.div_f64(self.share)
    }
}
