//! An exceptional map permutes the line over a field of any size.

use super::preimage::{Hunt, PREIMAGE, affordable_tries};
use crate::algebra::Residue;
use crate::algebra::random::Random;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::cost::{self, MAX_PROVED_DEGREE};
use crate::curve::certificate::Certificate;
use crate::curve::constants::Constants;
use crate::curve::line::{Finder, Line};
use crate::dense::Point;
use crate::error::Error;
use crate::run::monitor::{Halt, Monitor, span};
use crate::shape::Collision;

/// Random points tried before the test, and for each unit of the degree once the test has failed.
const FIRST_TRIES: usize = 4;
const TRIES_PER_DEGREE: usize = 64;

/// A proof that is expected to take more nanoseconds than this is announced.
const LONG_PROOF: f64 = 2e10;

pub struct Exceptional;

impl Route for Exceptional {
    fn name(&self) -> Name {
        Name("exceptional")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        (request.options.may_prove() && subject.homogeneity().is_some()).then_some(Cost::Shortcut)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        // A stored scan is opened and finished, never passed over.
        if context.rival.is_some() && context.options().has_stored_work() {
            return Ok(Finding::Open);
        }
        let provable = cost::provable_degree(subject.field, context.rival);
        let limit = provable.max(cost::refutable_degree(subject.field, context.rival));
        let finder = Finder { function: subject.map, limit, monitor: context.monitor };
        let Some(line) = finder.find(subject.polynomial)? else {
            return Ok(context.leave_open(|| {
                format!("it is no rational map of degree at most {limit} that could be found")
            }));
        };
        let degree = line.map.degree();
        let mut hunt = Hunt::new(&line, context.monitor);
        let tries = if degree <= provable { FIRST_TRIES } else { affordable_tries(&line, context) };
        if let Some(collision) = hunt.at_random(tries)? {
            return Ok(refuted(collision, context));
        }
        if let Some(collision) = hunt.at_special_points()? {
            return Ok(refuted(collision, context));
        }
        if !(1..=provable).contains(&degree) {
            let why = || {
                format!(
                    "its rational map has degree {degree}, and the limit for a proof is {MAX_PROVED_DEGREE}"
                )
            };
            return Ok(context.leave_open(why));
        }
        if let Some(certificate) = certify(&line, context.monitor)? {
            context.evidence.borrow_mut().certificates.push(certificate);
            return Ok(Finding::Permutes);
        }
        let affordable = context.rival.map_or(f64::MAX, |rival| rival / cost::fibre(subject.field, degree));
        let points = usize::try_from(&line.size).unwrap_or(usize::MAX);
        Ok(match hunt.at_random((TRIES_PER_DEGREE * degree).min(affordable as usize).min(points))? {
            Some(collision) => refuted(collision, context),
            None => context.leave_open(|| {
                format!("its rational map of degree {degree} was not shown to be exceptional")
            }),
        })
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        let evidence = context.evidence.borrow();
        let mut lines = evidence.certificates.iter().map(|certificate| &certificate.line);
        let line = lines.find(|line| line.function.is(subject.map)).ok_or_else(misrouted)?;
        let Some(target) = line.point_of(image) else { return Ok(Residue::zero()) };
        let mut points = line.special_points(context.monitor)?;
        points.extend(line.preimage(&target, &points, context.monitor)?);
        let missed = || Error::internal("a permutation misses a value").into();
        points.iter().find_map(|point| line.lift(point, image)).ok_or_else(missed)
    }
}

fn refuted(collision: Collision, context: &Context) -> Finding {
    context.report(|work| work.route = PREIMAGE);
    Finding::Collides(collision)
}

fn certify(line: &Line, monitor: &Monitor) -> Result<Option<Certificate>, Halt> {
    let expected = cost::proof(line.field(), line.map.degree());
    if expected > LONG_PROOF {
        let (degree, time) = (line.map.degree(), span(expected / 1e9));
        monitor.note(&format!(
            "testing a rational map of degree {degree} for exceptionality; this may take {time}"
        ));
    }
    let mut random = Random::seeded(2);
    let Some(constants) = Constants::of(&line.map, || line.random(&mut random), monitor)? else {
        return Ok(None);
    };
    if !constants.is_exceptional(&line.size, monitor)? {
        return Ok(None);
    }
    // The proof is about the map, so compare that with the function where the exact layer can.
    let point = Point::Finite(constants.base.clone());
    let agrees = line.image(&point).is_ok_and(|image| image == line.map.at(&point));
    if !agrees && !line.special_points(monitor)?.contains(&point) {
        return Err(Error::internal("a function and its rational map disagree").into());
    }
    Ok(Some(Certificate { line: line.clone(), base: constants.base, basis: constants.basis }))
}
