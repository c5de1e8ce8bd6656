//! A probable yes, from one pass in constant memory.

use crate::check::{Context, Cost, Finding, Method, Plan, ScanPlan, Share, Subject, visit};
use crate::cost;
use crate::error::Result;
use crate::scan::{KeySource, Scan, fingerprint};
use crate::store::Part;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let plan = ScanPlan::of_all(subject).filter(|_| context.options.method == Method::Fingerprint)?;
    Some(Plan::new(Cost::Complete(plan.cost(cost::MARK)), move |context| plan.visit(context, multiply)))
}

fn multiply(scan: &Scan, context: &Context) -> Result<Finding> {
    let shard = visit::shard(context);
    let points = shard.unwrap_or(Part::WHOLE).of(scan.points());
    let checkpoint = visit::checkpoint(scan, context);
    let partial = match fingerprint::product(scan, points, context.options.seed, checkpoint)
        .map_err(|error| visit::resumable(error, context))?
    {
        Ok(partial) => partial,
        Err(collision) => return Ok(Finding::Collides(collision)),
    };
    if shard.is_some() {
        return Ok(Finding::Part(Share {
            fingerprint: Some(partial),
            ..Share::new(scan.evaluator.digest())
        }));
    }
    let words = scan.key_field();
    let (modulus, product) = partial.open(words).ok_or_else(|| internal!("a fingerprint is invalid"))?;
    let matches = modulus.matches(&product, partial.projective);
    Ok(Finding::Fingerprint { matches, error_bound: fingerprint::error_bound(words.order()) })
}
