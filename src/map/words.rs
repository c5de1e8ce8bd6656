//! Evaluation on machine words, for searches, and for checks in small fields.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::{Algebra, Trace};
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Residue, WordRing};

/// A term as the word of its coefficient, and its exponent, which is at most N - 1.
#[derive(Clone, Copy, Debug)]
pub struct WordTerm {
    pub value: u64,
    pub exponent: u64,
}

/// The terms of a reduced polynomial.
pub fn word_terms(ring: &impl WordRing, terms: &[(BigUint, Residue)]) -> Vec<WordTerm> {
    let word = |exponent: &BigUint| exponent.to_u64().expect("the field is below 2^62");
    let term = |(e, c): &(BigUint, Residue)| WordTerm { value: ring.word(c), exponent: word(e) };
    terms.iter().map(term).collect()
}

/// An exponent with the same sign and the same effect.
pub fn word_exponent(field: &Field, exponent: &BigInt) -> i64 {
    let size = positive_equivalent(&exponent.magnitude().clone().into(), field.units());
    let size = size.to_i64().expect("the field is below 2^62");
    if exponent.sign() == Sign::Minus { -size } else { size }
}

/// A polynomial's value.
#[inline]
pub fn value_at<R: WordRing>(ring: &R, terms: &[WordTerm], x: u64) -> u64 {
    let value = |term: &WordTerm| match term.exponent {
        0 => term.value,
        _ if x == R::ZERO => R::ZERO,
        1 => ring.product(term.value, x),
        exponent => ring.product(term.value, ring.power(x, exponent as i64)),
    };
    terms.iter().fold(R::ZERO, |sum, term| ring.sum(sum, value(term)))
}

/// What the leaves and exponents of a graph come to, at one point.
pub trait Inputs {
    type Leaf;
    type Exponent;
    /// Why they come to nothing.
    type Error;

    fn leaf(&self, leaf: &Self::Leaf) -> Result<u64, Self::Error>;
    fn exponent(&self, exponent: &Self::Exponent) -> Result<i64, Self::Error>;
    /// The word that stands for 1/0.
    fn pole(&self) -> Result<u64, Self::Error>;
}

pub struct OnWords<'a, R, I> {
    pub ring: &'a R,
    pub inputs: I,
}

impl<R: WordRing, I: Inputs> OnWords<'_, R, I> {
    #[inline]
    pub fn raise(&self, a: u64, exponent: i64) -> Result<u64, I::Error> {
        match (a == R::ZERO, exponent) {
            (_, 0) => Ok(R::ONE),
            (true, ..0) => self.inputs.pole(),
            (true, _) => Ok(R::ZERO),
            (false, _) => Ok(self.ring.power(a, exponent)),
        }
    }
}

impl<R: WordRing, I: Inputs> Algebra for OnWords<'_, R, I> {
    type Leaf = I::Leaf;
    type Exponent = I::Exponent;
    type Value = u64;
    type Error = I::Error;

    #[inline]
    fn leaf(&mut self, leaf: &I::Leaf) -> Result<u64, I::Error> {
        self.inputs.leaf(leaf)
    }

    #[inline]
    fn sum(&mut self, parts: impl Iterator<Item = u64>) -> Result<u64, I::Error> {
        let mut sum = R::ZERO;
        for part in parts {
            sum = self.ring.sum(sum, part);
        }
        Ok(sum)
    }

    #[inline]
    fn negation(&mut self, a: u64) -> Result<u64, I::Error> {
        Ok(self.ring.negation(a))
    }

    #[inline]
    fn product(&mut self, a: u64, b: u64) -> Result<u64, I::Error> {
        Ok(self.ring.product(a, b))
    }

    #[inline]
    fn power(&mut self, a: u64, exponent: &I::Exponent) -> Result<u64, I::Error> {
        self.raise(a, self.inputs.exponent(exponent)?)
    }

    #[inline]
    fn reciprocal(&mut self, a: u64) -> Result<u64, I::Error> {
        self.raise(a, -1)
    }

    fn trace(&mut self, mut a: u64, trace: &Trace) -> Result<u64, I::Error> {
        let step = trace.step.to_i64().expect("the field is below 2^62");
        let mut sum = a;
        for _ in 1..trace.summands {
            a = self.raise(a, step)?;
            sum = self.ring.sum(sum, a);
        }
        Ok(sum)
    }
}

/// The inputs of a graph without parameters, at `x`.
pub struct Point<'a, R> {
    pub ring: &'a R,
    pub x: u64,
}

impl<R: WordRing> Inputs for Point<'_, R> {
    type Leaf = Vec<WordTerm>;
    type Exponent = i64;
    type Error = Infallible;

    #[inline]
    fn leaf(&self, terms: &Vec<WordTerm>) -> Result<u64, Infallible> {
        Ok(value_at(self.ring, terms, self.x))
    }

    fn exponent(&self, exponent: &i64) -> Result<i64, Infallible> {
        Ok(*exponent)
    }

    fn pole(&self) -> Result<u64, Infallible> {
        Ok(R::ZERO)
    }
}
