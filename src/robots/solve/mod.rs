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
    let (weak, small) = (Fleet::new(&instance.weak), Fleet::new(&instance.small));
    // A rank is at most 50,000, so both fit one word, which later holds the toy's robot.
    let mut ranks: Vec<u32> = instance
        .toys
        .iter()
        .map(|toy| weak.rank(toy.weight) | small.rank(toy.size) << 16)
        .collect();
    if let Some(toy) = ranks.iter().position(|&both| both == weak.len() | small.len() << 16) {
        return Certificate::Impossible { toy };
    }

    let queue = Queue::new(&ranks, weak.len(), small.len());
    let mut corner = Corner {
        ranks: (0, 0),
        toys: ranks.len() as u64,
        robots: (weak.len() + small.len()).into(),
    };
    let mut robots = vec![0; ranks.len()];
    while let Some(tighter) = queue.round(corner.minutes(), &mut robots) {
        corner = tighter;
    }

    let in_file: Vec<u32> =
        weak.indices().chain(small.indices().map(|index| index + weak.len())).collect();
    queue.restore_order(&mut ranks, |place| in_file[robots[place] as usize]);
    Certificate::Possible {
        minutes: corner.minutes(),
        schedule: ranks,
        corner: Toy {
            weight: weak.least_of_rank(corner.ranks.0),
            size: small.least_of_rank(corner.ranks.1),
        },
    }
}

#[cfg(test)]
mod tests;
