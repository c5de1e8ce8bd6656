//! How a marker divides its memory.

use crate::memory::LINE_BYTES;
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
        let usual = width / BITS_PER_ROUND_KEY;
        let least = usual.max(MIN_ROUND_KEYS.min(width + MIN_CHUNK_POINTS));
        let round = (2 * usual).min(MAX_DOUBLED_ROUND_KEYS).max(least);
        Self::new(width, threads, round / threads as u64)
    }

    /// A layout with every size given, so that tests can put boundaries where they like.
    pub fn exact(width: u64, shift: u32, threads: usize, spill_keys: u64, chunk: u64) -> Self {
        assert!((6..=32).contains(&shift) && (1..=spill_keys).contains(&chunk));
        Self { width, shift, threads, spill_keys, chunk }
    }

    fn new(width: u64, threads: usize, spill_keys: u64) -> Self {
        Self::sliced(width, SLICE_BITS, threads, spill_keys)
    }

    /// With buckets of about 2^`slice_bits` keys.
    fn sliced(width: u64, slice_bits: u32, threads: usize, spill_keys: u64) -> Self {
        let most = if width >> slice_bits < MIN_CROWDED_SLICES { MAX_BUCKETS } else { 2 * MAX_BUCKETS };
        let buckets = width.div_ceil(1 << slice_bits).clamp(MIN_BUCKETS, most);
        // A width just past a power of two gets one more bucket, and not half as many.
        let shift = (width / buckets * 15 / 16).max(1).next_power_of_two().ilog2().clamp(9, 32);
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

    /// The same for a counter, which has a byte for each key.
    pub fn for_counts(keys: u64, threads: usize, memory: u64) -> Option<Self> {
        let fitting = |passes: u64| {
            let width = keys.div_ceil(passes);
            let round = (width / BYTES_PER_COUNTED_KEY).max(MIN_ROUND_KEYS.min(width / 2));
            let layout = Self::sliced(width, SLICE_BITS - 3, threads, round / threads as u64);
            (layout.bytes().saturating_add(layout.bitmap_bytes().saturating_mul(7)) <= memory)
                .then_some(layout)
        };
        let least = keys.div_ceil(memory.max(1)).max(1);
        let more = std::iter::successors(Some(least), |&passes| Some(passes + 1 + passes / 16));
        more.take_while(|&passes| passes <= 8 * least + 8).find_map(fitting)
    }

    /// For points so dear that a usual chunk would be long in ending.
    #[must_use]
    pub fn with_short_chunks(self) -> Self {
        Self { chunk: self.chunk.min(MIN_CHUNK_POINTS), ..self }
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
        let spill = (self.buckets() as u64).saturating_mul(self.region_bytes() as u64 + 8);
        let spill = spill.saturating_add(8 * self.waiting() as u64);
        self.bitmap_bytes()
            .saturating_add(spill.saturating_add(EVALUATOR_BYTES).saturating_mul(self.threads as u64))
    }

    pub(super) fn bitmap_bytes(&self) -> u64 {
        (self.buckets() as u64) << (self.shift - 3)
    }

    pub(super) fn buckets(&self) -> usize {
        self.width.div_ceil(1 << self.shift) as usize
    }

    /// The keys of one thread that may wait to be scattered.
    pub(super) fn waiting(&self) -> usize {
        (self.spill_keys / 32).min(WAITING_KEYS) as usize
    }

    /// A bucket's part of a round, if the keys are even.
    fn share(&self) -> u64 {
        let buckets = (self.width as f64 / (1u64 << self.shift) as f64).max(1.0);
        (self.spill_keys as f64 / buckets).ceil() as u64
    }

    /// The least room that every bucket is given when the cursors are checked, and so the fewest keys
    /// between two checks.
    pub(super) fn margin(&self) -> usize {
        (self.share() as usize / 8 + 1).min(KEYS_PER_CURSOR_CHECK * self.buckets())
    }

    /// The bytes that a bucket keeps of each key.
    pub(super) fn key_bytes(&self) -> usize {
        if self.shift <= 24 { 3 } else { 4 }
    }

    /// A bucket's memory, with a spare byte. An odd number of lines keeps the cursors in different cache sets.
    pub(super) fn region_bytes(&self) -> usize {
        let keys = (self.share() + 4 * self.share().isqrt()) as usize + self.margin();
        LINE_BYTES * ((keys * self.key_bytes() + 1).div_ceil(LINE_BYTES) | 1)
    }
}
