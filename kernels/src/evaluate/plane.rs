//! Products of values, one in each lane. A value has a row for each coordinate.

use std::mem::swap;

use crate::fields::{Arithmetic, Row};
use crate::sequence::{Pair, Sequence};

/// A factor, as its products with 1 and with theta.
pub type Columns = [[Row; 2]; 2];

pub struct Plane<'a> {
    a: &'a dyn Arithmetic,
    sequence: &'a Sequence,
    lanes: usize,
    /// One for each coordinate.
    spare: Vec<Row>,
}

impl<'a> Plane<'a> {
    pub fn new(a: &'a dyn Arithmetic, sequence: &'a Sequence, lanes: usize) -> Self {
        Self { a, sequence, lanes, spare: vec![a.zeros(lanes); sequence.coordinates()] }
    }

    /// An affine value leaves its second row empty.
    fn rows(&self, row: impl Fn(usize) -> Row) -> [Row; 2] {
        [0, 1].map(|c| if c < self.spare.len() { row(c) } else { Row::default() })
    }

    pub fn repeat(&self, value: Pair) -> [Row; 2] {
        self.rows(|c| self.a.repeat(value[c], self.lanes))
    }

    pub fn load(&self, values: impl Iterator<Item = Pair> + Clone) -> [Row; 2] {
        self.rows(|c| self.a.elements(&values.clone().map(|value| value[c]).collect::<Vec<_>>()))
    }

    pub fn constant(&self, factor: Pair) -> Columns {
        [factor, self.sequence.times_theta(factor)].map(|column| self.repeat(column))
    }

    pub fn columns(&self, factor: [Row; 2]) -> Columns {
        if self.spare.len() == 1 {
            return [factor, Default::default()];
        }
        let [mut u, mut v] = self.repeat([0, 0]);
        let [minus_norm, trace] = self.repeat(self.sequence.times_theta([0, 1]));
        self.a.mul(&mut u, &factor[1], &trace);
        self.a.add(&mut v, &u, &factor[0]);
        self.a.mul(&mut u, &factor[1], &minus_norm);
        [factor, [u, v]]
    }

    pub fn multiply(&mut self, value: &mut [Row; 2], columns: &Columns) {
        let coordinates = self.spare.len();
        for (c, out) in self.spare.iter_mut().enumerate() {
            let pairs = [(&value[0][..], &columns[0][c][..]), (&value[1], &columns[1][c])];
            self.a.dot(out, &pairs[..coordinates], None);
        }
        value.iter_mut().zip(&mut self.spare).for_each(|(value, product)| swap(value, product));
    }
}
