//! A piece of a row for one thread, and what comes of it.

use std::ops::Range;
use std::sync::Arc;

use crate::check::Witness;
use crate::error::{Error, ErrorKind, Result};
use crate::search::report::{MAX_EXAMPLES, omission};
use crate::search::{Counts, FastPath, Group, InnerRange, Outcome, Parsed, Row, Sieve, Status, Struck};

pub struct Task {
    pub row: Arc<Row>,
    pub fast: Option<Arc<FastPath>>,
    /// The position in the whole search of the row's first candidate.
    pub base: u64,
    pub indices: Range<u64>,
    pub work: Work,
}

pub enum Work {
    /// Decide each candidate.
    Each,
    /// Decide the classes that start in these segments, and count each by its size.
    CountClasses(Arc<Group>, Vec<Segment>),
    /// The same whatever the conditions say, to learn the verdicts.
    ClassPass(Vec<Segment>),
    /// Count each candidate by a verdict that is known. One that is not listed does not permute. The
    /// conditions stay the same for `stride` candidates at a time.
    LookUp { known: Vec<(u64, Known)>, stride: u64 },
}

/// What a class pass found for a class that may permute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Known {
    Status(Status),
    /// It was skipped or undecided, so each candidate must give its own reason.
    NeedsExact,
}

/// A stretch of a line.
pub struct Segment {
    pub line: InnerRange,
    pub places: Range<u64>,
    pub sifting: Sifting,
}

#[derive(Clone)]
pub enum Sifting {
    None,
    /// The task must run the sieve.
    Due(Arc<Sieve>),
    Finished(Arc<Struck>),
}

/// What a verdict rests on.
pub enum Evidence {
    /// The fast path, another candidate's verdict, or a checkpoint.
    Unaudited,
    /// A check, and its witness if that said no.
    Checked(Option<Box<Witness>>),
}

/// A candidate, which may stand for a class.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub index: u64,
    pub size: u64,
}

impl Candidate {
    pub fn alone(index: u64) -> Self {
        Self { index, size: 1 }
    }
}

/// A hit or a counterexample; in a class pass, any permutation.
pub struct PendingHit {
    pub candidate: Candidate,
    pub status: Status,
    pub contradicts: bool,
    pub evidence: Evidence,
    /// The task's counts up to and including this candidate.
    pub counts: Counts,
}

#[derive(Default)]
pub struct TaskResult {
    pub is_class_pass: bool,
    pub counts: Counts,
    pub pending: Vec<PendingHit>,
    /// Every candidate that was undecided; in a class pass, those that were skipped too.
    pub open: Vec<Candidate>,
    /// Some candidates that were skipped or undecided, with the reasons.
    pub examples: Vec<(u64, String)>,
    /// A candidate that machine words found not to permute, for an audit.
    pub refuted: Option<u64>,
    pub warnings: Vec<String>,
}

impl TaskResult {
    #[inline]
    pub fn record(&mut self, candidate: Candidate, outcome: Outcome, evidence: Evidence) {
        let size = candidate.size;
        let Outcome::Decided { status, expected } = outcome else { return self.counts.filtered += size };
        let holds = status.holds();
        let contradicts = expected == Some(!holds);
        self.counts.candidates += size;
        self.counts.permutations += size * u64::from(status.permutes());
        self.counts.hits += size * u64::from(holds);
        self.counts.counterexamples += size * u64::from(contradicts);
        if holds || contradicts || (self.is_class_pass && status == Status::Permutes) {
            self.pending.push(PendingHit { candidate, status, contradicts, evidence, counts: self.counts });
        }
    }

    /// For a candidate that is skipped or undecided.
    pub fn omit(&mut self, parsed: &Parsed, row: &Row, candidate: Candidate, error: Error) -> Result<()> {
        let (count, what) = self.counts.of_omitted(&error)?;
        if self.is_class_pass || error.kind() != ErrorKind::Undefined {
            self.open.push(candidate);
        }
        if *count < MAX_EXAMPLES as u64 {
            self.examples
                .push((candidate.index, omission(what, row.parameters(parsed, candidate.index), &error)));
        }
        *count += candidate.size;
        self.counts.candidates += candidate.size;
        Ok(())
    }
}
