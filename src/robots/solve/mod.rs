//! The reference solver.
//!
//! With the robots sorted, a toy matters only by its two *ranks*: how many weak and how many
//! small robots cannot carry it. The *corner* (i, j) holds the toys with ranks at least i and j,
//! and (A - i) + (B - j) robots reach it. By Hall's theorem the answer is the largest
//! ceil(toys / robots) of any corner.
//!
//! So every corner is a lower bound. A round (`round`) tries to meet the best bound so far, in
//! linear time, and yields either a schedule or a corner with a higher bound. This is Newton's
//! method on the ratio: it takes a logarithmic number of rounds at worst, and mostly one or two.

mod fleet;
mod round;

use super::pair::in_pair;
use super::{Certificate, Instance, Proved, Toy};
use fleet::Fleet;
use round::{Corner, Queue};

/// The fewest minutes in which the robots put all toys away, or `None` if they cannot.
///
/// # Panics
///
/// Every answer is checked against a proof; a failure of that check, a bug, is a panic rather
/// than a wrong answer.
pub fn solve(instance: &Instance) -> Option<u32> {
    Proved::new(instance).unwrap_or_else(|bug| panic!("{bug}")).answer().try_into().ok()
}

/// Solves the instance. The result is yet to be verified.
pub(super) fn certify(instance: &Instance) -> Certificate {
    let toys = &instance.toys;
    let [weak, small] = in_pair(toys.len(), [true, false], |is_weak| match is_weak {
        true => Axis::new(&instance.weak, toys.iter().map(|toy| toy.weight)),
        false => Axis::new(&instance.small, toys.iter().map(|toy| toy.size)),
    });
    let (weak_count, small_count) = (weak.fleet.len(), small.fleet.len());
    let (queue, mut schedule) = Queue::new(&weak, &small);
    if queue.has_stuck_toy() {
        let is_stuck = |ranks: (&u16, &u16)| ranks == (&(weak_count as u16), &(small_count as u16));
        let toy = weak.ranks.iter().zip(&small.ranks).take_while(|&ranks| !is_stuck(ranks)).count();
        return Certificate::Impossible { toy };
    }

    // Start from the fullest corner that restricts only weight or only size. Prefix sums give the
    // numbers of toys in these corners, and one of them often decides the answer.
    let of_weak = weak.tails().map(|(rank, toys)| Corner {
        ranks: (rank, 0),
        toys,
        robots: (weak_count - rank + small_count).into(),
    });
    let of_small = small.tails().map(|(rank, toys)| Corner {
        ranks: (0, rank),
        toys,
        robots: (small_count - rank + weak_count).into(),
    });
    let mut corner = of_weak.chain(of_small).fold(Corner::of_minutes(0), Corner::fuller);
    let mut robots = vec![0; toys.len()];
    while let Some(tighter) = queue.round(corner.minutes(), &mut robots) {
        corner = tighter;
    }

    // So far `schedule` holds each toy's position in the queue. Replace that with the robot that
    // got the toy, numbered as in the input.
    let in_file: Vec<u32> =
        weak.fleet.indices().chain(small.fleet.indices().map(|index| index + weak_count)).collect();
    in_pair(toys.len(), schedule.split_at_mut(toys.len() / 2).into(), |half: &mut [u32]| {
        half.iter_mut().for_each(|entry| *entry = robots[*entry as usize]);
        half.iter_mut().for_each(|entry| *entry = in_file[*entry as usize]);
    });
    let (weight, size) =
        (weak.fleet.least_of_rank(corner.ranks.0), small.fleet.least_of_rank(corner.ranks.1));
    Certificate::Possible { minutes: corner.minutes(), schedule, corner: Toy { weight, size } }
}

/// One kind of robot, and the toys' ranks in the dimension (weight or size) that limits this kind.
struct Axis {
    fleet: Fleet,
    /// Each toy's rank, which is at most 50,000.
    ranks: Vec<u16>,
    /// `below[r]` is the number of toys with a rank less than r, so the last entry counts all toys.
    below: Vec<u32>,
}

impl Axis {
    fn new(limits: &[u32], values: impl Iterator<Item = u32>) -> Self {
        let fleet = Fleet::new(limits);
        let ranks = fleet.ranks(values);
        let mut below = vec![0; limits.len() + 2];
        for &rank in &ranks {
            below[usize::from(rank) + 1] += 1;
        }
        for rank in 1..below.len() {
            below[rank] += below[rank - 1];
        }
        Self { fleet, ranks, below }
    }

    /// Each rank, with the number of toys that have it or a higher one.
    fn tails(&self) -> impl Iterator<Item = (u32, u64)> {
        (0..=self.fleet.len())
            .map(|rank| (rank, self.ranks.len() as u64 - u64::from(self.below[rank as usize])))
    }
}

#[cfg(test)]
mod tests;
