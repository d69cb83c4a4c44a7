//! Proofs of answers, and their verifier.
//!
//! The verifier compares raw weights and sizes with raw limits, as the statement does. It sorts
//! nothing and calls nothing of the solver's, so a fault there cannot hide here.

use super::pair::in_pair;
use super::{Instance, Toy};
use crate::error::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Certificate {
    /// No robot can carry the toy with this index.
    Impossible { toy: usize },
    Possible {
        minutes: u32,
        /// For each toy, the robot that carries it. Weak robot i has the number i, and small robot
        /// i has the number A + i. No robot has more than `minutes` toys.
        schedule: Vec<u32>,
        /// The toys at least this heavy and this large cannot all be put away in `minutes - 1`.
        corner: Toy,
    },
}

/// The number of toys in a corner, and the numbers of weak and small robots that reach it.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    pub toys: u64,
    pub weak: u64,
    pub small: u64,
}

impl Census {
    pub fn of(corner: Toy, instance: &Instance) -> Self {
        let inside =
            |toy: &Toy| u32::from((toy.weight >= corner.weight) & (toy.size >= corner.size));
        Self {
            toys: instance.toys.iter().map(inside).sum::<u32>().into(),
            weak: instance.weak.iter().filter(|&&limit| limit > corner.weight).count() as u64,
            small: instance.small.iter().filter(|&&limit| limit > corner.size).count() as u64,
        }
    }
}

impl Certificate {
    /// Checks the proof in linear time, or says what is wrong with it.
    pub fn verify(&self, instance: &Instance) -> Result<(), String> {
        match self {
            Self::Impossible { toy } => {
                let Toy { weight, size } =
                    *instance.toys.get(*toy).ok_or(format!("there is no toy {toy}"))?;
                let carried = instance.weak.iter().any(|&limit| weight < limit)
                    || instance.small.iter().any(|&limit| size < limit);
                if carried { Err(format!("toy {toy} can be carried")) } else { Ok(()) }
            }
            Self::Possible { minutes, schedule, corner } => {
                verify_schedule(instance, schedule, *minutes)?;
                let Census { toys, weak, small } = Census::of(*corner, instance);
                let fewer = u64::from(minutes.saturating_sub(1));
                if toys > fewer * (weak + small) {
                    Ok(())
                } else {
                    Err(format!("the corner can be cleared in {fewer} minutes"))
                }
            }
        }
    }
}

fn verify_schedule(instance: &Instance, schedule: &[u32], minutes: u32) -> Result<(), String> {
    if schedule.len() != instance.toys.len() {
        return Err("the schedule does not have one robot for each toy".into());
    }
    let all = schedule.len();
    let [first, second] = in_pair(all, [0..all / 2, all / 2..all], |toys| {
        loads(instance, &instance.toys[toys.clone()], &schedule[toys])
    });
    match first?.iter().zip(&second?).position(|(one, other)| one.1 + other.1 > minutes) {
        Some(robot) => Err(format!("robot {robot} has too many toys")),
        None => Ok(()),
    }
}

/// Returns each robot's limit and the number of these toys that the schedule gives it. Fails if a
/// toy is given to a robot that cannot carry it.
fn loads(instance: &Instance, toys: &[Toy], schedule: &[u32]) -> Result<Vec<(u32, u32)>, String> {
    let mut robots: Vec<_> =
        instance.weak.iter().chain(&instance.small).map(|&limit| (limit, 0)).collect();
    for (toy, &robot) in toys.iter().zip(schedule) {
        let burden = [toy.weight, toy.size][usize::from(robot as usize >= instance.weak.len())];
        match robots.get_mut(robot as usize) {
            Some((limit, load)) if burden < *limit => *load += 1,
            _ => {
                return Err(format!(
                    "robot {robot} cannot take the toy ({}, {})",
                    toy.weight, toy.size
                ));
            }
        }
    }
    Ok(robots)
}

/// An instance with a certificate that has passed the verifier: the only source of answers.
#[derive(Debug)]
pub struct Proved<'a> {
    instance: &'a Instance,
    certificate: Certificate,
}

impl<'a> Proved<'a> {
    pub fn new(instance: &'a Instance) -> Result<Self, Error> {
        let certificate = super::solve::certify(instance);
        certificate.verify(instance).map_err(|cause| {
            Error::Internal(format!(
                "the solver's answer failed its own proof ({cause}); this is a bug in robojudge"
            ))
        })?;
        Ok(Self { instance, certificate })
    }

    pub(super) fn parts(&self) -> (&Instance, &Certificate) {
        (self.instance, &self.certificate)
    }

    /// The minutes, or -1.
    pub fn answer(&self) -> i32 {
        match self.certificate {
            Certificate::Impossible { .. } => -1,
            Certificate::Possible { minutes, .. } => minutes as i32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An instance with weak limits 2 and 5, small limit 3, and toys (1,9) (4,9) (4,3) (5,2). Its
    /// answer is 2.
    fn instance() -> Instance {
        Instance::read(&b"2 1 4  2 5  3  1 9  4 9  4 3  5 2"[..]).unwrap()
    }

    fn claim(minutes: u32, schedule: &[u32], weight: u32, size: u32) -> Result<(), String> {
        Certificate::Possible { minutes, schedule: schedule.into(), corner: Toy { weight, size } }
            .verify(&instance())
    }

    #[test]
    fn a_right_certificate_passes() {
        assert_eq!(claim(2, &[0, 1, 1, 2], 2, 3), Ok(()));
    }

    #[test]
    fn a_corrupted_schedule_is_rejected() {
        for (why, minutes, schedule) in [
            ("too few minutes", 1, &[0, 1, 1, 2][..]),
            ("no minutes", 0, &[0, 1, 1, 2]),
            ("a robot overloaded", 2, &[1, 1, 1, 2]),
            ("a weight equal to the limit", 2, &[0, 1, 2, 1]),
            ("a size equal to the limit", 2, &[0, 1, 2, 2]),
            ("too heavy", 2, &[0, 0, 1, 2]),
            ("no such robot", 2, &[0, 1, 1, 3]),
            ("a toy left out", 2, &[0, 1, 1]),
            ("a toy too many", 2, &[0, 1, 1, 2, 2]),
        ] {
            assert!(claim(minutes, schedule, 2, 3).is_err(), "{why}");
        }
    }

    #[test]
    fn a_large_schedule_is_checked_across_its_two_halves() {
        let toys = vec![Toy { weight: 1, size: 1 }; 200_000];
        let instance = Instance::new(vec![2, 2], vec![1], toys).unwrap();
        let fair: Vec<u32> = (0..200_000).map(|toy| toy % 2).collect();
        assert_eq!(verify_schedule(&instance, &fair, 100_000), Ok(()));
        for (toy, robot) in [(0, 1), (199_999, 0), (0, 2), (199_999, 2)] {
            let mut schedule = fair.clone();
            schedule[toy] = robot;
            assert!(verify_schedule(&instance, &schedule, 100_000).is_err(), "{toy} {robot}");
        }
    }

    #[test]
    fn a_corner_that_proves_too_little_is_rejected() {
        for (minutes, weight, size) in [(3, 2, 3), (2, 2, 4), (2, 1, 4), (2, 5, 3), (2, 9, 10)] {
            assert!(
                claim(minutes, &[0, 1, 1, 2], weight, size).is_err(),
                "{minutes} {weight} {size}"
            );
        }
    }

    #[test]
    fn only_a_toy_that_nobody_carries_proves_impossibility() {
        let mut instance = instance();
        instance.toys.push(Toy { weight: 5, size: 3 });
        for toy in 0..6 {
            assert_eq!(Certificate::Impossible { toy }.verify(&instance).is_ok(), toy == 4);
        }
    }
}
