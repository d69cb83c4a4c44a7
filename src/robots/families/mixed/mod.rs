//! The `mixed` family, which combines choices of robots, toy layout, values and input order.
//!
//! An instance is made in steps that do not disturb each other's work:
//!
//! 1. `fleet` decides the numbers of toys and robots, and which robots share a limit.
//! 2. A layout (`rings`, `cloud` or `planted`) gives each toy its two *ranks*: how many of each
//!    kind's limits it is not below. This alone decides the answer. It leaves the instance tight,
//!    so that one toy put in the wrong place, or overlooked, changes the answer.
//! 3. `values` turns ranks into numbers, and `order` puts them into the file.
//!
//! A [`Point`] holds the choices and RNG seeds of all steps. `design` picks the points of a
//! recipe's tests so that they cover every pair of choices.

mod cloud;
mod design;
mod fleet;
mod order;
mod planted;
mod rings;
mod values;

use serde::Deserialize;

pub use design::Point;
use design::{Choice, Step};
use fleet::{Split, Teams};
use order::{Order, SortKey};
#[cfg(test)]
pub(super) use planted::sample as sample_planted;
use values::{Axis, Placement, Values};

use crate::rng::Rng;
use crate::robots::{Instance, Sizes, Toy};

/// After this many points have failed to give an instance, the bounds are reported as impossible.
const MAX_ATTEMPTS: usize = 2000;

/// An inclusive range, as (minimum, maximum).
type Bounds = (u32, u32);
/// A toy's weight rank and size rank: how many distinct limits of the weak robots, and how many of
/// the small robots, are too low to carry it.
type Ranks = [u32; 2];

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mixed {
    pub toys: Bounds,
    pub weak: Bounds,
    pub small: Bounds,
    /// The bounds on the total number of robots, A + B.
    pub robots: Bounds,
    /// The maximum number of distinct limits for each kind of robot. When it is set, all toys of
    /// one rank get the same value, so toys have few distinct values too.
    pub levels: Option<u32>,
    /// Setting one of these four fields fixes a choice that otherwise varies from test to test.
    layout: Option<Shape>,
    tight: Option<Tight>,
    values: Option<Values>,
    order: Option<Order>,
}

impl Default for Mixed {
    fn default() -> Self {
        let Sizes { weak, small, toys } = Sizes::MAX;
        Self {
            toys: (1, toys),
            weak: (0, weak),
            small: (0, small),
            robots: (1, weak + small),
            levels: None,
            layout: None,
            tight: None,
            values: None,
            order: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Shape {
    /// Each toy needs the weakest robot of one kind that can carry it, because all stronger robots
    /// are full. So mishandling any one value changes the answer.
    Ladder,
    /// A toy usually fits both its intended robot and the next weaker one of either kind, so making
    /// room for a toy takes a long augmenting path.
    Chain,
    /// Many corners are almost full enough to decide the answer, and one of them does decide it.
    Summits,
    /// One corner decides the answer, which is far above the average number of toys per robot.
    Needle,
    /// In a sequence of nested corners, each smaller one has more toys per robot than the last.
    Creep,
    /// Toys lie along nested corners as in the layouts above, with any combination of settings.
    Rings,
    /// Toys are drawn at random, and then some are removed until the rest only just fit in time.
    Cloud,
    Planted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Tight {
    /// One more toy would raise the answer.
    Full,
    /// One toy less would lower it.
    Over,
    /// There is one toy that no robot can carry, so the answer is -1.
    Impossible,
}

/// The ranks of a set of toys that the robots can put away within `minutes` minutes.
struct Layout {
    toys: Vec<Ranks>,
    minutes: u32,
    /// A toy whose addition would raise the answer by one minute.
    extra: Option<Ranks>,
}

impl Mixed {
    /// The family of all instances with at most `toys` toys and `robots` robots.
    #[cfg(test)]
    pub fn up_to(toys: u32, robots: u32) -> Self {
        Self { toys: (1, toys), robots: (1, robots), ..Self::default() }
    }

    /// Allows at most `spare` robots more than the bounds require.
    pub fn limit_spare_robots(&mut self, spare: u32) {
        self.robots.1 = self.robots.1.min(self.fewest_robots() + spare);
    }

    pub fn fewest_robots(&self) -> u32 {
        self.robots.0.max(self.weak.0 + self.small.0)
    }

    /// Generates an instance from the point `first`. If that gives none within the bounds, the
    /// point is changed slightly at random until it does. Also returns the point that was used.
    pub fn generate(&self, first: Point, rng: &mut Rng) -> Result<(Point, Instance), String> {
        self.check()?;
        let mut point = first;
        for _ in 0..MAX_ATTEMPTS {
            if let Some(instance) = self.make(&point) {
                return Ok((point, instance));
            }
            point = point.neighbour(rng);
        }
        Err("no instance was found within these bounds".into())
    }

    fn check(&self) -> Result<(), String> {
        let all = Self::default();
        for (name, (least, most), (floor, ceiling)) in [
            ("toys", self.toys, all.toys),
            ("weak", self.weak, all.weak),
            ("small", self.small, all.small),
            ("robots", self.robots, all.robots),
        ] {
            if least < floor || least > most || most > ceiling {
                return Err(format!(
                    "{name} must be [least, greatest], within {floor} and {ceiling}"
                ));
            }
        }
        if self.weak.0 + self.small.0 > self.robots.1 || self.weak.1 + self.small.1 < self.robots.0
        {
            return Err("weak and small cannot add up to robots".into());
        }
        if self.levels == Some(0) { Err("levels must be at least 1".into()) } else { Ok(()) }
    }

    fn admits(&self, Sizes { weak, small, toys }: Sizes) -> bool {
        [(toys, self.toys), (weak, self.weak), (small, self.small), (weak + small, self.robots)]
            .iter()
            .all(|&(count, (least, most))| (least..=most).contains(&count))
    }

    fn shape(&self, point: &Point) -> Shape {
        use Shape::*;
        let shapes = [
            (3, Ladder),
            (1, Chain),
            (2, Summits),
            (1, Needle),
            (2, Creep),
            (3, Rings),
            (4, Cloud),
            (1, Planted),
        ];
        self.layout.unwrap_or(point.choose(Choice::Layout, &shapes))
    }

    fn make(&self, point: &Point) -> Option<Instance> {
        let rng = &mut point.rng(Step::Fleet);
        let sizes = Some(self.sizes(point, rng)).filter(|&sizes| self.admits(sizes))?;
        let mut teams = self.teams(point, sizes, rng);
        let (toys, special) = self.lay_out(point, &mut teams, sizes)?;
        let count = (toys.len() + special.iter().len()) as u32;
        self.admits(Sizes { toys: count, ..sizes }).then(|| {
            let (instance, special, is_ordered) = self.give_values(point, &teams, &toys, special);
            self.arrange(point, instance, special, is_ordered)
        })
    }

    /// Returns the ranks of the ordinary toys and, separately, those of the special toy that raises
    /// the answer by one or makes it -1, if there is such a toy.
    fn lay_out(
        &self,
        point: &Point,
        teams: &mut Teams,
        sizes: Sizes,
    ) -> Option<(Vec<Ranks>, Option<Ranks>)> {
        let rng = &mut point.rng(Step::Layout);
        let shape = self.shape(point);
        let [full, over, impossible] = match shape {
            Shape::Ladder => [16, 0, 1],
            Shape::Chain => [14, 3, 0],
            Shape::Summits => [2, 15, 0],
            Shape::Needle | Shape::Creep => [6, 11, 0],
            _ => [8, 8, 1],
        };
        let tights = [(full, Tight::Full), (over, Tight::Over), (impossible, Tight::Impossible)];
        let tight = self.tight.unwrap_or(point.choose(Choice::Tight, &tights));
        let Layout { mut toys, minutes, extra } = match shape {
            Shape::Cloud => cloud::lay_out(point, teams, sizes.toys, tight, rng),
            Shape::Planted => planted::lay_out(teams, sizes, self.levels, tight, rng),
            _ => rings::lay_out(point, shape, teams, sizes.toys, tight, rng),
        }?;
        let special = match tight {
            Tight::Full => None,
            Tight::Over => Some(extra?),
            Tight::Impossible => Some(teams.each_ref().map(|teams| teams.len() as u32)),
        };
        // Sometimes pad the instance towards the wanted number of toys with toys that any robot can
        // carry, but only as far as the robots have free minutes.
        let time = u64::from(minutes) * u64::from(sizes.weak + sizes.small);
        let room =
            (sizes.toys as usize - special.iter().len()).min(time as usize - special.iter().len());
        let is_short = toys.len() + special.iter().len() < self.toys.0 as usize;
        if toys.len() < room && (rng.chance(1, 3) || is_short) {
            toys.resize(room, [0, 0]);
        }
        toys.truncate(sizes.toys as usize - special.iter().len());
        Some((toys, special))
    }

    /// Turns ranks into actual limits, weights and sizes. Returns the instance, the special toy,
    /// and whether the toys must keep their order because neighbours were made to collide.
    fn give_values(
        &self,
        point: &Point,
        teams: &Teams,
        toys: &[Ranks],
        special: Option<Ranks>,
    ) -> (Instance, Option<Toy>, bool) {
        use Values::*;
        let rng = &mut point.rng(Step::Values);
        let kinds = [
            (2, Wide),
            (2, Low),
            (1, High),
            (2, Straddling),
            (2, Progression),
            (3, SharedDigits),
            (2, Repeating),
            (1, Geometric),
            (1, Clusters),
            (1, Landmarks),
        ];
        let of_weights = self.values.unwrap_or(point.choose(Choice::Weights, &kinds));
        let of_sizes = match rng.below(3) {
            0 => self.values.unwrap_or(point.choose(Choice::Sizes, &kinds)),
            _ => of_weights,
        };
        let placements = [
            (7, Placement::Pattern),
            (2, Placement::Colliding),
            (1, Placement::Least),
            (2, Placement::Most),
            (3, Placement::Ends),
            (2, Placement::Anywhere),
        ];
        let is_plain = self.levels.is_some();
        let placement =
            if is_plain { Placement::Least } else { point.choose(Choice::Placement, &placements) };

        let levels = teams.each_ref().map(Vec::len);
        let weights = Axis::new(of_weights, levels[0], is_plain, rng);
        let are_twins =
            matches!(self.split(point), Split::Twins | Split::NearTwins) && levels[0] == levels[1];
        let sizes =
            if are_twins { weights.clone() } else { Axis::new(of_sizes, levels[1], is_plain, rng) };
        let axes = [weights, sizes];
        let [weak, small] = [0, 1].map(|kind| {
            let team = |(level, &robots): (usize, &u32)| {
                std::iter::repeat_n(axes[kind].limit(level), robots as usize)
            };
            teams[kind].iter().enumerate().flat_map(team).collect()
        });
        let mut toy = |ranks: &Ranks, placement| {
            let [weight, size] = [0, 1].map(|kind| axes[kind].value(ranks[kind], placement, rng));
            Toy { weight, size }
        };
        // A toy that no robot can carry gets the least weight and size that its ranks allow, so
        // that it does not stand out as the heaviest or the largest toy by chance.
        let special = special.map(|ranks| {
            toy(
                &ranks,
                if ranks == levels.map(|levels| levels as u32) {
                    Placement::Least
                } else {
                    placement
                },
            )
        });
        let mut made: Vec<_> = toys.iter().map(|ranks| toy(ranks, placement)).collect();
        if placement == Placement::Colliding {
            values::make_neighbours_collide(&mut made, toys, &axes, rng);
        }
        (Instance { weak, small, toys: made }, special, placement == Placement::Colliding)
    }

    fn arrange(
        &self,
        point: &Point,
        mut instance: Instance,
        special: Option<Toy>,
        is_ordered: bool,
    ) -> Instance {
        use Order::*;
        let all = [
            Shuffled,
            Sorted,
            OneMisplaced,
            FewSwaps,
            TwoRuns,
            Blocks,
            Windows,
            SortedSample,
            Periodic,
            Folded,
        ];
        let choose = |choice, weights: [u32; 10]| {
            let options: Vec<_> = weights.into_iter().zip(all).collect();
            self.order.unwrap_or(point.choose(choice, &options))
        };
        // Nearly sorted orders go mostly to the ladder layout, because in the other layouts one
        // misplaced robot or toy seldom changes the answer.
        let (of_robots, of_toys) = match self.shape(point) {
            Shape::Ladder => ([3, 1, 4, 2, 2, 1, 1, 1, 1, 1], [2, 2, 3, 2, 2, 2, 1, 1, 1, 1]),
            _ => ([8, 1, 1, 1, 1, 1, 1, 1, 1, 1], [3, 6, 1, 1, 1, 0, 1, 0, 3, 1]),
        };
        let rng = &mut point.rng(Step::RobotOrder);
        let order = choose(Choice::RobotOrder, of_robots);
        order.arrange(&mut instance.weak, rng);
        order.arrange(&mut instance.small, rng);

        let rng = &mut point.rng(Step::ToyOrder);
        let order = choose(Choice::ToyOrder, of_toys);
        let keys =
            [(7, SortKey::Weight), (5, SortKey::Size), (3, SortKey::Sum), (2, SortKey::Combined)];
        let toys = &mut instance.toys;
        // Half of the time the special toy is inserted after the others have been ordered, so that
        // the toy which decides the answer can be the one that is out of order.
        let (apart, among) = if rng.chance(1, 2) { (special, None) } else { (None, special) };
        toys.extend(among);
        if !is_ordered || self.order.is_some() {
            rng.shuffle(toys);
            if order != Shuffled {
                point.choose(Choice::SortKey, &keys).sort(toys, rng);
                order.arrange(toys, rng);
            }
        }
        if let Some(toy) = apart {
            let anywhere = rng.below(toys.len() as u32 + 1) as usize;
            toys.insert(rng.pick(&[0, toys.len(), anywhere]), toy);
        }
        instance
    }
}
