//! An allocator that counts its bytes, so that a program can keep to a limit and fail with a message.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// A thread adds to the shared count only in steps of this many bytes, so threads do not contend.
const STEP: isize = 1 << 16;

static ALLOCATED: AtomicIsize = AtomicIsize::new(0);
static LIMIT: OnceLock<isize> = OnceLock::new();

thread_local! {
    static UNCOUNTED: Cell<isize> = const { Cell::new(0) };
    /// Present while a failure is handled: whether the limit has refused.
    static HANDLED: Cell<Option<bool>> = const { Cell::new(None) };
}

/// The system's allocator, with a count.
pub struct Meter {
    /// Ends the process, without allocating. It is told whether the limit refused, and not the system.
    pub on_refusal: fn(bool) -> !,
}

/// Starts to count, and to refuse what passes so many bytes. Only the first call counts.
pub fn limit(bytes: u64) {
    LIMIT.get_or_init(|| bytes.try_into().unwrap_or(isize::MAX));
}

/// The bytes in use. It is 0 unless a [`Meter`] is the allocator, and has a limit.
pub fn allocated() -> u64 {
    ALLOCATED.load(Relaxed).max(0) as u64
}

/// Runs `work`, which handles a failure to allocate itself. Also says whether the limit refused it.
pub fn fallibly<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let outer = HANDLED.replace(Some(false));
    (work(), HANDLED.replace(outer) == Some(true))
}

/// What the system takes for a block, with its header.
fn charge(size: usize) -> isize {
    (size as isize).saturating_add(8).max(32)
}

/// Adds to the count, and says whether that is still within the limit.
#[inline]
fn count(bytes: isize) -> bool {
    let Some(&limit) = LIMIT.get() else { return true };
    let uncounted = UNCOUNTED.take().wrapping_add(bytes);
    if uncounted.unsigned_abs() < STEP as usize {
        UNCOUNTED.set(uncounted);
        return true;
    }
    ALLOCATED.fetch_add(uncounted, Relaxed).saturating_add(uncounted) <= limit || bytes <= 0
}

impl Meter {
    #[inline]
    fn counted(&self, bytes: isize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let is_allowed = count(bytes);
        let block = if is_allowed { allocate() } else { std::ptr::null_mut() };
        if block.is_null() {
            count(-bytes);
            if HANDLED.replace(Some(!is_allowed)).is_none() {
                (self.on_refusal)(!is_allowed);
            }
        }
        block
    }
}

// SAFETY: each method passes its arguments to the system's allocator, and returns that result or null,
// which is how an allocator reports a failure. `on_refusal` ends the process, so nothing unwinds.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.counted(charge(layout.size()), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.counted(charge(layout.size()), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and the block came from the system.
        self.counted(charge(size) - charge(layout.size()), || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-charge(layout.size()));
        // SAFETY: the caller keeps the same contract, and the block came from the system.
        unsafe { System.dealloc(block, layout) }
    }
}
