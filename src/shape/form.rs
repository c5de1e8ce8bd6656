//! The normal form c + X^r h(X^s), with s as large a divisor of N - 1 as it can be.

use num_bigint::BigUint;

use super::{Collision, Homogeneity};
use crate::algebra::{Field, Polynomial, Residue, Terms, cyclic, sparse};

pub struct Form<'a> {
    pub field: &'a Field,
    /// Without the constant term.
    pub terms: &'a [(BigUint, Residue)],
    pub constant: Residue,
    /// Its r is the least exponent, or 1 for a constant polynomial.
    pub homogeneity: Homogeneity,
}

impl<'a> Form<'a> {
    pub fn of(polynomial: &'a Polynomial) -> Self {
        let field = &polynomial.field;
        let (terms, constant) = sparse::split_constant(&polynomial.terms);
        Self { field, terms, constant, homogeneity: Homogeneity::of_terms(field, terms) }
    }

    pub fn r(&self) -> &BigUint {
        &self.homogeneity.r
    }

    /// The value, less the constant term.
    pub fn at(&self, x: &Residue) -> Residue {
        sparse::evaluate(self.field, self.terms, x)
    }

    /// The q for which this is X^r h(X^(q-1)) over F_{q^2}, if there is one.
    pub fn projective(&self) -> Option<&'a BigUint> {
        self.homogeneity.projective(self.field)
    }

    pub fn is_linearized(&self) -> bool {
        sparse::is_linearized(self.field, self.terms)
    }

    /// The z with z^(q-1) = `x` whose value is `target`, if any has.
    fn lift_to(&self, q: &BigUint, x: &Residue, target: &Residue) -> Residue {
        let z = cyclic::lift(self.field, x);
        self.homogeneity.restricted(q - 1u32).rescale(self.field, &z, &self.at(&z), target)
    }

    /// From two roots of unity of order dividing q + 1 at which x^r h(x)^(q-1) agrees.
    pub fn collision_on_circle(&self, q: &BigUint, first: &Residue, second: &Residue) -> Collision {
        let [z, other] = [first, second].map(|x| cyclic::lift(self.field, x));
        match [&z, &other].map(|z| self.at(z)) {
            [value, _] if value.is_zero() => Collision::root(z),
            [_, value] if value.is_zero() => Collision::root(other),
            [value, _] => Collision(z, self.lift_to(q, second, &value)),
        }
    }

    /// The h that goes with `r` over F_{q^2}, with exponents modulo q + 1. The form is projective,
    /// and `r` is congruent to its exponents modulo q - 1.
    pub fn h(&self, q: &BigUint, r: &BigUint) -> Terms {
        let units = self.field.units();
        let shift = units - r % units;
        let terms = self.terms.iter().map(|(e, c)| ((e + &shift) % units / (q - 1u32), c.clone()));
        sparse::normalize(self.field, terms.collect())
    }
}
