//! Goes through the rows: cuts each into tasks by its plan, and runs those in parallel batches.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::cutter::Cutter;
use super::decide::Bench;
use super::group::Group;
use super::hot::{Pace, Preparer};
use super::journal::{Entry, Record};
use super::plan::{self, Classes, Plan, Weighing};
use super::reporter::{Flow, GO_ON, Reporter, go_on};
use super::state::Survey;
use super::symmetry;
use super::table::{Full, Table};
use super::task::{Done, Known, Task, Work};
use super::walk::{Row, Walk};
use crate::error::{Error, Result};
use crate::run::monitor::Monitor;
use crate::run::watch;

/// Tasks for each thread in a batch: enough to even out their lengths.
const BATCH_TASKS: usize = 16;

/// The times that a task evaluates the conditions, in words and exactly, if that is all it does.
const TASK_CONDITIONS: [u64; 2] = [1 << 15, 1 << 8];

/// The most candidates of a task, if each may be a counterexample.
const TASK_EXPECTATIONS: u64 = 1 << 15;

pub struct Driver<'a, 'b, 'c> {
    bench: &'a Bench<'a>,
    monitor: Monitor<'a>,
    reporter: &'c mut Reporter<'a, 'b>,
    positions: Range<u64>,
    needs_each_hit: bool,
    preparer: Preparer,
    batch: Vec<Task>,
}

/// A row, ready to be cut.
struct Stretch {
    row: Arc<Row>,
    base: u64,
    pace: Pace,
}

impl Stretch {
    fn task(&self, indices: Range<u64>, work: Work) -> Task {
        Task { row: self.row.clone(), hot: self.pace.hot.clone(), base: self.base, indices, work }
    }

    fn batch_len(&self) -> usize {
        if self.pace.is_heavy { 1 } else { BATCH_TASKS * rayon::current_num_threads() }
    }

    fn cutter(&self, classes: &Classes, indices: Range<u64>) -> Cutter {
        Cutter::new(classes.group.clone(), classes.sieve.clone(), indices, self.pace.task_len())
    }
}

impl<'a, 'b, 'c> Driver<'a, 'b, 'c> {
    pub fn new(
        bench: &'a Bench<'a>,
        monitor: Monitor<'a>,
        reporter: &'c mut Reporter<'a, 'b>,
        positions: Range<u64>,
        needs_each_hit: bool,
    ) -> Self {
        Self {
            bench,
            monitor,
            reporter,
            positions,
            needs_each_hit,
            preparer: Preparer::default(),
            batch: Vec::new(),
        }
    }

    pub fn run(mut self) -> Flow {
        let mut end = 0u64;
        let too_large = || Error::limit("the search is too large: the limit is 2^64 candidates");
        go_on!(Walk::new(self.bench.parsed, false).run(&mut |row| {
            let base = end;
            end = base.checked_add(row.len).ok_or_else(too_large)?;
            self.row(row, base)
        }));
        self.flush()
    }

    fn row(&mut self, row: Row, base: u64) -> Flow {
        let Bench { parsed, checker, .. } = self.bench;
        self.poll()?;
        if plan::should_split(parsed, &row) {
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
        let keeper = &mut self.reporter.keeper;
        let clamp = |position: u64| position.saturating_sub(base).min(row.len);
        let indices = clamp(keeper.state.next)..clamp(self.positions.end);
        if indices.is_empty() {
            return GO_ON;
        }
        let weighing = match &keeper.state.weighed {
            Some(group) if indices.start > 0 => Weighing::Begun(group),
            _ if !self.needs_each_hit && indices == (0..row.len) => Weighing::IfCheaper,
            _ => Weighing::Never,
        };
        let (pace, plan) = self.monitor.guard(|| {
            let pace = watch::stage("making tables", || self.preparer.pace(parsed, checker, &row));
            let plan = watch::stage("finding symmetries", || {
                plan::choose(self.bench, &row, &pace, &indices, weighing)
            });
            Ok((pace, plan))
        })?;
        let plan = plan.ok_or_else(|| keeper.other_classes())?;
        keeper.state.summary.warn(self.preparer.take_warnings());
        let stretch = Stretch { row, base, pace };
        go_on!(match plan {
            Plan::Each => self.each(&stretch, indices),
            Plan::Weigh(classes) => self.weigh(&stretch, &classes, indices),
            Plan::Tabulate(classes) => self.tabulate(&stretch, classes, indices),
        });
        if stretch.pace.is_heavy { self.flush() } else { GO_ON }
    }

    fn each(&mut self, stretch: &Stretch, indices: Range<u64>) -> Flow {
        let len = stretch.pace.task_len();
        for start in indices.clone().step_by(len as usize) {
            go_on!(self.push(stretch, start..indices.end.min(start.saturating_add(len)), Work::Each));
        }
        GO_ON
    }

    fn weigh(&mut self, stretch: &Stretch, classes: &Classes, indices: Range<u64>) -> Flow {
        let mut cutter = stretch.cutter(classes, indices);
        while let Some((indices, segments)) = cutter.next(self.bench)? {
            go_on!(self.push(stretch, indices, Work::Weigh(classes.group.clone(), segments)));
        }
        GO_ON
    }

    /// A class starts with its least candidate, so all verdicts before the survey's frontier are known.
    fn tabulate(&mut self, stretch: &Stretch, classes: Classes, indices: Range<u64>) -> Flow {
        go_on!(self.flush());
        let group = &*classes.group;
        let is_trivial = group.is_trivial();
        let state = &mut self.reporter.keeper.state;
        let stored =
            state.survey.take().filter(|survey| survey.base == stretch.base && survey.group == group.name());
        let fresh = || Survey::new(stretch.base, group.name(), if is_trivial { indices.start } else { 0 });
        let survey = state.survey.insert(stored.filter(|_| !is_trivial).unwrap_or_else(fresh));
        let mut table = Table::new(indices.clone(), self.bench.parsed.search.means.table_len);
        let mut filled = survey
            .found
            .records()
            .try_for_each(|record| table.add(group, record.position, known(record.entry)));
        let mut frontier = survey.frontier;
        let mut cutter = stretch.cutter(&classes, frontier..indices.end);
        while filled.is_ok() && table.start() < indices.end {
            go_on!(self.spread(stretch, &mut table, frontier.min(indices.end)));
            let mut tasks = Vec::new();
            while tasks.len() < stretch.batch_len()
                && let Some((indices, segments)) = cutter.next(self.bench)?
            {
                tasks.push(stretch.task(indices, Work::Survey(segments)));
            }
            for (task, done) in tasks.iter().zip(self.run_all(&tasks)) {
                frontier = task.indices.end;
                filled = filled.and(self.learn(task, done?, group, &mut table)?);
            }
            self.tick()?;
        }
        self.reporter.keeper.state.survey = None;
        let rest = table.start()..indices.end;
        drop(table);
        match filled {
            Ok(()) => GO_ON,
            Err(Full) if is_trivial || classes.sieve.is_none() => self.each(stretch, rest),
            Err(Full) => {
                let group = Arc::new(Group::trivial(&symmetry::axes(&stretch.row)));
                self.tabulate(stretch, Classes { group, ..classes }, rest)
            }
        }
    }

    /// Takes in a task of a survey.
    fn learn(
        &mut self,
        task: &Task,
        done: Done,
        group: &Group,
        table: &mut Table,
    ) -> Result<Result<(), Full>> {
        self.reporter.audit_refutation(&task.row, done.refuted, Some(group))?;
        let is_stored = self.reporter.keeper.is_stored() && !group.is_trivial();
        let state = &mut self.reporter.keeper.state;
        state.summary.warn(done.warnings);
        let hits = done
            .notes
            .iter()
            .map(|note| (note.entrant, Entry::Hit { grade: note.grade, contradicts: false }));
        let mut found = hits.chain(done.open.iter().map(|&entrant| (entrant, Entry::Open)));
        if let Some(survey) = &mut state.survey {
            survey.frontier = task.indices.end;
            survey.covered += done.counts.candidates;
            for (entrant, entry) in found.clone().filter(|_| is_stored) {
                survey.found.push(Record { position: entrant.index, size: 1, entry });
            }
        }
        Ok(found.try_for_each(|(entrant, entry)| table.add(group, entrant.index, known(entry))))
    }

    /// Counts and reports the candidates up to `end` by their verdicts in the table.
    fn spread(&mut self, stretch: &Stretch, table: &mut Table, end: u64) -> Flow {
        let parsed = self.bench.parsed;
        let stride = plan::stride(parsed, &stretch.row);
        let most = if parsed.expectation.is_some() { TASK_EXPECTATIONS } else { u64::MAX };
        let len = stride.saturating_mul(TASK_CONDITIONS[usize::from(stretch.pace.hot.is_none())]).min(most);
        while table.start() < end {
            let (indices, known) = table.take(end.min(table.start().saturating_add(len)));
            go_on!(self.push(stretch, indices, Work::Spread { known, stride }));
        }
        self.flush()
    }

    fn push(&mut self, stretch: &Stretch, indices: Range<u64>, work: Work) -> Flow {
        if self.batch.len() >= stretch.batch_len() {
            go_on!(self.flush());
        }
        self.batch.push(stretch.task(indices, work));
        GO_ON
    }

    fn run_all(&self, tasks: &[Task]) -> Vec<Result<Done>> {
        let bench = self.bench;
        tasks.par_iter().with_max_len(1).map(|task| bench.run(task)).collect()
    }

    fn flush(&mut self) -> Flow {
        let batch = std::mem::take(&mut self.batch);
        for (task, done) in batch.iter().zip(self.run_all(&batch)) {
            go_on!(self.reporter.absorb(task, done?));
        }
        self.tick().and(GO_ON)
    }

    /// Shows the progress, and saves it. A class counts by its size, so the rate is even.
    fn tick(&mut self) -> Result<()> {
        let keeper = &mut self.reporter.keeper;
        let Range { start, end } = self.positions;
        let counts = keeper.state.summary.counts;
        let surveyed = keeper
            .state
            .survey
            .as_ref()
            .map_or(0, |survey| (survey.base + survey.covered).saturating_sub(start));
        let done = counts.candidates.saturating_add(counts.filtered).max(surveyed);
        self.monitor.progress("search", done.min(end - start), end - start);
        keeper.save_if_due()?;
        self.poll()
    }

    fn poll(&self) -> Result<()> {
        self.monitor.poll().map_err(|_| Error::cancelled())
    }
}

fn known(entry: Entry) -> Known {
    match entry {
        Entry::Hit { grade, .. } => Known::Grade(grade),
        Entry::Open | Entry::Closed => Known::Unusual,
    }
}
