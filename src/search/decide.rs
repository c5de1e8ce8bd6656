//! Runs a task: on the hot path where it can, else in the exact layer.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::cursor::{Cursor, Test};
use super::exact::{self, Memory};
use super::fate::{Fate, Grade, Outlook};
use super::hot::Hot;
use super::large::OnKernels;
use super::parsed::Parsed;
use super::small::OnTables;
use super::task::{Done, Entrant, Evidence, Known, Segment, Sifting, Task, Work};
use crate::check::Checker;
use crate::error::{Error, Result};
use crate::scan::logs::Stamps;

/// Places between two looks at the cancel switch, in a line that is one task.
const POLLED_PLACES: u64 = 1 << 10;

/// What all tasks share.
pub struct Bench<'a> {
    pub parsed: &'a Parsed<'a>,
    /// For single candidates.
    pub checker: Checker,
    memory: Memory,
    stamps: Mutex<Vec<Stamps>>,
}

impl<'a> Bench<'a> {
    pub fn new(parsed: &'a Parsed<'a>) -> Self {
        let mut checker = parsed.search.checker.clone();
        checker.options.checkpoint = None;
        checker.options.shard = None;
        checker.options.listener = None;
        checker.options.started = None;
        Self { parsed, checker, memory: Memory::default(), stamps: Mutex::default() }
    }

    pub fn run(&self, task: &Task) -> Result<Done> {
        match task.hot.as_deref() {
            None => Worker::<OnKernels>::new(self, task, None).run(),
            Some(Hot::Large(program, selection)) => {
                let test = OnKernels::new(&program.family, selection);
                Worker::new(self, task, Some(Cursor::new(program, test))).run()
            }
            Some(Hot::Small(program, sweep_keys)) => {
                let spare = || self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
                let mut stamps = spare().pop().unwrap_or_default();
                let test = OnTables::new(&program.family, sweep_keys.as_deref(), &mut stamps);
                let done = Worker::new(self, task, Some(Cursor::new(program, test))).run();
                spare().push(stamps);
                done
            }
        }
    }

    fn poll(&self) -> Result<()> {
        if self.checker.options.cancel.as_ref().is_some_and(crate::Cancel::is_cancelled) {
            return Err(Error::cancelled());
        }
        Ok(())
    }
}

struct Worker<'a, T: Test> {
    bench: &'a Bench<'a>,
    task: &'a Task,
    cursor: Option<Cursor<'a, T>>,
    has_conditions: bool,
    done: Done,
}

impl<'a, T: Test> Worker<'a, T> {
    fn new(bench: &'a Bench<'a>, task: &'a Task, cursor: Option<Cursor<'a, T>>) -> Self {
        let is_survey = matches!(task.work, Work::Survey(_));
        let has_conditions = !is_survey && bench.parsed.conditions().next().is_some();
        Self { bench, task, cursor, has_conditions, done: Done { is_survey, ..Done::default() } }
    }

    fn run(mut self) -> Result<Done> {
        match &self.task.work {
            Work::Each => self.each()?,
            Work::Weigh(_, segments) | Work::Survey(segments) => {
                segments.iter().try_for_each(|segment| self.classes(segment))?;
            }
            Work::Spread { known, stride } => self.spread(known, *stride)?,
        }
        Ok(self.done)
    }

    fn each(&mut self) -> Result<()> {
        let Range { start: mut index, end } = self.task.indices;
        while index < end {
            self.decide(Entrant::alone(index), None)?;
            index += 1;
            if let (Some(cursor), false) = (&mut self.cursor, self.has_conditions) {
                let next = cursor.sweep(index, end);
                self.done.counts.candidates += next - index;
                index = next;
            }
        }
        Ok(())
    }

    /// `known` is its grade, if that need not be found.
    #[inline(always)]
    fn decide(&mut self, entrant: Entrant, known: Option<Grade>) -> Result<()> {
        match self.in_words(entrant.index, known) {
            Some(Fate::Decided { grade: Grade::Collides, expected: None | Some(false) }) => {
                self.done.counts.candidates += entrant.size;
                self.done.refuted = Some(entrant.index);
            }
            Some(fate) => self.done.record(entrant, fate, Evidence::Unaudited),
            None => self.exactly(entrant, known)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn in_words(&mut self, index: u64, known: Option<Grade>) -> Option<Fate> {
        if let (Some(grade), false) = (known, self.has_conditions) {
            return Some(Fate::Decided { grade, expected: None });
        }
        let cursor = self.cursor.as_mut()?;
        cursor.seek(index);
        let outlook = if self.has_conditions { cursor.outlook().ok()? } else { Outlook::Wanted(None) };
        let Outlook::Wanted(expected) = outlook else { return Some(Fate::Filtered) };
        let grade = match known {
            Some(grade) => grade,
            None => cursor.grade().ok()?,
        };
        Some(Fate::Decided { grade, expected })
    }

    #[inline(never)]
    fn exactly(&mut self, entrant: Entrant, known: Option<Grade>) -> Result<()> {
        let Bench { parsed, checker, memory, .. } = self.bench;
        let row = &self.task.row;
        self.bench.poll()?;
        let scope = row.scope_of(parsed, entrant.index);
        let decide = |checker: &Checker| {
            if self.has_conditions && !exact::passes_filters(parsed, &scope)? {
                return Ok((Fate::Filtered, Evidence::Unaudited));
            }
            let expectation =
                || if self.has_conditions { exact::expectation(parsed, &scope) } else { Ok(None) };
            if let Some(grade) = known {
                return Ok((Fate::Decided { grade, expected: expectation()? }, Evidence::Unaudited));
            }
            let map = exact::candidate(parsed, &scope)?;
            let expected = expectation()?;
            let (grade, evidence) = memory.grade(parsed, checker, row, &map)?;
            Ok((Fate::Decided { grade, expected }, evidence))
        };
        match row.inner.as_ref().map_err(Error::clone).and_then(|_| checker.within_limits(decide)) {
            Ok((fate, evidence)) => self.done.record(entrant, fate, evidence),
            Err(error) => self.done.set_aside(parsed, row, entrant, error)?,
        }
        if self.done.warnings.is_empty() {
            self.done.warnings = scope.take_warnings();
        }
        Ok(())
    }

    fn classes(&mut self, segment: &Segment) -> Result<()> {
        let line = &segment.line;
        let own;
        let struck = match &segment.sifting {
            Sifting::None => None,
            Sifting::Done(struck) => Some(&**struck),
            Sifting::Due(sieve) => {
                own = sieve.sift(self.bench.parsed, &self.bench.checker, line)?;
                own.as_ref()
            }
        };
        for place in segment.places.clone() {
            if place.is_multiple_of(POLLED_PLACES) {
                self.bench.poll()?;
            }
            let Some(size) = line.class_size(place) else { continue };
            let known = struck.filter(|struck| struck.has(place)).map(|_| Grade::Collides);
            self.decide(Entrant { index: line.start + place, size }, known)?;
        }
        Ok(())
    }

    fn spread(&mut self, known: &[(u64, Known)], stride: u64) -> Result<()> {
        let mut index = self.task.indices.start;
        for &(next, known) in known {
            self.collide(index, next, stride)?;
            match known {
                Known::Grade(grade) => self.decide(Entrant::alone(next), Some(grade))?,
                Known::Unusual => self.decide(Entrant::alone(next), None)?,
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
                self.decide(Entrant { index, size }, Some(Grade::Collides))?;
            } else {
                (index..index + size)
                    .try_for_each(|index| self.decide(Entrant::alone(index), Some(Grade::Collides)))?;
            }
            index += size;
        }
        Ok(())
    }

    /// Whether the conditions have values, and a candidate that does not permute agrees with them.
    fn is_unremarkable(&mut self, index: u64) -> bool {
        let parsed = self.bench.parsed;
        let outlook = match self.in_words(index, Some(Grade::Collides)) {
            Some(Fate::Filtered) => Ok(Outlook::Filtered),
            Some(Fate::Decided { expected, .. }) => Ok(Outlook::Wanted(expected)),
            None => self
                .bench
                .checker
                .within_limits(|_| exact::outlook(parsed, &self.task.row.scope_of(parsed, index))),
        };
        outlook.is_ok_and(|outlook| outlook != Outlook::Wanted(Some(true)))
    }
}
