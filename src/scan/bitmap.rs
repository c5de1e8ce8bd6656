//! The exact scan: passes over windows of the keys, with checkpoints.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use bytesize::ByteSize;
use permpoly_kernels::{Flaw, Layout, Marker, Reader};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use crate::algebra::Residue;
use crate::cost;
use crate::error::{Error, Setting};
use crate::run::monitor::{Halt, Monitor, YEAR, span};
use crate::shape::Collision;
use crate::store::checkpoint::{Checkpoint, Payload};

/// Scans this long are timed and announced before they start.
const ANNOUNCED_POINTS: u64 = 1 << 33;

/// Points in a timing sample, and in a task that looks for a key.
const STRETCH: u64 = 1 << 20;

/// The keys before `window` are distinct. The payload is the bitmap of the points before `point`.
#[derive(Serialize, Deserialize)]
struct Position {
    window: Range<u64>,
    point: u64,
}

pub struct Passes<'a> {
    pub plan: &'a Plan<'a>,
    pub monitor: &'a Monitor<'a>,
    /// The keys that this scan is responsible for.
    pub keys: Range<u64>,
    pub checkpoint: Option<Checkpoint>,
}

/// Seconds for one thread to evaluate every point once, from a sample.
pub fn evaluation_seconds(plan: &Plan) -> f64 {
    let mut reader = plan.reader();
    let started = Instant::now();
    let mut done = 0;
    // A root only ends the sample early; the scan will meet it again.
    while done < STRETCH.min(plan.points()) && started.elapsed().as_millis() < 100 {
        let end = plan.points().min(done + STRETCH / 8);
        reader.read(done..end, &mut |_, _| {}).ok();
        done = end;
    }
    started.elapsed().as_secs_f64() * plan.points() as f64 / done as f64
}

/// The layout with the most threads that fits.
fn layout(keys: u64, points: u64, memory: u64) -> Result<Layout, Halt> {
    let most = rayon::current_num_threads().min((points >> 15).max(1) as usize);
    let counts = std::iter::successors(Some(most), |&threads| (threads > 1).then_some(threads / 2));
    counts.filter_map(|threads| Layout::within(keys, threads, memory)).next().ok_or_else(|| {
        let roomy = ByteSize(Layout::roomy(keys, most).bytes());
        Halt::Undecided(format!(
            "{} is too small for a scan: give it at least 8 MiB, or {roomy} for a single pass",
            Setting::Memory
        ))
    })
}

impl Passes<'_> {
    pub fn run(mut self, memory: u64) -> Result<Option<Collision>, Halt> {
        let points = self.plan.points();
        let layout = layout((self.keys.end - self.keys.start).max(1), points, memory)?;
        let (mut state, mut payload) = self.resume(&layout)?;
        self.announce(&layout, &state, memory)?;
        let mut missing = 0;
        while state.window.start < self.keys.end {
            if payload.is_none() {
                state.window.end = self.keys.end.min(state.window.start + layout.width());
            }
            let mut marker = Marker::new(layout, state.window.clone(), self.plan.key_bound())
                .map_err(|error| Error::io(format_args!("allocate {}", ByteSize(layout.bytes())), &error))?;
            if let Some(payload) = payload.take() {
                payload.read(marker.bitmap())?;
            }
            let flaw = self.pass(&layout, &mut marker, &mut state)?;
            missing += if flaw.is_none() { marker.unmarked() } else { 0 };
            drop(marker);
            match flaw {
                Some(Flaw::Root(point)) => return Ok(Some(self.plan.root(point))),
                Some(Flaw::Repeat(key)) => {
                    return pair(self.plan, &find_key(self.plan, key, 0..state.point, 2, self.monitor)?)
                        .map(Some);
                }
                None => state = Position { window: state.window.end..state.window.end, point: 0 },
            }
        }
        // Distinct keys fill their range, so a yes is confirmed a second way.
        let bound = self.plan.key_bound();
        if self.keys == (0..bound) && missing > bound - points {
            return Err(Error::internal("no key repeated, yet some never came").into());
        }
        if let Some(checkpoint) = &mut self.checkpoint {
            checkpoint.save(&state, &[])?;
        }
        Ok(None)
    }

    fn resume(&mut self, layout: &Layout) -> Result<(Position, Option<Payload>), Halt> {
        let fresh = |start| (Position { window: start..start, point: 0 }, None);
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(fresh(self.keys.start)) };
        let Some((state, payload)) = checkpoint.load::<Position>()? else {
            // Saving now reports an unusable path before any work is at stake.
            checkpoint.save(&fresh(self.keys.start).0, &[])?;
            return Ok(fresh(self.keys.start));
        };
        let Range { start, end } = state.window;
        if ![self.keys.start, start, end, self.keys.end].is_sorted() || state.point > self.plan.points() {
            return Err(checkpoint.damaged().into());
        }
        if end - start > layout.width() {
            self.monitor
                .note("the checkpoint's bitmap does not fit the memory limit, so its pass starts again");
            return Ok(fresh(start));
        }
        self.monitor.note("resuming from the checkpoint");
        Ok(if state.point == 0 { fresh(start) } else { (state, Some(payload)) })
    }

    fn announce(&self, layout: &Layout, state: &Position, memory: u64) -> Result<(), Halt> {
        let keys = self.keys.end - state.window.start;
        let points = self.plan.points();
        let passes = keys.div_ceil(layout.width());
        if passes == 0 || (passes == 1 && points < ANNOUNCED_POINTS) {
            return Ok(());
        }
        let evaluation = evaluation_seconds(self.plan) / layout.threads() as f64;
        let marking = if layout.width() >= 1 << 35 { cost::MARK_FAR } else { cost::MARK_NEAR };
        let evaluations = passes as f64 - state.point as f64 / points as f64;
        let seconds = evaluations * evaluation + keys as f64 * marking / 1e9 / layout.threads() as f64;
        let plan = format!(
            "{passes} pass{} in {} and about {}",
            if passes == 1 { "" } else { "es" },
            ByteSize(layout.bytes().min(memory)),
            span(seconds)
        );
        if seconds > YEAR {
            let bitmap = ByteSize(keys / 8);
            let fingerprint = span(2.0 * evaluation);
            return Err(Halt::Undecided(format!(
                "a scan would take {plan}; one pass needs {bitmap}, {} fingerprint takes about {fingerprint}, and {} splits either across machines",
                Setting::Method,
                Setting::Shard
            )));
        }
        self.monitor.note(&format!("the scan takes {plan}"));
        Ok(())
    }

    /// Marks the points from `state.point` on.
    fn pass(
        &mut self,
        layout: &Layout,
        marker: &mut Marker,
        state: &mut Position,
    ) -> Result<Option<Flaw>, Halt> {
        let points = self.plan.points();
        let monitor = self.monitor;
        let passes = |keys: u64| keys.div_ceil(layout.width());
        let before = passes(state.window.start - self.keys.start).saturating_mul(points);
        let total =
            before.saturating_add((1 + passes(self.keys.end - state.window.end)).saturating_mul(points));
        let done = AtomicU64::new(before.saturating_add(state.point));
        let mut readers: Vec<_> = (0..layout.threads()).map(|_| self.plan.reader()).collect();
        while state.point < points {
            let due = || self.checkpoint.as_ref().is_some_and(Checkpoint::is_due);
            let round = marker.round(&mut readers, state.point..points, &|count| {
                monitor.progress("scan", done.fetch_add(count, Relaxed).saturating_add(count), total);
                monitor.poll().is_ok() && !due()
            });
            self.plan.audit()?;
            state.point = round.next;
            if round.flaw.is_some() {
                return Ok(round.flaw);
            }
            let go_on = monitor.poll();
            if let Some(checkpoint) =
                self.checkpoint.as_mut().filter(|checkpoint| go_on.is_err() || checkpoint.is_due())
            {
                checkpoint.save(state, marker.bitmap())?;
            }
            go_on?;
        }
        Ok(None)
    }
}

/// Up to `most` of `points` that have `key`.
pub fn find_key(
    plan: &Plan,
    key: u64,
    points: Range<u64>,
    most: usize,
    monitor: &Monitor,
) -> Result<Vec<u64>, Halt> {
    let found = Mutex::new(Vec::new());
    let next = AtomicU64::new(points.start);
    let found_so_far = || found.lock().unwrap_or_else(PoisonError::into_inner);
    (0..rayon::current_num_threads()).into_par_iter().try_for_each(|_| {
        let mut reader = plan.reader();
        loop {
            let start = next.fetch_add(STRETCH, Relaxed);
            if start >= points.end || found_so_far().len() >= most {
                return Ok::<(), Halt>(());
            }
            monitor.poll()?;
            monitor.progress("witness", start - points.start, points.end - points.start);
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
                .map_err(|_| Error::internal("a root came and went"))?;
        }
    })?;
    Ok(found.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The collision of the first two of `points`, which share a key.
pub fn pair(plan: &Plan, points: &[u64]) -> Result<Collision, Halt> {
    match points {
        [first, second, ..] => Ok(plan.collision(*first, *second)),
        _ => Err(Error::internal("a repeated key was not found again").into()),
    }
}

/// The x with f(x) = `image`, for an f that permutes.
pub fn preimage(plan: &Plan, image: &Residue, monitor: &Monitor) -> Result<Residue, Halt> {
    let target = plan.induced.centred(image);
    let Some(key) = plan.keying.key(&plan.induced, &target) else {
        return Ok(plan.induced.preimage(None, &target));
    };
    match find_key(plan, key, 0..plan.points(), 1, monitor)?[..] {
        [point] => Ok(plan.induced.preimage(Some(plan.position(point)), &target)),
        _ => Err(Error::internal("a permutation misses a value").into()),
    }
}
