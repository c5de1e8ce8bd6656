//! An expression as a list of the few operations that every system has.

use std::convert::Infallible;

use num_bigint::{BigInt, BigUint};

use crate::algebra::{Field, Residue, Terms, sparse};
use crate::map::{Algebra, Call, Graph, Trace};

/// Operands are earlier steps, counted from 1.
pub enum Step {
    Terms(Terms),
    Sum(usize, usize),
    Product(usize, usize),
    /// The exponent is never negative, so that 0 goes to 0 in every system.
    Power(usize, BigUint),
    /// Only where [`keeping`] is asked for it.
    Call(Call, usize, usize),
}

/// The last step gives the value.
pub fn steps(field: &Field, graph: &Graph<Terms, BigInt>) -> Vec<Step> {
    keeping(field, graph, &|_| false)
}

/// As [`steps`], but some calls are not written out.
pub fn keeping(field: &Field, graph: &Graph<Terms, BigInt>, keeps: &dyn Fn(&Call) -> bool) -> Vec<Step> {
    let mut list = List { field, keeps, steps: Vec::new() };
    let Ok(_) = graph.evaluate(&mut list);
    list.steps
}

struct List<'a> {
    field: &'a Field,
    keeps: &'a dyn Fn(&Call) -> bool,
    steps: Vec<Step>,
}

type Place = Result<usize, Infallible>;

impl List<'_> {
    fn push(&mut self, step: Step) -> Place {
        self.steps.push(step);
        Ok(self.steps.len())
    }
}

impl Algebra for List<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = usize;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Place {
        self.push(Step::Terms(terms.clone()))
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = usize>) -> Place {
        let first = parts.next().unwrap_or_default();
        parts.try_fold(first, |sum, part| self.push(Step::Sum(sum, part)))
    }

    fn negation(&mut self, a: usize) -> Place {
        let minus_one = self.leaf(&sparse::constant(self.field.neg(&Residue::one())))?;
        self.product(minus_one, a)
    }

    fn product(&mut self, a: usize, b: usize) -> Place {
        self.push(Step::Product(a, b))
    }

    fn power(&mut self, a: usize, exponent: &BigInt) -> Place {
        self.push(Step::Power(a, sparse::positive_equivalent(exponent, self.field.units())))
    }

    fn reciprocal(&mut self, a: usize) -> Place {
        self.power(a, &BigInt::from(-1))
    }

    fn trace(&mut self, a: usize, trace: &Trace) -> Place {
        trace.by_powers(self, a)
    }

    fn call(&mut self, call: &Call, y: usize, a: usize) -> Place {
        if (self.keeps)(call) {
            self.push(Step::Call(call.clone(), y, a))
        } else {
            call.by_doubling(self, y, a)
        }
    }
}
