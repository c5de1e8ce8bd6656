//! How often the keys of some points come.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytesize::ByteSize;
use permpoly_kernels::{Counter, Layout, Reader};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::{Error, Result};
use crate::run::{Limits, limits, memory, parallel};
use crate::scan::Values;
use crate::study::job::afford;

const STAGE: &str = "counting";

/// The most bytes that a hash table takes for a key, just after it has grown.
const HASHED_BYTES: u64 = 64;

#[derive(Default)]
pub struct Tally {
    /// For each count, how many keys have it. That of the roots is left out.
    pub histogram: BTreeMap<u64, u64>,
    pub roots: u64,
}

/// Keys that leave few gaps below their bound.
pub struct DenseKeys<F> {
    pub points: u64,
    pub bound: u64,
    pub root: u64,
    pub reader: F,
    /// The nanoseconds that a pass takes, and whether its points are so dear that work must come in small pieces.
    pub pass: f64,
    pub is_dear: bool,
}

impl Tally {
    pub fn add(&mut self, count: u64, keys: u64) {
        *self.histogram.entry(count).or_default() += keys;
    }

    /// With a byte for each key, in as many passes as the memory requires.
    pub fn of_dense<R: Reader>(keys: &DenseKeys<impl Fn() -> R>) -> Result<Self> {
        let threads = rayon::current_num_threads().min((keys.points >> 15).max(1) as usize);
        let memory = memory::available(keys.bound);
        let least =
            (16..63).map(|bits| 1 << bits).find(|&bytes| Layout::for_counts(keys.bound, 1, bytes).is_some());
        let layout =
            [threads, 1].into_iter().find_map(|threads| Layout::for_counts(keys.bound, threads, memory));
        let layout = layout
            .map(|layout| if keys.is_dear { layout.with_short_chunks() } else { layout })
            .ok_or_else(|| memory::shortage(least.unwrap_or(0)))?;
        let passes = keys.bound.div_ceil(layout.width());
        afford(passes as f64 * keys.pass)?;
        let mut readers: Vec<R> = (0..layout.threads()).map(|_| (keys.reader)()).collect();
        let done = AtomicU64::new(0);
        let total = passes.saturating_mul(keys.points);
        let go_on = |limits: &Limits, chunk: u64| {
            limits.progress(STAGE, done.fetch_add(chunk, Relaxed) + chunk, total);
            limits.check().is_ok()
        };
        let mut tally = Self::default();
        for start in (0..keys.bound).step_by(layout.width() as usize) {
            let window = start..keys.bound.min(start + layout.width());
            let mut counter = Counter::new(layout, window, keys.bound)
                .map_err(|error| Error::io(format_args!("allocate {}", ByteSize(layout.width())), &error))?;
            let mut next = 0;
            while next < keys.points {
                let round = parallel::on_kernels(|limits| {
                    counter.round(&mut readers, next..keys.points, &|chunk| go_on(limits, chunk))
                });
                next = round.ok_or_else(|| internal!("a root had no key"))?;
                limits::check()?;
            }
            tally.roots += counter.count(keys.root).unwrap_or(0);
            parallel::on_kernels(|_| counter.histogram())
                .into_iter()
                .for_each(|(count, keys)| tally.add(count, keys));
        }
        tally.histogram.entry(tally.roots).and_modify(|keys| *keys -= 1);
        Ok(tally)
    }

    /// For keys that are codes anywhere in the field, with 0 for a root. Each pass takes a share of them.
    pub fn of_sparse(values: &Values, points: u64, pass: f64) -> Result<Self> {
        let passes =
            points.saturating_mul(HASHED_BYTES).div_ceil(memory::available(points.saturating_mul(16)).max(1));
        afford(passes as f64 * pass)?;
        let mut tally = Self::default();
        for share in 0..passes {
            let mut counts = FxHashMap::<u64, u64>::default();
            let keys = |piece| {
                let mut keys = Vec::new();
                let is_shared = |key: &&u64| (FxBuildHasher.hash_one(*key) >> 16) % passes == share;
                values.read(piece, &mut |_, run| keys.extend(run.iter().filter(is_shared)));
                keys
            };
            values.in_pieces(points, STAGE, keys, |keys: Vec<u64>| {
                memory::grow(|| counts.try_reserve(keys.len()))?;
                keys.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
                Ok(false)
            })?;
            tally.roots += counts.remove(&0).unwrap_or(0);
            counts.into_values().for_each(|count| tally.add(count, 1));
        }
        Ok(tally)
    }
}
