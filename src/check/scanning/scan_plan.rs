//! How to give a key to each of some cosets of roots of unity, on the kernels.

use crate::algebra::Residue;
use crate::check::visit::word;
use crate::check::{Context, Finding, Subject, visit};
use crate::cost;
use crate::error::Result;
use crate::map::{Formula, Graph};
use crate::run::memory;
use crate::scan::{Induced, Keying, Multiples, Scan, Space, Split, TermEvaluator, circuit, terms};
use crate::shape::{Form, Homogeneity};

#[derive(Clone, Copy)]
pub struct ScanPlan<'a> {
    pub subject: &'a Subject<'a>,
    homogeneity: &'a Homogeneity,
    pub points: u64,
    keys: Keys,
    source: Source<'a>,
    /// For each point.
    pub products: f64,
    split: Split,
}

/// What names the class of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keys {
    /// A power of it.
    Codes,
    /// Its slope in the plane over F_q.
    Slopes,
    /// Its line over the subfield of this degree.
    Lines(usize),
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
        Self::cheaper(subject, q + 1, Keys::Slopes, |terms| 2.0 * terms + 4.0, as_written)
    }

    /// So many cosets, in the whole field.
    pub fn of_cosets(subject: &'a Subject, points: u64) -> Option<Self> {
        let s = (word(subject.field.order())? - 1) / points;
        let power = if s > 1 { cost::power(&s.into()) } else { 0.0 };
        Self::cheaper(subject, points, Keys::Codes, |terms| terms + power, |products| products + power)
    }

    /// The lines over the largest subfield whose units the map scales by, among those of index 3 or more.
    pub fn of_space(subject: &'a Subject) -> Option<Self> {
        let field = subject.field;
        let units = word(field.order())? - 1;
        let (p, s) = (word(field.characteristic())?, word(&subject.homogeneity()?.s)?);
        let scalars = |degree: usize| p.pow(degree as u32) - 1;
        let suits =
            |&degree: &usize| field.degree().is_multiple_of(degree) && s.is_multiple_of(scalars(degree));
        let degree = (1..=field.degree() / 3).rfind(suits).filter(|&degree| scalars(degree) > 1)?;
        let with_key =
            |products| products + (cost::LINEAR_MAP + cost::COORDINATE * field.degree() / degree) as f64;
        Self::cheaper(subject, units / scalars(degree), Keys::Lines(degree), with_key, with_key)
    }

    fn cheaper(
        subject: &'a Subject,
        points: u64,
        keys: Keys,
        by_terms: impl Fn(f64) -> f64,
        as_written: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let terms =
            subject.form.as_ref().map(|form| (Some(by_terms(form.terms.len() as f64)), Source::Terms(form)));
        let formula = word(subject.field.order()).and(subject.map.shortest_formula());
        let formula =
            formula.map(|formula| (Some(as_written(formula.products())), Source::AsWritten(formula)));
        let (products, source) = cost::cheapest(terms.into_iter().chain(formula))?;
        let homogeneity = subject.homogeneity()?;
        Some(Self { subject, homogeneity, points, keys, source, products, split: Split::Worthwhile })
    }

    /// The same points and keys for another map that has them, and for short runs at any positions.
    pub fn in_strands(self, subject: &'a Subject) -> Option<Self> {
        let terms = subject.form.as_ref().map(Source::Terms);
        let source = match self.source {
            Source::Terms(_) => terms?,
            Source::AsWritten(_) => subject.map.shortest_formula().map(Source::AsWritten).or(terms)?,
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

    /// Stored state, orbits and fingerprints all need the slopes themselves.
    fn may_take_logarithms(self, context: &Context) -> bool {
        let is_plain = self.split == Split::Worthwhile && !context.options.method.is_probable();
        let has_slopes = self.keys == Keys::Slopes && matches!(self.source, Source::Terms(_));
        is_plain && has_slopes && self.points >= cost::MIN_TOWER_POINTS
    }

    fn lay_out(self, multiples: &'a Multiples, context: &Context) -> Result<Scan<'a>> {
        let Subject { map, field, form, .. } = self.subject;
        let induced = Induced::new(map, multiples);
        let (plane, tower) =
            self.may_take_logarithms(context).then(|| context.tables.tower(field)).flatten().unzip();
        let embedding =
            plane.map_or_else(|| context.tables.embedding(field, self.keys == Keys::Slopes), Ok)?;
        let keying = match self.keys {
            Keys::Codes => Keying::Code(embedding.clone()),
            Keys::Slopes => match &tower {
                Some(tower) => Keying::SlopeLogarithm(embedding.clone(), tower.clone()),
                None => Keying::Slope(embedding.clone()),
            },
            Keys::Lines(degree) => {
                let space = Space::new(field, &embedding, degree);
                Keying::Line(space.ok_or_else(|| internal!("no sparse modulus was found"))?.into())
            }
        };
        let sequence = |form: &Form| terms::sequence(form, &embedding, multiples, self.split);
        let sum_of_terms;
        let formula = match self.source {
            Source::AsWritten(formula) => formula,
            Source::Terms(form) if matches!(self.keys, Keys::Lines(_)) => {
                sum_of_terms = Formula::new(field, Graph::leaf(form.terms.to_vec()), None);
                &sum_of_terms
            }
            Source::Terms(form) => {
                let threads = rayon::current_num_threads() as u64;
                let memory =
                    || if self.split == Split::Never { 0 } else { memory::available(self.points) / threads };
                let selection = context.options.select(&embedding.words)?;
                let evaluator = TermEvaluator::new(sequence(form), selection, memory).with_tower(tower);
                return Ok(Scan::new(induced, keying, evaluator));
            }
        };
        let whole = context.tables.embedding(field, false)?;
        let circuit = match &keying {
            Keying::Slope(plane) => circuit::on_line(formula, &whole, plane, multiples),
            Keying::Line(space) => circuit::on_space(formula, &whole, space, multiples),
            _ => circuit::on_multiples(formula, &whole, multiples),
        };
        // Stored state follows the order of the terms wherever there are any, whatever gives the keys.
        let stored = form.as_ref().filter(|_| self.split == Split::Fewest);
        let order = stored.map(|form| terms::order_of(&sequence(form)));
        visit::circuit_scan(
            map.formula().filter(|_| form.is_none()),
            circuit,
            induced,
            keying,
            order,
            context,
        )
    }
}
