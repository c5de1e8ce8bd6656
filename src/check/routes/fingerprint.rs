//! A probable yes, from one pass in constant memory.

use crate::check::options::Method;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::stored::Share;
use crate::check::subject::{Subject, misrouted};
use crate::check::visit::{self, Tour};
use crate::cost;
use crate::error::Error;
use crate::run::monitor::Halt;
use crate::scan::course::Course;
use crate::scan::fingerprint;
use crate::scan::plan::Plan;
use crate::store::shard::Part;

pub struct Probable;

impl Route for Probable {
    fn name(&self) -> Name {
        Name("fingerprint")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let applies = request.options.method == Method::Fingerprint;
        Tour::of_all(subject).filter(|_| applies).map(|tour| Cost::Complete(tour.cost(cost::MARK)))
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let tour = Tour::of_all(subject).ok_or_else(misrouted)?;
        tour.visit(subject, context, multiply)
    }
}

fn multiply(plan: &Plan, context: &Context) -> Result<Finding, Halt> {
    let shard = visit::shard(context);
    let points = shard.unwrap_or(Part::WHOLE).of(plan.points());
    let checkpoint = visit::checkpoint(plan, context);
    let partial =
        match fingerprint::product(plan, points, context.options().seed, checkpoint, context.monitor)? {
            Ok(partial) => partial,
            Err(collision) => return Ok(Finding::Collides(collision)),
        };
    if shard.is_some() {
        return Ok(Finding::Part(Share {
            plan: plan.source.digest(),
            fingerprint: Some(partial),
            tally: None,
        }));
    }
    let words = plan.key_field();
    let (modulus, product) =
        partial.open(words).ok_or_else(|| Error::internal("a fingerprint is invalid"))?;
    Ok(Finding::Fingerprint { matches: modulus.matches(&product, partial.projective), q: words.order() })
}
