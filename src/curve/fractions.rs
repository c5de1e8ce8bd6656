//! Evaluation in rational functions.
//!
//! On the whole field X is the variable. On the circle X is the variable plus g, and the variable
//! lies in F_q, so X^q is a polynomial in it as well.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::twist::range;
use crate::algebra::integer::{centered, modulo};
use crate::algebra::{Dense, Field, Fraction, Residue, Terms};
use crate::map::{Algebra, Trace};

/// The degree is too high, or on the circle the expression is not homogeneous.
pub struct NoMap;

/// X -> X^k, and then each term times X^shift.
#[derive(Clone, Debug)]
pub struct Twist {
    pub k: BigUint,
    pub shift: BigUint,
}

impl Twist {
    pub fn none() -> Self {
        Self { k: BigUint::one(), shift: BigUint::ZERO }
    }
}

#[derive(Clone)]
pub struct Value {
    pub fraction: Fraction,
    /// On the circle, the r with f(cX) = c^r f(X) for c in F_q, before the twist.
    pub weight: BigUint,
}

pub struct Fractions<'a> {
    pub field: &'a Field,
    /// `None` on the whole field.
    pub q: Option<&'a BigUint>,
    pub twist: &'a Twist,
    pub limit: usize,
    /// Where none of these is 0, the fraction has the expression's value.
    pub divisors: Vec<Dense>,
}

type Found<T = Value> = Result<T, NoMap>;

impl Fractions<'_> {
    /// The small a and b for which the power is the power a + bq.
    fn split(&self, exponent: &BigInt) -> Found<[i64; 2]> {
        let exponent = centered(exponent, self.field.units());
        let q = BigInt::from(self.q.cloned().unwrap_or_default());
        let b = if q.is_zero() { BigInt::ZERO } else { (&exponent * 2u32 + &q).div_floor(&(&q * 2u32)) };
        let a = exponent - &b * q;
        let small = |part: BigInt| part.to_i64().filter(|part| part.unsigned_abs() <= self.limit as u64);
        small(a).zip(small(b)).map(Into::into).ok_or(NoMap)
    }

    fn weight(&self, weight: &BigInt) -> BigUint {
        self.q.map_or(BigUint::ZERO, |q| modulo(weight, &(q - 1u32)))
    }

    fn value(&self, fraction: Fraction, weight: BigUint) -> Found {
        (fraction.degree() <= self.limit).then_some(Value { fraction, weight }).ok_or(NoMap)
    }

    /// X and X^q.
    fn variables(&self) -> [Dense; 2] {
        let g = self.field.generator();
        match self.q {
            Some(_) => [g.clone(), self.field.conjugate(&g)].map(|c| Dense::linear(self.field, c)),
            None => [Dense::x(self.field), Dense::one(self.field)],
        }
    }
}

impl Algebra for Fractions<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Value;
    type Error = NoMap;

    fn leaf(&mut self, terms: &Terms) -> Found {
        let weights: Vec<BigUint> =
            terms.iter().map(|(exponent, _)| self.weight(&exponent.clone().into())).collect();
        if weights.iter().any(|weight| *weight != weights[0]) {
            return Err(NoMap);
        }
        let twisted = |(exponent, _): &(BigUint, Residue)| {
            self.split(&(exponent * &self.twist.k + &self.twist.shift).into())
        };
        let exponents: Vec<[i64; 2]> = terms.iter().map(twisted).collect::<Found<_>>()?;
        let lows = [0, 1].map(|i| range(&exponents.iter().map(|pair| pair[i]).collect::<Vec<_>>()).0);
        let [x, conjugate] = self.variables();
        let monomial = |[a, b]: [i64; 2]| match self.q {
            Some(_) => &x.pow((a - lows[0]) as usize) * &conjugate.pow((b - lows[1]) as usize),
            None => conjugate.raised((a - lows[0]) as usize),
        };
        let mut above = Dense::zero(self.field);
        for (pair, (_, c)) in exponents.into_iter().zip(terms) {
            above = &above + &monomial(pair).scaled(c);
        }
        self.value(Fraction::new(above, monomial([0, 0])), weights.into_iter().next().unwrap_or_default())
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = Value>) -> Found {
        let first = parts.next().ok_or(NoMap)?;
        parts.try_fold(first, |sum, part| match sum.weight == part.weight {
            true => self.value(sum.fraction.plus(&part.fraction), sum.weight),
            false => Err(NoMap),
        })
    }

    fn negation(&mut self, a: Value) -> Found {
        self.value(a.fraction.negated(), a.weight)
    }

    fn product(&mut self, a: Value, b: Value) -> Found {
        self.value(a.fraction.times(&b.fraction), self.weight(&(a.weight + b.weight).into()))
    }

    fn power(&mut self, base: Value, exponent: &BigInt) -> Found {
        let weight = self.weight(&(BigInt::from(base.weight) * exponent));
        let base = base.fraction;
        if base.is_zero() && !exponent.is_zero() {
            return self.value(base, weight);
        }
        let [a, b] = self.split(exponent)?;
        ensure!((a.abs() + b.abs()) as usize * base.degree() <= 2 * self.limit, NoMap);
        let keeps_zeros = a.min(b) >= 0 && a + b > 0;
        if !keeps_zeros && !base.is_zero() && !self.divisors.contains(base.above()) {
            self.divisors.push(base.above().clone());
        }
        let power = if b == 0 { base.pow(a) } else { base.pow(a).times(&base.conjugate().pow(b)) };
        self.value(power, weight)
    }

    fn reciprocal(&mut self, a: Value) -> Found {
        self.power(a, &-BigInt::one())
    }

    fn trace(&mut self, a: Value, trace: &Trace) -> Found {
        trace.by_powers(self, a)
    }
}
