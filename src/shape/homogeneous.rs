//! Maps with f(cx) - f(0) = c^r (f(x) - f(0)) for every c with c^s = 1.
//!
//! With d = (N - 1) / s, such a map permutes F_N exactly when gcd(r, s) = 1 and it permutes the d
//! cosets of the s-th roots of unity.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::algebra::integer::{gcd, modulo};
use crate::algebra::sparse::{positive_equivalent, split_constant};
use crate::algebra::{Field, Residue, Terms};
use crate::map::{Algebra, Formula, Trace};

#[derive(Clone, Debug)]
pub struct Homogeneity {
    pub r: BigUint,
    /// A divisor of N - 1.
    pub s: BigUint,
}

impl Homogeneity {
    /// With the largest s, and the least exponent as r. No term is constant.
    pub fn of_terms(field: &Field, terms: &[(BigUint, Residue)]) -> Self {
        let r = terms.first().map_or(BigUint::one(), |(exponent, _)| exponent.clone());
        let s =
            terms.iter().skip(1).fold(field.units().clone(), |s, (exponent, _)| gcd(&(exponent - &r), &s));
        Self { r, s }
    }

    /// As far as it shows without multiplying out.
    pub fn of_formula(formula: &Formula) -> Self {
        let Ok(weight) = formula.graph.evaluate(&mut Weights(&formula.field));
        weight.part.unwrap_or_else(|| Self { r: BigUint::zero(), s: formula.field.units().clone() })
    }

    /// The number of cosets.
    pub fn d(&self, field: &Field) -> BigUint {
        field.units() / &self.s
    }

    /// The q for which this is X^r h(X^(q-1)) over F_{q^2}, if there is one.
    pub fn projective<'a>(&self, field: &'a Field) -> Option<&'a BigUint> {
        field.half().filter(|&q| (&self.s % (q - 1u32)).is_zero())
    }

    /// The same for a divisor of s.
    pub fn restricted(&self, s: BigUint) -> Self {
        Self { r: self.r.clone(), s }
    }

    /// The multiple of `x` at which f - f(0) is `target`, given its `value` at x in the same coset.
    pub fn rescale(&self, field: &Field, x: &Residue, value: &Residue, target: &Residue) -> Residue {
        if value.is_zero() {
            return x.clone();
        }
        let scale = field.pow(&field.div(target, value), &self.r.modinv(&self.s).unwrap_or_default());
        field.mul(x, &scale)
    }

    /// What holds for both.
    fn shared(&self, other: &Self) -> Self {
        let difference = if self.r > other.r { &self.r - &other.r } else { &other.r - &self.r };
        self.restricted(gcd(&difference, &gcd(&self.s, &other.s)))
    }
}

/// A value that is a homogeneous part, a constant, or their sum.
#[derive(Clone)]
struct Weight {
    part: Option<Homogeneity>,
    has_constant: bool,
}

impl Weight {
    /// With the constant taken in, as a term of weight 0.
    fn whole(self) -> Option<Homogeneity> {
        let part = self.part?;
        let with_constant = || Homogeneity { s: gcd(&part.r, &part.s), r: BigUint::zero() };
        Some(if self.has_constant { with_constant() } else { part })
    }

    fn pure(part: Option<Homogeneity>) -> Self {
        Self { has_constant: part.is_none(), part }
    }
}

struct Weights<'a>(&'a Field);

type Weighed = Result<Weight, Infallible>;

impl Algebra for Weights<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Weight;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Weighed {
        let (terms, constant) = split_constant(terms);
        let part = (!terms.is_empty()).then(|| Homogeneity::of_terms(self.0, terms));
        Ok(Weight { part, has_constant: !constant.is_zero() })
    }

    fn sum(&mut self, parts: impl Iterator<Item = Weight>) -> Weighed {
        let mut sum = Weight { part: None, has_constant: false };
        for Weight { part, has_constant } in parts {
            sum.part = sum.part.into_iter().chain(part).reduce(|a, b| a.shared(&b));
            sum.has_constant |= has_constant;
        }
        Ok(sum)
    }

    fn negation(&mut self, a: Weight) -> Weighed {
        Ok(a)
    }

    fn product(&mut self, a: Weight, b: Weight) -> Weighed {
        if a.part.is_none() || b.part.is_none() {
            return Ok(if a.part.is_none() { b } else { a });
        }
        let product = a.whole().zip(b.whole()).map(|(a, b)| Homogeneity { s: gcd(&a.s, &b.s), r: a.r + b.r });
        Ok(Weight::pure(product))
    }

    fn power(&mut self, a: Weight, exponent: &BigInt) -> Weighed {
        let units = self.0.units();
        let is_additive = self.0.frobenius_index(&positive_equivalent(exponent, units)).is_some();
        let mut power = if is_additive { a } else { Weight::pure(a.whole()) };
        if let Some(part) = &mut power.part {
            part.r = &part.r * modulo(exponent, units) % units;
        }
        Ok(power)
    }

    fn reciprocal(&mut self, a: Weight) -> Weighed {
        self.power(a, &BigInt::from(-1))
    }

    /// If the first two conjugates have one weight, all have.
    fn trace(&mut self, a: Weight, trace: &Trace) -> Weighed {
        let conjugate = self.power(a.clone(), &trace.step.clone().into())?;
        self.sum([a, conjugate].into_iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_homogeneous_for_the_difference_of_its_degrees() {
        let of_degree = |r: u32| Homogeneity { r: r.into(), s: 48u32.into() };
        assert_eq!(of_degree(5).shared(&of_degree(3)).s, 2u32.into());
        assert_eq!(of_degree(3).shared(&of_degree(5)).s, 2u32.into());
    }
}
