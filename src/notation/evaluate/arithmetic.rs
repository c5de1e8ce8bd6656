//! The one walk through an expression of numbers.

use num_bigint::BigInt;

use crate::error::Result;
use crate::notation::{Expr, Operation, Syntax};
use crate::run::limits;

/// Something to compute such expressions in: exact numbers, polynomials in q or X, or machine words.
pub trait Arithmetic {
    type Value;

    fn integer(&mut self, value: BigInt) -> Result<Self::Value>;
    fn add(&mut self, a: Self::Value, is_negative: bool, b: Self::Value) -> Result<Self::Value>;
    /// `b` comes with the tree that it is the value of.
    fn multiply(&mut self, a: Self::Value, how: Operation, b: (Self::Value, &Expr)) -> Result<Self::Value>;
    /// The value of a name, a power or a call.
    fn other(&mut self, expr: &Expr) -> Result<Self::Value>;

    /// The integer that a whole tree stands for, where its parts would give something else.
    fn constant(&mut self, _: &Expr) -> Option<BigInt> {
        None
    }

    fn compute(&mut self, expr: &Expr) -> Result<Self::Value> {
        limits::tick();
        if let Some(value) = self.constant(expr) {
            return self.integer(value);
        }
        let value = match &expr.node {
            Syntax::Number { value, .. } => self.integer(value.clone().into()),
            Syntax::Integer(value) => self.integer(value.clone()),
            Syntax::Sum(parts) => parts.iter().try_fold(self.integer(BigInt::ZERO)?, |sum, (minus, part)| {
                self.compute(part).and_then(|value| self.add(sum, *minus, value))
            }),
            Syntax::Product(parts) => {
                parts[1..].iter().try_fold(self.compute(&parts[0].1)?, |a, (how, b)| {
                    self.compute(b).and_then(|value| self.multiply(a, *how, (value, b)))
                })
            }
            _ => self.other(expr),
        };
        value.map_err(|error| error.at(expr.span.clone()))
    }
}
