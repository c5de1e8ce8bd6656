//! How a marker divides its memory.

use crate::tuning::*;

/// The sizes of a marker's parts.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// Keys that the bitmap covers.
    pub(super) width: u64,
    /// A key's bucket is its offset in the window, shifted right by this.
    pub(super) shift: u32,
    pub(super) threads: usize,
    /// Keys that one thread can spill in a round.
    pub(super) spill_keys: u64,
    /// Points that a thread takes at once; at most `spill_keys`.
    pub(super) chunk: u64,
}

impl Layout {
    /// The layout for a window of `width` keys when memory is no object.
    pub fn roomy(width: u64, threads: usize) -> Self {
        let round = (width / BITS_PER_ROUND_KEY).max(MIN_ROUND_KEYS.min(width + MIN_CHUNK_POINTS));
        Self::new(width, threads, round / threads as u64)
    }

    /// A layout with every size given, so that tests can put boundaries where they like.
    pub fn exact(width: u64, shift: u32, threads: usize, spill_keys: u64, chunk: u64) -> Self {
        assert!((6..=32).contains(&shift) && (1..=spill_keys).contains(&chunk));
        Self { width, shift, threads, spill_keys, chunk }
    }

    fn new(width: u64, threads: usize, spill_keys: u64) -> Self {
        let buckets = (width >> SLICE_BITS).clamp(MIN_BUCKETS, MAX_BUCKETS);
        let shift = (width / buckets).max(1).next_power_of_two().ilog2().clamp(9, 32);
        let chunk = (1 << (spill_keys / 4).max(1).ilog2()).clamp(MIN_CHUNK_POINTS, CHUNK_POINTS);
        Self::exact(width, shift, threads, spill_keys.max(chunk), chunk)
    }

    /// The layout that covers `keys` keys in the fewest passes within `memory` bytes, if any does.
    ///
    /// A pass costs a whole evaluation, so the spill shrinks before one is added.
    pub fn within(keys: u64, threads: usize, memory: u64) -> Option<Self> {
        let fitting = |passes: u64| {
            let roomy = Self::roomy(keys.div_ceil(passes), threads);
            let spills = (0..8).map(|halvings| roomy.spill_keys >> halvings);
            let spills =
                spills.take_while(|spill| spill * threads as u64 >= roomy.width / MAX_BITS_PER_ROUND_KEY);
            spills.map(|spill| Self::new(roomy.width, threads, spill)).find(|layout| layout.bytes() <= memory)
        };
        let least = (keys / 8).div_ceil(memory.max(1)).max(1);
        let more = std::iter::successors(Some(least), |&passes| Some(passes + 1 + passes / 16));
        more.take_while(|&passes| passes <= 4 * least + 4).find_map(fitting)
    }

    /// Keys that one pass covers.
    pub fn width(&self) -> u64 {
        self.width
    }

    /// Threads that share a round.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The memory that marking and evaluation use together.
    pub fn bytes(&self) -> u64 {
        let spill =
            self.pages() as u64 * (4 * PAGE_KEYS as u64 + 8) + (4 * STAGED_KEYS * self.buckets()) as u64;
        self.width
            .div_ceil(8)
            .saturating_add(spill.saturating_add(EVALUATOR_BYTES).saturating_mul(self.threads as u64))
    }

    pub(super) fn buckets(&self) -> usize {
        self.width.div_ceil(1 << self.shift) as usize
    }

    /// Each bucket may leave one page part-filled.
    pub(super) fn pages(&self) -> usize {
        (self.spill_keys as usize).div_ceil(PAGE_KEYS) + self.buckets()
    }
}
