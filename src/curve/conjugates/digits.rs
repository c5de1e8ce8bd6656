//! The digits of exponents in one field.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Conjugation, OnCircle, Split};
use crate::algebra::integer::{centered, coprime, gcd, modulo};
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::map::Trace;

/// An exponent that shares more than this with the number of units gives no twist.
const MAX_COMMON_FACTOR: usize = 64;

/// x -> x^s, with so many conjugates.
#[derive(Clone, Debug)]
pub struct OneField {
    pub field: Field,
    pub s: BigUint,
    pub count: usize,
    /// The largest digit.
    pub limit: usize,
}

fn integer(exponent: &Rational) -> BigInt {
    exponent.leading().to_integer()
}

impl OneField {
    fn small(&self, number: &BigInt) -> Option<i64> {
        number.to_i64().filter(|number| number.unsigned_abs() <= self.limit as u64)
    }

    /// Each is the least in size, and the last takes what is left.
    pub fn digits_of(&self, exponent: &BigInt) -> Option<Vec<i64>> {
        let mut rest = centered(exponent, self.field.units());
        let mut digits = Vec::new();
        for _ in 1..self.count {
            let digit = centered(&rest, &self.s);
            digits.push(self.small(&digit)?);
            rest = (rest - digit) / BigInt::from(self.s.clone());
        }
        digits.push(self.small(&rest)?);
        Some(digits)
    }

    pub fn exponent_of(&self, digits: &[i64]) -> BigInt {
        digits.iter().rfold(BigInt::ZERO, |sum, digit| sum * BigInt::from(self.s.clone()) + digit)
    }
}

impl Conjugation for OneField {
    type Exponent = BigInt;

    fn field(&self) -> &Field {
        &self.field
    }

    fn read(&mut self, exponent: &BigInt) -> Result<Rational> {
        Ok(Rational::integer(exponent.clone()))
    }

    fn step_of(&self, trace: &Trace) -> Result<Rational> {
        Ok(Rational::integer(trace.step.clone()))
    }

    fn digits(&mut self, exponent: &Rational) -> Result<Option<Vec<i64>>> {
        Ok(self.digits_of(&integer(exponent)))
    }

    fn on_constants(&mut self, exponent: &Rational) -> Result<BigUint> {
        Ok(positive_equivalent(&integer(exponent), self.field.units()))
    }

    fn split(&mut self, exponent: &Rational) -> Result<Option<Split>> {
        let exponent = integer(exponent);
        let (below, above) = (&self.s - 1u32, &self.s + 1u32);
        let Some(r) = self.small(&centered(&exponent, &below)) else { return Ok(None) };
        let j = modulo(&((exponent - r) / BigInt::from(below)), &above);
        let over = |m: usize| Some((self.small(&centered(&(&j * m).into(), &above))?, m));
        let fraction = (1..=self.limit).filter_map(over).find(|&(_, m)| coprime(&m.into(), &above));
        Ok(Some(Split { r, j: (self.count == 2).then_some(OnCircle { on_constants: j, fraction }) }))
    }

    fn twists(&mut self, exponent: &Rational, digits: &[i64]) -> Result<Vec<Rational>> {
        let units = self.field.units();
        let [exponent, target] = [integer(exponent), self.exponent_of(digits)].map(|e| modulo(&e, units));
        let common = gcd(&exponent, units);
        let Some(lifts) =
            common.to_usize().filter(|&lifts| lifts <= MAX_COMMON_FACTOR && gcd(&target, units) == common)
        else {
            return Ok(Vec::new());
        };
        let step = units / &common;
        let first = (exponent / &common).modinv(&step).unwrap_or_default() * (target / &common) % &step;
        let twists =
            (0..lifts).map(|lift| &first + &step * lift).filter(|k| k.bits() > 0 && coprime(k, units));
        Ok(twists.map(Rational::integer).collect())
    }
}
