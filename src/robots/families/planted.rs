//! Instances built around a hidden schedule, so that a chosen corner decides a chosen answer.
//!
//! Every robot that reaches the corner gets exactly k toys from inside it. That alone is *full*:
//! the answer is k, and one wasted minute or one robot less makes it k + 1. One more toy at the
//! corner's very tip makes it *over*: the answer is k + 1, no other corner shows it, and
//! overlooking any toy of the corner, or letting in one robot more, makes it k.
//!
//! A toy's other dimension is a decoy that tempts a robot of the wrong kind. The robots can be
//! cut into blocks, each tight by itself, so that one test holds many independent small traps.

use serde::Deserialize;

use super::scale::{Scale, Values};
use super::{Dice, Order};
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
    /// By default, the robots outside the corner get as many toys as they can take.
    pub(super) toys: Option<u32>,
    /// How many of the weak and of the small robots have the limit 1, and so carry nothing.
    pub(super) idle: (u32, u32),
    /// About how many distinct limits each kind has; by default all differ.
    pub(super) levels: Option<u32>,
    /// Robots in a block; by default there is one block inside the corner and one outside.
    pub(super) block: Option<u32>,
    pub(super) fit: Fit,
    pub(super) decoy: Decoy,
    pub(super) values: Values,
    /// For sizes, if they are to differ from weights.
    pub(super) size_values: Option<Values>,
    pub(super) order: Order,
    /// Where the toy stands that makes the instance over or impossible.
    pub(super) place: Place,
    /// Turns one toy into the least that no robot can carry, so the answer is -1 after all.
    pub(super) impossible: bool,
    pub mirror: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tight {
    #[default]
    Full,
    Over,
}

/// Who else of its robot's own kind can carry a toy.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// No weaker robot.
    Exact,
    /// Some weaker robots of the block.
    Loose,
    /// Either, toy by toy.
    #[default]
    Mixed,
    /// All of the block.
    Easy,
}

/// Who of the other kind can carry it.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decoy {
    /// Some of the block; now and then none.
    #[default]
    Random,
    /// The more, the harder the toy is for its own kind.
    Anti,
    /// All of the block.
    All,
    None,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    #[default]
    Anywhere,
    First,
    Last,
}

/// Something for the weak robots and the same for the small ones.
type ByKind<T> = [T; 2];

impl Planted {
    pub fn generate(&self, dice: &mut Dice) -> Result<Instance, String> {
        let plan = self.plan()?;
        let values = [self.values, self.size_values.unwrap_or(self.values)];
        let levels = self.levels.unwrap_or(u32::MAX);
        let scales = [0, 1]
            .map(|kind| Scale::new(plan.active[kind], levels, plan.cut[kind], values[kind], dice));

        let mut toys = Vec::with_capacity(plan.toys as usize);
        self.fill(&scales, plan.cut, plan.active, |_, _| plan.minutes, &mut toys, dice);
        // The strongest robots outside keep a minute free, so no larger corner is overfull too.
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
        self.fill(&scales, [0, 0], plan.cut, share, &mut toys, dice);

        let tip = |ranks: ByKind<u32>| Toy {
            weight: scales[0].least(ranks[0]),
            size: scales[1].least(ranks[1]),
        };
        let special = match (self.impossible, self.tight) {
            (true, _) => Some(tip(plan.active)),
            (false, Tight::Over) => Some(tip(plan.cut)),
            (false, Tight::Full) => None,
        };
        toys.truncate(plan.toys as usize - usize::from(special.is_some()));
        let [mut weak, mut small] = scales.map(|scale| scale.limits);
        weak.resize(self.weak as usize, 1);
        small.resize(self.small as usize, 1);
        let mut instance = Instance { weak, small, toys };
        self.order.arrange(&mut instance, dice);
        if let Some(toy) = special {
            let index = match (self.place, self.order) {
                (Place::First, _) => 0,
                (Place::Last, _) => instance.toys.len(),
                (Place::Anywhere, Order::Shuffled) => dice.below(plan.toys) as usize,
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
        let over = u32::from(self.tight == Tight::Over);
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
        dice: &mut Dice,
    ) {
        let mut low = first;
        while low != end {
            let mut high = low;
            for _ in 0..self.block.unwrap_or(u32::MAX).max(1) {
                let left = [end[0] - high[0], end[1] - high[1]];
                if left == [0, 0] {
                    break;
                }
                high[usize::from(!dice.chance(left[0], left[0] + left[1]))] += 1;
            }
            for (own, other) in [(0, 1), (1, 0)] {
                for robot in low[own]..high[own] {
                    for _ in 0..load(own, robot) {
                        let rank = self.fit.rank(low[own], robot, dice);
                        let hardness = (rank - low[own], high[own] - low[own]);
                        let decoy = self.decoy.rank(
                            low[other],
                            high[other],
                            scales[other].len(),
                            hardness,
                            dice,
                        );
                        let values =
                            [scales[own].value(rank, dice), scales[other].value(decoy, dice)];
                        toys.push(Toy { weight: values[own], size: values[other] });
                    }
                }
            }
            low = high;
        }
    }
}

/// The parameters, checked and worked out.
pub(super) struct Plan {
    /// The load of a robot that reaches the corner.
    minutes: u32,
    over: u32,
    active: ByKind<u32>,
    /// The active robots that do not reach the corner.
    cut: ByKind<u32>,
    /// The minutes that those must keep free.
    spare: u32,
    pub toys: u32,
}

impl Fit {
    #[inline]
    fn rank(self, low: u32, robot: u32, dice: &mut Dice) -> u32 {
        match self {
            Self::Exact => robot,
            Self::Loose => dice.between(low, robot),
            Self::Mixed => dice.between(low, 2 * robot - low).min(robot),
            Self::Easy => low,
        }
    }
}

impl Decoy {
    /// The block's robots of the other kind are `low..high` of `all`.
    #[inline]
    fn rank(
        self,
        low: u32,
        high: u32,
        all: u32,
        (hardness, hardest): (u32, u32),
        dice: &mut Dice,
    ) -> u32 {
        match self {
            Self::Random => match dice.between(low, high + 1 + (high - low) / 4) {
                rank if rank <= high => rank,
                _ => all,
            },
            Self::Anti => high - (high - low) * (hardness + 1) / hardest,
            Self::All => low,
            Self::None => all,
        }
    }
}
