//! How to give a key to each of some cosets of roots of unity, on the kernels.

use crate::algebra::Residue;
use crate::check::visit::word;
use crate::check::{Context, Finding, Subject, visit};
use crate::cost;
use crate::error::Result;
use crate::map::Formula;
use crate::run::memory;
use crate::scan::{Induced, Keying, Multiples, Scan, Split, TermEvaluator, circuit, terms};
use crate::shape::{Form, Homogeneity};

#[derive(Clone, Copy)]
pub struct ScanPlan<'a> {
    pub subject: &'a Subject<'a>,
    homogeneity: &'a Homogeneity,
    pub points: u64,
    /// Whether the keys are slopes in the plane over F_q.
    projective: bool,
    source: Source<'a>,
    /// For each point.
    pub products: f64,
    split: Split,
}

/// Where the values come from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Terms(&'a Form<'a>),
    AsWritten(&'a Formula),
}

impl<'a> ScanPlan<'a> {
    /// The q + 1 points of the projective line where those are enough, and otherwise every unit.
    pub fn of_all(subject: &'a Subject) -> Option<Self> {
        let Some(q) = subject.homogeneity()?.projective(subject.field).and_then(word) else {
            return Self::of_cosets(subject, word(subject.field.order())? - 1);
        };
        let slope = (2 * cost::LINEAR_MAP + cost::INVERSE + 1) as f64;
        let as_written = |products| cost::QUADRATIC_PRODUCT * (products + slope);
        Self::cheaper(subject, q + 1, true, |terms| 2.0 * terms + 4.0, as_written)
    }

    /// So many cosets, in the whole field.
    pub fn of_cosets(subject: &'a Subject, points: u64) -> Option<Self> {
        let s = (word(subject.field.order())? - 1) / points;
        let power = if s > 1 { cost::power(&s.into()) } else { 0.0 };
        Self::cheaper(subject, points, false, |terms| terms + power, |products| products + power)
    }

    fn cheaper(
        subject: &'a Subject,
        points: u64,
        projective: bool,
        by_terms: impl Fn(f64) -> f64,
        as_written: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let terms =
            subject.form.as_ref().map(|form| (Some(by_terms(form.terms.len() as f64)), Source::Terms(form)));
        let formula = word(subject.field.order()).and(subject.map.formula());
        let formula =
            formula.map(|formula| (Some(as_written(formula.products())), Source::AsWritten(formula)));
        let (products, source) = cost::cheapest(terms.into_iter().chain(formula))?;
        let homogeneity = subject.homogeneity()?;
        Some(Self { subject, homogeneity, points, projective, source, products, split: Split::Worthwhile })
    }

    /// The same for a scaled copy of the map, and for short runs at any positions.
    pub fn in_strands(self, subject: &'a Subject) -> Option<Self> {
        let source = match self.source {
            Source::Terms(_) => Source::Terms(subject.form.as_ref()?),
            Source::AsWritten(_) => Source::AsWritten(subject.map.formula()?),
        };
        Some(Self { subject, homogeneity: subject.homogeneity()?, source, split: Split::Never, ..self })
    }

    /// In the order that checkpoints and shards have.
    pub fn as_stored(self) -> Self {
        Self { split: Split::Fewest, ..self }
    }

    /// With `tally` nanoseconds for each key.
    pub fn cost(self, tally: f64) -> f64 {
        cost::on_kernels(self.points, self.products, tally)
    }

    /// Probes the points, and if that finds nothing has `tally` visit them all.
    ///
    /// The stored order can take far longer to lay out than the probe does to refute, so it comes second.
    pub fn visit(self, context: &Context, tally: visit::Count) -> Result<Finding> {
        if context.storage.is_none() {
            return self.with_scan(context, |scan| visit::sample_then(scan, self.subject, context, tally));
        }
        match self.with_scan(context, |scan| visit::sample(scan, self.subject, context))? {
            Some(collision) => Ok(Finding::Collides(collision)),
            None => self.as_stored().with_scan(context, |scan| visit::tally_all(scan, context, tally)),
        }
    }

    /// The x with f(x) = `image`, for an f that permutes.
    pub fn preimage(self, context: &Context, image: &Residue) -> Result<Residue> {
        self.with_scan(context, |scan| scan.preimage(image))
    }

    /// Lays out the scan, and gives it to `visit`.
    pub fn with_scan<T>(self, context: &Context, visit: impl FnOnce(&Scan) -> Result<T>) -> Result<T> {
        visit(&self.lay_out(&Multiples::new(self.subject.field, self.homogeneity, self.points), context)?)
    }

    fn lay_out(self, multiples: &'a Multiples, context: &Context) -> Result<Scan<'a>> {
        let Subject { map, field, form, .. } = self.subject;
        let induced = Induced::new(map, multiples);
        let embedding = context.tables.embedding(field, self.projective)?;
        let keying =
            if self.projective { Keying::Slope(embedding.clone()) } else { Keying::Code(embedding.clone()) };
        let sequence = |form: &Form| terms::sequence(form, &embedding, multiples, self.split);
        let formula = match self.source {
            Source::AsWritten(formula) => formula,
            Source::Terms(form) => {
                let threads = rayon::current_num_threads() as u64;
                let memory =
                    || if self.split == Split::Never { 0 } else { memory::available(self.points) / threads };
                let selection = context.options.select(&embedding.words)?;
                return Ok(Scan::new(induced, keying, TermEvaluator::new(sequence(form), selection, memory)));
            }
        };
        let whole = context.tables.embedding(field, false)?;
        let circuit = match self.projective {
            true => circuit::on_line(formula, &whole, &embedding, multiples),
            false => circuit::on_multiples(formula, &whole, multiples),
        };
        // Stored state follows the order of the terms wherever there are any, whatever gives the keys.
        let stored = form.as_ref().filter(|_| self.split == Split::Fewest);
        let order = stored.map(|form| terms::order_of(&sequence(form)));
        visit::circuit_scan(formula, circuit, induced, keying, order, context)
    }
}
