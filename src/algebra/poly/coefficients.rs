//! The fields that polynomials, fractions and matrices can have their coefficients in.

use std::fmt::Debug;
use std::hash::Hash;

use crate::algebra::{Field, Residue};

/// A field, whose elements need not know it.
pub trait Coefficients: Clone + Debug + Eq + Hash {
    type Element: Clone + Debug + Eq + Hash;

    fn natural(&self, n: usize) -> Self::Element;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn neg(&self, a: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// With 0 for 0.
    fn inv(&self, a: &Self::Element) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;

    fn raise(&self, a: &Self::Element, exponent: usize) -> Self::Element {
        crate::algebra::power(self.natural(1), a, &exponent.into(), |a, b| self.mul(a, b))
    }

    /// The sum of the products.
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>) -> Self::Element
    where
        Self: 'a,
    {
        let pairs = pairs.filter(|(a, b)| !self.is_zero(a) && !self.is_zero(b));
        pairs.fold(self.natural(0), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// The first `len` coefficients of the product of two polynomials, or as many as it has.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element], len: usize) -> Vec<Self::Element> {
        let coefficient = |k: usize| {
            let low = (k + 1).saturating_sub(b.len());
            self.dot(a.iter().skip(low).zip(b[..k + 1 - low].iter().rev()))
        };
        (0..len.min((a.len() + b.len()).saturating_sub(1))).map(coefficient).collect()
    }
}

impl Coefficients for Field {
    type Element = Residue;

    #[inline]
    fn natural(&self, n: usize) -> Residue {
        match n {
            0 => Residue::zero(),
            1 => Residue::one(),
            _ => self.integer(&n.into()),
        }
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        Field::add(self, a, b)
    }

    fn neg(&self, a: &Residue) -> Residue {
        Field::neg(self, a)
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        Field::dot(self, [(a, b)])
    }

    fn inv(&self, a: &Residue) -> Residue {
        Field::inv(self, a)
    }

    fn is_zero(&self, a: &Residue) -> bool {
        a.is_zero()
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Residue, &'a Residue)>) -> Residue {
        Field::dot(self, pairs)
    }

    fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        Field::convolve(self, a, b, len)
    }
}
