//! Has `search` hold the text of a condition against every candidate of a field.

use std::ops::ControlFlow;

use super::fit::MAX_SPORADIC_Q;
use super::result::{Example, Finding, Outcome};
use super::{Component, Family, Parameters, Size, Table};
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::run::Limits;
use crate::search::{Hit, Search, Summary};

/// A test goes on to so many fields if its time allows, and beyond them for so many seconds.
const MIN_TESTED: usize = 2;
const QUICK_SECONDS: f64 = 2.0;

pub struct Trial<'a> {
    pub family: &'a Family,
    pub parameters: &'a Parameters,
    /// Those of the fit, and the sizes after them.
    pub tables: &'a [Table],
    pub later: &'a [Size],
    /// The limits up to the first larger field, and from there on.
    pub needed: Limits,
    pub optional: Limits,
}

pub fn is_past_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::OutOfMemory | ErrorKind::Limit)
}

impl Trial<'_> {
    /// Tests the union of `components`. One that takes in too much is dropped, and the test begins again.
    pub fn run(&self, components: &mut Vec<Component>) -> Result<Finding> {
        loop {
            let texts: Vec<String> =
                components.iter().map(|component| component.text(self.parameters)).collect();
            let mut fitted = self.outcomes(components, &union(&texts))?;
            if let Some(Outcome { size, .. }) = fitted.last().filter(|outcome| is_refutation(outcome)) {
                let wrong = texts.iter().map(|text| wrongly_taken(self.family, size, text, &self.needed));
                let wrong = wrong.collect::<Result<Vec<_>>>()?;
                ensure!(
                    wrong.iter().any(|&count| count > 0),
                    internal!("a union takes in more than its parts")
                );
                let mut wrong = wrong.into_iter();
                components.retain(|_| wrong.next() == Some(0));
                continue;
            }
            ensure!(fitted.len() > self.tables.len(), limit!("no larger field has a candidate"));
            let tested = fitted.split_off(self.tables.len());
            let untested =
                components.iter().zip(&texts).filter(|(component, _)| !is_tested(component, &tested));
            let untested = untested.map(|(_, text)| text.clone()).collect();
            return Ok(Finding { components: texts, untested, fitted, tested, ..Finding::default() });
        }
    }

    /// In the fields of the fit and in larger ones, up to the first that refutes the condition.
    fn outcomes(&self, components: &[Component], condition: &str) -> Result<Vec<Outcome>> {
        let fitted = self.tables.len();
        let sizes: Vec<&Size> =
            self.tables.iter().map(|table| &table.size).chain(self.larger_sizes(components)).collect();
        let mut outcomes: Vec<Outcome> = Vec::new();
        // The seconds that the two latest fields took, and all the larger ones.
        let (mut latest, mut spent) = ([0.0f64; 2], 0.0);
        for (place, &size) in sizes.iter().enumerate() {
            let started = self.needed.elapsed();
            let tested = outcomes.get(fitted..).unwrap_or_default();
            let is_wanted =
                tested.len() < MIN_TESTED || !components.iter().all(|component| is_tested(component, tested));
            let room = match is_wanted {
                true => self.optional.time.unwrap_or_default().saturating_sub(started).as_secs_f64(),
                false => QUICK_SECONDS - spent,
            };
            let expected = latest[1] * (latest[1] / latest[0].max(0.01)).max(1.0);
            if !tested.is_empty() && expected > room {
                break;
            }
            let limits = if tested.is_empty() { &self.needed } else { &self.optional };
            let outcome = match outcome(self.family, size, condition, limits) {
                Err(error) if !tested.is_empty() && is_past_limit(&error) => break,
                outcome => outcome?,
            };
            latest = [latest[1], (self.needed.elapsed() - started).as_secs_f64()];
            spent += if place < fitted { 0.0 } else { latest[1] };
            let agrees = self
                .tables
                .get(place)
                .is_none_or(|table| table.hits == outcome.hits && outcome.candidates > 0);
            ensure!(agrees, internal!("a condition has changed the number of hits"));
            outcomes.extend(Some(outcome).filter(|outcome| outcome.candidates > 0));
            if outcomes.last().is_some_and(is_refutation) {
                break;
            }
            limits.progress("tests", place as u64 + 1, sizes.len() as u64);
        }
        Ok(outcomes)
    }

    /// The next few, with the next that each component applies in. Powers of 2 and of 3 are rare among prime powers,
    /// and often special, so there is one of each too.
    fn larger_sizes(&self, components: &[Component]) -> Vec<&Size> {
        let next = self.later.iter().take((self.tables.len() / 2).max(MIN_TESTED + 2));
        let rare = [2, 3].into_iter().filter_map(|p| self.later.iter().find(|size| size.p == p));
        let own = components
            .iter()
            .filter_map(|component| self.later.iter().find(|size| component.applies_in(size)));
        let mut sizes: Vec<&Size> = next.chain(rare).chain(own).collect();
        sizes.sort_by_key(|size| size.order);
        sizes.dedup_by_key(|size| size.order);
        sizes
    }
}

fn is_refutation(outcome: &Outcome) -> bool {
    outcome.wrong > 0 && outcome.size.q > MAX_SPORADIC_Q
}

fn is_tested(component: &Component, tested: &[Outcome]) -> bool {
    tested.iter().any(|outcome| component.applies_in(&outcome.size))
}

/// The components, as one condition.
pub fn union(components: &[String]) -> String {
    if components.is_empty() { "q < 0".into() } else { components.join(" or ") }
}

/// An error unless every candidate was decided.
pub fn count(search: &Search) -> Result<Summary> {
    let summary = search.count()?;
    search.checker.options.limits.check()?;
    ensure!(summary.is_complete() && summary.undecided() == 0, limit!("a candidate is undecided"));
    Ok(summary)
}

/// The candidates that meet a condition and lack the property.
fn wrongly_taken(family: &Family, size: &Size, condition: &str, limits: &Limits) -> Result<u64> {
    count(&family.search_in(size, limits).filter(condition))
        .map(|summary| summary.candidates() - summary.skipped() - summary.hits())
}

fn outcome(family: &Family, size: &Size, condition: &str, limits: &Limits) -> Result<Outcome> {
    let summary = count(&family.search_in(size, limits).expect(condition))?;
    let wrong =
        if summary.counterexamples() > 0 { wrongly_taken(family, size, condition, limits)? } else { 0 };
    Ok(Outcome {
        size: size.clone(),
        candidates: summary.candidates() - summary.skipped(),
        hits: summary.hits(),
        left: summary.counterexamples() - wrong,
        wrong,
        examples: Vec::new(),
    })
}

/// Up to `most` candidates that contradict the condition.
pub fn examples(
    family: &Family,
    size: &Size,
    condition: &str,
    most: u64,
    limits: &Limits,
) -> Result<Vec<Example>> {
    let search = family.search_in(size, limits).expect(condition).only_counterexamples().limit(most);
    let mut hits = Vec::new();
    search.run_maps(|hit| {
        hits.push(hit.clone());
        ControlFlow::Continue(())
    })?;
    let Some(first) = hits.first() else { return Ok(Vec::new()) };
    let spelling = search.notation.spelling(first.map().field())?;
    let example = |hit: &Hit<Map>| {
        let names = hit.parameters().iter().map(|(name, _)| name.clone());
        let parameters = names.zip(hit.values(&spelling)).skip(family.depth).collect();
        Example { parameters, is_hit: hit.failure().is_none() }
    };
    Ok(hits.iter().map(example).collect())
}
