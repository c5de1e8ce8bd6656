//! What the bitmap needs of a scan, and the searches that need no bitmap.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use permpoly_kernels::Reader;

use crate::error::Result;
use crate::run::{limits, parallel};
use crate::shape::Collision;

/// Points in a timing sample, and in a task that looks for a key.
const STRETCH: u64 = 1 << 20;

/// Numbered points, of which some or all have a key. The map permutes if there is no root and no key repeats.
pub trait KeySource: Sync {
    fn points(&self) -> u64;
    /// The points that a plain scan would have.
    fn classes(&self) -> u64;
    /// The points that have a key.
    fn keys(&self) -> u64;
    /// Every key is below this.
    fn key_bound(&self) -> u64;
    /// A name for the keys and their order.
    fn digest(&self) -> String;
    /// Its memory with so many readers, beyond what a marker's layout allows for.
    fn bytes(&self, threads: usize) -> u64;
    /// Whether a point has so many terms that work must come in small pieces.
    fn is_dear(&self) -> bool;
    /// A reader whose keys are spot-checked against the exact layer. It need not number them.
    fn reader(&self) -> Box<dyn Reader + '_>;
    /// A reader that numbers keys as `collision` wants them.
    fn finder(&self) -> Box<dyn Reader + '_>;
    /// Fails if any reader gave a wrong key.
    fn audit(&self) -> Result<()>;
    /// From a root that a reader met.
    fn root(&self, root: u64) -> Collision;
    /// From two points with one key.
    fn collision(&self, first: u64, second: u64) -> Result<Collision>;
}

/// Seconds for one thread to evaluate every point once, from a sample.
pub fn evaluation_seconds(source: &dyn KeySource) -> f64 {
    let mut reader = source.reader();
    let started = Instant::now();
    let mut done = 0;
    // A root only ends the sample early; the scan will meet it again.
    while done < STRETCH.min(source.points()) && started.elapsed().as_millis() < 100 {
        let end = source.points().min(done + if source.is_dear() { STRETCH / 64 } else { STRETCH / 8 });
        reader.read(done..end, &mut |_, _| {}).ok();
        done = end;
    }
    started.elapsed().as_secs_f64() * source.points() as f64 / done as f64
}

/// Up to `most` of `points` that have `key`, as the source's finder numbers them.
pub fn find_key(source: &dyn KeySource, key: u64, points: Range<u64>, most: usize) -> Result<Vec<u64>> {
    let found = Mutex::new(Vec::new());
    let next = AtomicU64::new(points.start);
    let found_so_far = || found.lock().unwrap_or_else(PoisonError::into_inner);
    let search = || {
        let mut reader = source.finder();
        loop {
            let start = next.fetch_add(STRETCH, Relaxed);
            if start >= points.end || found_so_far().len() >= most {
                return Ok(());
            }
            limits::progress("witness", start - points.start, points.end - points.start)?;
            let mut sink = |first: u64, keys: &[u64]| {
                if keys.contains(&key) {
                    let mut found = found_so_far();
                    found.extend(
                        (first..).zip(keys).filter(|(_, other)| **other == key).map(|(point, _)| point),
                    );
                    found.truncate(most);
                }
            };
            reader
                .read(start..points.end.min(start + STRETCH), &mut sink)
                .map_err(|_| internal!("a root came and went"))?;
        }
    };
    parallel::map(0..rayon::current_num_threads(), |_| limits::interruptible(search))
        .collect::<Result<()>>()?;
    Ok(found.into_inner().unwrap_or_else(PoisonError::into_inner))
}
