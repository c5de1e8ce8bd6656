//! Polynomials as functions on a field.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::algebra::{Element, Expander, Field, Residue, Style, Terms, Wrap, sparse};
use crate::error::Result;

/// A polynomial over a [`Field`], reduced as a function: every exponent is below the field's order.
///
/// It prints in plain notation, which [`Polynomial::parse`] reads back.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polynomial {
    pub(crate) field: Field,
    pub(crate) terms: Terms,
}

impl Polynomial {
    /// From terms in any order, with exponents of any size.
    pub(crate) fn new(field: &Field, terms: impl IntoIterator<Item = (BigUint, Residue)>) -> Self {
        let expander = Expander::new(field, Wrap::Function);
        let terms = terms.into_iter().map(|(exponent, c)| (expander.reduce(exponent), c)).collect();
        Self { field: field.clone(), terms: sparse::normalize(field, terms) }
    }

    /// X^r h(X^(q-1)).
    pub(crate) fn from_r_h(field: &Field, q: &BigUint, r: &BigUint, h: &Terms) -> Self {
        Self::new(field, h.iter().map(|(e, c)| (r + e * (q - 1u32), c.clone())))
    }

    /// The sum of `coefficient * X^exponent`. A negative exponent is read modulo the order of the
    /// multiplicative group, and maps 0 to 0.
    ///
    /// # Errors
    /// If a coefficient lies in another field.
    pub fn from_terms<E: Into<BigInt>>(
        field: &Field,
        terms: impl IntoIterator<Item = (E, Element)>,
    ) -> Result<Self> {
        let term = |(exponent, c): (E, Element)| {
            Ok((sparse::positive_equivalent(&exponent.into(), field.units()), c.value_in(field)?.clone()))
        };
        Ok(Self::new(field, terms.into_iter().map(term).collect::<Result<Terms>>()?))
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The exponents, rising, with their coefficients; none is zero.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&BigUint, Element)> {
        self.terms.iter().map(|(exponent, c)| (exponent, self.field.wrap(c.clone())))
    }

    /// The value at `x`, in exact arithmetic.
    ///
    /// # Errors
    /// If `x` lies in another field.
    pub fn evaluate(&self, x: &Element) -> Result<Element> {
        Ok(self.field.wrap(self.at(x.value_in(&self.field)?)))
    }

    /// Plain notation.
    pub(crate) fn text(&self) -> String {
        Style::PLAIN.polynomial(&self.field, &self.terms)
    }

    pub(crate) fn at(&self, x: &Residue) -> Residue {
        sparse::evaluate(&self.field, &self.terms, x)
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text())
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} over {:?}", self.field)
    }
}
