//! Goes through the rows: cuts each into tasks by its strategy, and runs those in parallel batches.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::run::limits;
use crate::search::reporter::{GO_ON, go_on};
use crate::search::{
    ClassPass, Counting, Entry, Flow, Full, Group, Known, PreparedRow, Preparer, Record, Reporter, Row,
    Shared, Strategy, Symmetries, Table, Task, TaskResult, Walk, Work, strategy, symmetry,
};

/// The times that a task evaluates the conditions, in words and exactly, if that is all it does.
const TASK_CONDITIONS: [u64; 2] = [1 << 15, 1 << 8];

/// The most candidates of a task, if each may be a counterexample.
const TASK_EXPECTATIONS: u64 = 1 << 15;

/// A batch of look-ups ends with so many verdicts for each thread, so that their hits stay in the cache.
const WAITING_VERDICTS: usize = 1 << 12;

pub struct Driver<'a, 'b, 'c> {
    shared: &'a Shared<'a>,
    reporter: &'c mut Reporter<'a, 'b>,
    positions: Range<u64>,
    needs_each_hit: bool,
    preparer: Preparer,
    batch: Vec<Task>,
}

impl<'a, 'b, 'c> Driver<'a, 'b, 'c> {
    pub fn new(
        shared: &'a Shared<'a>,
        reporter: &'c mut Reporter<'a, 'b>,
        positions: Range<u64>,
        needs_each_hit: bool,
    ) -> Self {
        Self { shared, reporter, positions, needs_each_hit, preparer: Preparer::default(), batch: Vec::new() }
    }

    pub fn run(mut self) -> Flow {
        let mut end = 0u64;
        let too_large = || limit!("the search is too large: the limit is 2^64 candidates");
        go_on!(Walk::new(self.shared.parsed, false).run(&mut |row| {
            let base = end;
            end = base.checked_add(row.len).ok_or_else(too_large)?;
            self.row(row, base)
        }));
        self.flush()
    }

    fn row(&mut self, row: Row, base: u64) -> Flow {
        let Shared { parsed, checker, .. } = self.shared;
        limits::check()?;
        if strategy::should_split(parsed, &row) {
            let parts = row.domains()[0].len();
            let len = row.len / parts;
            let wanted = self.positions.start.saturating_sub(base) / len
                ..self.positions.end.saturating_sub(base).div_ceil(len);
            for place in wanted.start..wanted.end.min(parts) {
                go_on!(self.row(row.part(parsed, place), base + place * len));
            }
            return GO_ON;
        }
        let row = Arc::new(row);
        go_on!(self.reporter.replay(&row, base));
        let progress = &mut self.reporter.progress;
        let clamp = |position: u64| position.saturating_sub(base).min(row.len);
        let indices = clamp(progress.state.next)..clamp(self.positions.end);
        if indices.is_empty() {
            return GO_ON;
        }
        let counting = match &progress.state.counted_by {
            Some(group) if indices.start > 0 => Counting::Begun(group),
            _ if !self.needs_each_hit && indices == (0..row.len) => Counting::IfCheaper,
            _ => Counting::Never,
        };
        let stored_pass = progress.state.class_pass.as_ref().map(|pass| pass.group.as_str());
        let (decider, strategy) = limits::interruptible(|| {
            let decider = limits::stage("making tables", || self.preparer.decider(parsed, checker, &row));
            let strategy = limits::stage("finding symmetries", || {
                strategy::choose(self.shared, &row, &decider, &indices, counting, stored_pass)
            });
            Ok((decider, strategy))
        })?;
        let strategy = strategy.ok_or_else(|| progress.other_classes())?;
        progress.state.summary.warn(self.preparer.take_warnings());
        let prepared = PreparedRow { row, base, decider };
        go_on!(match strategy {
            Strategy::Each => self.each(&prepared, indices),
            Strategy::CountClasses(classes) => self.count_classes(&prepared, &classes, indices),
            Strategy::Tabulate(classes) => self.tabulate(&prepared, classes, indices),
        });
        if prepared.decider.is_heavy { self.flush() } else { GO_ON }
    }

    fn each(&mut self, prepared: &PreparedRow, indices: Range<u64>) -> Flow {
        let len = prepared.decider.task_len();
        for start in indices.clone().step_by(len as usize) {
            go_on!(self.push(prepared, start..indices.end.min(start.saturating_add(len)), Work::Each));
        }
        GO_ON
    }

    fn count_classes(&mut self, prepared: &PreparedRow, classes: &Symmetries, indices: Range<u64>) -> Flow {
        let mut segmenter = prepared.segmenter(classes, indices);
        while let Some((indices, segments)) = segmenter.next(self.shared)? {
            go_on!(self.push(prepared, indices, Work::CountClasses(classes.group.clone(), segments)));
        }
        GO_ON
    }

    /// A class starts with its least candidate, so all verdicts before the class pass's frontier are known.
    fn tabulate(&mut self, prepared: &PreparedRow, classes: Symmetries, indices: Range<u64>) -> Flow {
        go_on!(self.flush());
        let group = &*classes.group;
        let is_trivial = group.is_trivial();
        let state = &mut self.reporter.progress.state;
        let is_this = |pass: &ClassPass| pass.base == prepared.base && pass.group == group.name();
        let stored = state.class_pass.take().filter(is_this);
        let fresh =
            || ClassPass::new(prepared.base, group.name(), if is_trivial { indices.start } else { 0 });
        let class_pass = state.class_pass.insert(stored.filter(|_| !is_trivial).unwrap_or_else(fresh));
        let mut table = Table::new(indices.clone(), self.shared.parsed.search.shortcuts.table_len);
        let add = |record: Record| table.add(group, record.position, known(record.entry));
        let mut filled = class_pass.found.records().try_for_each(add);
        let mut frontier = class_pass.frontier;
        let mut segmenter = prepared.segmenter(&classes, frontier..indices.end);
        while filled.is_ok() && table.start() < indices.end {
            go_on!(self.look_up(prepared, &mut table, frontier.min(indices.end)));
            let tasks = prepared.next_batch(self.shared, &mut segmenter, &Work::ClassPass)?;
            for (task, result) in tasks.iter().zip(self.shared.run_all(&tasks)) {
                frontier = task.indices.end;
                filled = filled.and(self.learn(task, result?, group, &mut table)?);
            }
            self.tick()?;
        }
        self.reporter.progress.state.class_pass = None;
        let rest = table.start()..indices.end;
        drop(table);
        match filled {
            Ok(()) => GO_ON,
            Err(Full) if is_trivial || classes.sieve.is_none() => self.each(prepared, rest),
            Err(Full) => {
                let group = Arc::new(Group::trivial(&symmetry::axes(&prepared.row)));
                self.tabulate(prepared, Symmetries { group, ..classes }, rest)
            }
        }
    }

    /// Takes in a task of a class pass.
    fn learn(
        &mut self,
        task: &Task,
        result: TaskResult,
        group: &Group,
        table: &mut Table,
    ) -> Result<Result<(), Full>> {
        self.reporter.audit_refutation(&task.row, result.refuted, Some(group))?;
        let is_stored = self.reporter.progress.is_stored() && !group.is_trivial();
        let state = &mut self.reporter.progress.state;
        state.summary.warn(result.warnings);
        let entry = |status| Entry::Hit { status, contradicts: false };
        let hits = result.pending.iter().map(|pending| (pending.candidate, entry(pending.status)));
        let mut found = hits.chain(result.open.iter().map(|&candidate| (candidate, Entry::Open)));
        if let Some(class_pass) = &mut state.class_pass {
            class_pass.frontier = task.indices.end;
            class_pass.covered += result.counts.candidates;
            for (candidate, entry) in found.clone().filter(|_| is_stored) {
                class_pass.found.push(Record { position: candidate.index, size: 1, entry });
            }
        }
        Ok(found.try_for_each(|(candidate, entry)| table.add(group, candidate.index, known(entry))))
    }

    /// Counts and reports the candidates up to `end` by their verdicts in the table.
    fn look_up(&mut self, prepared: &PreparedRow, table: &mut Table, end: u64) -> Flow {
        let parsed = self.shared.parsed;
        let stride = strategy::stride(parsed, &prepared.row);
        let most = if parsed.expectation.is_some() { TASK_EXPECTATIONS } else { u64::MAX };
        let len =
            stride.saturating_mul(TASK_CONDITIONS[usize::from(prepared.decider.fast.is_none())]).min(most);
        let mut waiting = 0;
        while table.start() < end {
            let (indices, known) = table.take(end.min(table.start().saturating_add(len)));
            waiting += known.len();
            go_on!(self.push(prepared, indices, Work::LookUp { known, stride }));
            if waiting >= WAITING_VERDICTS * rayon::current_num_threads() {
                waiting = 0;
                go_on!(self.flush());
            }
        }
        self.flush()
    }

    fn push(&mut self, prepared: &PreparedRow, indices: Range<u64>, work: Work) -> Flow {
        if self.batch.len() >= prepared.batch_len() {
            go_on!(self.flush());
        }
        self.batch.push(prepared.task(indices, work));
        GO_ON
    }

    fn flush(&mut self) -> Flow {
        let batch = std::mem::take(&mut self.batch);
        for (task, result) in batch.iter().zip(self.shared.run_all(&batch)) {
            go_on!(self.reporter.absorb(task, result?));
        }
        self.tick().and(GO_ON)
    }

    /// Shows the progress, and saves it. A class counts by its size, so the rate is even.
    fn tick(&mut self) -> Result<()> {
        let progress = &mut self.reporter.progress;
        let Range { start, end } = self.positions;
        let counts = progress.state.summary.counts;
        let covered = |pass: &ClassPass| (pass.base + pass.covered).saturating_sub(start);
        let classified = progress.state.class_pass.as_ref().map_or(0, covered);
        let done = counts.candidates.saturating_add(counts.filtered).max(classified);
        progress.save_if_due()?;
        limits::progress("search", done.min(end - start), end - start)
    }
}

fn known(entry: Entry) -> Known {
    match entry {
        Entry::Hit { status, .. } => Known::Status(status),
        Entry::Open | Entry::Closed => Known::NeedsExact,
    }
}
