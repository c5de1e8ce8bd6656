//! An affine map, as a matrix over F_p.

use num_bigint::BigUint;

use super::Form;
use crate::algebra::{Field, Polynomial, Residue, Span, sparse};
use crate::error::Result;
use crate::run::limits;

/// Of f - f(0).
#[derive(Debug)]
pub struct Matrix {
    field: Field,
    /// Takes a value to one of its preimages.
    pub inverse: Span,
    /// A basis.
    pub kernel: Vec<Residue>,
}

impl Matrix {
    /// For a form that is linearized.
    pub fn of(form: &Form) -> Result<Self> {
        let field = form.field;
        let g = field.generator();
        let mut matrix = Self { field: field.clone(), inverse: Span::new(field), kernel: Vec::new() };
        for (value, x) in sparse::values_at_powers(field, form.terms, &g).zip(field.basis()) {
            limits::check()?;
            matrix.kernel.extend(matrix.inverse.insert(value, x));
        }
        Ok(matrix)
    }

    pub fn kernel_size(&self) -> BigUint {
        self.field.characteristic().pow(self.kernel.len() as u32)
    }

    /// The inverse of an invertible map is the sum of its images of a basis, each times the trace of X
    /// times the dual element. For the powers of g, those are the coefficients of m(X) / ((X - g) m'(g)).
    pub fn inverse_polynomial(&self) -> Result<Polynomial> {
        let field = &self.field;
        let g = field.generator();
        let mut duals = vec![Residue::one()];
        for c in field.modulus_coefficients()[1..field.degree()].iter().rev() {
            duals.push(field.add(&field.mul(&duals[duals.len() - 1], &g), &field.integer(c)));
        }
        let scale =
            field.inv(&duals.iter().fold(Residue::zero(), |sum, c| field.add(&field.mul(&sum, &g), c)));
        let mut duals: Vec<Residue> = duals.iter().rev().map(|dual| field.mul(dual, &scale)).collect();
        let images: Vec<Residue> = field.basis().map(|x| self.inverse.image(&x)).collect();
        let p = field.characteristic();
        let mut terms = Vec::new();
        for k in 0..field.degree() {
            limits::progress("inverting", k as u64, field.degree() as u64)?;
            terms.push((p.pow(k as u32), field.dot(images.iter().zip(&duals))));
            duals.iter_mut().for_each(|dual| *dual = field.pow(dual, p));
        }
        Ok(Polynomial::new(field, terms))
    }
}
