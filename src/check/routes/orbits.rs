//! Marks one key for each orbit of Frobenius, where the map commutes with it.

use crate::algebra::Residue;
use crate::check::options::{Method, Options};
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::stored::holds_orbits;
use crate::check::subject::{Subject, misrouted};
use crate::check::visit::{self, Tour};
use crate::cost;
use crate::error::{Error, Setting};
use crate::map::Map;
use crate::run::monitor::Halt;
use crate::scan::classes::Multiples;
use crate::scan::course::Course;
use crate::scan::orbits::OrbitPlan;
use crate::scan::plan::Plan;
use crate::scan::terms;

pub struct ByOrbits;

impl Route for ByOrbits {
    fn name(&self) -> Name {
        Name("orbits")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        estimate(subject, request.options).map(Cost::Complete)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        with_scaled_plan(subject, context, |plan| {
            if let Some(collision) = visit::sample(plan, subject, context)? {
                let symmetry = subject.symmetry().ok_or_else(misrouted)?;
                return Ok(Finding::Collides(symmetry.unscale(subject.field, &collision)));
            }
            let course = in_orbits(plan, subject, context)?;
            let checkpoint =
                context.request.storage.and_then(|storage| storage.orbits_checkpoint(&course.digest()));
            let finding = visit::mark_course(&course, checkpoint, context)?;
            context.report(|work| work.points = course.points().min(course.classes()));
            Ok(finding)
        })
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        with_scaled_plan(subject, context, |plan| {
            in_orbits(plan, subject, context)?.preimage(image, context.monitor)
        })
    }
}

/// The route's nanoseconds, if it applies.
fn estimate(subject: &Subject, options: &Options) -> Option<f64> {
    let tour = Tour::of_all(subject)?;
    let is_bound =
        options.method == Method::Orbits || (options.method == Method::Auto && holds_orbits(options));
    // Stored work goes on in its own order, and a shard must match those that other releases have made.
    let is_free = options.method == Method::Auto && options.shard.is_none() && !options.has_stored_work();
    if !(is_bound || is_free && tour.points >= cost::MIN_ORBIT_POINTS) {
        return None;
    }
    let order = subject.field.degree() / subject.symmetry()?.subfield;
    // A plain scan may shed terms by splitting its points into cosets.
    if let Some(form) = subject.form.as_ref().filter(|form| !is_bound && form.terms.len() > cost::SPLIT_TERMS)
    {
        let left =
            terms::terms_after_split(form, &Multiples::new(form.field, &form.homogeneity, tour.points));
        if left as f64 * cost::orbit_gain(order) < form.terms.len() as f64 {
            return None;
        }
    }
    Some(cost::by_orbits(tour.points, tour.products, order))
}

/// Whether `auto` would rather scan by orbits than plainly.
#[cfg(feature = "mpi")]
pub fn is_preferred(subject: &Subject, options: &Options) -> bool {
    let costs = estimate(subject, options).zip(Tour::of_all(subject));
    costs.is_some_and(|(cost, tour)| holds_orbits(options) || cost < tour.cost(cost::MARK))
}

/// Fails if the method needs a symmetry that the map lacks.
pub fn require_symmetry(subject: &Subject) -> Result<(), Error> {
    let cause = match subject.homogeneity() {
        None => "a table of values has no coefficients to find one by",
        Some(_) if subject.field.degree() == 1 => "a prime field has no proper subfield",
        Some(_) if Tour::of_all(subject).is_none() || subject.symmetry().is_some() => return Ok(()),
        Some(_) if subject.form.is_some() => {
            "the coefficients lie in no proper subfield, even after scaling f to a f(bX)"
        }
        Some(_) => {
            "the constants of this expression lie in no proper subfield, even after scaling f to a f(bX)"
        }
    };
    let method = Setting::Method;
    Err(Error::invalid(format!(
        "{method} orbits needs a Frobenius symmetry, but {cause}; {method} scan needs none"
    )))
}

/// Lays the plan of a f(bX).
fn with_scaled_plan<T>(
    subject: &Subject,
    context: &Context,
    visit: impl FnOnce(&Plan) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let symmetry = subject.symmetry().ok_or_else(misrouted)?;
    let polynomial = subject.polynomial.map(|polynomial| symmetry.scale_polynomial(polynomial));
    let formula = subject.map.formula().map(|formula| symmetry.scale_formula(formula));
    let map = formula.or_else(|| polynomial.clone().map(Map::from)).ok_or_else(misrouted)?;
    let tour = Tour::of_all(subject).ok_or_else(misrouted)?;
    tour.in_strands().with_plan(&Subject::new(&map, polynomial.as_ref()), context, visit)
}

fn in_orbits<'a>(plan: &'a Plan, subject: &'a Subject, context: &Context) -> Result<OrbitPlan<'a>, Error> {
    let embedding = context.tables.embedding(subject.field, plan.is_projective())?;
    OrbitPlan::new(plan, &embedding, subject.symmetry().ok_or_else(misrouted)?)
}
