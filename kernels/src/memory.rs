//! Large zeroed buffers, and cache hints.

use std::io;

use memmap2::MmapMut;

use crate::fields::Line;

/// Bytes in a cache line.
pub const LINE_BYTES: usize = size_of::<Line>();

/// Zeroed memory in whole words, on huge pages where the system grants them.
pub fn zeroed(bytes: usize) -> io::Result<MmapMut> {
    let map = MmapMut::map_anon(bytes.next_multiple_of(size_of::<u64>()))?;
    // Only a hint: without huge pages the scan is slower, not wrong.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

/// The same number, of which the compiler then knows nothing. It cannot vectorise a loop over such
/// numbers, or keep a register for each sum of one and a constant.
#[inline(always)]
pub fn opaque(number: usize) -> usize {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    let number = {
        let mut number = number;
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {0} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags))
        };
        number
    };
    number
}

macro_rules! prefetch {
    ($(#[$doc:meta])* $name:ident, $hint:ident, $operation:literal) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<T>(place: *const T) {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever its address.
            unsafe {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::$hint }>(place.cast());
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: a prefetch is part of every aarch64, and never faults, whatever its address.
            unsafe {
                std::arch::asm!(concat!("prfm ", $operation, ", [{0}]"), in(reg) place, options(nostack, readonly, preserves_flags));
            }
            let _ = place;
        }
    };
}

prefetch!(
    /// Starts to load the line of `place` into the first cache.
    prefetch_near, _MM_HINT_T0, "pldl1keep"
);

prefetch!(
    /// Starts to load the line of `place` into the second cache.
    prefetch_far, _MM_HINT_T1, "pldl2keep"
);
