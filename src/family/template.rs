//! A row's expressions as graphs on machine words.
//!
//! They are read as any expression is, except that the inner parameters stay open as leaves and in
//! exponents. An error means that the exact path must do the whole row.

use num_bigint::{BigInt, Sign};
use num_prime::nt_funcs::factorize64;
use num_traits::ToPrimitive;

use super::parameters::too_wide;
use super::{Int, Monomial, WordGraph, WordLeaf};
use crate::algebra::dickson::Kind;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Expander, Field, Residue, Terms, WordRing, Wrap, sparse};
use crate::cost::QUICK_EXPANSION;
use crate::error::{Error, Result};
use crate::family::{Dickson, Number};
use crate::map::words::{word_exponent, word_terms};
use crate::map::{Algebra, Builder, Draft, Exponent, Graph, Leaf, Node, Trace};
use crate::notation::{Expr, Function, Operand, Predicate, Scope, Symbol, Syntax};

/// The most terms that a family is multiplied out to.
const MAX_TERMS: usize = 64;

/// The longest expression, with its definitions written out.
const MAX_BYTES: usize = 1 << 16;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Atom {
    Terms(Terms),
    Parameter(usize),
    Integer(Int),
    Dickson(Box<Dickson<Template>>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Power {
    Known(BigInt),
    Open(Int),
}

/// An expression with open parameters.
pub type Template = Graph<Atom, Power>;

impl From<Terms> for Atom {
    fn from(terms: Terms) -> Self {
        Self::Terms(terms)
    }
}

impl Leaf for Atom {
    fn terms(&self) -> Option<&Terms> {
        if let Self::Terms(terms) = self { Some(terms) } else { None }
    }
}

impl Operand for Atom {
    fn read(scope: &Scope, expr: &Expr) -> Result<Self> {
        match expr.node {
            Syntax::Symbol(Symbol::Bound { index, integer: false }) => Ok(Self::Parameter(index)),
            _ => Int::read(scope, expr).map(Self::Integer),
        }
    }

    fn dickson(scope: &Scope, kind: Kind, parts: &[Expr]) -> Option<Result<Self>> {
        Some(Dickson::read(scope, kind, parts).map(|dickson| Self::Dickson(dickson.into())))
    }
}

impl Exponent for Power {
    fn integer(&self) -> Option<&BigInt> {
        if let Self::Known(integer) = self { Some(integer) } else { None }
    }
}

impl Operand for Power {
    fn read(scope: &Scope, expr: &Expr) -> Result<Self> {
        if scope.is_open(expr) {
            Int::read(scope, expr).map(Self::Open)
        } else {
            BigInt::read(scope, expr).map(Self::Known)
        }
    }
}

/// A term of a family.
pub struct OpenTerm<C = WordGraph> {
    pub coefficient: C,
    pub monomial: Monomial,
}

impl OpenTerm<Template> {
    /// Whether it depends on the parameter in `slot`.
    pub fn uses(&self, slot: usize) -> bool {
        self.monomial.uses(slot) || self.coefficient.nodes().iter().any(|node| uses(node, slot))
    }
}

/// Whether `node` itself names the parameter in `slot`.
pub fn uses(node: &Node<Atom, Power>, slot: usize) -> bool {
    match node {
        Node::Leaf(Atom::Parameter(used)) => *used == slot,
        Node::Leaf(Atom::Integer(integer)) | Node::Power(_, Power::Open(integer)) => integer.uses(slot),
        Node::Leaf(Atom::Dickson(dickson)) => {
            let mut nodes = dickson.arguments.iter().flat_map(Template::nodes);
            dickson.degree.uses(slot) || nodes.any(|node| uses(node, slot))
        }
        _ => false,
    }
}

pub struct Compiler<'a> {
    pub scope: &'a Scope,
    /// Below 2^62.
    pub field: &'a Field,
}

impl Compiler<'_> {
    pub fn template(&self, expr: &Expr) -> Result<Template> {
        ensure!(self.scope.bytes(expr) <= MAX_BYTES, too_wide());
        let mut builder = Builder::new(self.field, Wrap::Function);
        let draft = self.scope.value(&mut builder, expr)?;
        builder.graph(draft)
    }

    fn exponent(&self, power: &Power) -> Result<Int> {
        Ok(match power {
            Power::Known(integer) => Int::Constant(word_exponent(self.field, integer)),
            Power::Open(integer) => integer.clone(),
        })
    }

    pub fn words(&self, ring: &impl WordRing, template: &Template) -> Result<WordGraph> {
        let leaf = |atom: &Atom| {
            Ok(match atom {
                Atom::Terms(terms) => match sparse::as_constant(terms) {
                    Some(c) => WordLeaf::Constant(ring.word(&c)),
                    None => WordLeaf::Terms(word_terms(ring, terms)),
                },
                Atom::Parameter(slot) => WordLeaf::Parameter(*slot),
                Atom::Integer(integer) => WordLeaf::Integer(integer.clone()),
                Atom::Dickson(dickson) => {
                    WordLeaf::Dickson(dickson.convert(|part| self.words(ring, part))?.into())
                }
            })
        };
        template.convert(leaf, |power| self.exponent(power))
    }

    /// The family as a sum of terms, unless it has a power of a sum that depends on a parameter.
    pub fn terms(&self, template: &Template) -> Result<Vec<OpenTerm<Template>>> {
        let mut expansion =
            Expansion { field: self.field, builder: Builder::new(self.field, Wrap::Function) };
        let summands = template.evaluate(&mut expansion)?;
        let degree = |atom: &Atom| match atom.terms().map(Vec::as_slice) {
            Some([(exponent, c)]) if c.is_one() => exponent.to_u64().ok_or_else(too_wide),
            _ => Err(too_wide()),
        };
        let mut term = |(c, monomial): (Draft, Draft)| {
            let monomial =
                expansion.builder.graph(monomial)?.convert(degree, |power| self.exponent(power))?;
            Ok(OpenTerm { coefficient: expansion.builder.graph(c)?, monomial: Monomial(monomial) })
        };
        summands.into_iter().map(&mut term).collect()
    }

    pub fn word_term(&self, ring: &impl WordRing, term: &OpenTerm<Template>) -> Result<OpenTerm> {
        Ok(OpenTerm { coefficient: self.words(ring, &term.coefficient)?, monomial: term.monomial.clone() })
    }

    /// One side of a comparison of integers.
    pub fn number(&self, expr: &Expr) -> Result<Number<Template>> {
        let written_out = self.scope.written_out(expr);
        match &written_out.node {
            Syntax::Call(Function::Roots(set), parts) if self.scope.is_open(expr) => {
                let terms = self.terms(&self.template(&parts[0])?)?;
                Ok(Number::Roots(terms, *set, Int::read(self.scope, &parts[1])?))
            }
            Syntax::Call(Function::Order, parts) if self.scope.is_open(expr) => {
                let units = self.field.units().to_u64().ok_or_else(too_wide)?;
                Ok(Number::Order(self.constant(&parts[0])?, factorize64(units).into_keys().collect()))
            }
            _ => Int::read(self.scope, expr).map(Number::Integer),
        }
    }

    pub fn word_number(&self, ring: &impl WordRing, number: Number<Template>) -> Result<Number> {
        Ok(match number {
            Number::Integer(integer) => Number::Integer(integer),
            Number::Order(y, primes) => Number::Order(self.words(ring, &y)?, primes),
            Number::Roots(terms, set, size) => Number::Roots(
                terms.iter().map(|term| self.word_term(ring, term)).collect::<Result<_>>()?,
                set,
                size,
            ),
        })
    }

    /// For an expression without X.
    fn constant(&self, expr: &Expr) -> Result<Template> {
        let template = self.template(expr)?;
        let has_x =
            template.leaves().filter_map(Atom::terms).any(|terms| sparse::as_constant(terms).is_none());
        if has_x { Err(too_wide()) } else { Ok(template) }
    }

    /// A condition, with each integer and each element converted.
    pub fn predicate<I, V>(
        &self,
        expr: &Expr,
        integer: impl Fn(Number<Template>) -> Result<I>,
        element: impl Fn(Template) -> Result<V>,
    ) -> Result<Predicate<I, V>> {
        ensure!(self.scope.bytes(expr) <= MAX_BYTES, too_wide());
        let integer = |expr: &Expr| integer(self.number(expr)?);
        let element = |expr: &Expr| element(self.constant(expr)?);
        Predicate::read(&self.scope.reachable(expr), &integer, &element)
    }
}

/// Coefficients with their monomials.
type Summands = Vec<(Draft, Draft)>;

/// Multiplying out, with open parameters. Nothing that could lack a value is ever dropped.
struct Expansion<'a> {
    field: &'a Field,
    builder: Builder<'a, Atom, Power>,
}

impl Expansion<'_> {
    fn of_terms(terms: &Terms) -> Result<Summands> {
        ensure!(terms.len() <= MAX_TERMS, too_wide());
        let power = |exponent| Draft::Terms(vec![(exponent, Residue::one())]);
        let summand = |(e, c): (_, Residue)| (Draft::Terms(sparse::constant(c)), power(e));
        Ok(terms.iter().cloned().map(summand).collect())
    }

    /// The polynomial, if it has no parameter.
    fn closed(&mut self, summands: &Summands) -> Option<Terms> {
        let products: Result<Vec<Draft>> =
            summands.iter().map(|(c, monomial)| self.builder.product(c.clone(), monomial.clone())).collect();
        match self.builder.sum(products.ok()?.into_iter()) {
            Ok(Draft::Terms(terms)) => Some(terms),
            _ => None,
        }
    }

    fn each_power(&mut self, summands: Summands, power: &Power) -> Result<Summands> {
        let raised = |(c, monomial): (Draft, Draft)| {
            Ok(match (c == Draft::one(), monomial == Draft::one()) {
                (true, false) => (c, self.builder.power(monomial, power)?),
                (_, true) => (self.builder.power(c, power)?, monomial),
                (false, false) => (self.builder.power(c, power)?, self.builder.power(monomial, power)?),
            })
        };
        summands.into_iter().map(raised).collect()
    }
}

impl Algebra for Expansion<'_> {
    type Leaf = Atom;
    type Exponent = Power;
    type Value = Summands;
    type Error = Error;

    fn leaf(&mut self, atom: &Atom) -> Result<Summands> {
        match atom {
            Atom::Terms(terms) => Self::of_terms(terms),
            Atom::Dickson(_) => Err(too_wide()),
            _ => Ok(vec![(self.builder.leaf(atom)?, Draft::one())]),
        }
    }

    fn sum(&mut self, parts: impl Iterator<Item = Summands>) -> Result<Summands> {
        let mut sum = Summands::new();
        for (c, monomial) in parts.flatten() {
            match sum.iter().position(|(_, known)| *known == monomial) {
                Some(i) => sum[i].0 = self.builder.sum([sum[i].0.clone(), c].into_iter())?,
                None if sum.len() == MAX_TERMS => return Err(too_wide()),
                None => sum.push((c, monomial)),
            }
        }
        Ok(sum)
    }

    fn negation(&mut self, a: Summands) -> Result<Summands> {
        a.into_iter().map(|(c, monomial)| Ok((self.builder.negation(c)?, monomial))).collect()
    }

    fn product(&mut self, a: Summands, b: Summands) -> Result<Summands> {
        ensure!(!a.is_empty() && !b.is_empty(), too_wide());
        let mut products = Summands::new();
        for ((c, x), (d, y)) in a.iter().flat_map(|left| b.iter().map(move |right| (left, right))) {
            let coefficient = self.builder.product(c.clone(), d.clone())?;
            products.push((coefficient, self.builder.product(x.clone(), y.clone())?));
        }
        self.sum([products].into_iter())
    }

    fn power(&mut self, a: Summands, power: &Power) -> Result<Summands> {
        if a.len() == 1 {
            return self.each_power(a, power);
        }
        let is_positive = |integer: &&BigInt| integer.sign() == Sign::Plus;
        let exponent = power.integer().filter(is_positive).ok_or_else(too_wide)?;
        if self.field.frobenius_index(&positive_equivalent(exponent, self.field.units())).is_some() {
            return self.each_power(a, power);
        }
        let base = self.closed(&a).ok_or_else(too_wide)?;
        Self::of_terms(&Expander::within(self.field, Wrap::Function, QUICK_EXPANSION).pow(&base, exponent)?)
    }

    fn reciprocal(&mut self, a: Summands) -> Result<Summands> {
        self.power(a, &Power::Known((-1).into()))
    }

    fn trace(&mut self, a: Summands, trace: &Trace) -> Result<Summands> {
        let step = Power::Known(trace.step.clone().into());
        let mut conjugates = vec![a];
        for i in 1..trace.summands {
            conjugates.push(self.each_power(conjugates[i - 1].clone(), &step)?);
        }
        self.sum(conjugates.into_iter())
    }
}
