//! Linear algebra over F_p on the elements of a field.

use super::{Field, Residue, cyclic};

/// A linear map known on a subspace, as pairs of a vector and its image, in echelon form.
pub struct Span {
    field: Field,
    /// Entry i is a monic vector of degree i.
    rows: Vec<Option<(Residue, Residue)>>,
}

impl Span {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), rows: vec![None; field.degree()] }
    }

    /// The linear map with these images of 1, g, g^2, ...
    pub fn of_images(field: &Field, images: impl IntoIterator<Item = Residue>) -> Self {
        let mut span = Self::new(field);
        for ((row, power), image) in
            span.rows.iter_mut().zip(cyclic::powers(field, field.generator())).zip(images)
        {
            *row = Some((power, image));
        }
        span
    }

    /// Takes known pairs from this one until its vector is zero or new.
    fn reduce(&self, (mut vector, mut image): (Residue, Residue)) -> (Residue, Residue) {
        let f = &self.field;
        while let Some((Some(row), factor)) =
            f.leading(&vector).map(|(degree, c)| (&self.rows[degree], f.neg(&c)))
        {
            vector = f.add(&vector, &f.mul(&factor, &row.0));
            image = f.add(&image, &f.mul(&factor, &row.1));
        }
        (vector, image)
    }

    /// Adds a pair. If the vector was already spanned, gives `image` less the image it had.
    pub fn insert(&mut self, vector: Residue, image: Residue) -> Option<Residue> {
        let f = &self.field;
        let (vector, image) = self.reduce((vector, image));
        let Some((degree, leading)) = f.leading(&vector) else { return Some(image) };
        let scale = f.inv(&leading);
        self.rows[degree] = Some((f.mul(&scale, &vector), f.mul(&scale, &image)));
        None
    }

    /// The powers of g that complete its vectors to a basis.
    pub fn complement(&self) -> Vec<Residue> {
        let powers = cyclic::powers(&self.field, self.field.generator());
        self.rows.iter().zip(powers).filter(|(row, _)| row.is_none()).map(|(_, power)| power).collect()
    }

    /// The image of a spanned vector.
    pub fn image(&self, vector: &Residue) -> Residue {
        self.field.neg(&self.reduce((vector.clone(), Residue::zero())).1)
    }
}
