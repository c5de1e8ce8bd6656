//! What a search gives: hits and a summary.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::algebra::Polynomial;
use crate::check::Witness;
use crate::error::{Error, Result};
use crate::run::record::{self, Record};

/// The most skipped candidates, and the most undecided ones, whose reasons are kept.
pub const MAX_EXAMPLES: usize = 10;

/// A candidate that permutes, or that contradicts the expectation.
#[derive(Clone, Debug)]
pub struct Hit {
    pub(super) parameters: Vec<(String, String)>,
    pub(super) polynomial: Polynomial,
    pub(super) permutes: bool,
    pub(super) contradicts: bool,
    pub(super) witness: Option<Witness>,
}

impl Hit {
    /// Each parameter's name, and its value in plain notation.
    pub fn parameters(&self) -> &[(String, String)] {
        &self.parameters
    }

    /// The candidate.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// False only for a counterexample that was expected to permute.
    pub fn is_permutation(&self) -> bool {
        self.permutes
    }

    /// Whether it contradicts the expectation.
    pub fn is_counterexample(&self) -> bool {
        self.contradicts
    }

    /// The collision of a candidate that does not permute.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// A batch line.
    pub fn to_json(&self) -> String {
        let field = &self.polynomial.field;
        json!({
            "schema": 1,
            if field.is_quadratic() { "q" } else { "order" }: field.q().to_string(),
            "modulus": field.modulus(),
            "f": self.polynomial.to_string(),
            "parameters": self.parameters.iter().cloned().collect::<Value>(),
            "permutation": self.permutes,
            "counterexample": self.contradicts,
            "witness": self.witness,
        })
        .to_string()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub candidates: u64,
    pub permutations: u64,
    pub skipped: u64,
    pub undecided: u64,
    pub counterexamples: u64,
    pub filtered: u64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        let Self { candidates, permutations, skipped, undecided, counterexamples, filtered } = other;
        let sums = [
            &mut self.candidates,
            &mut self.permutations,
            &mut self.skipped,
            &mut self.undecided,
            &mut self.counterexamples,
            &mut self.filtered,
        ];
        for (sum, more) in
            sums.into_iter().zip([candidates, permutations, skipped, undecided, counterexamples, filtered])
        {
            *sum = sum.saturating_add(more);
        }
    }
}

/// The totals of a search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub(super) counts: Counts,
    pub(super) complete: bool,
    pub(super) reasons: Vec<String>,
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) shard: Option<Record>,
}

impl Summary {
    /// The candidates that passed the filters, with those skipped and undecided.
    pub fn candidates(&self) -> u64 {
        self.counts.candidates
    }

    /// Those that permute.
    pub fn permutations(&self) -> u64 {
        self.counts.permutations
    }

    /// Those without a value, such as for an exponent that is no integer.
    pub fn skipped(&self) -> u64 {
        self.counts.skipped
    }

    /// Those that were past a limit.
    pub fn undecided(&self) -> u64 {
        self.counts.undecided
    }

    /// Those that contradict the expectation, either way.
    pub fn counterexamples(&self) -> u64 {
        self.counts.counterexamples
    }

    /// The values that a filter left out. They are not candidates.
    pub fn filtered(&self) -> u64 {
        self.counts.filtered
    }

    /// False if the search was cancelled, or stopped by its limit or its callback.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The first ten skipped and the first ten undecided candidates, each with its reason.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// Warnings about the text. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The last line of `permpoly search --json`.
    pub fn to_json(&self) -> String {
        let line = json!({"summary": self});
        self.shard.as_ref().map_or_else(|| line.to_string(), |record| record.seal(line.clone()))
    }

    pub(super) fn explain(&mut self, reason: String) {
        let kind = |reason: &str| reason.starts_with("skipped");
        if self.reasons.iter().filter(|known| kind(known) == kind(&reason)).count() < MAX_EXAMPLES {
            self.reasons.push(reason);
        }
    }

    pub(super) fn warn(&mut self, warnings: Vec<String>) {
        for warning in warnings {
            if self.warnings.len() < MAX_EXAMPLES && !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

/// A digest of the hits so far, which a shard's summary vouches for.
pub fn chain(so_far: &str, hit: &str) -> String {
    record::digest(&[so_far, hit])
}

/// Joins the shards of one search. Each comes as a name for messages, and its JSON lines: the hits
/// and then the summary. Gives the lines of all the hits in order, and the totals.
///
/// # Errors
/// If a shard is missing, repeated, unfinished, damaged, or from another search.
pub fn merge<'a>(shards: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<(Vec<&'a str>, Summary)> {
    let open = |(name, text): (&str, &'a str)| {
        let mut hits: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let (record, line) =
            Record::open(hits.pop().unwrap_or_default()).map_err(|error| error.about(name))?;
        let summary: Summary = serde_json::from_value(line["summary"].clone())
            .map_err(|_| Error::invalid(format!("{name} is not from a search")))?;
        if !record.result.is_null()
            && record.result != hits.iter().fold(String::new(), |so_far, hit| chain(&so_far, hit))
        {
            return Err(Error::invalid(format!("{name}: its hits are damaged or cut short")));
        }
        Ok((name.to_string(), record, (hits, summary)))
    };
    let mut shards = shards.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    record::complete(&mut shards)?;
    let (mut lines, mut total) = (Vec::new(), Summary { complete: true, ..Summary::default() });
    for (_, _, (hits, summary)) in shards {
        lines.extend(hits);
        total.counts += summary.counts;
        summary.reasons.into_iter().for_each(|reason| total.explain(reason));
        total.warn(summary.warnings);
    }
    Ok((lines, total))
}
