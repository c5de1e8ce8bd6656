//! Evaluation that builds a graph.
//!
//! Sums of monomials are collected into leaves, which costs no more than reading them. Everything
//! else stays as it was written, since its shape may decide the question.

use std::hash::Hash;

use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};

use super::{Algebra, Call, Callee, Graph, Id, Node, Trace};
use crate::algebra::sparse::as_constant;
use crate::algebra::{Expander, Field, Residue, Terms, Wrap, sparse};
use crate::error::{Error, Result};

/// The most leaves and operations in a graph.
pub const MAX_NODES: usize = 1 << 16;

/// A leaf, which may be a polynomial.
pub trait Leaf: From<Terms> + Clone + Eq + Hash {
    /// Whether a graph over such leaves may have calls.
    const KEEPS_CALLS: bool = false;

    fn terms(&self) -> Option<&Terms>;
}

/// An exponent, which may be an integer.
pub trait Exponent: Clone + Eq + Hash {
    fn integer(&self) -> Option<&BigInt>;
}

impl Leaf for Terms {
    const KEEPS_CALLS: bool = true;

    fn terms(&self) -> Option<&Terms> {
        Some(self)
    }
}

impl Exponent for BigInt {
    fn integer(&self) -> Option<&BigInt> {
        Some(self)
    }
}

/// A value under construction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Draft {
    Terms(Terms),
    Node(Id),
}

impl Draft {
    pub fn one() -> Self {
        Self::Terms(sparse::constant(Residue::one()))
    }

    fn constant(&self) -> Option<Residue> {
        match self {
            Self::Terms(terms) => as_constant(terms),
            Self::Node(_) => None,
        }
    }
}

pub struct Builder<'a, L = Terms, E = BigInt> {
    expander: Expander<'a>,
    nodes: IndexSet<Node<L, E>>,
    /// Whether a value rests on 1/0 = 0.
    inverts: bool,
}

impl<'a, L: Leaf, E: Exponent> Builder<'a, L, E> {
    pub fn new(field: &'a Field, wrap: Wrap) -> Self {
        Self { expander: Expander::new(field, wrap), nodes: IndexSet::new(), inverts: false }
    }

    pub fn inverts(&self) -> bool {
        self.inverts
    }

    /// The graph of one value.
    pub fn graph(&mut self, draft: Draft) -> Result<Graph<L, E>> {
        let root = self.id(draft)?;
        Ok(Graph::extract(|id| &self.nodes[id], root))
    }

    fn insert(&mut self, node: Node<L, E>) -> Result<Id> {
        if self.nodes.len() == MAX_NODES {
            return Err(limit!("the expression is too large: the limit is {MAX_NODES} operations"));
        }
        Ok(self.nodes.insert_full(node).0)
    }

    fn id(&mut self, draft: Draft) -> Result<Id> {
        match draft {
            Draft::Terms(terms) => self.insert(Node::Leaf(terms.into())),
            Draft::Node(id) => Ok(id),
        }
    }

    fn unary(&mut self, a: Draft, node: impl FnOnce(Id) -> Node<L, E>) -> Result<Draft> {
        let operand = self.id(a)?;
        self.insert(node(operand)).map(Draft::Node)
    }

    /// Notes that `a` is inverted. Modulo a cycle the variable is a unit, and has a true inverse.
    fn note_inverse(&mut self, a: &Draft) {
        self.inverts |= match a {
            Draft::Terms(terms) if matches!(self.expander.wrap, Wrap::Cycle(_)) => terms.len() > 1,
            _ => a.constant().is_none(),
        };
    }
}

impl<L: Leaf, E: Exponent> Algebra for Builder<'_, L, E> {
    type Leaf = L;
    type Exponent = E;
    type Value = Draft;
    type Error = Error;

    fn leaf(&mut self, leaf: &L) -> Result<Draft> {
        match leaf.terms() {
            Some(terms) => Ok(Draft::Terms(terms.clone())),
            None => self.insert(Node::Leaf(leaf.clone())).map(Draft::Node),
        }
    }

    fn sum(&mut self, parts: impl Iterator<Item = Draft>) -> Result<Draft> {
        let mut terms = Terms::new();
        let mut ids = Vec::new();
        for part in parts {
            match part {
                Draft::Terms(more) => terms.extend(more),
                Draft::Node(id) => ids.push(id),
            }
        }
        let terms = sparse::normalize(self.expander.field, terms);
        if ids.is_empty() {
            return Ok(Draft::Terms(terms));
        }
        if !terms.is_empty() {
            ids.push(self.id(Draft::Terms(terms))?);
        }
        match ids[..] {
            [only] => Ok(Draft::Node(only)),
            _ => self.insert(Node::Sum(ids)).map(Draft::Node),
        }
    }

    fn negation(&mut self, a: Draft) -> Result<Draft> {
        match a {
            Draft::Terms(terms) => self.expander.negation(terms).map(Draft::Terms),
            node if self.expander.field.is_binary() => Ok(node),
            node => self.unary(node, Node::Negation),
        }
    }

    fn product(&mut self, a: Draft, b: Draft) -> Result<Draft> {
        match (a, b) {
            (Draft::Terms(a), Draft::Terms(b)) if a.len().min(b.len()) <= 1 => {
                self.expander.mul(&a, &b).map(Draft::Terms)
            }
            (one, other) | (other, one) if one.constant().is_some_and(|c| c.is_one()) => Ok(other),
            (a, b) => {
                let (a, b) = if b.constant().is_some() { (b, a) } else { (a, b) };
                let node = Node::Product(self.id(a)?, self.id(b)?);
                self.insert(node).map(Draft::Node)
            }
        }
    }

    fn power(&mut self, a: Draft, exponent: &E) -> Result<Draft> {
        if exponent.integer().is_some_and(|power| power.sign() == Sign::Minus) {
            self.note_inverse(&a);
        }
        match (a, exponent.integer()) {
            (Draft::Terms(terms), Some(power)) if terms.len() <= 1 || power.is_zero() => {
                self.expander.pow(&terms, power).map(Draft::Terms)
            }
            (a, Some(power)) if power.is_one() => Ok(a),
            (a, _) => self.unary(a, |base| Node::Power(base, exponent.clone())),
        }
    }

    fn reciprocal(&mut self, a: Draft) -> Result<Draft> {
        self.note_inverse(&a);
        match a {
            Draft::Terms(terms) if terms.len() <= 1 => self.expander.reciprocal(terms).map(Draft::Terms),
            a => self.unary(a, Node::Reciprocal),
        }
    }

    fn trace(&mut self, a: Draft, trace: &Trace) -> Result<Draft> {
        match a {
            a if trace.summands == 1 => Ok(a),
            Draft::Terms(terms) if as_constant(&terms).is_some() => {
                self.expander.trace(terms, trace).map(Draft::Terms)
            }
            a => self.unary(a, |operand| Node::Trace(operand, trace.clone())),
        }
    }

    fn call(&mut self, call: &Call, y: Draft, a: Draft) -> Result<Draft> {
        if !L::KEEPS_CALLS || call.degree.is_one() || y.constant().and(a.constant()).is_some() {
            return call.by_doubling(self, y, a);
        }
        self.inverts |= call.callee == Callee::Redei;
        let node = Node::Call(call.clone(), self.id(y)?, self.id(a)?);
        self.insert(node).map(Draft::Node)
    }
}
