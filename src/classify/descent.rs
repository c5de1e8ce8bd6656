//! The period of a function that the trace or the norm takes down to a fixed rational map.

use super::conjugation::InClass;
use super::curves::weil_bound;
use super::{PeriodFinder, SpecialPoints};
use crate::algebra::{Dense, Fraction, Rational};
use crate::curve::conjugates::{Conjugates, Lack, Norms, Traces, no_map};
use crate::error::{ErrorKind, Result};
use crate::notation::Expr;

/// The highest degree on the way, before common factors cancel.
const MAX_DEGREE: usize = 512;

impl PeriodFinder<'_> {
    /// False if the function has not this form.
    pub(super) fn by_trace(&mut self, expr: &Expr) -> Result<bool> {
        let (scope, field) = (self.scope, self.scope.need_field()?);
        let variable = Fraction::from(Dense::x(field));
        let found = self.with_conjugation(self.relative(), |conjugation| {
            let mut attempt = |lack: Option<&Lack>| {
                // The root that was lacking becomes the variable.
                let t = lack.map_or(variable.clone(), |lack| {
                    lack.ratio.inverse().of(&variable.pow(lack.index as i64))
                });
                let mut ring =
                    Traces::new(t.clone(), &conjugation.on_coefficients, conjugation.count, MAX_DEGREE);
                ring.tuples.root = lack.map(|lack| (variable.clone(), lack.index));
                ring.tuples.divisors.push(t.below().clone());
                let mut algebra = Conjugates::new(conjugation, ring, Rational::integer(1));
                let value = scope.value(&mut algebra, expr).and_then(|value| algebra.element(value));
                (value, algebra.ring)
            };
            let (mut value, mut ring) = attempt(None);
            if let Some(lack) = ring.tuples.lack.take() {
                (value, ring) = attempt(Some(&lack));
            }
            Ok((
                ring.map(&value?),
                SpecialPoints { divisors: ring.tuples.divisors, exponents: conjugation.seen.clone() },
            ))
        })?;
        let Some((map, special)) = found else { return Ok(false) };
        map.map_or(Ok(()), |map| self.descended(map, special))?;
        Ok(true)
    }

    /// False if the function has not this form.
    pub(super) fn by_norm(&mut self, expr: &Expr) -> Result<bool> {
        let (scope, field) = (self.scope, self.scope.need_field()?);
        let found = self.with_conjugation(self.relative(), |conjugation| {
            let ring = Norms::new(field, &conjugation.on_coefficients, conjugation.count, MAX_DEGREE);
            let mut algebra = Conjugates::new(conjugation, ring, Rational::integer(1));
            let (value, constant) = scope.value(&mut algebra, expr).and_then(|value| algebra.parts(value))?;
            let divisors = algebra.ring.tuples.divisors;
            let value = value.filter(|_| constant.is_zero()).ok_or_else(no_map)?;
            Ok((value, SpecialPoints { divisors, exponents: conjugation.seen.clone() }))
        })?;
        let Some((value, special)) = found else { return Ok(false) };
        let q = self.exponents.q();
        let r = value
            .weights
            .iter()
            .rfold(Rational::integer(0), |sum, &weight| &(&sum * &q) + &Rational::integer(weight));
        let class = self.exponents.units(self.extension()).quotient(&self.exponents.units(1));
        if self.exponents.are_coprime(&r, &class)? {
            self.descended(value.norm(), special)?;
        }
        Ok(true)
    }

    /// x -> x^q.
    fn relative(&self) -> (usize, Rational, u64) {
        (self.extension(), self.exponents.q(), self.exponents.degree())
    }

    /// Lends x -> x^s, which has `count` conjugates and is Frobenius so many `times`. The class keeps what
    /// `work` asks of it, unless that ends at a limit, which gives `None`.
    pub(super) fn with_conjugation<T>(
        &mut self,
        (count, s, times): (usize, Rational, u64),
        work: impl FnOnce(&mut InClass) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut conjugation = InClass {
            field: self.scope.need_field()?,
            constants: self.coefficients.field.units(),
            on_coefficients: self.coefficients.frobenius(times),
            s,
            count,
            extension: self.extension(),
            exponents: self.exponents.clone(),
            seen: Vec::new(),
        };
        let outcome = work(&mut conjugation);
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
            self.exponents.needs_root(conjugation.exponents.root);
            return Ok(None);
        }
        self.exponents = conjugation.exponents;
        outcome.map(Some)
    }

    /// The line is a twist of F_q, so the residue of n matters, and not only a gcd.
    fn descended(&mut self, map: Fraction, special: SpecialPoints) -> Result<()> {
        let (map, _) = map.separable();
        self.curve(&map, true)?;
        self.special_points(&special.divisors, &special.exponents, true)?;
        self.exponents.holds_past(weil_bound(map.degree(), special.count()) + 1);
        Ok(())
    }
}
