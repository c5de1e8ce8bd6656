//! A field as a vector space over a subfield F_q, whose lines are the classes of a scan.

use num_traits::ToPrimitive;
use permpoly_kernels::{ProjectiveSpace, WordField};

use crate::algebra::{Field, Residue};
use crate::scan::Embedding;
use crate::scan::embedding::primitive;

pub struct Space {
    field: Field,
    /// Onto coordinates in the kernels' F_q.
    pub coordinates: Embedding,
    pub lines: ProjectiveSpace,
}

impl Space {
    /// Over the subfield of this degree, which is at most a third of the field's. The basis is the powers of the
    /// generator of the kernels' `whole` field, so over a prime field the coordinates are the kernels' digits.
    pub fn new(field: &Field, whole: &Embedding, degree: usize) -> Option<Self> {
        let words = WordField::new(field.characteristic().to_u64()?, degree)?;
        let lines = ProjectiveSpace::new(&words, primitive(&words), (field.degree() / degree) as u32);
        let coordinates = Embedding::over(field, words, whole.basis.get(1)?);
        Some(Self { field: field.clone(), coordinates, lines })
    }

    /// The key of a value that is not 0. The exact layer divides it by its highest coordinate first, so a
    /// key that depends on more than the line will not match.
    pub fn key(&self, value: &Residue) -> u64 {
        let Self { field, coordinates, lines } = self;
        let q = coordinates.words.order();
        let code = coordinates.digits(value);
        let highest = field.coefficients(&field.decode(&(code / q.pow(code.ilog(q))).into()));
        let parts = highest
            .iter()
            .zip(&coordinates.basis)
            .map(|(digit, power)| field.mul(&field.integer(digit), power));
        lines.key(coordinates.digits(&field.div(value, &field.sum(parts))))
    }
}
