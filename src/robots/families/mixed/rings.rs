//! Toys laid out along a chain of nested corners, so that several corners nearly decide.
//!
//! Corners that come close to deciding always lie along one path from the strongest robots to the
//! weakest. Each step of the path adds one *team* (the robots of one kind that share a limit) and
//! so gives a larger corner. This layout draws such a path, cuts it into segments called *rings*,
//! and gives each ring its toys. One ring ends in the *target* corner, which is exactly full: its
//! robots have no free minute. A profile says how full the corners at the other rings' ends are.

use std::iter::successors;

use super::design::{Choice, Point};
use super::fleet::{Teams, round_below};
use super::{Layout, Ranks, Shape, Tight};
use crate::rng::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Profile {
    /// Every ring is full.
    Level,
    /// Each corner except the target is one or two toys short of full.
    Rivals,
    /// Each corner except the target is short of full by at most one toy per robot.
    Ripple,
    /// About a third of the rings end in a full corner, and the rings between them get no toys.
    Peaks,
    /// No corner but the target is nearly full, so the answer is far above the average load.
    Needle,
    /// Outside the target, the toys per robot fall linearly along the path, so a solution that
    /// keeps improving a lower bound approaches the answer in many small steps.
    Ramp,
    /// Like `Ramp`, but the sizes of the rings and their loads change geometrically.
    Creep,
}

/// Each toy is made for one robot. This says which weaker robots of the same kind can carry it too.
#[derive(Clone, Copy)]
enum Fit {
    WholeRing,
    Exact,
    /// The next weaker team can carry it too, so making room for one toy moves a chain of others.
    NextWeaker,
    Any,
}

/// Which robots of the other kind can carry a toy, besides the robot that it is made for.
#[derive(Clone, Copy)]
enum Decoy {
    WholeRing,
    Nobody,
    /// The robots that come before the toy's own robot on the path can carry it.
    Stronger,
    /// Like `Stronger`, but the next team of the other kind on the path can carry it too.
    NextOnPath,
    SomeOfRing,
    Any,
    /// The fewer robots of its own kind can carry the toy, the more of the other kind can.
    Opposite,
    /// Like `Nobody` for most toys, and like `WholeRing` for a few random ones.
    Seldom,
}

/// One team on the path.
#[derive(Clone, Copy)]
struct Stop {
    kind: usize,
    /// The corner that is reached by exactly this team and the teams before it on the path.
    corner: Ranks,
    /// The number of robots that reach that corner.
    robots: u64,
}

/// The choices that make up one layout.
struct Style {
    profile: Profile,
    /// The maximum number of teams in a ring.
    width: u32,
    /// With `None`, here or in `decoy`, each ring draws its own value at random.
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
        // `Summits`, `Needle` and `Creep` mostly give each toy the lowest ranks of its ring. Then
        // no corner off the path is fuller than those on it.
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
        // A corner that contains the target leaves room for the extra toy of an `over` instance, so
        // that adding this toy overfills the target and no larger corner.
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

/// The fixed-point unit of [`creep`]: a robot with this load is busy in every minute.
const WHOLE: u64 = 1 << 20;

/// Plans the rings outside the target. For each, returns the index of its last stop on the path and
/// the total load of all robots up to that stop, in units of [`WHOLE`].
///
/// Each ring ends in a corner with about 1.5 to 4 times as many robots as the previous one. Going
/// outwards, either the load per robot or its shortfall from a full load changes by a constant
/// factor. So when a solution guesses too few minutes, the corner with the largest excess of toys
/// is seldom the one that decides the answer.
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

/// Orders all teams from strongest to weakest so that the path passes through the `target` corner.
/// Returns the path and the target's index in it. The two kinds are interleaved either team by team
/// or in long runs.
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
    /// At most the two strongest teams reach it, and possibly none.
    Top,
}

/// Picks the target corner. At least one robot reaches it, and at most `budget` robots do, so that
/// there are enough toys to fill it.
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

/// Creates the toys ring by ring, giving each a free minute of the strongest team that has one.
struct Rings<'a> {
    path: &'a [Stop],
    top: Ranks,
    minutes: u64,
    style: &'a Style,
    /// The index on the path of the team that gets the next toy.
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
            // Cap the toy's ranks so that it lies outside the previous ring's corner, even if it is
            // made for a robot of an earlier ring.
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
