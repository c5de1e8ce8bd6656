//! A graph as text that reads back.

use std::fmt::{Result, Write};

use num_bigint::BigInt;
use num_traits::{One, Pow, Zero};

use super::{Graph, Id, Node};
use crate::algebra::{Field, Style, Terms};

/// How tightly text holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Grip {
    Sum,
    Product,
    Power,
    Atom,
}

/// The size of a graph's text.
#[derive(Clone, Copy)]
pub struct Bulk {
    /// The most brackets that are open at once.
    pub depth: usize,
    /// An estimate from above.
    pub bytes: u64,
}

pub struct Printer<'a> {
    pub field: &'a Field,
    pub graph: &'a Graph<Terms, BigInt>,
    pub style: Style<'a>,
}

impl Printer<'_> {
    pub fn write(&self, out: &mut impl Write) -> Result {
        self.node(out, self.graph.nodes().len() - 1, Grip::Sum)
    }

    fn grip(&self, id: Id) -> Grip {
        match &self.graph.nodes()[id] {
            Node::Leaf(terms) if self.is_negative(terms) => Grip::Sum,
            Node::Leaf(terms) => match &terms[..] {
                [(exponent, c)] if c.is_one() && exponent.is_one() => Grip::Atom,
                [(_, c)] if c.is_one() => Grip::Power,
                [(exponent, c)] if !exponent.is_zero() || self.field.weight(c) == 1 => Grip::Product,
                [(_, c)] if self.style.as_power(c).is_some() => Grip::Product,
                _ => Grip::Sum,
            },
            Node::Sum(_) | Node::Negation(_) => Grip::Sum,
            Node::Product(..) | Node::Reciprocal(_) => Grip::Product,
            Node::Power(..) => Grip::Power,
            Node::Trace(..) | Node::Call(..) => Grip::Atom,
        }
    }

    /// Whether its text starts with a minus.
    fn is_negative(&self, terms: &Terms) -> bool {
        self.style.p.is_some()
            && self.style.polynomial(self.field, &terms[terms.len().saturating_sub(1)..]).starts_with('-')
    }

    /// The operands of a node as they are printed, each with the grip that its place needs.
    fn operands(&self, id: Id) -> Vec<(Id, Grip)> {
        let nodes = self.graph.nodes();
        let summand = |&part: &Id| match nodes[part] {
            Node::Negation(negated) => (negated, Grip::Product),
            _ => (part, Grip::Sum),
        };
        match nodes[id] {
            Node::Leaf(_) => Vec::new(),
            Node::Sum(ref parts) => parts.iter().map(summand).collect(),
            Node::Negation(a) => vec![(a, Grip::Product)],
            Node::Product(a, b) => match nodes[b] {
                Node::Reciprocal(divisor) => vec![(a, Grip::Product), (divisor, Grip::Atom)],
                _ => vec![(a, Grip::Product), (b, Grip::Power)],
            },
            Node::Power(a, _) | Node::Reciprocal(a) => vec![(a, Grip::Atom)],
            Node::Trace(a, _) => vec![(a, Grip::Sum)],
            Node::Call(_, y, a) => vec![(y, Grip::Sum), (a, Grip::Sum)],
        }
    }

    pub fn bulk(&self) -> Bulk {
        let bits = self.field.order().bits();
        let mut bulks: Vec<Bulk> = Vec::new();
        for (id, node) in self.graph.nodes().iter().enumerate() {
            let mut bulk = match node {
                Node::Leaf(terms) => Bulk { depth: 1, bytes: terms.len() as u64 * (8 + 10 * bits) },
                Node::Power(_, exponent) => Bulk { depth: 2, bytes: 8 + exponent.bits() },
                Node::Call(call, ..) => Bulk { depth: 0, bytes: 16 + call.degree.bits() },
                _ => Bulk { depth: 0, bytes: 8 + bits },
            };
            // A sum within a sum has no brackets, but the printer goes a level down for it.
            let encloses = |operand: Id| match node {
                Node::Trace(..) | Node::Call(..) | Node::Negation(_) => true,
                Node::Sum(_) => matches!(self.graph.nodes()[operand], Node::Sum(_)),
                _ => false,
            };
            for (operand, needed) in self.operands(id) {
                let levels = usize::from(self.grip(operand) < needed) + usize::from(encloses(operand));
                bulk.depth = bulk.depth.max(bulks[operand].depth + levels);
                bulk.bytes = bulk.bytes.saturating_add(bulks[operand].bytes);
            }
            bulks.push(bulk);
        }
        bulks[bulks.len() - 1]
    }

    fn node(&self, out: &mut impl Write, id: Id, needed: Grip) -> Result {
        if self.grip(id) < needed {
            out.write_char('(')?;
            self.node(out, id, Grip::Sum)?;
            return out.write_char(')');
        }
        let operands = self.operands(id);
        let first = |out: &mut _| self.node(out, operands[0].0, operands[0].1);
        match &self.graph.nodes()[id] {
            Node::Leaf(terms) => out.write_str(&self.style.polynomial(self.field, terms)),
            Node::Sum(parts) => self.sum(out, parts, &operands),
            Node::Product(..) => self.product(out, id),
            Node::Negation(_) => out.write_char('-').and_then(|()| first(out)),
            Node::Reciprocal(_) => out.write_str("1/").and_then(|()| first(out)),
            Node::Power(_, exponent) => {
                first(out)?;
                out.write_str(&self.style.exponent(exponent))
            }
            Node::Trace(_, trace) => {
                let to = &trace.step;
                let from = Pow::pow(to, trace.summands);
                let (before, after) = (self.style.trace)(&from, to);
                out.write_str(&before)?;
                first(out)?;
                out.write_str(&after)
            }
            Node::Call(call, _, a) => {
                out.write_str(&(self.style.call)(call.callee.name(), &call.degree))?;
                first(out)?;
                out.write_str(", ")?;
                self.node(out, *a, Grip::Sum)?;
                out.write_char(')')
            }
        }
    }

    fn sum(&self, out: &mut impl Write, parts: &[Id], operands: &[(Id, Grip)]) -> Result {
        for (i, (&part, &(operand, needed))) in parts.iter().zip(operands).enumerate() {
            if let Node::Leaf(terms) = &self.graph.nodes()[part]
                && i > 0
                && self.is_negative(terms)
            {
                write!(out, " - {}", &self.style.polynomial(self.field, terms)[1..])?;
                continue;
            }
            out.write_str(match (i, part == operand) {
                (0, true) => "",
                (0, false) => "-",
                (_, true) => " + ",
                (_, false) => " - ",
            })?;
            self.node(out, operand, needed)?;
        }
        Ok(())
    }

    /// A long product leans to the left, so it is walked by a loop.
    fn product(&self, out: &mut impl Write, mut id: Id) -> Result {
        let mut factors = Vec::new();
        while let Node::Product(left, right) = self.graph.nodes()[id] {
            let (factor, needed) = self.operands(id)[1];
            factors.push((if factor == right { self.style.times } else { "/" }, factor, needed));
            id = left;
        }
        self.node(out, id, Grip::Product)?;
        for (sign, factor, needed) in factors.into_iter().rev() {
            out.write_str(sign)?;
            self.node(out, factor, needed)?;
        }
        Ok(())
    }
}
