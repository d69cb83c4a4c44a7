//! Turns the proof of an answer into an explanation that a person can read.

use std::collections::BTreeMap;

use console::Alignment::Left;

use super::certificate::Census;
use super::{Certificate, Instance, Proved, Toy};
use crate::results::{Axis, Figure};
use crate::text::table::Table;
use crate::text::units::{counted, grouped};

/// Above this many toys, a schedule is not worth reading.
const MAX_TOYS_LISTED: usize = 50;

impl Proved<'_> {
    /// The toys at least this heavy and this large decide the answer.
    pub fn corner(&self) -> Toy {
        match self.parts() {
            (instance, Certificate::Impossible { .. }) => {
                let strongest = |limits: &[u32]| limits.iter().copied().max().unwrap_or(1);
                Toy { weight: strongest(&instance.weak), size: strongest(&instance.small) }
            }
            (_, Certificate::Possible { corner, .. }) => *corner,
        }
    }

    /// Why no smaller answer will do, in a sentence or two.
    pub fn reason(&self) -> String {
        match self.parts() {
            (instance, Certificate::Impossible { toy }) => why_impossible(instance, *toy),
            (_, Certificate::Possible { minutes: 1, .. }) => {
                "Each toy can have a robot of its own, so one minute is enough.".into()
            }
            (instance, Certificate::Possible { minutes, corner, .. }) => {
                why_no_faster(instance, *minutes, *corner)
            }
        }
    }

    /// Explains why the answer is not `claim`. Returns `None` if `claim` is not an integer.
    pub fn why_not(&self, claim: &str) -> Option<String> {
        let claim: i64 = claim.trim().parse().ok()?;
        Some(match self.parts() {
            (instance, Certificate::Possible { minutes, schedule, .. })
                if !(0..=i64::from(*minutes)).contains(&claim) =>
            {
                let time = counted(minutes, "minute");
                if schedule.len() > MAX_TOYS_LISTED {
                    return Some(format!("A schedule of {time} was found and checked."));
                }
                let in_words = |Assignment { robot, toys, .. }| {
                    let toys: Vec<_> = toys.iter().map(usize::to_string).collect();
                    let plural = if toys.len() == 1 { "" } else { "s" };
                    format!("{robot} takes toy{plural} {}", toys.join(", "))
                };
                let assignments: Vec<_> = assignments(instance, schedule).map(in_words).collect();
                let lines: Vec<_> = assignments.chunks(6).map(|some| some.join("; ")).collect();
                format!(
                    "It can be done in {time}, with robots and toys counted from 0:\n{}.",
                    lines.join(";\n")
                )
            }
            (_, Certificate::Possible { minutes: 1, .. }) => "Even one toy takes a minute.".into(),
            _ => self.reason(),
        })
    }

    /// The toys by weight and size, with the robots' limits and the deciding corner.
    pub fn figure(&self) -> Figure {
        let instance = self.parts().0;
        let axis = |label: &str, kind, limits: &[u32]| Axis {
            label: label.into(),
            line_label: format!("{kind} robot's limit"),
            lines: limits.to_vec(),
        };
        Figure {
            x: axis("weight", "weak", &instance.weak),
            y: axis("size", "small", &instance.small),
            point_label: "toy".into(),
            points: instance.toys.iter().map(|toy| [toy.weight, toy.size]).collect(),
            region_label: "deciding corner".into(),
            region: [self.corner().weight, self.corner().size],
        }
    }

    /// The answer, the reason, and the schedule if it is small.
    pub fn explanation(&self) -> String {
        let text = format!("The answer is {}.\n{}\n", self.answer(), self.reason());
        match self.parts() {
            (_, Certificate::Impossible { .. }) => text,
            (instance, Certificate::Possible { minutes, schedule, .. }) => {
                let time = counted(minutes, "minute");
                if schedule.len() > MAX_TOYS_LISTED {
                    return format!(
                        "{text}A schedule of {time} was found and checked; it is too large to show.\n"
                    );
                }
                format!(
                    "{text}This schedule takes {time}; a toy is shown with its (weight, size).\n\n{}",
                    table(instance, schedule)
                )
            }
        }
    }
}

fn why_impossible(instance: &Instance, index: usize) -> String {
    let Toy { weight, size } = instance.toys[index];
    let best = |limits: &[u32], kind| match limits.iter().max() {
        Some(limit) => format!("the highest limit of a {kind} robot is {limit}"),
        None => format!("there is no {kind} robot"),
    };
    format!(
        "No robot can carry toy {index}, of weight {weight} and size {size}: {}, and {}. A toy must be strictly below the limit.",
        best(&instance.weak, "weak"),
        best(&instance.small, "small")
    )
}

fn why_no_faster(instance: &Instance, minutes: u32, corner: Toy) -> String {
    let Census { toys, weak, small } = Census::of(corner, instance);
    let bounds = [("weight", corner.weight), ("size", corner.size)];
    let bounds: Vec<_> = bounds
        .iter()
        .filter(|bound| bound.1 > 1)
        .map(|(name, least)| format!("{name} at least {least}"))
        .collect();
    let which =
        if bounds.is_empty() { "in all".into() } else { format!("of {}", bounds.join(" and ")) };
    format!(
        "There are {} {which}, and only {} ({} weak, {} small) can carry any of them. In {} that clears at most {}.",
        counted(toys, "toy"),
        counted(weak + small, "robot"),
        grouped(weak),
        grouped(small),
        counted(minutes - 1, "minute"),
        counted((weak + small) * u64::from(minutes - 1), "toy"),
    )
}

/// One robot's part of a schedule.
struct Assignment {
    robot: String,
    carries: String,
    toys: Vec<usize>,
}

/// Groups the toys of a schedule by robot, leaving out the robots that carry nothing.
fn assignments(instance: &Instance, schedule: &[u32]) -> impl Iterator<Item = Assignment> {
    let mut busy: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (toy, &robot) in schedule.iter().enumerate() {
        busy.entry(robot as usize).or_default().push(toy);
    }
    busy.into_iter().map(|(robot, toys)| {
        let (robot, carries) = match robot.checked_sub(instance.weak.len()) {
            None => (format!("weak {robot}"), format!("weight < {}", instance.weak[robot])),
            Some(index) => (format!("small {index}"), format!("size < {}", instance.small[index])),
        };
        Assignment { robot, carries, toys }
    })
}

fn table(instance: &Instance, schedule: &[u32]) -> String {
    let mut table =
        Table::new(["robot", "carries", "toys, one a minute"].map(|title| (title, Left)));
    for Assignment { robot, carries, toys } in assignments(instance, schedule) {
        let show = |index: usize| {
            let Toy { weight, size } = instance.toys[index];
            format!("toy {index} ({weight}, {size})")
        };
        table.row([robot, carries, toys.into_iter().map(show).collect::<Vec<_>>().join("  ")]);
    }
    table.lines().map(|line| format!("  {line}\n")).collect()
}
