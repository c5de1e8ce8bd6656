//! Polynomials modulo a fixed one.

use num_bigint::BigUint;

use crate::algebra::{Coefficients, Dense, Field};

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Quotient<K: Coefficients = Field> {
    /// Monic.
    modulus: Dense<K>,
    /// The series 1 / (the reversed modulus), which turns a division into two products.
    reciprocal: Dense<K>,
}

impl<K: Coefficients> Quotient<K> {
    /// For a modulus that is not zero.
    pub fn new(modulus: &Dense<K>) -> Self {
        let modulus = modulus.monic();
        let degree = modulus.degree();
        let reciprocal = Dense::one(modulus.field()).raised(2 * degree).quotient(&modulus).reversed(degree);
        Self { modulus, reciprocal }
    }

    pub fn modulus(&self) -> &Dense<K> {
        &self.modulus
    }

    pub fn field(&self) -> &K {
        self.modulus.field()
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    pub fn reduce(&self, a: Dense<K>) -> Dense<K> {
        let quotient = match a.degree().checked_sub(self.degree()) {
            None => return a,
            Some(excess) if excess > self.degree() => a.quotient(&self.modulus),
            Some(excess) => {
                let top = a.reversed(a.degree()).truncated(excess + 1);
                top.mul_low(&self.reciprocal, excess + 1).reversed(excess)
            }
        };
        a.remainder(&self.modulus, &quotient)
    }

    pub fn mul(&self, a: &Dense<K>, b: &Dense<K>) -> Dense<K> {
        self.reduce(a * b)
    }

    pub fn pow(&self, base: &Dense<K>, exponent: &BigUint) -> Dense<K> {
        let [one, base] = [Dense::one(self.field()), base.clone()].map(|a| self.reduce(a));
        crate::algebra::power(one, &base, exponent, |a, b| self.mul(a, b))
    }

    /// `None` if `a` shares a factor with the modulus.
    pub fn inverse(&self, a: &Dense<K>) -> Option<Dense<K>> {
        // Each pair is (r, s) with r = s * a modulo the modulus.
        let mut high = (self.modulus.clone(), Dense::zero(self.field()));
        let mut low = (a.clone(), Dense::one(self.field()));
        while !low.0.is_zero() {
            let (quotient, remainder) = high.0.div_rem(&low.0);
            let next = (remainder, &high.1 - &(&quotient * &low.1));
            high = std::mem::replace(&mut low, next);
        }
        (high.0.degree() == 0).then(|| high.1.scaled(&self.field().inv(&high.0.leading())))
    }

    /// The map a(X) -> a(`image`).
    pub fn substitution(&self, image: &Dense<K>) -> impl Fn(&Dense<K>) -> Dense<K> + use<'_, K> {
        let next = |power: &Dense<K>| Some(self.mul(power, image));
        let powers: Vec<Dense<K>> =
            std::iter::successors(Some(Dense::one(self.field())), next).take(self.degree()).collect();
        let column = |i: usize| powers.iter().map(|power| power.coefficient(i)).collect();
        let columns: Vec<Vec<K::Element>> = (0..self.degree()).map(column).collect();
        move |a| {
            let entry = |column: &Vec<K::Element>| self.field().dot(a.coefficients().iter().zip(column));
            Dense::new(self.field(), columns.iter().map(entry).collect())
        }
    }
}
