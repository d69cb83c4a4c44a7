//! The peak of what a run's processes hold together.

use std::collections::HashMap;

use super::procfs::{self, Resident};
use super::sys::Pid;

#[derive(Default)]
pub struct Memory {
    /// The sizes of the anonymous shared mappings asked for since none was left, largest first.
    requests: Vec<u64>,
    peak_bytes: u64,
}

impl Memory {
    pub fn peak_bytes(&self) -> u64 {
        self.peak_bytes
    }

    pub fn note_peak(&mut self, bytes: u64) {
        self.peak_bytes = self.peak_bytes.max(bytes);
    }

    /// One of `all` is about to map so much anonymous shared memory.
    pub fn note_request(&mut self, bytes: u64, all: &[Pid]) {
        if self.shared_bytes(all) == 0 {
            self.requests.clear();
        }
        self.requests.insert(self.requests.partition_point(|&other| other > bytes), bytes);
        self.note_peak(bytes);
    }

    /// Such a mapping keeps all its pages, resident or not, while any page of it is mapped. The
    /// kernel does not tell which request made which, so the largest ones are charged.
    fn shared_bytes(&self, all: &[Pid]) -> u64 {
        if self.requests.is_empty() {
            return 0;
        }
        let mut extents: HashMap<u64, u64> = HashMap::new();
        for mapping in all
            .iter()
            .flat_map(|&pid| procfs::nameless_mappings(pid))
            .filter(|mapping| mapping.is_anonymous)
        {
            let extent = extents.entry(mapping.inode).or_default();
            *extent = mapping.extent.max(*extent);
        }
        let requested =
            self.requests.iter().take(extents.len()).copied().fold(0, u64::saturating_add);
        requested.max(extents.into_values().sum())
    }

    /// Measures each of `all`, and the sum of those that are known to have memory of their `own`.
    pub fn measure(&mut self, all: &[Pid], own: impl Fn(Pid) -> bool) {
        let charged = self.shared_bytes(all);
        let held = |parts: &[Resident]| {
            let (total, shared) =
                parts.iter().fold((0, 0), |sum, part| (sum.0 + part.total, sum.1 + part.shared));
            total.max(total.saturating_sub(shared).saturating_add(charged))
        };
        let readings: Vec<_> = all.iter().map(|&pid| (pid, procfs::resident(pid))).collect();
        readings.iter().for_each(|&(_, resident)| self.note_peak(held(&[resident])));
        let (summed, sizes): (Vec<_>, Vec<_>) =
            readings.into_iter().filter(|&(pid, _)| own(pid)).unzip();
        if summed.len() > 1 && held(&sizes) > self.peak_bytes {
            // When a process ends between two readings, its pages are counted for it and again
            // for those it shared them with. Each one's smaller reading of two is free of that.
            let first: Vec<_> = summed.iter().map(|&pid| procfs::proportional(pid)).collect();
            let smaller = |(&pid, first)| {
                std::cmp::min_by_key(first, procfs::proportional(pid), |part: &Resident| part.total)
            };
            self.note_peak(held(&summed.iter().zip(first).map(smaller).collect::<Vec<_>>()));
        }
    }
}
