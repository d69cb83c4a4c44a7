//! Toys laid out along a chain of nested corners, so that several corners nearly decide.
//!
//! Corners that come close to deciding always lie along one path from the strongest robots to the
//! weakest. This layout draws such a path, cuts it into rings, and gives each ring its toys. One
//! ring ends in the *target* corner, which is exactly full. A profile says how full the others are.

use std::iter::successors;

use super::design::{Choice, Point};
use super::fleet::{Teams, round_below};
use super::{Layout, Ranks, Shape, Tight};
use crate::rng::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Profile {
    /// Every ring is full.
    Level,
    /// Every other corner lacks a toy or two.
    Rivals,
    /// Every other corner lacks less than a minute of its robots' work.
    Ripple,
    /// Some other corners are full, with deep valleys between them.
    Peaks,
    /// Nothing else comes near, so the answer is far above the average load.
    Needle,
    /// The load falls steadily away from the target, so that estimates creep up on the answer.
    Ramp,
    /// The same with rings that grow by a factor, and loads that fall by one.
    Creep,
}

/// Which robots of its own kind, beside the one that it is meant for, can carry a toy.
#[derive(Clone, Copy)]
enum Fit {
    WholeRing,
    Exact,
    /// The next weaker team too, so that making room for one toy moves a chain of others.
    NextWeaker,
    Any,
}

/// Which robots of the other kind can.
#[derive(Clone, Copy)]
enum Decoy {
    WholeRing,
    Nobody,
    /// Those that come before its robot on the path.
    Stronger,
    /// Those and the next one.
    NextOnPath,
    SomeOfRing,
    Any,
    /// The more, the harder it is for its own kind.
    Opposite,
    /// Nobody, but for a few toys.
    Seldom,
}

/// One team on the path.
#[derive(Clone, Copy)]
struct Stop {
    kind: usize,
    /// The corner that this team is the last to reach.
    corner: Ranks,
    /// The robots that reach that corner.
    robots: u64,
}

/// The choices that make up one layout.
struct Style {
    profile: Profile,
    /// The most teams in a ring.
    width: u32,
    /// `None` gives each ring one of its own.
    fit: Option<Fit>,
    decoy: Option<Decoy>,
}

impl Style {
    fn choose(point: &Point, shape: Shape, teams: u32, rng: &mut Rng) -> Self {
        use Decoy::*;
        use Profile::*;
        let profiles = [(4, Level), (3, Rivals), (3, Ripple), (3, Peaks), (1, Needle), (3, Ramp)];
        let widths = [(4, 1), (4, 3), (3, 10), (4, rng.any_magnitude(1, teams)), (2, u32::MAX)];
        let fits = [
            (5, Some(Fit::WholeRing)),
            (3, Some(Fit::Exact)),
            (2, Some(Fit::NextWeaker)),
            (5, Some(Fit::Any)),
            (2, None),
        ];
        let decoys = [
            (4, Some(WholeRing)),
            (1, Some(Nobody)),
            (1, Some(Stronger)),
            (2, Some(NextOnPath)),
            (2, Some(SomeOfRing)),
            (2, Some(Any)),
            (1, Some(Opposite)),
            (2, Some(Seldom)),
            (2, None),
        ];
        let any = Self {
            profile: point.choose(Choice::Profile, &profiles),
            width: point.choose(Choice::Rings, &widths),
            fit: point.choose(Choice::Fit, &fits),
            decoy: point.choose(Choice::Decoy, &decoys),
        };
        // Toys at the tips of their rings show in no corner but those of the path.
        let (fit, decoy) = match point.choose(Choice::Fit, &[(12, true), (5, false)]) {
            true => (Some(Fit::WholeRing), Some(WholeRing)),
            false => (any.fit, any.decoy),
        };
        match shape {
            Shape::Ladder => {
                let decoy = point.choose(Choice::Decoy, &[(8, Nobody), (5, Stronger), (4, Any)]);
                Self { profile: Level, width: 1, fit: Some(Fit::Exact), decoy: Some(decoy) }
            }
            Shape::Chain => {
                let fit = point.choose(Choice::Fit, &[(11, Fit::NextWeaker), (6, Fit::Exact)]);
                let decoy = point.choose(Choice::Decoy, &[(12, NextOnPath), (5, Stronger)]);
                Self { profile: Level, width: u32::MAX, fit: Some(fit), decoy: Some(decoy) }
            }
            Shape::Summits => {
                let profile = point
                    .choose(Choice::Profile, &[(7, Rivals), (4, Level), (3, Ripple), (3, Peaks)]);
                let widths = [(5, 2), (6, 4), (3, 8), (3, rng.any_magnitude(1, teams))];
                Self { profile, width: point.choose(Choice::Rings, &widths), fit, decoy }
            }
            Shape::Needle => Self { profile: Needle, fit, decoy, ..any },
            Shape::Creep => Self { profile: Creep, width: u32::MAX, fit, decoy },
            _ => any,
        }
    }
}

pub fn lay_out(
    point: &Point,
    shape: Shape,
    teams: &Teams,
    most_toys: u32,
    tight: Tight,
    rng: &mut Rng,
) -> Option<Layout> {
    use Profile::*;
    let over = u64::from(tight == Tight::Over);
    let budget = u64::from(most_toys) - over;
    let (path, target) = path(teams, target(point, shape, teams, budget, rng)?, rng);
    let style = Style::choose(point, shape, path.len() as u32, rng);
    let (inside, all) = (path[target].robots, path[path.len() - 1].robots);

    let creep = if style.profile == Creep { creep(&path, target, rng) } else { Vec::new() };
    let (even, most) = ((budget / all).max(1) as u32, (budget / inside) as u32);
    let minutes = match style.profile {
        Level | Rivals | Ripple | Peaks => even + u32::from(rng.chance(1, 4)),
        Ramp => (2 * budget / (all + inside)).max(1) as u32,
        Creep => {
            (budget * WHOLE / creep.last().map_or(inside * WHOLE, |ring| ring.1)).max(1) as u32
        }
        Needle if rng.chance(1, 2) => most - rng.below(2).min(most - 1),
        Needle => rng.any_magnitude(even.min(most), most),
    };
    let minutes =
        if minutes > 12 && rng.chance(1, 3) { round_below(minutes, rng) } else { minutes };
    let minutes = u64::from(minutes.min(most));

    let top = teams.each_ref().map(|teams| teams.len() as u32);
    let mut rings = Rings { path: &path, top, minutes, style: &style, next: 0, toys: Vec::new() };
    let (mut first, mut creep) = (0, creep.into_iter());
    while first < path.len() {
        let end = if first <= target { target } else { path.len() - 1 };
        let planned = if first > target { creep.next() } else { None };
        let last =
            planned.map_or((first + rng.below(style.width) as usize).min(end), |ring| ring.0);
        let robots = path[last].robots;
        let full = minutes * robots;
        let any = |most: u64, rng: &mut Rng| u64::from(rng.below(most.min(budget) as u32 + 1));
        let wanted = match style.profile {
            _ if last == target => full,
            Level => full,
            Rivals => full.saturating_sub(1 + any(1, rng)),
            Ripple => full - any(robots, rng),
            Peaks if rng.chance(1, 3) => full,
            Peaks => 0,
            Needle | Ramp | Creep if last < target => full * u64::from(rng.below(2)) / 2,
            Needle => {
                minutes * inside
                    + (budget - minutes * inside) * (robots - inside) / (all - inside).max(1)
            }
            Ramp => full - minutes * (robots - inside).pow(2) / (2 * (all - inside)).max(1),
            Creep => planned.map_or(0, |ring| minutes * ring.1 / WHOLE),
        };
        // A corner around the target keeps room for the toy too many, so that only the target shows it.
        let room = if last > target { full.saturating_sub(over) } else { full };
        rings.fill(first, last, wanted.min(room).min(budget), rng);
        first = last + 1;
    }
    let extra = match rng.below(4) {
        0 => rings.toys[(minutes * inside) as usize - 1],
        _ => path[target].corner,
    };
    Some(Layout { toys: rings.toys, minutes: minutes as u32, extra: Some(extra) })
}

/// A full load, in the fractions that [`creep`] counts in.
const WHOLE: u64 = 1 << 20;

/// The rings around the target: where each ends, and the loads of all robots up to there added up.
///
/// Each has a few times the robots of the one before. Either it has a fixed share of that one's
/// load, or it lacks a few times as much of a full load. So the corner with the most toys too many
/// for a guess is seldom the one that decides.
fn creep(path: &[Stop], target: usize, rng: &mut Rng) -> Vec<(usize, u64)> {
    let (growth, fall) = (u64::from(rng.between(3, 8)), u64::from(rng.between(3, 8)));
    let mut ends = vec![target];
    while let Some(&end) = ends.last().filter(|&&end| end + 1 < path.len()) {
        let next = path.partition_point(|stop| stop.robots * 2 < path[end].robots * growth);
        ends.push(next.clamp(end + 1, path.len() - 1));
    }
    let rings = ends.len() - 1;
    let loads: Vec<_> = if rng.chance(1, 2) {
        let kept = u64::from(rng.between(3, 7));
        successors(Some(WHOLE), |load| Some(load * kept / 8)).skip(1).take(rings).collect()
    } else {
        let outermost = WHOLE >> rng.pick(&[0, 0, 1, 2, 4, 7]);
        let lacks = successors(Some(outermost), |lack| Some(lack * 2 / fall)).take(rings);
        Vec::from_iter(lacks).into_iter().rev().map(|lack| WHOLE - lack.max(1)).collect()
    };
    let mut total = path[target].robots * WHOLE;
    let ring = |(pair, load): (&[usize], u64)| {
        total += (path[pair[1]].robots - path[pair[0]].robots) * load;
        (pair[1], total)
    };
    ends.windows(2).zip(loads).map(ring).collect()
}

/// The teams from the strongest down, by way of the `target` corner, and its place among them.
/// The two kinds are merged evenly or in long runs.
fn path(teams: &Teams, target: Ranks, rng: &mut Rng) -> (Vec<Stop>, usize) {
    let mut corner = teams.each_ref().map(|teams| teams.len() as u32);
    let longest_run = match rng.below(4) {
        0 => rng.any_magnitude(1, corner[0].max(corner[1])),
        _ => 1,
    };
    let alternates = rng.chance(1, 3);
    let (mut stops, mut robots, mut kind) = (Vec::new(), 0, rng.below(2) as usize);
    let [inside, _] = [target, [0, 0]].map(|goal| {
        while corner != goal {
            let left = [0, 1].map(|kind| corner[kind] - goal[kind]);
            kind = if alternates {
                1 - kind
            } else {
                usize::from(!rng.chance(left[0], left[0] + left[1]))
            };
            for _ in 0..rng.between(1, longest_run).min(left[kind]) {
                corner[kind] -= 1;
                robots += u64::from(teams[kind][corner[kind] as usize]);
                stops.push(Stop { kind, corner, robots });
            }
        }
        stops.len()
    });
    (stops, inside - 1)
}

/// How many of one kind's teams reach the target.
#[derive(Clone, Copy)]
enum Reach {
    All,
    NearlyAll,
    Any,
    Few,
    /// One or two, or none.
    Top,
}

/// A corner that some robot reaches, and that `budget` toys can fill.
fn target(point: &Point, shape: Shape, teams: &Teams, budget: u64, rng: &mut Rng) -> Option<Ranks> {
    use Reach::*;
    let depths = match shape {
        Shape::Ladder => vec![(17, [All, All])],
        Shape::Chain => vec![(11, [All, All]), (6, [Any, Any])],
        Shape::Summits => vec![(12, [Any, Any]), (3, [Few, Few]), (2, [NearlyAll, NearlyAll])],
        Shape::Needle => vec![(6, [Top, Top]), (6, [Few, Few]), (3, [Top, Any]), (2, [Any, Any])],
        Shape::Creep => vec![(12, [Top, Top]), (5, [Few, Few])],
        _ => vec![
            (3, [All, All]),
            (4, [NearlyAll, NearlyAll]),
            (3, [Any, Any]),
            (2, [All, Any]),
            (2, [NearlyAll, Any]),
            (2, [Top, Any]),
            (1, [Few, Few]),
        ],
    };
    let mut reaches = point.choose(Choice::Depth, &depths);
    rng.shuffle(&mut reaches);
    let top = teams.each_ref().map(|teams| teams.len() as u32);
    let mut reach = [0, 1].map(|kind| match (reaches[kind], top[kind]) {
        (_, 0) => 0,
        (All, all) => all,
        (NearlyAll, all) => all - rng.any_magnitude(1, all / 50 + 2).min(all),
        (Any, all) => rng.between(0, all),
        (Few, all) => rng.any_magnitude(1, all.div_ceil(3)),
        (Top, all) => rng.below(3).min(all),
    });
    if reach == [0, 0] {
        reach[usize::from(!rng.chance(top[0], top[0] + top[1]))] = 1;
    }
    let robots = |reach: Ranks| -> u64 {
        let of = |kind: usize| teams[kind].iter().rev().take(reach[kind] as usize);
        of(0).chain(of(1)).map(|&robots| u64::from(robots)).sum()
    };
    while let all @ 1.. = robots(reach) {
        if all <= budget {
            return Some([0, 1].map(|kind| top[kind] - reach[kind]));
        }
        reach = reach.map(|reach| (u64::from(reach) * budget / all) as u32);
    }
    None
}

/// Hands out the robots' minutes to toys, from the strongest robot down.
struct Rings<'a> {
    path: &'a [Stop],
    top: Ranks,
    minutes: u64,
    style: &'a Style,
    /// The team that gets the next toy.
    next: usize,
    toys: Vec<Ranks>,
}

impl Rings<'_> {
    /// Adds toys to the ring from stop `first` to stop `last` until there are `total` in all.
    fn fill(&mut self, first: usize, last: usize, total: u64, rng: &mut Rng) {
        use Decoy::*;
        let tip = self.path[last].corner;
        let inner = first.checked_sub(1).map_or(self.top, |stop| self.path[stop].corner);
        let fit =
            self.style.fit.unwrap_or_else(|| rng.pick(&[Fit::WholeRing, Fit::Exact, Fit::Any]));
        let decoy = self
            .style
            .decoy
            .unwrap_or_else(|| rng.pick(&[WholeRing, Nobody, Stronger, Any, Opposite]));
        let seldom = total.min(1 << 20) as u32 / 3 + 2;
        while (self.toys.len() as u64) < total {
            while self.path[self.next].robots * self.minutes <= self.toys.len() as u64 {
                self.next += 1;
            }
            let Stop { kind: own, corner, .. } = self.path[self.next];
            let other = 1 - own;
            // Whichever robot it is meant for, a toy stays out of the corner before its ring.
            let mut hardest = [0, 1].map(|kind| inner[kind].saturating_sub(1).max(tip[kind]));
            hardest[own] = hardest[own].min(corner[own]);
            if hardest[own] < inner[own] {
                hardest[other] = self.top[other];
            }
            let mut toy = tip;
            toy[own] = match fit {
                Fit::WholeRing => tip[own],
                Fit::Exact => hardest[own],
                Fit::NextWeaker => hardest[own].saturating_sub(1),
                Fit::Any => rng.between(tip[own], hardest[own]),
            };
            toy[other] = match decoy {
                WholeRing => tip[other],
                Nobody => self.top[other],
                Stronger => corner[other],
                NextOnPath => corner[other].saturating_sub(1),
                SomeOfRing => rng.between(tip[other], inner[other]),
                Any => rng.between(tip[other], self.top[other]),
                Opposite => {
                    let [ours, theirs] =
                        [own, other].map(|kind| u64::from(inner[kind] - tip[kind]));
                    let share =
                        u64::from(toy[own].saturating_sub(tip[own]) + 1) * theirs / ours.max(1);
                    inner[other].saturating_sub(share as u32)
                }
                Seldom if rng.chance(1, seldom) => tip[other],
                Seldom => self.top[other],
            };
            self.toys.push([0, 1].map(|kind| toy[kind].clamp(tip[kind], hardest[kind])));
        }
    }
}
