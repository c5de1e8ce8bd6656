//! The normal form c + X^r h(X^s), with s as large a divisor of N - 1 as it can be.
//!
//! With d = (N - 1) / s, such a polynomial permutes F_N exactly when gcd(r, s) = 1 and
//! x^r h(x)^s permutes the d-th roots of unity. The constant c plays no part.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::algebra::integer::gcd;
use crate::algebra::sparse::{self, Terms};
use crate::algebra::{Field, Polynomial, Residue};

pub struct Form<'a> {
    pub field: &'a Field,
    /// Without the constant term.
    pub terms: &'a [(BigUint, Residue)],
    /// The least exponent; 1 for a constant polynomial.
    pub r: BigUint,
    pub s: BigUint,
    pub d: BigUint,
}

impl<'a> Form<'a> {
    pub fn of(polynomial: &'a Polynomial) -> Self {
        let (field, terms) = (&polynomial.field, &polynomial.terms);
        let terms = &terms[usize::from(terms.first().is_some_and(|(exponent, _)| exponent.is_zero()))..];
        let r = terms.first().map_or(BigUint::one(), |(exponent, _)| exponent.clone());
        let s =
            terms.iter().skip(1).fold(field.units().clone(), |s, (exponent, _)| gcd(&(exponent - &r), &s));
        Self { field, terms, d: field.units() / &s, r, s }
    }

    /// The value, less the constant term.
    pub fn at(&self, x: &Residue) -> Residue {
        sparse::evaluate(self.field, self.terms, x)
    }

    /// The q for which this is X^r h(X^(q-1)) over F_{q^2}, if there is one.
    pub fn projective(&self) -> Option<&'a BigUint> {
        self.field.half().filter(|&q| (&self.s % (q - 1u32)).is_zero())
    }

    /// The h that goes with `r` over F_{q^2}, with exponents modulo q + 1. The form is projective,
    /// and `r` is congruent to its exponents modulo q - 1.
    pub fn h(&self, q: &BigUint, r: &BigUint) -> Terms {
        let units = self.field.units();
        let shift = units - r % units;
        sparse::normalize(
            self.field,
            self.terms.iter().map(|(e, c)| ((e + &shift) % units / (q - 1u32), c.clone())).collect(),
        )
    }
}
