//! A proof in words.

use super::certificate::Census;
use super::{Certificate, Instance, Proved, Toy};
use crate::units::{counted, grouped};

/// Above this many toys, a schedule is not worth reading.
const MOST_TOYS_LISTED: usize = 50;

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

    /// The answer, the reason, and the schedule if it is small.
    pub fn explanation(&self) -> String {
        let text = format!("The answer is {}.\n{}\n", self.answer(), self.reason());
        match self.parts() {
            (_, Certificate::Impossible { .. }) => text,
            (instance, Certificate::Possible { minutes, schedule, .. }) => {
                let time = counted(minutes, "minute");
                if schedule.len() > MOST_TOYS_LISTED {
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

/// One row for each robot that has work, with its toys in the order of the minutes.
fn table(instance: &Instance, schedule: &[u32]) -> String {
    let mut busy = schedule.to_vec();
    busy.sort_unstable();
    busy.dedup();
    let mut rows = vec![["robot", "carries", "toys, one a minute"].map(String::from)];
    for robot in busy {
        let (name, carries) = match (robot as usize).checked_sub(instance.weak.len()) {
            None => {
                (format!("weak {robot}"), format!("weight < {}", instance.weak[robot as usize]))
            }
            Some(index) => (format!("small {index}"), format!("size < {}", instance.small[index])),
        };
        let own = instance.toys.iter().enumerate().filter(|(index, _)| schedule[*index] == robot);
        let toys: Vec<_> =
            own.map(|(index, toy)| format!("toy {index} ({}, {})", toy.weight, toy.size)).collect();
        rows.push([name, carries, toys.join("  ")]);
    }
    let [first, second] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    rows.iter()
        .map(|[name, carries, toys]| format!("  {name:first$}  {carries:second$}  {toys}\n"))
        .collect()
}
