//! Evaluation in sparse polynomials: multiplying out.

use num_bigint::BigInt;

use super::{Algebra, Call, Trace};
use crate::algebra::{Expander, Terms, sparse};
use crate::error::{Error, Result};

impl Algebra for Expander<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Terms;
    type Error = Error;

    fn leaf(&mut self, leaf: &Terms) -> Result<Terms> {
        Ok(leaf.clone())
    }

    fn sum(&mut self, parts: impl Iterator<Item = Terms>) -> Result<Terms> {
        Ok(sparse::normalize(self.field, parts.flatten().collect()))
    }

    fn negation(&mut self, mut a: Terms) -> Result<Terms> {
        for (_, c) in &mut a {
            *c = self.field.neg(c);
        }
        Ok(a)
    }

    fn product(&mut self, a: Terms, b: Terms) -> Result<Terms> {
        self.mul(&a, &b)
    }

    fn power(&mut self, a: Terms, exponent: &BigInt) -> Result<Terms> {
        self.pow(&a, exponent)
    }

    fn reciprocal(&mut self, a: Terms) -> Result<Terms> {
        match a.len() {
            0 => Err(undefined!("division by zero: the divisor is 0 in {}", self.field)),
            1 => self.pow(&a, &BigInt::from(-1)),
            _ => Err(invalid!(
                "a quotient by a sum in X is not a polynomial; write (...)^(-1) for the inverse that maps 0 to 0"
            )),
        }
    }

    fn trace(&mut self, mut a: Terms, trace: &Trace) -> Result<Terms> {
        let mut sum = a.clone();
        for _ in 1..trace.summands {
            a = self.frobenius(&a, &trace.step)?;
            sum.extend_from_slice(&a);
        }
        Ok(sparse::normalize(self.field, sum))
    }

    /// A Dickson polynomial is a call only if it is too long to write out.
    fn call(&mut self, call: &Call, y: Terms, a: Terms) -> Result<Terms> {
        let is_constant = [&y, &a].into_iter().all(|terms| sparse::as_constant(terms).is_some());
        ensure!(is_constant, limit!("this `{}` is too long to multiply out", call.callee.name()));
        call.by_doubling(self, y, a)
    }
}
