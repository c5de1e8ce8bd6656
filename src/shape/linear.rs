//! An affine map, as a matrix over F_p.

use num_bigint::BigUint;

use super::Form;
use crate::algebra::{Field, Polynomial, Residue, Span, linearized, sparse};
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

    /// For an invertible map.
    pub fn inverse_polynomial(&self) -> Polynomial {
        Polynomial::new(&self.field, linearized(&self.field, |x| self.inverse.image(x)))
    }
}
