//! Looks for equal keys among a few times sqrt(q) points, by sorting them.
//!
//! Each segment gives one run of consecutive points and one with a long stride. One run alone
//! would miss maps such as x^3, whose collisions lie far apart.

use std::sync::OnceLock;
use std::sync::{Mutex, PoisonError};

use num_integer::Integer;
use permpoly_kernels::{Root, Run};

use crate::error::Result;
use crate::run::{limits, memory, parallel};
use crate::scan::{KeySource, Scan};
use crate::shape::Collision;

/// A key and its point.
type Keyed = (u64, u64);
pub const ENTRY_BYTES: u64 = size_of::<Keyed>() as u64;

/// Sample sizes, in units of sqrt(points). A random map escapes the last with probability e^-18.
const STAGES: [f64; 3] = [1.5, 3.0, 6.0];

/// The most points in one stage, which keeps a hopeless probe to seconds.
const MAX_POINTS: f64 = (1u64 << 30) as f64;

/// The fewest and the most entries, however much memory there is.
const MIN_ENTRIES: u64 = 1 << 10;
const MAX_ENTRIES: u64 = 1 << 27;

/// Points that cost as much as the seeds of a run.
const SEED_POINTS: f64 = (1 << 15) as f64;

/// Points that one task evaluates.
const TASK_POINTS: u64 = 1 << 18;

/// 2^64 over the golden ratio: its multiples spread as evenly as any.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A segment, and some of its points.
type Stretch = (u64, Run);

/// The points evaluated, and a collision if they show one. It uses at most `memory` bytes.
pub fn sample(scan: &Scan, memory: u64) -> Result<(u64, Option<Collision>)> {
    let segments = scan.evaluator.segments();
    let len = scan.segment_len();
    let root = (scan.points() as f64).sqrt();
    let capacity = granted((memory / ENTRY_BYTES).min(MAX_ENTRIES).min((2.0 * STAGES[2] * root) as u64));
    let golden = ((u128::from(len) * u128::from(GOLDEN)) >> 64) as u64;
    let stride = (golden..).find(|stride| stride.gcd(&len) == 1).unwrap_or(1);
    let is_mostly_seeds = scan.is_dear() && root / (segments as f64) < SEED_POINTS;
    let first_stage = if is_mostly_seeds { STAGES.len() - 1 } else { 0 };
    let mut spent = 0;
    for factor in &STAGES[first_stage..] {
        // Keeping one key in F needs sqrt(F) times the points, and so 1/sqrt(F) of the memory.
        let wanted = factor * root;
        let points = (wanted * (1.1 * wanted / capacity as f64).max(1.0)).min(MAX_POINTS);
        let kept = (capacity as f64 / 1.1 / points).min(1.0);
        let each = (points as u64).div_ceil(2 * segments).min(len);
        let runs = [Run { first: 0, stride: 1, len: each }, Run { first: len / 3, stride, len: each }];
        let stretches = (0..segments).flat_map(|segment| runs.map(|run| (segment, run)));
        spent = 2 * each * segments;
        let found = search(scan, stretches, (kept * u64::MAX as f64) as u64, capacity.min(spent))?;
        if found.is_some() || points >= MAX_POINTS {
            return Ok((spent, found));
        }
    }
    Ok((spent, None))
}

/// About so many entries, or as many as the system will give.
fn granted(entries: u64) -> u64 {
    let mut counts = std::iter::successors(Some(entries), |count| Some(count / 2))
        .take_while(|&count| count > MIN_ENTRIES);
    counts.find(|&count| memory::vector::<Keyed>(count).is_ok()).unwrap_or(MIN_ENTRIES)
}

/// Sorts the key of every point, so that finding no collision is a proof.
pub fn exhaust(scan: &Scan) -> Result<Option<Collision>> {
    let whole = Run { first: 0, stride: 1, len: scan.segment_len() };
    search(scan, (0..scan.evaluator.segments()).map(|segment| (segment, whole)), u64::MAX, scan.points())
}

/// Keeps the keys whose hash is at most `threshold`, up to `capacity` of them.
fn search(
    scan: &Scan,
    stretches: impl Iterator<Item = Stretch>,
    threshold: u64,
    capacity: u64,
) -> Result<Option<Collision>> {
    let period = scan.segment_len();
    let place = |run: &Run, i: u64| {
        ((u128::from(run.first) + u128::from(i) * u128::from(run.stride)) % u128::from(period)) as u64
    };
    let split = |(segment, run): Stretch| {
        let part = move |i| Run { first: place(&run, i), len: TASK_POINTS.min(run.len - i), ..run };
        (0..run.len).step_by(TASK_POINTS as usize).map(move |i| (segment, part(i)))
    };
    let entries = Mutex::new(memory::vector::<Keyed>(capacity)?);
    let root = OnceLock::new();
    let gather = |(segment, run): Stretch| {
        limits::check()?;
        let point = |i| segment * period + place(&run, i);
        let mut batch = Vec::new();
        let mut sink = |start, keys: &[u64]| {
            batch.clear();
            let kept = keys.iter().zip(start..).filter(|(key, _)| key.wrapping_mul(GOLDEN) <= threshold);
            batch.extend(kept.map(|(&key, i)| (key, point(i))));
            let mut entries = entries.lock().unwrap_or_else(PoisonError::into_inner);
            let room = capacity as usize - entries.len();
            entries.extend_from_slice(&batch[..batch.len().min(room)]);
        };
        if root.get().is_none()
            && let Err(Root(i)) = scan.evaluator.read_run(segment, run, &mut sink)
        {
            root.set(point(i)).ok();
        }
        Ok(())
    };
    parallel::map(stretches.flat_map(split), gather).collect::<Result<()>>()?;
    if let Some(&point) = root.get() {
        return Ok(Some(scan.root(point)));
    }
    let mut entries = entries.into_inner().unwrap_or_else(PoisonError::into_inner);
    if threshold == u64::MAX && entries.len() as u64 != capacity {
        return Err(internal!("keys were lost"));
    }
    parallel::sort(&mut entries)?;
    if entries.last().is_some_and(|&(key, point)| !scan.has_key(point, key)) {
        return Err(internal!("a kernel disagrees with exact arithmetic"));
    }
    // Two runs may visit one point, which is no collision.
    let pair = entries.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
    pair.map(|pair| scan.collision(pair[0].1, pair[1].1)).transpose()
}
