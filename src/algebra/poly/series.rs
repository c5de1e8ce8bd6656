//! Power series in t whose coefficients lie in a quotient ring.

use crate::algebra::{Coefficients, Dense, Field, Quotient};

/// Known modulo t^precision.
#[derive(Clone)]
pub struct Series<'a, K: Coefficients = Field> {
    ring: &'a Quotient<K>,
    coefficients: Vec<Dense<K>>,
}

impl<'a, K: Coefficients> Series<'a, K> {
    /// With precision 1.
    pub fn constant(ring: &'a Quotient<K>, c: Dense<K>) -> Self {
        Self { ring, coefficients: vec![ring.reduce(c)] }
    }

    pub fn zero(ring: &'a Quotient<K>, precision: usize) -> Self {
        Self { ring, coefficients: vec![Dense::zero(ring.field()); precision] }
    }

    pub fn coefficients(&self) -> &[Dense<K>] {
        &self.coefficients
    }

    pub fn precision(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.iter().all(Dense::is_zero)
    }

    /// Cut, or continued with zeros.
    pub fn resized(mut self, precision: usize) -> Self {
        self.coefficients.resize(precision, Dense::zero(self.ring.field()));
        self
    }

    /// Adds a polynomial in t over the field.
    pub fn plus_scalars(mut self, scalars: &Dense<K>) -> Self {
        for (slot, c) in self.coefficients.iter_mut().zip(scalars.coefficients()) {
            *slot = slot.clone().plus_constant(c);
        }
        self
    }

    fn zip(&self, other: &Self, join: impl Fn(&Dense<K>, &Dense<K>) -> Dense<K>) -> Self {
        let pairs = self.coefficients.iter().zip(&other.coefficients);
        Self { ring: self.ring, coefficients: pairs.map(|(a, b)| join(a, b)).collect() }
    }

    /// To the lesser precision.
    pub fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    /// To the lesser precision.
    pub fn minus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    /// To its own precision, as one product of polynomials over the field.
    pub fn times(&self, other: &Self) -> Self {
        let field = self.ring.field();
        let stride = 2 * self.ring.degree() - 1;
        let packed = |series: &Self| {
            let mut flat = vec![field.natural(0); stride * self.precision()];
            for (slot, c) in flat.chunks_mut(stride).zip(&series.coefficients) {
                slot[..c.coefficients().len()].clone_from_slice(c.coefficients());
            }
            Dense::new(field, flat)
        };
        let product = packed(self).mul_low(&packed(other), stride * self.precision());
        let reduced = |sum: &[K::Element]| self.ring.reduce(Dense::new(field, sum.to_vec()));
        let coefficients = product.coefficients().chunks(stride).map(reduced).collect();
        Self { ring: self.ring, coefficients }.resized(self.precision())
    }
}
