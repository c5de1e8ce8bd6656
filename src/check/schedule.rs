//! The order in which routes are tried: the cheap ones, then the shortcuts, each in the order of `ROUTES`,
//! and then the cheapest complete one.

use std::cell::OnceCell;

use super::routes::ROUTES;
use super::{Context, Cost, Finding, Name, Plan, Proof, Subject, Work};
use crate::algebra::Residue;
use crate::cost;
use crate::error::Result;
use crate::run::limits;

enum Step<'a> {
    /// A route with its plan, and the cost of the cheapest complete one, if there is any.
    Run(Name, Plan<'a>, Option<f64>),
    /// Multiply out, within so many products of terms, and if that works start again.
    Expand(usize),
}

fn plans<'a>(subject: &'a Subject, context: &Context) -> impl Iterator<Item = (Name, Plan<'a>)> {
    ROUTES.iter().filter_map(move |&(name, route)| Some((name, route(subject, context)?)))
}

fn cheapest<'a>(plans: impl IntoIterator<Item = (Name, Plan<'a>)>) -> Option<(f64, (Name, Plan<'a>))> {
    cost::cheapest(plans.into_iter().map(|named| match named.1.cost {
        Cost::Complete(cost) => (Some(cost), named),
        Cost::Cheap | Cost::Shortcut => (None, named),
    }))
}

/// The cost of the cheapest complete route.
pub fn estimate(subject: &Subject, context: &Context) -> Option<f64> {
    cheapest(plans(subject, context)).map(|(cost, _)| cost)
}

/// This only compares costs. Most checks end at a cheap route, so the other plans are made only when needed.
fn steps<'a>(subject: &'a Subject, context: &Context) -> impl Iterator<Item = Step<'a>> {
    let mut plans = plans(subject, context).peekable();
    let mut later = None;
    std::iter::from_fn(move || match plans.next_if(|(_, plan)| plan.cost == Cost::Cheap) {
        Some((name, plan)) => Some(Step::Run(name, plan, Some(0.0))),
        None => later
            .get_or_insert_with(|| dear_steps(subject, context, plans.by_ref().collect()).into_iter())
            .next(),
    })
}

fn dear_steps<'a>(subject: &Subject, context: &Context, plans: Vec<(Name, Plan<'a>)>) -> Vec<Step<'a>> {
    let (mut chosen, others): (Vec<_>, Vec<_>) =
        plans.into_iter().partition(|(_, plan)| plan.cost == Cost::Shortcut);
    let (scan_cost, complete) = cheapest(others).unzip();
    chosen.extend(complete.filter(|_| context.may_scan));
    let products = (cost::shortcut_budget(scan_cost) / cost::TERM_PRODUCT) as usize;
    let expansion = subject.form.is_none().then_some(Step::Expand(products));
    let runs = chosen.into_iter().map(|(name, plan)| Step::Run(name, plan, scan_cost));
    expansion.into_iter().chain(runs).collect()
}

/// A subject, with room for its multiplied-out form, which a plan may borrow.
pub struct Question<'a> {
    pub subject: Subject<'a>,
    expanded: OnceCell<Subject<'a>>,
}

/// A finding, with the plan that led to it.
pub struct Decision<'a> {
    pub finding: Finding,
    subject: &'a Subject<'a>,
    plan: Plan<'a>,
}

impl<'m> Question<'m> {
    pub fn new(subject: Subject<'m>) -> Self {
        Self { subject, expanded: OnceCell::new() }
    }

    /// `None` if every route leaves it open.
    pub fn decide(&self, context: &Context) -> Result<Option<Decision<'_>>> {
        let subject = self.expanded.get().unwrap_or(&self.subject);
        let mut is_refuted = false;
        for step in steps(subject, context) {
            let (name, plan, scan_cost) = match step {
                Step::Run(name, plan, scan_cost) => (name, plan, scan_cost),
                Step::Expand(products) => {
                    let Some(expanded) = self.subject.expanded(products) else { continue };
                    self.expanded.get_or_init(|| expanded);
                    return self.decide(context);
                }
            };
            context.log.work.set(Work::by(name));
            match limits::stage("deciding", || (plan.run)(&Context { scan_cost, ..*context }))? {
                Finding::Open => {}
                Finding::NeedsWitness => is_refuted = true,
                Finding::Permutes(_) if is_refuted => return Err(internal!("two routes disagree")),
                finding => return Ok(Some(Decision { finding, subject, plan })),
            }
        }
        context.log.work.take();
        Ok(None)
    }
}

impl Decision<'_> {
    /// The x with f(x) = `image`, after a yes.
    pub fn preimage(&self, context: &Context, image: &Residue) -> Result<Residue> {
        let Subject { map, field, .. } = self.subject;
        let centred = field.sub(image, &map.at(&Residue::zero()));
        let found = match (&self.finding, &self.plan.preimage) {
            (Finding::Permutes(Proof::Affine(matrix)), _) => Some(matrix.inverse.image(&centred)),
            (Finding::Permutes(Proof::Piecewise(piecewise)), _) => piecewise.preimage(&centred),
            (Finding::Permutes(Proof::Certified(certified)), _) => certified.preimage(image),
            (_, preimage) => preimage.as_ref().map(|preimage| preimage(context, image)).transpose()?,
        };
        found.ok_or_else(|| internal!("a permutation misses a value"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::{Log, Method, Options};
    use crate::scan::{Alone, Tables};
    use crate::{Field, Map};

    fn names(q: &str, text: &str, method: Method) -> String {
        let map = Map::parse(&Field::quadratic(q).unwrap(), text).unwrap();
        let (options, tables, log) =
            (Options { method, ..Options::default() }, Tables::default(), Log::default());
        let name = |step| match step {
            Step::Run(name, ..) => name.0,
            Step::Expand(_) => "expand",
        };
        steps(&Subject::of(&map), &Context::new(&options, &tables, &Alone, &log))
            .map(name)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn cheap_routes_come_first_and_one_complete_route_last() {
        let trinomial = "X^4 + X^(q+3) + X^(3q+1)";
        assert_eq!(
            names("2^40", trinomial, Method::Auto),
            "composition structure root exceptional named pieces birational orbits"
        );
        assert_eq!(names("2^28", trinomial, Method::Scan), "scan");
        assert_eq!(names("2^40", trinomial, Method::Scan), "preimage scan");
        assert_eq!(names("2^28", trinomial, Method::Fingerprint), "fingerprint");
        assert_eq!(
            names("2^28", trinomial, Method::Structure),
            "composition structure root exceptional named pieces birational"
        );
        assert_eq!(
            names("2^24", "(X^q + X + g)^(2q-1) + X", Method::Auto),
            "composition expand exceptional birational additive"
        );
    }
}
