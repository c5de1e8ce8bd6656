//! Gaussian elimination, a row at a time.

use crate::algebra::{Coefficients, Dense};

pub trait Vector: Sized {
    type Scalar;

    /// The place of the last entry that is not zero, and that entry.
    fn pivot(&self) -> Option<(usize, Self::Scalar)>;
    /// Less a multiple of a row whose pivot is not past its own.
    fn subtract(self, factor: &Self::Scalar, row: &Self) -> Self;
    fn divide(self, divisor: &Self::Scalar) -> Self;
}

#[derive(Clone, Debug)]
pub struct Echelon<V = Dense> {
    /// Row i, if there is one, has its pivot at i, and that is 1.
    rows: Vec<Option<V>>,
}

impl<V: Vector> Echelon<V> {
    pub fn new(width: usize) -> Self {
        Self { rows: (0..width).map(|_| None).collect() }
    }

    /// In the order of their pivots.
    pub fn rows(&self) -> impl Iterator<Item = &V> + Clone {
        self.rows.iter().flatten()
    }

    /// The places without a pivot.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&column| self.rows[column].is_none())
    }

    /// Takes rows from a vector until it is zero, or has a new pivot.
    pub fn reduce(&self, mut vector: V) -> V {
        while let Some((Some(row), factor)) = vector.pivot().map(|(place, entry)| (&self.rows[place], entry))
        {
            vector = vector.subtract(&factor, row);
        }
        vector
    }

    /// Gives the place of the new pivot; or what is left of the vector, if the rows span it.
    pub fn insert(&mut self, vector: V) -> Result<usize, V> {
        let vector = self.reduce(vector);
        let Some((place, entry)) = vector.pivot() else { return Err(vector) };
        self.rows[place] = Some(vector.divide(&entry));
        Ok(place)
    }
}

/// Here a vector is the polynomial with its entries as coefficients.
impl<K: Coefficients> Echelon<Dense<K>> {
    /// Inserts it, and keeps each row free of terms at the pivots of the others.
    pub fn insert_reduced(&mut self, vector: Dense<K>) {
        let Ok(new) = self.insert(vector) else { return };
        let pairs =
            (0..new).map(|lower| (new, lower)).chain((new + 1..self.rows.len()).map(|higher| (higher, new)));
        for (higher, lower) in pairs {
            if let Ok([row, Some(pivot_row)]) = self.rows.get_disjoint_mut([higher, lower]) {
                let factor = |row: &Dense<K>| row.coefficient(lower);
                *row = row.take().map(|row| (factor(&row), row)).map(|(c, row)| row.subtract(&c, pivot_row));
            }
        }
    }

    /// A basis of the vectors whose dot product with every row is 0. The rows are reduced.
    pub fn kernel(&self, field: &K) -> Vec<Vec<K::Element>> {
        let entry = |free: usize, column: usize| match &self.rows[column] {
            Some(row) => field.neg(&row.coefficient(free)),
            None => field.natural((column == free).into()),
        };
        self.free_columns()
            .map(|free| (0..self.rows.len()).map(|column| entry(free, column)).collect())
            .collect()
    }
}
