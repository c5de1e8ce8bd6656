//! Parallel radix marking: does any key repeat?
//!
//! In a round, the `sorter` puts keys into buckets. Each bucket's owner then sets bits in its own
//! cache-sized `slice` of the bitmap. A `counter` has bytes in their place.

mod counter;
mod layout;
mod regions;
mod slice;
mod sorter;
mod spill;
mod spilled;

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, OnceLock, PoisonError};

pub use counter::Counter;
pub use layout::Layout;
use memmap2::MmapMut;
use rayon::prelude::*;
use slice::Slice;
use sorter::Sorter;
use spilled::Spilled;

use crate::memory;
use crate::reader::{Reader, Root};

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
    sorter: Sorter,
    /// Whole slices.
    bitmap: MmapMut,
    /// The bits that are set in each slice, where that is known.
    counts: Vec<Option<u64>>,
}

impl Marker {
    /// A clear marker for `window`, which is no wider than the layout, of keys below `key_bound`.
    pub fn new(layout: Layout, window: Range<u64>, key_bound: u64) -> io::Result<Self> {
        let sorter = Sorter::new(layout, window, key_bound)?;
        let bitmap = memory::zeroed(layout.bitmap_bytes() as usize)?;
        Ok(Self { sorter, bitmap, counts: vec![Some(0); layout.buckets()] })
    }

    /// The bitmap: bit i % 8 of byte i / 8 is the window's key i.
    pub fn bitmap(&mut self) -> &mut [u8] {
        self.counts.fill(None);
        &mut self.bitmap[..self.sorter.width().div_ceil(8) as usize]
    }

    /// How many keys of the window have not come.
    pub fn unmarked(&self) -> u64 {
        let words: &[u64] = bytemuck::cast_slice(&self.bitmap);
        self.sorter.width().saturating_sub(words.par_chunks(1 << 16).map(slice::ones).sum())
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
        let repeat = OnceLock::new();
        let shift = self.sorter.layout.shift;
        let start = self.sorter.window.start;
        let words = bytemuck::cast_slice_mut(&mut self.bitmap).chunks_mut(1 << (shift - 5));
        let slices: Vec<_> =
            words.zip(&mut self.counts).map(|(words, count)| Mutex::new(Slice::new(words, count))).collect();
        let mark = |bucket: usize, runs: &[Spilled]| {
            let Some(offset) = slices[bucket].lock().unwrap_or_else(PoisonError::into_inner).mark(runs)
            else {
                return ControlFlow::Continue(());
            };
            repeat.get_or_init(|| start + ((bucket as u64) << shift) + u64::from(offset));
            ControlFlow::Break(())
        };
        let (next, root) = self.sorter.round(readers, points, go_on, is_abandoned, &mark);
        let flaw = root.map(|Root(point)| Flaw::Root(point)).or(repeat.into_inner().map(Flaw::Repeat));
        Round { next, flaw }
    }
}
