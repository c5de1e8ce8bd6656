//! The period of a function whose map of the plane has a rational inverse.
//!
//! Its verdict depends on a gcd, and on which of finitely many points are conjugates of an element.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::PeriodFinder;
use super::coefficients::CoefficientField;
use super::period::joined;
use crate::algebra::{Dense, Multi, Quotient, Rational, roots};
use crate::curve::plane::{Cover, MAX_WRAP, Model, Relation, Space};
use crate::error::Result;
use crate::notation::Expr;

/// Samples need a large field. Over an extension of this prime degree, a curve of lower degree has the same factors.
const SAMPLE_DEGREE: usize = 29;
const SAMPLE_BITS: u64 = 20;

/// Nanoseconds for each step of the search for an inverse.
const BUDGET: f64 = 2e8;

impl PeriodFinder<'_> {
    /// False if the function is no map of a plane.
    pub(super) fn by_inverse(&mut self, expr: &Expr) -> Result<bool> {
        let (scope, field) = (self.scope, self.scope.need_field()?);
        let wrap = self.p.to_i64().filter(|&p| p <= MAX_WRAP);
        for (count, wrap) in [(3, 1), (2, 1)].into_iter().chain(wrap.map(|p| (2, p))) {
            // The degree of s^count is that of the field, or one more.
            let Some((s, times)) =
                self.exponents.root_of_size(self.extension(), u64::from(wrap > 1), count as u64)
            else {
                continue;
            };
            let space = Space { field: field.clone(), step: self.coefficients.frobenius(times), count, wrap };
            let found = self.with_conjugation((count, s.clone(), times), |conjugation| {
                Model::find(conjugation, &space, |algebra| scope.value(algebra, expr))
            })?;
            let Some(model) = found.filter(|model| !space.is_projective() || model.constant.is_zero()) else {
                continue;
            };
            let period = match self.known.planes.iter().find(|(other, _)| other.is_like(&model)) {
                Some((_, period)) => period.clone(),
                None => {
                    let period = special_degrees(self.coefficients, &model);
                    self.known.planes.push((model.clone(), period.clone()));
                    period
                }
            };
            self.exponents.fixes_residue(period? * self.coefficients.degree())?;
            if space.is_projective() {
                self.exponents
                    .are_coprime(&Rational::integer(model.degree()), &(&s - &Rational::integer(1)))?;
            }
            // In a smaller field the terms of a divisor can cancel, and a divisor without terms is an error.
            self.exponents
                .holds_past((2 * model.divisors.iter().map(Multi::degree).max().unwrap_or(1) + 1).into());
            return Ok(true);
        }
        Ok(false)
    }
}

/// A multiple of the degree of each special point over the field of the coefficients.
fn special_degrees(coefficients: &CoefficientField, model: &Model) -> Result<u64> {
    let size = coefficients.field.order();
    let embedding = coefficients.extension(if size.bits() > SAMPLE_BITS { 1 } else { SAMPLE_DEGREE })?;
    let model = model.over(&embedding.field, |c| embedding.element(c));
    let why = |lack: String| limit!("it is rational in the conjugates of X, but has {lack}");
    let relation = Relation::find(&model, BUDGET)
        .map_err(|degree| why(format!("no inverse of degree at most {degree}")))?;
    let mut cover = Cover::default();
    let is_covered = model
        .divisors
        .iter()
        .chain([&relation.pulled_back])
        .all(|curve| cover.add(&model.space, curve).is_some());
    let mut all =
        [&relation.above, &relation.below].into_iter().chain(cover.curves.iter().map(|(curve, _)| curve));
    let is_rational =
        all.all(|polynomial| polynomial.terms().all(|(_, c)| embedding.field.pow(c, size) == *c));
    ensure!(
        is_covered && is_rational,
        why("an inverse whose denominator was not shown to have few zeros".into())
    );
    let mut period = 1;
    for (curve, eliminants) in &cover.curves {
        for (degree, factors) in eliminants.iter().flat_map(|eliminant| roots::by_degree(eliminant, size)) {
            if may_hold_element(&model.space, curve, &factors, degree as u64 * coefficients.degree()) {
                period = joined(period, degree as u64)?;
            }
        }
    }
    Ok(period)
}

/// Whether some root of `factors`, which has this degree over F_p, lies on the curve with one of its own conjugates.
fn may_hold_element(space: &Space, curve: &Multi, factors: &Dense, degree: u64) -> bool {
    let p: &BigUint = space.field.characteristic();
    let ring = Quotient::new(factors);
    let [inner, outer] = space.coordinates();
    let nested = curve.nested(inner, outer);
    let first = ring.reduce(Dense::x(&space.field));
    let conjugates = std::iter::successors(Some(first.clone()), |conjugate| Some(ring.pow(conjugate, p)));
    conjugates.take(degree as usize).any(|conjugate| {
        let second = if space.is_projective() { ring.mul(&first, &conjugate) } else { conjugate };
        let value = nested
            .iter()
            .rfold(Dense::zero(&space.field), |sum, c| &ring.mul(&sum, &second) + &c.div_rem(factors).1);
        factors.gcd(&value).degree() > 0
    })
}
