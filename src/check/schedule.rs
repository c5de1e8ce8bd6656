//! The order in which routes are tried. It only compares costs, and runs nothing.

use super::route::{Cost, Request, Route};
use super::routes::ROUTES;
use super::subject::Subject;
use crate::cost;

#[derive(Clone, Copy)]
pub enum Step {
    /// A route, and the cost of the cheapest complete one, if there is any.
    Run(&'static dyn Route, Option<f64>),
    /// Multiply out, within so many products of terms, and if that works start again.
    Expand(usize),
}

type Offer = (&'static dyn Route, Cost);

fn offers(subject: &Subject, request: &Request) -> impl Iterator<Item = Offer> {
    ROUTES.iter().filter_map(|&route| Some((route, route.cost(subject, request)?)))
}

fn cheapest(offers: impl Iterator<Item = Offer>) -> Option<(&'static dyn Route, f64)> {
    let complete = offers.filter_map(|(route, cost)| match cost {
        Cost::Complete(cost) => Some((route, cost)),
        Cost::Glance | Cost::Shortcut => None,
    });
    complete.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The cost of the cheapest complete route.
pub fn estimate(subject: &Subject, request: &Request) -> Option<f64> {
    cheapest(offers(subject, request)).map(|(_, cost)| cost)
}

/// The glances, then the shortcuts, each in the order of `ROUTES`; then the cheapest complete route.
///
/// Most checks end at a glance, so the other costs are found only when they are needed.
pub fn steps(subject: &Subject, request: &Request) -> impl Iterator<Item = Step> {
    let mut offers = offers(subject, request).peekable();
    let mut later = None;
    std::iter::from_fn(move || {
        if let Some((route, _)) = offers.next_if(|(_, cost)| *cost == Cost::Glance) {
            return Some(Step::Run(route, Some(0.0)));
        }
        later
            .get_or_insert_with(|| after_glances(subject, request, offers.by_ref().collect()).into_iter())
            .next()
    })
}

fn after_glances(subject: &Subject, request: &Request, offers: Vec<Offer>) -> Vec<Step> {
    let complete = cheapest(offers.iter().copied());
    let rival = complete.map(|(_, cost)| cost);
    let mut steps = Vec::new();
    if subject.form.is_none() {
        steps.push(Step::Expand((cost::shortcut_budget(rival) / cost::TERM_PRODUCT) as usize));
    }
    let shortcuts = offers.iter().filter(|(_, cost)| *cost == Cost::Shortcut);
    steps.extend(shortcuts.map(|&(route, _)| Step::Run(route, rival)));
    steps.extend(complete.filter(|_| request.may_scan).map(|(route, _)| Step::Run(route, rival)));
    steps
}

#[cfg(test)]
mod tests {
    use super::super::options::{Method, Options};
    use super::*;
    use crate::{Field, Map};

    fn names(q: &str, text: &str, method: Method) -> String {
        let map = Map::parse(&Field::quadratic(q).unwrap(), text).unwrap();
        let options = Options { method, ..Options::default() };
        let request = Request {
            options: &options,
            storage: None,
            may_scan: true,
            may_split: true,
            resumes_plain_scan: false,
        };
        let name = |step| match step {
            Step::Run(route, _) => route.name().0,
            Step::Expand(_) => "expand",
        };
        steps(&Subject::of(&map), &request).map(name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn glances_come_first_and_one_complete_route_last() {
        let trinomial = "X^4 + X^(q+3) + X^(3q+1)";
        assert_eq!(names("2^40", trinomial, Method::Auto), "composition structure root exceptional orbits");
        assert_eq!(names("2^28", trinomial, Method::Scan), "scan");
        assert_eq!(names("2^40", trinomial, Method::Scan), "preimage scan");
        assert_eq!(names("2^28", trinomial, Method::Fingerprint), "fingerprint");
        assert_eq!(names("2^28", trinomial, Method::Structure), "composition structure root exceptional");
        assert_eq!(
            names("2^24", "(X^q + X + g)^(2q-1) + X", Method::Auto),
            "composition expand exceptional additive"
        );
    }
}
