//! The search for the line and the rational map that a function comes to.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::chart::coordinates;
use super::fractions::Value;
use super::twist::range;
use super::{Chart, Fractions, LineMap, NoMap, Source, Twist, twist};
use crate::algebra::integer::{centered, coprime, modulo};
use crate::algebra::sparse::split_constant;
use crate::algebra::{Dense, Fraction, Polynomial, Residue, Subfield, Terms};
use crate::map::{Algebra, Formula, Map};
use crate::shape::Homogeneity;
use crate::shape::Subject;

/// Maps up to this degree are sought on a line of any length.
const SMALL_DEGREE: usize = 9;

/// The highest degree that is sought on so many points. Every function has some degree, so a high one says nothing.
pub fn telling_degree(size: &BigUint) -> usize {
    usize::try_from(size).map_or(usize::MAX, |size| (size.isqrt() / 4).max(SMALL_DEGREE))
}

/// The search for a line.
pub struct Finder<'a> {
    pub function: &'a Map,
    /// The highest degree that is of use.
    pub limit: usize,
}

impl Finder<'_> {
    /// On the circle or on the field, or else on a subfield.
    pub fn find_any(&self, subject: &Subject) -> Option<LineMap> {
        self.find(subject.polynomial).or_else(|| (self.limit > 0).then(|| self.descend(subject))?)
    }

    pub(super) fn telling(&self, size: &BigUint) -> Self {
        Self { limit: self.limit.min(telling_degree(size)), ..*self }
    }

    /// The first of low degree: on the circle or on the field, from the terms or from the formula.
    pub fn find(&self, polynomial: Option<&Polynomial>) -> Option<LineMap> {
        let circle = self.function.field().half().map(Some);
        for q in circle.into_iter().chain([None]).filter(|_| self.limit > 0) {
            let finder = self.telling(q.unwrap_or(self.function.field().order()));
            let from_terms =
                polynomial.map_or(Err(NoMap), |polynomial| finder.of_terms(&polynomial.terms, q));
            let found = match (from_terms, self.function.formula()) {
                (Err(NoMap), Some(formula)) => finder.of_formula(formula, q),
                (found, _) => found,
            };
            if found.is_ok() {
                return found.ok();
            }
        }
        None
    }

    fn of_terms(&self, terms: &Terms, q: Option<&BigUint>) -> Result<LineMap, NoMap> {
        ensure!(terms.len() <= self.limit + 2, NoMap);
        let (terms, twist) = match q {
            Some(q) => (split_constant(terms).0.to_vec(), self.circle_twist(split_constant(terms).0, q)),
            None => (terms.clone(), self.field_twist(terms.iter())),
        };
        let twist = twist.ok_or(NoMap)?;
        let mut fractions = self.fractions(q, &twist);
        let value = fractions.leaf(&terms)?;
        self.line(Source::Terms, fractions, value)
    }

    fn of_formula(&self, formula: &Formula, q: Option<&BigUint>) -> Result<LineMap, NoMap> {
        let twist = match q {
            Some(_) => Twist::none(),
            None => self.field_twist(formula.graph.leaves().flatten()).ok_or(NoMap)?,
        };
        let mut fractions = self.fractions(q, &twist);
        let value = formula.graph.evaluate(&mut fractions)?;
        self.line(Source::Formula, fractions, value)
    }

    fn field_twist<'t>(&self, terms: impl Iterator<Item = &'t (BigUint, Residue)>) -> Option<Twist> {
        let units = self.function.field().units();
        let exponents: Vec<BigUint> = terms.map(|(exponent, _)| exponent.clone()).collect();
        let k = twist::best(&exponents, units, self.limit, |residues| range(residues).1 - range(residues).0)?;
        Some(Twist { k: if k.is_zero() { BigUint::one() } else { k }, shift: BigUint::ZERO })
    }

    /// For X^r h(X^(q-1)), it makes r and the exponents of h small modulo q + 1.
    fn circle_twist(&self, terms: &[(BigUint, Residue)], q: &BigUint) -> Option<Twist> {
        let ((r, _), rest) = terms.split_first()?;
        let in_h = |(exponent, _): &(BigUint, Residue)| {
            ((exponent - r) % (q - 1u32)).is_zero().then(|| (exponent - r) / (q - 1u32))
        };
        let exponents: Vec<BigUint> =
            rest.iter().map(in_h).chain([Some(r.clone())]).collect::<Option<_>>()?;
        let degree = |residues: &[i64]| {
            let (low, high) = range(&residues[..rest.len()]);
            high - low + (residues[rest.len()] - low - high).abs()
        };
        let k = twist::best(&exponents, &(q + 1u32), self.limit, degree)?;
        let twisted = BigInt::from(r * &k);
        let shift = modulo(&(centered(&twisted, &(q + 1u32)) - twisted), self.function.field().units());
        Some(Twist { k, shift })
    }

    /// Common factors may still cancel, so its limit is higher.
    fn fractions<'f>(&'f self, q: Option<&'f BigUint>, twist: &'f Twist) -> Fractions<'f> {
        let field = self.function.field();
        Fractions { field, q, twist, limit: 2 * self.limit, divisors: Vec::new() }
    }

    fn line(&self, source: Source, fractions: Fractions, value: Value) -> Result<LineMap, NoMap> {
        let Value { fraction: value, weight } = value;
        let Fractions { field, q, twist, mut divisors, .. } = fractions;
        let (chart, map) = match q {
            None => {
                divisors.push(Dense::x(field));
                (Chart::Field, value)
            }
            // A formula's value at 0 follows from its weight only if F_q has a unit other than 1.
            Some(q) if coprime(&weight, &(q - 1u32)) && *q > 2u32.into() => {
                divisors.extend(Some(value.above().clone()).filter(|above| !above.is_zero()));
                let [above, below] = coordinates(&(value.above() * &value.below().conjugate()));
                (Chart::Circle(Homogeneity { r: weight, s: q - 1u32 }), Fraction::new(above, below))
            }
            Some(_) => return Err(NoMap),
        };
        let line = Subfield::new(field, field.degree() / if q.is_some() { 2 } else { 1 });
        let line = LineMap::new(self.function, source, (chart, line), twist.clone(), map, divisors);
        (line.map.degree() <= self.limit).then_some(line).ok_or(NoMap)
    }
}
