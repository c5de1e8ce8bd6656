//! New maps from old ones.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Algebra, Body, Builder, Draft, Formula, Graph, Map, Node};
use crate::algebra::{Field, Polynomial, Residue, Terms, Wrap, sparse};
use crate::error::Result;

impl Map {
    pub(crate) fn identity(field: &Field) -> Self {
        Polynomial { field: field.clone(), terms: sparse::x() }.into()
    }

    /// As it was written. A table has none.
    pub(crate) fn graph(&self) -> Result<Graph<Terms, BigInt>> {
        match self.body() {
            Body::Polynomial(polynomial) => Ok(Graph::leaf(polynomial.terms.clone())),
            Body::Formula(formula) => Ok(formula.graph.clone()),
            Body::Table(_) => Err(internal!("a table was taken for an expression")),
        }
    }

    /// The map that `build` makes.
    pub(crate) fn built(field: &Field, build: impl FnOnce(&mut Builder) -> Result<Draft>) -> Result<Self> {
        let mut builder = Builder::new(field, Wrap::Function);
        let draft = build(&mut builder)?;
        let mut map = Self::from_formula(Formula::new(field, builder.graph(draft)?, None));
        map.inverts = builder.inverts();
        Ok(map)
    }

    /// f + `factor` `other`.
    pub(crate) fn plus(&self, factor: &Residue, other: &Self) -> Result<Self> {
        let field = self.field();
        if let Body::Table(table) = self.body() {
            let points = (0..table.codes.len()).map(|code| field.decode(&code.into()));
            let values = points.map(|x| field.add(&table.at(&x), &field.mul(factor, &other.at(&x))));
            return Self::from_flat_table(field, values.filter_map(|value| field.encode(&value).to_u64()));
        }
        Self::built(field, |builder| {
            let first = self.graph()?.evaluate(builder)?;
            let second = other.graph()?.evaluate(builder)?;
            let scaled = builder.product(Draft::Terms(sparse::constant(factor.clone())), second)?;
            builder.sum([first, scaled].into_iter())
        })
    }

    /// f(`inner`), for maps that are no tables.
    pub(crate) fn after(&self, inner: &Self) -> Result<Self> {
        Self::built(self.field(), |builder| {
            let x = inner.graph()?.evaluate(builder)?;
            builder.composed(&self.graph()?, &x)
        })
    }
}

impl Builder<'_> {
    /// The expression at `x`.
    pub fn composed(&mut self, graph: &Graph<Terms, BigInt>, x: &Draft) -> Result<Draft> {
        let mut drafts: Vec<Draft> = Vec::new();
        for node in graph.nodes() {
            drafts.push(match node {
                Node::Leaf(terms) => self.substitute(terms, x)?,
                _ => node.apply(self, |id| drafts[id].clone())?,
            });
        }
        Ok(drafts.swap_remove(drafts.len() - 1))
    }

    /// The polynomial with these terms, at `x`.
    pub fn substitute(&mut self, terms: &Terms, x: &Draft) -> Result<Draft> {
        let mut parts = Vec::new();
        for (exponent, c) in terms {
            let coefficient = Draft::Terms(sparse::constant(c.clone()));
            let power = match exponent.bits() {
                0 => Draft::one(),
                _ => self.power(x.clone(), &exponent.clone().into())?,
            };
            parts.push(self.product(coefficient, power)?);
        }
        self.sum(parts.into_iter())
    }
}
