//! Builds a circuit from values that are constants, or gates that come with their conjugates.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Chart, Circuit, Input};
use crate::algebra::integer::modulo;
use crate::algebra::{Coefficients, Rational, Residue, Terms, sparse};
use crate::classify::symbolic::{no_map, two_digits};
use crate::error::Result;
use crate::family::Exponents;
use crate::map::{Graph, Id, Node, Trace};
use crate::notation::{Expr, Operand, Scope, Syntax};
use crate::theorem::Function;
use crate::theorem::family::{COEFFICIENT, Family, Range, conjugate};
use crate::theorem::special::Specials;

/// The highest degree in a on the way.
pub const MAX_HEIGHT: usize = 64;

/// The most gates.
const MAX_GATES: usize = 1 << 12;

/// A leaf of the function's tree.
pub enum Leaf {
    /// X or an element of F_p.
    Terms(Terms),
    Coefficient,
}

impl Leaf {
    /// Its value, if it is an element of F_p.
    pub fn as_number(&self) -> Option<Residue> {
        if let Self::Terms(terms) = self { sparse::as_constant(terms) } else { None }
    }

    /// In X, and in the coefficient.
    pub fn degrees(&self) -> [u32; 2] {
        match self {
            Self::Coefficient => [0, 1],
            Self::Terms(_) => [self.as_number().is_none().into(), 0],
        }
    }
}

impl From<Terms> for Leaf {
    fn from(terms: Terms) -> Self {
        Self::Terms(terms)
    }
}

impl Operand for Leaf {
    fn read(_: &Scope, expr: &Expr) -> Result<Self> {
        match expr.node {
            Syntax::Symbol(COEFFICIENT) => Ok(Self::Coefficient),
            _ => Err(invalid!("an integer is needed here, without the free coefficient")),
        }
    }
}

/// A function on the line.
#[derive(Clone)]
pub enum Part {
    Constant(Function),
    /// Its gate, and that of its power q. The second is used only if the builder has conjugates.
    Gates([Id; 2]),
}

impl Part {
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Constant(c) if c.is_zero())
    }
}

pub struct Builder<'a> {
    pub family: &'a Family<'a>,
    pub exponents: &'a mut Exponents,
    pub specials: &'a mut Specials,
    /// The values of the gates lie in F_{q^K}, for this K.
    extension: usize,
    has_conjugates: bool,
    nodes: Vec<Node<Input, usize>>,
    pub variable: Part,
}

impl<'a> Builder<'a> {
    pub fn new(
        chart: Chart,
        family: &'a Family<'a>,
        exponents: &'a mut Exponents,
        specials: &'a mut Specials,
    ) -> Self {
        let (extension, conjugate) = match chart {
            Chart::Whole => (family.extension(), None),
            Chart::Circle => (2, Some(Node::Reciprocal(0))),
            Chart::Difference => (2, Some(Node::Negation(0))),
            Chart::Norm | Chart::Trace if family.range == Range::Circle => {
                (2, Some(Node::Leaf(Input::Variable)))
            }
            Chart::Norm | Chart::Trace => (1, None),
        };
        let has_conjugates = conjugate.is_some();
        let nodes: Vec<_> = [Node::Leaf(Input::Variable)].into_iter().chain(conjugate).collect();
        let variable = Part::Gates([0, nodes.len() - 1]);
        Self { family, exponents, specials, extension, has_conjugates, nodes, variable }
    }

    pub fn natural(&self, n: usize) -> Part {
        Part::Constant(self.family.functions.natural(n))
    }

    /// The constant that a leaf is, unless it is X.
    pub fn constant(&self, leaf: &Leaf) -> Option<Function> {
        match leaf {
            Leaf::Coefficient => Some(self.family.functions.variable()),
            Leaf::Terms(_) => leaf.as_number().map(|c| Function::constant(self.family.prime_field(), c)),
        }
    }

    fn push(&mut self, node: Node<Input, usize>) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The gate that `make` gives for place 0, and that for place 1.
    fn pair(&mut self, mut make: impl FnMut(&mut Self, usize) -> Id) -> Result<Part> {
        ensure!(
            self.nodes.len() <= MAX_GATES,
            limit!("the function is past the limit of {MAX_GATES} operations")
        );
        let first = make(self, 0);
        Ok(Part::Gates([first, if self.has_conjugates { make(self, 1) } else { first }]))
    }

    fn gate(&mut self, part: &Part, place: usize) -> Id {
        match part {
            Part::Gates(gates) => gates[place],
            Part::Constant(c) => {
                let is_moved = place == 1 && self.family.range == Range::Circle;
                self.push(Node::Leaf(Input::Constant(if is_moved { conjugate(c) } else { c.clone() })))
            }
        }
    }

    fn join(&mut self, a: &Part, b: &Part, node: fn(Id, Id) -> Node<Input, usize>) -> Result<Part> {
        self.pair(|builder, place| {
            let node = node(builder.gate(a, place), builder.gate(b, place));
            builder.push(node)
        })
    }

    pub fn add(&mut self, a: &Part, b: &Part) -> Result<Part> {
        match (a, b) {
            (Part::Constant(a), Part::Constant(b)) => bounded(a.plus(b)),
            _ => self.join(a, b, |a, b| Node::Sum(vec![a, b])),
        }
    }

    pub fn mul(&mut self, a: &Part, b: &Part) -> Result<Part> {
        match (a, b) {
            (Part::Constant(a), Part::Constant(b)) => bounded(a.times(b)),
            _ if a.is_zero() || b.is_zero() => Ok(self.natural(0)),
            _ => self.join(a, b, Node::Product),
        }
    }

    pub fn neg(&mut self, a: &Part) -> Result<Part> {
        self.mul(a, &Part::Constant(self.family.functions.natural(1).negated()))
    }

    /// For an exponent that is not 0, so that 0 stays 0.
    pub fn raise(&mut self, base: &Part, exponent: &Rational) -> Result<Part> {
        match base {
            Part::Constant(c) => self.raise_constant(c, exponent),
            Part::Gates(_) => {
                let digits = two_digits(self.exponents, exponent, self.extension, self.has_conjugates)?;
                self.power(base, digits.ok_or_else(no_map)?)
            }
        }
    }

    /// The power a + bq of the units, with 0 for 0.
    pub fn power(&mut self, base: &Part, [a, b]: [i64; 2]) -> Result<Part> {
        let factors = if [a, b] == [0, 0] { [(0, 1), (0, -1)] } else { [(0, a), (1, b)] };
        self.pair(|builder, place| {
            let mut product = None;
            for (shift, digit) in factors.into_iter().filter(|&(_, digit)| digit != 0) {
                let gate = builder.gate(base, (place + shift) % 2);
                let gate = if digit < 0 { builder.push(Node::Reciprocal(gate)) } else { gate };
                let factor = builder.push(Node::Power(gate, digit.unsigned_abs() as usize));
                product =
                    Some(product.map_or(factor, |product| builder.push(Node::Product(product, factor))));
            }
            product.expect("a digit is not 0")
        })
    }

    fn raise_constant(&mut self, c: &Function, exponent: &Rational) -> Result<Part> {
        let field = self.family.prime_field();
        if c.is_zero() {
            ensure!(!exponent.leading().is_negative(), undefined!("division by zero"));
            return Ok(self.natural(0));
        }
        if c.degree() == 0 {
            let residue =
                self.exponents.value(exponent, &BigInt::from(field.units().clone()))?.ok_or_else(no_map)?;
            let power = field.pow(&c.above().leading(), &modulo(&residue, field.units()));
            return Ok(Part::Constant(Function::constant(field, power)));
        }
        let digits = two_digits(
            self.exponents,
            exponent,
            self.family.range_extension(),
            self.family.range == Range::Circle,
        )?;
        let [a, b] = digits
            .ok_or_else(|| limit!("a power of the coefficient is no rational function of bounded degree"))?;
        ensure!((a.abs() + b.abs()) as usize * c.degree() <= MAX_HEIGHT, too_high());
        if a.min(b) < 0 || [a, b] == [0, 0] {
            self.specials.add_zeros_and_poles(c);
            self.specials.add_zeros_and_poles(&if b == 0 { c.clone() } else { conjugate(c) });
        }
        bounded(c.pow(a).times(&conjugate(c).pow(b)))
    }

    /// The exponent of each summand of a trace. Only that to F_q has a fixed number of them.
    pub fn steps(&self, trace: &Trace) -> Result<Vec<Rational>> {
        ensure!(self.family.problem.extension.is_some(), limit!("the length of a trace depends on n"));
        Ok((0..trace.summands).map(|i| self.exponents.q().pow(i)).collect())
    }

    pub fn finish(mut self, output: &Part, k: BigInt) -> Circuit {
        let root = self.gate(output, 0);
        Circuit { graph: Graph::extract(|id| &self.nodes[id], root), k }
    }
}

pub fn too_high() -> crate::Error {
    limit!("its degree in the coefficient is past the limit of {MAX_HEIGHT}")
}

fn bounded(c: Function) -> Result<Part> {
    ensure!(c.degree() <= MAX_HEIGHT, too_high());
    Ok(Part::Constant(c))
}
