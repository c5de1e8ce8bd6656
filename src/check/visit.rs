//! What the routes that visit points share: laying a plan, probing it, and marking its keys.

use bytesize::ByteSize;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use permpoly_kernels::Circuit;

use super::route::{Context, Engine, Finding, Name};
use super::stored::{Share, Storage, Tally};
use super::subject::{Subject, misrouted};
use crate::cost;
use crate::error::{Result, Setting};
use crate::map::formula::Formula;
use crate::run::monitor::Halt;
use crate::scan::bitmap::{Job, Outcome};
use crate::scan::circuit::{self, CircuitSource};
use crate::scan::classes::{Classes, Induced, Multiples};
use crate::scan::course::Course;
use crate::scan::plan::{Keying, Order, Plan};
use crate::scan::probe;
use crate::scan::terms::{self, Split, TermSource};
use crate::shape::Collision;
use crate::store::checkpoint::Checkpoint;
use crate::store::shard::Part;

/// The name of a no that the probe finds.
pub const SAMPLE: Name = Name("sample");

/// A size that the kernels can take.
pub fn word(size: &BigUint) -> Option<u64> {
    size.to_u64().filter(|&size| size < 1 << 62)
}

/// A way to give a key to each of some cosets of roots of unity, on the kernels.
#[derive(Clone, Copy)]
pub struct Tour {
    pub points: u64,
    /// Whether the keys are slopes in the plane over F_q.
    projective: bool,
    /// Whether the values come from the terms, and not from the expression as it was written.
    by_terms: bool,
    /// For each point.
    pub products: f64,
    split: Split,
}

impl Tour {
    /// The q + 1 points of the projective line where those are enough, and otherwise every unit.
    pub fn of_all(subject: &Subject) -> Option<Self> {
        let Some(q) = subject.homogeneity()?.projective(subject.field).and_then(word) else {
            return Self::of_cosets(subject, word(subject.field.order())? - 1);
        };
        let by_terms = subject.form.as_ref().map(|form| 2.0 * form.terms.len() as f64 + 4.0);
        let slope = (2 * cost::LINEAR_MAP + cost::INVERSE + 1) as f64;
        let as_written =
            Self::formula(subject).map(|formula| cost::QUADRATIC_PRODUCT * (formula.products() + slope));
        Self::cheaper(q + 1, true, by_terms, as_written)
    }

    /// So many cosets, in the whole field.
    pub fn of_cosets(subject: &Subject, points: u64) -> Option<Self> {
        let s = (word(subject.field.order())? - 1) / points;
        let power = if s > 1 { cost::power(&s.into()) } else { 0.0 };
        let by_terms = subject.form.as_ref().map(|form| form.terms.len() as f64 + power);
        Self::cheaper(
            points,
            false,
            by_terms,
            Self::formula(subject).map(|formula| formula.products() + power),
        )
    }

    /// The expression, if its field fits the kernels.
    fn formula<'a>(subject: &Subject<'a>) -> Option<&'a Formula> {
        word(subject.field.order()).and(subject.map.formula())
    }

    fn cheaper(
        points: u64,
        projective: bool,
        by_terms: Option<f64>,
        as_written: Option<f64>,
    ) -> Option<Self> {
        let products = by_terms.into_iter().chain(as_written).reduce(f64::min)?;
        Some(Self {
            points,
            projective,
            by_terms: by_terms == Some(products),
            products,
            split: Split::Worthwhile,
        })
    }

    /// For short runs at any positions.
    pub fn in_strands(self) -> Self {
        Self { split: Split::Never, ..self }
    }

    /// In the order that checkpoints and shards have.
    pub fn as_stored(self) -> Self {
        Self { split: Split::Fewest, ..self }
    }

    /// Probes the points, and if that finds nothing has `tally` visit them all.
    ///
    /// The stored order can take far longer to lay than the probe does to refute, so it comes second.
    pub fn visit(
        self,
        subject: &Subject,
        context: &Context,
        tally: impl FnOnce(&Plan, &Context) -> Result<Finding, Halt>,
    ) -> Result<Finding, Halt> {
        if context.request.storage.is_none() {
            return self.with_plan(subject, context, |plan| sample_then(plan, subject, context, tally));
        }
        match self.with_plan(subject, context, |plan| sample(plan, subject, context))? {
            Some(collision) => Ok(Finding::Collides(collision)),
            None => self.as_stored().with_plan(subject, context, |plan| tally_all(plan, context, tally)),
        }
    }

    /// With `tally` nanoseconds for each key.
    pub fn cost(self, tally: f64) -> f64 {
        cost::on_kernels(self.points, self.products, tally)
    }

    /// Lays the plan, and gives it to `visit`.
    pub fn with_plan<T>(
        self,
        subject: &Subject,
        context: &Context,
        visit: impl FnOnce(&Plan) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let field = subject.field;
        let multiples = Multiples::new(field, subject.homogeneity().ok_or_else(misrouted)?, self.points);
        let induced = Induced::new(subject.map, &multiples);
        let embedding = context.tables.embedding(field, self.projective)?;
        let keying =
            if self.projective { Keying::Slope(embedding.clone()) } else { Keying::Code(embedding.clone()) };
        let sequence =
            || subject.form.as_ref().map(|form| terms::sequence(form, &embedding, &multiples, self.split));
        if self.by_terms {
            let selection = context.options().select(&embedding.words)?;
            let threads = rayon::current_num_threads() as u64;
            let memory = || {
                if self.split != Split::Never {
                    context.options().memory_for(self.points) / threads
                } else {
                    0
                }
            };
            let source = TermSource::new(sequence().ok_or_else(misrouted)?, selection, memory);
            return visit(&Plan::new(induced, keying, source));
        }
        let formula = subject.map.formula().ok_or_else(misrouted)?;
        let whole = context.tables.embedding(field, false)?;
        let circuit = if self.projective {
            circuit::on_line(formula, &whole, &embedding, &multiples)
        } else {
            circuit::on_multiples(formula, &whole, &multiples)
        };
        // Stored state follows the order of the terms wherever there are any, whatever gives the keys.
        let order =
            (self.split == Split::Fewest).then(sequence).flatten().map(|sequence| terms::order_of(&sequence));
        visit(&circuit_plan(formula, circuit, induced, keying, order, context)?)
    }
}

/// `order` defaults to that of the classes.
pub fn circuit_plan<'a>(
    formula: &Formula,
    circuit: Circuit,
    induced: Induced<'a>,
    keying: Keying,
    order: Option<Order>,
    context: &Context,
) -> Result<Plan<'a>> {
    let classes: &dyn Classes = induced.classes;
    let source = CircuitSource {
        selection: context.options().select(&circuit.field)?,
        key_selection: match &keying {
            Keying::Slope(plane) => Some(context.options().select_any(&plane.words)?),
            Keying::Code(_) | Keying::Digits(_) => None,
        },
        order: order.unwrap_or_else(|| circuit::plain_order(formula, classes, |x| keying.key(&induced, x))),
        points: classes.count(),
        circuit,
    };
    Ok(Plan::new(induced, keying, source))
}

/// The memory that is left for keys once each thread has its reader.
fn memory(course: &dyn Course, context: &Context) -> Result<u64, Halt> {
    let readers = course.bytes(rayon::current_num_threads());
    let options = context.options();
    let left = |memory: u64| memory.checked_sub(readers).filter(|&left| left >= memory / 4);
    left(options.memory_for(course.classes())).or_else(|| left(options.memory_for(u64::MAX))).ok_or_else(
        || Halt::Undecided(format!("this scan needs over {}; raise {}", ByteSize(readers), Setting::Memory)),
    )
}

/// Looks for a collision among a few of the points, if there are enough for that to pay.
pub fn sample(plan: &Plan, subject: &Subject, context: &Context) -> Result<Option<Collision>, Halt> {
    let selection = plan.source.selection();
    let route = context.work.get().route;
    context.report(|work| work.engine = Engine::Kernel(selection.backend, selection.kernel));
    let is_long = subject.map.formula().is_none()
        && subject.form.as_ref().is_some_and(|form| form.terms.len() > cost::LONG_TERMS);
    if plan.points() < cost::MIN_PROBED_POINTS << if is_long { 3 } else { 0 } {
        return Ok(None);
    }
    context.report(|work| work.route = SAMPLE);
    let (points, collision) = probe::sample(plan, memory(plan, context)?, context.monitor)?;
    context.report(|work| work.points = points);
    if collision.is_none() {
        context.report(|work| work.route = route);
    }
    Ok(collision)
}

/// Probes the plan, and if that finds nothing has `tally` visit every point.
pub fn sample_then(
    plan: &Plan,
    subject: &Subject,
    context: &Context,
    tally: impl FnOnce(&Plan, &Context) -> Result<Finding, Halt>,
) -> Result<Finding, Halt> {
    if let Some(collision) = sample(plan, subject, context)? {
        return Ok(Finding::Collides(collision));
    }
    tally_all(plan, context, tally)
}

fn tally_all(
    plan: &Plan,
    context: &Context,
    tally: impl FnOnce(&Plan, &Context) -> Result<Finding, Halt>,
) -> Result<Finding, Halt> {
    let finding = tally(plan, context)?;
    context.report(|work| work.points = plan.points());
    Ok(finding)
}

pub fn shard(context: &Context) -> Option<Part> {
    context.request.storage.and_then(Storage::shard)
}

pub fn checkpoint(plan: &Plan, context: &Context) -> Option<Checkpoint> {
    context.request.storage?.checkpoint(&plan.source.digest())
}

/// Marks every key, or those of this shard.
pub fn mark(plan: &Plan, context: &Context) -> Result<Finding, Halt> {
    mark_course(plan, checkpoint(plan, context), context)
}

pub fn mark_course(
    course: &dyn Course,
    checkpoint: Option<Checkpoint>,
    context: &Context,
) -> Result<Finding, Halt> {
    let Context { monitor, team, .. } = *context;
    let keys = shard(context).unwrap_or(Part::WHOLE).of(course.key_bound());
    let horizon = context.options().horizon.unwrap_or(f64::INFINITY);
    Ok(
        match (Job { course, monitor, team, keys, memory: memory(course, context)?, horizon })
            .run(checkpoint)?
        {
            Outcome::Collides(collision) => Finding::Collides(collision),
            Outcome::Distinct(_) if shard(context).is_none() => Finding::Permutes,
            Outcome::Distinct(marked) => {
                let tally = marked.map(|marked| Tally::new(marked, course.keys()));
                Finding::Part(Share { plan: course.digest(), fingerprint: None, tally })
            }
        },
    )
}
