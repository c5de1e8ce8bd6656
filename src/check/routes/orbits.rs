//! Marks one key for each orbit of Frobenius, where the map commutes with it.

use crate::check::stored::{Tag, holds};
use crate::check::{Context, Cost, Finding, Method, Options, Plan, Question, ScanPlan, Subject, visit};
use crate::cost;
use crate::error::{Result, Setting};
use crate::map::Map;
use crate::scan::{KeySource, Multiples, OrbitScan, Scan, terms};
use crate::shape::Symmetry;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let plain = ScanPlan::of_all(subject)?;
    let cost = estimate(subject, plain, context.options)?;
    let symmetry = subject.symmetry()?;
    let run = move |context: &Context| {
        with_scaled_scan(plain, symmetry, context, |scan| {
            if let Some(collision) = visit::sample(scan, subject, context)? {
                return Ok(Finding::Collides(symmetry.unscale(subject.field, &collision)));
            }
            let orbits = by_orbits(scan, symmetry, context)?;
            let checkpoint =
                context.storage.and_then(|storage| storage.tagged_checkpoint(Tag::Orbits, &orbits.digest()));
            let finding = visit::mark_keys(&orbits, checkpoint, context)?;
            context.report(|work| work.points = orbits.points().min(orbits.classes()));
            Ok(finding)
        })
    };
    Some(Plan::new(Cost::Complete(cost), run).with_preimage(move |context, image| {
        with_scaled_scan(plain, symmetry, context, |scan| by_orbits(scan, symmetry, context)?.preimage(image))
    }))
}

/// The route's nanoseconds, if it applies.
fn estimate(subject: &Subject, plain: ScanPlan, options: &Options) -> Option<f64> {
    let is_bound =
        options.method == Method::Orbits || (options.method == Method::Auto && holds(options, Tag::Orbits));
    // Stored work goes on in its own order, and a shard must match those that other releases have made.
    let is_free = options.method == Method::Auto && options.shard.is_none() && !options.has_stored_work();
    if !(is_bound || is_free && plain.points >= cost::MIN_ORBIT_POINTS) {
        return None;
    }
    let order = subject.field.degree() / subject.symmetry()?.subfield;
    // A plain scan may shed terms by splitting its points into cosets.
    if let Some(form) = subject.form.as_ref().filter(|form| !is_bound && form.terms.len() > cost::SPLIT_TERMS)
    {
        let left =
            terms::terms_after_split(form, &Multiples::new(form.field, &form.homogeneity, plain.points));
        if left as f64 * cost::orbit_gain(order) < form.terms.len() as f64 {
            return None;
        }
    }
    Some(cost::by_orbits(plain.points, plain.products, order))
}

/// Whether `auto` would rather scan by orbits than plainly.
#[cfg(feature = "mpi")]
pub fn is_preferred(subject: &Subject, options: &Options) -> bool {
    let beats = |plain: ScanPlan, cost| holds(options, Tag::Orbits) || cost < plain.cost(cost::MARK);
    let is_cheaper = |plain| estimate(subject, plain, options).is_some_and(|cost| beats(plain, cost));
    ScanPlan::of_all(subject).is_some_and(is_cheaper)
}

/// Where orbits are asked for and no symmetry shows, this looks for one in the multiplied-out map, or fails.
pub fn without_symmetry<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let has_plan = || ScanPlan::of_all(subject).is_some();
    let chosen = context.options.method;
    if !matches!(chosen, Method::Orbits | Method::OrbitFingerprint)
        || (has_plan() && subject.symmetry().is_some())
    {
        return None;
    }
    Some(Plan::new(Cost::Cheap, move |context| {
        if let Some(expanded) = subject.expanded(usize::MAX) {
            return Ok(Question::new(expanded)
                .decide(context)?
                .map_or(Finding::Open, |decision| decision.finding));
        }
        let cause = match subject.homogeneity() {
            None => "a table of values has no coefficients to find one by",
            Some(_) if subject.field.degree() == 1 => "a prime field has no proper subfield",
            Some(_) if !has_plan() => return Ok(Finding::Open),
            Some(_) if subject.form.is_some() => {
                "the coefficients lie in no proper subfield, even after scaling f to a f(bX)"
            }
            Some(_) => {
                "the constants of this expression lie in no proper subfield, even after scaling f to a f(bX)"
            }
        };
        let method = Setting::Method;
        let plain = if chosen.is_probable() { Method::Fingerprint } else { Method::Scan };
        Err(invalid!(
            "{method} {chosen} needs a Frobenius symmetry, but {cause}; {method} {plain} needs none"
        ))
    }))
}

/// Lays out the scan of a f(bX).
pub fn with_scaled_scan<T>(
    plain: ScanPlan,
    symmetry: &Symmetry,
    context: &Context,
    visit: impl FnOnce(&Scan) -> Result<T>,
) -> Result<T> {
    let lost = || internal!("a map has lost its shape by scaling");
    let polynomial = plain.subject.polynomial.map(|polynomial| symmetry.scale_polynomial(polynomial));
    let formula = plain.subject.map.formula().map(|formula| symmetry.scale_formula(formula));
    let mut map = formula.or_else(|| polynomial.clone().map(Map::from)).ok_or_else(lost)?;
    let short_form = plain.subject.map.short_form.as_deref().and_then(Map::formula);
    map.short_form = short_form.map(|formula| symmetry.scale_formula(formula).into());
    plain.in_strands(&Subject::new(&map, polynomial.as_ref())).ok_or_else(lost)?.with_scan(context, visit)
}

pub fn by_orbits<'a>(scan: &'a Scan, symmetry: &'a Symmetry, context: &Context) -> Result<OrbitScan<'a>> {
    let embedding = context.tables.embedding(scan.induced.map.field(), scan.is_projective())?;
    OrbitScan::new(scan, &embedding, symmetry, context.options.method != Method::OrbitFingerprint)
}
