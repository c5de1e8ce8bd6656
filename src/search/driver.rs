//! Runs a search: cuts rows into tasks, runs them in parallel batches, and reports in order.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, PoisonError};

use num_traits::ToPrimitive;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::audit;
use super::decide::{Done, Evidence, Note, Task, candidate};
use super::parsed::Parsed;
use super::program::Program;
use super::report::{Counts, Hit, Summary, chain};
use super::request::Search;
use super::walk::{Row, Walk};
use crate::algebra::logs::Logs;
use crate::check::Checker;
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::run::monitor::Monitor;
use crate::scan::logs::Stamps;
use crate::store::checkpoint::Checkpoint;
use crate::store::shard::Seal;

/// Tasks for each thread in a batch: enough to even out their lengths.
const BATCH_TASKS: usize = 16;

/// Points that a task should come to, at about sqrt(q) a candidate on the hot path.
const TASK_POINTS: u64 = 1 << 17;

/// From this q on, a candidate gets all the threads and all the memory.
const LARGE_Q: u64 = 1 << 22;

/// A row shorter than this is not worth compiling.
const MIN_COMPILED: u64 = 8;

/// Rows counted for the progress bar before the total is given up as unknown.
const MAX_COUNTED_ROWS: u64 = 1 << 16;

/// A stored hit: its position, then whether it permutes and whether it contradicts.
const STORED_HIT: usize = 10;

type OnHit<'a> = &'a mut dyn FnMut(Hit<Map>) -> Result<ControlFlow<()>>;

/// Every candidate before `next` is in `summary`. The payload lists the hits.
#[derive(Serialize, Deserialize)]
struct State {
    next: u64,
    summary: Summary,
}

struct Driver<'a, 'b> {
    parsed: &'a Parsed<'a>,
    monitor: Monitor<'a>,
    /// For single candidates.
    checker: Checker,
    on_hit: Option<OnHit<'b>>,
    positions: Range<u64>,
    state: State,
    checkpoint: Option<Checkpoint>,
    stored: Vec<u8>,
    /// Bytes of `stored` that have been reported in this run.
    replayed: usize,
    reported: u64,
    digest: String,
    batch: Vec<Task>,
    stamps: Mutex<Vec<Stamps>>,
}

/// The number of positions, if it is known within `most_rows` rows.
fn total(parsed: &Parsed, monitor: &Monitor, most_rows: u64) -> Result<Option<u64>> {
    let mut rows = 0;
    let mut total = 0u64;
    let flow = Walk::new(parsed, true).run(&mut |row| {
        rows += 1;
        total = total.saturating_add(row.len);
        Ok(if rows < most_rows && monitor.poll().is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        })
    })?;
    Ok(flow.is_continue().then_some(total))
}

impl Search {
    /// Gives `on_hit` each permutation and each counterexample, in an order that does not depend on
    /// the threads. A resumed search first repeats the hits that its checkpoint holds.
    ///
    /// # Errors
    /// If any text is invalid, a checkpoint cannot be used, or a hit is too large to multiply out;
    /// [`Search::run_maps`] takes those too. A candidate without a value is only skipped, and a
    /// cancelled search gives its summary so far.
    pub fn run(&self, mut on_hit: impl FnMut(&Hit) -> ControlFlow<()>) -> Result<Summary> {
        run(&Parsed::new(self)?, Some(&mut |hit| Ok(on_hit(&hit.of_polynomial()?))))
    }

    /// Like [`Search::run`], but keeps each hit as it was written.
    ///
    /// # Errors
    /// If any text is invalid, or a checkpoint cannot be used.
    pub fn run_maps(&self, mut on_hit: impl FnMut(&Hit<Map>) -> ControlFlow<()>) -> Result<Summary> {
        run(&Parsed::new(self)?, Some(&mut |hit| Ok(on_hit(&hit))))
    }

    /// Like [`Search::run`], but only counts.
    ///
    /// # Errors
    /// As for [`Search::run_maps`].
    pub fn count(&self) -> Result<Summary> {
        run(&Parsed::new(self)?, None)
    }
}

fn run(parsed: &Parsed, on_hit: Option<OnHit>) -> Result<Summary> {
    let options = &parsed.search.checker.options;
    let monitor = Monitor { time_limit: None, ..options.monitor() };
    let total = total(parsed, &monitor, if options.shard.is_some() { u64::MAX } else { MAX_COUNTED_ROWS })?;
    let positions = match options.shard {
        Some(part) => part.of(total.ok_or_else(Error::cancelled)?),
        None => 0..total.unwrap_or(u64::MAX),
    };
    let mut checker = parsed.search.checker.clone();
    checker.options.checkpoint = None;
    checker.options.shard = None;
    checker.options.listener = None;
    let part = options.shard.map_or(String::new(), |part| format!("{}/{}", part.index, part.count));
    let checkpoint = options
        .checkpoint
        .as_ref()
        .map(|(path, interval)| Checkpoint::new(path, parsed.name(&part), *interval));
    let state = State { next: positions.start, summary: Summary::default() };
    let mut driver = Driver {
        parsed,
        monitor,
        checker,
        on_hit,
        positions,
        state,
        checkpoint,
        stored: Vec::new(),
        replayed: 0,
        reported: 0,
        digest: String::new(),
        batch: Vec::new(),
        stamps: Mutex::default(),
    };
    driver.resume()?;
    driver.state.summary.warn(parsed.scope.take_warnings());

    let mut base = 0u64;
    let walked = Walk::new(parsed, false).run(&mut |row| {
        let start = base;
        base = base
            .checked_add(row.len)
            .ok_or_else(|| Error::limit("the search is too large: the limit is 2^64 candidates"))?;
        driver.row(row, start)
    });
    let flow = walked.and_then(|flow| if flow.is_break() { Ok(flow) } else { driver.flush() });
    if flow.as_ref().is_err_and(|error| error.kind() != ErrorKind::Cancelled) {
        flow.clone().map(drop)?;
    }
    driver.save()?;
    let mut summary = driver.state.summary;
    summary.complete = flow == Ok(ControlFlow::Continue(()));
    let result = summary.complete.then_some(driver.digest);
    // A shard that only counted must not be merged with ones that list their hits.
    let job = parsed.name(if driver.on_hit.is_some() { "" } else { "count" });
    summary.seal = options.shard.map(|part| Seal::new(job, part, result));
    Ok(summary)
}

impl Driver<'_, '_> {
    fn resume(&mut self) -> Result<()> {
        let Some(checkpoint) = &self.checkpoint else { return Ok(()) };
        let Some((state, payload)) = checkpoint.load::<State>()? else { return self.save() };
        if payload.len % STORED_HIT as u64 != 0 || state.next < self.positions.start {
            return Err(checkpoint.damaged());
        }
        self.stored = vec![0; payload.len as usize];
        payload.read(&mut self.stored)?;
        self.state = state;
        self.monitor.note("resuming from the checkpoint");
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        self.checkpoint.as_mut().map_or(Ok(()), |checkpoint| checkpoint.save(&self.state, &self.stored))
    }

    fn row(&mut self, row: Row, base: u64) -> Result<ControlFlow<()>> {
        if self.monitor.poll().is_err() {
            return Err(Error::cancelled());
        }
        let row = Arc::new(row);
        while let Some(&[position @ .., permutes, contradicts]) =
            self.stored[self.replayed..].first_chunk::<STORED_HIT>().as_ref().copied()
        {
            let Some(index) = u64::from_le_bytes(position).checked_sub(base).filter(|&index| index < row.len)
            else {
                break;
            };
            self.replayed += STORED_HIT;
            let note = Note {
                index,
                permutes: permutes == 1,
                contradicts: contradicts == 1,
                evidence: Evidence::Unaudited,
                counts: Counts::default(),
            };
            if self.report(&row, note)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        let clamp = |position: u64| position.saturating_sub(base).min(row.len);
        let indices = clamp(self.state.next)..clamp(self.positions.end);
        if indices.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        let program = self.compile(&row);
        let q = row
            .scope
            .field
            .as_ref()
            .map_or(1, |field| field.half().unwrap_or(field.order()).to_u64().unwrap_or(u64::MAX));
        let size =
            if program.is_some() { TASK_POINTS / q.isqrt() } else { TASK_POINTS / 2048 / q.isqrt() }.max(1);
        let most = if q >= LARGE_Q { 1 } else { BATCH_TASKS * rayon::current_num_threads() };
        for start in indices.clone().step_by(size as usize) {
            if self.batch.len() >= most && self.flush()?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            self.batch.push(Task {
                row: row.clone(),
                program: program.clone(),
                base,
                indices: start..indices.end.min(start.saturating_add(size)),
            });
        }
        if q >= LARGE_Q { self.flush() } else { Ok(ControlFlow::Continue(())) }
    }

    /// Tables cost about q products to build, and save about a kernel's setup for each candidate.
    fn compile(&mut self, row: &Row) -> Option<Arc<Program>> {
        let field = row.scope.field.as_ref()?;
        if !self.checker.options.allows_tables() || row.len < MIN_COMPILED.max(Logs::size(field)? >> 11) {
            return None;
        }
        let program = Program::new(self.parsed, row, self.checker.logs(field)?);
        self.state.summary.warn(row.scope.take_warnings());
        program.map(Arc::new)
    }

    fn flush(&mut self) -> Result<ControlFlow<()>> {
        let parsed = self.parsed;
        let checker = &self.checker;
        let spare = &self.stamps;
        let batch = std::mem::take(&mut self.batch);
        let results: Vec<Result<Done>> = batch
            .par_iter()
            .with_max_len(1)
            .map(|task| {
                let mut stamps =
                    spare.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
                let done = task.run(parsed, checker, &mut stamps);
                spare.lock().unwrap_or_else(PoisonError::into_inner).push(stamps);
                done
            })
            .collect();
        for (task, done) in batch.iter().zip(results) {
            if self.absorb(task, done?)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        self.monitor.progress(
            "search",
            self.state.next - self.positions.start,
            self.positions.end - self.positions.start,
        );
        if self.checkpoint.as_ref().is_some_and(Checkpoint::is_due) {
            self.save()?;
        }
        self.monitor.poll().map(ControlFlow::Continue).map_err(|_| Error::cancelled())
    }

    /// Reports a task's hits. The state always ends just after a candidate, even when a limit cuts it.
    fn absorb(&mut self, task: &Task, done: Done) -> Result<ControlFlow<()>> {
        let before = self.state.summary.counts;
        let mut examples = done.examples.into_iter().peekable();
        let mut reach = |state: &mut State, end: u64, counts| {
            state.summary.counts = before;
            state.summary.counts += counts;
            state.next = task.base + end;
            while let Some((_, reason)) = examples.next_if(|(index, _)| *index < end) {
                state.summary.explain(reason);
            }
        };
        self.state.summary.warn(done.warnings);
        for note in done.notes {
            reach(&mut self.state, note.index + 1, note.counts);
            if self.checkpoint.is_some() {
                self.stored.extend(
                    (task.base + note.index)
                        .to_le_bytes()
                        .into_iter()
                        .chain([note.permutes.into(), note.contradicts.into()]),
                );
                self.replayed = self.stored.len();
            }
            if self.report(&task.row, note)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        reach(&mut self.state, task.indices.end, done.counts);
        Ok(ControlFlow::Continue(()))
    }

    fn report(&mut self, row: &Row, note: Note) -> Result<ControlFlow<()>> {
        self.reported += 1;
        let is_listed = self.on_hit.is_some();
        let needs_audit =
            matches!(note.evidence, Evidence::Unaudited) && audit::is_due(&note, self.reported, is_listed);
        let mut flow = ControlFlow::Continue(());
        if is_listed || needs_audit {
            let map = candidate(self.parsed, &row.scope_of(self.parsed, note.index)).map_err(audit::lost)?;
            let witness = match note.evidence {
                Evidence::Checked(witness) => witness.map(|witness| *witness),
                Evidence::Unaudited if needs_audit => audit::confirm(&self.checker, &map, note.permutes)?,
                Evidence::Unaudited => None,
            };
            if let Some(on_hit) = &mut self.on_hit {
                let has_elements = self.parsed.loops.iter().any(|each| !each.recipe.is_integer());
                let hit = Hit::new(
                    row.parameters(self.parsed, note.index),
                    has_elements,
                    map,
                    note.permutes,
                    note.contradicts,
                    witness,
                );
                if self.parsed.search.checker.options.shard.is_some() {
                    self.digest = chain(&self.digest, &hit.to_json());
                }
                flow = on_hit(hit)?;
            }
        }
        Ok(if self.parsed.search.limit.is_some_and(|limit| self.reported >= limit) {
            ControlFlow::Break(())
        } else {
            flow
        })
    }
}
