//! The criterion on the d cosets of a homogeneous map, when those are fewer than a scan's points.

use num_traits::{One, ToPrimitive};

use crate::algebra::{Residue, sparse};
use crate::check::{Context, Cost, Finding, Method, Plan, ScanPlan, Subject, visit};
use crate::cost;
use crate::map::Formula;
use crate::run::memory;
use crate::scan::{Induced, Multiples, Scan, exact, probe};
use crate::shape::Homogeneity;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let applies =
        |homogeneity: &&Homogeneity| context.options.method == Method::Auto && !homogeneity.s.is_one();
    let homogeneity = subject.homogeneity().filter(applies)?;
    let d = homogeneity.d(subject.field).to_u64()?;
    // The exact products that a value takes.
    let by_terms = subject.form.as_ref().map_or(f64::INFINITY, |form| form.terms.len() as f64);
    let as_written = subject.map.formula().map_or(f64::INFINITY, Formula::exact_products);
    let exactly = cost::exactly(subject.field, d, by_terms.min(as_written) + cost::power(&homogeneity.s));
    if let Some(sorted) =
        sorted(subject, context, d).filter(|plan| exactly.is_none_or(|cost| plan.cost(cost::SORT) < cost))
    {
        let sort = |scan: &Scan, _: &Context| probe::exhaust(scan).map(Finding::complete);
        let run = move |context: &Context| {
            sorted.with_scan(context, |scan| visit::sample_then(scan, subject, context, sort))
        };
        let plan = Plan::new(Cost::Complete(sorted.cost(cost::SORT)), run);
        return Some(plan.with_preimage(move |context, image| sorted.preimage(context, image)));
    }
    let multiples = move || Multiples::new(subject.field, homogeneity, d);
    let run = move |context: &Context| {
        let multiples = multiples();
        let form = subject.form.as_ref().filter(|_| by_terms <= as_written);
        let mut values = form.map(|form| sparse::values_at_powers(form.field, form.terms, &multiples.z));
        let induced = Induced::new(subject.map, &multiples);
        visit::exactly(&induced, values.as_mut().map(|values| values as _), context)
    };
    let preimage =
        move |_: &Context, image: &Residue| exact::preimage(&Induced::new(subject.map, &multiples()), image);
    Some(Plan::new(Cost::Complete(exactly?), run).with_preimage(preimage))
}

/// The plan on the kernels, if it beats a scan. Its keys are too sparse for a bitmap, so they are sorted.
fn sorted<'a>(subject: &'a Subject, context: &Context, d: u64) -> Option<ScanPlan<'a>> {
    // This cannot be shared out, and every shard must take one route whatever its memory.
    let fits = || match visit::shard(context) {
        Some(_) => d <= cost::MAX_EXACT_POINTS,
        None => memory::reserve(d.saturating_mul(probe::ENTRY_BYTES)).is_ok(),
    };
    let beats_scan = |plan: &ScanPlan| {
        ScanPlan::of_all(subject).is_none_or(|all| plan.cost(cost::SORT) < all.cost(cost::MARK))
    };
    ScanPlan::of_cosets(subject, d).filter(|plan| beats_scan(plan) && fits())
}
