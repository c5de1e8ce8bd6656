//! A conjecture, and its JSON.

use serde_json::{Value, json};

use super::report::Statement;
use super::{Size, trial};
use crate::error::{Error, ErrorKind};
use crate::store::json::json_line;
use crate::theorem::Theorem;

/// A condition must hold in so many fields after the last sporadic one, and in this share of all the fields.
const MIN_CLEAN: usize = 3;
const MIN_CLEAN_SHARE: f64 = 0.4;

/// A candidate that contradicts the condition.
#[derive(Clone, Debug)]
pub struct Example {
    pub parameters: Vec<(String, String)>,
    pub is_hit: bool,
}

/// What a search of one field made of the condition.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub size: Size,
    pub candidates: u64,
    pub hits: u64,
    /// The hits that do not meet it, and the other candidates that do.
    pub left: u64,
    pub wrong: u64,
    pub examples: Vec<Example>,
}

/// Values of the integer parameters that recur.
#[derive(Clone, Debug)]
pub struct Recurring {
    /// Each parameter's name, its value, and the period that this is read by.
    pub values: Vec<(String, String, Option<String>)>,
    /// The name of the exponent that may be anything, if there is one.
    pub free: Option<String>,
    /// The cases in which it is a hit, and those in which it is a candidate.
    pub hits: usize,
    pub cases: usize,
    /// The q in which it is a hit.
    pub sizes: Vec<u64>,
    pub command: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Finding {
    pub components: Vec<String>,
    /// Those whose congruence holds in none of the tested fields.
    pub untested: Vec<String>,
    pub fitted: Vec<Outcome>,
    pub tested: Vec<Outcome>,
    pub patterns: Vec<Recurring>,
    /// Why nothing could be tested.
    pub reason: Option<String>,
}

impl Finding {
    pub fn cut_short(stop: Option<&Error>) -> Self {
        let reason = match stop.map(|error| (error.kind(), error.message())) {
            None => "too few of the family's fields have a candidate",
            Some((ErrorKind::TimedOut, _)) => {
                "the time ran out before a condition could be fitted and tested"
            }
            Some((_, message)) => message,
        };
        Self { reason: Some(reason.into()), ..Self::default() }
    }

    /// From the smallest field up.
    pub fn outcomes(&self) -> impl DoubleEndedIterator<Item = &Outcome> {
        self.fitted.iter().chain(&self.tested)
    }

    /// The largest fields, back to the last in which a candidate contradicts the condition.
    pub fn clean(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes().rev().take_while(|outcome| outcome.left + outcome.wrong == 0)
    }

    /// Whether only candidates in the smaller fields contradict it.
    fn has_only_sporadic(&self) -> bool {
        let clean = self.clean().count();
        clean > self.tested.len()
            && clean >= MIN_CLEAN
            && clean as f64 >= MIN_CLEAN_SHARE * self.outcomes().count() as f64
    }

    pub fn is_complete(&self) -> bool {
        !self.components.is_empty() && self.has_only_sporadic()
    }

    /// Whether the larger fields have no hit to explain.
    pub fn hits_end(&self) -> bool {
        self.components.is_empty() && self.has_only_sporadic()
    }

    /// The hits that meet the condition, and all the hits.
    pub fn explained(&self) -> (u64, u64) {
        self.outcomes()
            .fold((0, 0), |(met, all), outcome| (met + outcome.hits - outcome.left, all + outcome.hits))
    }

    pub fn condition(&self) -> Option<String> {
        (!self.components.is_empty()).then(|| trial::union(&self.components))
    }

    /// The share of the hits that meet it.
    pub fn share(&self) -> f64 {
        let (met, all) = self.explained();
        if all == 0 { 0.0 } else { met as f64 / all as f64 }
    }
}

/// A guess at the condition on a family's parameters, from [`Search::conjecture`](crate::search::Search::conjecture).
/// It is not proved. It prints as a report for people.
#[derive(Clone, Debug)]
pub struct Conjecture {
    pub(super) statement: Statement,
    pub(super) finding: Finding,
    pub(super) theorem: Option<Theorem>,
    pub(super) warnings: Vec<String>,
}

impl Conjecture {
    /// The condition, as [`Search::expect`](crate::search::Search::expect) takes it. `None` if none was found.
    ///
    /// Every candidate that was seen to meet it has the property, apart from sporadic ones with q at most 9.
    pub fn condition(&self) -> Option<&str> {
        self.statement.condition.as_deref()
    }

    /// Whether the condition explains every hit that was seen, apart from sporadic ones in the smaller fields.
    pub fn is_complete(&self) -> bool {
        self.finding.is_complete()
    }

    /// What [`Search::classify`](crate::search::Search::classify) proves, if the family has one free coefficient and
    /// nothing is left open. It is true in every field, which the guess may not be.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.theorem.as_ref()
    }

    /// The q of the fields whose hits it was fitted to.
    pub fn fitted(&self) -> Vec<u64> {
        self.finding.fitted.iter().map(|outcome| outcome.size.q).collect()
    }

    /// The q of the larger fields in which it was then tested.
    pub fn tested(&self) -> Vec<u64> {
        self.finding.tested.iter().map(|outcome| outcome.size.q).collect()
    }

    /// Places where the text may not mean what its writer meant. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The line that `permpoly conjecture --json` prints.
    pub fn to_json(&self) -> String {
        let finding = &self.finding;
        let sizes = |sizes: &[u64]| sizes.iter().map(u64::to_string).collect::<Value>();
        let example = |example: &Example| json!({ "parameters": example.parameters.iter().cloned().collect::<Value>(), "hit": example.is_hit });
        let exception = |outcome: &Outcome| {
            let examples: Value = outcome.examples.iter().map(example).collect();
            json!({ "q": outcome.size.q.to_string(), "hits_left": outcome.left, "wrongly_taken": outcome.wrong, "examples": examples })
        };
        let pattern = |found: &Recurring| {
            let values: Value =
                found.values.iter().map(|(name, value, _)| (name.clone(), value.clone())).collect();
            let periods: Value =
                found.values.iter().map(|(name, _, period)| (name.clone(), period.clone())).collect();
            json!({ "values": values, "modulo": periods, "hits": found.hits, "cases": found.cases, "fields": sizes(&found.sizes), "command": found.command })
        };
        let exceptions: Value =
            finding.outcomes().filter(|outcome| outcome.left + outcome.wrong > 0).map(exception).collect();
        let (explained, hits) = finding.explained();
        json_line(json!({
            "polynomial": self.statement.family,
            "property": self.statement.property.name(),
            "condition": self.condition(),
            "proved": false,
            "complete": self.is_complete(),
            "components": finding.components,
            "from_q": finding.clean().last().filter(|_| self.is_complete()).map(|outcome| outcome.size.q.to_string()),
            "fitted": sizes(&self.fitted()),
            "tested": sizes(&self.tested()),
            "untested": finding.untested,
            "hits": hits,
            "explained": explained,
            "exceptions": exceptions,
            "patterns": finding.patterns.iter().map(pattern).collect::<Value>(),
            "theorem": self.theorem().map(Theorem::json),
            "reason": (!self.is_complete()).then(|| self.shortfall()),
        }))
    }
}
