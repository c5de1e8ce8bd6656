//! The parameters of a candidate in machine words: integers as `i64`, and elements as words of a ring.
//!
//! Each result is exact or [`NeedsExact`], as for an overflow or a division by zero. The exact path
//! then takes that candidate, and explains it.

use std::array::from_fn;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::algebra::WordRing;
use crate::algebra::words::mul_mod;
use crate::error::{Error, Result};
use crate::family::Dickson;
use crate::map::columns::{Column, OnColumns};
use crate::map::words::value_at;
use crate::map::{Graph, Inputs, Node, OnWords, WordTerm};
use crate::notation::{Arithmetic, Expr, Function, Operation, Scope, Symbol, Syntax};

/// Words give no value here.
#[derive(Clone, Copy, Debug)]
pub struct NeedsExact;

/// An integer that depends on parameters, which go by their slots in the scope.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Constant(i64),
    Parameter(usize),
    Sum(Vec<(bool, Int)>),
    Product(Vec<(Operation, Int)>),
    Power(Box<[Int; 2]>),
    Gcd(Box<[Int; 2]>),
    Inverse(Box<[Int; 2]>),
}

#[derive(Clone, Debug)]
pub enum WordLeaf {
    Constant(u64),
    Terms(Vec<WordTerm>),
    Parameter(usize),
    Integer(Int),
    Dickson(Box<Dickson<WordGraph>>),
}

pub type WordGraph = Graph<WordLeaf, Int>;

/// The error of an expression that only the exact path can take.
pub fn too_wide() -> Error {
    limit!("this does not fit machine words")
}

fn fold_known(scope: &Scope, expr: &Expr) -> Result<Expr> {
    match scope.is_open(expr) {
        true => expr.try_map(&mut |part| fold_known(scope, part)),
        false => Ok(expr.like(Syntax::Integer(scope.integer(expr)?))),
    }
}

struct Words;

impl Arithmetic for Words {
    type Value = Int;

    fn integer(&mut self, value: BigInt) -> Result<Int> {
        value.to_i64().map(Int::Constant).ok_or_else(too_wide)
    }

    fn add(&mut self, a: Int, is_negative: bool, b: Int) -> Result<Int> {
        let mut parts = match a {
            Int::Constant(0) => Vec::new(),
            Int::Sum(parts) => parts,
            a => vec![(false, a)],
        };
        parts.push((is_negative, b));
        Ok(Int::Sum(parts))
    }

    fn multiply(&mut self, a: Int, how: Operation, (b, _): (Int, &Expr)) -> Result<Int> {
        let mut parts = if let Int::Product(parts) = a { parts } else { vec![(Operation::Times, a)] };
        parts.push((how, b));
        Ok(Int::Product(parts))
    }

    fn other(&mut self, expr: &Expr) -> Result<Int> {
        let mut pair = |a, b| Ok([self.compute(a)?, self.compute(b)?].into());
        match &expr.node {
            Syntax::Symbol(Symbol::Bound { index, integer: true }) => Ok(Int::Parameter(*index)),
            Syntax::Power(base, exponent) => pair(base, exponent).map(Int::Power),
            Syntax::Call(Function::Gcd, parts) => pair(&parts[0], &parts[1]).map(Int::Gcd),
            Syntax::Call(Function::Inv, parts) => pair(&parts[0], &parts[1]).map(Int::Inverse),
            _ => Err(too_wide()),
        }
    }
}

impl Int {
    /// Whatever has no open parameter is evaluated now, exactly.
    pub fn read(scope: &Scope, expr: &Expr) -> Result<Self> {
        Words.compute(&fold_known(scope, &scope.written_out(expr))?)
    }

    pub fn uses(&self, slot: usize) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::Parameter(used) => *used == slot,
            Self::Sum(parts) => parts.iter().any(|(_, part)| part.uses(slot)),
            Self::Product(parts) => parts.iter().any(|(_, part)| part.uses(slot)),
            Self::Power(pair) | Self::Gcd(pair) | Self::Inverse(pair) => pair.iter().any(|a| a.uses(slot)),
        }
    }

    /// A value and a divisor of `modulus`, such that all its values are congruent to that one modulo that divisor.
    /// `None` if a part may be a fraction.
    pub fn residue(&self, modulus: u64) -> Option<(u64, u64)> {
        let times = |a, b| mul_mod(a, b, modulus);
        let add = |(a, m): (u64, u64), (is_negative, part): &(bool, Self)| {
            let (b, n) = part.residue(modulus)?;
            Some(((a + if *is_negative { modulus - b } else { b }) % modulus, m.gcd(&n)))
        };
        let multiply = |(a, m): (u64, u64), (how, part): &(Operation, Self)| {
            let (b, n) = part.residue(modulus).filter(|_| *how == Operation::Times)?;
            Some((times(a, b), modulus.gcd(&times(a, n)).gcd(&times(b, m)).gcd(&times(m, n))))
        };
        match self {
            Self::Constant(value) => Some((value.rem_euclid(modulus as i64) as u64, modulus)),
            Self::Sum(parts) => parts.iter().try_fold((0, modulus), add),
            Self::Product(parts) => parts.iter().try_fold((1, modulus), multiply),
            Self::Parameter(_) | Self::Gcd(_) | Self::Inverse(_) => Some((0, 1)),
            Self::Power(_) => None,
        }
    }

    pub fn value(&self, values: &[i64]) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Parameter(slot) => Some(values[*slot]),
            Self::Sum(parts) => parts.iter().try_fold(0i64, |sum, (negative, part)| {
                let part = part.value(values)?;
                if *negative { sum.checked_sub(part) } else { sum.checked_add(part) }
            }),
            Self::Product(parts) => parts.iter().try_fold(1i64, |product, (operation, part)| {
                match (operation, part.value(values)?) {
                    (Operation::Times, factor) => product.checked_mul(factor),
                    (Operation::Over, by) => (product.checked_rem(by)? == 0).then(|| product / by),
                    (Operation::Remainder, divisor) => (divisor > 0).then(|| product.rem_euclid(divisor)),
                }
            }),
            Self::Power(pair) => pair[0].value(values)?.checked_pow(pair[1].value(values)?.try_into().ok()?),
            Self::Gcd(pair) | Self::Inverse(pair) => {
                let modulus = pair[1].value(values).filter(|&modulus| modulus > 0)?;
                let found = pair[0].value(values)?.rem_euclid(modulus).extended_gcd(&modulus);
                let inverse = (found.gcd == 1).then(|| found.x.rem_euclid(modulus));
                if matches!(self, Self::Gcd(_)) { Some(found.gcd) } else { inverse }
            }
        }
    }
}

/// One candidate, at one point.
pub struct Frame<'a, R> {
    pub ring: &'a R,
    pub characteristic: i64,
    /// By slot. An element's word is stored by its bits.
    pub values: &'a [i64],
    pub x: u64,
    /// Whether 1/0 is left to the exact layer, rather than 0. A divisor that is 0 everywhere leaves the candidate
    /// without a value, and only the exact path can tell.
    pub is_strict: bool,
}

impl<R> Clone for Frame<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Frame<'_, R> {}

impl<R: WordRing> Frame<'_, R> {
    #[inline]
    pub fn value(self, graph: &WordGraph, space: &mut Vec<u64>) -> Result<u64, NeedsExact> {
        match self.short_value(graph) {
            Some(value) => Ok(value),
            None => graph.evaluate_with(&mut OnWords { ring: self.ring, inputs: self }, space),
        }
    }

    /// Most coefficients are a word or a pair of them, which need no trip through the evaluator.
    #[inline(always)]
    fn short_value(self, graph: &WordGraph) -> Option<u64> {
        let word = |node: &Node<WordLeaf, Int>| match node {
            Node::Leaf(WordLeaf::Parameter(slot)) => Some(self.values[*slot] as u64),
            Node::Leaf(WordLeaf::Constant(word)) => Some(*word),
            _ => None,
        };
        match graph.nodes() {
            [only] => word(only),
            [a, Node::Power(_, Int::Constant(power))] => {
                word(a).filter(|&a| a != R::ZERO).map(|a| self.ring.power(a, *power))
            }
            [a, b, Node::Product(i, j)] if i != j => Some(self.ring.product(word(a)?, word(b)?)),
            [a, b, Node::Sum(parts)] if parts.len() == 2 => Some(self.ring.sum(word(a)?, word(b)?)),
            _ => None,
        }
    }

    /// The value at `x`, with 1/0 = 0.
    #[inline]
    pub fn value_at(self, graph: &WordGraph, x: u64, space: &mut Vec<u64>) -> Result<u64, NeedsExact> {
        Self { x, is_strict: false, ..self }.value(graph, space)
    }

    /// The same at several points.
    pub fn values_at(
        self,
        graph: &WordGraph,
        points: Column,
        space: &mut Vec<Column>,
    ) -> Result<Column, NeedsExact> {
        let at =
            |i: usize| OnWords { ring: self.ring, inputs: Self { x: points[i], is_strict: false, ..self } };
        graph.evaluate_with(&mut OnColumns(from_fn(at)), space)
    }

    fn multiple_of_one(&self, integer: &Int) -> Result<u64, NeedsExact> {
        let ring = self.ring;
        let n = self.exponent(integer)?.rem_euclid(self.characteristic);
        let bits = (0..i64::BITS - n.leading_zeros()).rev();
        let double_and_add =
            |sum, bit: u32| ring.sum(ring.sum(sum, sum), if (n >> bit) & 1 == 1 { R::ONE } else { R::ZERO });
        Ok(bits.fold(R::ZERO, double_and_add))
    }
}

impl<R: WordRing> Inputs for Frame<'_, R> {
    type Leaf = WordLeaf;
    type Exponent = Int;
    type Error = NeedsExact;

    #[inline(always)]
    fn leaf(&self, leaf: &WordLeaf) -> Result<u64, NeedsExact> {
        match leaf {
            WordLeaf::Constant(word) => Ok(*word),
            WordLeaf::Parameter(slot) => Ok(self.values[*slot] as u64),
            WordLeaf::Terms(terms) => Ok(value_at(self.ring, terms, self.x)),
            WordLeaf::Integer(integer) => self.multiple_of_one(integer),
            WordLeaf::Dickson(dickson) => dickson.value(*self),
        }
    }

    #[inline]
    fn exponent(&self, exponent: &Int) -> Result<i64, NeedsExact> {
        match exponent {
            Int::Constant(value) => Ok(*value),
            _ => exponent.value(self.values).ok_or(NeedsExact),
        }
    }

    fn pole(&self) -> Result<u64, NeedsExact> {
        if self.is_strict { Err(NeedsExact) } else { Ok(R::ZERO) }
    }
}
