//! The criterion on the d cosets of a polynomial with many terms, whose values there are one Fourier transform.

use num_traits::ToPrimitive;

use super::{ROOTS, SCAN};
use crate::algebra::{Residue, cyclic, transform};
use crate::check::{Context, Cost, Engine, Finding, Method, Plan, ScanPlan, Subject, visit};
use crate::cost;
use crate::run::{limits, memory};
use crate::scan::{Induced, Multiples};
use crate::shape::Form;

/// The elements that a transform and the table of keys hold for each point.
const ELEMENTS_PER_POINT: u64 = 12;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let form = subject.form.as_ref().filter(|form| form.terms.len() > cost::DEAR_SEED_TERMS)?;
    let all =
        ScanPlan::of_all(subject).filter(|_| context.options.allows_tables() && context.storage.is_none())?;
    let cosets = form.homogeneity.d(form.field).to_u64()?;
    let points = if context.options.method == Method::Scan { all.points } else { cosets };
    // This cannot be shared out among processes.
    if points > cost::MAX_EXACT_POINTS || context.processes.size() > 1 {
        return None;
    }
    let element_bytes =
        size_of::<Residue>() + if form.field.is_binary() { 0 } else { 8 * form.field.degree() };
    memory::reserve(points * ELEMENTS_PER_POINT * element_bytes as u64).ok()?;
    let run = move |context: &Context| {
        context.report(|work| work.route = if points == all.points { SCAN } else { ROOTS });
        if visit::is_probed(subject, points)
            && let Some(collision) = all.with_scan(context, |scan| visit::sample(scan, subject, context))?
        {
            return Ok(Finding::Collides(collision));
        }
        let multiples = Multiples::new(form.field, &form.homogeneity, points);
        let induced = Induced::new(subject.map, &multiples);
        let values = limits::stage("transforming", || values(form, &multiples, points));
        for position in [points / 3, points - 1] {
            let is_right = values[position as usize] == induced.value(position);
            ensure!(is_right, internal!("a transform disagrees with exact arithmetic"));
        }
        context.report(|work| work.engine = Engine::Exact);
        visit::exactly(&induced, Some(&mut values.into_iter()), context)
    };
    let preimage = move |context: &Context, image: &Residue| all.preimage(context, image);
    let threads = rayon::current_num_threads() as f64;
    // The scan that it competes with runs on every thread.
    let cost = threads * cost::by_transform(form.field, points);
    Some(Plan::new(Cost::Complete(cost), run).with_preimage(preimage))
}

/// With f = X^r h(X^s), the value at z^i is z^(ri) h(w^i), where w = z^s has as its order the number of points.
fn values(form: &Form, multiples: &Multiples, points: u64) -> Vec<Residue> {
    let field = form.field;
    let s = &multiples.homogeneity.s;
    let mut h = vec![Residue::zero(); points as usize];
    for (exponent, c) in form.terms {
        let place = ((exponent - form.r()) / s).to_usize().expect("it is below the number of points");
        h[place] = c.clone();
    }
    let mut values = transform::evaluate(field, &h, &field.pow(&multiples.z, s));
    let factors = cyclic::powers(field, field.pow(&multiples.z, form.r()));
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value = field.mul(value, &factor));
    values
}
