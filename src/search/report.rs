//! What a search gives: hits and a summary.

use std::marker::PhantomData;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::fate::Grade;
use super::parsed::Parsed;
use crate::algebra::Polynomial;
use crate::check::{Failure, Property, PropertyLine, Witness};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::store::digest;
use crate::store::shard::{self, Seal, Shard};

/// The most skipped candidates, and the most undecided ones, whose reasons are kept.
pub const MAX_EXAMPLES: usize = 10;

/// A candidate that has the property, or that contradicts the expectation.
#[derive(Clone, Debug)]
pub struct Hit<F = Polynomial> {
    parameters: Vec<(String, String)>,
    has_elements: bool,
    map: Map,
    property: Property,
    grade: Grade,
    contradicts: bool,
    witness: Option<Witness>,
    pub(super) class: Option<Class>,
    candidate: PhantomData<F>,
}

/// The hits that one stands for.
#[derive(Clone, Debug, Serialize)]
pub struct Class {
    #[serde(rename = "class")]
    pub name: String,
    #[serde(rename = "class_size")]
    pub size: u64,
}

impl Hit {
    /// The candidate.
    pub fn polynomial(&self) -> &Polynomial {
        self.map.polynomial().expect("this kind of hit is made only for a polynomial")
    }
}

impl Hit<Map> {
    pub(super) fn of_polynomial(self) -> Result<Hit> {
        if self.map.polynomial().is_none() {
            return Err(Error::limit(
                "a hit is too large to multiply out; run_maps gives it as it was written",
            ));
        }
        let Self { parameters, has_elements, map, property, grade, contradicts, witness, class, .. } = self;
        Ok(Hit {
            parameters,
            has_elements,
            map,
            property,
            grade,
            contradicts,
            witness,
            class,
            candidate: PhantomData,
        })
    }

    pub(super) fn new(
        parsed: &Parsed,
        parameters: Vec<(String, String)>,
        map: Map,
        (grade, contradicts): (Grade, bool),
        witness: Option<Witness>,
    ) -> Self {
        let has_elements = parsed.loops.iter().any(|each| !each.recipe.is_integer());
        let property = parsed.search.checker.options.property;
        Self {
            parameters,
            has_elements,
            map,
            property,
            grade,
            contradicts,
            witness,
            class: None,
            candidate: PhantomData,
        }
    }
}

impl<F> Hit<F> {
    /// Each parameter's name, and its value in plain notation.
    pub fn parameters(&self) -> &[(String, String)] {
        &self.parameters
    }

    /// Whether any parameter is an element, so that its value means nothing without the modulus.
    pub fn has_elements(&self) -> bool {
        self.has_elements
    }

    /// The candidate, as a function.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// False only for a counterexample.
    pub fn is_permutation(&self) -> bool {
        self.grade != Grade::Collides
    }

    /// What the search asked for.
    pub fn property(&self) -> Property {
        self.property
    }

    /// The part of the property that fails, for a counterexample that was expected to have it.
    pub fn failure(&self) -> Option<Failure> {
        match self.grade {
            Grade::Collides => Some(Failure::Function),
            Grade::Permutes => self.property.further_part(),
            Grade::Holds => None,
        }
    }

    /// The hits in its class, if the search gives [classes](super::Search::classes).
    pub fn class_size(&self) -> Option<u64> {
        self.class.as_ref().map(|class| class.size)
    }

    /// Whether it contradicts the expectation.
    pub fn is_counterexample(&self) -> bool {
        self.contradicts
    }

    /// What shows the [failure](Hit::failure).
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// A batch line.
    pub fn to_json(&self) -> String {
        let field = self.map.field();
        let size = Some(field.q().to_string());
        let (q, order) = if field.extension().is_some() { (size, None) } else { (None, size) };
        let line = HitLine {
            schema: 1,
            q,
            order,
            extension: field.extension().filter(|&k| k != 2),
            modulus: field.modulus(),
            f: self.map.canonical(),
            parameters: self.parameters.iter().cloned().collect(),
            permutation: self.is_permutation(),
            counterexample: self.contradicts,
            witness: self.witness(),
            property: PropertyLine::new(self.property, Some(self.grade == Grade::Holds), self.failure()),
            class: self.class.as_ref(),
        };
        serde_json::to_string(&line).expect("a hit has only strings, numbers and booleans")
    }
}

/// A hit in JSON. Shards vouch for its very bytes, so the keys keep their order.
#[derive(Serialize)]
struct HitLine<'a> {
    schema: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    q: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extension: Option<usize>,
    modulus: &'a str,
    f: String,
    parameters: Value,
    permutation: bool,
    counterexample: bool,
    witness: Option<&'a Witness>,
    #[serde(flatten)]
    property: Option<PropertyLine>,
    #[serde(flatten)]
    class: Option<&'a Class>,
}

/// The last line of a search in JSON.
#[derive(Serialize, Deserialize)]
struct SummaryLine<S> {
    summary: S,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredCounts")]
pub struct Counts {
    pub candidates: u64,
    pub permutations: u64,
    pub skipped: u64,
    pub undecided: u64,
    pub counterexamples: u64,
    pub filtered: u64,
    pub hits: u64,
}

/// Where `hits` is missing, the property was that of permuting.
#[derive(Deserialize)]
struct StoredCounts {
    candidates: u64,
    permutations: u64,
    skipped: u64,
    undecided: u64,
    counterexamples: u64,
    filtered: u64,
    hits: Option<u64>,
}

impl From<StoredCounts> for Counts {
    fn from(stored: StoredCounts) -> Self {
        let StoredCounts { candidates, permutations, skipped, undecided, counterexamples, filtered, hits } =
            stored;
        Self {
            candidates,
            permutations,
            skipped,
            undecided,
            counterexamples,
            filtered,
            hits: hits.unwrap_or(permutations),
        }
    }
}

impl Counts {
    fn each(&mut self) -> [&mut u64; 7] {
        let Self { candidates, permutations, skipped, undecided, counterexamples, filtered, hits } = self;
        [candidates, permutations, skipped, undecided, counterexamples, filtered, hits]
    }

    pub fn times(mut self, factor: u64) -> Self {
        self.each().into_iter().for_each(|count| *count = count.saturating_mul(factor));
        self
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, mut other: Self) {
        for (count, more) in self.each().into_iter().zip(other.each()) {
            *count = count.saturating_add(*more);
        }
    }
}

/// The totals of a search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub(super) counts: Counts,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) classes: Option<u64>,
    pub(super) complete: bool,
    pub(super) reasons: Vec<String>,
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) seal: Option<Seal<String>>,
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

    /// Those that have the property.
    pub fn hits(&self) -> u64 {
        self.counts.hits
    }

    /// The classes of hits and of counterexamples, if the search gives [those](super::Search::classes).
    /// Merged shards do not have this number.
    pub fn classes(&self) -> Option<u64> {
        self.classes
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
        let line = SummaryLine { summary: self };
        self.seal.as_ref().map_or_else(|| json!(line), |seal| seal.close(&line)).to_string()
    }

    pub(super) fn explain(&mut self, reason: String) {
        let kind = |reason: &str| reason.starts_with("skipped");
        if self.reasons.iter().filter(|known| kind(known) == kind(&reason)).count() < MAX_EXAMPLES {
            self.reasons.push(reason);
        }
    }

    pub(super) fn forget_undecided(&mut self) {
        self.reasons.retain(|reason| reason.starts_with("skipped"));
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
    digest(&[so_far, hit])
}

/// Joins the shards of one search. Each comes as a name for messages, and its JSON lines: the hits
/// and then the summary. Gives the lines of all the hits in order, and the totals.
///
/// # Errors
/// If a shard is missing, repeated, unfinished, damaged, or from another search.
pub fn merge<'a>(shards: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<(Vec<&'a str>, Summary)> {
    let open = |(name, text): (&str, &'a str)| {
        let mut hits: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let shard =
            Shard::<String, SummaryLine<Summary>>::open(name, hits.pop().unwrap_or_default(), "a search")?;
        let digest = hits.iter().fold(String::new(), |so_far, hit| chain(&so_far, hit));
        if shard.seal.result.as_ref().is_some_and(|vouched| *vouched != digest) {
            return Err(Error::invalid(format!("{name}: its hits are damaged or cut short")));
        }
        Ok((shard, hits))
    };
    let mut shards = shards.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    shard::complete(&mut shards, |(shard, _)| shard)?;
    let mut lines = Vec::new();
    let mut total = Summary { complete: true, ..Summary::default() };
    for (shard, hits) in shards {
        let summary = shard.line.summary;
        lines.extend(hits);
        total.counts += summary.counts;
        summary.reasons.into_iter().for_each(|reason| total.explain(reason));
        total.warn(summary.warnings);
    }
    Ok((lines, total))
}
