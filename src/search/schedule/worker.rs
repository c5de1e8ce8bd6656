//! Runs a task: on the fast path where it can, else in the exact layer.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::check::Checker;
use crate::error::{Error, Result};
use crate::run::{Limits, limits, parallel};
use crate::scan::Stamps;
use crate::search::{
    Candidate, Cursor, Evidence, FastPath, Filtering, Known, KnownClasses, OnKernels, OnTables, Outcome,
    Parsed, Segment, Sifting, Status, Task, TaskResult, Test, Work, exact,
};

/// Places between two looks at the cancel switch, in a line that is one task.
const POLLED_PLACES: u64 = 1 << 10;

/// What all tasks share.
pub struct Shared<'a> {
    pub parsed: &'a Parsed<'a>,
    /// For single candidates.
    pub checker: Checker,
    known_classes: KnownClasses,
    stamps: Mutex<Vec<Stamps>>,
}

impl<'a> Shared<'a> {
    pub fn new(parsed: &'a Parsed<'a>) -> Self {
        let checker = &parsed.search.checker;
        let started = checker.options.limits.started.filter(|_| parsed.search.is_timed);
        let checker = checker.nested(Limits { listener: None, started, ..checker.options.limits.clone() });
        Self { parsed, checker, known_classes: KnownClasses::default(), stamps: Mutex::default() }
    }

    /// Runs the tasks in parallel.
    pub fn run_all(&self, tasks: &[Task]) -> Vec<Result<TaskResult>> {
        parallel::map(tasks, |task| limits::interruptible(|| self.run(task))).collect()
    }

    pub fn run(&self, task: &Task) -> Result<TaskResult> {
        match task.fast.as_deref() {
            None => Worker::<OnKernels>::new(self, task, None).run(),
            Some(FastPath::Large(program, selection)) => {
                let test = OnKernels::new(&program.family, selection);
                Worker::new(self, task, Some(Cursor::new(program, test))).run()
            }
            Some(FastPath::Small(program, sweep_keys)) => {
                let spare = || self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
                let mut stamps = spare().pop().unwrap_or_default();
                let test = OnTables::new(&program.family, sweep_keys.as_deref(), &mut stamps);
                let result = Worker::new(self, task, Some(Cursor::new(program, test))).run();
                spare().push(stamps);
                result
            }
        }
    }

    /// Runs `work` under the limits of one candidate, with the checker that shares its clock.
    pub fn for_candidate<T>(&self, work: impl FnOnce(&Checker) -> Result<T>) -> Result<T> {
        self.checker.within_limits(|checker| limits::interruptible(|| work(checker)))
    }
}

struct Worker<'a, T: Test> {
    shared: &'a Shared<'a>,
    task: &'a Task,
    cursor: Option<Cursor<'a, T>>,
    has_conditions: bool,
    result: TaskResult,
}

impl<'a, T: Test> Worker<'a, T> {
    fn new(shared: &'a Shared<'a>, task: &'a Task, cursor: Option<Cursor<'a, T>>) -> Self {
        let is_class_pass = matches!(task.work, Work::ClassPass(_));
        let has_conditions = !is_class_pass && shared.parsed.conditions().next().is_some();
        let result = TaskResult { is_class_pass, ..TaskResult::default() };
        Self { shared, task, cursor, has_conditions, result }
    }

    fn run(mut self) -> Result<TaskResult> {
        match &self.task.work {
            Work::Each => self.each()?,
            Work::CountClasses(_, segments) | Work::ClassPass(segments) => {
                segments.iter().try_for_each(|segment| self.classes(segment))?;
            }
            Work::LookUp { known, stride } => self.look_up(known, *stride)?,
        }
        Ok(self.result)
    }

    fn each(&mut self) -> Result<()> {
        let Range { start: mut index, end } = self.task.indices;
        while index < end {
            self.decide(Candidate::alone(index), None)?;
            index += 1;
            if let (Some(cursor), false) = (&mut self.cursor, self.has_conditions) {
                let next = cursor.sweep(index, end);
                self.result.counts.candidates += next - index;
                index = next;
            }
        }
        Ok(())
    }

    /// `known` is its status, if that need not be found.
    #[inline(always)]
    fn decide(&mut self, candidate: Candidate, known: Option<Status>) -> Result<()> {
        match self.in_words(candidate.index, known) {
            Some(Outcome::Decided { status: Status::Collides, expected: None | Some(false) }) => {
                self.result.counts.candidates += candidate.size;
                self.result.refuted = Some(candidate.index);
            }
            Some(outcome) => self.result.record(candidate, outcome, Evidence::Unaudited),
            None => self.exactly(candidate, known)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn in_words(&mut self, index: u64, known: Option<Status>) -> Option<Outcome> {
        if let (Some(status), false) = (known, self.has_conditions) {
            return Some(Outcome::Decided { status, expected: None });
        }
        let cursor = self.cursor.as_mut()?;
        cursor.seek(index);
        let filtering = if self.has_conditions { cursor.filtering().ok()? } else { Filtering::Wanted(None) };
        let Filtering::Wanted(expected) = filtering else { return Some(Outcome::Filtered) };
        let status = match known {
            Some(status) => status,
            None => cursor.status().ok()?,
        };
        Some(Outcome::Decided { status, expected })
    }

    #[inline(never)]
    fn exactly(&mut self, candidate: Candidate, known: Option<Status>) -> Result<()> {
        let Shared { parsed, known_classes, .. } = self.shared;
        let row = &self.task.row;
        limits::check()?;
        let scope = row.scope_of(parsed, candidate.index);
        let decide = |checker: &Checker| {
            if self.has_conditions && !exact::passes_filters(parsed, &scope)? {
                return Ok((Outcome::Filtered, Evidence::Unaudited));
            }
            let expectation =
                || if self.has_conditions { exact::expectation(parsed, &scope) } else { Ok(None) };
            if let Some(status) = known {
                return Ok((Outcome::Decided { status, expected: expectation()? }, Evidence::Unaudited));
            }
            let map = exact::candidate(parsed, &scope)?;
            let expected = expectation()?;
            let (status, evidence) = known_classes.status(parsed, checker, row.q(), &map)?;
            Ok((Outcome::Decided { status, expected }, evidence))
        };
        match row.inner.as_ref().map_err(Error::clone).and_then(|_| self.shared.for_candidate(decide)) {
            Ok((outcome, evidence)) => self.result.record(candidate, outcome, evidence),
            Err(error) => self.result.omit(parsed, row, candidate, error)?,
        }
        if self.result.warnings.is_empty() {
            self.result.warnings = scope.take_warnings();
        }
        Ok(())
    }

    fn classes(&mut self, segment: &Segment) -> Result<()> {
        let line = &segment.line;
        let own;
        let struck = match &segment.sifting {
            Sifting::None => None,
            Sifting::Finished(struck) => Some(&**struck),
            Sifting::Due(sieve) => {
                own = sieve.sift(self.shared.parsed, &self.shared.checker, line)?;
                own.as_ref()
            }
        };
        for place in segment.places.clone() {
            if place.is_multiple_of(POLLED_PLACES) {
                limits::check()?;
            }
            let Some(size) = line.class_size(place) else { continue };
            let known = struck.filter(|struck| struck.has(place)).map(|_| Status::Collides);
            self.decide(Candidate { index: line.start + place, size }, known)?;
        }
        Ok(())
    }

    fn look_up(&mut self, known: &[(u64, Known)], stride: u64) -> Result<()> {
        let mut index = self.task.indices.start;
        for &(next, known) in known {
            self.collide(index, next, stride)?;
            match known {
                Known::Status(status) => self.decide(Candidate::alone(next), Some(status))?,
                Known::NeedsExact => self.decide(Candidate::alone(next), None)?,
            }
            index = next + 1;
        }
        self.collide(index, self.task.indices.end, stride)
    }

    /// Counts the candidates from `index` to `end`, none of which permutes.
    fn collide(&mut self, mut index: u64, end: u64, stride: u64) -> Result<()> {
        while index < end {
            let size = if stride == 1 { 1 } else { (stride - index % stride).min(end - index) };
            if size > 1 && self.is_unremarkable(index) {
                self.decide(Candidate { index, size }, Some(Status::Collides))?;
            } else {
                (index..index + size)
                    .try_for_each(|index| self.decide(Candidate::alone(index), Some(Status::Collides)))?;
            }
            index += size;
        }
        Ok(())
    }

    /// Whether the conditions have values, and a candidate that does not permute agrees with them.
    fn is_unremarkable(&mut self, index: u64) -> bool {
        let parsed = self.shared.parsed;
        let filtering = match self.in_words(index, Some(Status::Collides)) {
            Some(Outcome::Filtered) => Ok(Filtering::Filtered),
            Some(Outcome::Decided { expected, .. }) => Ok(Filtering::Wanted(expected)),
            None => self
                .shared
                .for_candidate(|_| exact::filtering(parsed, &self.task.row.scope_of(parsed, index))),
        };
        filtering.is_ok_and(|filtering| filtering != Filtering::Wanted(Some(true)))
    }
}
