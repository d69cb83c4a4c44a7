//! What a subtask's constraints leave of the statement's bounds.

use super::{Mixed, Sizes};
use crate::config::Subtask;

pub fn admits(subtask: &Subtask, sizes: Sizes) -> bool {
    subtask.admits(&|name| sizes.get(name).into())
}

/// Each constraint on a plain sum: its variables, and the least and the greatest value.
pub fn sums(subtask: &Subtask) -> impl Iterator<Item = (Vec<&str>, u32, u32)> {
    let clamped = |bound: i64| bound.clamp(0, u32::MAX.into()) as u32;
    let bounds = subtask.constraints.iter().filter_map(|constraint| constraint.bounds());
    bounds.map(move |(terms, least, most)| (terms, clamped(least), clamped(most)))
}

/// The least and the greatest value that the statement and each constraint by itself leave to one
/// of the [`Sizes::NAMES`].
pub fn range(subtask: &Subtask, name: &str) -> (u32, u32) {
    let on_it = sums(subtask).filter(|(terms, ..)| terms.contains(&name));
    on_it.fold((Sizes::MIN.get(name), Sizes::MAX.get(name)), |range, (terms, least, most)| {
        (range.0.max(if terms.len() == 1 { least } else { 0 }), range.1.min(most))
    })
}

/// The `mixed` family within the bounds that the constraints put on A, B, T and A + B. Its
/// instances may still break another constraint.
pub fn family(subtask: &Subtask) -> Mixed {
    let mut family = Mixed::default();
    [family.weak, family.small, family.toys] = Sizes::NAMES.map(|name| range(subtask, name));
    for (_, least, most) in
        sums(subtask).filter(|(terms, ..)| terms == &["A", "B"] || terms == &["B", "A"])
    {
        family.robots = (family.robots.0.max(least), family.robots.1.min(most));
    }
    family
}
