//! A map of the line that has a name permutes if a gcd is 1, or if a linear map has no kernel.

use super::preimage::at_special_points;
use crate::check::{Context, Cost, Finding, Plan, Proof, Subject};
use crate::curve::named::{self, NamedMap};
use crate::curve::{Certified, LineMap};
use crate::error::Result;
use crate::map::Node;

/// For one `dickson` or `redei` of X.
pub fn call<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let is_call = matches!(subject.map.formula()?.graph.nodes().last(), Some(Node::Call(..)));
    (is_call && context.options.may_prove())
        .then(|| Plan::new(Cost::Cheap, |_| run(named::of_call(subject.map))))
}

/// For a polynomial whose degree is too high for the route `exceptional`.
pub fn sparse<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let run =
        |context: &Context| run(context.affords_search().then(|| named::of_sparse_terms(subject)).flatten());
    (subject.polynomial.is_some() && context.options.may_prove()).then(|| Plan::new(Cost::Shortcut, run))
}

fn run(line: Option<LineMap<NamedMap>>) -> Result<Finding> {
    Ok(line.map(decide).transpose()?.flatten().unwrap_or(Finding::Open))
}

/// `None` if the test is out of reach, or the map collides only at special points.
pub fn decide(line: LineMap<NamedMap>) -> Result<Option<Finding>> {
    Ok(match line.map.standard.permutes(&line.line) {
        Some(true) => Some(match at_special_points(&line)? {
            Some(collision) => Finding::Collides(collision),
            None => Finding::Permutes(Proof::Certified(Certified::Named(line.into()))),
        }),
        Some(false) => line
            .map
            .collision()
            .and_then(|[first, second]| line.collision(&first, &second))
            .map(Finding::Collides),
        None => None,
    })
}
