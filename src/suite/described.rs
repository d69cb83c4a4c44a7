//! Which tests a task gets from its `[input]`.

use std::sync::Arc;

use crate::input::Described;
use crate::input::sampler::SizeClass::{self, *};
use crate::task::{Part, RecipeLine, Round, Series, Task, TestSpec};

/// The name by which `--with` adds these tests to a package, or puts them all into the first round.
pub const NAME: &str = "described";

/// The sizes that the tests of a recipe's `described` line take in turn.
pub const SIZES_IN_RECIPES: [SizeClass; 6] =
    [Largest, UpTo(10), Largest, UpTo(100), Lopsided, UpTo(3000)];

/// One series of every subtask. These are part of the sampler's version, and may never change.
struct Kind {
    name: &'static str,
    sizes: &'static [SizeClass],
    has_pairs: bool,
    /// How many tests it has in the first round, and how many more in the second.
    counts: [u32; 2],
    /// Whether it has fewer tests in a subtask whose inputs are very large.
    is_large: bool,
}

const fn kind(
    name: &'static str,
    sizes: &'static [SizeClass],
    counts: [u32; 2],
    is_large: bool,
) -> Kind {
    Kind { name, sizes, has_pairs: false, counts, is_large }
}

const KINDS: [Kind; 13] = [
    kind("least", &[Least], [1, 0], false),
    kind("tiny", &[UpTo(3), UpTo(4), UpTo(5)], [6, 18], false),
    kind("small", &[UpTo(8), UpTo(12), UpTo(20)], [6, 48], false),
    kind("medium", &[UpTo(50), UpTo(100), UpTo(400)], [3, 21], false),
    kind("large", &[UpTo(2000), UpTo(5000)], [2, 8], false),
    Kind {
        has_pairs: true,
        ..kind("uneven", &[Uneven(1000), Uneven(3000), Uneven(5000)], [4, 86], false)
    },
    Kind {
        has_pairs: true,
        ..kind("pair", &[UpTo(8), UpTo(20), UpTo(50), UpTo(12), UpTo(400)], [4, 56], false)
    },
    kind("thin", &[Thin], [3, 0], false),
    kind("lopsided", &[Lopsided], [2, 7], true),
    kind("largest", &[Largest], [6, 18], true),
    kind("colliding", &[Colliding], [1, 0], true),
    kind("longest", &[Longest], [1, 0], true),
    kind("greatest", &[Greatest], [1, 0], true),
];

/// Up to this many values in its largest inputs, a subtask has all of its large tests.
const FULL_SIZE: u64 = 700_000;
/// More subtasks than this share the second round of so many, since most tests fit several of them.
const FULL_SUBTASKS: u32 = 4;

/// The tests of all subtasks. `is_one_round` puts them all into the first round.
pub fn tests(described: &Described, task: &Task, is_one_round: bool) -> Vec<TestSpec> {
    let (mut tests, subtasks) = (Vec::new(), described.of_subtasks.len() as u32);
    for subtask in &task.config.subtasks {
        let Some(sampler) = described.of_subtasks.get(&subtask.id) else { continue };
        let (pilot, like) = (Arc::default(), task.own_input(&[subtask.id]));
        let [least, most] = [Least, Greatest].map(|size| sampler.volume(size));
        for &Kind { name, sizes, has_pairs, counts, is_large } in &KINDS {
            // If even the least input is large, small sizes cannot be had, and a few tests have to do.
            let divisor = match is_large {
                true => (most / FULL_SIZE).clamp(1, 3),
                false if has_pairs && least > FULL_SIZE / 100 => continue,
                false => (least / 2000).clamp(1, 30),
            };
            let second = (counts[1] * FULL_SUBTASKS).div_ceil(subtasks.max(FULL_SUBTASKS));
            let [first, second] = [counts[0], second].map(|count| count.div_ceil(divisor as u32));
            let [first, second] =
                [first, second].map(|it| if has_pairs { it.next_multiple_of(2) } else { it });
            let line = Arc::new(RecipeLine {
                name: format!("s{}-{name}", subtask.id),
                file_name: String::new(),
                place: described.place.clone(),
                kind: NAME,
                subtask: Some(subtask.clone()),
                like: None,
                count: first + second,
                is_shipped: false,
            });
            let series = Series::new(sampler.clone(), Some(subtask.id), sizes);
            let series = Arc::new(Series { has_pairs, pilot: Arc::clone(&pilot), ..series });
            tests.extend((0..line.count).map(|index| TestSpec {
                name: match line.count {
                    1 => line.name.clone(),
                    _ if has_pairs => {
                        format!("{}-{}{}", line.name, index / 2 + 1, ['a', 'b'][index as usize % 2])
                    }
                    _ => format!("{}-{}", line.name, index + 1),
                },
                round: if index < first || is_one_round { Round::First } else { Round::Second },
                input: vec![Part::Described(series.clone(), index)],
                is_seeded: true,
                line: Some(line.clone()),
                ..like.clone()
            }));
        }
    }
    tests
}

/// What the setter should know of how the described tests among these `specs` were made.
pub fn complaints(specs: &[Arc<TestSpec>]) -> Vec<String> {
    let series = || specs.iter().filter_map(|spec| spec.series());
    let of_pilots = series().filter_map(|it| it.pilot.get()?.as_ref().ok()?.complaint.clone());
    let mut shortfalls: Vec<_> =
        series().filter_map(|it| Some((it.subtask, it.shortfall.get()?))).collect();
    shortfalls.dedup_by_key(|(subtask, _)| *subtask);
    let mut complaints: Vec<_> =
        of_pilots.chain(shortfalls.into_iter().map(|(_, it)| it.clone())).collect();
    complaints.dedup();
    complaints
}
