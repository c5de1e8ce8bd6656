//! The digits of exponents, for a whole class of n.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use crate::algebra::integer::modulo;
use crate::algebra::{Field, Rational};
use crate::curve::conjugates::{Conjugation, OnCircle, Split, no_map};
use crate::error::Result;
use crate::family::Exponents;
use crate::map::Trace;
use crate::notation::Expr;

/// The largest digit.
const MAX_DIGIT: u64 = 256;

/// The largest denominator of a twist's coefficients.
const MAX_DENOMINATOR: u32 = 16;

/// x -> x^s on F_{q^K}, with so many conjugates.
#[derive(Clone)]
pub struct InClass<'a> {
    pub field: &'a Field,
    /// The number of units in the field of the coefficients.
    pub constants: &'a BigUint,
    pub on_coefficients: BigUint,
    pub s: Rational,
    pub count: usize,
    pub extension: usize,
    pub exponents: Exponents,
    /// Those that have been read.
    pub seen: Vec<Rational>,
}

fn small(number: &Rational) -> Option<i64> {
    let number = number.as_constant().filter(|number| number.is_integer())?;
    number.to_integer().to_i64().filter(|number| number.unsigned_abs() <= MAX_DIGIT)
}

impl InClass<'_> {
    /// The remainder, and the quotient, if that is an integer.
    fn divided(&mut self, a: &Rational, divisor: &Rational) -> Result<Option<[Rational; 2]>> {
        let (quotient, rest) = a.div_rem(divisor);
        Ok(self.exponents.is_integer(&quotient)?.then_some([rest, quotient]))
    }

    /// As [`OnCircle::fraction`].
    fn on_circle(&mut self, j: &Rational) -> Result<Option<(i64, usize)>> {
        let cycle = &self.s + &Rational::integer(1);
        let denominator = Rational::integer(j.div_rem(&cycle).1.denominator());
        let Some(index) = small(&denominator) else { return Ok(None) };
        let numerator = self.divided(&(j * &denominator), &cycle)?.and_then(|[rest, _]| small(&rest));
        let is_unit = self.exponents.are_coprime(&denominator, &cycle)?;
        Ok(numerator.filter(|_| is_unit).map(|numerator| (numerator, index as usize)))
    }
}

impl Conjugation for InClass<'_> {
    type Exponent = Expr;

    fn field(&self) -> &Field {
        self.field
    }

    fn read(&mut self, exponent: &Expr) -> Result<Rational> {
        let exponent = self.exponents.read(exponent)?;
        self.seen.push(exponent.clone());
        Ok(exponent)
    }

    /// Only the trace to F_q has a fixed number of summands.
    fn step_of(&self, _: &Trace) -> Result<Rational> {
        ensure!(self.field.extension().is_some(), limit!("the length of a trace depends on n"));
        Ok(self.exponents.q())
    }

    fn digits(&mut self, exponent: &Rational) -> Result<Option<Vec<i64>>> {
        let (quotient, mut rest) = exponent.div_rem(&self.exponents.units(self.extension));
        let mut digits = Vec::new();
        for _ in 0..self.count {
            let (higher, digit) = rest.div_rem(&self.s);
            let Some(digit) = small(&digit) else { return Ok(None) };
            digits.push(digit);
            rest = higher;
        }
        Ok((rest.is_zero() && self.exponents.is_integer(&quotient)?).then_some(digits))
    }

    fn on_constants(&mut self, exponent: &Rational) -> Result<BigUint> {
        let value = self.exponents.value(exponent, &self.constants.clone().into())?.ok_or_else(no_map)?;
        Ok(modulo(&value, self.constants) + self.constants)
    }

    fn split(&mut self, exponent: &Rational) -> Result<Option<Split>> {
        let Some([r, j]) = self.divided(exponent, &(&self.s - &Rational::integer(1)))? else {
            return Ok(None);
        };
        let Some(r) = small(&r) else { return Ok(None) };
        let j = match self.count {
            2 => Some(OnCircle { on_constants: self.on_constants(&j)?, fraction: self.on_circle(&j)? }),
            _ => None,
        };
        Ok(Some(Split { r, j }))
    }

    fn twists(&mut self, exponent: &Rational, digits: &[i64]) -> Result<Vec<Rational>> {
        let units = self.exponents.units(self.extension);
        let target = digits
            .iter()
            .rfold(Rational::integer(0), |sum, &digit| &(&sum * &self.s) + &Rational::integer(digit));
        let (common, [inverse, _]) = exponent.bezout(&units);
        let k = (&target * &inverse).div_rem(&units).1;
        let denominator = k.denominator();
        let Some(lifts) =
            denominator.to_u32().filter(|&lifts| lifts <= MAX_DENOMINATOR && common.degree() == 0)
        else {
            return Ok(Vec::new());
        };
        // A share of the number of units may make it an integer.
        let share = units.scaled(&(BigInt::one(), denominator).into());
        let mut twists = Vec::new();
        for twist in (0..lifts).map(|lift| &k + &(&share * &Rational::integer(lift))) {
            if self.exponents.is_integer(&twist)? && self.exponents.are_coprime(&twist, &units)? {
                twists.push(twist);
            }
        }
        Ok(twists)
    }
}
