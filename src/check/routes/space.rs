//! The criterion on the lines over a subfield F_q, for X^r h(X^(q-1)) over F_{q^k} with k at least 3.

use crate::algebra::Residue;
use crate::check::stored::{Tag, holds};
use crate::check::{Context, Cost, Method, Plan, ScanPlan, Subject, visit};
use crate::cost;
use crate::scan::Scan;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let options = context.options;
    // Stored work goes on in its own order, and a shard must match those that other releases have made.
    let is_free = options.shard.is_none() && (!options.has_stored_work() || holds(options, Tag::Space));
    let plan = ScanPlan::of_space(subject).filter(|_| is_free && options.method == Method::Auto)?;
    let mark = |scan: &Scan, context: &Context| {
        let file = context
            .storage
            .and_then(|storage| storage.tagged_checkpoint(Tag::Space, &scan.evaluator.digest()));
        visit::mark_keys(scan, file, context)
    };
    let run = move |context: &Context| {
        plan.with_scan(context, |scan| visit::sample_then(scan, subject, context, mark))
    };
    let preimage = move |context: &Context, image: &Residue| plan.preimage(context, image);
    Some(Plan::new(Cost::Complete(plan.cost(cost::MARK)), run).with_preimage(preimage))
}
