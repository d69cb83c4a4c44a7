//! Tracks the peak of the total memory that a run's processes use.

use std::collections::HashMap;

use super::procfs::{self, Resident};
use super::sys::Pid;

#[derive(Default)]
pub struct Memory {
    /// The sizes of the anonymous shared mappings that the run has requested, largest first. The
    /// list is cleared when a request arrives and none of the earlier mappings exists any more.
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

    /// Records that one of the processes in `all` is about to map `bytes` of anonymous shared
    /// memory.
    pub fn note_request(&mut self, bytes: u64, all: &[Pid]) {
        if self.shared_bytes(all) == 0 {
            self.requests.clear();
        }
        self.requests.insert(self.requests.partition_point(|&other| other > bytes), bytes);
        self.note_peak(bytes);
    }

    /// Returns how much anonymous shared memory to charge to the run. Such a mapping keeps all its
    /// pages, resident or not, while any page of it is mapped. The kernel does not say which
    /// request created which mapping, so if n mappings exist, the n largest requests are charged.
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

    /// Updates the peak with the memory of each process in `all`, and with the sum over those for
    /// which `own` is true, meaning that they do not run in their parent's address space.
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
            // If a process ends while the others are being read, its shared pages are counted once
            // for it and again for the processes that shared them. Reading every process twice and
            // keeping its smaller figure avoids this double count.
            let first: Vec<_> = summed.iter().map(|&pid| procfs::proportional(pid)).collect();
            let smaller = |(&pid, first)| {
                std::cmp::min_by_key(first, procfs::proportional(pid), |part: &Resident| part.total)
            };
            self.note_peak(held(&summed.iter().zip(first).map(smaller).collect::<Vec<_>>()));
        }
    }
}
