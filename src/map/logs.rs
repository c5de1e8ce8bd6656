//! Evaluation on logarithm tables, for checks and searches in small fields.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::graph::{Algebra, Trace};
use crate::algebra::Residue;
use crate::algebra::logs::{Logs, ZERO};
use crate::algebra::sparse::positive_equivalent;

/// A term as the logarithm of its coefficient, and its exponent, which is at most N - 1.
#[derive(Clone, Copy, Debug)]
pub struct LogTerm {
    pub value: u64,
    pub exponent: u64,
}

/// The terms of a reduced polynomial.
pub fn log_terms(logs: &Logs, terms: &[(BigUint, Residue)]) -> Vec<LogTerm> {
    let term = |(exponent, c): &(BigUint, Residue)| LogTerm {
        value: logs.log(c),
        exponent: exponent.to_u64().expect("a tabulated field's exponents fit a word"),
    };
    terms.iter().map(term).collect()
}

/// An exponent with the same sign and the same effect.
pub fn log_exponent(logs: &Logs, exponent: &BigInt) -> i64 {
    let size = positive_equivalent(&exponent.magnitude().clone().into(), logs.field.units());
    let size = size.to_i64().expect("a tabulated field's exponents fit a word");
    if exponent.sign() == Sign::Minus { -size } else { size }
}

/// The logarithm of a polynomial's value, given that of `x`.
#[inline]
pub fn value_at(logs: &Logs, terms: &[LogTerm], x: u64) -> u64 {
    let value = |term: &LogTerm| match term.exponent {
        0 => term.value,
        _ if x == ZERO => ZERO,
        1 => logs.mul(term.value, x),
        exponent => logs.mul(term.value, logs.scale(x, exponent)),
    };
    terms.iter().fold(ZERO, |sum, term| logs.add(sum, value(term)))
}

/// What the leaves and exponents of a graph come to, at one point.
pub trait Inputs {
    type Leaf;
    type Exponent;
    /// Why they come to nothing.
    type Error;

    fn leaf(&self, leaf: &Self::Leaf) -> Result<u64, Self::Error>;
    fn exponent(&self, exponent: &Self::Exponent) -> Result<i64, Self::Error>;
    /// The logarithm that stands for 1/0.
    fn pole(&self) -> Result<u64, Self::Error>;
}

pub struct OnLogs<'a, I> {
    pub logs: &'a Logs,
    pub inputs: I,
}

impl<I: Inputs> OnLogs<'_, I> {
    #[inline]
    fn raise(&self, a: u64, exponent: i64) -> Result<u64, I::Error> {
        match (a, exponent) {
            (_, 0) => Ok(0),
            (ZERO, ..0) => self.inputs.pole(),
            (ZERO, _) => Ok(ZERO),
            _ => Ok(self.logs.power(a, exponent)),
        }
    }
}

impl<I: Inputs> Algebra for OnLogs<'_, I> {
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
        let mut sum = ZERO;
        for part in parts {
            sum = self.logs.add(sum, part);
        }
        Ok(sum)
    }

    #[inline]
    fn negation(&mut self, a: u64) -> Result<u64, I::Error> {
        Ok(self.logs.mul(a, self.logs.minus_one))
    }

    #[inline]
    fn product(&mut self, a: u64, b: u64) -> Result<u64, I::Error> {
        Ok(self.logs.mul(a, b))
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
        let step = trace.step.to_i64().expect("a subfield of a tabulated field is small");
        let mut sum = a;
        for _ in 1..trace.summands {
            a = self.raise(a, step)?;
            sum = self.logs.add(sum, a);
        }
        Ok(sum)
    }
}

/// The inputs of a graph without parameters, at the element with logarithm `x`.
pub struct Point<'a> {
    pub logs: &'a Logs,
    pub x: u64,
}

impl Inputs for Point<'_> {
    type Leaf = Vec<LogTerm>;
    type Exponent = i64;
    type Error = Infallible;

    #[inline]
    fn leaf(&self, terms: &Vec<LogTerm>) -> Result<u64, Infallible> {
        Ok(value_at(self.logs, terms, self.x))
    }

    fn exponent(&self, exponent: &i64) -> Result<i64, Infallible> {
        Ok(*exponent)
    }

    fn pole(&self) -> Result<u64, Infallible> {
        Ok(ZERO)
    }
}
