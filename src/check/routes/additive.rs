//! The additive criterion: one point of each coset of a subspace.

use num_traits::Pow;

use super::scan;
use crate::algebra::Residue;
use crate::check::{Context, Cost, Finding, Method, Plan, Proof, Subject, visit};
use crate::cost;
use crate::error::Result;
use crate::map::Map;
use crate::scan::{Induced, Keying, Scan, Translates, circuit, exact};
use crate::shape::{Additivity, Collision};

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let Subject { map, field, .. } = *subject;
    let formula = map.formula().filter(|_| context.options.may_prove())?;
    let quotients = match subject.additivity().filter(|_| !scan::is_resumed(subject, context))? {
        Additivity::Descends(quotients) => quotients,
        Additivity::Collapses(u) => {
            let run = |_: &Context| Ok(Finding::Collides(Collision::root(u.clone())));
            return Some(Plan::new(Cost::Complete(0.0), run));
        }
    };
    if quotients.complement.is_empty() {
        let preimage = |_: &Context, image: &Residue| {
            Ok(quotients.inverse.image(&field.sub(image, &map.at(&Residue::zero()))))
        };
        return Some(
            Plan::new(Cost::Complete(0.0), |_| Ok(Finding::Permutes(Proof::Plain))).with_preimage(preimage),
        );
    }
    let points = visit::word(&Pow::pow(field.characteristic(), quotients.complement.len()))?;
    let products = formula.products() + (3 * cost::LINEAR_MAP) as f64;
    let (cost, is_on_kernels) = cost::cheapest([
        (visit::word(field.order()).map(|_| cost::on_kernels(points, products, cost::MARK)), true),
        (cost::exactly(field, points, formula.exact_products()), false),
    ])?;
    let translates =
        move || Translates::new(field, quotients).ok_or_else(|| internal!("a quotient has no field"));
    let run = move |context: &Context| match &translates()? {
        classes if is_on_kernels => {
            visit::sample_then(&lay_out(map, classes, context)?, subject, context, visit::mark)
        }
        classes => visit::exactly(&Induced::new(map, classes), None, context),
    };
    let preimage = move |context: &Context, image: &Residue| match &translates()? {
        classes if is_on_kernels => lay_out(map, classes, context)?.preimage(image),
        classes => exact::preimage(&Induced::new(map, classes), image),
    };
    (context.options.method == Method::Auto)
        .then(|| Plan::new(Cost::Complete(cost), run).with_preimage(preimage))
}

fn lay_out<'a>(map: &'a Map, translates: &'a Translates, context: &Context) -> Result<Scan<'a>> {
    let formula = map.formula().expect("only an expression has this shape");
    let circuit =
        circuit::on_translates(formula, &*context.tables.embedding(map.field(), false)?, translates);
    let keying = Keying::Digits(translates.words.clone());
    visit::circuit_scan(Some(formula), circuit, Induced::new(map, translates), keying, None, context)
}
