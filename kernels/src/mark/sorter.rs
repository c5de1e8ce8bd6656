//! A round: each thread sorts the keys of chunks of points into buckets, and then each bucket has one owner.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::layout::Layout;
use super::spill::Spill;
use super::spilled::Spilled;
use crate::reader::{Reader, Root};

/// Takes some runs of a bucket's offsets into the window, and may end the round.
pub type Owner<'a> = dyn Fn(usize, &[Spilled]) -> ControlFlow<()> + Sync + 'a;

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

    /// Reads a prefix of `points`, with one reader for each thread. Gives its end, and any root.
    ///
    /// The prefix is empty only if the round is abandoned.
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
        let settle = |bucket: usize, runs: &[Spilled]| {
            if owner(bucket, runs).is_break() {
                has_ended.store(true, Relaxed);
            }
        };
        assert!(readers.len() >= spills.len(), "a spill with no reader would keep its old keys");
        spills.par_iter_mut().zip(readers).for_each(|(spill, reader)| {
            let drain = &mut |bucket, keys: Spilled| settle(bucket, &[keys]);
            let mut intake = spill.intake((!whole).then_some(window), drain);
            // A chunk that is taken is read to its end, so the points done are always a prefix.
            while intake.len() + layout.chunk <= layout.spill_keys
                && !is_paused.load(Relaxed)
                && !has_ended.load(Relaxed)
                && intake.claim_pages(layout.chunk, is_abandoned)
            {
                let start = next.fetch_add(layout.chunk, Relaxed);
                if start >= points.end {
                    break;
                }
                let end = points.end.min(start + layout.chunk);
                if let Err(found) = reader.read_into(start..end, &mut intake) {
                    root.get_or_init(|| found);
                    has_ended.store(true, Relaxed);
                } else if !go_on(end - start) {
                    is_paused.store(true, Relaxed);
                }
            }
            intake.finish();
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
