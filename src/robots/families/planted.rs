//! Instances built around a hidden schedule, so that a chosen corner decides a chosen answer.
//!
//! Every robot that reaches the corner gets exactly k toys from inside it. Such an instance is
//! *full*: the answer is k, but a solution that wastes one minute or loses one robot gets more.
//! Adding one toy at the corner's *tip*, its least weight and size, makes the instance *over*: the
//! answer is k + 1 and no other corner proves it, so a solution that overlooks any toy of the
//! corner, or counts one robot too many for it, gets k.
//!
//! A toy made for a weak robot gets a *decoy* size that tempts a solution to give it to a small
//! robot, and vice versa. The robots can be cut into blocks, each tight by itself, so that one test
//! holds many independent small traps.

use serde::Deserialize;

use super::Order;
use super::scale::{Scale, Values};
use super::style::{Decoy, Fit, Mix, Style};
use crate::rng::Rng;
use crate::robots::{Instance, Sizes, Toy};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Planted {
    pub(super) weak: u32,
    pub(super) small: u32,
    pub(super) answer: u32,
    pub(super) tight: Tight,
    /// How many weak and how many small robots reach the corner; by default all that are not idle.
    pub(super) corner: Option<(u32, u32)>,
    /// The total number of toys. By default, the robots outside the corner get as many toys as they
    /// can take.
    pub(super) toys: Option<u32>,
    /// How many of the weak and of the small robots have the limit 1, and so carry nothing.
    pub(super) idle: (u32, u32),
    /// Roughly how many distinct limits each kind of robot has. By default all limits differ.
    pub(super) levels: Option<u32>,
    /// The number of robots in a block. By default there is one block inside the corner and one
    /// outside.
    pub(super) block: Option<u32>,
    /// Makes some blocks take mostly weak robots and others mostly small robots, instead of taking
    /// both kinds in proportion.
    pub(super) winding: bool,
    pub(super) fit: Fit,
    pub(super) decoy: Decoy,
    /// If set, this chooses a fit and a decoy for each block, and `fit` and `decoy` are ignored.
    pub(super) mix: Option<Mix>,
    pub(super) values: Values,
    /// Where sizes and size limits lie. By default they follow `values`, as weights do.
    pub(super) size_values: Option<Values>,
    pub(super) order: Order,
    /// Where in the input to put the toy that makes the instance over or impossible.
    pub(super) place: Place,
    /// Replaces one toy with the lightest and smallest toy that no robot can carry, so the answer
    /// is -1 whatever `answer` says.
    pub(super) impossible: bool,
    pub mirror: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tight {
    #[default]
    Full,
    Over,
    /// Like `Over`, but no toy has both the corner's least weight and its least size: one toy has
    /// that weight and another has the lowest size rank.
    Hollow,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    #[default]
    Anywhere,
    First,
    Last,
}

/// A pair of values: index 0 is for the weak robots and index 1 for the small robots.
type ByKind<T> = [T; 2];

impl Planted {
    pub fn generate(&self, rng: &mut Rng) -> Result<Instance, String> {
        let plan = self.plan()?;
        let values = [self.values, self.size_values.unwrap_or(self.values)];
        let levels = self.levels.unwrap_or(u32::MAX);
        let scales = [0, 1]
            .map(|kind| Scale::new(plan.active[kind], levels, plan.cut[kind], values[kind], rng));

        let mut toys = Vec::with_capacity(plan.toys as usize);
        self.fill(&scales, plan.cut, plan.active, |_, _| plan.minutes, &mut toys, rng);
        // In an over instance, the strongest robot of each kind outside the corner keeps one minute
        // free, so that no larger corner is overfull too.
        let (mut left, mut robots) =
            (plan.toys - plan.over - toys.len() as u32, plan.cut[0] + plan.cut[1]);
        let mut spared = plan.spare;
        let share = |kind: usize, robot: u32| {
            let keeps_free = plan.over * u32::from(robot + 1 == plan.cut[kind]);
            spared -= keeps_free;
            let load = (left + spared).div_ceil(robots).min(plan.minutes - keeps_free).min(left);
            (left, robots) = (left - load, robots - 1);
            load
        };
        self.fill(&scales, [0, 0], plan.cut, share, &mut toys, rng);

        let tip = |ranks: ByKind<u32>| Toy {
            weight: scales[0].least(ranks[0]),
            size: scales[1].least(ranks[1]),
        };
        let special = match (self.impossible, self.tight) {
            (true, _) => Some(tip(plan.active)),
            (false, Tight::Over) => Some(tip(plan.cut)),
            (false, Tight::Hollow) => Some(tip([plan.cut[0], plan.active[1]])),
            (false, Tight::Full) => None,
        };
        toys.truncate(plan.toys as usize - usize::from(special.is_some()));
        let [mut weak, mut small] = scales.map(|scale| scale.limits);
        weak.resize(self.weak as usize, 1);
        small.resize(self.small as usize, 1);
        let mut instance = Instance { weak, small, toys };
        self.order.arrange(&mut instance, rng);
        if let Some(toy) = special {
            let index = match (self.place, self.order) {
                (Place::First, _) => 0,
                (Place::Last, _) => instance.toys.len(),
                (Place::Anywhere, Order::Shuffled) => rng.below(plan.toys) as usize,
                (Place::Anywhere, Order::Ascending) => {
                    instance.toys.partition_point(|other| *other < toy)
                }
                (Place::Anywhere, Order::Descending) => {
                    instance.toys.partition_point(|other| *other > toy)
                }
            };
            instance.toys.insert(index, toy);
        }
        Ok(instance)
    }

    pub(super) fn plan(&self) -> Result<Plan, String> {
        Sizes { weak: self.weak, small: self.small, toys: self.toys.unwrap_or(1) }.check()?;
        let over = u32::from(self.tight != Tight::Full);
        if self.answer <= over || self.answer > Sizes::MAX.toys {
            return Err(format!("answer must be from {} to {}", over + 1, Sizes::MAX.toys));
        }
        let minutes = self.answer - over;
        let fewer = |all: ByKind<u32>, some: (u32, u32)| {
            Some([all[0].checked_sub(some.0)?, all[1].checked_sub(some.1)?])
        };
        let active = fewer([self.weak, self.small], self.idle)
            .ok_or("idle names more robots than there are")?;
        let corner = self.corner.unwrap_or(active.into());
        let cut = fewer(active, corner).ok_or("corner names more robots than there are")?;
        if corner == (0, 0) {
            return Err("at least one robot must reach the corner".into());
        }
        if self.tight == Tight::Hollow && (corner.0 < 2 || corner.1 < 1) {
            return Err("a hollow corner needs two weak robots and a small one".into());
        }
        let spare = over * (cut[0].min(1) + cut[1].min(1));
        let least = u64::from(minutes) * u64::from(corner.0 + corner.1) + u64::from(over);
        let most = least + u64::from(minutes) * u64::from(cut[0] + cut[1]) - u64::from(spare);
        let toys = self.toys.map_or(most, u64::from);
        if !(least..=most).contains(&toys) {
            return Err(format!(
                "with this answer and corner, toys must be from {least} to {most}"
            ));
        }
        if toys > Sizes::MAX.toys.into() {
            return Err(format!("this makes {toys} toys, more than {}", Sizes::MAX.toys));
        }
        Ok(Plan { minutes, over, active, cut, spare, toys: toys as u32 })
    }

    /// Makes `load(kind, robot)` toys for each robot from `first` up to `end`, block by block.
    fn fill(
        &self,
        scales: &ByKind<Scale>,
        first: ByKind<u32>,
        end: ByKind<u32>,
        mut load: impl FnMut(usize, u32) -> u32,
        toys: &mut Vec<Toy>,
        rng: &mut Rng,
    ) {
        let is_inside = end == scales.each_ref().map(Scale::len);
        let hollow = is_inside && self.tight == Tight::Hollow;
        let (mut low, mut index) = (first, 0);
        while low != end {
            let high = self.end_of_block(index, low, end, rng);
            let plain = [Style { fit: self.fit, decoy: self.decoy }; 2];
            let styles = self.mix.map_or(plain, |mix| mix.styles(index, rng));
            for (own, other) in [(0, 1), (1, 0)] {
                let block = (low[own]..high[own], low[other]..high[other]);
                for robot in low[own]..high[own] {
                    for minute in 0..load(own, robot) {
                        let (mut rank, mut decoy) =
                            styles[own].ranks(robot, &block, scales[other].len(), rng);
                        if hollow {
                            // The extra toy has the corner's lowest weight rank. One toy of the
                            // strongest weak robot gets its lowest size rank, so that every smaller
                            // corner misses one of the two and is not overfull.
                            let marks_side = (own, robot + 1, minute) == (0, end[0], 0);
                            rank = if marks_side {
                                robot
                            } else {
                                rank.max(robot.min(first[own] + 1))
                            };
                            decoy =
                                if marks_side { first[other] } else { decoy.max(first[other] + 1) };
                        }
                        let values =
                            [scales[own].value(rank, rng), scales[other].value(decoy, rng)];
                        toys.push(Toy { weight: values[own], size: values[other] });
                    }
                }
            }
            (low, index) = (high, index + 1);
        }
    }

    /// Returns where the block that starts at `high` ends. Its robots are drawn from the two kinds
    /// in proportion to how many of each are left, with a bias if `winding` is set.
    fn end_of_block(
        &self,
        index: usize,
        mut high: ByKind<u32>,
        end: ByKind<u32>,
        rng: &mut Rng,
    ) -> ByKind<u32> {
        let favour =
            if self.winding { [[3, 1], [1, 3], [1, 3], [3, 1]][index % 4] } else { [1, 1] };
        for _ in 0..self.block.unwrap_or(u32::MAX).max(1) {
            let left = [end[0] - high[0], end[1] - high[1]];
            if left == [0, 0] {
                break;
            }
            let [weak, small] = [left[0] * favour[0], left[1] * favour[1]];
            high[usize::from(!rng.chance(weak, weak + small))] += 1;
        }
        high
    }
}

/// The quantities that follow from the parameters, once those have been validated.
pub(super) struct Plan {
    /// The number of toys made for each robot that reaches the corner.
    minutes: u32,
    over: u32,
    active: ByKind<u32>,
    /// How many robots of each kind are not idle but do not reach the corner.
    cut: ByKind<u32>,
    /// The total number of minutes that the robots outside the corner must keep free.
    spare: u32,
    pub toys: u32,
}
