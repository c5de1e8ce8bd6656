//! Marks the key of every point: the q + 1 roots of unity, or else every unit.

use crate::algebra::Residue;
use crate::check::stored::{Tag, holds};
use crate::check::{Context, Cost, Method, Plan, ScanPlan, Subject, visit};
use crate::cost;
use crate::scan::Scan;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let applies = match context.options.method {
        Method::Auto if holds(context.options, Tag::Space) => ScanPlan::of_space(subject).is_none(),
        Method::Auto => !(holds(context.options, Tag::Orbits) && subject.symmetry().is_some()),
        method => method == Method::Scan,
    };
    let plan = ScanPlan::of_all(subject).filter(|_| applies)?;
    let run = move |context: &Context| plan.visit(context, visit::mark);
    let preimage = move |context: &Context, image: &Residue| plan.preimage(context, image);
    Some(Plan::new(Cost::Complete(plan.cost(cost::MARK)), run).with_preimage(preimage))
}

/// Whether the checkpoint holds this scan of an expression, so that a cheaper one must not take its place.
pub fn is_resumed(subject: &Subject, context: &Context) -> bool {
    let is_stored = |scan: &Scan| Ok(visit::checkpoint(scan, context).is_some_and(|file| file.is_stored()));
    let may_be = subject.map.formula().is_some() && context.options.method == Method::Auto;
    let has_file = may_be && context.storage.is_some() && context.options.has_stored_work();
    let is_held = |plan: ScanPlan| plan.as_stored().with_scan(context, is_stored) == Ok(true);
    has_file && ScanPlan::of_all(subject).is_some_and(is_held)
}
