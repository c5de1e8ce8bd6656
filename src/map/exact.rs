//! Evaluation at one element, in the exact layer.

use std::convert::Infallible;

use num_bigint::{BigInt, Sign};

use super::{Algebra, Trace};
use crate::algebra::{Field, Residue, Terms, sparse};

type Value = Result<Residue, Infallible>;

pub struct At<'a> {
    pub field: &'a Field,
    pub x: &'a Residue,
}

impl Algebra for At<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Residue;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Value {
        Ok(sparse::evaluate(self.field, terms, self.x))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Residue>) -> Value {
        Ok(self.field.sum(parts))
    }

    fn negation(&mut self, a: Residue) -> Value {
        Ok(self.field.neg(&a))
    }

    fn product(&mut self, a: Residue, b: Residue) -> Value {
        Ok(self.field.mul(&a, &b))
    }

    fn power(&mut self, a: Residue, exponent: &BigInt) -> Value {
        let base = if exponent.sign() == Sign::Minus { self.field.inv(&a) } else { a };
        Ok(self.field.pow(&base, exponent.magnitude()))
    }

    fn reciprocal(&mut self, a: Residue) -> Value {
        Ok(self.field.inv(&a))
    }

    fn trace(&mut self, a: Residue, trace: &Trace) -> Value {
        Ok(trace.of(self.field, &a))
    }
}

impl Trace {
    pub fn of(&self, field: &Field, y: &Residue) -> Residue {
        let conjugates = std::iter::successors(Some(y.clone()), |y| Some(field.pow(y, &self.step)));
        field.sum(conjugates.take(self.summands))
    }
}
