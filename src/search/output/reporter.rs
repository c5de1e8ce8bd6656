//! Takes in what tasks have found, in order: counts it, audits it, stores it and reports it.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::check::Witness;
use crate::error::Result;
use crate::identify::Identifier;
use crate::map::Map;
use crate::run::limits;
use crate::search::exact::candidate;
use crate::search::report::chain;
use crate::search::{
    Candidate, Counts, Decider, Entry, Evidence, FastPath, Gatherer, Group, Hit, PendingHit, Progress,
    Record, Row, Shared, Status, Task, TaskResult, Work, audit,
};

pub type OnHit<'a> = &'a mut dyn FnMut(Hit<Map>) -> Result<ControlFlow<()>>;

/// Whether the search goes on.
pub type Flow = Result<ControlFlow<()>>;

type Replayed = (Entry, Option<PendingHit>);
pub const GO_ON: Flow = Ok(ControlFlow::Continue(()));

/// Leaves the function unless the search goes on.
macro_rules! go_on {
    ($flow:expr) => {
        if $flow?.is_break() {
            return Ok(std::ops::ControlFlow::Break(()));
        }
    };
}
pub(crate) use go_on;

pub struct Reporter<'a, 'b> {
    shared: &'a Shared<'a>,
    on_hit: Option<OnHit<'b>>,
    pub progress: Progress,
    gatherer: Option<Gatherer>,
    identifier: Option<Identifier>,
    /// The first position of a row, and one of its hits as the exact layer reads it.
    model: Option<(u64, Map)>,
    /// The hits so far, those of them that were reported, and the tasks with a no to audit.
    hits: u64,
    reported: u64,
    refutations: u64,
    /// Of the hits so far, for a shard.
    pub digest: String,
    pub class_names: Vec<String>,
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(shared: &'a Shared<'a>, on_hit: Option<OnHit<'b>>, progress: Progress) -> Self {
        let gatherer = shared.parsed.search.by_classes.then(Gatherer::default);
        Self {
            shared,
            on_hit,
            progress,
            gatherer,
            identifier: shared.parsed.search.catalogue.as_ref().map(Identifier::new),
            model: None,
            hits: 0,
            reported: 0,
            refutations: 0,
            digest: String::new(),
            class_names: Vec::new(),
        }
    }

    /// The classes that have been reported, if hits are gathered into classes.
    pub fn classes(&self) -> Option<u64> {
        self.gatherer.as_ref().map(|_| self.reported)
    }

    /// Reports the row's stored hits, and tries its open candidates again.
    pub fn replay(&mut self, row: &Arc<Row>, base: u64) -> Flow {
        loop {
            let next = self.progress.journal.records().next();
            let Some(record) = next.filter(|record| (base..base + row.len).contains(&record.position)) else {
                return GO_ON;
            };
            go_on!(self.enter(row));
            let candidate = Candidate { index: record.position - base, size: record.size };
            let (entry, pending) = match record.entry {
                Entry::Hit { status, contradicts } => {
                    let evidence = Evidence::Unaudited;
                    let counts = Counts::default();
                    (record.entry, Some(PendingHit { candidate, status, contradicts, evidence, counts }))
                }
                Entry::Open => self.retry(row, base, candidate)?,
                Entry::Closed => (record.entry, None),
            };
            self.progress.journal.replay(entry);
            if let Some(mut pending) = pending {
                self.confirm(row, &mut pending, None)?;
                go_on!(self.report((row, base), None, pending));
            }
        }
    }

    /// Decides a candidate that the totals have as undecided.
    fn retry(&mut self, row: &Arc<Row>, base: u64, candidate: Candidate) -> Result<Replayed> {
        let indices = candidate.index..candidate.index + 1;
        let mut result =
            self.shared.run(&Task { row: row.clone(), fast: None, base, indices, work: Work::Each })?;
        let summary = &mut self.progress.state.summary;
        summary.counts.undecided -= candidate.size;
        summary.counts.candidates = summary.counts.candidates.saturating_sub(candidate.size);
        summary.counts += result.counts.times(candidate.size);
        result.examples.into_iter().for_each(|(_, reason)| summary.explain(reason));
        Ok(match result.pending.pop() {
            Some(pending) => (entry(&pending), Some(PendingHit { candidate, ..pending })),
            None if result.open.is_empty() => (Entry::Closed, None),
            None => (Entry::Open, None),
        })
    }

    /// Reports a task's hits. The state always ends just after a candidate, even when a limit cuts it.
    pub fn absorb(&mut self, task: &Task, result: TaskResult) -> Flow {
        go_on!(self.enter(&task.row));
        let group = match &task.work {
            Work::CountClasses(group, _) => Some(&**group),
            _ => None,
        };
        self.audit_refutation(&task.row, result.refuted, group)?;
        let omits_hits = group.is_some() && self.gatherer.is_none();
        let state = &mut self.progress.state;
        state.omits_hits |= omits_hits && !result.pending.is_empty();
        state.summary.warn(result.warnings);
        let before = state.summary.counts;
        let mut examples = result.examples.into_iter().peekable();
        let mut open = result.open.into_iter().peekable();
        let name = group
            .filter(|_| self.progress.is_stored())
            .map(|group| self.progress.state.counted_by.clone().unwrap_or_else(|| group.name()));
        let mut reach = |progress: &mut Progress, end: u64, counts| {
            progress.state.summary.counts = before;
            progress.state.summary.counts += counts;
            progress.state.next = task.base + end;
            progress.state.counted_by = name.clone().filter(|_| end < task.row.len);
            while let Some((_, reason)) = examples.next_if(|(index, _)| *index < end) {
                progress.state.summary.explain(reason);
            }
            while let Some(Candidate { index, size }) = open.next_if(|candidate| candidate.index < end) {
                progress.record(Record { position: task.base + index, size, entry: Entry::Open });
            }
        };
        for mut pending in result.pending {
            self.confirm(&task.row, &mut pending, group)?;
            let Candidate { index, size } = pending.candidate;
            reach(&mut self.progress, index + 1, pending.counts);
            if !omits_hits {
                self.progress.record(Record { position: task.base + index, size, entry: entry(&pending) });
            }
            go_on!(self.report((&task.row, task.base), task.fast.as_deref(), pending));
        }
        reach(&mut self.progress, task.indices.end, result.counts);
        GO_ON
    }

    /// Holds a no of the fast path, of the sieve or of a class against a check, now and then.
    pub fn audit_refutation(&mut self, row: &Row, refuted: Option<u64>, group: Option<&Group>) -> Result<()> {
        let Some(index) = refuted else { return Ok(()) };
        self.refutations += 1;
        if self.refutations.is_power_of_two() {
            self.audit(row, group.map_or(index, |group| group.partner(index)), Status::Collides)?;
        }
        Ok(())
    }

    fn map(&self, row: &Row, index: u64) -> Result<Map> {
        candidate(self.shared.parsed, &row.scope_of(self.shared.parsed, index)).map_err(audit::lost)
    }

    /// A check that the limits cut short confirms nothing, and the summary says so.
    fn audit(&mut self, row: &Row, index: u64, status: Status) -> Result<Option<Witness>> {
        audit::confirm(&self.shared.checker, &self.map(row, index)?, status).or_else(|error| {
            let warning = format!("a second check of a verdict was left out, since {}", error.into_reason()?);
            self.progress.state.summary.warn(vec![warning]);
            Ok(None)
        })
    }

    /// Audits a hit if that is due, and finds the witness of a counterexample that will be listed. This
    /// is where the search stops between two hits.
    fn confirm(&mut self, row: &Row, pending: &mut PendingHit, group: Option<&Group>) -> Result<()> {
        limits::check()?;
        self.hits += 1;
        let index = pending.candidate.index;
        let is_unaudited = matches!(pending.evidence, Evidence::Unaudited);
        if (is_unaudited || group.is_some()) && audit::is_due(self.hits, Decider::exact(row).is_heavy) {
            self.audit(row, group.map_or(index, |group| group.partner(index)), pending.status)?;
        }
        if is_unaudited && pending.contradicts && self.on_hit.is_some() {
            pending.evidence = Evidence::Checked(self.audit(row, index, pending.status)?.map(Box::new));
        }
        Ok(())
    }

    /// A hit's map, from machine words if they can give it. Now and then it is compared with the text's.
    fn map_of_hit(&mut self, (row, base): (&Row, u64), fast: Option<&FastPath>, index: u64) -> Result<Map> {
        let Some(FastPath::Small(program, _)) = fast else { return self.map(row, index) };
        let Some(polynomial) = program.polynomial(index) else { return self.map(row, index) };
        let is_usable = |model: &&(u64, Map)| model.0 == base && !self.hits.is_power_of_two();
        if let Some((_, model)) = self.model.as_ref().filter(is_usable) {
            return Ok(model.sibling(polynomial));
        }
        let map = self.map(row, index)?;
        if let Some(exact) = map.quick_polynomial() {
            ensure!(
                *exact == polynomial,
                internal!("machine words and the exact layer read a hit differently")
            );
            self.model = Some((base, map.clone()));
        }
        Ok(map)
    }

    fn report(
        &mut self,
        (row, base): (&Arc<Row>, u64),
        fast: Option<&FastPath>,
        pending: PendingHit,
    ) -> Flow {
        if self.shared.parsed.search.lists_only_counterexamples && !pending.contradicts {
            return GO_ON;
        }
        if self.on_hit.is_none() && self.gatherer.is_none() {
            return self.count_one();
        }
        let parsed = self.shared.parsed;
        let map = self.map_of_hit((row, base), fast, pending.candidate.index)?;
        let hit = || Hit::new(parsed, row, map.clone(), &pending);
        match &mut self.gatherer {
            Some(gatherer) => gatherer.add(parsed, (row, base), &pending, &map, hit).and(GO_ON),
            None => self.emit(hit()),
        }
    }

    fn emit(&mut self, hit: Hit<Map>) -> Flow {
        let is_shard = self.shared.parsed.search.checker.options.shard.is_some();
        if is_shard && self.on_hit.is_none() {
            self.class_names.extend(hit.0.class.as_ref().map(|class| class.name.clone()));
        }
        if let Some(on_hit) = &mut self.on_hit {
            if is_shard {
                self.digest = chain(&self.digest, &limits::without(|| hit.to_json()));
            }
            if limits::without(|| on_hit(hit))?.is_break() {
                return self.count_one().map(|_| ControlFlow::Break(()));
            }
        }
        self.count_one()
    }

    fn count_one(&mut self) -> Flow {
        self.reported += 1;
        let is_enough = self.shared.parsed.search.limit.is_some_and(|limit| self.reported >= limit);
        if is_enough { Ok(ControlFlow::Break(())) } else { GO_ON }
    }

    fn enter(&mut self, row: &Row) -> Flow {
        let is_new =
            self.gatherer.as_mut().is_some_and(|gatherer| gatherer.enters_field(self.shared.parsed, row));
        if is_new { self.emit_classes() } else { GO_ON }
    }

    /// Reports the classes that have been gathered.
    pub fn emit_classes(&mut self) -> Flow {
        for mut hit in self.gatherer.as_mut().map(Gatherer::take).into_iter().flatten() {
            if let Some(identifier) = self.identifier.as_mut().filter(|_| self.on_hit.is_some()) {
                hit.0.identification = Some(identifier.identify(hit.map(), &self.shared.checker)?.into());
            }
            go_on!(self.emit(hit));
        }
        GO_ON
    }
}

fn entry(pending: &PendingHit) -> Entry {
    Entry::Hit { status: pending.status, contradicts: pending.contradicts }
}
