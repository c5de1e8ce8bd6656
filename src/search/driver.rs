//! Runs a search: cuts rows into tasks, runs them in parallel batches, and reports in order.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, PoisonError};

use num_traits::ToPrimitive;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::audit;
use super::decide::{Done, Evidence, Note, Task, candidate};
use super::journal::{Entry, Journal};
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
use crate::run::watch;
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

type OnHit<'a> = &'a mut dyn FnMut(Hit<Map>) -> Result<ControlFlow<()>>;

/// Every candidate before `next` is in `summary`. The payload is the journal.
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
    journal: Journal,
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
        run(self, Some(&mut |hit| Ok(on_hit(&hit.of_polynomial()?))))
    }

    /// Like [`Search::run`], but keeps each hit as it was written.
    ///
    /// # Errors
    /// If any text is invalid, or a checkpoint cannot be used.
    pub fn run_maps(&self, mut on_hit: impl FnMut(&Hit<Map>) -> ControlFlow<()>) -> Result<Summary> {
        run(self, Some(&mut |hit| Ok(on_hit(&hit))))
    }

    /// Like [`Search::run`], but only counts.
    ///
    /// # Errors
    /// As for [`Search::run_maps`].
    pub fn count(&self) -> Result<Summary> {
        run(self, None)
    }
}

fn run(search: &Search, on_hit: Option<OnHit>) -> Result<Summary> {
    let parsed = search.checker.options.monitor().guard(|| Parsed::new(search))?;
    watch::unwatched(|| drive(&parsed, on_hit))
}

fn drive(parsed: &Parsed, on_hit: Option<OnHit>) -> Result<Summary> {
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
    checker.options.started = None;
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
        journal: Journal::default(),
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
    let kind = flow.as_ref().err().map(Error::kind);
    if matches!(kind, None | Some(ErrorKind::Cancelled | ErrorKind::TimedOut)) {
        driver.save()?;
    }
    if kind != Some(ErrorKind::Cancelled) {
        flow.clone().map(drop)?;
    }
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
        let mut bytes = vec![0; payload.len as usize];
        payload.read(&mut bytes)?;
        let journal = Journal::from_bytes(bytes)
            .filter(|_| state.next >= self.positions.start)
            .ok_or_else(|| checkpoint.damaged())?;
        if journal.open() != state.summary.counts.undecided {
            self.monitor.note(
                "the checkpoint does not say which candidates were undecided, so the search starts again",
            );
            return Ok(());
        }
        (self.state, self.journal) = (state, journal);
        self.state.summary.forget_undecided();
        self.monitor.note("resuming from the checkpoint");
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        self.checkpoint
            .as_mut()
            .map_or(Ok(()), |checkpoint| checkpoint.save(&self.state, self.journal.bytes()))
    }

    /// Reports the row's stored hits, and tries its open candidates again.
    fn replay(&mut self, row: &Arc<Row>, base: u64) -> Result<ControlFlow<()>> {
        while let Some((position, entry)) = self.journal.next()
            && let Some(index) = position.checked_sub(base).filter(|&index| index < row.len)
        {
            let (entry, note) = match entry {
                Entry::Hit { permutes, contradicts } => (
                    entry,
                    Some(Note {
                        index,
                        permutes,
                        contradicts,
                        evidence: Evidence::Unaudited,
                        counts: Counts::default(),
                    }),
                ),
                Entry::Open => {
                    self.retry(Task { row: row.clone(), program: None, base, indices: index..index + 1 })?
                }
                Entry::Closed => (entry, None),
            };
            self.journal.replay(entry);
            if note.map(|note| self.report(row, note)).transpose()?.is_some_and(|flow| flow.is_break()) {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Decides a task of one candidate that the totals have as undecided.
    fn retry(&mut self, task: Task) -> Result<(Entry, Option<Note>)> {
        let mut done = task.run(self.parsed, &self.checker, &mut Stamps::default())?;
        let summary = &mut self.state.summary;
        summary.counts.undecided -= 1;
        summary.counts.candidates = summary.counts.candidates.saturating_sub(1);
        summary.counts += done.counts;
        done.examples.into_iter().for_each(|(_, reason)| summary.explain(reason));
        let note = done.notes.pop();
        let entry = match &note {
            Some(note) => note.entry(),
            None if done.open.is_empty() => Entry::Closed,
            None => Entry::Open,
        };
        Ok((entry, note))
    }

    fn row(&mut self, row: Row, base: u64) -> Result<ControlFlow<()>> {
        if self.monitor.poll().is_err() {
            return Err(Error::cancelled());
        }
        let row = Arc::new(row);
        if self.replay(&row, base)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let clamp = |position: u64| position.saturating_sub(base).min(row.len);
        let indices = clamp(self.state.next)..clamp(self.positions.end);
        if indices.is_empty() {
            return Ok(ControlFlow::Continue(()));
        }
        let monitor = self.monitor;
        let program =
            monitor.guard(|| Ok(watch::stage("making tables of logarithms", || self.compile(&row))))?;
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
        let last = row.scope_of(self.parsed, row.len - 1);
        last.warn_of_wrapping(&self.parsed.family.expr);
        self.state.summary.warn(last.take_warnings());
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
        let mut open = done.open.into_iter().peekable();
        let mut reach = |this: &mut Self, end: u64, counts| {
            this.state.summary.counts = before;
            this.state.summary.counts += counts;
            this.state.next = task.base + end;
            while let Some((_, reason)) = examples.next_if(|(index, _)| *index < end) {
                this.state.summary.explain(reason);
            }
            while let Some(index) = open.next_if(|index| *index < end) {
                this.record(task.base + index, Entry::Open);
            }
        };
        self.state.summary.warn(done.warnings);
        for note in done.notes {
            reach(self, note.index + 1, note.counts);
            self.record(task.base + note.index, note.entry());
            if self.report(&task.row, note)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        reach(self, task.indices.end, done.counts);
        Ok(ControlFlow::Continue(()))
    }

    fn record(&mut self, position: u64, entry: Entry) {
        if self.checkpoint.is_some() {
            self.journal.push(position, entry);
        }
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
