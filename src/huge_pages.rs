//! The binary's allocator: the system's, but large blocks ask for huge pages.
//!
//! A maximal test lives in a few arrays of some megabytes, which are touched once and then read
//! in random order. With 4 KiB pages, faults and TLB misses take a quarter of the solver's time.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;

pub struct HugePages;

/// Whole, aligned huge pages for a block that nearly fills one at least.
fn widened(layout: Layout) -> Option<Layout> {
    if layout.size() < HUGE_PAGE / 4 * 3 {
        return None;
    }
    Some(layout.align_to(HUGE_PAGE).ok()?.pad_to_align())
}

// SAFETY: every block comes from `System` and goes back to it with the same layout, which is at
// least as large and as aligned as the one asked for.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let wide = widened(layout);
        // SAFETY: the size is not zero, as the caller promises; the advice changes no content.
        unsafe {
            let block = System.alloc(wide.unwrap_or(layout));
            if let Some(wide) = wide.filter(|_| !block.is_null()) {
                libc::madvise(block.cast(), wide.size(), libc::MADV_HUGEPAGE);
            }
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `alloc` got this block with the same widened layout.
        unsafe { System.dealloc(block, widened(layout).unwrap_or(layout)) }
    }
}
