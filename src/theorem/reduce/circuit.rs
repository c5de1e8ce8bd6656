//! An expression in a and y whose exponents are small constants, and its value in any field over F_p(a).

use num_bigint::BigInt;

use crate::algebra::Coefficients;
use crate::error::{Error, Result};
use crate::map::{Algebra, Graph, Trace};
use crate::theorem::Function;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Variable,
    Constant(Function),
}

/// It has the function's values at every point of the line, with 1/0 = 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    pub(super) graph: Graph<Input, usize>,
    /// The index of the root that the variable is.
    pub k: BigInt,
}

/// A field that a circuit is evaluated in, and a look at what happens there.
pub trait Watch {
    type Field: Coefficients;

    fn field(&self) -> &Self::Field;
    fn input(&self, input: &Input) -> Element<Self>;
    /// Before a division by `value`, which may be 0.
    fn divisor(&mut self, value: &Element<Self>) -> Result<()>;
    /// An error if this power of `value` would be too large.
    fn admit(&self, value: &Element<Self>, exponent: usize) -> Result<()>;
}

type Element<W> = <<W as Watch>::Field as Coefficients>::Element;

impl Circuit {
    pub fn value<W: Watch>(&self, watch: &mut W) -> Result<Element<W>> {
        self.graph.evaluate(&mut Evaluation(watch))
    }
}

struct Evaluation<'a, W>(&'a mut W);

impl<W: Watch> Evaluation<'_, W> {
    fn admitted(&self, value: Element<W>) -> Result<Element<W>> {
        self.0.admit(&value, 1).map(|()| value)
    }
}

impl<W: Watch> Algebra for Evaluation<'_, W> {
    type Leaf = Input;
    type Exponent = usize;
    type Value = Element<W>;
    type Error = Error;

    fn leaf(&mut self, input: &Input) -> Result<Self::Value> {
        Ok(self.0.input(input))
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = Self::Value>) -> Result<Self::Value> {
        let field = self.0.field();
        parts.try_fold(field.natural(0), |sum, part| self.admitted(field.add(&sum, &part)))
    }

    fn negation(&mut self, a: Self::Value) -> Result<Self::Value> {
        Ok(self.0.field().neg(&a))
    }

    fn product(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        self.admitted(self.0.field().mul(&a, &b))
    }

    fn power(&mut self, a: Self::Value, exponent: &usize) -> Result<Self::Value> {
        self.0.admit(&a, *exponent)?;
        Ok(self.0.field().raise(&a, *exponent))
    }

    fn reciprocal(&mut self, a: Self::Value) -> Result<Self::Value> {
        self.0.divisor(&a)?;
        Ok(self.0.field().inv(&a))
    }

    fn trace(&mut self, _: Self::Value, _: &Trace) -> Result<Self::Value> {
        Err(internal!("a circuit has a trace"))
    }
}
