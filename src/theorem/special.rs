//! The finitely many values of the coefficient that an argument over F_p(a) does not cover.

use super::{Function, Poly};
use crate::algebra::{Dense, roots};
use crate::error::Result;

/// They are the roots of these polynomials over F_p.
#[derive(Clone, Debug, Default)]
pub struct Specials(Vec<Dense>);

impl Specials {
    pub fn add_roots(&mut self, polynomial: &Dense) {
        let is_unit = polynomial.degree() == 0 && !polynomial.is_zero();
        if !is_unit && !self.0.contains(polynomial) {
            self.0.push(polynomial.clone());
        }
    }

    /// Elsewhere, `c` has a value that is not 0.
    pub fn add_zeros_and_poles(&mut self, c: &Function) {
        self.add_roots(c.above());
        self.add_roots(c.below());
    }

    /// Elsewhere, each coefficient has a value.
    pub fn add_poles(&mut self, polynomial: &Poly) {
        polynomial.coefficients().iter().for_each(|c| self.add_roots(c.below()));
    }

    /// Elsewhere, two monic polynomials have no root in common.
    pub fn add_meetings(&mut self, first: &Poly, second: &Poly) {
        self.add_poles(first);
        self.add_poles(second);
        self.add_roots(first.resultant(second).above());
    }

    pub fn extend(&mut self, other: &Self) {
        other.0.iter().for_each(|polynomial| self.add_roots(polynomial));
    }

    /// The values of a at which `inner` takes one of these, or has a pole.
    pub fn before(&self, inner: &Function) -> Self {
        let pulled = |polynomial: &Dense| Function::from(polynomial.clone()).after(inner).above().clone();
        Self(self.0.iter().map(pulled).chain([inner.below().clone()]).collect())
    }

    /// Their minimal polynomials, from the lowest degree up.
    pub fn minimal(&self) -> Result<Vec<Dense>> {
        ensure!(
            !self.0.iter().any(Dense::is_zero),
            internal!("a proof divides by zero for every coefficient")
        );
        let mut found: Vec<Dense> = Vec::new();
        for polynomial in &self.0 {
            let new = found.iter().fold(polynomial.clone(), |rest, known| rest.without(known));
            found.extend(roots::irreducible_factors(&new));
        }
        sort(&mut found);
        Ok(found)
    }
}

/// By their degrees, and then by their coefficients from the top.
pub fn sort(polynomials: &mut [Dense]) {
    polynomials.sort_by_cached_key(|polynomial| {
        let codes = polynomial.coefficients().iter().rev().map(|c| polynomial.field().encode(c));
        (polynomial.degree(), codes.collect::<Vec<_>>())
    });
}
