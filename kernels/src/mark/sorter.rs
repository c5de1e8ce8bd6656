//! A round: each thread sorts the keys of chunks of points into buckets, and then each bucket has one owner.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::layout::Layout;
use super::spill::Spill;
use crate::reader::{Keys, Reader, Root};

/// Takes some runs of a bucket's offsets into the window, and may end the round.
pub type Owner<'a> = dyn Fn(usize, &[&[u32]]) -> ControlFlow<()> + Sync + 'a;

/// Keys outside the window are ignored.
pub struct Sorter {
    pub layout: Layout,
    pub window: Range<u64>,
    /// Whether every key that can come lies in the window.
    whole: bool,
    spills: Vec<Spill>,
}

impl Sorter {
    /// For `window`, which is no wider than the layout, of keys below `key_bound`.
    pub fn new(layout: Layout, window: Range<u64>, key_bound: u64) -> io::Result<Self> {
        assert!(window.end - window.start <= layout.width);
        let spills = (0..layout.threads).map(|_| Spill::new(&layout)).collect::<io::Result<_>>()?;
        Ok(Self { layout, whole: window == (0..key_bound), window, spills })
    }

    pub fn width(&self) -> u64 {
        self.window.end - self.window.start
    }

    /// Reads a non-empty prefix of `points`, with one reader for each thread. Gives its end, and any root.
    pub fn round<R: Reader>(
        &mut self,
        readers: &mut [R],
        points: Range<u64>,
        go_on: &(dyn Fn(u64) -> bool + Sync),
        is_abandoned: &(dyn Fn() -> bool + Sync),
        owner: &Owner,
    ) -> (u64, Option<Root>) {
        let Self { layout, ref window, whole, ref mut spills } = *self;
        let next = AtomicU64::new(points.start);
        let is_paused = AtomicBool::new(false);
        let has_ended = AtomicBool::new(false);
        let root = OnceLock::new();
        let settle = |bucket: usize, runs: &[&[u32]]| {
            if owner(bucket, runs).is_break() {
                has_ended.store(true, Relaxed);
            }
        };
        spills.iter_mut().for_each(Spill::clear);
        spills.par_iter_mut().zip(readers).for_each(|(spill, reader)| {
            let mut kept = Vec::new();
            let mut drain = |bucket, keys: &[u32]| settle(bucket, &[keys]);
            // A chunk that is taken is read to its end, so the points done are always a prefix.
            while spill.len() + layout.chunk <= layout.spill_keys
                && !is_paused.load(Relaxed)
                && !has_ended.load(Relaxed)
            {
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
                if let Err(found) = read {
                    root.get_or_init(|| found);
                    has_ended.store(true, Relaxed);
                } else if !go_on(end - start) {
                    is_paused.store(true, Relaxed);
                }
            }
        });
        (0..layout.buckets())
            .into_par_iter()
            .filter(|_| !has_ended.load(Relaxed) && !is_abandoned())
            .for_each(|bucket| {
                settle(bucket, &spills.iter().map(|spill| spill.keys(bucket)).collect::<Vec<_>>());
            });
        (next.into_inner().min(points.end), root.into_inner())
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
