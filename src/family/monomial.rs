//! Powers of X whose exponents depend on parameters.

use super::{Int, NeedsExact};
use crate::algebra::Divisor;
use crate::algebra::logs::add_mod;
use crate::map::{Algebra, Graph, Node, Trace};

/// Products and powers of leaves, each of which is X to that power.
#[derive(Clone)]
pub struct Monomial(pub Graph<u64, Int>);

impl Monomial {
    pub fn uses(&self, slot: usize) -> bool {
        self.0.nodes().iter().any(|node| matches!(node, Node::Power(_, exponent) if exponent.uses(slot)))
    }

    /// 0 for a constant, and otherwise from 1 to `units`.
    #[inline]
    pub fn exponent(&self, units: Divisor, values: &[i64], space: &mut Vec<u64>) -> Result<u64, NeedsExact> {
        self.0.evaluate_with(&mut Degrees { units, values }, space)
    }
}

struct Degrees<'a> {
    units: Divisor,
    values: &'a [i64],
}

type Degree = Result<u64, NeedsExact>;

impl Degrees<'_> {
    #[inline]
    fn raise(&self, degree: u64, exponent: i64) -> u64 {
        let units = self.units.value();
        match self.units.product(degree, exponent.unsigned_abs()) {
            _ if degree == 0 || exponent == 0 => 0,
            0 => units,
            product if exponent < 0 => units - product,
            product => product,
        }
    }
}

impl Algebra for Degrees<'_> {
    type Leaf = u64;
    type Exponent = Int;
    type Value = u64;
    type Error = NeedsExact;

    #[inline]
    fn leaf(&mut self, degree: &u64) -> Degree {
        Ok(*degree)
    }

    fn sum(&mut self, _: impl Iterator<Item = u64>) -> Degree {
        Err(NeedsExact)
    }

    fn negation(&mut self, _: u64) -> Degree {
        Err(NeedsExact)
    }

    #[inline]
    fn product(&mut self, a: u64, b: u64) -> Degree {
        Ok(if a == 0 { b } else { add_mod(a - 1, b, self.units.value()) + 1 })
    }

    #[inline]
    fn power(&mut self, a: u64, exponent: &Int) -> Degree {
        Ok(self.raise(a, exponent.value(self.values).ok_or(NeedsExact)?))
    }

    fn reciprocal(&mut self, a: u64) -> Degree {
        Ok(self.raise(a, -1))
    }

    fn trace(&mut self, _: u64, _: &Trace) -> Degree {
        Err(NeedsExact)
    }
}
