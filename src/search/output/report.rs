//! What a search gives: hits and a summary.

use std::collections::HashSet;
use std::marker::PhantomData;
use std::ops::AddAssign;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::algebra::Polynomial;
use crate::check::{Failure, Property, PropertyJson, Witness};
use crate::error::{Error, ErrorKind, Result, brief};
use crate::identify::Identification;
use crate::map::Map;
use crate::notation::Spelling;
use crate::search::classes::class_of;
use crate::search::{Evidence, Parsed, PendingHit, Row, Status};
use crate::store::json::json_line;
use crate::store::{Seal, Shard, digest, shard};

/// The most skipped candidates, and the most undecided ones, whose reasons are kept.
pub const MAX_EXAMPLES: usize = 10;

/// Starts the reason of a skipped candidate. Checkpoints and shards have no other mark of its kind.
pub const SKIPPED: &str = "skipped";

/// Why the candidate with these parameters is skipped or undecided, which `what` says.
pub fn omission(what: &str, parameters: Vec<(String, String)>, error: &Error) -> String {
    let values: Vec<_> =
        parameters.into_iter().map(|(name, value)| format!("{name} = {}", brief(value))).collect();
    format!("{what} {}: {}", values.join(", "), error.message())
}

/// A candidate that has the property, or that contradicts the expectation.
#[derive(Clone, Debug)]
pub struct Hit<F = Polynomial>(pub(crate) Found, PhantomData<F>);

#[derive(Clone, Debug)]
pub struct Found {
    parameters: Vec<(String, String)>,
    origin: Origin,
    has_elements: bool,
    map: Map,
    property: Property,
    status: Status,
    contradicts: bool,
    witness: Option<Witness>,
    pub class: Option<ClassLabel>,
    pub identification: Option<Arc<Identification>>,
}

/// A row, and the index of a candidate in it.
#[derive(Clone)]
struct Origin(Arc<Row>, u64);

impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "candidate {} of its row", self.1)
    }
}

/// The hits that one stands for.
#[derive(Clone, Debug, Serialize)]
pub struct ClassLabel {
    #[serde(rename = "class")]
    pub name: String,
    #[serde(rename = "class_size")]
    pub size: u64,
}

impl Hit {
    /// The candidate.
    pub fn polynomial(&self) -> &Polynomial {
        self.0.map.polynomial().expect("this kind of hit is made only for a polynomial")
    }
}

impl Hit<Map> {
    pub(crate) fn of_polynomial(self) -> Result<Hit> {
        let too_large = || limit!("a hit is too large to multiply out; run_maps gives it as it was written");
        self.map().polynomial().ok_or_else(too_large)?;
        Ok(Hit(self.0, PhantomData))
    }

    pub(crate) fn new(parsed: &Parsed, row: &Arc<Row>, map: Map, pending: &PendingHit) -> Self {
        let PendingHit { status, contradicts, .. } = *pending;
        let witness = match &pending.evidence {
            Evidence::Checked(witness) => witness.as_deref().cloned(),
            Evidence::Unaudited => None,
        };
        let has_elements = parsed.loops.iter().any(|each| !each.recipe.is_integer());
        let property = parsed.search.checker.options.property;
        let parameters = row.parameters(parsed, pending.candidate.index);
        let origin = Origin(row.clone(), pending.candidate.index);
        let found = Found {
            parameters,
            origin,
            has_elements,
            map,
            property,
            status,
            contradicts,
            witness,
            class: None,
            identification: None,
        };
        Self(found, PhantomData)
    }
}

impl<F> Hit<F> {
    /// Each parameter's name, and its value in plain notation.
    pub fn parameters(&self) -> &[(String, String)] {
        &self.0.parameters
    }

    /// Each parameter's value, for people: an element of the prime field is an integer or a small fraction, such as
    /// `-1` or `1/3`. `spelling` must be for the hit's field.
    pub fn values(&self, spelling: &Spelling) -> Vec<String> {
        let Origin(row, index) = &self.0.origin;
        row.places(*index).into_iter().map(|(domain, place)| domain.spell(place, spelling)).collect()
    }

    /// Whether any parameter is an element, so that its value means nothing without the modulus.
    pub fn has_elements(&self) -> bool {
        self.0.has_elements
    }

    /// The candidate, as a function.
    pub fn map(&self) -> &Map {
        &self.0.map
    }

    /// False for a counterexample, and perhaps under a property that needs no permutation.
    pub fn is_permutation(&self) -> bool {
        self.0.status.permutes()
    }

    /// What the search asked for.
    pub fn property(&self) -> Property {
        self.0.property
    }

    /// The part of the property that fails, for a counterexample that was expected to have it.
    pub fn failure(&self) -> Option<Failure> {
        match self.0.status {
            Status::Collides if self.0.property.needs_permutation() => Some(Failure::Function),
            Status::Collides | Status::Permutes => self.0.property.second_failure(),
            Status::Holds | Status::HoldsAlone => None,
        }
    }

    /// The hits in its class, if the search gives [classes](crate::search::Search::classes).
    pub fn class_size(&self) -> Option<u64> {
        self.0.class.as_ref().map(|class| class.size)
    }

    /// Whether it contradicts the expectation.
    pub fn is_counterexample(&self) -> bool {
        self.0.contradicts
    }

    /// What shows the [failure](Hit::failure).
    pub fn witness(&self) -> Option<&Witness> {
        self.0.witness.as_ref()
    }

    /// What [`Checker::identify`](crate::Checker::identify) finds, if the search [asked for that](crate::search::Search::identify).
    pub fn identification(&self) -> Option<&Identification> {
        self.0.identification.as_deref()
    }

    /// A batch line.
    pub fn to_json(&self) -> String {
        let field = self.0.map.field();
        let size = Some(field.q().to_string());
        let (q, order) = if field.extension().is_some() { (size, None) } else { (None, size) };
        let Found { map, parameters, property, contradicts, class, .. } = &self.0;
        let line = HitJson {
            q,
            order,
            extension: field.extension().filter(|&k| k != 2),
            modulus: field.modulus(),
            f: map.canonical(),
            parameters: parameters.iter().cloned().collect(),
            permutation: self.is_permutation(),
            counterexample: *contradicts,
            witness: self.witness(),
            property: PropertyJson::new(*property, Some(self.failure().is_none()), self.failure()),
            class: class.as_ref(),
            identity: self.identification().map(Identification::json),
        };
        json_line(line)
    }
}

/// A hit in JSON. Shards vouch for its very bytes, so the keys keep their order.
#[derive(Serialize)]
struct HitJson<'a> {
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
    property: Option<PropertyJson>,
    #[serde(flatten)]
    class: Option<&'a ClassLabel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identity: Option<Value>,
}

/// The last line of a search in JSON.
#[derive(Serialize, Deserialize)]
struct SummaryJson<S> {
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
        let hits = hits.unwrap_or(permutations);
        Self { candidates, permutations, skipped, undecided, counterexamples, filtered, hits }
    }
}

impl Counts {
    fn each(&mut self) -> [&mut u64; 7] {
        let Self { candidates, permutations, skipped, undecided, counterexamples, filtered, hits } = self;
        [candidates, permutations, skipped, undecided, counterexamples, filtered, hits]
    }

    /// The count of the candidates that end in such an error, and what they are called. Any other error comes back.
    pub fn of_omitted(&mut self, error: &Error) -> Result<(&mut u64, &'static str)> {
        match error.kind() {
            ErrorKind::Undefined => Ok((&mut self.skipped, SKIPPED)),
            ErrorKind::Limit | ErrorKind::TimedOut | ErrorKind::OutOfMemory => {
                Ok((&mut self.undecided, "undecided"))
            }
            _ => Err(error.clone()),
        }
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
    pub(crate) counts: Counts,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) classes: Option<u64>,
    /// In a shard that only counted, the names of those classes, since another shard may have them too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) class_names: Vec<String>,
    /// Present if a domain was a sample.
    #[serde(default, rename = "sample_seed", skip_serializing_if = "Option::is_none")]
    pub(crate) seed: Option<String>,
    pub(crate) complete: bool,
    pub(crate) reasons: Vec<String>,
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) seal: Option<Seal<String>>,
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

    /// The classes of hits and of counterexamples, if the search gives [those](crate::search::Search::classes).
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

    /// The seed, if a domain was a sample. The totals then say nothing of the values that were not drawn.
    pub fn sample_seed(&self) -> Option<u64> {
        self.seed.as_ref()?.parse().ok()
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
        let line = SummaryJson { summary: self };
        self.seal.as_ref().map_or_else(|| json!(line), |seal| seal.close(&line)).to_string()
    }

    pub(crate) fn explain(&mut self, reason: String) {
        let kind = |reason: &str| reason.starts_with(SKIPPED);
        if self.reasons.iter().filter(|known| kind(known) == kind(&reason)).count() < MAX_EXAMPLES {
            self.reasons.push(reason);
        }
    }

    pub(crate) fn forget_undecided(&mut self) {
        self.reasons.retain(|reason| reason.starts_with(SKIPPED));
    }

    pub(crate) fn warn(&mut self, warnings: Vec<String>) {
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
            Shard::<String, SummaryJson<Summary>>::open(name, hits.pop().unwrap_or_default(), "a search")?;
        let digest = hits.iter().fold(String::new(), |so_far, hit| chain(&so_far, hit));
        if shard.seal.result.as_ref().is_some_and(|vouched| *vouched != digest) {
            return Err(invalid!("{name}: its hits are damaged or cut short"));
        }
        Ok((shard, hits))
    };
    let mut shards = shards.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    shard::complete(&mut shards, |(shard, _)| shard)?;
    let mut lines = Vec::new();
    let mut total = Summary { complete: true, ..Summary::default() };
    let mut classes = Some(HashSet::new());
    for (shard, hits) in shards {
        let summary = shard.line.summary;
        let listed = hits.iter().filter_map(|hit| Some(class_of(hit)?.0));
        let names: Vec<String> = listed.chain(summary.class_names).collect();
        classes = classes.filter(|_| summary.classes == Some(names.len() as u64));
        classes.iter_mut().for_each(|classes| classes.extend(names.clone()));
        lines.extend(hits);
        total.counts += summary.counts;
        total.seed = summary.seed;
        summary.reasons.into_iter().for_each(|reason| total.explain(reason));
        total.warn(summary.warnings);
    }
    total.classes = classes.map(|classes| classes.len() as u64);
    Ok((lines, total))
}
