//! Takes in what tasks have done, in order: counts it, audits it, stores it and reports it.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::audit;
use super::classes::Gatherer;
use super::decide::Bench;
use super::exact::candidate;
use super::fate::Grade;
use super::group::Group;
use super::hot::Pace;
use super::journal::{Entry, Record};
use super::report::{Counts, Hit, chain};
use super::state::Keeper;
use super::task::{Done, Entrant, Evidence, Note, Task, Work};
use super::walk::Row;
use crate::check::Witness;
use crate::error::Result;
use crate::map::Map;

pub type OnHit<'a> = &'a mut dyn FnMut(Hit<Map>) -> Result<ControlFlow<()>>;

/// Whether the search goes on.
pub type Flow = Result<ControlFlow<()>>;

pub const GO_ON: Flow = Ok(ControlFlow::Continue(()));

/// Leaves the function unless the search goes on.
macro_rules! go_on {
    ($flow:expr) => {
        if $flow?.is_break() {
            return Ok(std::ops::ControlFlow::Break(()));
        }
    };
}
pub(super) use go_on;

pub struct Reporter<'a, 'b> {
    bench: &'a Bench<'a>,
    on_hit: Option<OnHit<'b>>,
    pub keeper: Keeper,
    gatherer: Option<Gatherer>,
    /// The notes so far, those of them that were reported, and the tasks with a no to audit.
    notes: u64,
    reported: u64,
    refutations: u64,
    /// Of the hits so far, for a shard.
    pub digest: String,
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(bench: &'a Bench<'a>, on_hit: Option<OnHit<'b>>, keeper: Keeper) -> Self {
        let gatherer = bench.parsed.search.by_classes.then(Gatherer::default);
        Self { bench, on_hit, keeper, gatherer, notes: 0, reported: 0, refutations: 0, digest: String::new() }
    }

    /// The classes that have been reported, if hits are gathered into classes.
    pub fn classes(&self) -> Option<u64> {
        self.gatherer.as_ref().map(|_| self.reported)
    }

    /// Reports the row's stored hits, and tries its open candidates again.
    pub fn replay(&mut self, row: &Arc<Row>, base: u64) -> Flow {
        loop {
            let next = self.keeper.journal.records().next();
            let Some(record) = next.filter(|record| (base..base + row.len).contains(&record.position)) else {
                return GO_ON;
            };
            go_on!(self.enter(row));
            let entrant = Entrant { index: record.position - base, size: record.size };
            let (entry, note) = match record.entry {
                Entry::Hit { grade, contradicts } => {
                    let evidence = Evidence::Unaudited;
                    (
                        record.entry,
                        Some(Note { entrant, grade, contradicts, evidence, counts: Counts::default() }),
                    )
                }
                Entry::Open => self.retry(row, base, entrant)?,
                Entry::Closed => (record.entry, None),
            };
            self.keeper.journal.replay(entry);
            if let Some(note) = note {
                go_on!(self.report((row, base), note, None));
            }
        }
    }

    /// Decides a candidate that the totals have as undecided.
    fn retry(&mut self, row: &Arc<Row>, base: u64, entrant: Entrant) -> Result<(Entry, Option<Note>)> {
        let indices = entrant.index..entrant.index + 1;
        let mut done =
            self.bench.run(&Task { row: row.clone(), hot: None, base, indices, work: Work::Each })?;
        let summary = &mut self.keeper.state.summary;
        summary.counts.undecided -= entrant.size;
        summary.counts.candidates = summary.counts.candidates.saturating_sub(entrant.size);
        summary.counts += done.counts.times(entrant.size);
        done.examples.into_iter().for_each(|(_, reason)| summary.explain(reason));
        Ok(match done.notes.pop() {
            Some(note) => (entry(&note), Some(Note { entrant, ..note })),
            None if done.open.is_empty() => (Entry::Closed, None),
            None => (Entry::Open, None),
        })
    }

    /// Reports a task's hits. The state always ends just after a candidate, even when a limit cuts it.
    pub fn absorb(&mut self, task: &Task, done: Done) -> Flow {
        go_on!(self.enter(&task.row));
        let group = match &task.work {
            Work::Weigh(group, _) => Some(&**group),
            _ => None,
        };
        self.audit_refutation(&task.row, done.refuted, group)?;
        let omits_hits = group.is_some() && self.gatherer.is_none();
        let state = &mut self.keeper.state;
        state.omits_hits |= omits_hits && !done.notes.is_empty();
        state.summary.warn(done.warnings);
        let before = state.summary.counts;
        let mut examples = done.examples.into_iter().peekable();
        let mut open = done.open.into_iter().peekable();
        let mut reach = |keeper: &mut Keeper, end: u64, counts| {
            keeper.state.summary.counts = before;
            keeper.state.summary.counts += counts;
            keeper.state.next = task.base + end;
            while let Some((_, reason)) = examples.next_if(|(index, _)| *index < end) {
                keeper.state.summary.explain(reason);
            }
            while let Some(Entrant { index, size }) = open.next_if(|entrant| entrant.index < end) {
                keeper.record(Record { position: task.base + index, size, entry: Entry::Open });
            }
        };
        for note in done.notes {
            let Entrant { index, size } = note.entrant;
            reach(&mut self.keeper, index + 1, note.counts);
            if !omits_hits {
                self.keeper.record(Record { position: task.base + index, size, entry: entry(&note) });
            }
            go_on!(self.report((&task.row, task.base), note, group));
        }
        reach(&mut self.keeper, task.indices.end, done.counts);
        let is_midway = task.indices.end < task.row.len && self.keeper.is_stored();
        let weighed = &mut self.keeper.state.weighed;
        *weighed = group.filter(|_| is_midway).map(|group| weighed.take().unwrap_or_else(|| group.name()));
        GO_ON
    }

    /// Holds a no of the hot path, of the sieve or of a class against a check, now and then.
    pub fn audit_refutation(&mut self, row: &Row, refuted: Option<u64>, group: Option<&Group>) -> Result<()> {
        let Some(index) = refuted else { return Ok(()) };
        self.refutations += 1;
        if self.refutations.is_power_of_two() {
            self.audit(row, group.map_or(index, |group| group.partner(index)), Grade::Collides)?;
        }
        Ok(())
    }

    fn map(&self, row: &Row, index: u64) -> Result<Map> {
        candidate(self.bench.parsed, &row.scope_of(self.bench.parsed, index)).map_err(audit::lost)
    }

    fn audit(&self, row: &Row, index: u64, grade: Grade) -> Result<Option<Witness>> {
        audit::confirm(&self.bench.checker, &self.map(row, index)?, grade)
    }

    fn report(&mut self, (row, base): (&Row, u64), note: Note, group: Option<&Group>) -> Flow {
        self.notes += 1;
        let index = note.entrant.index;
        let is_unaudited = matches!(note.evidence, Evidence::Unaudited) || group.is_some();
        if is_unaudited && audit::is_due(self.notes, Pace::exact(row).is_heavy) {
            self.audit(row, group.map_or(index, |group| group.partner(index)), note.grade)?;
        }
        if self.on_hit.is_none() && self.gatherer.is_none() {
            return self.count_one();
        }
        let Bench { parsed, checker, .. } = self.bench;
        let map = self.map(row, index)?;
        let hit = || {
            let witness = match &note.evidence {
                Evidence::Checked(witness) => witness.as_deref().cloned(),
                Evidence::Unaudited if note.contradicts => audit::confirm(checker, &map, note.grade)?,
                Evidence::Unaudited => None,
            };
            Ok(Hit::new(
                parsed,
                row.parameters(parsed, index),
                map.clone(),
                (note.grade, note.contradicts),
                witness,
            ))
        };
        match &mut self.gatherer {
            Some(gatherer) => gatherer.add(parsed, (row, base), &note, &map, hit).and(GO_ON),
            None => self.emit(hit()?),
        }
    }

    fn emit(&mut self, hit: Hit<Map>) -> Flow {
        if let Some(on_hit) = &mut self.on_hit {
            if self.bench.parsed.search.checker.options.shard.is_some() {
                self.digest = chain(&self.digest, &hit.to_json());
            }
            if on_hit(hit)?.is_break() {
                return self.count_one().map(|_| ControlFlow::Break(()));
            }
        }
        self.count_one()
    }

    fn count_one(&mut self) -> Flow {
        self.reported += 1;
        let is_enough = self.bench.parsed.search.limit.is_some_and(|limit| self.reported >= limit);
        if is_enough { Ok(ControlFlow::Break(())) } else { GO_ON }
    }

    fn enter(&mut self, row: &Row) -> Flow {
        let is_new =
            self.gatherer.as_mut().is_some_and(|gatherer| gatherer.enters_field(self.bench.parsed, row));
        if is_new { self.emit_classes() } else { GO_ON }
    }

    /// Reports the classes that have been gathered.
    pub fn emit_classes(&mut self) -> Flow {
        for hit in self.gatherer.as_mut().map(Gatherer::take).into_iter().flatten() {
            go_on!(self.emit(hit));
        }
        GO_ON
    }
}

fn entry(note: &Note) -> Entry {
    Entry::Hit { grade: note.grade, contradicts: note.contradicts }
}
