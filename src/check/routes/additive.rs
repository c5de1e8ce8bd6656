//! The additive criterion: one point of each coset of a subspace.

use num_traits::Pow;

use crate::algebra::Residue;
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::check::visit;
use crate::cost;
use crate::map::formula::Formula;
use crate::run::monitor::Halt;
use crate::scan::classes::{Induced, Translates};
use crate::scan::plan::{Keying, Plan};
use crate::scan::{circuit, exact};
use crate::shape::Collision;
use crate::shape::additive::{Additivity, Quotients};

const NAME: Name = Name("additive");

pub struct Additive;

impl Route for Additive {
    fn name(&self) -> Name {
        NAME
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        if !request.options.may_prove() || request.resumes_plain_scan {
            return None;
        }
        match subject.additivity()? {
            Additivity::Descends(quotients) if !quotients.complement.is_empty() => {
                let (cost, _) = cheapest(subject.map.formula()?, quotients)?;
                (request.options.method == Method::Auto).then_some(Cost::Complete(cost))
            }
            _ => Some(Cost::Complete(0.0)),
        }
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let quotients = match subject.additivity().ok_or_else(misrouted)? {
            Additivity::Collapses(u) => return Ok(Finding::Collides(Collision::root(u.clone()))),
            Additivity::Descends(quotients) if quotients.complement.is_empty() => {
                return Ok(Finding::Permutes);
            }
            Additivity::Descends(quotients) => quotients,
        };
        let translates = Translates::new(subject.field, quotients).ok_or_else(misrouted)?;
        if let Some(plan) = plan(subject, &translates, context)? {
            return visit::sample_then(&plan, subject, context, visit::mark);
        }
        let induced = Induced::new(subject.map, &translates);
        let values = (0..).map(|position| induced.value(position));
        let (points, collision) = exact::scan(&induced, values, NAME.0, context.monitor)?;
        context.report(|work| work.points = points);
        Ok(Finding::complete(collision))
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        let Some(Additivity::Descends(quotients)) = subject.additivity() else {
            return Err(misrouted().into());
        };
        let Some(translates) = Translates::new(subject.field, quotients) else {
            return Ok(quotients.inverse.image(&subject.field.sub(image, &subject.map.at(&Residue::zero()))));
        };
        match plan(subject, &translates, context)? {
            Some(plan) => plan.preimage(image, context.monitor),
            None => exact::preimage(&Induced::new(subject.map, &translates), image, context.monitor),
        }
    }
}

#[derive(PartialEq)]
enum Means {
    Kernels,
    Exact,
}

fn cheapest(formula: &Formula, quotients: &Quotients) -> Option<(f64, Means)> {
    let field = &formula.field;
    let points = visit::word(&Pow::pow(field.characteristic(), quotients.complement.len()))?;
    let products = formula.products() + (3 * cost::LINEAR_MAP) as f64;
    let kernels =
        visit::word(field.order()).map(|_| (cost::on_kernels(points, products, cost::MARK), Means::Kernels));
    let exact = cost::exactly(field, points, formula.exact_products()).map(|cost| (cost, Means::Exact));
    kernels.into_iter().chain(exact).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// `None` if the exact layer is the cheaper.
fn plan<'a>(
    subject: &Subject<'a>,
    translates: &'a Translates,
    context: &Context,
) -> Result<Option<Plan<'a>>, Halt> {
    let formula = subject.map.formula().ok_or_else(misrouted)?;
    if cheapest(formula, translates.quotients).is_none_or(|(_, means)| means == Means::Exact) {
        return Ok(None);
    }
    let circuit =
        circuit::on_translates(formula, &*context.tables.embedding(subject.field, false)?, translates);
    let keying = Keying::Digits(translates.words.clone());
    Ok(Some(visit::circuit_plan(
        formula,
        circuit,
        Induced::new(subject.map, translates),
        keying,
        None,
        context,
    )?))
}
