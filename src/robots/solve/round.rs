//! One attempt to put all toys away in a given number of minutes.
//!
//! Toys come largest first. Each goes to the weakest weak robot that can carry it and has time,
//! and only otherwise to the strongest small robot that has time. A toy left to the small robots
//! has found every weak robot from its rank upwards full, and those robots hold only toys that
//! no weaker one could take: together they form a corner. If the small robots run out, that
//! corner is overfull.

use super::Axis;

/// A corner, with the number of toys in it and the number of robots that can carry any of them.
#[derive(Clone, Copy)]
pub struct Corner {
    pub ranks: (u32, u32),
    pub toys: u64,
    pub robots: u64,
}

impl Corner {
    /// A placeholder corner that takes exactly `minutes` minutes, to compare real corners against.
    pub fn of_minutes(minutes: u32) -> Self {
        Self { ranks: (0, 0), toys: minutes.into(), robots: 1 }
    }

    pub fn minutes(self) -> u32 {
        self.toys.div_ceil(self.robots) as u32
    }

    /// Returns the corner with more toys per robot, or `self` on a tie.
    pub fn fuller(self, other: Self) -> Self {
        if other.toys * self.robots > self.toys * other.robots { other } else { self }
    }
}

/// The toys in order of their size rank.
pub struct Queue<'a> {
    weak: u32,
    small: u32,
    weight_ranks: Vec<u16>,
    /// The index at which the toys of each size rank start. The last entry is the number of toys.
    starts: &'a [u32],
}

impl<'a> Queue<'a> {
    /// Sorts the toys by size rank with a counting sort. Also returns each toy's position in the
    /// queue.
    pub fn new(weak: &Axis, small: &'a Axis) -> (Self, Vec<u32>) {
        let mut weight_ranks = vec![0; weak.ranks.len()];
        let mut next = small.below.clone();
        let place = |(&weight_rank, &size_rank): (&u16, &u16)| {
            let place = next[usize::from(size_rank)];
            next[usize::from(size_rank)] += 1;
            weight_ranks[place as usize] = weight_rank;
            place
        };
        let places = weak.ranks.iter().zip(&small.ranks).map(place).collect();
        (
            Self {
                weak: weak.fleet.len(),
                small: small.fleet.len(),
                weight_ranks,
                starts: &small.below,
            },
            places,
        )
    }

    /// Whether there is a toy that no robot can carry.
    pub fn has_stuck_toy(&self) -> bool {
        self.weight_ranks[self.starts[self.small as usize] as usize..].contains(&(self.weak as u16))
    }

    /// Tries to put all toys away in `minutes` minutes. On failure, returns the fullest overfull
    /// corner that it met. On success, returns `None`, and `robots[i]` is the robot for the toy at
    /// queue position i, with the sorted weak robots numbered before the sorted small ones.
    pub fn round(&self, minutes: u32, robots: &mut [u32]) -> Option<Corner> {
        let mut weak = WeakRobots::new(self.weak, minutes);
        let (mut small_robot, mut small_time, mut left_over) = (self.weak + self.small, 0, 0);
        let mut worst = Corner::of_minutes(minutes);
        for size_rank in (0..=self.small).rev() {
            let places = self.starts[size_rank as usize] as usize
                ..self.starts[size_rank as usize + 1] as usize;
            for (&rank, robot) in self.weight_ranks[places.clone()].iter().zip(&mut robots[places])
            {
                *robot = weak.take(rank.into()).unwrap_or_else(|| {
                    if small_time == 0 {
                        (small_robot, small_time) = (small_robot.saturating_sub(1), minutes);
                    }
                    small_time -= 1;
                    left_over += 1;
                    small_robot
                });
            }
            let full = u64::from(self.weak - weak.full_from);
            let corner = Corner {
                ranks: (weak.full_from, size_rank),
                toys: full * u64::from(minutes) + left_over,
                robots: full + u64::from(self.small - size_rank),
            };
            worst = worst.fuller(corner);
        }
        (worst.minutes() > minutes).then_some(worst)
    }
}

/// The weak robots' remaining minutes, with a two-level bitset of the robots that have time left.
struct WeakRobots {
    time: Vec<u32>,
    free: Vec<u64>,
    /// One bit for each word of `free` that is not zero.
    summary: Vec<u64>,
    /// This robot and all stronger ones are full, and the one before it is not.
    full_from: u32,
}

impl WeakRobots {
    fn new(count: u32, minutes: u32) -> Self {
        let words = count as usize / 64 + 1;
        Self {
            time: vec![minutes; count as usize],
            free: vec![!0; words],
            summary: vec![!0; words / 64 + 1],
            full_from: count,
        }
    }

    /// Uses up one minute of the weakest robot with index at least `rank` that has time left, and
    /// returns that robot.
    #[inline(always)]
    fn take(&mut self, rank: u32) -> Option<u32> {
        if rank >= self.full_from {
            return None;
        }
        let robot = match self.free[rank as usize / 64] >> (rank % 64) {
            0 => self.first_free_from_word(rank as usize / 64 + 1),
            bits => (rank + bits.trailing_zeros()) as usize,
        };
        self.time[robot] -= 1;
        if self.time[robot] == 0 {
            self.retire(robot);
        }
        Some(robot as u32)
    }

    /// Finds the first robot with time left, searching the bitset from the word with index `word`.
    /// The caller guarantees that there is one: at the latest, the robot before `full_from`.
    fn first_free_from_word(&self, mut word: usize) -> usize {
        while self.summary[word / 64] >> (word % 64) == 0 {
            word = (word / 64 + 1) * 64;
        }
        word += (self.summary[word / 64] >> (word % 64)).trailing_zeros() as usize;
        word * 64 + self.free[word].trailing_zeros() as usize
    }

    fn retire(&mut self, robot: usize) {
        let word = robot / 64;
        self.free[word] &= !(1 << (robot % 64));
        if self.free[word] == 0 {
            self.summary[word / 64] &= !(1 << (word % 64));
        }
        while self.full_from > 0 && self.time[self.full_from as usize - 1] == 0 {
            self.full_from -= 1;
        }
    }
}
