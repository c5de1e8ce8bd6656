//! A probable yes, from one point of each orbit of Frobenius, in constant memory.

use super::orbits::{by_orbits, with_scaled_scan};
use crate::check::{Context, Cost, Finding, Method, Plan, ScanPlan, Share, Subject, Tally, visit};
use crate::cost;
use crate::error::Result;
use crate::map::Map;
use crate::scan::{KeySource, OrbitScan, orbit_fingerprint};
use crate::store::Part;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let plain = ScanPlan::of_all(subject).filter(|_| context.options.method == Method::OrbitFingerprint)?;
    let symmetry = subject.symmetry()?;
    let cost =
        2.0 * cost::by_orbits(plain.points, plain.products, subject.field.degree() / symmetry.subfield);
    let run = move |context: &Context| {
        with_scaled_scan(plain, symmetry, context, |scan| {
            if let Some(collision) = visit::sample(scan, subject, context)? {
                return Ok(Finding::Collides(symmetry.unscale(subject.field, &collision)));
            }
            let source = by_orbits(scan, symmetry, context)?;
            if source.has_own_keys() {
                return compare(&source, None, context);
            }
            let identity = Map::identity(subject.field);
            let identity = Subject::of(&identity);
            let plan = plain.in_strands(&identity).ok_or_else(|| internal!("the identity has no scan"))?;
            plan.with_scan(context, |own| {
                compare(&source, Some(&by_orbits(own, symmetry, context)?), context)
            })
        })
    };
    Some(Plan::new(Cost::Complete(cost), run))
}

fn compare(source: &OrbitScan, identity: Option<&OrbitScan>, context: &Context) -> Result<Finding> {
    let shard = visit::shard(context);
    let points = shard.unwrap_or(Part::WHOLE).of(source.points());
    let checkpoint = context.storage.and_then(|storage| storage.checkpoint(&source.digest()));
    let products = orbit_fingerprint::products(source, identity, points, context.options.seed, checkpoint);
    let partial = match products.map_err(|error| visit::resumable(error, context))? {
        Ok(partial) => partial,
        Err(collision) => return Ok(Finding::Collides(collision)),
    };
    context.report(|work| work.points = source.points().min(source.classes()));
    if shard.is_some() {
        let tally = Some(Tally::new(partial.orbits(), source.keys()));
        return Ok(Finding::Part(Share {
            tally,
            orbit_fingerprint: Some(partial.into()),
            ..Share::new(source.digest())
        }));
    }
    ensure!(partial.orbits() == source.keys(), internal!("a fingerprint has missed some orbits"));
    Ok(Finding::Fingerprint { matches: partial.matches(), error_bound: partial.error_bound() })
}
