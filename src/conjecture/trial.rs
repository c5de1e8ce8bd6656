//! Has `search` hold the text of a condition against every candidate of a field.

use std::ops::ControlFlow;

use super::result::{Example, Outcome};
use super::{Family, Size};
use crate::error::Result;
use crate::run::Limits;
use crate::search::{Search, Summary};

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
pub fn wrongly_taken(family: &Family, size: &Size, condition: &str, limits: &Limits) -> Result<u64> {
    count(&family.search_in(size, limits).filter(condition))
        .map(|summary| summary.candidates() - summary.skipped() - summary.hits())
}

pub fn outcome(family: &Family, size: &Size, condition: &str, limits: &Limits) -> Result<Outcome> {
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
    let example = |hit: &crate::search::Hit<crate::Map>| {
        let names = hit.parameters().iter().map(|(name, _)| name.clone());
        let parameters = names.zip(hit.values(&spelling)).skip(family.depth).collect();
        Example { parameters, is_hit: hit.failure().is_none() }
    };
    Ok(hits.iter().map(example).collect())
}
