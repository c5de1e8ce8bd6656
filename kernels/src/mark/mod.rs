//! Parallel radix marking: does any key repeat?
//!
//! In a round, each thread reads chunks of points and sorts their keys into buckets. Then each
//! bucket has one owner, who sets bits in its own cache-sized slice of the bitmap.

mod layout;
mod memory;
mod spill;

use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use memmap2::MmapMut;
use rayon::prelude::*;

pub use layout::Layout;
use spill::Spill;

use crate::keys::{Reader, Root};

/// Why the keys are not all distinct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The value at this point is zero.
    Root(u64),
    /// This key came twice.
    Repeat(u64),
}

/// What a round did.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// Every point before this one has been read.
    pub next: u64,
    /// A flaw, after which the marker's state means nothing.
    pub flaw: Option<Flaw>,
}

/// A bitmap over a window of the keys. Keys outside the window are ignored.
pub struct Marker {
    layout: Layout,
    window: Range<u64>,
    /// Whether every key that can come lies in the window.
    whole: bool,
    bitmap: MmapMut,
    spills: Vec<Spill>,
}

impl Marker {
    /// A clear marker for `window`, which is no wider than the layout, of keys below `key_bound`.
    pub fn new(layout: Layout, window: Range<u64>, key_bound: u64) -> io::Result<Self> {
        assert!(window.end - window.start <= layout.width);
        Ok(Self {
            layout,
            whole: window == (0..key_bound),
            bitmap: memory::zeroed((window.end - window.start).div_ceil(8) as usize)?,
            window,
            spills: (0..layout.threads).map(|_| Spill::new(&layout)).collect::<io::Result<_>>()?,
        })
    }

    /// The bitmap: bit i % 8 of byte i / 8 is the window's key i.
    pub fn bitmap(&mut self) -> &mut [u8] {
        &mut self.bitmap[..(self.window.end - self.window.start).div_ceil(8) as usize]
    }

    /// How many keys of the window have not come.
    pub fn unmarked(&self) -> u64 {
        let words: &[u64] = bytemuck::cast_slice(&self.bitmap);
        let count = |words: &[u64]| words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
        (self.window.end - self.window.start).saturating_sub(words.par_chunks(1 << 16).map(count).sum())
    }

    /// Marks a non-empty prefix of `points`, with one reader for each thread of the layout.
    ///
    /// `go_on` hears the size of each chunk read, and ends the round early by returning false.
    pub fn round<R: Reader>(
        &mut self,
        readers: &mut [R],
        points: Range<u64>,
        go_on: &(dyn Fn(u64) -> bool + Sync),
    ) -> Round {
        let next = AtomicU64::new(points.start);
        let stop = AtomicBool::new(false);
        let root = OnceLock::new();
        let layout = self.layout;
        let window = &self.window;
        let whole = self.whole;
        self.spills.iter_mut().for_each(Spill::clear);
        self.spills.par_iter_mut().zip(readers).for_each(|(spill, reader)| {
            let mut kept = Vec::new();
            // A chunk is taken only if all of it would fit, so the points done are always a prefix.
            while spill.len() + layout.chunk <= layout.spill_keys && !stop.load(Relaxed) {
                let start = next.fetch_add(layout.chunk, Relaxed);
                if start >= points.end {
                    break;
                }
                let end = points.end.min(start + layout.chunk);
                let read = reader.read(start..end, &mut |_, keys| {
                    spill.push(if whole { keys } else { offsets_within(window, keys, &mut kept) });
                });
                if let Err(Root(point)) = read {
                    root.get_or_init(|| point);
                }
                if read.is_err() || !go_on(end - start) {
                    stop.store(true, Relaxed);
                }
            }
            spill.seal();
        });
        let flaw = root.into_inner().map(Flaw::Root).or_else(|| self.mark_spills().map(Flaw::Repeat));
        Round { next: next.into_inner().min(points.end), flaw }
    }

    /// Sets the bits of every spilled key, and returns one that was already set.
    fn mark_spills(&mut self) -> Option<u64> {
        let shift = self.layout.shift;
        let spills = &self.spills;
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut self.bitmap);
        let slices = words.par_chunks_mut(1 << (shift - 6)).take(self.layout.buckets());
        let repeat = slices.enumerate().find_map_any(|(bucket, slice)| {
            let offset = mark_bucket(slice, shift, spills.iter().flat_map(|spill| spill.runs(bucket)))?;
            Some(((bucket as u64) << shift) + u64::from(offset))
        });
        repeat.map(|offset| self.window.start + offset)
    }
}

/// The keys that lie in `window`, as offsets. No branch depends on a key.
fn offsets_within<'a>(window: &Range<u64>, keys: &[u64], kept: &'a mut Vec<u64>) -> &'a [u64] {
    kept.resize(keys.len(), 0);
    let start = window.start;
    let width = window.end - window.start;
    let mut count = 0;
    for &key in keys {
        kept[count] = key.wrapping_sub(start);
        count += usize::from(key.wrapping_sub(start) < width);
    }
    &kept[..count]
}

fn mark_bucket<'a>(slice: &mut [u64], shift: u32, runs: impl Iterator<Item = &'a [u32]>) -> Option<u32> {
    let mask = u32::MAX >> (32 - shift);
    // In order, the slice loads at the speed of memory; at random, at its latency. These are real
    // loads because a burst of prefetches is mostly dropped.
    std::hint::black_box(slice.iter().step_by(8).fold(0, |any, word| any | word));
    let mut mark = |key: u32| {
        let word = &mut slice[(key & mask) as usize / 64];
        let bit = (1u64 << (key % 64)).to_le();
        std::mem::replace(word, *word | bit) & bit != 0
    };
    let mut runs = runs.peekable();
    while let Some(run) = runs.next() {
        let ahead = runs.peek().copied().unwrap_or_default();
        let (lines, rest) = run.as_chunks::<16>();
        for (i, line) in lines.iter().enumerate() {
            ahead.get(16 * i).into_iter().for_each(memory::prefetch);
            if let Some(key) = line.iter().find(|&&key| mark(key)) {
                return Some(key & mask);
            }
        }
        if let Some(key) = rest.iter().find(|&&key| mark(key)) {
            return Some(key & mask);
        }
    }
    None
}
