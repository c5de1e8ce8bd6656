//! Linear algebra over F_p on the elements of a field.

use crate::algebra::{Echelon, Field, Residue, Vector};

/// A linear map that is known on a subspace.
#[derive(Clone, Debug)]
pub struct Span {
    field: Field,
    rows: Echelon<Pair>,
}

/// A vector with its image, which goes through the same steps.
#[derive(Clone, Debug)]
struct Pair(Field, [Residue; 2]);

impl Vector for Pair {
    type Scalar = Residue;

    fn pivot(&self) -> Option<(usize, Residue)> {
        self.0.leading(&self.1[0])
    }

    fn subtract(self, factor: &Residue, row: &Self) -> Self {
        let factor = self.0.neg(factor);
        Self(self.0, [0, 1].map(|i| row.0.add(&self.1[i], &row.0.mul(&factor, &row.1[i]))))
    }

    fn divide(self, divisor: &Residue) -> Self {
        let scale = self.0.inv(divisor);
        let pair = self.1.map(|part| self.0.mul(&scale, &part));
        Self(self.0, pair)
    }
}

impl Span {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), rows: Echelon::new(field.degree()) }
    }

    /// The linear map with these images of 1, g, g^2, ...
    pub fn of_images(field: &Field, images: impl IntoIterator<Item = Residue>) -> Self {
        let mut span = Self::new(field);
        for (power, image) in field.basis().zip(images) {
            span.insert(power, image);
        }
        span
    }

    /// Adds a pair. If the vector was already spanned, gives `image` less the image it had.
    pub fn insert(&mut self, vector: Residue, image: Residue) -> Option<Residue> {
        self.rows.insert(Pair(self.field.clone(), [vector, image])).err().map(|Pair(_, [_, image])| image)
    }

    /// The powers of g that complete its vectors to a basis.
    pub fn complement(&self) -> Vec<Residue> {
        let powers: Vec<Residue> = self.field.basis().collect();
        self.rows.free_columns().map(|i| powers[i].clone()).collect()
    }

    /// The image of a spanned vector.
    pub fn image(&self, vector: &Residue) -> Residue {
        self.field.neg(&self.rows.reduce(Pair(self.field.clone(), [vector.clone(), Residue::zero()])).1[1])
    }
}
