//! Evaluation that writes gates for the kernels.

use std::convert::Infallible;

use indexmap::IndexSet;
use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use permpoly_kernels::{Circuit, Gate, Tap, Wire};

use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Residue, Terms, sparse};
use crate::map::{Algebra, Map, Trace};
use crate::scan::{Chain, Embedding, Link, Translates};

/// The X at each position.
#[derive(Clone, Copy)]
pub enum Abscissa<'a> {
    /// The powers of this.
    Powers(&'a Residue),
    /// The elements of these classes. Every leaf must be affine.
    Translates(&'a Translates<'a>),
}

pub struct Gates<'a> {
    field: &'a Field,
    /// Onto the kernels' copy of the whole field.
    embedding: &'a Embedding,
    abscissa: Abscissa<'a>,
    gates: IndexSet<Gate>,
}

impl<'a> Gates<'a> {
    pub fn new(field: &'a Field, embedding: &'a Embedding, abscissa: Abscissa<'a>) -> Self {
        Self { field, embedding, abscissa, gates: IndexSet::new() }
    }

    pub fn into_circuit(self, tap: Tap) -> Circuit {
        Circuit { field: self.embedding.words.clone(), gates: self.gates.into_iter().collect(), tap }
    }

    pub fn gate(&mut self, gate: Gate) -> Wire {
        self.gates.insert_full(gate).0
    }

    /// The value of `map` at the powers of `z`, which become the abscissa.
    pub fn map(&mut self, map: &Map, z: &'a Residue) -> crate::Result<Wire> {
        self.abscissa = Abscissa::Powers(z);
        let Ok(wire) = map.graph()?.evaluate(self);
        Ok(wire)
    }

    pub fn plus_constant(&mut self, wire: Wire, c: &Residue) -> Wire {
        if c.is_zero() {
            return wire;
        }
        let constant = self.gate(Gate::Constant(self.embedding.code(c)));
        self.gate(Gate::Add(wire, constant))
    }

    /// An additive function from elements to codes.
    pub fn linear_to_code(&mut self, wire: Wire, code: impl Fn(&Residue) -> u64) -> Wire {
        let images: Vec<u64> = self.embedding.basis.iter().map(code).collect();
        let p = self.embedding.words.characteristic();
        let is_identity = images.iter().zip(0..).all(|(&image, place)| image == p.pow(place));
        if is_identity { wire } else { self.gate(Gate::Linear(wire, images)) }
    }

    /// An additive function on the field.
    pub fn linear(&mut self, wire: Wire, image: impl Fn(&Residue) -> Residue) -> Wire {
        let embedding = self.embedding;
        self.linear_to_code(wire, |a| embedding.code(&image(a)))
    }

    /// For a value u + vg: v, and the code in `plane` of the slope u / v, which is 0 where v is.
    pub fn slope(&mut self, value: Wire, plane: &Embedding) -> (Wire, Wire) {
        let field = self.field;
        let skew = |a: &Residue| field.sub(a, &field.conjugate(a));
        let scale = field.inv(&skew(&field.generator()));
        let v = self.linear(value, |a| field.mul(&skew(a), &scale));
        let inverse = self.gate(Gate::Inverse(v));
        // The value over v is u / v + g, whose first coordinate is the slope.
        let scaled = self.gate(Gate::Mul(value, inverse));
        (v, self.linear_to_code(scaled, |a| plane.code(a)))
    }

    /// A power from 1 to N - 1.
    pub fn raise(&mut self, base: Wire, exponent: &BigUint) -> Wire {
        let word = |n: &BigUint| n.to_u64().expect("the field is below 2^62");
        let p = word(self.field.characteristic());
        let words = &self.embedding.words;
        let degree = self.field.degree() as u32;
        let mut wires = vec![base];
        for link in Chain::new(p, degree, word(exponent)).links {
            wires.push(self.gate(match link {
                Link::Product(a, b) => Gate::Mul(wires[a], wires[b]),
                Link::Inverse(a) => Gate::Inverse(wires[a]),
                Link::Frobenius(a, k) => {
                    Gate::Linear(wires[a], (0..degree).map(|i| words.pow(p.pow(i), p.pow(k))).collect())
                }
            }));
        }
        wires[wires.len() - 1]
    }
}

type Wired = Result<Wire, Infallible>;

impl Algebra for Gates<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Wire;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Wired {
        let Self { field, embedding, .. } = *self;
        let (terms, constant) = sparse::split_constant(terms);
        let varying = match self.abscissa {
            _ if terms.is_empty() => return Ok(self.gate(Gate::Constant(embedding.code(&constant)))),
            Abscissa::Powers(z) => {
                let term = |(exponent, c): &(BigUint, Residue)| {
                    let ratio = embedding.code(&field.pow(z, exponent));
                    self.gate(Gate::Geometric { first: embedding.code(c), ratio })
                };
                let wires: Vec<Wire> = terms.iter().map(term).collect();
                self.sum(wires.into_iter())?
            }
            Abscissa::Translates(classes) => {
                let digits =
                    self.gate(Gate::Digits { field: classes.words.clone(), ratio: classes.primitive });
                let image = |x: &Residue| embedding.code(&sparse::evaluate(field, terms, x));
                let mut images: Vec<u64> = classes.quotients.complement.iter().map(image).collect();
                images.resize(field.degree(), 0);
                self.gate(Gate::Linear(digits, images))
            }
        };
        Ok(self.plus_constant(varying, &constant))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Wire>) -> Wired {
        let sum = parts.reduce(|sum, part| self.gate(Gate::Add(sum, part)));
        Ok(sum.unwrap_or_else(|| self.gate(Gate::Constant(0))))
    }

    fn negation(&mut self, a: Wire) -> Wired {
        if self.embedding.words.characteristic() == 2 {
            return Ok(a);
        }
        let minus_one = self.gate(Gate::Constant(self.embedding.words.neg(1)));
        self.product(a, minus_one)
    }

    /// A constant factor goes into the gate before it, if that takes it for nothing.
    fn product(&mut self, a: Wire, b: Wire) -> Wired {
        let (a, b) = if matches!(self.gates[b], Gate::Constant(_)) { (b, a) } else { (a, b) };
        let Gate::Constant(factor) = self.gates[a] else { return Ok(self.gate(Gate::Mul(a, b))) };
        let times = |code: u64| self.embedding.words.mul(code, factor);
        let gate = match &self.gates[b] {
            Gate::Constant(code) => Gate::Constant(times(*code)),
            Gate::Linear(operand, images) => {
                Gate::Linear(*operand, images.iter().map(|&image| times(image)).collect())
            }
            _ => Gate::Mul(a, b),
        };
        Ok(self.gate(gate))
    }

    fn power(&mut self, a: Wire, exponent: &BigInt) -> Wired {
        let exponent = positive_equivalent(exponent, self.field.units());
        Ok(if exponent.is_zero() { self.gate(Gate::Constant(1)) } else { self.raise(a, &exponent) })
    }

    fn reciprocal(&mut self, a: Wire) -> Wired {
        Ok(self.gate(Gate::Inverse(a)))
    }

    fn trace(&mut self, a: Wire, trace: &Trace) -> Wired {
        let field = self.field;
        Ok(self.linear(a, |y| trace.of(field, y)))
    }
}
