//! The keys of one bucket, as they lie in a spill.

use crate::memory::{self, LINE_BYTES};
use crate::tuning::SPILL_AHEAD_BYTES;

/// Keys that are read for each line of the next slice that is prefetched.
const KEYS_A_LINE: usize = 16;

/// The low three or four bytes of some keys, end to end. Three save a quarter of the traffic with memory.
#[derive(Clone, Copy)]
pub struct Spilled<'a> {
    /// With one byte more, so that every key is the start of a word.
    bytes: &'a [u8],
    key_bytes: usize,
}

impl<'a> Spilled<'a> {
    pub fn new(bytes: &'a [u8], key_bytes: usize) -> Self {
        Self { bytes, key_bytes }
    }

    /// How many keys there are.
    pub fn count(self) -> usize {
        (self.bytes.len() - 1) / self.key_bytes
    }

    /// Gives each key in the low bytes of a word. The caller must ignore the byte above a key of three.
    ///
    /// The memory from `upcoming` on loads meanwhile, in order, which is at the speed of memory.
    #[inline(always)]
    pub fn visit(self, upcoming: &mut *const u8, each: impl FnMut(u32)) {
        match self.key_bytes {
            3 => self.visit_of::<3>(upcoming, each),
            _ => self.visit_of::<4>(upcoming, each),
        }
    }

    #[inline(always)]
    fn visit_of<const SIZE: usize>(self, upcoming: &mut *const u8, mut each: impl FnMut(u32)) {
        let mut rest = self.bytes;
        while rest.len() > KEYS_A_LINE * SIZE {
            memory::prefetch_near(rest.as_ptr().wrapping_add(SPILL_AHEAD_BYTES));
            memory::prefetch_far(*upcoming);
            *upcoming = upcoming.wrapping_add(LINE_BYTES);
            for i in 0..KEYS_A_LINE {
                each(u32::from_le_bytes(*rest[i * SIZE..].first_chunk().expect("a spare byte follows")));
            }
            rest = &rest[KEYS_A_LINE * SIZE..];
        }
        while let Some(&word) = rest.first_chunk() {
            each(u32::from_le_bytes(word));
            rest = &rest[SIZE..];
        }
    }
}
