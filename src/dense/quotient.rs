//! Polynomials modulo a fixed one.

use num_bigint::BigUint;

use super::Dense;
use crate::algebra::{Field, Residue};

pub struct Quotient {
    /// Monic.
    modulus: Dense,
    /// The series 1 / (the reversed modulus), which turns a division into two products.
    reciprocal: Dense,
}

impl Quotient {
    /// For a modulus that is not zero.
    pub fn new(modulus: &Dense) -> Self {
        let modulus = modulus.monic();
        let degree = modulus.degree();
        let reciprocal = Dense::one(modulus.field()).raised(2 * degree).quotient(&modulus).reversed(degree);
        Self { modulus, reciprocal }
    }

    pub fn modulus(&self) -> &Dense {
        &self.modulus
    }

    pub fn field(&self) -> &Field {
        self.modulus.field()
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    pub fn reduce(&self, a: Dense) -> Dense {
        let quotient = match a.degree().checked_sub(self.degree()) {
            None => return a,
            Some(excess) if excess > self.degree() => a.quotient(&self.modulus),
            Some(excess) => {
                let top = Dense::new(
                    self.field(),
                    a.coefficients()[self.degree()..].iter().rev().cloned().collect(),
                );
                top.mul_low(&self.reciprocal, excess + 1).reversed(excess)
            }
        };
        a.remainder(&self.modulus, &quotient)
    }

    pub fn mul(&self, a: &Dense, b: &Dense) -> Dense {
        self.reduce(a * b)
    }

    pub fn pow<E>(
        &self,
        base: &Dense,
        exponent: &BigUint,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Dense, E> {
        let base = self.reduce(base.clone());
        let mut power = self.reduce(Dense::one(self.field()));
        for bit in (0..exponent.bits()).rev() {
            poll()?;
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, &base);
            }
        }
        Ok(power)
    }

    /// `None` if `a` shares a factor with the modulus.
    pub fn inverse(&self, a: &Dense) -> Option<Dense> {
        // Each pair is (r, s) with r = s * a modulo the modulus.
        let mut high = (self.modulus.clone(), Dense::zero(self.field()));
        let mut low = (a.clone(), Dense::one(self.field()));
        while !low.0.is_zero() {
            let quotient = high.0.quotient(&low.0);
            let next = (high.0.remainder(&low.0, &quotient), &high.1 - &(&quotient * &low.1));
            high = std::mem::replace(&mut low, next);
        }
        (high.0.degree() == 0).then(|| high.1.scaled(&self.field().inv(&high.0.leading())))
    }

    /// The map a(X) -> a(`image`).
    pub fn substitution(&self, image: &Dense) -> impl Fn(&Dense) -> Dense + use<'_> {
        let next = |power: &Dense| Some(self.mul(power, image));
        let powers: Vec<Dense> =
            std::iter::successors(Some(Dense::one(self.field())), next).take(self.degree()).collect();
        let column = |i: usize| powers.iter().map(|power| power.coefficient(i)).collect();
        let columns: Vec<Vec<Residue>> = (0..self.degree()).map(column).collect();
        move |a| {
            let entry = |column: &Vec<Residue>| self.field().dot(a.coefficients().iter().zip(column));
            Dense::new(self.field(), columns.iter().map(entry).collect())
        }
    }
}
