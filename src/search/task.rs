//! A piece of a row for one thread, and what comes of it.

use std::ops::Range;
use std::sync::Arc;

use super::fate::{Fate, Grade};
use super::group::{Group, Line};
use super::hot::Hot;
use super::parsed::Parsed;
use super::report::{Counts, MAX_EXAMPLES};
use super::sieve::{Sieve, Struck};
use super::walk::Row;
use crate::check::Witness;
use crate::error::{Error, ErrorKind, Result};

pub struct Task {
    pub row: Arc<Row>,
    pub hot: Option<Arc<Hot>>,
    /// The position in the whole search of the row's first candidate.
    pub base: u64,
    pub indices: Range<u64>,
    pub work: Work,
}

pub enum Work {
    /// Decide each candidate.
    Each,
    /// Decide the classes that start in these segments, and count each by its size.
    Weigh(Arc<Group>, Vec<Segment>),
    /// The same whatever the conditions say, to learn the verdicts.
    Survey(Vec<Segment>),
    /// Count each candidate by a verdict that is known. One that is not listed does not permute. The
    /// conditions stay the same for `stride` candidates at a time.
    Spread { known: Vec<(u64, Known)>, stride: u64 },
}

/// What a survey found for a class that may permute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Known {
    Grade(Grade),
    /// It was skipped or undecided, so each candidate must give its own reason.
    Unusual,
}

/// A stretch of a line.
pub struct Segment {
    pub line: Line,
    pub places: Range<u64>,
    pub sifting: Sifting,
}

#[derive(Clone)]
pub enum Sifting {
    None,
    /// The task must run the sieve.
    Due(Arc<Sieve>),
    Done(Arc<Struck>),
}

/// What a verdict rests on.
pub enum Evidence {
    /// The hot path, another candidate's verdict, or a checkpoint.
    Unaudited,
    /// A check, and its witness if that said no.
    Checked(Option<Box<Witness>>),
}

/// A candidate, which may stand for a class.
#[derive(Clone, Copy)]
pub struct Entrant {
    pub index: u64,
    pub size: u64,
}

impl Entrant {
    pub fn alone(index: u64) -> Self {
        Self { index, size: 1 }
    }
}

/// A hit or a counterexample; in a survey, any permutation.
pub struct Note {
    pub entrant: Entrant,
    pub grade: Grade,
    pub contradicts: bool,
    pub evidence: Evidence,
    /// The task's counts up to and including this candidate.
    pub counts: Counts,
}

#[derive(Default)]
pub struct Done {
    pub is_survey: bool,
    pub counts: Counts,
    pub notes: Vec<Note>,
    /// Every candidate that was undecided; in a survey, those that were skipped too.
    pub open: Vec<Entrant>,
    /// Some candidates that were skipped or undecided, with the reasons.
    pub examples: Vec<(u64, String)>,
    /// A candidate that machine words found not to permute, for an audit.
    pub refuted: Option<u64>,
    pub warnings: Vec<String>,
}

impl Done {
    #[inline]
    pub fn record(&mut self, entrant: Entrant, fate: Fate, evidence: Evidence) {
        let size = entrant.size;
        let Fate::Decided { grade, expected } = fate else { return self.counts.filtered += size };
        let holds = grade == Grade::Holds;
        let contradicts = expected == Some(!holds);
        self.counts.candidates += size;
        self.counts.permutations += size * u64::from(grade != Grade::Collides);
        self.counts.hits += size * u64::from(holds);
        self.counts.counterexamples += size * u64::from(contradicts);
        if holds || contradicts || (self.is_survey && grade == Grade::Permutes) {
            self.notes.push(Note { entrant, grade, contradicts, evidence, counts: self.counts });
        }
    }

    pub fn set_aside(&mut self, parsed: &Parsed, row: &Row, entrant: Entrant, error: Error) -> Result<()> {
        let (count, what) = match error.kind() {
            ErrorKind::Undefined => (&mut self.counts.skipped, "skipped"),
            ErrorKind::Limit | ErrorKind::TimedOut => (&mut self.counts.undecided, "undecided"),
            _ => return Err(error),
        };
        if self.is_survey || error.kind() != ErrorKind::Undefined {
            self.open.push(entrant);
        }
        if *count < MAX_EXAMPLES as u64 {
            let values: Vec<String> = row
                .parameters(parsed, entrant.index)
                .iter()
                .map(|(name, value)| format!("{name} = {}", crate::error::brief(value)))
                .collect();
            self.examples.push((entrant.index, format!("{what} {}: {}", values.join(", "), error.message())));
        }
        *count += entrant.size;
        self.counts.candidates += entrant.size;
        Ok(())
    }
}
