//! Marks the key of every point: the q + 1 roots of unity, or else every unit.

use crate::algebra::Residue;
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::stored::holds_orbits;
use crate::check::subject::{Subject, misrouted};
use crate::check::visit::{self, Tour};
use crate::cost;
use crate::run::monitor::Halt;

pub const SCAN: Name = Name("scan");

pub struct Scan;

impl Route for Scan {
    fn name(&self) -> Name {
        SCAN
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let applies = match request.options.method {
            Method::Auto => !(holds_orbits(request.options) && subject.symmetry().is_some()),
            method => method == Method::Scan,
        };
        Tour::of_all(subject).filter(|_| applies).map(|tour| Cost::Complete(tour.cost(cost::MARK)))
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let tour = Tour::of_all(subject).ok_or_else(misrouted)?;
        tour.visit(subject, context, visit::mark)
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        let tour = Tour::of_all(subject).ok_or_else(misrouted)?;
        tour.with_plan(subject, context, |plan| plan.preimage(image, context.monitor))
    }
}

/// Whether the checkpoint holds this scan, so that a cheaper one must not take its place.
pub fn has_checkpoint(subject: &Subject, context: &Context) -> Result<bool, Halt> {
    let options = context.options();
    match Tour::of_all(subject) {
        Some(tour) if options.has_stored_work() && options.method == Method::Auto => {
            tour.as_stored().with_plan(subject, context, |plan| {
                Ok(visit::checkpoint(plan, context).is_some_and(|checkpoint| checkpoint.is_stored()))
            })
        }
        _ => Ok(false),
    }
}
