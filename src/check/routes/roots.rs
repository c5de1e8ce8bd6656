//! The criterion on the d cosets of a homogeneous map, when those are fewer than a scan's points.

use num_traits::{One, ToPrimitive};

use crate::algebra::{Residue, sparse};
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::stored::Storage;
use crate::check::subject::{Subject, misrouted};
use crate::check::visit::{self, Tour};
use crate::cost;
use crate::map::formula::Formula;
use crate::run::monitor::Halt;
use crate::scan::classes::{Induced, Multiples};
use crate::scan::plan::Plan;
use crate::scan::{exact, probe};

pub const ROOTS: Name = Name("roots");

pub struct RootsOfUnity;

impl Route for RootsOfUnity {
    fn name(&self) -> Name {
        ROOTS
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let (cost, _) = cheapest(subject, request).filter(|_| request.options.method == Method::Auto)?;
        Some(Cost::Complete(cost))
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let (_, way) = cheapest(subject, &context.request).ok_or_else(misrouted)?;
        let multiples = match way {
            Way::Exactly(points) => multiples(subject, points)?,
            Way::Sorted(tour) => {
                let sort = |plan: &Plan, context: &Context| {
                    probe::exhaust(plan, context.monitor).map(Finding::complete)
                };
                return tour
                    .with_plan(subject, context, |plan| visit::sample_then(plan, subject, context, sort));
            }
        };
        let induced = Induced::new(subject.map, &multiples);
        let values: Box<dyn Iterator<Item = Residue>> = match &subject.form {
            Some(form) if by_terms(subject) <= as_written(subject) => {
                Box::new(sparse::values_at_powers(form.field, form.terms, &multiples.z))
            }
            _ => Box::new((0..).map(|position| induced.value(position))),
        };
        let (points, collision) = exact::scan(&induced, values, ROOTS.0, context.monitor)?;
        context.report(|work| work.points = points);
        Ok(Finding::complete(collision))
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        match cheapest(subject, &context.request).ok_or_else(misrouted)?.1 {
            Way::Exactly(points) => exact::preimage(
                &Induced::new(subject.map, &multiples(subject, points)?),
                image,
                context.monitor,
            ),
            Way::Sorted(tour) => {
                tour.with_plan(subject, context, |plan| plan.preimage(image, context.monitor))
            }
        }
    }
}

enum Way {
    /// So many points, in the exact layer.
    Exactly(u64),
    /// On the kernels. The keys are too sparse for a bitmap.
    Sorted(Tour),
}

fn multiples(subject: &Subject, points: u64) -> Result<Multiples, Halt> {
    Ok(Multiples::new(subject.field, subject.homogeneity().ok_or_else(misrouted)?, points))
}

/// The exact products that a value takes from the terms.
fn by_terms(subject: &Subject) -> f64 {
    subject.form.as_ref().map_or(f64::INFINITY, |form| form.terms.len() as f64)
}

fn as_written(subject: &Subject) -> f64 {
    subject.map.formula().map_or(f64::INFINITY, Formula::exact_products)
}

fn cheapest(subject: &Subject, request: &Request) -> Option<(f64, Way)> {
    let homogeneity = subject.homogeneity().filter(|homogeneity| !homogeneity.s.is_one())?;
    let d = homogeneity.d(subject.field).to_u64()?;
    let products = by_terms(subject).min(as_written(subject)) + cost::power(&homogeneity.s);
    let exactly = cost::exactly(subject.field, d, products).map(|cost| (cost, Way::Exactly(d)));
    // This cannot be shared out, and every shard must take one route whatever its memory.
    let fits = || match request.storage.and_then(Storage::shard) {
        Some(_) => d <= cost::MAX_EXACT_POINTS,
        None => d < 1 << 16 || d.saturating_mul(probe::ENTRY_BYTES) <= request.options.memory_for(u64::MAX),
    };
    // Asking for the memory takes time, so that waits until sorting is known to beat the scan.
    let beats_scan =
        |tour: &Tour| Tour::of_all(subject).is_none_or(|all| tour.cost(cost::SORT) < all.cost(cost::MARK));
    let sorted = Tour::of_cosets(subject, d).filter(|tour| beats_scan(tour) && fits());
    let sorted = sorted.map(|tour| (tour.cost(cost::SORT), Way::Sorted(tour)));
    exactly.into_iter().chain(sorted).min_by(|a, b| a.0.total_cmp(&b.0))
}
