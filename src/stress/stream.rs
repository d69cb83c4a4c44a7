//! The seeded stream of inputs: stages of growing size, each an endless list of cases.

use crate::config::Subtask;
use crate::error::{Error, Result};
use crate::robots::{Dice, Family, Instance, Sizes};

/// Each stage's most toys, and the percentage of the time at which it ends. Most faults show on
/// tiny inputs, of which thousands fit into a second.
const STAGES: [(u32, u32); 9] = [
    (4, 8),
    (8, 30),
    (16, 55),
    (50, 78),
    (300, 85),
    (2000, 89),
    (10_000, 92),
    (100_000, 94),
    (1_000_000, 100),
];

pub const STAGE_COUNT: usize = STAGES.len();

/// The stage that is due when this share of the time has passed.
pub fn stage_at(share: f64) -> Option<usize> {
    STAGES.iter().position(|&(_, end)| share * 100.0 < end.into())
}

/// The same seed, stage and index always give the same instance.
pub fn case(seed: u64, stage: usize, index: u64, subtask: Option<&Subtask>) -> Result<Instance> {
    let mut dice = Dice::new(seed, &format!("stress {stage} {index}"));
    let whole_task = Subtask { id: 0, points: 0, constraints: Vec::new() };
    let subtask = subtask.unwrap_or(&whole_task);
    for _ in 0..10_000 {
        // The first case of a stage is as large as the stage allows.
        let sizes = draw_sizes(STAGES[stage].0, index == 0, subtask, &mut dice);
        if sizes.check().is_ok() && subtask.admits(sizes) {
            let (family, exact) = Family::sample(sizes, &mut dice);
            if subtask.admits(exact) && (index > 0 || exact == sizes) {
                return family.generate(&mut dice).map_err(Error::Internal);
            }
        }
    }
    Err(Error::Unusable(format!(
        "no input was found that meets the constraints of subtask {}",
        subtask.id
    )))
}

fn draw_sizes(scale: u32, largest: bool, subtask: &Subtask, dice: &mut Dice) -> Sizes {
    let toys_per_robot = dice.pick(&[1, 2, 4, 10]);
    // `scale` counts from the least that the subtask allows.
    let mut draw = |name, scale: u32, floor: u32| {
        let (least, most) = subtask.range(name);
        let most = most.min(least + scale).max(least);
        let least = least.max(floor).min(most);
        if dice.chance(1, 4) || (largest && name == "T") { most } else { dice.between(least, most) }
    };
    let toys = draw("T", scale - 1, scale / 10);
    // Few robots make large inputs slow for right solutions, but no better at finding faults.
    let robots = 2 + toys / toys_per_robot;
    let (mut weak, mut small) = (draw("A", robots, toys / 100), draw("B", robots, toys / 100));
    for sum in subtask
        .constraints
        .iter()
        .filter(|constraint| constraint.terms == ["A", "B"] || constraint.terms == ["B", "A"])
    {
        let total = (weak + small).clamp(sum.least, sum.most);
        weak = (u64::from(total) * u64::from(weak) / u64::from((weak + small).max(1))) as u32;
        small = total - weak;
    }
    match dice.below(10) {
        0 => Sizes { weak: weak + small, small: 0, toys },
        1 => Sizes { weak: 0, small: weak + small, toys },
        _ => Sizes { weak, small, toys },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    #[test]
    fn cases_stay_within_each_subtask_and_reach_its_most_toys() {
        for subtask in &Config::shipped().unwrap().subtasks {
            for (stage, index) in (0..5).flat_map(|stage| (0..30).map(move |index| (stage, index)))
            {
                let instance = case(1, stage, index, Some(subtask)).unwrap();
                assert!(subtask.admits(instance.sizes()));
                assert_eq!(instance, case(1, stage, index, Some(subtask)).unwrap());
            }
            assert_eq!(
                case(1, STAGE_COUNT - 1, 0, Some(subtask)).unwrap().sizes().toys,
                subtask.range("T").1
            );
        }
    }
}
