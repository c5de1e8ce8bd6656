//! What the routes that visit points share: probing a scan, and marking its keys.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use permpoly_kernels::Circuit;

use crate::algebra::Residue;
use crate::check::{Context, Engine, Finding, Name, Proof, Share, Storage, Subject, Tally};
use crate::cost;
use crate::error::{Error, ErrorKind, Result};
use crate::map::Formula;
use crate::run::{Advice, memory};
use crate::scan::{
    BitmapScan, CircuitEvaluator, Induced, KeySource, Keying, Marked, Order, Partition, Scan, bitmap,
    circuit, exact, probe,
};
use crate::shape::Collision;
use crate::store::{Checkpoint, Part};

/// The name of a no that the probe finds.
pub const SAMPLE: Name = Name("sample");

/// Visits every point of a scan.
pub type Count = fn(&Scan, &Context) -> Result<Finding>;

/// A size that the kernels can take.
pub fn word(size: &BigUint) -> Option<u64> {
    size.to_u64().filter(|&size| size < 1 << 62)
}

/// `order` defaults to that of the classes. Its name then has the `written` expression, if the job's name may lack that.
pub fn circuit_scan<'a>(
    written: Option<&Formula>,
    circuit: Circuit,
    induced: Induced<'a>,
    keying: Keying,
    order: Option<Order>,
    context: &Context,
) -> Result<Scan<'a>> {
    let classes: &dyn Partition = induced.classes;
    let plain_order = || {
        let text = written.map(Formula::to_string).unwrap_or_default();
        circuit::plain_order(induced.map.field(), &text, classes, |x| keying.key(&induced, x))
    };
    let evaluator = CircuitEvaluator {
        selection: context.options.select(&circuit.field)?,
        key_selection: match &keying {
            Keying::Slope(plane) => Some(context.options.select_any(&plane.words)?),
            _ => None,
        },
        order: order.unwrap_or_else(plain_order),
        points: classes.count(),
        circuit,
    };
    Ok(Scan::new(induced, keying, evaluator))
}

/// The memory that is left for keys once each thread has its reader.
fn memory_for_keys(source: &dyn KeySource) -> Result<u64> {
    let readers = source.bytes(rayon::current_num_threads());
    let left = |memory: u64| memory.checked_sub(readers).filter(|&left| left >= memory / 4);
    let left = left(memory::available(source.classes())).or_else(|| left(memory::available(u64::MAX)));
    let least = || readers + (readers / 3).max(bitmap::least_memory(source.key_bound()));
    left.ok_or_else(|| memory::shortage(least()))
}

/// Whether so many points are enough for a probe to pay.
pub fn is_probed(subject: &Subject, points: u64) -> bool {
    let is_long = subject.map.formula().is_none()
        && subject.form.as_ref().is_some_and(|form| form.terms.len() > cost::LONG_TERMS);
    points >= cost::MIN_PROBED_POINTS << if is_long { 3 } else { 0 }
}

/// Looks for a collision among a few of the points, if there are enough for that to pay.
pub fn sample(scan: &Scan, subject: &Subject, context: &Context) -> Result<Option<Collision>> {
    let selection = scan.evaluator.selection();
    let route = context.log.work.get().route;
    context.report(|work| work.engine = Engine::Kernel(selection.backend, selection.kernel));
    if !is_probed(subject, scan.points()) {
        return Ok(None);
    }
    context.report(|work| work.route = SAMPLE);
    let (points, collision) = probe::sample(scan, memory_for_keys(scan)?)?;
    context.report(|work| work.points = points);
    if collision.is_none() {
        context.report(|work| work.route = route);
    }
    Ok(collision)
}

/// Probes the scan, and if that finds nothing has `tally` visit every point.
pub fn sample_then(scan: &Scan, subject: &Subject, context: &Context, tally: Count) -> Result<Finding> {
    if let Some(collision) = sample(scan, subject, context)? {
        return Ok(Finding::Collides(collision));
    }
    tally_all(scan, context, tally)
}

pub fn tally_all(scan: &Scan, context: &Context, tally: Count) -> Result<Finding> {
    let finding = tally(scan, context)?;
    context.report(|work| work.points = scan.points());
    Ok(finding)
}

pub fn shard(context: &Context) -> Option<Part> {
    context.storage.and_then(Storage::shard)
}

pub fn checkpoint(scan: &Scan, context: &Context) -> Option<Checkpoint> {
    context.storage?.checkpoint(&scan.evaluator.digest())
}

/// Marks every key, or those of this shard.
pub fn mark(scan: &Scan, context: &Context) -> Result<Finding> {
    mark_keys(scan, checkpoint(scan, context), context)
}

pub fn mark_keys(source: &dyn KeySource, file: Option<Checkpoint>, context: &Context) -> Result<Finding> {
    let keys = shard(context).unwrap_or(Part::WHOLE).of(source.key_bound());
    let job = BitmapScan { source, processes: context.processes, keys, memory: memory_for_keys(source)? };
    Ok(match job.run(file).map_err(|error| resumable(error, context))? {
        Marked::Collides(collision) => Finding::Collides(collision),
        Marked::Distinct(_) if shard(context).is_none() => Finding::Permutes(Proof::Plain),
        Marked::Distinct(marked) => {
            let tally = marked.map(|marked| Tally::new(marked, source.keys()));
            Finding::Part(Share { tally, ..Share::new(source.digest()) })
        }
    })
}

/// Advises a checkpoint, if the time ran out in a scan that can have one.
pub fn resumable(error: Error, context: &Context) -> Error {
    if error.kind() != ErrorKind::TimedOut || context.options.is_nested {
        return error;
    }
    error.into_reason().map_or_else(|error| error, |reason| reason.advising(Advice::Resume).into())
}

/// Visits the classes in the exact layer. `values` may give the value of each more cheaply.
pub fn exactly(
    induced: &Induced,
    values: Option<&mut dyn Iterator<Item = Residue>>,
    context: &Context,
) -> Result<Finding> {
    let mut one_by_one = (0..).map(|position| induced.value(position));
    let stage = context.log.work.get().route.0;
    let (points, collision) = match values {
        Some(values) => exact::scan(induced, values, stage)?,
        None => exact::scan(induced, &mut one_by_one, stage)?,
    };
    context.report(|work| work.points = points);
    Ok(Finding::complete(collision))
}
