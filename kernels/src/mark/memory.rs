//! Large zeroed buffers, and the cache hints that marking relies on.

use std::io;

use memmap2::MmapMut;

use crate::tuning::STAGED_KEYS;

/// Keys on their way to one bucket.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Staged(pub [u32; STAGED_KEYS]);

/// Zeroed memory, on huge pages where the system grants them.
pub fn zeroed(bytes: usize) -> io::Result<MmapMut> {
    let map = MmapMut::map_anon(bytes.next_multiple_of(size_of::<Staged>()))?;
    // Only a hint: without huge pages the scan is slower, not wrong.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

/// Copies without reading the target into the cache. Call `fence` before the copy is read.
#[inline(always)]
pub fn stream(target: &mut Staged, source: &Staged) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m128i, _mm_stream_si128};
        let targets: &mut [__m128i] = bytemuck::cast_slice_mut(std::slice::from_mut(target));
        for (target, &part) in targets.iter_mut().zip(bytemuck::cast_slice(std::slice::from_ref(source))) {
            // SAFETY: SSE2 is part of x86-64, `target` is a valid aligned reference, and the spill
            // calls `fence` on this thread before anything else touches that memory.
            unsafe { _mm_stream_si128(target, part) };
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        *target = *source;
    }
}

/// Orders this thread's streamed copies before whatever follows.
pub fn fence() {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a fence touches no memory.
    unsafe {
        std::arch::x86_64::_mm_sfence();
    }
}

/// Starts to load the cache line of `place`.
#[inline(always)]
pub fn prefetch<T>(place: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(place).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = place;
}
