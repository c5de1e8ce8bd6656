//! Matrices in reduced echelon form, which grow a row at a time.

use super::Dense;
use crate::algebra::{Field, Residue};

/// A vector is the polynomial with its entries as coefficients.
pub struct Echelon {
    field: Field,
    width: usize,
    /// Monic, in rising degree. No row has a term at the degree of another.
    rows: Vec<Dense>,
}

impl Echelon {
    pub fn new(field: &Field, width: usize) -> Self {
        Self { field: field.clone(), width, rows: Vec::new() }
    }

    pub fn rows(&self) -> &[Dense] {
        &self.rows
    }

    fn is_free(&self, column: usize) -> bool {
        self.rows.binary_search_by_key(&column, Dense::degree).is_err()
    }

    /// What is left of a vector once the rows are taken out.
    fn rest(&self, vector: &Dense) -> Dense {
        let entry = |column: usize| {
            if !self.is_free(column) {
                return Residue::zero();
            }
            let pairs = self.rows.iter().filter_map(|row| {
                vector.coefficients().get(row.degree()).zip(row.coefficients().get(column))
            });
            self.field.sub(&vector.coefficient(column), &self.field.dot(pairs))
        };
        Dense::new(&self.field, (0..self.width).map(entry).collect())
    }

    pub fn spans(&self, vector: &Dense) -> bool {
        self.rest(vector).is_zero()
    }

    pub fn insert(&mut self, vector: &Dense) {
        let new = self.rest(vector).monic();
        if new.is_zero() {
            return;
        }
        let place = self.rows.partition_point(|row| row.degree() < new.degree());
        for row in &mut self.rows[place..] {
            *row = &*row - &new.scaled(&row.coefficient(new.degree()));
        }
        self.rows.insert(place, new);
    }

    /// A basis of the vectors whose dot product with every row is 0.
    pub fn kernel(&self) -> Vec<Vec<Residue>> {
        let vector = |free: usize| {
            let mut entries = vec![Residue::zero(); self.width];
            entries[free] = Residue::one();
            for row in &self.rows {
                entries[row.degree()] = self.field.neg(&row.coefficient(free));
            }
            entries
        };
        (0..self.width).filter(|&column| self.is_free(column)).map(vector).collect()
    }
}
