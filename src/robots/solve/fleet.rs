//! The robots of one kind, sorted, with a table that ranks a toy in constant expected time.

/// How many limits are compared without a branch before a binary search takes over.
const GLANCE: usize = 4;

pub struct Fleet {
    /// The limits in ascending order, followed by `GLANCE` copies of `u32::MAX` as padding.
    limits: Vec<u32>,
    /// For each sorted limit, the index that its robot has in the input.
    indices: Vec<u16>,
    /// The span of the limits is cut into buckets of `1 << shift` values, starting at `base`.
    base: u32,
    shift: u32,
    /// The rank of each bucket's first value. The last two buckets are sentinels: no limit is above
    /// their first values.
    buckets: Vec<u16>,
}

impl Fleet {
    pub fn new(limits: &[u32]) -> Self {
        let mut sorted: Vec<u64> =
            limits.iter().zip(0..).map(|(&limit, index)| u64::from(limit) << 16 | index).collect();
        sorted.sort_unstable();
        let indices = sorted.iter().map(|&entry| entry as u16).collect();
        let mut limits: Vec<u32> = sorted.iter().map(|&entry| (entry >> 16) as u32).collect();

        let base = limits.first().map_or(0, |least| least - 1);
        let span = limits.last().map_or(0, |most| most - base);
        let shift = (span / (2 * limits.len() as u32 + 1) + 1).next_power_of_two().ilog2();
        let mut buckets = vec![0; (span >> shift) as usize + 3];
        for limit in &limits {
            buckets[(limit - base).div_ceil(1 << shift) as usize] += 1;
        }
        for bucket in 1..buckets.len() {
            buckets[bucket] += buckets[bucket - 1];
        }
        limits.extend([u32::MAX; GLANCE]);
        Self { limits, indices, base, shift, buckets }
    }

    pub fn len(&self) -> u32 {
        self.indices.len() as u32
    }

    /// The robots' indices in the input, from the weakest robot to the strongest.
    pub fn indices(&self) -> impl Iterator<Item = u32> {
        self.indices.iter().map(|&index| index.into())
    }

    /// For each value, how many of these robots cannot carry it.
    pub fn ranks(&self, values: impl Iterator<Item = u32>) -> Vec<u16> {
        let (limits, buckets, base, shift) =
            (&self.limits[..], &self.buckets[..], self.base, self.shift);
        let last = buckets.len() - 2;
        let rank = move |value: u32| {
            let bucket = ((value.saturating_sub(base) >> shift) as usize).min(last);
            let first = usize::from(buckets[bucket]);
            let next = &limits[first..first + GLANCE];
            if next[GLANCE - 1] <= value {
                let crowd = &limits[first..buckets[bucket + 1].into()];
                return (first + crowd.partition_point(|&limit| limit <= value)) as u16;
            }
            let passed = |index: usize| usize::from(next[index] <= value);
            (first + passed(0) + passed(1) + passed(2)) as u16
        };
        values.map(rank).collect()
    }

    /// The smallest value whose rank is at least `rank`.
    pub fn least_of_rank(&self, rank: u32) -> u32 {
        rank.checked_sub(1).map_or(1, |last| self.limits[last as usize])
    }
}
