//! Decides a stretch of one row's candidates: on the hot path where it can, else as `check` does.

use std::ops::Range;
use std::sync::Arc;

use super::domain::Text;
use super::hot::{Cursor, Fate};
use super::journal::Entry;
use super::parsed::Parsed;
use super::program::Program;
use super::report::{Counts, MAX_EXAMPLES};
use super::walk::Row;
use crate::check::{Checker, Witness};
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::notation::Scope;
use crate::scan::logs::Stamps;

#[derive(Clone)]
pub struct Task {
    pub row: Arc<Row>,
    pub program: Option<Arc<Program>>,
    /// The position in the whole search of the row's first candidate.
    pub base: u64,
    pub indices: Range<u64>,
}

/// What a verdict rests on.
pub enum Evidence {
    /// The hot path, or a checkpoint.
    Unaudited,
    /// A check, and its witness if that said no.
    Checked(Option<Box<Witness>>),
}

/// A permutation or a counterexample.
pub struct Note {
    pub index: u64,
    pub permutes: bool,
    pub contradicts: bool,
    pub evidence: Evidence,
    /// The task's counts up to and including this candidate.
    pub counts: Counts,
}

impl Note {
    pub fn entry(&self) -> Entry {
        Entry::Hit { permutes: self.permutes, contradicts: self.contradicts }
    }
}

#[derive(Default)]
pub struct Done {
    pub counts: Counts,
    pub notes: Vec<Note>,
    /// Every candidate that was undecided.
    pub open: Vec<u64>,
    /// Some candidates that were skipped or undecided, with the reasons.
    pub examples: Vec<(u64, String)>,
    pub warnings: Vec<String>,
}

/// The candidate whose parameters have their values in `scope`.
pub fn candidate(parsed: &Parsed, scope: &Scope) -> Result<Map> {
    scope.map(&parsed.family.expr, None).map_err(|error| error.within(&parsed.family.text))
}

/// An undecided check comes back as an error of kind `Limit`.
fn exactly(parsed: &Parsed, checker: &Checker, scope: &Scope) -> Result<(Fate, Option<Witness>)> {
    let truth = |source: &Text| scope.truth(&source.expr).map_err(|error| error.within(&source.text));
    for filter in &parsed.filters {
        if !truth(filter)? {
            return Ok((Fate::Filtered, None));
        }
    }
    let map = candidate(parsed, scope)?;
    let expected = parsed.expectation.as_ref().map(truth).transpose()?;
    let verdict = checker.check_map(&map)?;
    let permutes =
        verdict.is_permutation().ok_or_else(|| Error::limit(verdict.reason().unwrap_or_default()))?;
    Ok((Fate::Decided { permutes, expected }, verdict.witness().cloned()))
}

impl Task {
    pub fn run(&self, parsed: &Parsed, checker: &Checker, stamps: &mut Stamps) -> Result<Done> {
        let mut done = Done::default();
        let mut cursor =
            self.program.as_deref().map(|program| Cursor::new(program, stamps, self.indices.start));
        for index in self.indices.clone() {
            match cursor.as_mut().and_then(Cursor::take) {
                Some(Fate::Decided { permutes: false, expected: None | Some(false) }) => {
                    done.counts.candidates += 1
                }
                Some(fate) => done.record(index, fate, Evidence::Unaudited),
                None => self.exactly(parsed, checker, index, &mut done)?,
            }
        }
        Ok(done)
    }

    #[inline(never)]
    fn exactly(&self, parsed: &Parsed, checker: &Checker, index: u64, done: &mut Done) -> Result<()> {
        let row = &self.row;
        if checker.options.cancel.as_ref().is_some_and(crate::Cancel::is_cancelled) {
            return Err(Error::cancelled());
        }
        let scope = row.scope_of(parsed, index);
        match row
            .inner
            .as_ref()
            .map_err(Error::clone)
            .and_then(|_| checker.within_limits(|checker| exactly(parsed, checker, &scope)))
        {
            Ok((fate, witness)) => done.record(index, fate, Evidence::Checked(witness.map(Box::new))),
            Err(error) => done.set_aside(parsed, row, index, error)?,
        }
        if done.warnings.is_empty() {
            done.warnings = scope.take_warnings();
        }
        Ok(())
    }
}

impl Done {
    fn record(&mut self, index: u64, fate: Fate, evidence: Evidence) {
        let Fate::Decided { permutes, expected } = fate else { return self.counts.filtered += 1 };
        let contradicts = expected == Some(!permutes);
        self.counts.candidates += 1;
        if permutes || contradicts {
            self.counts.permutations += u64::from(permutes);
            self.counts.counterexamples += u64::from(contradicts);
            self.notes.push(Note { index, permutes, contradicts, evidence, counts: self.counts });
        }
    }

    fn set_aside(&mut self, parsed: &Parsed, row: &Row, index: u64, error: Error) -> Result<()> {
        let (count, what) = match error.kind() {
            ErrorKind::Undefined => (&mut self.counts.skipped, "skipped"),
            ErrorKind::Limit | ErrorKind::TimedOut => {
                self.open.push(index);
                (&mut self.counts.undecided, "undecided")
            }
            _ => return Err(error),
        };
        *count += 1;
        if *count <= MAX_EXAMPLES as u64 {
            let values: Vec<String> = row
                .parameters(parsed, index)
                .iter()
                .map(|(name, value)| format!("{name} = {}", crate::error::brief(value)))
                .collect();
            self.examples.push((index, format!("{what} {}: {}", values.join(", "), error.message())));
        }
        self.counts.candidates += 1;
        Ok(())
    }
}
