//! Parallel radix marking: does any key repeat?
//!
//! In a round, each thread reads chunks of points and sorts their keys into buckets. Then each
//! bucket has one owner, who sets bits in its own cache-sized slice of the bitmap.

mod layout;
mod slice;
mod spill;

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use memmap2::MmapMut;
use rayon::prelude::*;

pub use layout::Layout;
use slice::Slice;
use spill::Spill;

use crate::memory;
use crate::reader::{Keys, Reader, Root};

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
    /// Whole slices.
    bitmap: MmapMut,
    /// The bits that are set in each slice, where that is known.
    counts: Vec<Option<u64>>,
    spills: Vec<Spill>,
}

impl Marker {
    /// A clear marker for `window`, which is no wider than the layout, of keys below `key_bound`.
    pub fn new(layout: Layout, window: Range<u64>, key_bound: u64) -> io::Result<Self> {
        assert!(window.end - window.start <= layout.width);
        Ok(Self {
            layout,
            whole: window == (0..key_bound),
            bitmap: memory::zeroed(layout.bitmap_bytes() as usize)?,
            counts: vec![Some(0); layout.buckets()],
            window,
            spills: (0..layout.threads).map(|_| Spill::new(&layout)).collect::<io::Result<_>>()?,
        })
    }

    /// The bitmap: bit i % 8 of byte i / 8 is the window's key i.
    pub fn bitmap(&mut self) -> &mut [u8] {
        self.counts.fill(None);
        &mut self.bitmap[..(self.window.end - self.window.start).div_ceil(8) as usize]
    }

    /// How many keys of the window have not come.
    pub fn unmarked(&self) -> u64 {
        let words: &[u64] = bytemuck::cast_slice(&self.bitmap);
        (self.window.end - self.window.start).saturating_sub(words.par_chunks(1 << 16).map(slice::ones).sum())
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
        self.round_unless(readers, points, go_on, &|| false)
    }

    /// The same, but keys are left unmarked once `is_abandoned` holds. Then only a flaw means anything.
    pub fn round_unless<R: Reader>(
        &mut self,
        readers: &mut [R],
        points: Range<u64>,
        go_on: &(dyn Fn(u64) -> bool + Sync),
        is_abandoned: &(dyn Fn() -> bool + Sync),
    ) -> Round {
        let next = AtomicU64::new(points.start);
        let stop = AtomicBool::new(false);
        let root = OnceLock::new();
        let repeat = OnceLock::new();
        let layout = self.layout;
        let window = &self.window;
        let whole = self.whole;
        let words = bytemuck::cast_slice_mut(&mut self.bitmap).chunks_mut(1 << (layout.shift - 5));
        let slices: Vec<_> =
            words.zip(&mut self.counts).map(|(words, count)| Mutex::new(Slice::new(words, count))).collect();
        let mark = |bucket: usize, runs: &[&[u32]]| {
            if let Some(offset) = slices[bucket].lock().unwrap_or_else(PoisonError::into_inner).mark(runs) {
                repeat.get_or_init(|| window.start + ((bucket as u64) << layout.shift) + u64::from(offset));
                stop.store(true, Relaxed);
            }
        };
        self.spills.iter_mut().for_each(Spill::clear);
        self.spills.par_iter_mut().zip(readers).for_each(|(spill, reader)| {
            let mut kept = Vec::new();
            let mut drain = |bucket, keys: &[u32]| mark(bucket, &[keys]);
            // A chunk that is taken is read to its end, so the points done are always a prefix.
            while spill.len() + layout.chunk <= layout.spill_keys && !stop.load(Relaxed) {
                let start = next.fetch_add(layout.chunk, Relaxed);
                if start >= points.end {
                    break;
                }
                let end = points.end.min(start + layout.chunk);
                let read = reader.pour(start..end, &mut |_, keys| match keys {
                    Keys::Narrow(keys) if whole => spill.push(keys, &mut drain),
                    Keys::Wide(keys) if whole => spill.push(keys, &mut drain),
                    Keys::Narrow(keys) => spill.push(offsets_within(window, keys, &mut kept), &mut drain),
                    Keys::Wide(keys) => spill.push(offsets_within(window, keys, &mut kept), &mut drain),
                });
                if let Err(Root(point)) = read {
                    root.get_or_init(|| point);
                }
                if read.is_err() || !go_on(end - start) {
                    stop.store(true, Relaxed);
                }
            }
        });
        let is_flawed = || root.get().is_some() || repeat.get().is_some();
        (0..slices.len()).into_par_iter().filter(|_| !is_flawed() && !is_abandoned()).for_each(|bucket| {
            mark(bucket, &self.spills.iter().map(|spill| spill.keys(bucket)).collect::<Vec<_>>());
        });
        let flaw = root.into_inner().map(Flaw::Root).or(repeat.into_inner().map(Flaw::Repeat));
        Round { next: next.into_inner().min(points.end), flaw }
    }
}

/// The keys that lie in `window`, as offsets. No branch depends on a key.
fn offsets_within<'a>(
    window: &Range<u64>,
    keys: &[impl Copy + Into<u64>],
    kept: &'a mut Vec<u64>,
) -> &'a [u64] {
    kept.resize(keys.len(), 0);
    let start = window.start;
    let width = window.end - window.start;
    let mut count = 0;
    for key in keys.iter().map(|&key| key.into()) {
        kept[count] = key.wrapping_sub(start);
        count += usize::from(key.wrapping_sub(start) < width);
    }
    &kept[..count]
}
