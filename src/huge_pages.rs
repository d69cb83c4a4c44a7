//! The binary's allocator: the system's, but large blocks are mapped as huge pages.
//!
//! A maximal test lives in a few arrays of some megabytes, which are touched once and then read
//! in random order. With 4 KiB pages, faults and TLB misses take a quarter of the solver's time.
//! Mapping them directly also returns them to the system as soon as they are freed.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;

pub struct HugePages;

/// Whole huge pages, for a block that nearly fills one at least and that any mapping aligns.
fn mapped_size(layout: Layout) -> Option<usize> {
    (layout.size() >= HUGE_PAGE / 4 * 3 && layout.align() <= 4096)
        .then(|| layout.size().next_multiple_of(HUGE_PAGE))
}

/// Zeroed memory, or null.
fn map(size: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping overlaps nothing, and the advice changes no content.
    unsafe {
        match libc::mmap(null_mut(), size, access, kind, -1, 0) {
            libc::MAP_FAILED => null_mut(),
            block => {
                libc::madvise(block, size, libc::MADV_HUGEPAGE);
                block.cast()
            }
        }
    }
}

// SAFETY: the layout alone decides where a block comes from, so it goes back to the same place.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones that `System` needs.
        mapped_size(layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        mapped_size(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block was made above for the same layout, and is no longer in use.
        unsafe {
            match mapped_size(layout) {
                Some(size) => drop(libc::munmap(block.cast(), size)),
                None => System.dealloc(block, layout),
            }
        }
    }
}
