//! An exceptional map permutes the line over a field of any size.

use super::preimage::{affordable_tries, at_random, at_special_points};
use super::{NAMED, PREIMAGE, named};
use crate::algebra::{Point, Random};
use crate::check::{Context, Cost, Finding, Plan, Proof, Subject};
use crate::cost::{self, MAX_PROVED_DEGREE};
use crate::curve::{Certificate, Certified, Chart, Constants, Finder, LineMap};
use crate::error::Result;
use crate::run::limits;
use crate::run::reason::span;
use crate::shape::Collision;

/// Random points tried before the test, and for each unit of the degree once the test has failed.
const FIRST_TRIES: usize = 4;
const TRIES_PER_DEGREE: usize = 64;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let applies = context.options.may_prove() && subject.homogeneity().is_some();
    applies.then(|| Plan::new(Cost::Shortcut, |context| run(subject, context)))
}

fn run(subject: &Subject, context: &Context) -> Result<Finding> {
    // A stored scan is opened and finished, never passed over.
    if context.scan_cost.is_some() && context.options.has_stored_work() {
        return Ok(Finding::Open);
    }
    let provable = cost::provable_degree(subject.field, context.scan_cost);
    let limit = provable.max(cost::refutable_degree(subject.field, context.scan_cost));
    let Some(line) = (Finder { function: subject.map, limit }).find_any(subject) else {
        return Ok(context
            .leave_open(format!("it is no rational map of degree at most {limit} that could be found")));
    };
    let degree = line.map.degree();
    let is_quick = degree <= provable && cost::proof(subject.field, degree) <= cost::QUICK_PROOF;
    // Programs read `x0` and `basis` from the certificates of these maps, and only the test gives those.
    let needs_basis = degree <= provable && matches!(line.chart, Chart::Field | Chart::Circle(_));
    if let Some(named) = (!is_quick && degree > 0).then(|| crate::curve::named::of_line(&line)).flatten()
        && let Some(finding) = named::decide(named)?
        && !(needs_basis && matches!(finding, Finding::Permutes(_)))
    {
        context.report(|work| work.route = NAMED);
        return Ok(finding);
    }
    let mut random = Random::seeded(0);
    let tries = if degree <= provable { FIRST_TRIES } else { affordable_tries(&line, context) };
    if let Some(collision) = at_random(&line, tries, &mut random)? {
        return Ok(refuted(collision, context));
    }
    if let Some(collision) = at_special_points(&line)? {
        return Ok(refuted(collision, context));
    }
    if !(1..=provable).contains(&degree) {
        let why = format!(
            "its rational map has degree {degree} and no name, and the limit for a proof is then {MAX_PROVED_DEGREE}"
        );
        return Ok(context.leave_open(why));
    }
    if let Some(certificate) = certify(&line)? {
        return Ok(Finding::Permutes(Proof::Certified(Certified::Exceptional(certificate.into()))));
    }
    let affordable = context.scan_cost.map_or(f64::MAX, |cost| cost / cost::fibre(subject.field, degree));
    let points = usize::try_from(&line.line.size).unwrap_or(usize::MAX);
    Ok(
        match at_random(&line, (TRIES_PER_DEGREE * degree).min(affordable as usize).min(points), &mut random)?
        {
            Some(collision) => refuted(collision, context),
            None => context
                .leave_open(format!("its rational map of degree {degree} was not shown to be exceptional")),
        },
    )
}

fn refuted(collision: Collision, context: &Context) -> Finding {
    context.report(|work| work.route = PREIMAGE);
    Finding::Collides(collision)
}

fn certify(line: &LineMap) -> Result<Option<Certificate>> {
    let expected = cost::proof(line.field(), line.map.degree());
    if expected > cost::LONG_PROOF {
        let (degree, time) = (line.map.degree(), span(expected / 1e9));
        limits::note(&format!(
            "testing a rational map of degree {degree} for exceptionality; this may take {time}"
        ));
    }
    let mut random = Random::seeded(2);
    let Some(constants) = Constants::of(&line.map, || line.line.random(&mut random))? else {
        return Ok(None);
    };
    if !constants.is_exceptional(&line.line.size) {
        return Ok(None);
    }
    // The proof is about the map, so compare that with the function where the exact layer can.
    let point = Point::Finite(constants.base.clone());
    let agrees = line.image(&point).is_ok_and(|image| image == line.map.at(&point));
    if !agrees && !line.special_points().contains(&point) {
        return Err(internal!("a function and its rational map disagree"));
    }
    Ok(Some(Certificate { line: line.clone(), base: constants.base, basis: constants.basis }))
}
