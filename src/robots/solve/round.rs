//! One attempt to put all toys away in a given number of minutes.
//!
//! Toys come largest first. Each goes to the weakest weak robot that can carry it and has time,
//! and only otherwise to the strongest small robot that has time. A toy left to the small robots
//! has found every weak robot from its rank upwards full, and those robots hold only toys that
//! no weaker one could take: together they form a corner. If the small robots run out, that
//! corner is overfull.

/// A corner, with the toys in it and the robots that reach it.
#[derive(Clone, Copy)]
pub struct Corner {
    pub ranks: (u32, u32),
    pub toys: u64,
    pub robots: u64,
}

impl Corner {
    pub fn minutes(self) -> u32 {
        self.toys.div_ceil(self.robots) as u32
    }
}

/// The toys in order of their size rank.
pub struct Queue {
    weak: u32,
    small: u32,
    weight_ranks: Vec<u16>,
    /// Where the toys of each size rank start, and at last the number of toys.
    starts: Vec<u32>,
}

impl Queue {
    /// A counting sort. Each of `ranks` has the weight rank in its low half, the size rank above.
    pub fn new(ranks: &[u32], weak: u32, small: u32) -> Self {
        let mut starts = vec![0; small as usize + 2];
        for both in ranks {
            starts[(both >> 16) as usize + 1] += 1;
        }
        for rank in 1..starts.len() {
            starts[rank] += starts[rank - 1];
        }
        let mut weight_ranks = vec![0; ranks.len()];
        let mut next = starts.clone();
        for &both in ranks {
            weight_ranks[take_place(&mut next, both)] = both as u16;
        }
        Self { weak, small, weight_ranks, starts }
    }

    /// Replaces each toy's ranks by what `at` gives for its place in the queue.
    pub fn restore_order(self, ranks: &mut [u32], at: impl Fn(usize) -> u32) {
        let mut next = self.starts;
        for both in ranks {
            *both = at(take_place(&mut next, *both));
        }
    }

    /// Returns the fullest overfull corner met. If there is none, `robots` holds a schedule by
    /// place in the queue, with the sorted weak robots numbered before the sorted small ones.
    pub fn round(&self, minutes: u32, robots: &mut [u32]) -> Option<Corner> {
        let mut weak = WeakRobots::new(self.weak, minutes);
        let (mut small_robot, mut small_time, mut left_over) = (self.weak + self.small, 0, 0);
        let mut worst = Corner { ranks: (0, 0), toys: minutes.into(), robots: 1 };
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
            if corner.toys * worst.robots > worst.toys * corner.robots {
                worst = corner;
            }
        }
        (worst.minutes() > minutes).then_some(worst)
    }
}

#[inline(always)]
fn take_place(next: &mut [u32], both: u32) -> usize {
    let place = &mut next[(both >> 16) as usize];
    *place += 1;
    *place as usize - 1
}

/// The weak robots' remaining time, with a two-level bit set of those that have any.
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

    /// Gives a minute of the weakest robot from `rank` upwards that has one.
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

    /// There is such a robot, at the latest the one before `full_from`.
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
