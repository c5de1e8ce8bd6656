//! Fields that are built on another: its rational functions, and its extension by a root.

use std::sync::Arc;

use crate::algebra::{Coefficients, Dense, Field, Fraction, Quotient};

/// K(t).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Functions<K: Coefficients = Field>(pub K);

impl<K: Coefficients> Functions<K> {
    /// t.
    pub fn variable(&self) -> Fraction<K> {
        Dense::x(&self.0).into()
    }
}

impl<K: Coefficients> Coefficients for Functions<K> {
    type Element = Fraction<K>;

    fn natural(&self, n: usize) -> Fraction<K> {
        Fraction::constant(&self.0, self.0.natural(n))
    }

    fn add(&self, a: &Fraction<K>, b: &Fraction<K>) -> Fraction<K> {
        a.plus(b)
    }

    fn neg(&self, a: &Fraction<K>) -> Fraction<K> {
        a.negated()
    }

    fn mul(&self, a: &Fraction<K>, b: &Fraction<K>) -> Fraction<K> {
        a.times(b)
    }

    fn inv(&self, a: &Fraction<K>) -> Fraction<K> {
        if a.is_zero() { a.clone() } else { a.pow(-1) }
    }

    fn is_zero(&self, a: &Fraction<K>) -> bool {
        a.is_zero()
    }

    fn raise(&self, a: &Fraction<K>, exponent: usize) -> Fraction<K> {
        a.pow(exponent as i64)
    }
}

/// K(z), for a root z of an irreducible polynomial. An element is a polynomial in z of lower degree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Algebraic<K: Coefficients>(Arc<Quotient<K>>);

impl<K: Coefficients> Algebraic<K> {
    pub fn new(minimal: &Dense<K>) -> Self {
        Self(Quotient::new(minimal).into())
    }

    /// The monic polynomial of z.
    pub fn modulus(&self) -> &Dense<K> {
        self.0.modulus()
    }

    pub fn base(&self) -> &K {
        self.0.field()
    }

    /// z.
    pub fn root(&self) -> Dense<K> {
        self.0.reduce(Dense::x(self.base()))
    }

    /// The value at `x` of a polynomial over K.
    pub fn value(&self, polynomial: &Dense<K>, x: &Dense<K>) -> Dense<K> {
        polynomial.coefficients().iter().rfold(self.natural(0), |sum, c| self.mul(&sum, x).plus_constant(c))
    }

    pub fn norm(&self, a: &Dense<K>) -> K::Element {
        self.modulus().resultant(a)
    }

    /// The monic polynomial over K of which `a` is a root.
    pub fn minimal(&self, a: &Dense<K>) -> Dense<K> {
        let degree = self.0.degree();
        let powers = std::iter::successors(Some(self.natural(1)), |power| Some(self.mul(power, a)));
        let vectors = powers.map(|power| power.coefficients().to_vec());
        let relation = crate::algebra::first_dependency(self.base(), vectors, degree + 1, degree);
        Dense::new(self.base(), relation.expect("there are more vectors than dimensions"))
    }
}

impl<K: Coefficients> Coefficients for Algebraic<K> {
    type Element = Dense<K>;

    fn natural(&self, n: usize) -> Dense<K> {
        Dense::constant(self.base(), self.base().natural(n))
    }

    fn add(&self, a: &Dense<K>, b: &Dense<K>) -> Dense<K> {
        a + b
    }

    fn neg(&self, a: &Dense<K>) -> Dense<K> {
        -a
    }

    fn mul(&self, a: &Dense<K>, b: &Dense<K>) -> Dense<K> {
        self.0.mul(a, b)
    }

    fn inv(&self, a: &Dense<K>) -> Dense<K> {
        self.0.inverse(a).unwrap_or_else(|| self.natural(0))
    }

    fn is_zero(&self, a: &Dense<K>) -> bool {
        a.is_zero()
    }
}
