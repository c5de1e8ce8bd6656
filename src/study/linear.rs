//! An affine map, as a matrix over F_p.

use num_bigint::BigUint;

use super::job::Job;
use crate::algebra::span::Span;
use crate::algebra::{Polynomial, Residue, cyclic, sparse};
use crate::run::monitor::Halt;

/// Of f - f(0).
pub struct Matrix {
    /// Takes a value to one of its preimages.
    pub inverse: Span,
    /// A basis.
    pub kernel: Vec<Residue>,
}

impl Matrix {
    /// `None` unless the map is affine.
    pub fn of(job: &Job) -> Result<Option<Self>, Halt> {
        let Some(form) = job.subject.form.as_ref().filter(|form| form.is_linearized()) else {
            return Ok(None);
        };
        let field = job.field;
        let g = field.generator();
        let mut matrix = Self { inverse: Span::new(field), kernel: Vec::new() };
        for (value, x) in
            sparse::values_at_powers(field, form.terms, &g).zip(cyclic::powers(field, g)).take(field.degree())
        {
            job.monitor.poll()?;
            matrix.kernel.extend(matrix.inverse.insert(value, x));
        }
        Ok(Some(matrix))
    }

    pub fn kernel_size(&self, job: &Job) -> BigUint {
        job.field.characteristic().pow(self.kernel.len() as u32)
    }

    /// The inverse of an invertible map is the sum of its images of a basis, each times the trace of X
    /// times the dual element. For the powers of g, those are the coefficients of m(X) / ((X - g) m'(g)).
    pub fn inverse_polynomial(&self, job: &Job) -> Result<Polynomial, Halt> {
        let field = job.field;
        let g = field.generator();
        let mut duals = vec![Residue::one()];
        for c in field.modulus_coefficients()[1..field.degree()].iter().rev() {
            duals.push(field.add(&field.mul(&duals[duals.len() - 1], &g), &field.integer(c)));
        }
        let scale =
            field.inv(&duals.iter().fold(Residue::zero(), |sum, c| field.add(&field.mul(&sum, &g), c)));
        let mut duals: Vec<Residue> = duals.iter().rev().map(|dual| field.mul(dual, &scale)).collect();
        let images: Vec<Residue> =
            cyclic::powers(field, g).take(field.degree()).map(|x| self.inverse.image(&x)).collect();
        let p = field.characteristic();
        let mut terms = Vec::new();
        for k in 0..field.degree() {
            job.monitor.poll()?;
            job.monitor.progress("inverting", k as u64, field.degree() as u64);
            terms.push((p.pow(k as u32), field.dot(images.iter().zip(&duals))));
            duals.iter_mut().for_each(|dual| *dual = field.pow(dual, p));
        }
        Ok(Polynomial::new(field, terms))
    }
}
