//! Maps that the trace or the norm takes down to a rational map of F_q.
//!
//! The line's variable lies in F_q, so each conjugate of a value is a rational function of it.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::chart::{Change, Chart, Hyperplanes};
use super::conjugates::{Conjugates, Lack, Norms, OneField, Ring, Tuples, Value, Weighted};
use super::{Finder, LineMap, Source, Twist};
use crate::algebra::integer::{coprime, modulo};
use crate::algebra::sparse::split_constant;
use crate::algebra::{Dense, Field, Fraction, Mobius, Random, Rational, Residue, Subfield, first_dependency};
use crate::error::Result;
use crate::map::Algebra;
use crate::shape::Subject;
use crate::shape::{Additivity, Homogeneity, Quotients};

/// The largest k of F_{q^k}.
const MAX_INDEX: usize = 16;

const MAX_DIGIT: usize = 256;
const TWISTED_EXPONENTS: usize = 6;

/// Common factors may still cancel, so the limit on the way is so many times the final one.
const SLACK: usize = 4;

impl Finder<'_> {
    /// By the trace, or else by the norm.
    pub(super) fn descend(&self, subject: &Subject) -> Option<LineMap> {
        let by_trace = match subject.additivity() {
            Some(Additivity::Descends(quotients)) => self.by_trace(quotients),
            _ => None,
        };
        by_trace.or_else(|| self.by_norm(subject))
    }

    /// The verifier of certificates takes the same digits for small.
    fn conjugation(&self, line: &Subfield) -> OneField {
        let limit = Self { limit: MAX_DIGIT, ..*self }.telling(&line.size).limit;
        OneField { field: line.field.clone(), s: line.size.clone(), count: line.index(), limit }
    }

    fn limit_on_the_way(&self, line: &Subfield) -> usize {
        SLACK * self.telling(&line.size).limit
    }

    fn descended(
        &self,
        source: Source,
        (chart, line, twist): (Chart, Subfield, Twist),
        map: Fraction,
        mut divisors: Vec<Dense>,
    ) -> Option<LineMap> {
        // A power of X alone is 0 at 0, whatever its digits.
        divisors.push(Dense::x(&line.field));
        let found = LineMap::new(self.function, source, (chart, line), twist, map, divisors);
        (found.map.degree() <= self.telling(&found.line.size).limit).then_some(found)
    }

    fn by_norm(&self, subject: &Subject) -> Option<LineMap> {
        let field = subject.field;
        let Homogeneity { r, s } = subject.homogeneity()?;
        let indices = (2..=MAX_INDEX).rev().filter(|index| field.degree().is_multiple_of(*index));
        indices.map(|index| Subfield::new(field, field.degree() / index)).find_map(|line| {
            let class = field.units() / (&line.size - 1u32);
            if !s.is_multiple_of(&class) || !coprime(r, &class) {
                return None;
            }
            let terms = subject.polynomial.map(|polynomial| split_constant(&polynomial.terms).0.to_vec());
            let from_terms = terms.and_then(|terms| {
                let attempt = |k| self.on_norms(&line, Source::Terms, k, |algebra| algebra.leaf(&terms));
                twists(field, terms.iter()).find_map(attempt)
            });
            from_terms.or_else(|| {
                let graph = &self.function.formula()?.graph;
                let attempt = |k| self.on_norms(&line, Source::Formula, k, |algebra| graph.evaluate(algebra));
                twists(field, graph.leaves().flatten()).find_map(attempt)
            })
        })
    }

    /// After the substitution X -> X^k. `function` evaluates f - f(0) in the algebra that it is given.
    fn on_norms(
        &self,
        line: &Subfield,
        source: Source,
        k: BigUint,
        function: impl Fn(&mut Conjugates<OneField, Norms>) -> Result<Value<Weighted>>,
    ) -> Option<LineMap> {
        let field = &line.field;
        let mut conjugation = self.conjugation(line);
        let ring = Norms::new(field, &line.size, line.index(), self.limit_on_the_way(line));
        let mut algebra = Conjugates::new(&mut conjugation, ring, Rational::integer(k.clone()));
        let (value, constant) = function(&mut algebra).and_then(|value| algebra.parts(value)).ok()?;
        let value = value.filter(|_| constant.is_zero())?;
        let divisors = algebra.ring.tuples.divisors;
        let r = modulo(&conjugation.exponent_of(&value.weights), field.units()) * k.modinv(field.units())?
            % field.units();
        let s = field.units() / (&line.size - 1u32);
        let chart = coprime(&r, &s).then(|| Chart::Norm(Homogeneity { r, s }, value.cofactor()))?;
        self.descended(
            source,
            (chart, line.clone(), Twist { k, shift: BigUint::ZERO }),
            value.norm(),
            divisors,
        )
    }

    /// X becomes wt, since only Tr(alpha X) matters.
    fn by_trace(&self, quotients: &Quotients) -> Option<LineMap> {
        let field = self.function.field();
        let degree = quotients.complement.len();
        let fits = (1..field.degree()).contains(&degree)
            && field.degree().is_multiple_of(degree)
            && field.degree() / degree <= MAX_INDEX;
        let line = fits.then(|| Subfield::new(field, degree))?;
        let alpha = functional(&line, &quotients.subspace)?;
        let beta = functional(&line, &quotients.images)?;
        let w = line.with_unit_trace(&alpha);
        let attempt = |change: Option<&Change>| {
            let t = change.map_or_else(|| Dense::x(field).into(), Change::fraction);
            let variable =
                line.conjugates(&w).into_iter().map(|c| t.times(&Fraction::constant(field, c))).collect();
            let mut ring = Tuples::new(&line.size, variable, self.limit_on_the_way(&line));
            ring.cycle = Some(&line.size + 1u32);
            ring.root = change.map(|change| (change.root_fraction(), change.index));
            ring.divisors.extend([t.above().clone(), t.below().clone()]);
            let mut conjugation = self.conjugation(&line);
            let mut algebra = Conjugates::new(&mut conjugation, ring, Rational::integer(1));
            let value = self.function.graph().and_then(|graph| graph.evaluate(&mut algebra));
            (value.and_then(|value| algebra.element(value)).ok(), algebra.ring)
        };
        let (mut tuple, mut ring) = attempt(None);
        let change = ring.lack.take().and_then(|lack| change_for(field, &line.size, lack));
        if change.is_some() {
            (tuple, ring) = attempt(change.as_ref());
        }
        let map = ring
            .mul(&tuple?, &ring.constant(&beta))
            .ok()?
            .into_iter()
            .reduce(|sum, entry| sum.plus(&entry))?;
        let hyperplanes = Hyperplanes { alpha, beta, w, inverse: quotients.inverse.clone(), change };
        self.descended(
            Source::Formula,
            (Chart::Trace(Arc::new(hyperplanes)), line, Twist::none()),
            map,
            ring.divisors,
        )
    }
}

/// 1, and each k that turns one of the first exponents into 1.
fn twists<'t>(
    field: &Field,
    terms: impl Iterator<Item = &'t (BigUint, Residue)>,
) -> impl Iterator<Item = BigUint> {
    let inverses = terms.take(TWISTED_EXPONENTS).filter_map(|(exponent, _)| exponent.modinv(field.units()));
    std::iter::once(BigUint::one()).chain(inverses.filter(|k| k.bits() > 1))
}

/// The root that has the same zero and pole as the ratio, so that the line keeps its point at infinity.
fn change_for(field: &Field, q: &BigUint, Lack { ratio, index }: Lack) -> Option<Change> {
    let [[a, _], [c, _]] = ratio.rows();
    let at_infinity = field.div(a, c);
    let root = field.pow(&at_infinity, &BigUint::from(index).modinv(&(q + 1u32))?);
    let scaling = Mobius::new(field, [[root, Residue::zero()], [Residue::zero(), at_infinity]])?;
    Some(Change { root: scaling.after(&ratio), ratio, index })
}

/// A unit c with Tr(cu) = 0 for each u of a basis over F_p, if that spans a hyperplane over F_q.
fn functional(line: &Subfield, basis: &[Residue]) -> Option<Residue> {
    let field = &line.field;
    let k = line.index();
    let rows: Vec<Vec<Residue>> = basis.iter().map(|u| line.conjugates(u)).collect();
    let columns = (0..k).map(|i| rows.iter().map(|row| row[i].clone()).collect());
    let form = first_dependency(field, columns, k, rows.len()).filter(|form| form.len() == k)?;
    // It is a multiple of a trace, and dividing it by one of its values leaves that trace.
    let mut random = Random::seeded(0);
    let mut values =
        std::iter::repeat_with(|| field.dot(form.iter().zip(&line.conjugates(&random.element(field)))));
    let c = field.div(&form[0], &values.find(|value| !value.is_zero())?);
    let conjugates = line.conjugates(&c);
    (!c.is_zero() && rows.iter().all(|row| field.dot(row.iter().zip(&conjugates)).is_zero())).then_some(c)
}
