//! Describes an instance by a few coarse features, such as its size, order and tightness.
//!
//! Many bugs show only on a combination of features, like "nearly sorted robots" with "an answer
//! far above the average". `check` lists the pairs of features that a suite lacks, and the search
//! keeps inputs that have a new pair.

use super::certificate::Census;
use super::{Instance, Proved, Sizes};

/// The size classes of instances, smallest first, each with its maximum number of toys.
pub const SIZE_CLASSES: [(&str, u32); 3] =
    [("up to 50 toys", 50), ("51 to 10,000 toys", 10_000), ("over 10,000 toys", u32::MAX)];
/// The order of a shorter list is not classified, because it could be sorted or periodic by chance.
const MIN_ORDERED_LENGTH: usize = 8;
const MAX_PERIOD_LENGTH: usize = 64;

impl Proved<'_> {
    /// One phrase for each feature that applies to the instance. Its size comes first.
    fn features(&self) -> Vec<&'static str> {
        let instance = self.parts().0;
        let sizes = instance.sizes();
        // Order and values are measured only for the more numerous kind of robot, so mirror the
        // instance if necessary to make that the weak kind.
        let mirrored = (sizes.small > sizes.weak).then(|| instance.clone().mirrored());
        let turned = mirrored.as_ref().unwrap_or(instance);
        let weights: Vec<_> = turned.toys.iter().map(|toy| toy.weight).collect();
        let toy_sizes: Vec<_> = turned.toys.iter().map(|toy| toy.size).collect();
        let toy_order = order(&weights).zip(order(&toy_sizes)).map(|(one, other)| one.min(other));

        let class = SIZE_CLASSES.iter().find(|class| sizes.toys <= class.1).map(|class| class.0);
        let robot_orders = [
            "sorted robots",
            "nearly sorted robots",
            "robots in a periodic order",
            "shuffled robots",
        ];
        let toy_orders =
            ["sorted toys", "nearly sorted toys", "toys in a periodic order", "shuffled toys"];
        let mut features = Vec::from_iter(class);
        features.extend([fleet(sizes), answer(self.answer(), sizes)]);
        features.extend(order(&turned.weak).map(|order| robot_orders[order]));
        features.extend(toy_order.map(|order| toy_orders[order]));
        features.extend(values(&turned.weak));
        if let Ok(minutes) = u32::try_from(self.answer()) {
            let Census { weak, small, .. } = Census::of(self.corner(), instance);
            features.push(match (weak, small) {
                reach if reach == (sizes.weak.into(), sizes.small.into()) => "all robots deciding",
                (0, _) | (_, 0) => "some robots of one kind deciding",
                _ => "some robots of both kinds deciding",
            });
            features.extend(tightness(turned, minutes));
        }
        features
    }

    pub fn feature_pairs(&self) -> Vec<[&'static str; 2]> {
        let features = self.features();
        let with_later = |(index, &first): (usize, &&'static str)| {
            features[index + 1..].iter().map(move |&second| [first, second])
        };
        features.iter().enumerate().flat_map(with_later).collect()
    }
}

fn fleet(Sizes { weak, small, .. }: Sizes) -> &'static str {
    match (weak, small) {
        (0, _) => "no weak robot",
        (_, 0) => "no small robot",
        _ if weak * 8 <= small => "few weak robots",
        _ if small * 8 <= weak => "few small robots",
        _ => "both kinds of robot alike in number",
    }
}

fn answer(answer: i32, sizes: Sizes) -> &'static str {
    let average = sizes.toys.div_ceil(sizes.weak + sizes.small) as i32;
    match answer {
        -1 => "the answer -1",
        1 => "the answer 1",
        _ if answer == average => "an answer at the average load",
        _ if answer < 4 * average => "an answer above the average load",
        _ => "an answer far above the average load",
    }
}

/// Classifies the order of a list: 0 if it is sorted in either direction, 1 if nearly sorted, 2 if
/// periodic and 3 otherwise. Returns `None` if the list is short or all its values are equal.
fn order(values: &[u32]) -> Option<usize> {
    if values.len() < MIN_ORDERED_LENGTH || values.iter().all(|&value| value == values[0]) {
        return None;
    }
    // Counts the adjacent pairs that go against the direction which most pairs take.
    let pairs = || values.iter().zip(&values[1..]);
    let breaks = pairs().filter(|(a, b)| a > b).count().min(pairs().filter(|(a, b)| a < b).count());
    let mut periods = (1..)
        .map(|power| 1 << power)
        .take_while(|&period| period <= MAX_PERIOD_LENGTH.min(values.len() / 4));
    let is_sorted_at = |period| {
        values.iter().step_by(period).is_sorted() || values.iter().step_by(period).rev().is_sorted()
    };
    Some(match breaks {
        0 => 0,
        few if few <= 1 + values.len() / 20 => 1,
        _ if periods.any(is_sorted_at) => 2,
        _ => 3,
    })
}

fn values(limits: &[u32]) -> Option<&'static str> {
    let mut limits = limits.to_vec();
    limits.sort_unstable();
    limits.dedup();
    let (&least, &most) = limits.first().zip(limits.last()).filter(|_| limits.len() >= 3)?;
    let divisor = limits.iter().fold(0, |divisor, limit| greatest_divisor(divisor, limit - least));
    let varied = limits.iter().fold(0, |varied, limit| varied | limit ^ least).to_le_bytes();
    Some(if most - least < 4 * limits.len() as u32 {
        "limits close together"
    } else if divisor >= 8 {
        "limits with equal remainders"
    } else if varied.windows(2).any(|pair| pair[0] == 0 && pair[1] != 0) {
        "limits with a shared byte"
    } else if limits[limits.len() / 2] < most >> 8 {
        "limits of every magnitude"
    } else {
        "limits far apart"
    })
}

fn greatest_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}

/// How close the answer is to changing, and how many corners are that close.
fn tightness(instance: &Instance, answer: u32) -> Vec<&'static str> {
    let mut rows = excess_by_row(instance, answer - 1);
    let mut tight = "one toy too many for a minute less";
    if answer == 1 || rows.iter().max() > Some(&1) {
        rows = excess_by_row(instance, answer);
        tight = "no minute to spare";
    }
    if rows.iter().max() < Some(&0) {
        return vec!["time to spare"];
    }
    let runs: Vec<_> = rows.split(|&excess| excess < -1).filter(|run| !run.is_empty()).collect();
    let corners = match runs.iter().map(|run| run.len()).max() {
        Some(8..) => "a long chain of full corners",
        _ if runs.len() > 1 => "several nearly deciding corners",
        _ => "one deciding corner",
    };
    vec![tight, corners]
}

/// A corner's *excess* is its number of toys minus what its robots can carry in `minutes` minutes.
/// For each distinct weight limit from the highest down, and finally for weight 0, this returns the
/// largest excess of any corner that starts at that weight.
fn excess_by_row(instance: &Instance, minutes: u32) -> Vec<i64> {
    let [mut weak, mut small] = [instance.weak.clone(), instance.small.clone()];
    weak.sort_unstable_by(|a, b| b.cmp(a));
    small.sort_unstable();
    let mut toys = instance.toys.clone();
    toys.sort_unstable_by_key(|toy| toy.weight);

    // A segment tree over the size ranks (columns), which stores each node's sum and maximum suffix
    // sum. A toy adds 1 and a small robot subtracts `minutes`. The leaves past the last column are
    // not corners, so they start with a maximum of minus infinity.
    let leaves = (small.len() + 1).next_power_of_two();
    let mut tree = vec![(0, i64::MIN / 2); 2 * leaves];
    let add = |tree: &mut [(i64, i64)], column: usize, toys: i64| {
        let mut node = leaves + column;
        tree[node] = (tree[node].0 + toys, tree[node].0 + toys);
        while node > 1 {
            node /= 2;
            let (left, right) = (tree[2 * node], tree[2 * node + 1]);
            tree[node] = (left.0 + right.0, right.1.max(left.1 + right.0));
        }
    };
    (0..small.len()).for_each(|column| add(&mut tree, column, -i64::from(minutes)));

    let mut rows = Vec::new();
    for reach in 0..=weak.len() {
        let floor = weak.get(reach).copied().unwrap_or(0);
        if reach > 0 && weak[reach - 1] == floor {
            continue;
        }
        // Enable the last column, which no small robot reaches, only once a weak robot is in reach.
        // Before that it would be a corner without any robot.
        if reach > 0 {
            add(&mut tree, small.len(), 0);
        }
        while let Some(toy) = toys.pop_if(|toy| toy.weight >= floor) {
            add(&mut tree, small.partition_point(|&limit| limit <= toy.size), 1);
        }
        rows.push(tree[1].1 - i64::from(minutes) * reach as i64);
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;
    use crate::robots::{Mixed, Point};

    fn features(text: &str) -> Vec<&'static str> {
        Proved::new(&Instance::read(text.as_bytes()).unwrap()).unwrap().features()
    }

    #[test]
    fn each_feature_is_recognised() {
        let ladder = "1 1 2 1 3 1 4 1 5 1 6 1 7 1 8 1";
        for (text, expected) in [
            (format!("8 0 8  2 3 4 5 6 7 8 9  {ladder}"), "a long chain of full corners"),
            (format!("8 0 8  9 8 7 6 5 4 3 2  {ladder}"), "sorted robots"),
            (format!("8 0 8  3 4 5 6 7 8 9 2  {ladder}"), "nearly sorted robots"),
            (format!("8 0 8  2 9 3 8 4 7 5 6  {ladder}"), "robots in a periodic order"),
            (format!("8 1 8  5 2 9 3 4 8 6 7  1  {ladder}"), "few small robots"),
            ("3 0 1  258 513 769  1 1".into(), "limits far apart"),
            ("3 0 1  257 513 769  1 1".into(), "limits with equal remainders"),
            ("3 0 1  65793 131330 196869  1 1".into(), "limits with a shared byte"),
            ("2 0 3  2 9  1 1  1 1  5 1".into(), "one toy too many for a minute less"),
            ("3 0 5  9 9 9  1 1  1 1  1 1  1 1  1 1".into(), "time to spare"),
            ("5 0 5  2 3 4 5 6  5 1  1 1  1 1  1 1  1 1".into(), "several nearly deciding corners"),
            ("4 0 4  1 1 1 2  1 1  1 1  1 1  1 1".into(), "an answer far above the average load"),
            ("1 1 1  5  5  5 5".into(), "the answer -1"),
        ] {
            assert!(features(&text).contains(&expected), "{text}: {:?}", features(&text));
        }
    }

    #[test]
    fn some_corner_is_overfull_exactly_below_the_answer() {
        let mut rng = Rng::new(1, "excess");
        let family = Mixed::up_to(40, 12);
        for _ in 0..2000 {
            let (_, instance) = family.generate(Point::random(&mut rng), &mut rng).unwrap();
            let Some(answer) = crate::solve(&instance) else { continue };
            let most = |minutes| excess_by_row(&instance, minutes).into_iter().max().unwrap();
            assert!(most(answer - 1) > 0 && most(answer) <= 0, "{instance:?}");
        }
    }
}
