//! How often each key comes.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};

use memmap2::MmapMut;
use rayon::prelude::*;

use super::layout::Layout;
use super::sorter::Sorter;
use super::spilled::Spilled;
use crate::lanes::QuickShifts;
use crate::memory::{self, LINE_BYTES};
use crate::reader::Reader;

/// Counts below this are tallied in vectors, a block of bytes at a time.
const COMMON_COUNTS: u8 = 12;
const BLOCK_BYTES: usize = 4096;

/// A byte for each key of a window. Keys outside it are ignored.
pub struct Counter {
    sorter: Sorter,
    /// The counts modulo 256, in whole slices.
    bytes: MmapMut,
    /// For each bucket, what the bytes leave out.
    carries: Vec<HashMap<usize, u64>>,
}

impl Counter {
    /// For `window`, which is no wider than a layout from [`Layout::for_counts`], of keys below `key_bound`.
    pub fn new(layout: Layout, window: Range<u64>, key_bound: u64) -> io::Result<Self> {
        let sorter = Sorter::new(layout, window, key_bound)?;
        let bytes = memory::zeroed(8 * layout.bitmap_bytes() as usize)?;
        Ok(Self { sorter, bytes, carries: vec![HashMap::new(); layout.buckets()] })
    }

    /// Counts a non-empty prefix of `points` and gives its end, or `None` if a reader met a root.
    ///
    /// `go_on` hears the size of each chunk read. Once it returns false, neither the counts nor the end mean anything.
    pub fn round<R: Reader>(
        &mut self,
        readers: &mut [R],
        points: Range<u64>,
        go_on: &(dyn Fn(u64) -> bool + Sync),
    ) -> Option<u64> {
        let slices = self.bytes.chunks_mut(1 << self.sorter.layout.shift);
        let slices: Vec<_> = slices.zip(&mut self.carries).map(Mutex::new).collect();
        let count = |bucket: usize, runs: &[Spilled]| {
            let (bytes, carries) = &mut *slices[bucket].lock().unwrap_or_else(PoisonError::into_inner);
            add(bytes, carries, runs);
            ControlFlow::Continue(())
        };
        let (next, root) = self.sorter.round(readers, points, go_on, &|| !go_on(0), &count);
        root.is_none().then_some(next)
    }

    /// How often `key` came, if it lies in the window.
    pub fn count(&self, key: u64) -> Option<u64> {
        let offset = self.sorter.window.contains(&key).then(|| (key - self.sorter.window.start) as usize)?;
        let shift = self.sorter.layout.shift;
        let carry = self.carries[offset >> shift].get(&(offset % (1 << shift)));
        Some(u64::from(self.bytes[offset]) + carry.copied().unwrap_or(0))
    }

    /// For each positive count, the number of keys that have it.
    pub fn histogram(&self) -> BTreeMap<u64, u64> {
        let tallies = self.bytes.par_chunks(BLOCK_BYTES << 8).map(tally);
        let low = tallies.reduce(|| [0; 256], |a, b| std::array::from_fn(|i| a[i] + b[i]));
        let mut histogram: BTreeMap<u64, u64> = (0..).zip(low).collect();
        for (bytes, carries) in self.bytes.chunks(1 << self.sorter.layout.shift).zip(&self.carries) {
            for (&offset, carry) in carries {
                *histogram.entry(bytes[offset].into()).or_default() -= 1;
                *histogram.entry(u64::from(bytes[offset]) + carry).or_default() += 1;
            }
        }
        histogram.retain(|&count, &mut keys| count > 0 && keys > 0);
        histogram
    }
}

/// `bytes` has a power of two of them.
fn add(bytes: &mut [u8], carries: &mut HashMap<usize, u64>, runs: &[Spilled]) {
    #[cold]
    fn carry(carries: &mut HashMap<usize, u64>, offset: usize) {
        *carries.entry(offset).or_default() += 256;
    }
    let mask = bytes.len() - 1;
    let bytes = &mut bytes[..=mask];
    let mut next_slice = bytes.as_ptr_range().end;
    let mut count = |key: u32| {
        let offset = key as usize & mask;
        bytes[offset] = bytes[offset].wrapping_add(1);
        if bytes[offset] == 0 {
            carry(carries, offset);
        }
    };
    for run in runs {
        run.visit(&mut next_slice, &mut count);
    }
}

/// How many bytes have each value.
fn tally(bytes: &[u8]) -> [u64; 256] {
    let mut tally = [0; 256];
    enable!(QuickShifts, || {
        for block in bytes.chunks(BLOCK_BYTES) {
            let greatest = block.iter().copied().fold(0, u8::max);
            if greatest >= COMMON_COUNTS {
                block.iter().for_each(|&byte| tally[usize::from(byte)] += 1);
                continue;
            }
            for value in 0..=greatest {
                let mut lanes = [0u8; LINE_BYTES];
                for line in block.as_chunks::<LINE_BYTES>().0 {
                    lanes.iter_mut().zip(line).for_each(|(lane, &byte)| *lane += u8::from(byte == value));
                }
                tally[usize::from(value)] += lanes.iter().map(|&lane| u64::from(lane)).sum::<u64>();
            }
        }
    });
    tally
}
